"""Measures of what an import has imagined."""

import re

# By Romanian convention, the name of a place without a loop has one of these words.
_PLAIN_STOP = re.compile(r"\s(h|hc|hcv|PO|P\.O)\.?(\s|$)")


def loop_scores(network):
    """Whether each has a loop: Romania's plain stops, and its other places on single track.

    Junctions and the ends of lines are left out.
    """
    plain, others = [], []
    for station in network.stations:
        lines = network.sections_at[station.id].values()
        main = max(line.tracks for line in lines)
        if len(lines) == 2 and _PLAIN_STOP.search(station.name):
            plain.append(station.tracks > main)
        elif len(lines) == 2 and main == 1:
            others.append(station.tracks > main)
    return plain, others


def beside_chains(graph):
    """Each section whose ends are also joined by shorter ones, in at most 1.5 times its length."""
    for (one, other), hop in list(graph.sections()):
        way = graph.shortest_way(one, other, 1.5 * hop.length_km, not_to=other)
        if way and all(part.length_km < hop.length_km for part in graph.hops_along(way)):
            yield hop, way
