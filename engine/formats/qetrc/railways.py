"""The railways of a diagram as one network, joined where they list the same station."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from trainpath.engine.formats import limits
from trainpath.engine.formats.inference import RawRun, RawSection
from trainpath.engine.formats.qetrc.diagram import BOTH_WAYS, DOWN, UP, LineStation, Railway
from trainpath.engine.model import Corridor, InputError, Network, Section, Station
from trainpath.engine.model.routes import find_route

_YARD = "::"


class WayBetween(NamedTuple):
    between: tuple[str, ...]
    skipped: int  # of those, the stations that this direction serves
    one_railway: bool


def bare(name: str) -> str:
    """A station's name without its yard."""
    return name.partition(_YARD)[0]


def same_station(one: str, other: str) -> bool:
    """Whether two names mean one station. A name without a yard stands for any of its yards."""
    return one in (other, bare(other)) or bare(one) == other


def in_track_order(names: Iterable[str]) -> list[str]:
    """Sort a station's tracks. Main ones have Roman numerals in the same series as the others."""
    romans = ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII"]
    numbers = {name: k for series in (romans, "ⅠⅡⅢⅣⅤⅥⅦⅧⅨⅩⅪⅫ") for k, name in enumerate(series, 1)}

    def rank(name: str) -> tuple[int, str]:
        digits = re.search(r"\d{1,9}", name)
        return int(digits[0]) if digits else numbers.get(name, 0), name

    return sorted(set(filter(None, names)), key=rank)


class Railways:
    def __init__(self, railways: Sequence[Railway]) -> None:
        limits.require_at_most(sum(len(r.places) for r in railways), limits.STATIONS, "stations")
        merged = _yards_to_merge(railways)
        self.lines: list[list[LineStation]] = [
            [p._replace(name=merged.get(p.name, p.name)) for p in railway.places if p.directions]
            for railway in railways
        ]
        self.corridors = tuple(
            Corridor(name=railway.name, stations=tuple(dict.fromkeys(p.name for p in line)))
            for railway, line in zip(railways, self.lines, strict=True)
        )
        self._positions: dict[str, list[tuple[int, int]]] = defaultdict(list)
        self._yards: dict[str, dict[str, None]] = defaultdict(dict)
        self._sections: dict[frozenset[str], RawSection] = {}
        for number, line in enumerate(self.lines):
            for position, place in enumerate(line):
                self._positions[place.name].append((number, position))
                self._yards[bare(place.name)][place.name] = None
            for section in _sections(line):
                self._sections.setdefault(frozenset((section.start, section.end)), section)
        self._ways: dict[tuple[str, str], WayBetween | None] = {}

    def sections_for(self, runs: Iterable[RawRun]) -> tuple[RawSection, ...]:
        """A railway without trains gives no evidence, and keeps the program's double track."""
        served = {call.station for run in runs for call in run.calls}
        idle = {
            frozenset((one.name, other.name))
            for line in self.lines
            if sum(place.name in served for place in line) < 2
            for one, other in pairwise(line)
        }
        return tuple(
            replace(section, least_tracks=2) if ends in idle else section
            for ends, section in self._sections.items()
        )

    def stations_named(self, name: str) -> list[str]:
        """The stations that a row may mean: none if it is off the lines."""
        if name in self._positions:
            return [name]
        return [yard for yard in self._yards.get(bare(name), ()) if same_station(name, yard)]

    def way(self, start: str, end: str) -> WayBetween | None:
        """Along a railway that has both, else over several. None if no line joins them."""
        if (start, end) not in self._ways:
            ways = self._ways_on_one_railway(start, end)
            best = min(ways, key=lambda way: way.skipped, default=None)
            self._ways[start, end] = best or self._way_over_several(start, end)
        return self._ways[start, end]

    def _ways_on_one_railway(self, start: str, end: str) -> Iterator[WayBetween]:
        for number, first in self._positions[start]:
            for last in (position for n, position in self._positions[end] if n == number):
                step, direction = (1, DOWN) if first <= last else (-1, UP)
                places = [self.lines[number][k] for k in range(first + step, last, step)]
                skipped = sum(bool(place.directions & direction) for place in places)
                yield WayBetween(tuple(place.name for place in places), skipped, True)

    def _way_over_several(self, start: str, end: str) -> WayBetween | None:
        network = self._network
        try:
            between = find_route(network, (start, end))[1:-1]
        except InputError:
            return None
        return WayBetween(between, len(between), False)

    @cached_property
    def _network(self) -> Network:
        return Network(
            stations=tuple(Station(id=name, name=name) for name in self._positions),
            sections=tuple(
                Section(start=s.start, end=s.end, length_km=s.length_km or 0)
                for s in self._sections.values()
            ),
        )


def _yards_to_merge(railways: Sequence[Railway]) -> dict[str, str]:
    """Railways meet where one lists a station and another only one of its yards."""
    names = {place.name for railway in railways for place in railway.places}
    divided = set()
    for railway in railways:
        seen: dict[str, str] = {}
        for place in railway.places:
            if seen.setdefault(bare(place.name), place.name) != place.name:
                divided.add(bare(place.name))
    whole = names - divided
    return {name: bare(name) for name in names if bare(name) in whole}


def _sections(line: Sequence[LineStation]) -> Iterator[RawSection]:
    # Double track is the program's default, so it counts only where single track is marked too.
    marked = any(place.single_before for place in line[1:])
    for one, other in pairwise(line):
        both_ways = one.directions == other.directions == BOTH_WAYS
        if one.name != other.name:
            yield RawSection(
                start=one.name,
                end=other.name,
                length_km=abs(other.km - one.km),
                tracks=1 if other.single_before and both_ways else None,
                least_tracks=2 if marked or not both_ways else 1,
            )
