"""Finding each section of a timetable on the map, or the reason why it is not there."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from trainpath.engine.formats.maps.globe import Floats, lengths_m, points_of
from trainpath.engine.formats.maps.graph import Graph, Spot
from trainpath.engine.formats.maps.platforms import STATION_WIDTH_M, has_platform
from trainpath.engine.formats.maps.published import (
    LEAST_REVERSAL_S,
    ROUNDING_S,
    Ends,
    Turn,
    ends_of,
    quickest_runs,
    shortest_stops,
)
from trainpath.engine.formats.maps.routing import Route, Router
from trainpath.engine.formats.options import Progress
from trainpath.engine.model import Network, Section, Timetable, format_duration

# From a station's coordinates to its track. Where stations are far apart, an error matters less.
_NEAR_M, _FURTHEST_M, _SHARE_OF_SPACING = 500.0, 1200.0, 0.25
_BEYOND_THE_END_M = 300.0
# How many times the straight line a way may be: without question, and where nothing tells against.
_USUAL_DETOUR, _LONGEST_DETOUR, _DETOUR_SLACK_M = 1.5, 4.0, 500.0
_STATED_SHARE, _STATED_SLACK_M = 0.15, 300.0
_PARTING_SHARE = 0.25  # the two directions may go round a depot or a hill on different sides
_AT_STATION_M = 150.0
_FAR_TOO_SLOW = 2.0  # up to this, it is likelier that the map's limits are out of date
_SAME_SIDE = 0.5  # the cosine of the widest angle between two lines that leave to one side


@dataclass
class Matches:
    points: dict[str, Floats]  # of the stations that have coordinates
    routes: dict[Ends, Route] = field(default_factory=dict)
    routes_back: dict[Ends, Route] = field(default_factory=dict)
    missed_stations: dict[str, str] = field(default_factory=dict)  # each with why
    missed_sections: dict[Ends, str] = field(default_factory=dict)
    calling_points: set[str] = field(default_factory=set)  # with platforms, and no passing trains

    def leaving(self, graph: Graph, network: Network, station: str) -> dict[str, Route]:
        """The route to each neighbour that has one."""
        found = {}
        for neighbour, section in network.sections_at[station].items():
            if route := self.routes.get((section.start, section.end)):
                found[neighbour] = route if section.start == station else route.turned(graph)
        return found


def station_points(network: Network) -> dict[str, Floats]:
    return {
        s.id: points_of(s.latitude, s.longitude)
        for s in network.stations
        if s.latitude is not None and s.longitude is not None
        if abs(s.latitude) <= 90 and abs(s.longitude) <= 360
    }


def on_same_side(graph: Graph, one: Spot, other: Spot) -> bool:
    """Whether two trains that leave a station from these spots go the same way."""
    return bool(graph.place(one)[1] @ graph.place(other)[1] > _SAME_SIDE)


class Matcher:
    def __init__(self, graph: Graph, timetable: Timetable, progress: Progress) -> None:
        self._graph, self._timetable, self._progress = graph, timetable, progress
        self._network = timetable.network
        self._found = Matches(station_points(timetable.network))
        self._spots: dict[str, list[Spot]] = {}
        self._stations_on: dict[int, list[tuple[str, float]]] = defaultdict(list)  # by arc
        self._platforms: set[Spot] = set()
        self._routers = {
            (urban, hurry): Router(graph, self._platforms, urban=urban, hurry=hurry)
            for urban in (False, True)
            for hurry in (False, True)
        }
        self._quickest = quickest_runs(timetable)
        self._urban: set[Ends] = set()

    def match(self) -> Matches:
        found, sections = self._found, self._network.sections
        self._place_stations()
        self._urban = set(self._urban_sections())
        for done, section in enumerate(sections):
            if done % 100 == 0:
                self._progress(f"Matching sections: {done:,} of {len(sections):,}")
            ends = section.start, section.end
            if lost := next((end for end in ends if end in found.missed_stations), None):
                name = self._network.place_name(lost)
                found.missed_sections[ends] = f"{name} {found.missed_stations[lost]}"
            elif isinstance(way := self._way(section, *map(self._spots.__getitem__, ends)), str):
                found.missed_sections[ends] = way
            else:
                found.routes[ends] = way
        self._progress("Following the trains through stations")
        stops = shortest_stops(self._timetable).items()
        self._let_trains_through([turn for turn, (s, _) in stops if s < LEAST_REVERSAL_S])
        found.routes_back = {ends: self._back(ends, way) for ends, way in found.routes.items()}
        return found

    def has_short_cut(self, way: tuple[str, ...]) -> bool:
        """Whether a train between the ends of a way could leave out stations and be quicker."""
        if len(way) < 3 or not all(end in self._spots for end in (way[0], way[-1])):
            return False
        sections = [ends_of(self._network.section(*pair)) for pair in pairwise(way)]
        routes = [route for ends in sections if (route := self._found.routes.get(ends))]
        direct = self._routers[sections[0] in self._urban, True].route(
            self._spots[way[0]],
            self._spots[way[-1]],
            self._found.points[way[-1]],
            _USUAL_DETOUR * sum(route.length_m for route in routes),
        )
        by_way_s = sum(map(self._at_limits_s, routes))
        return direct is not None and self._at_limits_s(direct) < by_way_s - ROUNDING_S

    def _place_stations(self) -> None:
        graph, found = self._graph, self._found
        calls = (call for train in self._timetable.trains for call in train.calls)
        passed = {call.station for call in calls if not call.stop}
        for station in self._network.stations:
            if (point := found.points.get(station.id)) is None:
                found.missed_stations[station.id] = "has no coordinates"
            elif spots := self._spots_of(station.id):
                self._spots[station.id] = [*spots, *map(graph.turned, spots)]
                if station.id not in passed:
                    self._prefer_platforms(station.id, spots)
                for spot in self._spots[station.id]:
                    if spot.offset_m <= _AT_STATION_M:
                        self._stations_on[spot.arc].append((station.id, spot.along_m))
            else:
                away_km = graph.segments.distance_m(point) / 1000
                distance = f"{away_km:.1f}" if away_km < 20 else "over 20"
                found.missed_stations[station.id] = f"lies {distance} km from the nearest track"

    def _prefer_platforms(self, station: str, spots: list[Spot]) -> None:
        """Where every train stops, a line that has no platform there is not theirs."""
        graph = self._graph
        near = (spot for spot in spots if spot.offset_m <= _AT_STATION_M)
        if platforms := [spot for spot in near if has_platform(graph, spot)]:
            self._found.calling_points.add(station)
            self._platforms.update((*platforms, *map(graph.turned, platforms)))

    def _spots_of(self, station: str) -> list[Spot]:
        graph, points = self._graph, self._found.points
        around = (other for other in self._network.sections_at[station] if other in points)
        spacing_m = min((self._straight_m((station, other)) for other in around), default=0.0)
        for radius_m in _NEAR_M, min(_FURTHEST_M, _SHARE_OF_SPACING * spacing_m):
            # Where the map ends short of a station, the rest of the way is not known.
            spots = [
                spot
                for spot in graph.spots_near(points[station], radius_m)
                if spot.offset_m <= _BEYOND_THE_END_M or not graph.is_end(spot)
            ]
            if spots:
                return spots
        return []

    def _urban_sections(self) -> Iterator[Ends]:
        """A metro may run right under a main line, so each run goes by all its stations."""
        nearer_m = {}  # by how much an urban railway is nearer than any other
        for station, spots in self._spots.items():
            offsets_m = {self._graph.track(s.arc).urban: s.offset_m for s in reversed(spots)}
            nearer_m[station] = offsets_m.get(False, _NEAR_M) - offsets_m.get(True, _NEAR_M)
        votes: Counter[Ends] = Counter()
        timetable = self._timetable
        for route, category in {(train.route, train.category) for train in timetable.trains}:
            # The category is often a guess, and decides only where the stations do not.
            leaning_m = 30 if timetable.category_by_id[category].stock in ("tram", "metro") else -30
            urban = sum(nearer_m[s] + leaning_m for s in route if s in nearer_m) > 0
            for section in map(self._network.section, route, route[1:]):
                votes[section.start, section.end] += 1 if urban else -1
        return (ends for ends, count in votes.items() if count > 0)

    def _straight_m(self, ends: Ends) -> float:
        return float(lengths_m(self._found.points[ends[0]] - self._found.points[ends[1]]))

    def _way(self, section: Section, starts: list[Spot], goals: list[Spot]) -> Route | str:
        """The route, or why there is none."""
        ends = section.start, section.end
        longest_m = _LONGEST_DETOUR * self._straight_m(ends) + _DETOUR_SLACK_M
        if "length_km" not in section.inferred:
            longest_m = max(longest_m, 1500 * section.length_km)
        found: list[tuple[str, Route]] = []
        for hurry in False, True:
            router = self._routers[ends in self._urban, hurry]
            route = router.route(starts, goals, self._found.points[section.end], longest_m)
            if route is None:
                break
            found.append((doubt := self._doubt(section, route), route))
            if not doubt and self._lateness(ends, route) <= 1:
                return route
        if not found:
            return f"no track joins them within {longest_m / 1000:.1f} km without a reversal"
        return next((route for doubt, route in found if not doubt), found[0][0])

    def _doubt(self, section: Section, route: Route) -> str:
        """What shows that the trains do not take this route; empty if nothing does."""
        ends = section.start, section.end
        length_m, straight_m = route.length_m, self._straight_m(ends)
        way = f"the way on the map is {length_m / 1000:.1f} km"
        if length_m < max(1.0, straight_m / 2):
            return "both lie beside the same piece of track"
        if (off_m := route.start.offset_m + route.end.offset_m) > max(_NEAR_M, length_m / 2):
            return f"{way}, and its two stations together lie {off_m / 1000:.1f} km off it"
        if "length_km" not in section.inferred:
            stated_m = 1000 * section.length_km
            if abs(length_m - stated_m) <= _STATED_SHARE * stated_m + _STATED_SLACK_M:
                return ""
            if length_m > _USUAL_DETOUR * straight_m or stated_m > length_m:
                return f"{way}, and the timetable states {section.length_km:.1f} km"
        winding = length_m > _USUAL_DETOUR * straight_m + _DETOUR_SLACK_M
        if winding and (passed := next(self._passed(ends, route), None)):
            name = self._network.place_name(passed)
            return f"{way}, round by {name}, for {straight_m / 1000:.1f} km in a straight line"
        if winding and self._lateness(ends, route) > _FAR_TOO_SLOW:
            return f"{way}, too far for the published {format_duration(self._taken_s(ends) or 0)}"
        return ""

    def _taken_s(self, ends: Ends) -> int | None:
        runs = filter(None, map(self._quickest.get, (ends, ends[::-1])))
        return min((run.taken_s for run in runs), default=None)

    def _lateness(self, ends: Ends, route: Route) -> float:
        """How many times the published time a train would take at the route's limits."""
        taken_s = self._taken_s(ends)
        return 0.0 if taken_s is None else self._at_limits_s(route) / (taken_s + ROUNDING_S)

    def _at_limits_s(self, route: Route) -> float:
        limit_kmh = self._graph.limit_kmh
        return sum(3.6 * (b - a) / (limit_kmh(arc) or 160) for arc, a, b in route.parts)

    def _passed(self, ends: Ends, route: Route) -> Iterator[str]:
        for arc, from_m, to_m in route.parts:
            for station, along_m in self._stations_on.get(arc, ()):
                if station not in ends and from_m < along_m < to_m:
                    yield station

    def _let_trains_through(self, turns: list[Turn]) -> None:
        """Where a train has no time to reverse, one of its two sections may leave the other way."""
        graph, network, routes = self._graph, self._network, self._found.routes
        turns_at: dict[str, list[Turn]] = defaultdict(list)
        for turn in turns:
            turns_at[turn[1]].append(turn)

        def faults(station: str) -> list[Turn]:
            out = self._found.leaving(graph, network, station)
            return [
                (a, station, b)
                for a, _, b in turns_at.get(station, ())
                if a in out and b in out and on_same_side(graph, out[a].start, out[b].start)
            ]

        for station in turns_at:
            for one, _, other in faults(station):
                options = []
                for neighbour in one, other:
                    section = network.section(station, neighbour)
                    ends = section.start, section.end
                    before, count = routes[ends], sum(len(faults(end)) for end in ends)
                    if isinstance(route := self._other_way(section, station), Route):
                        routes[ends] = route
                        if sum(len(faults(end)) for end in ends) < count:
                            options.append((route.cost - before.cost, ends, route))
                        routes[ends] = before
                if options:
                    _, ends, routes[ends] = min(options, key=lambda option: option[:2])

    def _other_way(self, section: Section, station: str) -> Route | str:
        """The section's route if it meets the station from the other side."""
        route = self._found.routes[section.start, section.end]
        spots = {end: self._spots[end] for end in (section.start, section.end)}
        now = route.start if station == section.start else route.end
        spots[station] = [s for s in spots[station] if not on_same_side(self._graph, s, now)]
        other = self._way(section, spots[section.start], spots[section.end])
        too_far = isinstance(other, Route) and other.cost > _USUAL_DETOUR * route.cost + 2000
        return "it is far longer" if too_far else other

    def _back(self, ends: Ends, route: Route) -> Route:
        """The other direction's own track, with its limits and signals, beside the same way."""
        graph, turned = self._graph, route.turned(self._graph)
        if not graph.every_track:
            return turned
        starts, goals = (
            graph.across(s, STATION_WIDTH_M) or [s] for s in (turned.start, turned.end)
        )
        for station, spots in zip(ends, (goals, starts), strict=True):
            if station in self._found.calling_points:
                self._platforms.update(spot for spot in spots if has_platform(graph, spot))
        router = self._routers[ends in self._urban, False]
        longest_m = (1 + _PARTING_SHARE) * route.length_m + _DETOUR_SLACK_M
        back = router.route(starts, goals, graph.place(turned.end)[0], longest_m)
        alike = back and math.isclose(
            back.length_m, route.length_m, rel_tol=_PARTING_SHARE, abs_tol=50
        )
        return back if back and alike else turned
