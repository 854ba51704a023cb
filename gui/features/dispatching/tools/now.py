"""Dragging the now line, with any of the dispatcher's tools."""

from dataclasses import replace

from PySide6.QtCore import Qt

from trainpath.engine.model.clock import TIME_LIMIT_S
from trainpath.gui.diagram.flags import block_at, now_on_show, now_tab
from trainpath.gui.diagram.scene import Frame, Pointer
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.diagram.tools.marking import train_at
from trainpath.gui.diagram.tools.tool import Tool
from trainpath.gui.features.dispatching.dispatcher import Dispatcher
from trainpath.gui.wording import minute

_REACH_PX = 4


class NowTool(Tool):
    def __init__(self, state: DiagramState, dispatcher: Dispatcher) -> None:
        self._state, self._dispatcher = state, dispatcher
        self._lead_s = 0.0  # of the pointer over the line
        self._pressed_px = 0.0, 0.0
        self._now_s: int | None = None

    def hover(self, frame: Frame, x: float, y: float) -> Pointer | None:
        if self._now_at(frame, x, y) is None:
            return None
        text = "Now: no response changes what lies before it\nDrag to move it"
        if frame.scene.timetable.now_s is None:
            text = "Now is taken to be when the first disturbance begins\nDrag to set it"
        shapes, down = Qt.CursorShape, frame.viewport.time_down
        return Pointer(
            x=x, y=y, text=text, cursor=shapes.SplitVCursor if down else shapes.SplitHCursor
        )

    def press(self, frame: Frame, x: float, y: float) -> bool:
        if (now_s := self._now_at(frame, x, y)) is None:
            return False
        self._lead_s, self._pressed_px = frame.viewport.from_px(x, y)[0] - now_s, (x, y)
        return True

    def drag(self, frame: Frame, x: float, y: float) -> None:
        if self._now_s is None and (x, y) == self._pressed_px:
            return
        now_s = 60 * round((frame.viewport.from_px(x, y)[0] - self._lead_s) / 60)
        now_s = max(-TIME_LIMIT_S, min(now_s, TIME_LIMIT_S))
        if now_s != self._now_s:
            self._now_s = now_s
            self._dispatcher.try_out(replace(frame.scene.timetable, now_s=now_s))
        self.pointer = Pointer(x=x, y=y, text=f"Now {minute(now_s)}")

    def release(self) -> None:
        if self._now_s is not None:
            self._dispatcher.set_now(self._now_s)

    def cancel(self) -> None:
        self._now_s = None
        self._dispatcher.try_out(None)

    def _now_at(self, frame: Frame, x: float, y: float) -> int | None:
        """By its tab; once it is set, also by the line, where there is nothing else to drag."""
        if not self._dispatcher.is_open:
            return None
        now_s, viewport = now_on_show(frame, self._state.overlay(frame.scene.axis)), frame.viewport
        if now_s is None or (tab := now_tab(frame, now_s)) is None:
            return None
        on_line = (
            frame.scene.timetable.now_s is not None
            and viewport.box.contains(x, y)
            and abs(viewport.swap(x, y)[0] - viewport.time_px(float(now_s))) <= _REACH_PX
            and not (train_at(self._state, frame, x, y) or block_at(frame, x, y, _REACH_PX))
        )
        return now_s if on_line or tab.contains(x, y) else None
