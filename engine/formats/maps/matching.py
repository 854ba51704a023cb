"""Finding each section of a timetable on the map, or the reason why it is not there."""

import math
from itertools import pairwise

from trainpath.engine.formats.grouping import grouped
from trainpath.engine.formats.maps.doubts import SLACK_M, USUAL_DETOUR, Doubts
from trainpath.engine.formats.maps.graph import TrackGraph, TrackSpot
from trainpath.engine.formats.maps.placing import StationPlaces
from trainpath.engine.formats.maps.platforms import STATION_WIDTH_M, has_platform
from trainpath.engine.formats.maps.published import (
    LEAST_REVERSAL_S,
    ROUNDING_S,
    Ends,
    Turn,
    ends_of,
    shortest_stops,
)
from trainpath.engine.formats.maps.routing import MapRoute, Router
from trainpath.engine.formats.options import Progress, reported
from trainpath.engine.model import Section, Timetable

_PARTING_SHARE = 0.25  # the two directions may go round a depot or a hill on different sides
_ROUND_A_REVERSAL_M = 2000.0


class Matches:
    """A route for each section from its start, and one for the way back."""

    def __init__(self, graph: TrackGraph, timetable: Timetable, progress: Progress) -> None:
        self._graph, self._network = graph, timetable.network
        progress("Placing the stations")
        self.places = places = StationPlaces(graph, timetable)
        self.routes: dict[Ends, MapRoute] = {}
        self.missed: dict[Ends, str] = {}  # each with why
        self._doubts = Doubts(graph, timetable, places)
        self._routers = {
            (urban, hurry): Router(graph, places.platforms, urban=urban, hurry=hurry)
            for urban in (False, True)
            for hurry in (False, True)
        }
        for section in reported(self._network.sections, progress, "Matching sections: {}", 100):
            self._match(section)
        progress("Following the trains through stations")
        stops = shortest_stops(timetable).items()
        self._let_trains_through([turn for turn, (s, _) in stops if s < LEAST_REVERSAL_S])
        self.routes_back = {ends: self._back(ends, route) for ends, route in self.routes.items()}

    def leaving(self, station: str) -> dict[str, MapRoute]:
        """The route to each neighbour that has one."""
        found = {}
        for neighbour, section in self._network.sections_at[station].items():
            if route := self.routes.get(ends_of(section)):
                found[neighbour] = route if section.start == station else route.turned(self._graph)
        return found

    def has_short_cut(self, way: tuple[str, ...]) -> bool:
        """Whether a train between the ends of a way could leave out stations and be quicker."""
        graph, places = self._graph, self.places
        if len(way) < 3 or not all(end in places.spots for end in (way[0], way[-1])):
            return False
        sections = [ends_of(self._network.section(*pair)) for pair in pairwise(way)]
        routes = [route for ends in sections if (route := self.routes.get(ends))]
        direct = self._routers[sections[0] in places.urban, True].route(
            places.spots[way[0]],
            places.spots[way[-1]],
            places.points[way[-1]],
            USUAL_DETOUR * sum(route.length_m for route in routes),
        )
        by_way_s = sum(route.at_limits_s(graph) for route in routes)
        return direct is not None and direct.at_limits_s(graph) < by_way_s - ROUNDING_S

    def _match(self, section: Section) -> None:
        ends, places = ends_of(section), self.places
        if lost := next((end for end in ends if end in places.missed), None):
            self.missed[ends] = f"{self._network.place_name(lost)} {places.missed[lost]}"
        elif isinstance(way := self._way(section, *(places.spots[end] for end in ends)), str):
            self.missed[ends] = way
        else:
            self.routes[ends] = way

    def _way(
        self, section: Section, starts: list[TrackSpot], goals: list[TrackSpot]
    ) -> MapRoute | str:
        """The shortest route, or the quickest if the trains need that, or why there is none."""
        longest_m, places = self._doubts.longest_m(section), self.places
        found: list[tuple[str, MapRoute]] = []
        for hurry in False, True:
            router = self._routers[ends_of(section) in places.urban, hurry]
            if not (route := router.route(starts, goals, places.points[section.end], longest_m)):
                break
            found.append((doubt := self._doubts.about(section, route), route))
            if not doubt and self._doubts.share_of_time(section, route) <= 1:
                return route
        if not found:
            return f"no track joins them within {longest_m / 1000:.1f} km without a reversal"
        return next((route for doubt, route in found if not doubt), found[0][0])

    def _let_trains_through(self, turns: list[Turn]) -> None:
        """Where a train has no time to reverse, one of its two sections may leave the other way."""
        turns_at = grouped((turn[1], turn) for turn in turns)

        def faults(station: str) -> list[Turn]:
            out = self.leaving(station)
            return [
                (a, station, b)
                for a, _, b in turns_at.get(station, ())
                if a in out and b in out and self._graph.face_alike(out[a].start, out[b].start)
            ]

        for station in turns_at:
            for one, _, other in faults(station):
                options = []
                for section in (self._network.section(station, each) for each in (one, other)):
                    ends = ends_of(section)
                    before, count = self.routes[ends], sum(len(faults(end)) for end in ends)
                    if route := self._other_way(section, station):
                        self.routes[ends] = route
                        if sum(len(faults(end)) for end in ends) < count:
                            options.append((route.cost - before.cost, ends, route))
                        self.routes[ends] = before
                if options:
                    _, ends, route = min(options, key=lambda option: option[:2])
                    self.routes[ends] = route

    def _other_way(self, section: Section, station: str) -> MapRoute | None:
        """The section's route if it meets the station from the other side."""
        route = self.routes[ends_of(section)]
        spots = {end: self.places.spots[end] for end in ends_of(section)}
        now = route.start if station == section.start else route.end
        spots[station] = [spot for spot in spots[station] if not self._graph.face_alike(spot, now)]
        other = self._way(section, spots[section.start], spots[section.end])
        dearest = USUAL_DETOUR * route.cost + _ROUND_A_REVERSAL_M
        return other if isinstance(other, MapRoute) and other.cost <= dearest else None

    def _back(self, ends: Ends, route: MapRoute) -> MapRoute:
        """The other direction's own track, with its limits and signals, beside the same way."""
        graph, places, turned = self._graph, self.places, route.turned(self._graph)
        if not graph.every_track:
            return turned
        starts, goals = (
            graph.across(s, STATION_WIDTH_M) or [s] for s in (turned.start, turned.end)
        )
        for station, spots in zip(ends, (goals, starts), strict=True):
            if station in places.calling_points:
                places.platforms.update(spot for spot in spots if has_platform(graph, spot))
        router = self._routers[ends in places.urban, False]
        longest_m = (1 + _PARTING_SHARE) * route.length_m + SLACK_M
        back = router.route(starts, goals, graph.place(turned.end)[0], longest_m)
        if back and math.isclose(back.length_m, route.length_m, rel_tol=_PARTING_SHARE):
            return back
        return turned
