"""Pointing at a simulated trajectory, where it has left its planned line."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from trainpath.gui.diagram.picking import pick
from trainpath.gui.diagram.scene import Frame, Pointer
from trainpath.gui.diagram.tools.tool import Tool
from trainpath.gui.shell.interface import Shell
from trainpath.gui.wording import minute

if TYPE_CHECKING:
    from trainpath.gui.features.simulating.day_layer import DayLayer


class TrajectoryGrip(Tool):
    def __init__(self, shell: Shell, day_on_show: Callable[[], "DayLayer | None"]) -> None:
        self._shell, self._day_on_show = shell, day_on_show

    def hover(self, frame: Frame, x: float, y: float) -> Pointer | None:
        drawing = self._day_on_show()
        if drawing is None or self._shell.tool_name != "select":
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
            self._shell.state.select(self.pointer.train)
