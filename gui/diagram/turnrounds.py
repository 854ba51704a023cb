"""Turnrounds as brackets on an axis: from an arrival, beyond the station, to the next departure."""

from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from trainpath.engine.model import DAY_S, Link, Train
from trainpath.gui.diagram.axis import Axis
from trainpath.gui.diagram.traces import Traces, shifts_in_view
from trainpath.gui.diagram.viewport import ALL_PLACES, Viewport, nearest_on
from trainpath.gui.widgets.geometry import Floats, Ints, Mask, clip

# The columns of a turnround. SIDE is 1 or -1 along the axis. Those that overlap differ in LEVEL.
FROM_S, UNTIL_S, STATION, SIDE, LEVEL, CATEGORY, GUESSED, STABLED, LINK = range(9)
_LEVELS, _FIRST_PX, _PITCH_PX = 4, 5.0, 3.0
_REACH_PX = 4.0


class Brackets(NamedTuple):
    """The straight parts in view, each with the row of its turnround."""

    rows: Ints
    xy: Floats


class TurnroundBrackets:
    """The turnrounds of some traced trains. A partner not among them runs as in the timetable."""

    def __init__(self, traces: Traces) -> None:
        timetable, axis, index = traces.timetable, traces.axis, traces.index
        self._axis, self._daily = axis, timetable.daily
        self.links: list[Link] = []
        order = {category.id: k for k, category in enumerate(timetable.categories)}

        def run(train: str) -> Train:
            return traces.trains[index[train]] if train in index else timetable.train(train)

        def is_rerouted(train: Train) -> bool:
            known = timetable.train(train.id)
            return train is not known and train.route != known.route

        rows = []
        for link in timetable.links:
            if link.kind != "turnround" or not (link.from_train in index or link.to_train in index):
                continue
            arriving, leaving = run(link.from_train), run(link.to_train)
            if is_rerouted(arriving) or is_rerouted(leaving):
                continue  # an edit in hand is giving it other calls than the link's
            call = arriving.calls[link.from_call]
            if call.station not in axis.index:
                continue
            until_s = leaving.calls[link.to_call].departure_s + link.days_later * DAY_S
            place = _place(axis, call.station, arriving, leaving, link)
            style = order[arriving.category], link.guessed, link.stabled
            rows.append([call.arrival_s, until_s, *place, 0, *style, len(self.links)])
            self.links.append(link)
        _stack(rows)
        self.rows: Ints = np.array(rows, dtype=np.int64).reshape(-1, LINK + 1)

    def in_view(self, viewport: Viewport, apart_from: Collection[str] = ()) -> Brackets:
        """Without the turnrounds of the trains in `apart_from`."""
        rows = self.rows[~self.of(apart_from)] if apart_from else self.rows
        if not len(rows):
            return Brackets(rows, np.zeros((0, 4)))
        times_s = rows[:, [FROM_S, UNTIL_S]]
        first_s, last_s = times_s.min(axis=1), times_s.max(axis=1)
        span_s, (from_s, until_s) = (int(first_s.min()), int(last_s.max())), viewport.times_s
        parts = [rows[:0]]
        for shift_s in shifts_in_view(self._daily, span_s, viewport):
            part = rows[(first_s + shift_s <= until_s) & (last_s + shift_s >= from_s)]
            part[:, [FROM_S, UNTIL_S]] += shift_s
            parts.append(part)
        rows = np.concatenate(parts)
        start, end = (viewport.time_px(rows[:, k].astype(float)) for k in (FROM_S, UNTIL_S))
        line = viewport.place_px(self._axis.places[rows[:, STATION]])
        # On a small sheet they are flatter, to fit the margin beyond the last station.
        room_px = -ALL_PLACES[0] * viewport.px_per_place - _FIRST_PX - 1
        pitch_px = min(_PITCH_PX, max(1.0, room_px / (_LEVELS - 1)))
        height = _FIRST_PX + pitch_px * rows[:, LEVEL]
        bar = line + rows[:, SIDE] * height
        lean = np.sign(end - start) * np.minimum(height / 2, abs(end - start) / 3)
        corners = [(start, line), (start + lean, bar), (end - lean, bar), (end, line)]
        points = [np.column_stack(viewport.swap(*corner)) for corner in corners]
        xy = np.concatenate([np.hstack(points[k : k + 2]) for k in range(3)])
        xy, inside = clip(xy, viewport.box)
        return Brackets(np.tile(rows, (3, 1))[inside], xy[inside])

    def of(self, train_ids: Collection[str]) -> Mask:
        """For each turnround, whether one of those trains arrives or leaves in it."""
        own = [link.from_train in train_ids or link.to_train in train_ids for link in self.links]
        return np.array(own, dtype=bool)

    def pick(
        self, viewport: Viewport, x: float, y: float, apart_from: Collection[str] = ()
    ) -> Link | None:
        """The one whose bracket is under the pointer."""
        rows, xy = self.in_view(viewport, apart_from)
        if not len(rows):
            return None
        gaps_px = nearest_on(xy, x, y)[1]
        nearest = int(gaps_px.argmin())
        link = self.links[int(rows[nearest, LINK])]
        return link if gaps_px[nearest] <= _REACH_PX else None


_made: "WeakKeyDictionary[Traces, TurnroundBrackets]" = WeakKeyDictionary()


def turnrounds_of(traces: Traces) -> TurnroundBrackets:
    """The brackets of those trains' turnrounds, worked out only once since every frame asks."""
    if (found := _made.get(traces)) is None:
        found = _made[traces] = TurnroundBrackets(traces)
    return found


def _place(
    axis: Axis, station: str, arriving: Train, leaving: Train, link: Link
) -> tuple[int, int]:
    """The station's index, and the side of it on which neither train runs."""
    came = arriving.route[max(0, link.from_call - 1)]
    goes = leaving.route[min(link.to_call + 1, len(leaving.calls) - 1)]
    ends = axis.ends.get((came, station)) or axis.ends.get((goes, station))
    if ends is None:
        return axis.index[station], 1 if axis.index[station] else -1
    return ends[1], ends[1] - ends[0]


def _stack(rows: list[list[int]]) -> None:
    """Each takes the lowest level that is free, or else the one that is free soonest."""
    free_s: dict[tuple[int, int], list[float]] = defaultdict(lambda: [-np.inf] * _LEVELS)
    for row in sorted(rows):
        levels = free_s[row[STATION], row[SIDE]]
        level = min(range(_LEVELS), key=lambda k: max(levels[k], row[FROM_S]))
        row[LEVEL], levels[level] = level, max(levels[level], row[UNTIL_S])
