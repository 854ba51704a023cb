"""The sections found so far, and the way that each other hop takes along them."""

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import pairwise

from trainpath.engine.formats.inference.geometry import Point
from trainpath.engine.formats.inference.hops import Hop, Pair, pair_of
from trainpath.engine.formats.inference.raw import RawStation


class LineGraph:
    def __init__(self, stations: Mapping[str, RawStation]) -> None:
        self.stations = stations
        self.around: dict[str, dict[str, Hop]] = defaultdict(dict)
        # Each way used only sections of its time, so following them always comes to an end.
        self._ways: dict[Pair, Sequence[str]] = {}

    def sections(self) -> Iterator[tuple[Pair, Hop]]:
        for one, neighbours in self.around.items():
            yield from (((one, other), hop) for other, hop in neighbours.items() if one < other)

    def join(self, one: str, other: str, hop: Hop) -> None:
        self.around[one][other] = self.around[other][one] = hop

    def divert(self, way: Sequence[str]) -> None:
        """Send the hop between the ends of `way` along it; it is no section any more."""
        self.around[way[0]].pop(way[-1], None)
        self.around[way[-1]].pop(way[0], None)
        self._ways[pair_of(way[0], way[-1])] = way

    def way(self, one: str, other: str) -> list[str]:
        """Every station of a hop, its ends included."""
        stations, ahead = [one], [other]
        while ahead:
            here = stations[-1]
            if ahead[-1] in self.around[here]:
                stations.append(ahead.pop())
            else:
                between = self._ways[pair_of(here, ahead[-1])]
                ahead += between[-2:0:-1] if between[0] == here else between[1:-1]
        return _without_detours(stations)

    def hops_along(self, way: Sequence[str]) -> list[Hop]:
        return [self.around[one][other] for one, other in pairwise(way)]

    def points(self, way: Iterable[str]) -> list[Point | None]:
        return [self.stations[station].point for station in way]

    def shortest_way(self, start: str, end: str, most_km: float, not_to: str) -> list[str]:
        return shortest_way(self._steps, start, end, most_km, not_to)[1]

    def _steps(self, station: str) -> list[tuple[str, float]]:
        return [(onward, hop.length_km) for onward, hop in self.around[station].items()]


def _without_detours(stations: list[str]) -> list[str]:
    """Ways joined end to end may run up a spur and back, which no train does without a stop."""
    last_visit = {station: position for position, station in enumerate(stations)}
    direct, position = [], 0
    while position < len(stations):
        direct.append(stations[position])
        position = last_visit[stations[position]] + 1
    return direct


def shortest_way(
    steps: Callable[[str], Iterable[tuple[str, float]]],
    start: str,
    end: str,
    most_km: float,
    not_to: str,
) -> tuple[float | None, list[str]]:
    """The km and stations of the shortest way within `most_km` that does not set out to `not_to`.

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
    return None, []
