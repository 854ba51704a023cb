"""The form for what the simulation's pages share: the span, the seed and the laws of chance."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from trainpath.engine.model import InputError, parse_window
from trainpath.engine.simulation.randomness import Randomness
from trainpath.engine.simulation.robustness import PUNCTUAL_S
from trainpath.gui.jobs.conditions import Conditions, ManyDayConditions
from trainpath.gui.widgets.basics import Fold, form, label, link, stack
from trainpath.gui.widgets.fields import number_in, whole_number

# Each figure's caption, and what it is multiplied by for show.
_FIGURES = {
    "late_share": ("Trains entering late, %", 100),
    "entry_scale_s": ("Their Weibull scale, s", 1),
    "entry_shape": ("Their Weibull shape", 1),
    "dwell_spread": ("Spread of dwells, %", 100),
    "freight_stops_per_hour": ("Freight stops an hour", 1),
    "passenger_stops_per_hour": ("Passenger stops an hour", 1),
    "stop_mean_s": ("Mean such stop, s", 1),
}
_ABOUT = (
    "The stops are unscheduled ones. The usual figures for late entries and for passenger trains' "
    "stops are made up."
)


class ConditionsForm(QWidget):
    submitted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.span, self.seed = QLineEdit(), QLineEdit("0")
        self.span.setPlaceholderText("Whole day, or 08:00-10:00")
        self.runs, self.late = QLineEdit("100"), QLineEdit(f"{PUNCTUAL_S / 60:g}")
        self._study = form(("Days", self.runs), ("Late at, min", self.late))
        self.figures = {name: QLineEdit() for name in _FIGURES}
        self.restore_button = link("Restore the usual figures", self._restore)
        chance = QWidget()
        figures = form(*((text, self.figures[name]) for name, (text, _) in _FIGURES.items()))
        stack(chance, figures, label(_ABOUT, "muted"), self.restore_button)
        self.fold = Fold("What goes wrong", chance)
        stack(self, form(("Span", self.span), ("Seed", self.seed)), self._study, self.fold)
        for field in self.span, self.seed, self.runs, self.late, *self.figures.values():
            field.returnPressed.connect(self.submitted)
        self._restore()

    def read(self) -> Conditions:
        """Raises InputError."""
        figures = {}
        for name, (caption, factor) in _FIGURES.items():
            field = self.figures[name]
            if (number := number_in(field, f"'{caption}'")) is None:
                raise InputError(f"'{caption}' needs a number.")
            if name == "late_share" and not 0 <= number <= factor:
                raise InputError(f"'{caption}' must be from 0 to 100, not {number:g}.")
            # A figure that is shown rounded keeps its value until it is typed over.
            if field.text() != _usual_text(name):
                figures[name] = number / factor
        span = self.span.text().strip()
        return Conditions(
            span_s=parse_window(span) if span else None,
            seed=whole_number(self.seed, "The seed"),
            randomness=Randomness(**figures),
        )

    def read_study(self) -> ManyDayConditions:
        late_min = number_in(self.late, "'Late at'")
        if late_min is None:
            raise InputError("'Late at' needs a number of minutes.")
        runs = whole_number(self.runs, "The number of days")
        return ManyDayConditions(**vars(self.read()), runs=runs, late_s=round(60 * late_min))

    def ask_for_runs(self, asked: bool) -> None:
        self._study.setVisible(asked)

    def _restore(self) -> None:
        for name, field in self.figures.items():
            field.setText(_usual_text(name))


def _usual_text(name: str) -> str:
    return f"{getattr(Randomness(), name) * _FIGURES[name][1]:.3g}"
