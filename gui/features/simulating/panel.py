"""The simulation's dock: the conditions, and a page each for one day and for many."""

from PySide6.QtWidgets import QTabBar, QWidget

from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.features.simulating.extra_path import ExtraPath
from trainpath.gui.features.simulating.many_days import ManyDays
from trainpath.gui.features.simulating.one_day import OneDay
from trainpath.gui.features.simulating.page import StudyPage
from trainpath.gui.jobs.lane import Lane
from trainpath.gui.shell.proposing import Proposer
from trainpath.gui.widgets.basics import column, padded, scrolling
from trainpath.gui.widgets.conditions import ConditionsForm


class SimulationPanel(QWidget):
    def __init__(self, state: DiagramState, proposer: Proposer, lane: Lane) -> None:
        super().__init__()
        self.conditions = ConditionsForm()
        self.one_day = OneDay(state, lane, self.conditions)
        self.many_days = ManyDays(state, lane, self.conditions)
        self.extra_path = ExtraPath(state, lane, self.conditions, proposer)
        self._pages = self.one_day, self.many_days, self.extra_path
        self.tabs = QTabBar(drawBase=False)
        self.tabs.setAccessibleName("Kind of simulation")
        for title in "One day", "Many days", "Extra path":
            self.tabs.addTab(title)
        layout = column(self)
        layout.addWidget(self.tabs)
        area = scrolling(padded(self.conditions), *self._pages)
        # The pages' lists bring their own margins.
        if (content := area.widget()) and (inner := content.layout()):
            inner.setContentsMargins(0, 2, 0, 8)
        layout.addWidget(area)
        self.tabs.currentChanged.connect(self._turn)
        self.conditions.submitted.connect(self._run)
        self._turn()

    @property
    def page(self) -> StudyPage:
        return self._pages[self.tabs.currentIndex()]

    def clear(self) -> None:
        for page in self._pages:
            page.clear()

    def _run(self) -> None:
        self.page.run()

    def _turn(self) -> None:
        for page in self._pages:
            page.set_in_front(page is self.page)
        self.conditions.ask_for_runs(self.page is not self.one_day)
        self.setFocusProxy(self.page)
