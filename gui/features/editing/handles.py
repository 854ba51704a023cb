"""Where the selected train's times can be taken hold of. Painting and picking both go by this."""

from collections.abc import Iterator
from math import hypot
from typing import NamedTuple

from trainpath.engine.editing.runs import Event
from trainpath.engine.model import Train
from trainpath.gui.diagram.scene import Frame
from trainpath.gui.diagram.traces import (
    CALL,
    FROM_STATION,
    KIND,
    RUN,
    TO_STATION,
    pieces_of,
    shifts_in_view,
)

_REACH_PX = 5.5
# So that there is some line left to hold between two handles.
_APART_PX = 16


class TimeHandle(NamedTuple):
    call: int
    event: Event
    time_s: int  # the train's own, whichever day's repeat this is
    station: int  # its index on the axis
    x: float
    y: float


def handles(frame: Frame, train: Train, current: int | None) -> list[TimeHandle]:
    """A train's handles in view. Where stations crowd: the important ones, its ends, `current`."""
    axis, viewport = frame.scene.axis, frame.viewport
    roomy, places = set(axis.spaced(viewport, _APART_PX)), axis.places.tolist()
    span_s = train.departure_s, train.arrival_s
    shifts_s, found = shifts_in_view(frame.scene.timetable.daily, span_s, viewport), []
    for position, station in dict.fromkeys(_visits(frame, train)):
        if station in roomy or position in (0, len(train.calls) - 1, current):
            for event, time_s in _events(train, position):
                for shift_s in shifts_s:
                    x, y = viewport.to_px(float(time_s + shift_s), places[station])
                    if viewport.box.contains(x, y):
                        found.append(TimeHandle(position, event, time_s, station, x, y))
    return found


def handle_at(found: list[TimeHandle], x: float, y: float) -> TimeHandle | None:
    """The nearest handle within the pointer's reach."""

    def gap_px(handle: TimeHandle) -> float:
        return hypot(handle.x - x, handle.y - y)

    return min(
        (handle for handle in found if gap_px(handle) <= _REACH_PX), key=gap_px, default=None
    )


def nearest_station(frame: Frame, x: float, y: float) -> int:
    """The index on the axis of the station nearest to the pointer."""
    return int(abs(frame.scene.axis.places - frame.viewport.from_px(x, y)[1]).argmin())


def _visits(frame: Frame, train: Train) -> Iterator[tuple[int, int]]:
    for piece in pieces_of(train, frame.scene.axis).tolist():
        yield piece[CALL], piece[FROM_STATION]
        if piece[KIND] == RUN:
            yield piece[CALL] + 1, piece[TO_STATION]


def _events(train: Train, position: int) -> list[tuple[Event, int]]:
    call = train.calls[position]
    if position == len(train.calls) - 1:
        return [("both", call.arrival_s)]
    if position == 0 or call.arrival_s == call.departure_s:
        return [("both", call.departure_s)]
    return [("arrival", call.arrival_s), ("departure", call.departure_s)]
