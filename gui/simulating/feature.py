"""The simulation in the window."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from trainpath.gui.docks import RIGHT, Dock
from trainpath.gui.feature import Entry, Feature, Place

if TYPE_CHECKING:
    from trainpath.gui.simulating.panel import SimulationPanel
    from trainpath.gui.window import MainWindow

_WIDTH_PX = 340


class Simulating(Feature):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self.dock = Dock(window, "simulation", "Simulation", self._panel, RIGHT, _WIDTH_PX)

    def entries(self) -> Mapping[Place, Sequence[Entry]]:
        return {Place.STUDIES: (self.dock.action("Sim&ulation", "Shift+U"),)}

    def connect(self) -> None:
        self.dock.visibilityChanged.connect(self._follow_dock)

    def go_back(self) -> bool:
        if not (self.dock.is_open and self.dock.content.page.busy):
            return False
        self.dock.content.page.stop()
        return True

    def _follow_dock(self) -> None:
        if self.dock.widget() and not self.dock.is_open:
            self.dock.content.clear()

    def _panel(self) -> "SimulationPanel":
        from trainpath.gui.simulating.panel import SimulationPanel

        return SimulationPanel(self.window.state, self.window.planner, self.window.pool.studies)
