"""Trains as arrays of straight pieces on an axis, and those pieces as lines on the screen."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from trainpath.engine.model import Timetable, Train
from trainpath.engine.rules.index import days_touching
from trainpath.gui.diagram.axis import Axis
from trainpath.gui.diagram.viewport import Viewport
from trainpath.gui.widgets.geometry import Floats, Ints, Mask, clip

# The columns of a piece. A stroke is an unbroken line: a train that leaves the corridor and
# comes back has two. CALL is the call at which the piece stands, or from which it runs.
# WRONG_LINE is 1 for a run on a track of the other direction.
FROM_S, UNTIL_S, FROM_STATION, TO_STATION, CALL = range(5)
KIND, WRONG_LINE, STROKE, TRAIN, SHIFT_S = range(5, 10)
TIMES_S, STATIONS = [FROM_S, UNTIL_S], [FROM_STATION, TO_STATION]
RUN, BOOKED_STOP, EXTRA_STOP = range(3)
_COLUMNS = 10


def pieces_of(train: Train, axis: Axis) -> Ints:
    """Cut a train's run into the straight pieces that lie on the axis: its runs and its stops."""
    rows: list[tuple[int, ...]] = []
    stroke, arrived_at = -1, None
    ahead = (*train.route[1:], "")
    for position, call in enumerate(train.calls):
        if call.station not in axis.index:
            continue
        ends = axis.ends.get((call.station, ahead[position]))
        here = arrived_at
        if here is None:
            stroke += 1
            here = ends[0] if ends else axis.index[call.station]
        if call.stands:
            kind = BOOKED_STOP if call.stop else EXTRA_STOP
            rows.append((call.arrival_s, call.departure_s, here, here, position, kind, 0, stroke))
        if ends:
            # On a ring, one station is both ends of the axis.
            stroke += ends[0] != here
            until_s = train.calls[position + 1].arrival_s
            track, section = call.line_track, axis.sections[min(ends)]
            wrong = track is not None and track not in section.tracks_from(call.station)
            rows.append((call.departure_s, until_s, *ends, position, RUN, wrong, stroke))
        arrived_at = ends[1] if ends else None
    pieces = np.zeros((len(rows), _COLUMNS), dtype=np.int64)
    if rows:
        pieces[:, :TRAIN] = rows
    return pieces


def runs_among(pieces: Ints) -> Ints:
    """Leave out the pieces in which a train stands."""
    runs: Ints = pieces[pieces[:, KIND] == RUN]
    return runs


def ways_of(pieces: Ints) -> Ints:
    """The direction of each piece along the axis: 1, -1, or 0 for a train that stands."""
    return pieces[:, TO_STATION] - pieces[:, FROM_STATION]


def as_planned(train: Train) -> Train | None:
    """The train at its published times, if it has been moved away from them."""
    if all(c.planned_arrival_s is None and c.planned_departure_s is None for c in train.calls):
        return None
    calls = (c.moved_to(c.due_arrival_s, c.due_departure_s) for c in train.calls)
    return replace(train, calls=tuple(calls))


def late_min(train: Train, position: int) -> int:
    """How late a train runs on its way from that call, to the nearest minute."""
    call, ahead = train.calls[position], train.calls[min(position + 1, len(train.calls) - 1)]
    late_s = max(0, call.departure_s - call.due_departure_s, ahead.arrival_s - ahead.due_arrival_s)
    return (late_s + 30) // 60


def number_of(train: Train, position: int, name: str = "") -> str:
    """Label a train's line: "4711", or "4711 +6" where it is late. `name` may be a short one."""
    late = late_min(train, position)
    return (name or train.name) + (f" +{late}" if late else "")


@dataclass(frozen=True, eq=False)
class Lines:
    """The pieces in view, in running order. Times include the day's shift."""

    traces: "Traces"
    pieces: Ints
    xy: Floats  # x0, y0, x1, y1 in px, cut at the edges of the sheet
    viewport: Viewport

    def __len__(self) -> int:
        return len(self.pieces)

    def where(self, mask: Mask) -> "Lines":
        if mask.all():
            return self
        pieces, xy = self.pieces.compress(mask, axis=0), self.xy.compress(mask, axis=0)
        return Lines(self.traces, pieces, xy, self.viewport)

    def of(self, train_ids: Collection[str]) -> Mask:
        index = self.traces.index
        chosen = np.zeros(len(self.traces.trains), dtype=bool)
        chosen[[index[train] for train in train_ids if train in index]] = True
        return chosen[self.pieces[:, TRAIN]]

    def by_category(self) -> Iterator[tuple[int, "Lines"]]:
        """The index of each category in view with its lines, the heaviest last."""
        of_piece = self.traces.category_index[self.pieces[:, TRAIN]]
        categories = self.traces.timetable.categories
        present = np.flatnonzero(np.bincount(of_piece)).tolist()
        for k in sorted(present, key=lambda k: categories[k].line_weight):
            yield k, self.where(of_piece == k)

    @cached_property
    def lengths_px(self) -> Floats:
        x0, y0, x1, y1 = self.xy.T
        lengths: Floats = np.sqrt((x1 - x0) ** 2 + (y1 - y0) ** 2)
        return lengths

    def stroke_starts(self) -> Mask:
        """True for each piece that does not join on to the one before."""
        starts = np.ones(len(self), dtype=bool)
        x0, y0, x1, y1 = self.xy.T
        starts[1:] = abs(x0[1:] - x1[:-1]) + abs(y0[1:] - y1[:-1]) > 0.01
        for key in self.pieces.T[STROKE:]:
            starts[1:] |= key[1:] != key[:-1]
        return starts


class Traces:
    """Some trains of a timetable on one axis. Trains unchanged since `earlier` are not redone."""

    def __init__(
        self,
        timetable: Timetable,
        axis: Axis,
        trains: Sequence[Train],
        earlier: "Traces | None" = None,
    ) -> None:
        self.timetable, self.axis = timetable, axis
        known = earlier._made if earlier is not None and earlier.axis is axis else {}
        self._made: dict[str, tuple[Train, Ints, Train | None]] = {}
        for train in trains:
            made = known.get(train.id)
            if made is None or made[0] is not train:
                pieces = pieces_of(train, axis)
                made = train, pieces, as_planned(train) if len(pieces) else None
            self._made[train.id] = made
        drawn = [made for made in self._made.values() if len(made[1])]
        self.trains = tuple(train for train, _, _ in drawn)
        self.index = {train.id: k for k, train in enumerate(self.trains)}
        self.pieces: Ints = np.concatenate(
            [np.zeros((0, _COLUMNS), dtype=np.int64), *(pieces for _, pieces, _ in drawn)]
        )
        self.pieces[:, TRAIN] = np.repeat(np.arange(len(drawn)), [len(m[1]) for m in drawn])
        order = {category.id: k for k, category in enumerate(timetable.categories)}
        self.category_index = np.array([order[t.category] for t in self.trains], dtype=np.int64)
        self._plans = [plan for _, _, plan in drawn if plan is not None]

    @cached_property
    def plans(self) -> "Traces":
        """The published paths of the trains that have been moved."""
        return Traces(self.timetable, self.axis, self._plans)

    @cached_property
    def span_s(self) -> tuple[int, int] | None:
        if not len(self.pieces):
            return None
        return int(self.pieces[:, FROM_S].min()), int(self.pieces[:, UNTIL_S].max())

    @cached_property
    def _times_s(self) -> Ints:
        """Side by side in memory, since every frame reads them all."""
        return np.ascontiguousarray(self.pieces[:, TIMES_S].T)

    def in_view(self, viewport: Viewport) -> Lines:
        from_s, until_s = viewport.times_s
        (starts_s, ends_s), parts = self._times_s, [self.pieces[:0]]
        for shift_s in shifts_in_view(self.timetable.daily, self.span_s, viewport):
            seen = (starts_s <= int(until_s) + 1 - shift_s) & (ends_s >= int(from_s) - 1 - shift_s)
            part = self.pieces.take(np.flatnonzero(seen), axis=0)
            if shift_s:
                part[:, [FROM_S, UNTIL_S, SHIFT_S]] += shift_s
            parts.append(part)
        pieces = np.concatenate(parts)
        xy, inside = clip(ends_px(pieces, self.axis, viewport), viewport.box)
        return Lines(self, pieces, xy, viewport).where(inside)


def ends_px(pieces: Ints, axis: Axis, viewport: Viewport) -> Floats:
    """Place pieces on the screen, as rows of x0, y0, x1, y1 that are not cut at its edges."""
    near, far = axis.places[pieces[:, FROM_STATION]], axis.places[pieces[:, TO_STATION]]
    from_s, until_s = pieces[:, FROM_S].astype(float), pieces[:, UNTIL_S].astype(float)
    return viewport.lines_px(from_s, near, until_s, far)


def shifts_in_view(daily: bool, span_s: tuple[int, int] | None, viewport: Viewport) -> range:
    """The whole days, in seconds, by which something is repeated into the view."""
    if span_s is None:
        return range(0)
    from_s, until_s = viewport.times_s
    return days_touching(daily, span_s, (int(from_s) - 1, int(until_s) + 1))
