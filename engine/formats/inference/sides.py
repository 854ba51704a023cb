"""Which lines leave a station on the same side, so that a train between them must reverse.

Trains that run through show which lines are opposite. The bearings of the neighbours show the rest,
but never outweigh a train: a line may turn through a horseshoe, and coordinates may be wrong.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from itertools import combinations

import networkx as nx

from trainpath.engine.formats.inference.geometry import Point, angle_degrees, straight_km
from trainpath.engine.formats.inference.hops import Pair, pair_of
from trainpath.engine.formats.inference.plan import LinesAt, Pattern
from trainpath.engine.formats.inference.raw import RawStation
from trainpath.engine.model import Network, Station

# No train reverses in less than the first, and few in less than the second.
_QUICKEST_REVERSAL_S, USUAL_REVERSAL_S = 120, 180
# Lines are on one side up to this angle: where a quick reversal speaks for it, where nothing but
# the map does, and where both run through to a third.
_SHARP_DEGREES, NARROW_DEGREES, _WIDE_DEGREES = 25, 50, 120
_FAN_DEGREES = 90  # within which three or more lines leave a dead end
_NEAREST_KM = 0.2  # a nearer neighbour gives no bearing
# The farther the neighbour, the less its bearing says of the way out of the station.
_FARTHEST_KM = 100.0


def with_sides(
    network: Network,
    patterns: Collection[Pattern],
    others: Iterable[Pattern],
    lines: Mapping[str, LinesAt],
    stations: Mapping[str, RawStation],
) -> Network:
    """Mark where trains must reverse. `others`, of other dates, count only where they are timed."""
    briefest_s = _briefest_stops_s(patterns, others)
    marked = (
        _marked(s, lines[s.id], briefest_s[s.id], stations) if len(lines[s.id]) > 1 else s
        for s in network.stations
    )
    return replace(network, stations=tuple(marked))


def _briefest_stops_s(
    patterns: Collection[Pattern], others: Iterable[Pattern]
) -> dict[str, dict[Pair, int]]:
    """By station and pair of neighbours, of the trains from one to the other. 0 is a pass."""
    briefest_s: dict[str, dict[Pair, int]] = defaultdict(dict)
    for pattern in (*patterns, *others):
        route = pattern.route
        for k in range(1, len(route) - 1) if pattern in patterns else pattern.timed[1:-1]:
            call, pair = pattern.calls[k], pair_of(route[k - 1], route[k + 1])
            stands_s = call.dwell_s if call.stop else 0
            known_s = briefest_s[call.station]
            if pair[0] != pair[1] and stands_s <= known_s.get(pair, stands_s):
                known_s[pair] = stands_s
    return briefest_s


def _marked(
    station: Station,
    lines: LinesAt,
    briefest_s: Mapping[Pair, int],
    stations: Mapping[str, RawStation],
) -> Station:
    pairs = list(combinations(sorted(lines), 2))
    through = [pair for pair, stop_s in briefest_s.items() if stop_s < _QUICKEST_REVERSAL_S]
    if len(through) == len(pairs):
        return station
    angles = _angles(stations[station.id].point, lines, stations)
    alike = _alike_by_trains(through)
    same_side = tuple(
        pair
        for pair in pairs
        if _is_one_side(angles.get(pair), briefest_s.get(pair, math.inf), alike.get(pair))
    )
    fans_out = (
        len(angles) == len(pairs) > 1
        and max(angles.values()) <= _FAN_DEGREES
        and min(briefest_s.values(), default=math.inf) >= USUAL_REVERSAL_S
    )
    if fans_out or len(same_side) == len(pairs):
        return replace(station, dead_end=True, inferred=(*station.inferred, "dead_end"))
    if same_side:
        return replace(station, same_side=same_side, inferred=(*station.inferred, "same_side"))
    return station


def _is_one_side(degrees: float | None, briefest_s: float, alike: bool | None) -> bool:
    if briefest_s < _QUICKEST_REVERSAL_S or alike is False:
        return False
    if briefest_s < USUAL_REVERSAL_S:
        return degrees is not None and degrees <= _SHARP_DEGREES
    if degrees is None:
        return bool(alike)
    return degrees <= (_WIDE_DEGREES if alike else NARROW_DEGREES)


def _alike_by_trains(through: Iterable[Pair]) -> dict[Pair, bool]:
    """Two lines that both run through to a third are on one side, and so on from there."""
    graph = nx.Graph(list(through))
    alike: dict[Pair, bool] = {}
    for group in map(graph.subgraph, nx.connected_components(graph)):
        # Otherwise some of the trains use a curve that avoids the station.
        if nx.is_bipartite(group):
            sides = nx.bipartite.color(group)
            alike |= {(a, b): sides[a] == sides[b] for a, b in combinations(sorted(sides), 2)}
    return alike


def _angles(
    here: Point | None, lines: LinesAt, stations: Mapping[str, RawStation]
) -> dict[Pair, float]:
    """Between the neighbours whose coordinates fit their section's length and running times."""
    if here is None:
        return {}
    points = {}
    for neighbour, section in sorted(lines.items()):
        there, most_km = stations[neighbour].point, 1.2 * section.length_km + 1
        km = straight_km(here, there) if there and section.length_source != "time" else 0
        if there and _NEAREST_KM <= km <= min(_FARTHEST_KM, most_km):
            points[neighbour] = there
    return {(a, b): angle_degrees(points[a], here, points[b]) for a, b in combinations(points, 2)}
