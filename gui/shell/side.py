"""The panel beside the diagram. It shows the one page for the job in hand, or nothing."""

from PySide6.QtCore import QSize, Signal
from PySide6.QtWidgets import QStackedWidget

from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.shell.conflicts import ConflictsPage
from trainpath.gui.shell.report import ReportPage
from trainpath.gui.shell.train import TrainPage
from trainpath.gui.widgets.basics import scroller
from trainpath.gui.widgets.page import Page

WIDTH_PX = 340


class SidePanel(QStackedWidget):
    changed = Signal()

    def __init__(self, state: DiagramState) -> None:
        super().__init__()
        self._state = state
        self.train, self.conflicts = TrainPage(state), ConflictsPage(state, state.checker)
        self.report = ReportPage(state)
        self.page: Page | None = None
        self._asked_for: Page | None = None
        self._answer: Page | None = None
        self._form: Page | None = None
        self._selected: str | None = None
        for page in self.train, self.conflicts, self.report:
            self.addWidget(page)
        # A tall page scrolls rather than push a dock off a small screen.
        self.holder = scroller(self)
        self.holder.hide()
        for signal in self.conflicts.closed, self.report.closed, state.document.opened:
            signal.connect(self.put_away)
        state.changed.connect(self._choose)

    def minimumSizeHint(self) -> QSize:
        """Of the page on show, where Qt would make room for the largest."""
        return QSize(1, self.page.minimumSizeHint().height()) if self.page else QSize()

    def heightForWidth(self, width: int) -> int:
        return self.minimumSizeHint().height()

    def show_form(self, form: Page | None) -> None:
        self._form = form
        self.put_away()

    def show_answer(self, answer: Page | None) -> None:
        """It comes before the tool's form."""
        self._answer = answer
        self._choose()

    def toggle(self, page: Page) -> None:
        self._asked_for = None if self.page is page else page
        self._choose()

    def put_away(self) -> None:
        """Close a page that was asked for by name."""
        self._asked_for = None
        self._choose()

    def _choose(self) -> None:
        train = self._state.selected
        if train is not None and train.id != self._selected:
            self._asked_for = None
        self._selected = train.id if train else None
        page = self._asked_for or self._answer or self._form or (self.train if train else None)
        if page is not self.page:
            self.page = page
            if page is not None:
                self.setCurrentWidget(page)
                self.holder.setMinimumWidth(page.least_px)
            self.holder.setVisible(page is not None)
            self.changed.emit()
