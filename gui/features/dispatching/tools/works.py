"""Marking a closure or a speed restriction: drag a rectangle, or an edge or the inside of one."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from PySide6.QtCore import Qt

from trainpath.gui.diagram.flags import WorksArea, block_at
from trainpath.gui.diagram.scene import Frame, Pointer
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.diagram.tools.marking import MarkingTool
from trainpath.gui.document.marks import Track, Works
from trainpath.gui.features.dispatching.dispatcher import Dispatcher
from trainpath.gui.wording import minute

_EDGE_PX = 5
# A rectangle that reaches no further than this past a station does not take in the next section.
_SLACK_PX = 8


class WorksTool(MarkingTool):
    def __init__(
        self,
        state: DiagramState,
        dispatcher: Dispatcher,
        what: str,
        settings: Callable[[], tuple[Track, float | None]],
    ) -> None:
        """`settings` gives the track, along the corridor, and the speed of a new one."""
        super().__init__(state, dispatcher)
        self.hint = f"Mark a {what}: drag a rectangle over the line and the hours. "
        self.hint += "Drag an edge to change it, or its inside to move it."
        self._what, self._settings = what, settings
        self._block: WorksArea | None = None
        self._edges: tuple[int | None, int | None] = None, None

    def hover(self, frame: Frame, x: float, y: float) -> Pointer:
        if block := block_at(frame, x, y, _EDGE_PX):
            pointer = self._about_mark(frame, block.works, x, y)
            of_time, of_line = (edge is not None for edge in _edges(frame, block, x, y))
            if of_time == of_line:
                return pointer
            sideways, shapes = of_time != frame.viewport.time_down, Qt.CursorShape
            return replace(
                pointer, cursor=shapes.SizeHorCursor if sideways else shapes.SizeVerCursor
            )
        time_s, place = frame.viewport.from_px(x, y)
        ends = frame.scene.axis.route(*_covered(frame, place, place))
        text = f"{frame.scene.timetable.network.place_name(*ends)}  {minute(_rounded(time_s))}"
        return Pointer(x=x, y=y, text=f"{text}\nDrag to mark a {self._what}")

    def take_hold(self, frame: Frame, x: float, y: float) -> bool:
        self._block = block_at(frame, x, y, _EDGE_PX)
        if self._block is not None:
            self._old, self._edges = self._block.works, _edges(frame, self._block, x, y)
        return True

    def shape(self, frame: Frame, x: float, y: float) -> Works:
        time_s, place = frame.viewport.from_px(x, y)
        if self._block is not None:
            return self._reshaped(frame, self._block, _rounded(self._pulled_s(frame, x, y)), place)
        pressed_s, pressed_place = frame.viewport.from_px(*self._pressed_px)
        from_s, until_s = sorted(map(_rounded, (pressed_s, time_s)))
        track, speed_kmh = self._settings()
        throughout = Works(
            route=frame.scene.axis.corridor.stations,
            from_s=from_s,
            until_s=max(until_s, from_s + 60),
            track=track,
            speed_kmh=speed_kmh,
            known_s=frame.scene.timetable.now_s,
        )
        route = frame.scene.axis.route(*_covered(frame, pressed_place, place))
        return throughout.over(frame.scene.timetable.network, route)

    def _reshaped(self, frame: Frame, block: WorksArea, by_s: int, place: float) -> Works:
        works, (of_time, of_line) = block.works, self._edges
        if of_time is None and of_line is None:
            return replace(works, from_s=works.from_s + by_s, until_s=works.until_s + by_s)
        if of_time == 0:
            works = replace(works, from_s=min(works.from_s + by_s, works.until_s - 60))
        elif of_time == 1:
            works = replace(works, until_s=max(works.until_s + by_s, works.from_s + 60))
        if of_line is None:
            return works
        ends, way = list(block.ends), 1 if block.ends[1] > block.ends[0] else -1
        ends[of_line] = int(abs(frame.scene.axis.places - place).argmin())
        if (ends[1] - ends[0]) * way < 1:
            ends[of_line] = ends[1 - of_line] + (way if of_line else -way)
        if tuple(ends) == block.ends:
            return works
        return works.over(frame.scene.timetable.network, frame.scene.axis.route(*ends))


def _edges(frame: Frame, block: WorksArea, x: float, y: float) -> tuple[int | None, int | None]:
    """Which end of its hours and which of its route the pointer is at: 0, 1 or neither."""
    viewport, works = frame.viewport, block.works
    times_px = [viewport.time_px(float(t + block.shift_s)) for t in (works.from_s, works.until_s)]
    places_px = [viewport.place_px(float(frame.scene.axis.places[k])) for k in block.ends]

    def end(edges_px: list[float], at_px: float) -> int | None:
        nearer = int(abs(edges_px[1] - at_px) <= abs(edges_px[0] - at_px))
        return nearer if abs(edges_px[nearer] - at_px) <= _EDGE_PX else None

    along_time, along_line = viewport.swap(x, y)
    return end(times_px, along_time), end(places_px, along_line)


def _covered(frame: Frame, one: float, other: float) -> tuple[int, int]:
    """The stations at the ends of the sections that a stretch touches; at least one section."""
    places, (near, far) = frame.scene.axis.places, sorted((one, other))
    slack = min(_SLACK_PX / frame.viewport.px_per_place, (far - near) / 2)
    first = int(np.clip(np.searchsorted(places, near + slack, "right") - 1, 0, len(places) - 2))
    return first, int(np.clip(np.searchsorted(places, far - slack), first + 1, len(places) - 1))


def _rounded(time_s: float) -> int:
    return 60 * round(time_s / 60)
