"""Following tracks, through their connections and switches, from each station to the next."""

import heapq
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping
from operator import attrgetter
from typing import NamedTuple

from trainpath.engine.formats import limits
from trainpath.engine.formats.markup import Element
from trainpath.engine.formats.options import Progress, reported

STEPS = 5_000_000  # in all searches together
UP, DOWN = 1, -1


class TrackPoint(NamedTuple):
    """A station or a connection on a track."""

    position_m: float
    station: str = ""
    to: str = ""  # the id of the connection on the other track
    leaves: int = 0  # the direction in which a train can take the connection; 0: either


class TrackPiece(NamedTuple):
    track: Element
    from_m: float
    to_m: float


class TrackWay(NamedTuple):
    start: str
    end: str
    length_m: float
    stretches: tuple[TrackPiece, ...]


class TrackPlan:
    def __init__(self, tracks: list[Element], station_ids: Mapping[str, str]) -> None:
        self.tracks_at: dict[str, dict[str, Element]] = defaultdict(dict)  # by station and id
        self.km: dict[str, float] = {}
        self._station_ids = station_ids
        self._entries: dict[str, tuple[Element, TrackPoint]] = {}
        self._points = {track: sorted(self._points_of(track)) for track in tracks}
        self._steps = 0

    def _points_of(self, track: Element) -> Iterator[TrackPoint]:
        topology = track.first("trackTopology")
        begin, end = topology.first("trackBegin"), topology.first("trackEnd")
        nodes = [(node, node.first("macroscopicNode").get("ocpRef")) for node in (begin, end)]
        crossings = [(c, c.get("ocpRef")) for c in topology.all("crossSections", "crossSection")]
        for place, reference in (*crossings, *nodes):
            if (station := self._station_ids.get(reference)) is None:
                continue
            if place.name == "crossSection" or nodes[0][1] == nodes[1][1]:
                self.tracks_at[station][track.get("id")] = track
            if (mileage_m := place.number("absPos")) is not None:
                self.km.setdefault(station, round(mileage_m / 1000, 6))
            yield TrackPoint(place.number("pos") or 0.0, station=station)
        for place in (begin, end, *topology.first("connections").children):
            for connection in place.all("connection"):
                turns = {"outgoing": UP, "incoming": DOWN}.get(connection.get("orientation"), 0)
                leaves = DOWN if place is begin else UP if place is end else turns
                point = TrackPoint(
                    place.number("pos") or 0.0, to=connection.get("ref"), leaves=leaves
                )
                self._entries[connection.get("id")] = track, point
                yield point

    def feeder(self, track: Element, direction: int) -> tuple[Element, int, float] | None:
        """Where a train comes from that runs the whole track: which track, way and position."""
        end = track.first("trackTopology", "trackBegin" if direction == UP else "trackEnd")
        other, point = self._entries.get(end.first("connection").get("ref") or " ", (None, None))
        if other is None or point is None or not point.leaves:
            return None
        return other, point.leaves, point.position_m

    def ways(self, progress: Progress) -> Iterator[TrackWay]:
        """From each track of each station, the shortest way to each track of its neighbours."""
        for track, points in reported(self._points.items(), progress, "Following the tracks", 500):
            for point in points:
                for direction in (UP, DOWN) if point.station else ():
                    yield from self._ways_from(track, point, direction)

    def _ways_from(self, track: Element, origin: TrackPoint, direction: int) -> Iterator[TrackWay]:
        queue: list[tuple[float, int, Element, float, int, tuple[TrackPiece, ...]]]
        queue = [(0.0, 0, track, origin.position_m, direction, ())]
        entered = set()
        while queue:
            length_m, _, track, from_m, direction, stretches = heapq.heappop(queue)
            if (track, from_m, direction) in entered:
                continue
            entered.add((track, from_m, direction))
            for point in self._ahead(track, from_m, direction):
                self._steps += 1 + len(stretches) // 20
                limits.require_at_most(self._steps, STEPS, "steps along its tracks")
                total_m = length_m + abs(point.position_m - from_m)
                way = (*stretches, TrackPiece(track, from_m, point.position_m))
                if point.station not in ("", origin.station):
                    yield TrackWay(origin.station, point.station, total_m, way)
                    break
                if point.to and point.to in self._entries and point.leaves != -direction:
                    other, entry = self._entries[point.to]
                    for onward in (-entry.leaves,) if entry.leaves else (UP, DOWN):
                        step = total_m, self._steps, other, entry.position_m, onward, way
                        heapq.heappush(queue, step)

    def _ahead(self, track: Element, from_m: float, direction: int) -> Iterator[TrackPoint]:
        points, position_m = self._points[track], attrgetter("position_m")
        if direction == UP:
            places = range(bisect_left(points, from_m, key=position_m), len(points))
        else:
            places = range(bisect_right(points, from_m, key=position_m) - 1, -1, -1)
        return (points[place] for place in places)
