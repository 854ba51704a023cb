"""Choosing which corridor to show."""

from collections.abc import Collection, Iterable, Sequence
from itertools import pairwise

from trainpath.engine.model import Corridor, InputError, Network, Timetable
from trainpath.engine.model.routes import find_route


def first_corridor(timetable: Timetable) -> Corridor | None:
    """The timetable's own first, else the longest run, else any section."""
    network = timetable.network
    if timetable.corridors:
        return timetable.corridors[0]
    routes = [train.route for train in timetable.trains]
    routes = routes or [(section.start, section.end) for section in network.sections]
    return along(network, max(routes, key=lambda route: len(set(route)))) if routes else None


def between(network: Network, one: str, other: str) -> Corridor:
    if one == other:
        raise InputError("Name two different stations.")
    return along(network, find_route(network, (one, other)))


def along(network: Network, route: Sequence[str]) -> Corridor:
    """The longest stretch of a route that runs over no section twice."""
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


def vias_along(network: Network, route: Sequence[str], named: Collection[str]) -> tuple[str, ...]:
    """Those of the named stations that lie on the route, and what else it takes to keep to it."""
    cuts = [0, *(k for k in range(1, len(route) - 1) if route[k] in named), len(route) - 1]
    legs = ((*vias_for(network, route[a : b + 1]), route[b]) for a, b in pairwise(cuts))
    return tuple(station for leg in legs for station in leg)[:-1]


def vias_for(network: Network, route: Sequence[str]) -> tuple[str, ...]:
    """Stations to name as via so that the quickest way is this route and not a bypass."""
    if len(route) < 3 or find_route(network, (route[0], route[-1])) == tuple(route):
        return ()
    middle = len(route) // 2
    before, after = vias_for(network, route[: middle + 1]), vias_for(network, route[middle:])
    return (*before, route[middle], *after)
