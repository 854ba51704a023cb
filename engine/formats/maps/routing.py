"""The way that a train would take between two places on the map."""

import math
from collections.abc import Callable, Container, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from heapq import heappop, heappush
from typing import NamedTuple

from trainpath.engine.formats.grouping import grouped
from trainpath.engine.formats.maps.globe import Floats
from trainpath.engine.formats.maps.graph import TrackGraph, TrackSpot

# What a metre of track counts for, and what else makes a way the less likely one, in metres.
_BY_USE = {"running": 1.0, "crossover": 3.0, "siding": 2.0, "industrial": 3.0, "yard": 4.0}
_WRONG_WAY, _WRONG_RAILWAY = 1.25, 2.0
_PER_METRE_OFF, _OFF_WRONG_RAILWAY_M, _OFF_SIDE_TRACK_M = 2.0, 500.0, 60.0
_NO_PLATFORM_M, _SIGNAL_FROM_BEHIND_M = 300.0, 60.0
# For a track without a limit: in choosing a way, and in asking whether a time can be kept.
_USUAL_KMH, _FAST_KMH = 80.0, 160.0


class ArcPart(NamedTuple):
    arc: int
    from_m: float
    to_m: float


@dataclass(frozen=True)
class MapRoute:
    parts: tuple[ArcPart, ...]
    start: TrackSpot
    end: TrackSpot
    cost: float

    @cached_property
    def length_m(self) -> float:
        return sum(part.to_m - part.from_m for part in self.parts)

    def steps(self) -> Iterator[tuple[float, ArcPart]]:
        """Each part with the distance at which it begins."""
        done_m = 0.0
        for part in self.parts:
            yield done_m, part
            done_m += part.to_m - part.from_m

    def spot_at(self, distance_m: float) -> TrackSpot:
        for done_m, part in self.steps():
            if distance_m - done_m < part.to_m - part.from_m:
                return TrackSpot(part.arc, part.from_m + distance_m - done_m)
        return self.end

    def at_limits_s(self, graph: TrackGraph) -> float:
        """The time with no starting or braking."""
        return sum(3.6 * (b - a) / (graph.limit_kmh(arc) or _FAST_KMH) for arc, a, b in self.parts)

    def turned(self, graph: TrackGraph) -> "MapRoute":
        parts = (
            ArcPart(arc ^ 1, graph.length_m[arc] - to_m, graph.length_m[arc] - from_m)
            for arc, from_m, to_m in reversed(self.parts)
        )
        return MapRoute(tuple(parts), graph.turned(self.end), graph.turned(self.start), self.cost)


class Router:
    """For trams and metros if `urban`. With `hurry` it takes the quickest way, not the shortest."""

    def __init__(
        self, graph: TrackGraph, platforms: Container[TrackSpot], *, urban: bool, hurry: bool
    ) -> None:
        self._graph, self._urban, self._hurry = graph, urban, hurry
        self._platforms = platforms
        self._rate: Callable[[int], float] = cache(self._cost_per_m)

    def route(
        self, starts: Sequence[TrackSpot], ends: Sequence[TrackSpot], goal: Floats, longest_m: float
    ) -> MapRoute | None:
        """The likeliest way from any start to any end, all of which lie around `goal`."""
        graph, rate, aim = self._graph, self._rate, goal.tolist()
        slack_m = max((end.offset_m for end in ends), default=0.0) + 1
        ends_on = grouped((end.arc, end) for end in ends)
        best: tuple[float, int, TrackSpot] | None = None
        # Each label: its arc, where it entered it, the label before, and the start that it is from.
        labels = [(start.arc, start.along_m, -1, start) for start in starts]
        queue = sorted((self._off(s), k, self._off(s), 0.0) for k, s in enumerate(starts))
        passed: set[int] = set()
        while queue and (best is None or queue[0][0] < best[0]):
            _, label, cost, run_m = heappop(queue)
            arc, from_m, before, start = labels[label]
            for end in ends_on.get(arc, ()):
                total = cost + (end.along_m - from_m) * rate(arc) + self._off(end)
                if end.along_m >= from_m and (best is None or total < best[0]):
                    best = total, label, end
            rest_m = graph.length_m[arc] - from_m
            cost, run_m = cost + rest_m * rate(arc), run_m + rest_m
            to_go_m = max(0.0, math.dist(graph.tail_points[arc ^ 1].tolist(), aim) - slack_m)
            # A start lies inside its arc, so a way round to what is behind it stays open.
            if before >= 0:
                if arc in passed:
                    continue
                passed.add(arc)
            if run_m + to_go_m <= longest_m:
                for onward in graph.onward(arc):
                    if onward not in passed:
                        labels.append((onward, 0.0, label, start))
                        heappush(queue, (cost + to_go_m, len(labels) - 1, cost, run_m))
        if best is None:
            return None
        cost, label, end = best
        start, parts = labels[label][3], list[ArcPart]()
        while label >= 0:
            arc, from_m, label, _ = labels[label]
            parts.append(ArcPart(arc, from_m, graph.length_m[arc] if parts else end.along_m))
        return MapRoute(tuple(reversed(parts)), start, end, cost)

    def _off(self, spot: TrackSpot) -> float:
        track = self._graph.track(spot.arc)
        cost = _PER_METRE_OFF * spot.offset_m + _OFF_SIDE_TRACK_M * (track.use != "running")
        cost += _NO_PLATFORM_M * (spot not in self._platforms)
        return cost + _OFF_WRONG_RAILWAY_M * (track.urban != self._urban)

    def _cost_per_m(self, arc: int) -> float:
        graph, track = self._graph, self._graph.track(arc)
        kmh = graph.limit_kmh(arc) or _USUAL_KMH
        # Of two tracks side by side, or two lines about as long, trains take the faster.
        rate = _BY_USE[track.use] * (1 + (400 if self._hurry else 15) / max(kmh, 30))
        rate *= _WRONG_RAILWAY if track.urban != self._urban else 1
        rate *= _WRONG_WAY if track.usual_way == (1 if arc & 1 else -1) else 1
        behind = sum(mark.what == "signal" and mark.facing < 0 for _, mark in graph.marks(arc))
        return rate + behind * _SIGNAL_FROM_BEHIND_M / max(graph.length_m[arc], 1.0)


def reach_m(
    graph: TrackGraph, starts: Sequence[TrackSpot], goal: Floats, longest_m: float
) -> dict[int, float]:
    """How far it is to the end of each arc that may lie on a way to the goal, outside yards."""
    found: dict[int, float] = {}
    aim = goal.tolist()
    queue = sorted((graph.length_m[start.arc] - start.along_m, start.arc) for start in starts)
    while queue:
        run_m, arc = heappop(queue)
        if arc not in found:
            found[arc] = run_m
            if run_m + math.dist(graph.tail_points[arc ^ 1].tolist(), aim) <= longest_m:
                for onward in graph.onward(arc):
                    if onward not in found and graph.track(onward).use != "yard":
                        heappush(queue, (run_m + graph.length_m[onward], onward))
    return found
