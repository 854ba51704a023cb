"""Which hops are sections of line, and which only skip the stations of other hops.

Hops are taken shortest first. One that matches a way along the sections so far, in length and in
time, follows that way. Any other is a line of its own, so triangles and bypasses survive.
"""

from collections.abc import Collection, Mapping, Sequence

from trainpath.engine.formats.grouping import grouped
from trainpath.engine.formats.inference.hops import Hop, Pair, pair_of
from trainpath.engine.formats.inference.line_graph import LineGraph
from trainpath.engine.formats.inference.raw import RawStation
from trainpath.engine.formats.inference.same_line import is_same_line
from trainpath.engine.formats.inference.strands import merge_strands

_ROUNDS = 8


def find_lines(
    hops: Mapping[Pair, Hop], routes: Collection[Sequence[str]], stations: Mapping[str, RawStation]
) -> LineGraph:
    """Find the network behind the hops. `routes` are the distinct station lists of the runs."""
    skipped = _stations_skipped(hops, routes)

    def order(pair: Pair) -> tuple[bool, int, float]:
        hop = hops[pair]
        # A quick express may look shorter than the hops it spans, if lengths come from times.
        return hop.known is None, skipped.get(pair, 0), hop.length_km

    graph = LineGraph(stations)
    for pair in sorted(hops, key=order):
        if not _follow_others(graph, pair, hops[pair]):
            graph.join(*pair, hops[pair])
    for _ in range(_ROUNDS):
        longest_first = sorted(graph.sections(), key=lambda section: -section[1].length_km)
        diverted = [_follow_others(graph, pair, hop) for pair, hop in longest_first]
        if not merge_strands(graph) and not any(diverted):
            break
    return graph


def _stations_skipped(
    hops: Mapping[Pair, Hop], routes: Collection[Sequence[str]]
) -> dict[Pair, int]:
    """For hops of guessed length, the most stations that a run lists between their ends."""
    partners = grouped(pair for pair, hop in hops.items() if hop.source == "time")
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
    if not way or not is_same_line(hop, graph.hops_along(way), graph.points(way)):
        return False
    graph.divert(way)
    return True
