"""Corridors to open the diagram on: the routes of real trains, the busiest first."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from trainpath.engine.formats.inference.hops import Pair
from trainpath.engine.formats.inference.plan import SectionPlan
from trainpath.engine.formats.inference.raw import RawStation
from trainpath.engine.formats.inference.traffic import Traffic
from trainpath.engine.model import Corridor

_MOST_CORRIDORS = 24


def choose_corridors(
    traffic: Traffic, sections: Mapping[Pair, SectionPlan], stations: Mapping[str, RawStation]
) -> tuple[Corridor, ...]:
    neighbours: dict[str, list[str]] = defaultdict(list)
    for station, neighbour in sections:
        neighbours[station].append(neighbour)
    routes = dict.fromkeys(journey.pattern.route for journey in traffic.journeys)
    ways = {
        way: [sections[pair] for pair in pairwise(way)]
        for route in routes
        for way in _without_repeats(route)
    }
    # Squared, so that a busy line beats a very long one with a train a day.
    worth = {s: (traffic.trains[s] + 1) ** 2 * (s.length_km + 0.1) for s in traffic.on}
    corridors: dict[str, Corridor] = {}
    while any(worth.values()) and len(corridors) < _MOST_CORRIDORS:
        best = max(ways, key=lambda way: sum(worth[section] for section in ways[way]))
        line = _oriented(_extended(_extended(best, neighbours)[::-1], neighbours)[::-1], stations)
        shown = [sections[pair] for pair in pairwise(line)]
        worth.update(dict.fromkeys(shown, 0.0))
        name = f"{stations[line[0]].name} – {stations[line[-1]].name}"
        if name in corridors:
            others = corridors[name].stations
            via = next((s for s in line if s not in others), line[len(line) // 2])
            name += f" via {stations[via].name}"
        if name in corridors:
            name += f" ({len(corridors) + 1})"
        corridors[name] = Corridor(name=name, stations=tuple(line))
    return tuple(corridors.values())


def _without_repeats(route: tuple[str, ...]) -> Iterator[tuple[str, ...]]:
    """The route, cut wherever it comes to a station for the second time."""
    start, seen = 0, set[str]()
    for position, station in enumerate(route):
        if station in seen:
            yield route[start:position]
            start, seen = position - 1, {route[position - 1]}
        seen.add(station)
    yield route[start:]


def _extended(way: Sequence[str], neighbours: Mapping[str, list[str]]) -> list[str]:
    """The way carried on to the end of the line, if no junction comes first."""
    line, seen = list(way), set(way)
    while len(neighbours[line[-1]]) == 2:
        onward = [station for station in neighbours[line[-1]] if station not in seen]
        if not onward:
            break
        line += onward
        seen.update(onward)
    return line if len(neighbours[line[-1]]) <= 2 else list(way)


def _oriented(line: list[str], stations: Mapping[str, RawStation]) -> list[str]:
    """By rising km, else from north to south or west to east, as on a map."""
    first, last = stations[line[0]], stations[line[-1]]
    if first.km is not None and last.km is not None:
        return line if first.km <= last.km else line[::-1]
    if first.latitude is None or last.latitude is None:
        return line
    south, east = first.latitude - last.latitude, (last.longitude or 0) - (first.longitude or 0)
    return line if (south if abs(south) > 0.7 * abs(east) else east) >= 0 else line[::-1]
