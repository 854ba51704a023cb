"""Routing an origin-destination table by fewest changes, and then by fewest stops."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import networkx as nx

from trainpath.engine.model import DAY_S, Journeys, Train
from trainpath.engine.rules.index import days_touching
from trainpath.engine.solving.interrupts import Tick
from trainpath.engine.transfers.streams import Stream, Streams
from trainpath.engine.transfers.walking import Walking

# Ties go to the later of two places to change, and then to the more frequent train.
_BOARDING, _WALK, _STOP, _STOP_LEFT, _RARITY = 1e5, 1.5, 1.0, 1e-3, 1e-4
_LONGEST_JOURNEY_S = 4 * 3600

Change = tuple[Stream, Stream]
Node = tuple[str, str] | tuple[int, int]  # "off" or "on" and a station; or a pattern and its call


class Slice(NamedTuple):
    """So many passengers reach an interchange, evenly between these times."""

    from_s: int
    until_s: int
    passengers: float


class Routed(NamedTuple):
    slices: dict[Change, list[Slice]]
    unrouted: float  # passengers whom no train takes where they want to go


def route(
    streams: Streams,
    walking: Walking,
    window_s: tuple[int, int],
    span_s: tuple[int, int],
    tick: Tick,
) -> Routed:
    """Find where journeys around the window change trains, on those that run in it."""
    timetable = streams.timetable
    patterns = _patterns(streams, window_s)
    graph = _graph(patterns, walking)
    reach_s = span_s[0] - _LONGEST_JOURNEY_S, span_s[1]
    wanted: dict[str, dict[str, list[Journeys]]] = defaultdict(lambda: defaultdict(list))
    for row in timetable.journeys:
        if row.passengers and row.origin != row.destination:
            wanted[row.origin][row.destination].append(row)
    slices: dict[Change, list[Slice]] = defaultdict(list)
    unrouted = 0.0
    for origin, destinations in wanted.items():
        tick()
        start: Node = "off", origin
        paths = nx.single_source_dijkstra_path(graph, start) if start in graph else {}
        for destination, rows in destinations.items():
            if (path := paths.get(("on", destination))) is None:
                unrouted += sum(r.passengers for r in rows if _overlaps(r, window_s))
                continue
            for change, ride_s in _changes(streams, patterns, path):
                slices[change] += (
                    Slice(row.from_s + day_s + ride_s, row.until_s + day_s + ride_s, row.passengers)
                    for row in rows
                    for day_s in days_touching(timetable.daily, (row.from_s, row.until_s), reach_s)
                )
    return Routed(slices, unrouted)


def _overlaps(row: Journeys, window_s: tuple[int, int]) -> bool:
    return any(
        row.from_s + day_s < window_s[1] and window_s[0] < row.until_s + day_s
        for day_s in (-DAY_S, 0, DAY_S)
    )


def _patterns(streams: Streams, window_s: tuple[int, int]) -> list[tuple[Train, int]]:
    """One train for each line and order of stops, and how many there are like it."""
    alike: dict[object, list[Train]] = defaultdict(list)
    for train in streams.trains_in(window_s):
        stops = tuple(call.station for call in train.calls if call.stop)
        alike[streams.lines[train.id], stops].append(train)
    return [(trains[0], len(trains)) for trains in alike.values()]


def _graph(patterns: list[tuple[Train, int]], walking: Walking) -> "nx.DiGraph[Node]":
    graph: nx.DiGraph[Node] = nx.DiGraph()
    stations: dict[str, None] = {}
    for number, (train, count) in enumerate(patterns):
        stops = [k for k, call in enumerate(train.calls) if call.stop]
        stations |= dict.fromkeys(train.route[k] for k in stops)
        for left, (here, there) in enumerate(pairwise(stops), 1 - len(stops)):
            # Boarding leads to the next stop, so that nobody gets off where they got on.
            boarding = _BOARDING + _STOP + _RARITY / count
            graph.add_edge(("on", train.route[here]), (number, there), weight=boarding)
            graph.add_edge((number, here), (number, there), weight=_STOP)
            graph.add_edge((number, there), ("off", train.route[there]), weight=-left * _STOP_LEFT)
    for station in stations:
        for other in walking.reach(station):
            graph.add_edge(("off", station), ("on", other), weight=_WALK * (other != station))
    return graph


def _changes(
    streams: Streams, patterns: list[tuple[Train, int]], path: list[Node]
) -> Iterator[tuple[Change, int]]:
    """Each change on the way, and the time spent riding before it."""
    ride_s, arrived = 0, None
    for (before, _), (number, call) in pairwise(path):
        if not isinstance(number, int) or not isinstance(call, int):
            continue
        train = patterns[number][0]
        line, route = streams.lines[train.id], train.route
        last = max(k for k in range(call) if train.calls[k].stop)
        if before == "on" and arrived is not None:
            yield (arrived, Stream(line, route[last], route[last + 1])), ride_s
        ride_s += train.calls[call].arrival_s - train.calls[last].arrival_s
        arrived = Stream(line, route[call], route[call - 1])
