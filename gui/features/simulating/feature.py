"""The simulation in the window."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer

from trainpath.gui.diagram.picking import pick
from trainpath.gui.diagram.scene import Frame, Pointer
from trainpath.gui.diagram.tools.tool import Tool
from trainpath.gui.shell import Shell
from trainpath.gui.shell.docks import RIGHT
from trainpath.gui.shell.studies import StudyFeature
from trainpath.gui.wording import minute

if TYPE_CHECKING:
    from trainpath.gui.features.simulating.day_layer import DayLayer
    from trainpath.gui.features.simulating.panel import SimulationPanel

_LAID_OUT_MS = 50


class Simulating(StudyFeature["SimulationPanel"]):
    name, title, entry = "simulation", "Simulation", ("Sim&ulation", "Shift+U")
    area, size_px = RIGHT, 340

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self._selected: str | None = None
        self._laid_out = QTimer(shell.widget, singleShot=True, interval=_LAID_OUT_MS)

    @property
    def day_on_show(self) -> "DayLayer | None":
        panel = self.dock.content if self.dock.is_open else None
        return panel.one_day.drawing if panel and panel.page is panel.one_day else None

    def build(self) -> "SimulationPanel":
        from trainpath.gui.features.simulating.panel import SimulationPanel

        return SimulationPanel(self.shell)

    def grips(self) -> Sequence[Tool]:
        return (_TrajectoryGrip(self),)

    def connect(self) -> None:
        super().connect()
        self.shell.state.changed.connect(self._follow_selection)
        self._laid_out.timeout.connect(self._keep_in_view)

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


class _TrajectoryGrip(Tool):
    """Points at a simulated trajectory, where it has left its planned line."""

    def __init__(self, feature: Simulating) -> None:
        self._feature = feature

    def hover(self, frame: Frame, x: float, y: float) -> Pointer | None:
        drawing = self._feature.day_on_show
        if drawing is None or self._feature.shell.tool_name != "select":
            return None
        if pick(frame.lines, frame.viewport, x, y) or not (hit := drawing.pick(frame, x, y)):
            return None
        name = frame.scene.timetable.train(hit.train).name
        text = f"{name}, as simulated\n{minute(hit.time_s)}, {hit.speed_kmh:.0f} km/h"
        return Pointer(x=x, y=y, text=text, train=hit.train)

    def press(self, frame: Frame, x: float, y: float) -> bool:
        self.pointer = self.hover(frame, x, y)
        return self.pointer is not None

    def release(self) -> None:
        if self.pointer is not None:
            self._feature.shell.state.select(self.pointer.train)
