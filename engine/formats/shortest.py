"""The shortest way through a network that is still being read."""

import heapq
from collections.abc import Callable, Iterable


def shortest_way(
    steps: Callable[[str], Iterable[tuple[str, float]]],
    start: str,
    end: str,
    most_km: float,
    not_to: str,
) -> tuple[float, list[str]] | None:
    """Its length and stations, if it is within `most_km` and does not begin towards `not_to`.

    `steps` gives a station's neighbours with their km. Written out because it runs once a section,
    on a graph that changes in between, and must give up early.
    """
    before: dict[str, str] = {}
    queue = [(0.0, start, start)]
    while queue:
        km, station, previous = heapq.heappop(queue)
        if station in before:
            continue
        before[station] = previous
        if station == end:
            way = [end]
            while way[-1] != start:
                way.append(before[way[-1]])
            return km, way[::-1]
        for neighbour, step_km in steps(station):
            barred = neighbour in before or (station == start and neighbour == not_to)
            if not barred and km + step_km <= most_km:
                heapq.heappush(queue, (km + step_km, neighbour, station))
    return None
