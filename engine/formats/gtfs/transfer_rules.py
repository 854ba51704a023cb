"""The rows of transfers.txt: which governs a change between two trips, and the walks they give."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from enum import IntEnum
from itertools import product
from typing import NamedTuple

from trainpath.engine.formats.gtfs.feed import Feed
from trainpath.engine.formats.gtfs.stations import FeedStop
from trainpath.engine.formats.gtfs.trips import Trip
from trainpath.engine.formats.inference import RawStation
from trainpath.engine.model import Network, Walk
from trainpath.engine.model.passengers import LONGEST_WALK_S

_BETWEEN_STATIONS_S = 180  # made up, for a change that the feed lists without a time


class Kind(IntEnum):
    RECOMMENDED = 0
    TIMED = 1
    LEAST_TIME = 2
    IMPOSSIBLE = 3
    IN_SEAT = 4
    SAME_VEHICLE = 5


class Side(NamedTuple):
    """Where a rule applies, and to what. An empty field means any."""

    stop: str
    route: str = ""
    trip: str = ""


class Rule(NamedTuple):
    kind: int
    arriving: Side
    leaving: Side
    min_s: int | None

    @property
    def same_vehicle(self) -> bool:
        return self.kind in (Kind.IN_SEAT, Kind.SAME_VEHICLE)

    @property
    def names_both_trips(self) -> bool:
        return bool(self.arriving.trip and self.leaving.trip)

    @property
    def specificity(self) -> tuple[int, int]:
        sides = self.arriving, self.leaving
        return sum(bool(side.trip) for side in sides), sum(bool(side.route) for side in sides)


def read_rules(feed: Feed) -> Iterator[Rule]:
    """Read the rules for changing trains, if the feed has any."""
    sides = [f"{end}_{what}_id" for end in ("from", "to") for what in ("stop", "route", "trip")]
    for row in feed.rows("transfers.txt", (), ("transfer_type", "min_transfer_time", *sides)):
        kind, least, *ids = map(str.strip, row)
        min_s = feed.number("min_transfer_time", least)
        yield Rule(
            feed.whole_number("transfer_type", kind or "0"),
            _side(*ids[:3]),
            _side(*ids[3:]),
            None if min_s is None else max(0, round(min_s)),
        )


def _side(stop: str, route: str, trip: str) -> Side:
    return Side(stop, "" if trip else route, trip)


class Rules:
    def __init__(self, rules: Iterable[Rule], stops: Mapping[str, FeedStop]) -> None:
        self._stops = stops
        self._rules: dict[Side, dict[Side, Rule]] = defaultdict(dict)
        for rule in rules:
            if not rule.same_vehicle:
                self._rules[rule.arriving][rule.leaving] = rule

    def between(self, feeder: Trip, from_stop: str, onward: Trip, to_stop: str) -> list[Rule]:
        """Those that apply, the one that governs first."""
        leaving = self._sides(onward, to_stop)
        found = [
            rules[side]
            for arriving in self._sides(feeder, from_stop)
            if (rules := self._rules.get(arriving))
            for side in leaving
            if side in rules
        ]
        return sorted(found, key=lambda rule: rule.specificity, reverse=True)

    def _sides(self, trip: Trip, stop: str) -> list[Side]:
        places = filter(None, (stop, self._stops[stop].parent))
        trains = ("", trip.id), (trip.route.id, ""), ("", "")
        return [Side(place, *train) for place, train in product(places, trains)]


def read_walks(
    rules: Iterable[Rule],
    stops: Mapping[str, FeedStop],
    stations: Mapping[tuple[str, str], RawStation],
    network: Network,
) -> tuple[Walk, ...]:
    """The walking times between stations. Of several rules for the same two, the slowest counts."""
    served: dict[str, set[str]] = defaultdict(set)
    for (stop, _), station in stations.items():
        if station.id in network.station_by_id:
            for place in filter(None, (stop, stops[stop].parent)):
                served[place].add(station.id)
    walks_s: dict[tuple[str, str], int] = {}
    for rule in rules:
        if rule.kind in (Kind.RECOMMENDED, Kind.TIMED, Kind.LEAST_TIME) and not rule.specificity[0]:
            for ends in product(served[rule.arriving.stop], served[rule.leaving.stop]):
                if rule.min_s is not None or ends[0] != ends[1]:
                    walk_s = _BETWEEN_STATIONS_S if rule.min_s is None else rule.min_s
                    walks_s[ends] = min(LONGEST_WALK_S, max(walk_s, walks_s.get(ends, 0)))
    return tuple(Walk(start=a, end=b, walk_s=walk_s) for (a, b), walk_s in sorted(walks_s.items()))
