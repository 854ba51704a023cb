"""The question that is asked before a row is added."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from trainpath.engine.model import Timetable
from trainpath.gui.document.document import Document
from trainpath.gui.widgets.basics import form, label
from trainpath.gui.widgets.dialogs import Question
from trainpath.gui.widgets.fields import NameField
from trainpath.gui.widgets.tables.sheet import Form


class AddDialog(Question):
    def __init__(
        self,
        parent: QWidget,
        title: str,
        asked: Form,
        document: Document,
        added: Callable[[Timetable], None],
    ) -> None:
        self.fields: dict[str, NameField] = {}
        for prompt in asked.prompts:
            field = NameField(asked.hints.get(prompt.heading, prompt.blank))
            self.fields[prompt.heading] = field
            field.setText(asked.texts.get(prompt.heading, ""))
            field.offer(prompt.choices(document.timetable) if prompt.choices else ())

        def answered() -> None:
            texts = (field.text().strip() for field in self.fields.values())
            added(asked.answered(document.timetable, *texts))

        parts = label(asked.about, "muted"), form(*self.fields.items())
        super().__init__(parent, title, "Add", answered, *parts)
        document.opened.connect(self.reject)
