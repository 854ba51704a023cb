"""What the map shows along a section: its length, limits, tracks and signals."""

from collections.abc import Sequence
from itertools import pairwise
from statistics import median
from typing import NamedTuple

import numpy as np

from trainpath.engine.formats.maps.graph import TrackGraph, TrackSpot
from trainpath.engine.formats.maps.platforms import STATION_WIDTH_M, own_tracks
from trainpath.engine.formats.maps.routing import MapRoute, reach_m
from trainpath.engine.formats.options import MOST_LINE_TRACKS
from trainpath.engine.model.curves import Curve
from trainpath.engine.model.line_profile import NO_LIMIT, mirrored, tidied

_LINE_WIDTH_M, _PARTED_M = 60.0, 250.0  # to either side
# A way without a limit, such as a bridge or a set of points, that takes its neighbours'.
_SHORT_GAP_M = 1000.0
_LEAST_KNOWN = 0.5
# A single lead at a junction, or a slip in the drawing, does not make a line single.
_PINCH_M, _PINCH_SHARE = 300.0, 0.2
_CUT_EVERY_M, _MOST_CUTS = 50.0, 60
# A longer block is believed only among others like it, or between two stations on a single line.
_USUAL_BLOCK_M, _LONGEST_BLOCK_M, _STATION_SIGNAL_M = 4000.0, 12_000.0, 2000.0


class LineFacts(NamedTuple):
    """By km from the section's start. None and empty stand for what the map does not give."""

    length_km: float
    limits: tuple[Curve, Curve] | None  # forward and backward, with NO_LIMIT in the gaps
    tracks: int | None = None
    signals_km: tuple[float, ...] = ()
    signals_back_km: tuple[float, ...] = ()
    signals_patchy: bool = False  # some are mapped, and have been left out


def survey_line(
    graph: TrackGraph, route: MapRoute, back: MapRoute, calling: Sequence[bool]
) -> LineFacts:
    """Measure a section on the map, along its routes out and back."""
    # `calling` says for each end whether all trains stop there, at platforms that the map has.
    length_km = max(0.001, round(route.length_m / 1000, 3))
    ahead, behind = (_limits(graph, way, length_km) for way in (route, back))
    limits = None
    if ahead or behind:
        unknown = ((0.0, NO_LIMIT),)
        limits = ahead or unknown, mirrored(behind or unknown, length_km)
    if not graph.every_track:
        return LineFacts(length_km, limits, _stated_tracks(graph, route))
    tracks = _counted_tracks(graph, route, back, _usable_edges(graph, route, calling))
    found = [_signals_m(graph, way) for way in (route, back)]
    own, other = (
        [length_km * at_m / way.length_m for at_m in signals_m]
        if _complete(graph, way, signals_m, single=tracks == 1)
        else []
        for way, signals_m in zip((route, back), found, strict=True)
    )
    if len(own) + len(other) == 1:  # no line has a lone signal
        own, other = [], []
    return LineFacts(
        length_km,
        limits,
        tracks,
        tuple(sorted({round(km, 3) for km in own})),
        tuple(sorted({abs(round(length_km - km, 3)) for km in other})),
        signals_patchy=sum(map(len, found)) > len(own) + len(other),
    )


def _limits(graph: TrackGraph, route: MapRoute, length_km: float) -> Curve | None:
    changes = [(done_m, graph.limit_kmh(part.arc) or NO_LIMIT) for done_m, part in route.steps()]
    runs = tidied(changes, route.length_m)
    spans_m = np.diff([*(at_m for at_m, _ in runs), route.length_m])
    speeds = [kmh for _, kmh in runs]
    if spans_m[np.isfinite(speeds)].sum() < _LEAST_KNOWN * route.length_m:
        return None
    filled = (
        min(speeds[max(0, k - 1) : k + 2]) if kmh == NO_LIMIT and span_m <= _SHORT_GAP_M else kmh
        for k, (kmh, span_m) in enumerate(zip(speeds, spans_m, strict=True))
    )
    places_km = (round(length_km * at_m / route.length_m, 3) for at_m, _ in runs)
    return tidied(zip(places_km, filled, strict=True), length_km)


def _cuts(route: MapRoute) -> list[TrackSpot]:
    count = min(_MOST_CUTS, max(5, round(route.length_m / _CUT_EVERY_M)))
    return [route.spot_at(route.length_m * (k + 0.5) / count) for k in range(count)]


def _narrowest(route: MapRoute, counts: list[int]) -> int:
    share = min(_PINCH_SHARE, _PINCH_M / route.length_m)
    return min(MOST_LINE_TRACKS, sorted(counts)[int(share * len(counts))])


def _stated_tracks(graph: TrackGraph, route: MapRoute) -> int | None:
    stated = [graph.track(cut.arc).tracks for cut in _cuts(route)]
    known = [count for count in stated if count]
    return _narrowest(route, known) if len(known) >= (1 - _PINCH_SHARE) * len(stated) else None


def _usable_edges(graph: TrackGraph, route: MapRoute, calling: Sequence[bool]) -> set[int]:
    """The tracks on which a train gets from the one station to the other about as directly."""
    longest_m = 1.05 * route.length_m + 2 * STATION_WIDTH_M

    def from_station(way: MapRoute, at_platforms: bool) -> dict[int, float]:
        tracks = graph.across(way.start, STATION_WIDTH_M) or [way.start]
        if at_platforms:
            tracks = own_tracks(graph, tracks, 2, [way])
        return reach_m(graph, tracks, graph.place(way.end)[0], longest_m)

    onward, backward = map(from_station, (route, route.turned(graph)), calling)
    return {part.arc >> 1 for part in route.parts} | {
        arc >> 1
        for arc, run_m in onward.items()
        if run_m + backward.get(arc ^ 1, np.inf) - graph.length_m[arc] <= longest_m
    }


def _counted_tracks(graph: TrackGraph, route: MapRoute, back: MapRoute, usable: set[int]) -> int:
    own, returning = ({part.arc >> 1 for part in way.parts} for way in (route, back))
    others = {edge for edge in usable - own if graph.is_running(2 * edge)}
    counts = []
    for cut in _cuts(route):
        track = graph.track(cut.arc)
        beside = {
            spot.arc >> 1
            for spot in graph.across(cut, _LINE_WIDTH_M)
            if spot.arc >> 1 in usable and graph.track(spot.arc).urban == track.urban
        } | {cut.arc >> 1}
        running = [edge for edge in beside if graph.is_running(2 * edge)]
        # The two directions may part, as for a spiral or a pair of tunnels.
        parted = bool(returning - own) and returning.isdisjoint(beside)
        if not parted and len(running) < 2 and others:
            parted = any(
                spot.arc >> 1 in others
                for spot in graph.spots_near(graph.place(cut)[0], _PARTED_M)
                if graph.track(spot.arc).urban == track.urban and not graph.is_end(spot)
            )
        counts.append(max(max(1, len(running)) + parted, track.tracks or 1))
    return _narrowest(route, counts)


def _marks_m(graph: TrackGraph, route: MapRoute, what: str) -> list[float]:
    """Those on the route that do not face the other way, by distance."""
    return sorted(
        {
            round(done_m + along_m - part.from_m, 1)
            for done_m, part in route.steps()
            for along_m, mark in graph.marks(part.arc)
            # At a node between two ways, the one that the train comes on tells the direction.
            if mark.what == what and mark.facing >= 0 and part.from_m < along_m <= part.to_m
        }
    )


def _signals_m(graph: TrackGraph, route: MapRoute) -> list[float]:
    return [min(at_m, route.length_m) for at_m in _marks_m(graph, route, "signal")]


def _complete(graph: TrackGraph, route: MapRoute, signals_m: list[float], *, single: bool) -> bool:
    """A missing signal would make one long block, and so a headway that the line does not have."""
    if not signals_m or len(_marks_m(graph, route, "unknown signal")) >= len(signals_m):
        return False
    blocks_m = [after - before for before, after in pairwise((0.0, *signals_m, route.length_m))]
    if single and len(signals_m) > 1 and max(blocks_m[0], blocks_m[-1]) <= _STATION_SIGNAL_M:
        return True
    usual_m = median(blocks_m[1:-1]) if len(signals_m) > 2 else 0.0
    return max(blocks_m) <= min(_LONGEST_BLOCK_M, max(_USUAL_BLOCK_M, 2.5 * usual_m))
