"""Likely turnrounds, for services of which a file states none.

Stock that ends its run is taken to go back the way it came, as the next suitable train.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import NamedTuple

from trainpath.engine.formats.grouping import grouped
from trainpath.engine.formats.inference.raw import RawRun
from trainpath.engine.model import DAY_S, Link, Timetable, Train


class _Habit(NamedTuple):
    least_s: int  # to turn when late
    waits_s: range  # that a planner would book


_URBAN = _Habit(120, range(180, 1801))
_LONG_DISTANCE = _Habit(600, range(900, 5401))
_USUAL = _Habit(240, range(300, 3601))
_HABITS = {
    "tram": _URBAN,
    "metro": _URBAN,
    "intercity": _LONG_DISTANCE,
    "high-speed": _LONG_DISTANCE,
}


class _End(NamedTuple):
    """Where a run ends or begins."""

    time_s: int
    train: Train
    far_end: str


def guess_turnrounds(timetable: Timetable, runs: Sequence[RawRun]) -> Iterator[Link]:
    """Guess which departure each ending train forms. Whether there is room is not yet asked."""
    for (_, _, stock, _), (arrivals, departures) in _ends(timetable, runs).items():
        habit = _HABITS.get(stock, _USUAL)
        if timetable.daily:
            arrivals, departures = _in_one_day(arrivals, departures)
        for arrival, departure in _matches(arrivals, departures, habit.waits_s):
            wait_s = departure.time_s - arrival.time_s
            feeder, onward = arrival.train, departure.train
            if feeder is not onward:
                yield Link(
                    kind="turnround",
                    from_train=feeder.id,
                    from_call=len(feeder.calls) - 1,
                    to_train=onward.id,
                    to_call=0,
                    min_s=habit.least_s,
                    days_later=(feeder.arrival_s + wait_s - onward.departure_s) // DAY_S,
                    guessed=True,
                )


def pair_up(
    arrivals_s: Sequence[int], departures_s: Sequence[int], waits_s: range
) -> list[tuple[int, int]]:
    """Positions in two sorted lists of times, paired so that stock stands as little as it can.

    Each departure takes the latest arrival that is ready, and the others go to the depot. Those
    that stay then leave in the order in which they came, which evens out their waits.
    """
    ready: list[int] = []
    came, went, following = [], [], 0
    for position, departure_s in enumerate(departures_s):
        while following < len(arrivals_s) and arrivals_s[following] <= departure_s - waits_s.start:
            ready.append(following)
            following += 1
        if ready and departure_s - arrivals_s[ready[-1]] in waits_s:
            came.append(ready.pop())
            went.append(position)
    return list(zip(sorted(came), went, strict=True))


def _ends(
    timetable: Timetable, runs: Sequence[RawRun]
) -> dict[tuple[str, str, str, float | None], tuple[list[_End], list[_End]]]:
    """Arrivals and departures, by station, the neighbour on their way, stock and its length."""
    stated = {
        (train.line, train.category)
        for link in timetable.links
        if link.kind == "turnround"
        for train in map(timetable.train, (link.from_train, link.to_train))
    }
    ends: dict[tuple[str, str, str, float | None], tuple[list[_End], list[_End]]]
    ends = defaultdict(lambda: ([], []))
    for run in runs:
        train = timetable.train(run.id)
        category, route = timetable.category_of(train), train.route
        # Wagons are shunted and locomotives changed, which no timetable shows.
        if not category.passenger or (train.line, train.category) in stated:
            continue
        kind = category.stock, train.length_m
        if train.calls[-1].stop and not run.goes_beyond:
            ends[route[-1], route[-2], *kind][0].append(_End(train.arrival_s, train, route[0]))
        if train.calls[0].stop and not run.comes_from_beyond:
            ends[route[0], route[1], *kind][1].append(_End(train.departure_s, train, route[-1]))
    return {place: both for place, both in ends.items() if all(both)}


def _in_one_day(arrivals: list[_End], departures: list[_End]) -> tuple[list[_End], list[_End]]:
    """Daily times, moved by whole days into one that begins after the longest lull."""
    arrivals_s = {end.time_s % DAY_S for end in arrivals}
    times_s = sorted(arrivals_s | {end.time_s % DAY_S for end in departures})
    # A lull after an arrival may be the very wait that is looked for.
    _, _, start_s = max(
        (times_s[k - 1] not in arrivals_s, (time_s - times_s[k - 1]) % DAY_S, time_s)
        for k, time_s in enumerate(times_s)
    )

    def moved(ends: list[_End]) -> list[_End]:
        return [end._replace(time_s=(end.time_s - start_s) % DAY_S) for end in ends]

    return moved(arrivals), moved(departures)


def _matches(
    arrivals: list[_End], departures: list[_End], waits_s: range
) -> Iterator[tuple[_End, _End]]:
    """Within a line first, then back to where the train came from, then within a category."""
    # Portions of one train, listed apart, turn as one.
    arriving = dict(sorted({end.time_s: end for end in arrivals[::-1]}.items()))
    leaving = dict(sorted({end.time_s: end for end in departures[::-1]}.items()))
    # Some files name a line for each direction. One that runs both ways keeps its own stock.
    two_way = {end.train.line for end in arrivals} & {end.train.line for end in departures} - {""}
    keys: tuple[Callable[[_End], Hashable], ...] = (
        lambda end: end.train.line if end.train.line in two_way else None,
        lambda end: None if end.train.line in two_way else (end.train.category, end.far_end),
        lambda end: None if end.train.line in two_way else end.train.category,
    )
    for key in keys:
        onward = grouped((key(end), end.time_s) for end in leaving.values())
        for group, came_s in grouped((key(end), end.time_s) for end in arriving.values()).items():
            went_s = [] if group is None else onward[group]
            for came, went in pair_up(came_s, went_s, waits_s):
                yield arriving.pop(came_s[came]), leaving.pop(went_s[went])
