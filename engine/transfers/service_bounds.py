"""The paper's bounds on the service. Numbers in brackets are its formulas."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from trainpath.engine.model import Timetable, Train
from trainpath.engine.rules.pools import overhangs
from trainpath.engine.rules.turnrounds import link_gap_s
from trainpath.engine.transfers.settings import SyncSettings
from trainpath.engine.transfers.shifts import FIXED, Arc, Shifts
from trainpath.engine.transfers.streams import BookedStop, Streams

# Between a line's trains, a gap longer than this is a break in the service and no headway.
_LONGEST_HEADWAY_S = 2 * 3600


class Regularity(NamedTuple):
    """Spans that may differ from each other by no more than `width_s`: (14) to (17)."""

    name: str
    width_s: int
    spans: list[tuple[int, int, int]]  # two unknowns, and the present time from one to the other

    def spans_s(self, by_s: Sequence[int]) -> list[int]:
        return [span_s + by_s[later] - by_s[earlier] for earlier, later, span_s in self.spans]


def bound_runs(shifts: Shifts, timetable: Timetable, settings: SyncSettings) -> None:
    """Bound running times (10), dwells (11), trip times (5), and any shift by the horizon (13)."""
    for train in shifts.trains.values():
        shifts.add_run(train.id, list(_allowances_s(timetable, train, settings)))
        own = shifts.unknowns[train.id]
        shifts.bound(own[0], own[-1], -settings.trip_s, settings.trip_s)
        for unknown in range(own[0], own[-1] + 1):
            shifts.bound(FIXED, unknown, -settings.shift_s, settings.shift_s)
        if timetable.known_s is not None:
            shifts.add(Arc(FIXED, own[0], max(0, train.calls[0].arrival_s - timetable.known_s[0])))
            shifts.add(Arc(own[-1], FIXED, max(0, timetable.known_s[1] - train.arrival_s)))
        if timetable.now_s is not None:
            shifts.add(Arc(FIXED, own[0], train.calls[0].arrival_s - timetable.now_s))


def _allowances_s(
    timetable: Timetable, train: Train, settings: SyncSettings
) -> Iterator[tuple[int, int]]:
    length_m, last = timetable.stock_of(train).length_m, len(train.calls) - 1
    for k, call in enumerate(train.calls):
        if call.stop and 0 < k < last and not overhangs(timetable.network, call.station, length_m):
            spare_s = max(0, call.departure_s - call.arrival_s - call.min_dwell_s)
            yield -min(spare_s, settings.dwell_s), settings.dwell_s
        else:
            yield 0, 0
        if k < last:
            yield 0, settings.run_s


def bound_headways(shifts: Shifts, streams: Streams, settings: SyncSettings) -> None:
    """Bound each line's headways (4) at every stop. Its trains keep their order."""
    for visits in streams.departures.values():
        for earlier, later, headway_s in _headways(shifts, visits):
            shifts.bound(earlier, later, -min(headway_s, settings.headway_s), settings.headway_s)


def _headways(shifts: Shifts, visits: Sequence[BookedStop]) -> Iterator[tuple[int, int, int]]:
    """The unknowns of each two departures in a row, and the present time between them."""
    for one, other in pairwise(visits):
        if (headway_s := other.time_s - one.time_s) <= _LONGEST_HEADWAY_S:
            yield shifts.departure(*one[1:3]), shifts.departure(*other[1:3]), headway_s


def bound_links(shifts: Shifts, timetable: Timetable, settings: SyncSettings) -> None:
    """Bound turnrounds (6) between trains that may move. No link that holds is broken.

    From or to a fixed train a turnround only keeps its least time, or it would pin its stock. So
    does a guessed one, whose wait nobody has planned.
    """
    for link in timetable.links:
        arrives = shifts.arrival(link.from_train, link.from_call)
        leaves = shifts.departure(link.to_train, link.to_call)
        spare_s = link_gap_s(timetable, link) - link.min_s
        if link.binds or spare_s >= 0:
            shifts.add(Arc(arrives, leaves, max(0, spare_s)))
        if link.kind == "turnround" and not link.guessed and FIXED not in (arrives, leaves):
            shifts.bound(arrives, leaves, -settings.turnround_s, settings.turnround_s)


def regularities(shifts: Shifts, streams: Streams, settings: SyncSettings) -> Iterator[Regularity]:
    """The dwells and headways that are to stay regular, among the trains that may move."""
    timetable, name = streams.timetable, streams.timetable.network.place_name
    for stream, visits in streams.departures.items():
        where = f"of {stream.line} at {name(stream.station)}, towards {name(stream.neighbour)}"
        dwells = []
        for visit in visits:
            if visit.train in shifts.trains and visit.call > 0:
                call = timetable.train(visit.train).calls[visit.call]
                ends = shifts.arrival(*visit[1:3]), shifts.departure(*visit[1:3])
                dwells.append((*ends, call.departure_s - call.arrival_s))
        headways = [span for span in _headways(shifts, visits) if FIXED not in span[:2]]
        for what, width_s, spans in (
            ("dwells", settings.regular_dwell_s, dwells),
            ("headways", settings.regular_headway_s, headways),
        ):
            if width_s is not None and len(spans) > 1:
                yield Regularity(f"{what} {where}", width_s, spans)
