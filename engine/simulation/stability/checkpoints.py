"""Where and when the order of trains is watched."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from trainpath.engine.model import DAY_S, InputError, Network, Timetable

HOUR_S = 3600
MOST_CHECKPOINTS = 12
_MORNING_S = 8 * HOUR_S


class Checkpoint(NamedTuple):
    """The exit from a station. On a single line, opposing trains take their turns in it too."""

    station: str
    towards: str

    def name(self, network: Network) -> str:
        single = network.section(*self).tracks == 1
        return f" {'↔' if single else '→'} ".join(map(network.place_name, self))


class Passing(NamedTuple):
    time_s: int
    due_s: int
    train: str  # its id, and the call, since a train may pass twice


def passings(plan: Timetable, checkpoint: Checkpoint) -> list[Passing]:
    """The trains that pass a checkpoint, in order of time."""
    single = plan.network.section(*checkpoint).tracks == 1
    ways = {checkpoint, checkpoint[::-1]} if single else {checkpoint}
    return sorted(
        Passing(call.departure_s, call.due_departure_s, f"{train.id}/{k}")
        for train in plan.trains
        for k, (call, way) in enumerate(zip(train.calls, pairwise(train.route), strict=False))
        if way in ways
    )


def order_of(passing: Sequence[Passing]) -> list[str]:
    """The order of trains at a checkpoint, without their times."""
    return [each.train for each in passing]


def find_checkpoints(part: Timetable, stations: Sequence[str] = ()) -> tuple[Checkpoint, ...]:
    """Choose where to watch: these stations' exits, or the busiest where order can change."""
    network, used = part.network, Counter[Checkpoint]()
    for train in part.trains:
        for way in pairwise(train.route):
            section = network.section(*way)
            ends = (section.start, section.end) if section.tracks == 1 else way
            used[Checkpoint(*ends)] += 1
    places = set(stations or _reordering_places(part))

    def watched(way: Checkpoint) -> bool:
        ends = way if network.section(*way).tracks == 1 else way[:1]
        return not places.isdisjoint(ends)

    found = [way for way, trains in used.most_common() if trains > 1 and watched(way)]
    if not found:
        place = ", ".join(map(network.place_name, stations)) or "a place with a choice of order"
        raise InputError(f"No two trains leave {place} by the same line at that time.")
    rank = {station.id: n for n, station in enumerate(network.stations)}
    return tuple(
        sorted(
            found if stations else found[:MOST_CHECKPOINTS],
            key=lambda way: (rank[way.towards] < rank[way.station], rank[way.station]),
        )
    )


def _reordering_places(part: Timetable) -> Iterator[str]:
    """Origins, junctions and stations with a loop."""
    yield from (train.route[0] for train in part.trains)
    for station in part.network.stations:
        lines = [section.tracks for section in part.network.sections_at[station.id].values()]
        if len(lines) > 2 or station.tracks > min(lines, default=0):
            yield station.id


def busiest_hour(timetable: Timetable) -> tuple[int, int]:
    """The clock hour in which most trains leave a station; of equals, the nearest to 8:00."""
    times_s = sorted(
        call.departure_s % DAY_S if timetable.daily else call.departure_s
        for train in timetable.trains
        for call in train.calls[:-1]
        if train.day == 0
    )
    if not times_s:
        raise InputError("The timetable has no trains.")

    def rank(from_s: int) -> tuple[int, int]:
        leaving = bisect_left(times_s, from_s + HOUR_S) - bisect_left(times_s, from_s)
        return leaving, -abs(from_s - _MORNING_S)

    from_s = max(range(times_s[0] // HOUR_S * HOUR_S, times_s[-1] + 1, HOUR_S), key=rank)
    return from_s, from_s + HOUR_S
