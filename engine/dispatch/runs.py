"""What a train can do on an empty line, with its disturbances.

Event 2k of a run is the arrival at call k, and 2k + 1 the departure.
"""

from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from trainpath.engine.model import RollingStock, Section, Timetable, Train
from trainpath.engine.model.train import track_of
from trainpath.engine.physics.legs import Leg, legs_of, time_at_speed_s
from trainpath.engine.rules.propagation import earliest_times_s
from trainpath.engine.rules.running import catching_up_s, losses_around_s, pass_to_pass_s
from trainpath.engine.rules.runs import makes_it_stop


@dataclass(frozen=True, slots=True)
class FreeRun:
    train: Train
    stock: RollingStock
    times_s: list[int]  # by event, as in the timetable
    sections: list[Section]
    legs: tuple[Leg, ...]
    line_tracks: list[int]
    least_s: list[int]  # for each section, without the time to start and stop
    dwells_s: list[int]  # the least; at the two ends, the only one
    stops: list[bool]  # where it has to stand
    floors_s: dict[int, int] = field(default_factory=dict)  # by event, from marked delays
    marked: frozenset[int] = frozenset()  # events that a longer stop or slow running leads to
    limits_kmh: dict[int, float] = field(default_factory=dict)  # by section, from works and faults
    restricted: frozenset[int] = frozenset()  # arrivals that braking for works, or regaining, delay

    def running_s(self, k: int, starts: bool, stops: bool) -> int:
        """The least time over the section after a call, as it stands or passes at each end."""
        return max(0, self.least_s[k] + self.legs[k].additions_s(starts, stops))

    def alone_s(self, floors_s: list[int], pinned: Container[int]) -> list[int]:
        """Its earliest times with the line to itself, if it waits wherever it would be early."""
        calls = self.train.calls

        def arcs(times_s: Sequence[int], event: int) -> Iterator[tuple[int, int]]:
            k = event // 2
            if event % 2 == 0:
                yield event + 1, self.dwells_s[k]
            elif k < len(self.legs):
                starts = calls[k].stop or times_s[event] > times_s[event - 1]
                yield event + 1, self.running_s(k, starts, calls[k + 1].stands)

        return earliest_times_s(floors_s, arcs, pinned)


def plain_run(timetable: Timetable, train: Train) -> FreeRun:
    """How long a train takes if nothing disturbs it. What is already too short may stay so."""
    stock, last = timetable.stock_of(train), len(train.calls) - 1
    sections = [timetable.network.section(*pair) for pair in pairwise(train.route)]
    legs = legs_of(timetable, train)
    least_s = [
        catching_up_s(leg, train, *calls)
        for leg, calls in zip(legs, pairwise(train.calls), strict=True)
    ]
    stood_s = [call.departure_s - call.arrival_s for call in train.calls]
    return FreeRun(
        train=train,
        stock=stock,
        times_s=[time_s for call in train.calls for time_s in (call.arrival_s, call.departure_s)],
        sections=sections,
        legs=legs,
        line_tracks=[
            track_of(section, call) for call, section in zip(train.calls, sections, strict=False)
        ],
        least_s=least_s,
        dwells_s=[
            stood_s[k] if k in (0, last) else min(stood_s[k], call.min_dwell_s * call.stop)
            for k, call in enumerate(train.calls)
        ],
        stops=[call.stands if k in (0, last) else call.stop for k, call in enumerate(train.calls)],
    )


def disturbed(timetable: Timetable, run: FreeRun) -> FreeRun:
    """The run with the delays and the slow running that are marked for its train."""
    train = run.train
    delays = [delay for delay in timetable.delays if delay.train == train.id]
    slow = [mark for mark in timetable.slow_trains if mark.train == train.id]
    if not delays and not slow:
        return run
    for delay in delays:
        if makes_it_stop(timetable, delay) and not run.stops[delay.call]:
            run = replace(stopping_at(run, delay.call), marked=run.marked | {2 * delay.call})
    least_s, dwells_s, stops = list(run.least_s), list(run.dwells_s), list(run.stops)
    floors_s: dict[int, int] = {}
    marked = set(run.marked)
    for delay in delays:
        k, call = delay.call, train.calls[delay.call]
        if delay.kind == "stop":
            due_s = call.due_departure_s - call.due_arrival_s
            dwells_s[k] = max(dwells_s[k], due_s + delay.delay_s)
            stops[k] |= dwells_s[k] > 0
            marked |= {2 * k + 1} if call.stands else {2 * k, 2 * k + 1}
            continue
        leaves = delay.kind == "departure"
        floor_s = (call.due_departure_s if leaves else call.due_arrival_s) + delay.delay_s
        floors_s[2 * k + leaves] = max(floor_s, floors_s.get(2 * k + leaves, floor_s))
    limits_kmh = {}
    for mark in slow:
        for k, section in enumerate(run.sections):
            slow_s = time_at_speed_s(section.length_km, mark.speed_kmh)
            if mark.covers(k) and slow_s > least_s[k]:
                least_s[k], limits_kmh[k] = slow_s, mark.speed_kmh
                marked.add(2 * k + 2)
    run = replace(run, least_s=least_s, dwells_s=dwells_s, stops=stops, floors_s=floors_s)
    if limits_kmh:
        run = held_to(timetable, run, limits_kmh)
    return replace(run, marked=frozenset(marked | run.restricted), restricted=frozenset())


def held_to(timetable: Timetable, run: FreeRun, limits_kmh: dict[int, float]) -> FreeRun:
    """The run under further speed limits, with the time to brake for them and to regain speed."""
    train, limits_kmh = run.train, run.limits_kmh | limits_kmh
    least_s, restricted = list(run.least_s), set(run.restricted)
    for k, lost_s in enumerate(losses_around_s(timetable, train, limits_kmh)):
        if lost_s and (slow_s := pass_to_pass_s(run.legs[k], train.calls[k]) + lost_s) > least_s[k]:
            least_s[k] = slow_s
            restricted.add(2 * k + 2)
    return replace(run, least_s=least_s, limits_kmh=limits_kmh, restricted=frozenset(restricted))


def stopping_at(run: FreeRun, k: int) -> FreeRun:
    """The run with an extra stop at a call."""
    if k == 0 or run.stops[k]:
        return run
    stops, dwells_s = list(run.stops), list(run.dwells_s)
    stops[k], dwells_s[k] = True, 1
    return replace(run, stops=stops, dwells_s=dwells_s)


def event_s(train: Train, event: int) -> int:
    """The time of one of a train's events."""
    call = train.calls[event // 2]
    return call.departure_s if event % 2 else call.arrival_s


def retimed(train: Train, times_s: list[int]) -> Train:
    """The train with its events at these times, remembering when they were due."""
    calls = tuple(
        call
        if arrival_s == call.arrival_s and departure_s == call.departure_s
        else call.moved_to(arrival_s, departure_s)
        for call, arrival_s, departure_s in zip(
            train.calls, times_s[::2], times_s[1::2], strict=True
        )
    )
    return replace(train, calls=calls)
