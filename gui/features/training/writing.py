"""The instructor's forms: an exercise from the marks, or from a seed."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QLineEdit, QPlainTextEdit, QWidget

from trainpath.engine.cost.criteria import CRITERIA
from trainpath.engine.model import InputError, Timetable
from trainpath.engine.model.clock import parse_window
from trainpath.engine.simulation.training.exercise import GRADES, Exercise, written
from trainpath.gui.widgets.basics import form, label
from trainpath.gui.widgets.dialogs import Question
from trainpath.gui.widgets.fields import Choice
from trainpath.gui.wording import minute

_HOW = (
    "The disturbances, closures and waiting requests in these hours become the incidents. "
    "The trainee sees none of them until it happens."
)


class WritingDialog(Question):
    def __init__(
        self, parent: QWidget, marked: Timetable, from_s: int, save: Callable[[Exercise], None]
    ) -> None:
        self.title, self.briefing = QLineEdit(), QPlainTextEdit(tabChangesFocus=True)
        self.hours = QLineEdit(f"{minute(from_s)}-{minute(from_s + 3600)}")
        self.criterion = Choice([criterion.label for criterion in CRITERIA.values()])
        self.criterion.setCurrentText(CRITERIA["delay"].label)
        self.grade = _grades()

        def answered() -> None:
            exercise = written(
                marked,
                parse_window(self.hours.text()),
                title=self.title.text().strip(),
                briefing=self.briefing.toPlainText().strip(),
                grade=self.grade.currentIndex() + 1,
                criterion=list(CRITERIA)[self.criterion.currentIndex()],
            )
            save(exercise)

        fields = form(
            ("Title", self.title),
            ("Hours", self.hours),
            ("Least", self.criterion),
            ("Grade", self.grade),
            ("Briefing", self.briefing),
        )
        super().__init__(parent, "Write an exercise", "Save…", answered, label(_HOW), fields)


class SeedDialog(Question):
    def __init__(
        self, parent: QWidget, samples: Sequence[str], draw: Callable[[str, int, int], None]
    ) -> None:
        self.sample, self.seed = Choice(samples), QLineEdit("1")
        self.sample.setCurrentText("utrecht")
        self.grade = _grades()

        def answered() -> None:
            draw(self.sample.currentText(), _seed(self.seed.text()), self.grade.currentIndex() + 1)

        fields = form(("Sample", self.sample), ("Seed", self.seed), ("Grade", self.grade))
        super().__init__(parent, "Draw an exercise", "Start", answered, fields)


def _grades() -> Choice:
    return Choice([str(grade) for grade in range(1, GRADES + 1)])


def _seed(text: str) -> int:
    if not text.strip().isdecimal() or len(text) > 9:
        raise InputError("The seed is a whole number of up to nine digits.")
    return int(text)
