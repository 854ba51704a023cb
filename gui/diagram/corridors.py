"""Choosing which corridor to show."""

from collections.abc import Collection, Iterable, Sequence
from itertools import pairwise

import networkx as nx

from trainpath.engine.model import Corridor, InputError, Network, Timetable
from trainpath.engine.model.routes import Routing, find_route, via_positions


def first_corridor(timetable: Timetable) -> Corridor | None:
    """The corridor to open on: the timetable's first, else its longest run or longest line."""
    network = timetable.network
    if timetable.corridors:
        return timetable.corridors[0]
    routes = [train.route for train in timetable.trains]
    routes = routes or _longest_line(network)
    return along(network, max(routes, key=lambda route: len(set(route)))) if routes else None


def _longest_line(network: Network) -> list[tuple[str, ...]]:
    """From the station farthest from the first section to the one farthest from that."""
    if not network.sections:
        return []
    graph = nx.Graph([(section.start, section.end) for section in network.sections])
    route = [network.sections[0].start]
    for _ in range(2):
        route = max(nx.single_source_shortest_path(graph, route[-1]).values(), key=len)
    order = list(network.station_by_id)
    return [tuple(route[:: 1 if order.index(route[0]) < order.index(route[-1]) else -1])]


def lies_in(network: Network, corridor: Corridor) -> bool:
    """Whether the network still has every section of the corridor."""
    around = network.sections_at
    return all(other in around.get(one, ()) for one, other in pairwise(corridor.stations))


def mended(network: Network, corridor: Corridor) -> Corridor | None:
    """The corridor on an edited network: through those of its stations that are left."""
    if lies_in(network, corridor):
        return corridor
    left = [station for station in corridor.stations if network.sections_at.get(station)]
    try:
        return through(network, left)
    except InputError:
        return None


def through(network: Network, stations: Sequence[str]) -> Corridor:
    """The corridor along the quickest line through the stations in their order."""
    if len(set(stations)) < 2:
        raise InputError("Name two different stations.")
    route = find_route(network, stations)
    corridor = along(network, route)
    if corridor.stations != route:
        raise InputError("The line through these stations would run over a section twice.")
    return corridor


def between(network: Network, one: str, other: str) -> Corridor:
    """The corridor along the quickest line from one station to another."""
    return through(network, (one, other))


def along(network: Network, route: Sequence[str]) -> Corridor:
    """The corridor for a route: its longest stretch that runs over no section twice."""
    best, start = route[:2], 0
    last_used: dict[frozenset[str], int] = {}
    for k, section in enumerate(map(frozenset, pairwise(route))):
        start = max(start, last_used.get(section, -1) + 1)
        last_used[section] = k
        best = max(best, route[start : k + 2], key=len)
    return Corridor(name=network.place_name(best[0], best[-1]), stations=tuple(best))


def holding(corridors: Iterable[Corridor], route: Sequence[str]) -> Corridor | None:
    """The first corridor that shows every station and section of the route."""
    sections = set(map(frozenset, pairwise(route)))
    for corridor in corridors:
        shown = set(map(frozenset, pairwise(corridor.stations)))
        if route[0] in corridor.stations and sections <= shown:
            return corridor
    return None


def vias_along(
    network: Network, route: Sequence[str], named: Collection[str], routing: Routing | None = None
) -> tuple[str, ...]:
    """The vias that hold a request to a route: the named ones on it, and any more it takes."""
    kept = [k for k in range(1, len(route) - 1) if route[k] in named]
    return tuple(route[k] for k in via_positions(network, route, kept, routing))
