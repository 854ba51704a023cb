"""The simulation's dock: the conditions, and a page each for one day and for many."""

from PySide6.QtWidgets import QTabBar

from trainpath.gui.features.simulating.extra_path import ExtraPath
from trainpath.gui.features.simulating.many_days import ManyDays
from trainpath.gui.features.simulating.one_day import OneDay
from trainpath.gui.features.simulating.page import SimulationPage
from trainpath.gui.shell import Shell
from trainpath.gui.shell.study_panels import StudyPanel
from trainpath.gui.widgets.basics import padded, scrolling, stack
from trainpath.gui.widgets.conditions import ConditionsForm


class SimulationPanel(StudyPanel):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell.state, shell.pool.studies)
        self.conditions = ConditionsForm()
        self.one_day = OneDay(shell, self.conditions)
        self.many_days = ManyDays(shell, self.conditions)
        self.extra_path = ExtraPath(shell, self.conditions)
        self._pages = self.one_day, self.many_days, self.extra_path
        self.tabs = QTabBar(drawBase=False)
        self.tabs.setAccessibleName("Kind of simulation")
        for title in "One day", "Many days", "Extra path":
            self.tabs.addTab(title)
        area = scrolling(padded(self.conditions), *self._pages)
        # The pages' lists bring their own margins.
        if (content := area.widget()) and (inner := content.layout()):
            inner.setContentsMargins(0, 2, 0, 8)
        stack(self, self.tabs, area)
        self.tabs.currentChanged.connect(self._turn)
        self.conditions.submitted.connect(self._run)
        self._turn()

    @property
    def page(self) -> SimulationPage:
        return self._pages[self.tabs.currentIndex()]

    def switch(self, on: bool) -> None:
        for page in () if on else self._pages:
            page.clear()

    def go_back(self) -> bool:
        if busy := self.page.busy:
            self.page.stop()
        return busy

    def _run(self) -> None:
        self.page.run()

    def _turn(self) -> None:
        for page in self._pages:
            page.set_in_front(page is self.page)
        self.conditions.ask_for_runs(self.page is not self.one_day)
        self.setFocusProxy(self.page)
