"""Sharing the trains out among the pages of a timetable: one for each corridor and direction."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from statistics import median_high

from trainpath.engine.formats.grouping import grouped
from trainpath.engine.model import Call, Timetable, Train

_MOST_COLUMNS = 16_000  # a sheet has 16,384


@dataclass(frozen=True)
class PageColumn:
    """A stretch of a train's run that follows the page from top to bottom."""

    train: Train
    first: int  # position of its first call
    top: int  # and of that station on the page
    length: int

    @property
    def calls(self) -> Sequence[Call]:
        return self.train.calls[self.first : self.first + self.length]

    @property
    def comes_from_elsewhere(self) -> bool:
        return self.first > 0

    @property
    def goes_on(self) -> bool:
        return self.first + self.length < len(self.train.calls)


@dataclass(frozen=True)
class PrintedPage:
    stations: tuple[str, ...]
    columns: list[PageColumn]


def lay_out(timetable: Timetable, trains: Sequence[Train]) -> Iterator[PrintedPage]:
    """Share the trains out among pages, in the order in which they run."""
    for line in _lines(timetable, trains):
        for stations in line, line[::-1]:
            columns = _in_order(list(_columns(stations, trains)))
            for start in range(0, len(columns), _MOST_COLUMNS):
                yield PrintedPage(stations, columns[start : start + _MOST_COLUMNS])


def _lines(timetable: Timetable, trains: Sequence[Train]) -> Iterator[tuple[str, ...]]:
    """The corridors, and then whatever else trains run on."""
    shown: set[frozenset[str]] = set()
    for corridor in timetable.corridors:
        yield corridor.stations
        shown.update(map(frozenset, pairwise(corridor.stations)))
    for route in sorted(dict.fromkeys(train.route for train in trains), key=len, reverse=True):
        line = [route[0]]
        for station in (*route[1:], None):
            if station is None or (section := frozenset((line[-1], station))) in shown:
                if len(line) > 1:
                    yield tuple(line)
                line = [station or ""]
            else:
                shown.add(section)
                line.append(station)


def _columns(stations: tuple[str, ...], trains: Sequence[Train]) -> Iterator[PageColumn]:
    top_of = {pair: k for k, pair in enumerate(pairwise(stations))}
    for train in trains:
        route, first = train.route, 0
        while first < len(route) - 1:
            top, length = top_of.get((route[first], route[first + 1])), 2
            if top is not None:
                most = min(len(route) - first, len(stations) - top)
                while length < most and route[first + length] == stations[top + length]:
                    length += 1
                yield PageColumn(train, first, top, length)
            first += length - 1


def _in_order(columns: list[PageColumn]) -> list[PageColumn]:
    """By the time at which each would be at the top of the page, at the others' usual pace."""
    steps = (step for column in columns for step in enumerate(pairwise(column.calls), column.top))
    runs_s = grouped((k, later.departure_s - call.departure_s) for k, (call, later) in steps)
    usual_s = (median_high(runs_s.get(k, [0])) for k in range(max(runs_s, default=0)))
    from_top_s = list(accumulate(usual_s, initial=0))
    return sorted(columns, key=lambda column: column.calls[0].departure_s - from_top_s[column.top])
