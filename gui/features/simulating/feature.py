"""The simulation in the window."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer

from trainpath.gui.diagram.tools.tool import Tool
from trainpath.gui.features.simulating.grip import TrajectoryGrip
from trainpath.gui.shell.docks import RIGHT, Dock
from trainpath.gui.shell.entries import Entry, Place
from trainpath.gui.shell.feature import Feature
from trainpath.gui.shell.interface import Shell

if TYPE_CHECKING:
    from trainpath.gui.features.simulating.day_layer import DayLayer
    from trainpath.gui.features.simulating.panel import SimulationPanel

_WIDTH_PX = 340
_LAID_OUT_MS = 50


class Simulating(Feature):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self.dock = Dock(shell, "simulation", "Simulation", self._panel, RIGHT, _WIDTH_PX)
        self._selected: str | None = None
        self._laid_out = QTimer(shell.widget, singleShot=True, interval=_LAID_OUT_MS)

    @property
    def day_on_show(self) -> "DayLayer | None":
        panel = self.dock.content if self.dock.is_open else None
        return panel.one_day.drawing if panel and panel.page is panel.one_day else None

    def entries(self) -> Mapping[Place, Sequence[Entry]]:
        return {Place.STUDIES: (self.dock.action("Sim&ulation", "Shift+U"),)}

    def grips(self) -> Sequence[Tool]:
        return (TrajectoryGrip(self.shell, lambda: self.day_on_show),)

    def connect(self) -> None:
        self.dock.visibilityChanged.connect(self._follow_dock)
        self.shell.state.changed.connect(self._follow_selection)
        self._laid_out.timeout.connect(self._keep_in_view)

    def go_back(self) -> bool:
        if not (self.dock.is_open and self.dock.content.page.busy):
            return False
        self.dock.content.page.stop()
        return True

    def _follow_dock(self) -> None:
        if self.dock.widget() and not self.dock.is_open:
            self.dock.content.clear()

    def _follow_selection(self) -> None:
        train = self.shell.state.selected
        before, self._selected = self._selected, train.id if train else None
        if train and before is None and self.dock.is_open:
            self._laid_out.start()

    def _keep_in_view(self) -> None:
        """With this dock, the train's own panel can cover all of a train that was just clicked."""
        state, frame = self.shell.state, self.shell.view.frame()
        train = state.selected
        if train and frame and train.id in frame.scene.traces.index and not len(frame.selected):
            state.reveal_train(train)

    def _panel(self) -> "SimulationPanel":
        from trainpath.gui.features.simulating.panel import SimulationPanel

        return SimulationPanel(self.shell.state, self.shell.proposer, self.shell.pool.studies)
