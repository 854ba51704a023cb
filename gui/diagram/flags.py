"""Where the dispatcher's marks lie on the sheet. Painting and picking both go through here."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from trainpath.engine.model import Delay, Order, SlowTrain, Timetable, Train
from trainpath.gui.diagram.axis import Axis
from trainpath.gui.diagram.scene import Frame, Overlay
from trainpath.gui.diagram.viewport import patch
from trainpath.gui.document.marks import Works, works_of
from trainpath.gui.widgets.geometry import Box

_REACH_PX = 8.0
_NOW_TAB_PX, _NARROW_TAB_PX = (76, 18), 48


class Flag(NamedTuple):
    """A mark on a train: a bar along a station's line, with a handle at its end."""

    mark: Delay | SlowTrain | Order
    shift_s: int
    station: int  # its index on the axis
    from_s: int  # these two without the shift
    until_s: int
    x: float
    y: float


class WorksArea(NamedTuple):
    """An unbroken part of some works on this corridor."""

    works: Works
    shift_s: int
    ends: tuple[int, int]  # on the axis, in the order of the works' route
    box: Box


def marked(frame: Frame, overlay: Overlay) -> Timetable:
    """The timetable whose marks are drawn: during a drag, as it would be if that ended here."""
    return overlay.marks_in_hand or frame.scene.timetable


def on_show(frame: Frame, overlay: Overlay, train_id: str) -> Train:
    """A train at the times at which it is drawn: the preview's, or else the timetable's."""
    previewed = overlay.preview.trains if overlay.preview else ()
    return next((t for t in previewed if t.id == train_id), frame.scene.timetable.train(train_id))


def flags(frame: Frame, overlay: Overlay) -> Iterator[Flag]:
    """Place the delays, slow trains and orders that are in view."""
    timetable, axis, viewport = marked(frame, overlay), frame.scene.axis, frame.viewport
    marks: list[Delay | SlowTrain | Order]
    marks = [*timetable.delays, *timetable.slow_trains, *timetable.orders]
    for mark in marks:
        train = on_show(frame, overlay, mark.train)
        call, from_s, until_s = _span(mark, train)
        if (station := axis.index.get(train.route[call])) is not None:
            for shift_s in frame.shifts_s(from_s, until_s):
                x, y = viewport.to_px(float(until_s + shift_s), float(axis.places[station]))
                yield Flag(mark, shift_s, station, from_s, until_s, x, y)


def flag_at(frame: Frame, overlay: Overlay, x: float, y: float, *kinds: type) -> Flag | None:
    """The nearest mark of those kinds whose handle is under the pointer."""
    near = (
        (gap_px, flag)
        for flag in flags(frame, overlay)
        if isinstance(flag.mark, kinds)
        and (gap_px := math.hypot(flag.x - x, flag.y - y)) <= _REACH_PX
    )
    return min(near, key=lambda pair: pair[0], default=(0, None))[1]


def _span(mark: Delay | SlowTrain | Order, train: Train) -> tuple[int, int, int]:
    """The call at which it is drawn, and the times of its bar."""
    if isinstance(mark, SlowTrain):
        last = mark.until_call or len(train.calls) - 1
        return last, train.calls[last].arrival_s, train.calls[last].arrival_s
    call = train.calls[mark.call]
    if isinstance(mark, Order):
        until_s = call.departure_s if mark.until_s is None else mark.until_s
        return mark.call, min(call.arrival_s, until_s), until_s
    from_s = undelayed_s(train, mark.call, mark.kind)
    return mark.call, from_s, from_s + mark.delay_s


def undelayed_s(train: Train, position: int, kind: str) -> int:
    """The time from which a delay of that kind is counted."""
    call = train.calls[position]
    if kind == "stop":
        return call.arrival_s + call.due_departure_s - call.due_arrival_s
    return call.due_departure_s if kind == "departure" else call.due_arrival_s


def blocks(frame: Frame, timetable: Timetable) -> Iterator[WorksArea]:
    """Place the closures and speed restrictions that are in view."""
    axis, viewport = frame.scene.axis, frame.viewport
    for works in works_of(timetable):
        for ends in _stretches(axis, works.route):
            places = float(axis.places[ends[0]]), float(axis.places[ends[1]])
            for shift_s in frame.shifts_s(works.from_s, works.until_s):
                box = patch(viewport, (works.from_s + shift_s, works.until_s + shift_s), places)
                if box.width and box.height:
                    yield WorksArea(works, shift_s, ends, box)


def _stretches(axis: Axis, route: Sequence[str]) -> list[tuple[int, int]]:
    found: list[tuple[int, int]] = []
    for near, far in filter(None, map(axis.ends.get, pairwise(route))):
        joins = found and found[-1][1] == near
        found.append((found.pop()[0] if joins else near, far))
    return found


def block_at(frame: Frame, x: float, y: float, margin_px: float = 0) -> WorksArea | None:
    """The works under the pointer: the smallest, so that one inside another can be reached."""
    hits = (
        block
        for block in blocks(frame, frame.scene.timetable)
        if block.box.left - margin_px <= x <= block.box.right + margin_px
        and block.box.top - margin_px <= y <= block.box.bottom + margin_px
    )
    return min(hits, key=lambda block: block.box.width * block.box.height, default=None)


def now_on_show(frame: Frame, overlay: Overlay) -> int | None:
    """The time of the now line: as it is set, or else as the forecast takes it."""
    now_s = marked(frame, overlay).now_s
    return overlay.outlook.now_s if now_s is None and overlay.outlook else now_s


def now_tab(frame: Frame, now_s: int) -> Box | None:
    """Place the tab at the head of the now line, among the times."""
    viewport, box, (width, height) = frame.viewport, frame.viewport.box, _NOW_TAB_PX
    if not viewport.times_s[0] <= now_s <= viewport.times_s[1]:
        return None
    at_px = viewport.time_px(float(now_s))
    if viewport.time_down:
        return Box(box.left - _NARROW_TAB_PX - 2, at_px - height / 2, _NARROW_TAB_PX, height)
    return Box(min(at_px - width / 2, box.right + 10 - width), box.top - height - 3, width, height)
