"""Where trains with estimated times may meet, and which of those meetings make a loop.

The published times show some loops. For any other station they show only how likely one is: trains
stand longer at a crossing place than at a halt, and more of them stop there.
"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from statistics import median_low
from typing import NamedTuple

from trainpath.engine.formats.grouping import grouped
from trainpath.engine.formats.inference.plan import LEAST_HEADWAY_S, Journey, LinesAt
from trainpath.engine.formats.inference.raw import RawStation
from trainpath.engine.formats.inference.station_tracks import StationSize, size_station
from trainpath.engine.formats.inference.traffic import LineTraffic
from trainpath.engine.formats.inference.visits import StationVisit, crowds, main_tracks, visits_at

# What it costs to assume a loop, in the units of `fit_leg`, by the number of signs of one.
_COSTS = 60.0, 20.0, 7.0, 2.0
_SURE = len(_COSTS) - 1
_MOST_SHARING = 3  # so that a loop that is shown stays the better place
_NO_LOOP = 300.0  # where the file says so
# A stop that is so much longer than the usual one is a wait for another train.
_WAITS_S = 60
# Meetings are left as conflicts only while no larger share of the trains is in any.
_MOST_IN_CONFLICT = 0.016

Names = frozenset[str]  # of trains that meet; the same on another day are no new evidence


class _Stops(NamedTuple):
    patterns: int  # how many orders of calls have a time there
    usual_s: int
    longest_s: int


class Loops:
    def __init__(
        self, traffic: LineTraffic, lines: Mapping[str, LinesAt], stations: Mapping[str, RawStation]
    ) -> None:
        self._traffic, self._lines, self._stations = traffic, lines, stations
        self._stops = _stops(traffic.journeys)
        usual_s = sorted(stops.usual_s for stops in self._stops.values()) or [0]
        self._briefest_s, self._usual_s = usual_s[len(usual_s) // 4], median_low(usual_s)
        self._shown: dict[str, bool] = {}
        self._meetings: dict[str, set[Names]] = {}
        self.unplaced: list[str] = []  # the halts at which a meeting is left as a conflict

    def recount(self) -> None:
        """Forget where trains meet, since their estimates have moved."""
        self._meetings.clear()

    def is_open(self, station: str) -> bool:
        """Whether a meeting there would be the reason for a loop."""
        lines = self._lines[station]
        return len(lines) == 2 and main_tracks(lines) <= 2 and not self._is_shown(station)

    def cost(self, station: str, train: str, stands_s: int) -> float:
        """Of a loop in which a train meets another that stands so long. Other meetings share it."""
        if self._stations[station].tracks is not None:
            return _NO_LOOP
        if station not in self._meetings:
            visits = visits_at(self._traffic, station, self._lines[station])
            self._meetings[station] = set(map(self._names, self._overflows(station, visits)))
        sharing = 1 + sum(train not in names for names in self._meetings[station])
        return _COSTS[self._signs(station, stands_s)] / min(sharing, _MOST_SHARING)

    def is_likely(self, station: str) -> bool:
        """Whether published trains meet or wait there, or it has room in any case."""
        waits = self._stations[station].tracks is None and self._signs(station, 0) == _SURE
        return waits or not self.is_open(station)

    def size_stations(self, repeated: int) -> dict[str, StationSize]:
        """One estimated meeting makes no loop where nothing else speaks for one.

        It stays a conflict: the trains cross at some place that the file does not show. `repeated`
        counts the trains that are in conflict for being listed twice.
        """
        self._shown.clear()
        sizes, journeys = {}, self._traffic.journeys
        today = [journey for journey in journeys if journey.run.day == 0]
        in_conflict = repeated + sum(journey.clashes or bool(journey.crowding) for journey in today)
        for station, lines in self._lines.items():
            visits = visits_at(self._traffic, station, lines)
            sizes[station] = self._size(station, visits)
            if sizes[station].tracks <= main_tracks(lines):
                continue
            met = self._doubtful_meeting(station, visits)
            new = sum(not (j.clashes or j.crowding or j.run.day) for j in met)
            if met and in_conflict + new <= _MOST_IN_CONFLICT * len(today):
                sizes[station] = self._size(station, self._published(visits))
                self.unplaced.append(station)
                in_conflict += new
                for journey in met:
                    journey.clashes = True
        return sizes

    def _doubtful_meeting(self, station: str, visits: Sequence[StationVisit]) -> set[Journey]:
        """The trains of the only meeting there, if the file's stops mark the place as a halt."""
        plain = len(self._lines[station]) == 2 and self._stations[station].tracks is None
        if not plain or self._briefest_s == self._usual_s or self._is_shown(station):
            return set()
        meetings = self._overflows(station, visits)
        met = [visit for meeting in meetings for visit in meeting]
        stands_s = max((visit.departure_s - visit.arrival_s for visit in met), default=0)
        if len({*map(self._names, meetings)}) != 1 or self._signs(station, stands_s):
            return set()
        return {self._traffic.journeys[visit.journey] for visit in met}

    def _is_shown(self, station: str) -> bool:
        """Whether it has a loop by the published times alone."""
        if station not in self._shown:
            lines = self._lines[station]
            visits = self._published(visits_at(self._traffic, station, lines))
            # Portions of one train, listed apart, need no second track.
            visits = visits[:1] + [v for ahead, v in pairwise(visits) if not _is_with(ahead, v)]
            self._shown[station] = self._size(station, visits).tracks > main_tracks(lines)
        return self._shown[station]

    def _size(self, station: str, visits: Sequence[StationVisit]) -> StationSize:
        raw, lines, daily = self._stations[station], self._lines[station], self._traffic.daily
        return size_station(raw, visits, lines, daily=daily, halt=self._signs(station, 0) < 2)

    def _published(self, visits: Iterable[StationVisit]) -> list[StationVisit]:
        def is_published(visit: StationVisit) -> bool:
            call = self._traffic.journeys[visit.journey].pattern.calls[visit.position]
            return call.arrival_s is not None and (call.stop or not call.estimated)

        return list(filter(is_published, visits))

    def _overflows(self, station: str, visits: Sequence[StationVisit]) -> list[list[StationVisit]]:
        """The groups of trains for which the main tracks are not enough."""
        lines = self._lines[station]
        return [group for needed, group in crowds(visits, lines) if needed > main_tracks(lines)]

    def _names(self, visits: Iterable[StationVisit]) -> Names:
        return frozenset(self._traffic.journeys[visit.journey].run.name for visit in visits)

    def _signs(self, station: str, stands_s: int) -> int:
        """How much speaks for a meeting there with a train that stands so long, from 0 to 3."""
        if (stops := self._stops.get(station)) is None:
            # Only a place with signals is listed although no train stops there.
            return 2
        if stops.longest_s >= max(self._usual_s, _WAITS_S) + _WAITS_S:
            return _SURE
        if 0 < stands_s <= self._briefest_s < self._usual_s:
            # No planner has a train cross another in the briefest of stops.
            return 0
        around = (self._stops.get(neighbour, stops).patterns for neighbour in self._lines[station])
        return (stops.usual_s > self._briefest_s) + (stops.patterns > 1.15 * min(around))


def _is_with(one: StationVisit, other: StationVisit) -> bool:
    same_way = (one.before, one.after) == (other.before, other.after)
    gaps_s = other.arrival_s - one.arrival_s, abs(other.departure_s - one.departure_s)
    return same_way and max(gaps_s) < LEAST_HEADWAY_S


def _stops(journeys: Iterable[Journey]) -> dict[str, _Stops]:
    patterns = dict.fromkeys(journey.pattern for journey in journeys)
    calls = (pattern.calls[k] for pattern in patterns for k in pattern.timed[1:-1])
    dwells_s = grouped((call.station, call.dwell_s) for call in calls if call.stop)
    return {s: _Stops(len(own), median_low(own), max(own)) for s, own in dwells_s.items()}
