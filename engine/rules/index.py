"""Which trains are at a place around a time, without reading the whole timetable each time."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from trainpath.engine.model import DAY_S, Timetable, Train

# An edit leaves most trains the very same objects, so an index serves until this many differ.
_MOST_CHANGED = 40


class Use(NamedTuple):
    """A train at a station or on the section after it, `shift_s` (whole days) off its times."""

    from_s: int
    until_s: int
    train: Train
    position: int
    shift_s: int


class _Shelf(NamedTuple):
    starts_s: list[int]
    uses: list[Use]
    longest_s: int


class _UseIndex:
    """A place's uses are sorted when it is first asked about."""

    def __init__(self, trains: Iterable[Train], daily: bool) -> None:
        self.daily = daily
        self.trains = {id(train): train for train in trains}
        self._calls = calls_by_station(self.trains.values())
        self._shelves: dict[tuple[str, str | None], _Shelf] = {}

    def uses(self, station: str, towards: str | None, from_s: int, until_s: int) -> list[Use]:
        starts_s, uses, longest_s = self._shelves.get((station, towards)) or self._shelve(
            station, towards
        )
        earliest_s, found = from_s - longest_s, []
        for day in range(earliest_s // DAY_S, until_s // DAY_S + 1) if self.daily else (0,):
            day_s = day * DAY_S
            first = bisect_left(starts_s, earliest_s - day_s)
            for use in uses[first : bisect_right(starts_s, until_s - day_s)]:
                if use.until_s + day_s >= from_s:
                    found.append(later(use, day_s) if day else use)
        return found

    def _shelve(self, station: str, towards: str | None) -> _Shelf:
        uses = []
        for train, position in self._calls.get(station, ()):
            call = train.calls[position]
            if towards is None:
                uses.append(Use(call.arrival_s, call.departure_s, train, position, 0))
            elif train.route[position + 1 : position + 2] == (towards,):
                exit_s = train.calls[position + 1].arrival_s
                uses.append(Use(call.departure_s, exit_s, train, position, 0))
        if self.daily:
            uses = [later(use, -(use.from_s // DAY_S) * DAY_S) for use in uses]
        uses.sort(key=lambda use: use.from_s)
        longest_s = max((use.until_s - use.from_s for use in uses), default=0)
        shelf = self._shelves[station, towards] = _Shelf([u.from_s for u in uses], uses, longest_s)
        return shelf


def calls_by_station(trains: Iterable[Train]) -> defaultdict[str, list[tuple[Train, int]]]:
    """Who stops at or passes each station: a train, and the position in its run."""
    found = defaultdict(list)
    for train in trains:
        for position, station in enumerate(train.route):
            found[station].append((train, position))
    return found


def runs_in(timetable: Timetable, span_s: tuple[int, int]) -> Iterator[tuple[Train, int]]:
    """The trains that run at some time in a span, each with the whole days to add to its times."""
    for train in timetable.trains:
        for shift_s in days_touching(timetable.daily, (train.departure_s, train.arrival_s), span_s):
            yield train, shift_s


def days_touching(daily: bool, span_s: tuple[int, int], window_s: tuple[int, int]) -> range:
    """The shifts, in seconds of whole days, with which a span overlaps or touches a window."""
    if not daily:
        return range(1 if span_s[0] <= window_s[1] and window_s[0] <= span_s[1] else 0)
    first_day = -((span_s[1] - window_s[0]) // DAY_S)
    last_day = (window_s[1] - span_s[0]) // DAY_S
    return range(first_day * DAY_S, last_day * DAY_S + 1, DAY_S)


def later(use: Use, by_s: int) -> Use:
    """The same use of a track, some whole days later."""
    if not by_s:
        return use
    return Use(use.from_s + by_s, use.until_s + by_s, use.train, use.position, use.shift_s + by_s)


_latest = _UseIndex((), daily=True)


class Uses:
    """Who uses the places of one timetable, the trains with the ids in `apart_from` aside."""

    def __init__(self, timetable: Timetable, apart_from: Iterable[str] = ()) -> None:
        global _latest
        left_out = set(apart_from)
        present = {id(t): t for t in timetable.trains if t.id not in left_out}
        index = _latest
        new = present.keys() - index.trains.keys()
        if len(new) > _MOST_CHANGED or index.daily != timetable.daily:
            index = _latest = _UseIndex(timetable.trains, timetable.daily)
            new = set()
        self._indexes, self._stale = [index], index.trains.keys() - present.keys()
        if new:
            added = (train for key, train in present.items() if key in new)
            self._indexes.append(_UseIndex(added, index.daily))

    def at(self, station: str, from_s: int, until_s: int) -> list[Use]:
        """Trains that stand at or pass the station at any time in the span, its ends included."""
        return self._find(station, None, from_s, until_s)

    def between(self, one: str, other: str, from_s: int, until_s: int) -> list[Use]:
        """The same for a section, in both directions."""
        return self._find(one, other, from_s, until_s) + self._find(other, one, from_s, until_s)

    def _find(self, station: str, towards: str | None, from_s: int, until_s: int) -> list[Use]:
        found = self._indexes[0].uses(station, towards, from_s, until_s)
        if found and self._stale:
            found = [use for use in found if id(use.train) not in self._stale]
        for index in self._indexes[1:]:
            found += index.uses(station, towards, from_s, until_s)
        return found
