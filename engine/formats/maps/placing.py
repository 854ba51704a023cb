"""Where on the map's tracks each station may lie."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from trainpath.engine.formats.maps.globe import Floats, lengths_m, points_of
from trainpath.engine.formats.maps.graph import TrackGraph, TrackSpot
from trainpath.engine.formats.maps.platforms import STATION_WIDTH_M, has_platform
from trainpath.engine.formats.maps.published import Ends, ends_of
from trainpath.engine.formats.maps.routing import MapRoute
from trainpath.engine.model import Network, Timetable

# From a station's coordinates to its track. Where stations are far apart, an error matters less.
NEAR_M, _FURTHEST_M, _SHARE_OF_SPACING = 500.0, 1200.0, 0.25
_BEYOND_THE_END_M = 300.0
_LEANING_M = 30.0


def station_points(network: Network) -> dict[str, Floats]:
    """Where each station lies that has valid coordinates."""
    return {
        s.id: points_of(s.latitude, s.longitude)
        for s in network.stations
        if s.latitude is not None and s.longitude is not None
        if abs(s.latitude) <= 90 and abs(s.longitude) <= 360
    }


class StationPlaces:
    def __init__(self, graph: TrackGraph, timetable: Timetable) -> None:
        self._graph, self._timetable = graph, timetable
        self.points = station_points(timetable.network)
        self.spots: dict[str, list[TrackSpot]] = {}  # on each track nearby, facing both ways
        self.missed: dict[str, str] = {}  # each with why
        # Where every train stops and the map has platforms, a line without one is not theirs.
        self.calling_points: set[str] = set()
        self.platforms: set[TrackSpot] = set()
        self._stations_on: dict[int, list[tuple[str, float]]] = defaultdict(list)  # by arc
        passed = {c.station for train in timetable.trains for c in train.calls if not c.stop}
        for station in timetable.network.station_by_id:
            if station not in self.points:
                self.missed[station] = "has no coordinates"
            elif spots := self._spots_of(station):
                self._place(station, spots, passed=station in passed)
            else:
                away_km = graph.segments.distance_m(self.points[station]) / 1000
                distance = f"{away_km:.1f}" if away_km < 20 else "over 20"
                self.missed[station] = f"lies {distance} km from the nearest track"
        self.urban = set(self._urban_sections())

    def straight_m(self, one: str, other: str) -> float:
        return float(lengths_m(self.points[one] - self.points[other]))

    def along(self, route: MapRoute) -> Iterator[str]:
        """The stations that a route goes through."""
        for arc, from_m, to_m in route.parts:
            yield from (
                s for s, along_m in self._stations_on.get(arc, ()) if from_m < along_m < to_m
            )

    def _spots_of(self, station: str) -> list[TrackSpot]:
        graph, neighbours = self._graph, self._timetable.network.sections_at[station]
        spacings_m = (
            self.straight_m(station, other) for other in neighbours if other in self.points
        )
        for radius_m in NEAR_M, min(_FURTHEST_M, _SHARE_OF_SPACING * min(spacings_m, default=0)):
            # Where the map ends short of a station, the rest of the way is not known.
            spots = [
                spot
                for spot in graph.spots_near(self.points[station], radius_m)
                if spot.offset_m <= _BEYOND_THE_END_M or not graph.is_end(spot)
            ]
            if spots:
                return spots
        return []

    def _place(self, station: str, spots: list[TrackSpot], *, passed: bool) -> None:
        self.spots[station] = spots = [*spots, *map(self._graph.turned, spots)]
        inside = [spot for spot in spots if spot.offset_m <= STATION_WIDTH_M]
        if platforms := [spot for spot in inside if not passed and has_platform(self._graph, spot)]:
            self.calling_points.add(station)
            self.platforms.update(platforms)
        for spot in platforms or inside:
            self._stations_on[spot.arc].append((station, spot.along_m))

    def _urban_sections(self) -> Iterator[Ends]:
        """A metro may run right under a main line, so each run goes by all its stations."""
        nearer_m = {}  # by how much an urban railway is nearer than any other
        for station, spots in self.spots.items():
            offsets_m = {self._graph.track(s.arc).urban: s.offset_m for s in reversed(spots)}
            nearer_m[station] = offsets_m.get(False, NEAR_M) - offsets_m.get(True, NEAR_M)
        votes: Counter[Ends] = Counter()
        timetable = self._timetable
        for route, category in {(train.route, train.category) for train in timetable.trains}:
            # The category is often a guess, and decides only where the stations do not.
            light = timetable.category_by_id[category].stock in ("tram", "metro")
            leaning_m = _LEANING_M if light else -_LEANING_M
            urban = sum(nearer_m[s] + leaning_m for s in route if s in nearer_m) > 0
            for section in map(timetable.network.section, route, route[1:]):
                votes[ends_of(section)] += 1 if urban else -1
        return (ends for ends, count in votes.items() if count > 0)
