"""Taking hold of a proposal: its line moves it in time, and a handle pins it at a station."""

import math
from dataclasses import replace
from typing import NamedTuple

from PySide6.QtCore import Qt

from trainpath.engine.model import Pin, Request, Train
from trainpath.gui.diagram.picking import pick
from trainpath.gui.diagram.scene import Frame, Pointer
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.diagram.tools.tool import Tool
from trainpath.gui.features.planning.layers.handles import Handle, handles, movable
from trainpath.gui.features.planning.planner import Planner
from trainpath.gui.features.planning.questions import (
    HeldPath,
    moved,
    pin_time_s,
    shifted,
    timed_call,
    towed,
)
from trainpath.gui.features.planning.tools.path_drag import PathDrag
from trainpath.gui.wording import clock

HINT = "Drag the path to move it, or a handle to pin it. With Shift it moves rigidly. Esc cancels."
_HANDLE_PX, _PIN_PX, _CLICK_PX = 5.5, 9, 3
# Zoomed in so far that a minute is wider than this, a drag goes in steps of ten seconds.
_WIDE_MINUTE_PX = 14


class _Grip(NamedTuple):
    request: Request
    train: Train
    call: int
    handle: Handle | None


class GripTool(Tool):
    def __init__(self, state: DiagramState, planner: Planner, path_drag: PathDrag) -> None:
        self._state, self._planner, self._path_drag = state, planner, path_drag
        self._grip: _Grip | None = None
        self._pressed_px = 0.0
        self._moved = self._loose = False

    def hover(self, frame: Frame, x: float, y: float) -> Pointer | None:
        if (grip := self._under(frame, x, y)) is None:
            return None
        if (handle := grip.handle) is None:
            text = f"{grip.train.name}\nDrag to move it in time; with Shift, rigidly"
            return Pointer(x=x, y=y, text=text, cursor=Qt.CursorShape.OpenHandCursor)
        axis, shapes = frame.scene.axis, Qt.CursorShape
        advice = "Pinned. Drag to move, click to unpin" if handle.pinned else "Drag or click to pin"
        return Pointer(
            x=x,
            y=y,
            text=f"{axis.stations[handle.station].name}  {clock(handle.time_s)}\n{advice}",
            handle=None if handle.pinned else (handle.time_s, float(axis.places[handle.station])),
            cursor=shapes.SizeVerCursor if frame.viewport.time_down else shapes.SizeHorCursor,
        )

    def press(self, frame: Frame, x: float, y: float) -> bool:
        self._grip, self._moved = self._under(frame, x, y), False
        self._pressed_px = frame.viewport.swap(x, y)[0]
        self._loose = self._planner.search is not None and self._planner.search.loose
        return self._grip is not None

    def drag(self, frame: Frame, x: float, y: float) -> None:
        viewport = frame.viewport
        by_px = viewport.swap(x, y)[0] - self._pressed_px
        self._moved |= abs(by_px) > _CLICK_PX
        if (grip := self._grip) is None or not self._moved:
            return
        step_s = 10 if 60 * viewport.px_per_s > _WIDE_MINUTE_PX else 60
        from_s = pin_time_s(grip.train, grip.call)
        text = ""
        if self.rigid:
            by_s = step_s * round(by_px / viewport.px_per_s / step_s)
            self._path_drag.carry(shifted(replace(grip.train, request=grip.request), by_s))
        else:
            by_s = step_s * round((from_s + by_px / viewport.px_per_s) / step_s) - from_s
            self._path_drag.pull(self._hold(grip, by_s), shifted(grip.train, by_s))
            if grip.handle is not None:
                place = frame.scene.axis.stations[grip.handle.station].name
                text = f"{place} at {clock(from_s + by_s)}, or the nearest free time"
        self.pointer = Pointer(x=x, y=y, text=text, live=True)

    def release(self) -> None:
        if (grip := self._grip) is None:
            return
        if self._moved:
            self._path_drag.drop()
        elif grip.handle is not None and grip.handle.pinned:
            self._planner.unpin(grip.call)
        elif grip.handle is not None:
            self._planner.pin(Pin(call=grip.call, time_s=pin_time_s(grip.train, grip.call)))

    def cancel(self) -> None:
        self._grip = None
        self._path_drag.let_go()

    def _hold(self, grip: _Grip, by_s: int) -> HeldPath:
        request, train, call, handle = grip
        if handle is None:
            return moved(request, train, call, by_s)
        time_s = pin_time_s(train, call) + by_s
        if self._loose:
            request = replace(request, pins=())
        if call == timed_call(request, train):
            request = towed(request, time_s)
        return HeldPath(request, Pin(call=call, time_s=time_s), whole=False)

    def _under(self, frame: Frame, x: float, y: float) -> _Grip | None:
        overlay = self._state.overlay(frame.scene.axis)
        lines, preview = movable(frame, overlay), overlay.preview
        if lines is None or preview is None or preview.request is None:
            return None
        if not frame.viewport.box.contains(x, y):
            return None
        for handle in sorted(handles(frame, overlay, lines), key=lambda h: not h.pinned):
            if math.dist((x, y), (handle.x, handle.y)) <= (_HANDLE_PX, _PIN_PX)[handle.pinned]:
                return _Grip(preview.request, preview.trains[0], handle.call, handle)
        hit = pick(lines, frame.viewport, x, y)
        return _Grip(preview.request, hit.train, hit.call, None) if hit else None
