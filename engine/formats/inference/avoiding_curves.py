"""Curves that take a train past a dead end.

A train that does not call at a terminus may have no other known way than in and out again. It
cannot have done that, so there is a curve between the two lines, outside the station.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from itertools import pairwise

from trainpath.engine.formats.inference.geometry import angle_degrees, straight_km
from trainpath.engine.formats.inference.hops import WINDING, Hop, Pair
from trainpath.engine.formats.inference.line_graph import LineGraph
from trainpath.engine.formats.inference.raw import RawCall
from trainpath.engine.formats.inference.sides import NARROW_DEGREES, USUAL_REVERSAL_S

# At a terminus so many runs begin or end, and so large a share of all that list it.
_LEAST_ENDS, _ENDING_SHARE = 6, 0.75
_FARTHEST_KM = 10.0  # from the station, for either end of a curve


def add_avoiding_curves(
    graph: LineGraph, hops: Iterable[Pair], patterns: Iterable[Sequence[RawCall]]
) -> None:
    """Add a curve wherever a hop would take a train into a terminus and out without a call."""
    termini = {station for station in _termini(patterns) if len(graph.around[station]) > 1}
    for pair in hops if termini else ():
        way = graph.way(*pair)
        while span := _corner(graph, way, termini):
            first, last = span
            if way[last] not in graph.around[way[first]]:
                graph.join(way[first], way[last], _curve(graph, way[first : last + 1]))
            way = [*way[: first + 1], *way[last:]]
            if len(way) > 2:
                graph.divert(way)


def _termini(patterns: Iterable[Sequence[RawCall]]) -> set[str]:
    """Where most runs begin or end, and all others stand long enough to reverse."""
    ends, halts, through = Counter[str](), Counter[str](), set()
    for calls in patterns:
        ends.update((calls[0].station, calls[-1].station))
        for call in calls[1:-1]:
            if call.stop and call.dwell_s >= USUAL_REVERSAL_S:
                halts[call.station] += 1
            else:
                through.add(call.station)
    return {
        station
        for station, count in ends.items()
        if station not in through
        and count >= max(_LEAST_ENDS, _ENDING_SHARE * (count + halts[station]))
    }


def _corner(
    graph: LineGraph, way: Sequence[str], termini: Collection[str]
) -> tuple[int, int] | None:
    """The positions at which a curve leaves the way before a terminus, and joins it again."""

    def turns(before: int, here: int, after: int, degrees: float) -> bool:
        if before < 0 or after == len(way):
            return False
        one, middle, other = graph.points(way[k] for k in (before, here, after))
        return bool(one and middle and other and angle_degrees(one, middle, other) <= degrees)

    def is_near(position: int, terminus: int) -> bool:
        low, high = sorted((position, terminus))
        hops = graph.hops_along(way[low : high + 1])
        believed = all(hop.source != "time" and hop.known is None for hop in hops)
        return believed and sum(hop.length_km for hop in hops) <= _FARTHEST_KM

    for k in (k for k in range(1, len(way) - 1) if way[k] in termini):
        first, last = k - 1, k + 1
        if not (turns(first, k, last, NARROW_DEGREES) and is_near(first, k) and is_near(last, k)):
            continue
        # The curve's ends move outwards for as long as the train would turn back at them too.
        while True:
            if turns(first - 1, first, last, 90) and is_near(first - 1, k):
                first -= 1
            elif turns(first, last, last + 1, 90) and is_near(last + 1, k):
                last += 1
            else:
                return first, last
    return None


def _curve(graph: LineGraph, way: Sequence[str]) -> Hop:
    """Run at the pace of the way that it cuts off."""
    points = filter(None, graph.points((way[0], way[-1])))
    length_km = WINDING * sum(straight_km(*ends) for ends in pairwise(points))
    parts = graph.hops_along(way)
    share = length_km / max(length_km, 0.01, sum(part.length_km for part in parts))
    run_s = share * sum(part.run_s for part in parts)
    return Hop(length_km=length_km, source="coordinates", run_s=run_s)
