"""Corridors to open the diagram on: the file's own lines, then the trains' busiest routes."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise

from trainpath.engine.formats.inference.directions import Directions
from trainpath.engine.formats.inference.hops import Pair
from trainpath.engine.formats.inference.plan import Journey, SectionPlan
from trainpath.engine.formats.inference.raw import RawStation
from trainpath.engine.model import Corridor

_MOST_CORRIDORS = 24


def lay_out_lines(
    journeys: Sequence[Journey],
    sections: Mapping[Pair, SectionPlan],
    stations: Mapping[str, RawStation],
    own: Iterable[Corridor],
) -> tuple[tuple[Corridor, ...], list[SectionPlan]]:
    """The corridors, and the sections in their order, each turned to point along its line."""
    directions = Directions(sections)
    routes = dict.fromkeys(journey.pattern.route for journey in journeys)
    ways = dict.fromkeys(way for route in routes for way in _without_repeats(route))
    found = [
        _oriented(line, stations)
        for line in _busiest_lines(journeys, ways, sections, directions.neighbours)
    ]
    # The file's line with most of the busiest route comes first.
    own = sorted(own, key=lambda corridor: -len(set(found[0]) & set(corridor.stations)))
    for corridor in own:
        directions.lay(corridor.stations, may_turn=False)
    shown = {corridor.name: set(corridor.stations) for corridor in own}
    others = (
        corridor
        for corridor in _named([directions.lay(line) for line in found], stations)
        if corridor.name not in shown
        and not any(set(corridor.stations) <= line for line in shown.values())
    )
    return (*own, *others), directions.finish(_oriented(list(way), stations) for way in ways)


def _busiest_lines(
    journeys: Iterable[Journey],
    ways: Iterable[tuple[str, ...]],
    sections: Mapping[Pair, SectionPlan],
    neighbours: Mapping[str, list[str]],
) -> Iterator[list[str]]:
    along = {way: [sections[pair] for pair in pairwise(way)] for way in ways}
    trains = Counter(s for j in journeys if j.run.day == 0 for s in j.pattern.sections)
    # Squared, so that a busy line beats a very long one with a train a day.
    worth = {s: (trains[s] + 1) ** 2 * (s.length_km + 0.1) for way in along.values() for s in way}
    for _ in range(_MOST_CORRIDORS):
        if not any(worth.values()):
            return
        best = max(along, key=lambda way: sum(worth[section] for section in along[way]))
        line = _extended(_extended(best, neighbours)[::-1], neighbours)[::-1]
        worth.update(dict.fromkeys((sections[pair] for pair in pairwise(line)), 0.0))
        yield line


def _named(
    lines: Iterable[Sequence[str]], stations: Mapping[str, RawStation]
) -> Iterable[Corridor]:
    corridors: dict[str, Corridor] = {}
    for line in lines:
        name = f"{stations[line[0]].name} – {stations[line[-1]].name}"
        if name in corridors:
            others = corridors[name].stations
            via = next((s for s in line if s not in others), line[len(line) // 2])
            name += f" via {stations[via].name}"
        if name in corridors:
            name += f" ({len(corridors) + 1})"
        corridors[name] = Corridor(name=name, stations=tuple(line))
    return corridors.values()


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
