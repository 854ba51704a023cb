"""Putting stations of one line in order when no train calls at them all.

Trains A-B-D and A-C-D make two strands from A to D. They are one line if B lies on A-C-D.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate, pairwise

from trainpath.engine.formats.inference.geometry import beside, straight_km
from trainpath.engine.formats.inference.line_graph import LineGraph

# A place on a way: the index of the section plus the share of it that lies behind.
Place = float


def merge_strands(graph: LineGraph) -> bool:
    """Fold each strand into the line that it lies on. Tells whether there was one."""
    merged = False
    for strand in sorted(_strands(graph), key=len):
        intact = all(other in graph.around[one] for one, other in pairwise(strand))
        if not intact or any(len(graph.around[station]) != 2 for station in strand[1:-1]):
            continue
        length_km = sum(hop.length_km for hop in graph.hops_along(strand))
        way = graph.shortest_way(strand[0], strand[-1], 1.2 * length_km + 0.2, not_to=strand[1])
        if not way or any(hop.known for hop in graph.hops_along(strand)):
            continue
        places = _by_coordinates(graph, strand, way) or _by_km(graph, strand, way)
        if places and places == sorted(places):
            merged |= _fold(graph, strand, way, places)
    return merged


def _strands(graph: LineGraph) -> Iterator[list[str]]:
    """Chains of plain stations from junction to junction, and each plain station alone."""
    around = graph.around
    seen: set[str] = set()
    for station in [station for station in around if len(around[station]) > 2]:
        for neighbour in around[station]:
            strand = [station, neighbour]
            while len(around[strand[-1]]) == 2:
                strand.append(next(s for s in around[strand[-1]] if s != strand[-2]))
            if len(strand) > 2 and strand[0] != strand[-1] and strand[1] not in seen:
                yield strand
            seen.update(strand[1:-1])
    for station, neighbours in around.items():
        if len(neighbours) == 2:
            one, other = neighbours
            yield [one, station, other]


def _by_coordinates(graph: LineGraph, strand: list[str], way: list[str]) -> list[Place] | None:
    line = list(filter(None, graph.points(way)))
    points = list(filter(None, graph.points(strand[1:-1])))
    if len(line) < len(way) or len(points) < len(strand) - 2:
        return None
    places = []
    for point in points:
        feet = [beside(point, start, end) for start, end in pairwise(line)]
        index = min(range(len(feet)), key=lambda k: feet[k][1])
        share, offset_km = feet[index]
        # The line may bow away from its chord, the more so the farther from both ends.
        to_end_km = min(straight_km(point, end) for end in line[index : index + 2])
        if not 0 < share < 1 or offset_km > 0.05 + 0.3 * to_end_km:
            return None
        places.append(index + share)
    return places


def _by_km(graph: LineGraph, strand: list[str], way: list[str]) -> list[Place] | None:
    own, others = graph.hops_along(strand), graph.hops_along(way)
    if any(hop.source != "stated" for hop in own + others):
        return None
    if all(graph.points(strand + way)):
        return None
    own_km = list(accumulate(hop.length_km for hop in own))
    others_km = list(accumulate((hop.length_km for hop in others), initial=0.0))
    if abs(own_km[-1] - others_km[-1]) > 0.005 * own_km[-1]:
        return None
    first_km, last_km = graph.stations[strand[0]].km, graph.stations[strand[-1]].km
    # Where stations have a km, a strand that turns back on it is not on the way.
    if first_km is not None and last_km is not None and own_km[-1] > abs(last_km - first_km) + 0.1:
        return None
    places = [
        index + (km - from_km) / (to_km - from_km)
        for km in own_km[:-1]
        for index, (from_km, to_km) in enumerate(pairwise(others_km))
        if from_km < km < to_km
    ]
    return places if len(places) == len(strand) - 2 else None


def _fold(graph: LineGraph, strand: list[str], way: list[str], places: list[Place]) -> bool:
    hops = graph.hops_along(way)
    if any(hops[int(place)].known for place in places):
        return False
    on_line = [(float(index), station) for index, station in enumerate(way)]
    on_line = sorted([*on_line, *zip(places, strand[1:-1], strict=True)])
    for (place, one), (next_place, other) in pairwise(on_line):
        if other not in graph.around[one]:
            whole, share = hops[int(place)], next_place - place
            part = replace(whole, length_km=whole.length_km * share, run_s=whole.run_s * share)
            graph.join(one, other, part)
    line = [station for _, station in on_line]
    position = {station: index for index, station in enumerate(line)}
    for one, other in (*pairwise(strand), *pairwise(way)):
        if position[other] - position[one] > 1:
            graph.divert(line[position[one] : position[other] + 1])
    return True
