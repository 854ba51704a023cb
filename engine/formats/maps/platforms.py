"""Which of the tracks side by side belong to a station, and which only go past it."""

import math
from collections.abc import Iterable

from trainpath.engine.formats.maps.graph import TrackGraph, TrackSpot
from trainpath.engine.formats.maps.routing import MapRoute

STATION_WIDTH_M = 150.0  # to either side
_THROAT_M = 1200.0  # a station's points lie within this, and nearer to it than to the next
OVERRUN_M = 800.0  # of track beyond a dead end's platforms
_PLATFORM_M = 300.0


def has_platform(graph: TrackGraph, spot: TrackSpot) -> bool:
    """Whether the map marks a stopping place on the track near a spot."""
    for way in spot, graph.turned(spot):
        arc, begins_m, seen = way.arc, -way.along_m, set()
        while begins_m <= _PLATFORM_M and arc not in seen:
            marks = (at_m for at_m, mark in graph.marks(arc) if mark.what == "platform")
            if any(abs(begins_m + at_m) <= _PLATFORM_M for at_m in marks):
                return True
            seen.add(arc)
            begins_m += graph.length_m[arc]
            # Beyond points, a platform is another track's.
            arc = onward[0] if len(onward := graph.onward(arc)) == 1 else arc
    return False


def joined_edges(
    graph: TrackGraph,
    tracks: Iterable[TrackSpot],
    centre: TrackSpot,
    ahead_m: float,
    behind_m: float,
) -> set[int]:
    """The tracks that points join to these, within some distance of a spot and outside yards."""
    point, heading = graph.place(centre)
    joined = {track.arc >> 1 for track in tracks}
    waiting = list(joined)
    for edge in waiting:
        for arc in 2 * edge, 2 * edge + 1:
            away = graph.tail_points[arc ^ 1] - point
            if math.hypot(*away) <= (ahead_m if away @ heading > 0 else behind_m):
                for onward in graph.onward(arc):
                    if onward >> 1 not in joined and graph.track(onward).use != "yard":
                        joined.add(onward >> 1)
                        waiting.append(onward >> 1)
    return joined


def arcs_ahead(graph: TrackGraph, spot: TrackSpot, longest_m: float) -> dict[int, float]:
    """The arcs that a train can reach outside yards and works, with the distance to each end."""
    found = {spot.arc: graph.length_m[spot.arc] - spot.along_m}
    waiting = [spot.arc]
    for arc in waiting:
        for onward in graph.onward(arc) if found[arc] < longest_m else ():
            if onward not in found and graph.track(onward).use not in ("yard", "industrial"):
                found[onward] = found[arc] + graph.length_m[onward]
                waiting.append(onward)
    return found


def ends_within(graph: TrackGraph, spot: TrackSpot, distance_m: float) -> bool:
    """Whether every track ahead of a spot ends within a distance."""
    return max(arcs_ahead(graph, spot, distance_m).values()) < distance_m


def _ends_soon(graph: TrackGraph, spot: TrackSpot) -> bool:
    return any(ends_within(graph, way, OVERRUN_M) for way in (spot, graph.turned(spot)))


def throats_m(
    graph: TrackGraph, spot: TrackSpot, routes: Iterable[MapRoute]
) -> tuple[float, float]:
    """How far ahead of a spot and behind it a station's points may lie, given its lines."""
    ahead_m = behind_m = _THROAT_M
    for route in routes:
        if graph.place(route.start)[1] @ graph.place(spot)[1] > 0:
            ahead_m = min(ahead_m, route.length_m / 2)
        else:
            behind_m = min(behind_m, route.length_m / 2)
    return ahead_m, behind_m


def own_tracks(
    graph: TrackGraph, beside: list[TrackSpot], line_tracks: int, routes: Iterable[MapRoute]
) -> list[TrackSpot]:
    """A station's own tracks: at platforms, the nearest running lines it needs, and their loops."""
    ahead_m, behind_m = throats_m(graph, beside[0], routes)

    def joined_to(tracks: list[TrackSpot]) -> list[TrackSpot]:
        ahead, behind = (
            joined_edges(graph, tracks, beside[0], *reaches_m)
            for reaches_m in ((ahead_m, 0.0), (0.0, behind_m))
        )
        # A line that is joined to them at one end only, and goes its own way, is no loop.
        return [
            track
            for track in beside
            if (joins := (track.arc >> 1 in ahead) + (track.arc >> 1 in behind))
            if joins == 2 or not graph.is_running(track.arc) or _ends_soon(graph, track)
        ]

    running = [track for track in beside if graph.is_running(track.arc)]
    if not (platforms := [track for track in beside if has_platform(graph, track)]):
        return joined_to([beside[0], *running[:line_tracks]])
    own = joined_to(platforms)
    for track in running:
        if sum(each in running for each in own) < line_tracks:
            own = joined_to([*own, track])
    return own
