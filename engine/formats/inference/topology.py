"""Which hops are sections of line, and which only skip the stations of other hops.

Hops are taken shortest first. One that matches a way along the sections so far, in length and in
time, follows that way. Any other is a line of its own, so triangles and bypasses survive.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

from trainpath.engine.formats.inference.hops import Hop, Pair, pair_of
from trainpath.engine.formats.inference.line_graph import LineGraph
from trainpath.engine.formats.inference.raw import RawStation
from trainpath.engine.formats.inference.strands import merge_strands

# What a stop costs in braking and starting, and so what a train saves by passing.
_STOP_LOSS_S = 60
_HIGH_SPEED_KMH = 170
_ROUNDS = 8


def find_lines(
    hops: Mapping[Pair, Hop], routes: Collection[Sequence[str]], stations: Mapping[str, RawStation]
) -> LineGraph:
    """`routes` are the distinct lists of stations that runs give."""
    skipped = _stations_skipped(hops, routes)

    def order(pair: Pair) -> tuple[bool, int, float]:
        hop = hops[pair]
        # A quick express may look shorter than the hops it spans, if lengths come from times.
        return hop.known is None, skipped.get(pair, 0), hop.length_km

    graph = LineGraph()
    for pair in sorted(hops, key=order):
        if not _follow_others(graph, pair, hops[pair]):
            graph.join(*pair, hops[pair])
    for _ in range(_ROUNDS):
        longest_first = sorted(graph.sections(), key=lambda section: -section[1].length_km)
        diverted = [_follow_others(graph, pair, hop) for pair, hop in longest_first]
        if not merge_strands(graph, stations) and not any(diverted):
            break
    return graph


def _stations_skipped(
    hops: Mapping[Pair, Hop], routes: Collection[Sequence[str]]
) -> dict[Pair, int]:
    """For hops of guessed length, the most stations that a run lists between their ends."""
    partners: dict[str, list[str]] = defaultdict(list)
    for (one, other), hop in hops.items():
        if hop.source == "time":
            partners[one].append(other)
    skipped: dict[Pair, int] = {}
    for route in routes if partners else ():
        position = {station: k for k, station in enumerate(route)}
        for one in route if len(position) == len(route) else ():
            for other in partners.get(one, ()):
                if other in position:
                    between = abs(position[one] - position[other]) - 1
                    pair = pair_of(one, other)
                    skipped[pair] = max(between, skipped.get(pair, 0))
    return skipped


def _follow_others(graph: LineGraph, pair: Pair, hop: Hop) -> bool:
    if hop.known is not None:
        return False
    way = graph.shortest_way(*pair, most_km=4 * hop.length_km + 1, not_to=pair[1])
    if way is None or not _same_line(hop, graph.hops_along(way)):
        return False
    graph.divert(way)
    return True


def _same_line(hop: Hop, parts: list[Hop]) -> bool:
    way_km = sum(part.length_km for part in parts)
    stopping_s = sum(part.run_s for part in parts)
    passing_s = max(stopping_s / 2, stopping_s - _STOP_LOSS_S * (len(parts) - 1))
    # Below 1, the hop is quicker than the other trains would be without their stops.
    pace = (hop.run_s + 30) / (passing_s + 30)
    sources = {hop.source, *(part.source for part in parts)}
    if hop.source == "time" or (sources >= {"time"} and hop.source == "stated"):
        return pace >= 0.45 and all(part.run_s <= 2 * hop.run_s for part in parts)
    if sources == {"stated"}:
        matches = abs(way_km - hop.length_km) <= 0.06 * hop.length_km + 0.2
        return matches and not _high_speed(hop, pace)
    if _high_speed(hop, pace) or any(part.length_km > hop.length_km for part in parts):
        return False
    detour = way_km / max(hop.length_km, 0.01)
    if hop.source == "stated":
        return 0.7 <= detour <= 1.2
    # The more the way winds, the more the running time must vouch for it.
    if detour <= 1.25 or (detour <= 1.5 and pace >= 0.55 and len(parts) >= 4):
        return True
    return (detour <= 1.6 and pace >= 0.75) or (detour <= 2.5 and pace >= 0.9)


def _high_speed(hop: Hop, pace: float) -> bool:
    """Far quicker than the trains beside it, at a speed that takes a line of its own."""
    return pace < 0.5 and hop.length_km * 3600 > _HIGH_SPEED_KMH * (hop.run_s + 60)
