"""The panel beside the diagram. It shows the one page for the job in hand, or nothing."""

from collections.abc import Callable

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QScrollArea, QStackedWidget

from trainpath.gui.checking import Checker
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.panels.conflicts import ConflictsPage
from trainpath.gui.panels.page import Page
from trainpath.gui.panels.proposal import ProposalPage
from trainpath.gui.panels.report import ReportPage
from trainpath.gui.panels.request_form import RequestForm
from trainpath.gui.panels.train import TrainPage
from trainpath.gui.planner import Planner

WIDTH_PX = 340


class SidePanel(QStackedWidget):
    changed = Signal()

    def __init__(
        self,
        state: DiagramState,
        planner: Planner,
        checker: Checker,
        toggle_untouchable: Callable[[], None],
        repath: Callable[[], None],
    ) -> None:
        super().__init__()
        self._state, self._planner = state, planner
        self.request = RequestForm(state, planner)
        self.proposal = ProposalPage(state, planner)
        self.train = TrainPage(state, toggle_untouchable, repath)
        self.conflicts = ConflictsPage(state, checker)
        self.report = ReportPage(state)
        self.page: Page | None = None
        self._asked_for: Page | None = None
        self._form: Page | None = None
        self._selected: str | None = None
        for page in (
            self.request,
            self.proposal,
            self.train,
            self.conflicts,
            self.report,
        ):
            self.addWidget(page)
        # A tall page scrolls rather than push a dock off a small screen.
        self.holder = QScrollArea(widgetResizable=True)
        self.holder.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.holder.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.holder.setWidget(self)
        self.holder.hide()
        for signal in (
            self.conflicts.closed,
            self.report.closed,
            planner.started,
            state.document.opened,
        ):
            signal.connect(self.put_away)
        self.proposal.change_wanted.connect(self._change_request)
        planner.changed.connect(self._choose)
        state.changed.connect(self._choose)

    def minimumSizeHint(self) -> QSize:
        """Of the page on show, where Qt would make room for the largest."""
        return QSize(1, self.page.minimumSizeHint().height()) if self.page else QSize()

    def heightForWidth(self, width: int) -> int:
        return self.minimumSizeHint().height()

    def show_form(self, form: Page | None) -> None:
        self._form = form
        self.put_away()

    def toggle(self, page: Page) -> None:
        self._asked_for = None if self.page is page else page
        self._choose()

    def put_away(self) -> None:
        """Close a page that was asked for by name."""
        self._asked_for = None
        self._choose()

    def _change_request(self) -> None:
        self._planner.discard()
        if self.page is not self.request:
            self.toggle(self.request)
        self.request.show_train()

    def _choose(self) -> None:
        train = self._state.selected
        if train is not None and train.id != self._selected:
            self._asked_for = None
        self._selected = train.id if train else None
        page = (
            self._asked_for
            or (self.proposal if self._planner.search else None)
            or self._form
            or (self.train if train else None)
        )
        if page is not self.page:
            self.page = page
            if page is not None:
                self.setCurrentWidget(page)
                self.holder.setMinimumWidth(page.least_px)
            self.holder.setVisible(page is not None)
            self.changed.emit()
