"""What the pages of the side panel have in common."""

from collections.abc import Callable

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QSizePolicy, QWidget

from trainpath.engine.model import InputError
from trainpath.gui.widgets.basics import (
    button,
    column,
    cross,
    label,
    padded,
    row,
    scroller,
    scrolling,
    show_text,
    stack,
)
from trainpath.gui.widgets.rows import RowList

_LEAST_DETAILS_PX = 110


class Page(QWidget):
    closed = Signal()
    least_px = 300

    def __init__(self, title: str) -> None:
        super().__init__()
        self.title = label(title, "title")
        self.close_button = cross("Close panel", self.closed.emit)
        self.body = column(self)
        self.body.setContentsMargins(0, 10, 0, 12)
        self.body.addWidget(padded(row(self.title, self.close_button)))


class AnswerPage(Page):
    """An answer and its details. They scroll if room is short; the buttons stay in view."""

    def __init__(self, title: str, details: RowList) -> None:
        super().__init__(title)
        self.details = details
        details.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Ignored)
        details.setMinimumHeight(_LEAST_DETAILS_PX)

    def lay_out(self, *parts: QWidget, foot: QWidget) -> None:
        # Beside wrapped text, Qt counts the list's least height only if another widget holds it.
        content, holder = QWidget(), padded(self.details, margin_px=0)
        stack(content, *parts, holder, grows=holder)
        self._area = scroller(content)
        self.body.addWidget(self._area, 1)
        self.body.addWidget(foot)

    def go_to(self, heading: str) -> None:
        self._area.ensureWidgetVisible(self.details, 0, 0)
        self.details.go_to(heading)


class FormPage(Page):
    """Fields, and under them a button and whatever is wrong with what was typed."""

    def __init__(self, title: str, action: str, submit: Callable[[], None]) -> None:
        super().__init__(title)
        self._submit = submit
        self.error = label(role="error")
        self.find_button = button(action, self.submit, primary=True)

    def lay_out(self, *widgets: QWidget) -> None:
        self.body.addWidget(scrolling(*widgets), 1)
        self.body.addWidget(padded(self.error, self.find_button))
        self.complain("")
        for field in self.findChildren(QLineEdit):
            field.returnPressed.connect(self.submit)

    def add_at_foot(self, widget: QWidget) -> None:
        self.body.insertWidget(self.body.count() - 1, padded(widget))

    def submit(self) -> None:
        self.complain("")
        try:
            self._submit()
        except InputError as error:
            self.complain(str(error))

    def complain(self, text: str) -> None:
        show_text(self.error, text)
