"""What the map shows at a station: its tracks, loops, crossovers, and the sides of its lines."""

import math
from collections.abc import Collection, Iterator, Mapping
from itertools import combinations
from typing import NamedTuple

from trainpath.engine.formats.maps.graph import TrackGraph, TrackSpot
from trainpath.engine.formats.maps.platforms import (
    OVERRUN_M,
    STATION_WIDTH_M,
    arcs_ahead,
    ends_within,
    has_platform,
    joined_edges,
    own_tracks,
    throats_m,
)
from trainpath.engine.formats.maps.routing import MapRoute

# With its coordinates further off than this, it is not known where along the line a station lies.
_PLACED_M = 300.0
_LOOP_SHIFTS_M = 100.0, 200.0, 300.0  # a platform may lie beside the end of its loop
_LONGEST_LOOP_M, _SHORTEST_LOOP_M = 3000.0, 30.0
# From the points to where a standing train is clear of the other track, on main and urban lines.
_FOULING_M = {False: 40.0, True: 15.0}
_LONGEST_UNTAGGED_M = 1500.0  # beyond it, a track that is no siding is a line of its own
_PLATFORMS_FROM_M = 100.0  # from the buffers
_STATION_USES = "running", "siding"


class StationFacts(NamedTuple):
    """None stands for what the map does not give."""

    neighbours: frozenset[str]  # those whose sections were matched
    same_side: tuple[tuple[str, str], ...]
    track_ends: bool
    tracks: int | None = None
    loop_length_m: float | None = None
    crossover: bool | None = None


def survey_station(
    graph: TrackGraph, routes: Mapping[str, MapRoute], line_tracks: int
) -> StationFacts:
    """Count a station's tracks on the map, and find its loops, crossovers and sides."""
    # `routes` lead away from it, by neighbour; `line_tracks` is the most that one of them has.
    pairs = tuple(
        (one, other)
        for one, other in combinations(sorted(routes), 2)
        if graph.face_alike(routes[one].start, routes[other].start)
    )
    one_sided = len(pairs) == math.comb(len(routes), 2)
    ends = one_sided and _track_ends(graph, [route.start for route in routes.values()])
    facts = StationFacts(frozenset(routes), pairs, ends)
    starts = [route.start for route in routes.values() if route.start.offset_m <= _PLACED_M]
    # One way that stands for several tracks shows that the stations are not drawn either.
    if not graph.every_track or not starts or any(_is_bundle(graph, spot) for spot in starts):
        return facts
    tracks = _station_tracks(graph, routes.values(), line_tracks)
    if len(tracks) <= line_tracks:
        tracks = max([tracks, *_loops_nearby(graph, routes.values(), len(tracks))], key=len)
    return facts._replace(
        tracks=len(tracks),
        loop_length_m=_loop_length_m(graph, tracks) if len(tracks) > line_tracks else None,
        crossover=_has_crossover(graph, routes.values()) if line_tracks > 1 else None,
    )


def _is_bundle(graph: TrackGraph, spot: TrackSpot) -> bool:
    return (graph.track(spot.arc).tracks or 1) > 1 and len(graph.across(spot, 10)) == 1


def _track_ends(graph: TrackGraph, starts: list[TrackSpot]) -> bool:
    """A line that the map merely cuts off has no buffer stop, and one neighbour."""
    beyond = [
        item for s in starts for item in arcs_ahead(graph, graph.turned(s), OVERRUN_M).items()
    ]
    if any(run_m > OVERRUN_M and graph.is_running(arc) for arc, run_m in beyond):
        return False
    marks = (mark for arc, _ in beyond for _, mark in graph.marks(arc))
    return len(starts) > 1 or any(mark.what == "buffer stop" for mark in marks)


def _tracks_at(
    graph: TrackGraph, spot: TrackSpot, routes: Collection[MapRoute], line_tracks: int
) -> list[TrackSpot]:
    """The tracks across a spot that a train can use: those that lead to the station's lines."""
    urban = graph.track(spot.arc).urban
    lines = {
        beside.arc >> 1
        for route in routes
        for at_m in {min(route.length_m, each_m) for each_m in (500, 1000, 2000)}
        for beside in graph.across(route.spot_at(at_m), 30)
        if graph.is_running(beside.arc)
    }

    def usable(track: TrackSpot) -> bool:
        use = graph.track(track.arc).use
        if graph.track(track.arc).urban != urban or use == "crossover":
            return False
        platform = has_platform(graph, track)
        if use not in _STATION_USES and not platform:
            return False
        ways = [arcs_ahead(graph, s, _LONGEST_LOOP_M) for s in (track, graph.turned(track))]
        if all(lines.isdisjoint(arc >> 1 for arc in way) for way in ways):
            return False
        through = all(any(graph.is_running(arc) for arc in way) for way in ways)
        # A siding with one end is for stabling, unless the line ends here too.
        return use == "running" or platform or through or terminus

    terminus = ends_within(graph, graph.turned(spot), OVERRUN_M)
    beside = graph.across(spot, STATION_WIDTH_M)
    beside = [track for track in beside if track.arc == spot.arc or usable(track)] or [spot]
    return own_tracks(graph, beside, line_tracks, routes)


def _station_tracks(
    graph: TrackGraph, routes: Collection[MapRoute], line_tracks: int
) -> list[TrackSpot]:
    """Lines that cross on two levels, or part before the platforms, each bring their own."""
    found: list[TrackSpot] = []
    seen: set[int] = set()
    for route in sorted(routes, key=lambda route: route.start.offset_m):
        # A terminus's tracks end unevenly, and its coordinates often lie at the buffers.
        at_buffers = ends_within(graph, graph.turned(route.start), _PLATFORMS_FROM_M)
        spot = (
            route.spot_at(min(_PLATFORMS_FROM_M, route.length_m / 3)) if at_buffers else route.start
        )
        if spot.arc >> 1 in seen or route.start.offset_m > _PLACED_M:
            continue
        new = [t for t in _tracks_at(graph, spot, routes, line_tracks) if t.arc >> 1 not in seen]
        found += new
        for track in new:
            for way in track, graph.turned(track):
                seen.update(arc >> 1 for arc in arcs_ahead(graph, way, STATION_WIDTH_M))
    return found


def _loops_nearby(
    graph: TrackGraph, routes: Collection[MapRoute], count: int
) -> Iterator[list[TrackSpot]]:
    for route in routes:
        for shift_m in (shift_m for shift_m in _LOOP_SHIFTS_M if shift_m < route.length_m / 3):
            tracks = _tracks_at(graph, route.spot_at(shift_m), routes, count)
            # Further running lines there are a junction, and a siding may lead to another line.
            running = sum(graph.is_running(track.arc) for track in tracks)
            if running <= count < len(tracks) and _loop_length_m(graph, tracks):
                yield tracks


def _straight_on(graph: TrackGraph, spot: TrackSpot) -> dict[int, float]:
    """The distance to each node that a train meets if it keeps to running lines and loops."""
    arc, run_m = spot.arc, graph.length_m[spot.arc] - spot.along_m
    found: dict[int, float] = {}
    while run_m <= _LONGEST_LOOP_M and graph.head(arc) not in found:
        found[graph.head(arc)] = run_m
        if not (onward := graph.onward(arc)):
            break
        arc = min(onward, key=lambda each: graph.track(each).use not in _STATION_USES)
        run_m += graph.length_m[arc]
    return found


def _loop_length_m(graph: TrackGraph, tracks: list[TrackSpot]) -> float | None:
    """Of the longest loop, between the points at which it joins another of the tracks."""
    walks = [[_straight_on(graph, s) for s in (track, graph.turned(track))] for track in tracks]
    lengths_m: dict[bool, list[float]] = {True: [], False: []}  # by whether it is a siding
    for track, own in zip(tracks, walks, strict=True):
        others = {node for each in walks if each is not own for walk in each for node in walk}
        ends_m = [next((m for node, m in walk.items() if node in others), None) for walk in own]
        if None not in ends_m:
            kind = graph.track(track.arc)
            clear_m = sum(filter(None, ends_m)) - 2 * _FOULING_M[kind.urban]
            if clear_m >= _SHORTEST_LOOP_M and (
                kind.use == "siding" or clear_m <= _LONGEST_UNTAGGED_M
            ):
                lengths_m[kind.use == "siding"].append(clear_m)
    return float(round(max(found), -1)) if (found := lengths_m[True] or lengths_m[False]) else None


def _has_crossover(graph: TrackGraph, routes: Collection[MapRoute]) -> bool:
    """Whether points join two running lines side by side, nearer to this station than the next."""
    for route in routes:
        reach_m, behind_m = throats_m(graph, route.start, routes)
        joined = joined_edges(graph, [route.start], route.start, reach_m, behind_m)
        # Out on the line a loop has ended, so two joined tracks there are two main ones.
        beside = graph.across(route.spot_at(reach_m), 30)
        if sum(s.arc >> 1 in joined and graph.is_running(s.arc) for s in beside) > 1:
            return True
    return False
