"""Routes through the network: the quickest line, and the quickest that a given train may take."""

import heapq
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

import networkx as nx

from trainpath.engine.model.errors import InputError
from trainpath.engine.model.names import find_category, find_stock
from trainpath.engine.model.network import Network, Section
from trainpath.engine.model.request import Request
from trainpath.engine.model.reversing import reversal_s, reversals, usual_reversal_s
from trainpath.engine.model.stock import Category, RollingStock
from trainpath.engine.model.timetable import Timetable

Route = tuple[str, ...]

_MOST_KEPT = 512


class Routing(NamedTuple):
    """All about a train that bears on its route."""

    category: str
    top_speed_kmh: float
    usual_reversal_s: int
    halting_s: int  # lost in stopping and starting again

    @classmethod
    def of(cls, category: Category, stock: RollingStock) -> "Routing":
        usual_s = usual_reversal_s(category, stock)
        return cls(category.id, stock.top_speed_kmh, usual_s, stock.start_s + stock.stop_s)


def routing_for(timetable: Timetable, request: Request) -> Routing:
    """What decides the route of the train that a request asks for."""
    category, stock = find_category(timetable, request.category), request.stock
    if not isinstance(stock, RollingStock):
        stock = find_stock(timetable, stock) if stock else timetable.stock_by_id[category.stock]
    routing = Routing.of(category, stock)
    return routing._replace(top_speed_kmh=request.top_speed_kmh or stock.top_speed_kmh)


def find_route(
    network: Network,
    waypoints: Sequence[str],
    routing: Routing | None = None,
    *,
    before: str | None = None,
    after: str | None = None,
) -> Route:
    """Every station on the quickest way through the waypoints (ids), in order.

    With `routing` it keeps off lines closed to that train, and counts the time of each reversal.
    `before` and `after` are the neighbours from and to which the train runs beyond its ends.
    """
    known = _known(network)
    route = [waypoints[0]]
    for here, there in pairwise(waypoints):
        try:
            route += nx.shortest_path(known.graph, here, there, weight="weight")[1:]
        except nx.NetworkXNoPath:
            names = f"{network.station(here).name} to {network.station(there).name}"
            raise InputError(f"No line leads from {names}.") from None
    whole = [station for station in (before, *route, after) if station is not None]
    if routing is None or not (
        closed_sections(network, route, routing.category) or reversals(network, whole)
    ):
        return tuple(route)
    key = tuple(waypoints), routing, before, after
    if (found := known.routes.get(key)) is None:
        if len(known.routes) >= _MOST_KEPT:
            known.routes.clear()
        found = known.routes[key] = _quickest_for(known, *key)
    if not found:
        ends = (network.place_name(waypoints[k]) for k in (0, -1))
        require_open(
            network, route, routing.category, "No other line leads from {} to {}.".format(*ends)
        )
    return found


def route_with_stops(
    network: Network, waypoints: Sequence[str], stops: Sequence[str], routing: Routing
) -> Route:
    """The quickest way through the waypoints that goes round no station with a stop."""
    route = find_route(network, waypoints, routing)
    if set(stops) <= set(route):
        return route
    named = [waypoints[0]]
    for ends in pairwise(waypoints):
        named += (*(s for s in find_route(network, ends)[1:-1] if s in stops), ends[1])
    return find_route(network, named, routing)


def closed_sections(network: Network, route: Sequence[str], category: str) -> list[int]:
    """The positions from which a route enters a section that is closed to the category."""
    around = network.sections_at
    return [k for k, (a, b) in enumerate(pairwise(route)) if category in around[a][b].closed_to]


def require_open(network: Network, route: Sequence[str], category: str, advice: str = "") -> None:
    """Raise `InputError`, naming the first stretch of the route that is closed to the category."""
    if closed := closed_sections(network, route, category):
        last = next(k for k in closed if k + 1 not in closed)
        line = network.place_name(route[closed[0]], route[last + 1])
        raise InputError(f"The line {line} is closed to {category} trains. {advice}".strip())


def vias_for(network: Network, route: Sequence[str], routing: Routing | None = None) -> Route:
    """Stations to name as via so that the quickest way is this route and not a bypass."""
    return tuple(route[k] for k in via_positions(network, route, (), routing))


def via_positions(
    network: Network, route: Sequence[str], named: Sequence[int], routing: Routing | None
) -> list[int]:
    """The `named` positions of a route, and those that it takes besides to keep a train to it."""
    cuts = [0, *named, len(route) - 1]
    cuts = sorted({*cuts, *(k for ends in pairwise(cuts) for k in _cuts(network, route, *ends))})
    # A train would go round a reversal. Each further via takes away some of the way round.
    with suppress(InputError):
        while routing is not None and reversals(network, route):
            found = find_route(network, [route[k] for k in cuts], routing)
            if found == tuple(route):
                break
            parts = next(
                (k for k, (a, b) in enumerate(zip(found, route, strict=False)) if a != b), 0
            )
            free = [k for k in range(len(route)) if k not in cuts]
            missed = [k for k in free if route[k] not in found] or free
            if not missed:
                break
            turning = [k for k in reversals(network, route) if k in missed]
            cuts = sorted((*cuts, min(turning or missed, key=lambda k: abs(k - parts))))
    return cuts[1:-1]


def _cuts(network: Network, route: Sequence[str], first: int, last: int) -> list[int]:
    part = tuple(route[first : last + 1])
    if len(part) < 3 or find_route(network, (part[0], part[-1])) == part:
        return []
    middle = first + len(part) // 2
    return [*_cuts(network, route, first, middle), middle, *_cuts(network, route, middle, last)]


class _RouteCache:
    """What has been worked out about one network."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.graph: nx.Graph[str] = nx.Graph()
        self.graph.add_nodes_from(network.station_by_id)
        self.graph.add_weighted_edges_from((s.start, s.end, _hours(s)) for s in network.sections)
        self.routes: dict[tuple[Route, Routing, str | None, str | None], Route] = {}


_latest = _RouteCache(Network())


def _known(network: Network) -> _RouteCache:
    # A network is too slow to hash, and a drag asks about the same one many times a second.
    global _latest
    known = _latest
    if known.network is not network:
        known = _latest = _RouteCache(network)
    return known


def _hours(section: Section, top_kmh: float = 1000) -> float:
    if not section.speed_limits:
        return section.length_km / min(section.speed_kmh, top_kmh)
    pieces = section.pieces_from(section.start)
    return sum(length_m / 1000 / min(kmh, top_kmh) for length_m, kmh, _ in pieces)


# The waypoint that a train is making for, the station that it came from, and where it is.
_State = tuple[int, str, str]


def _quickest_for(
    known: _RouteCache, waypoints: Route, routing: Routing, before: str | None, after: str | None
) -> Route:
    """Dijkstra's search over arrivals, since a reversal depends on where a train came from.

    It turns back the way it came only at a waypoint. Empty if no line is open.
    """
    network, goal = known.network, len(waypoints)

    def onward(target: int, here: str) -> int:
        while target < goal and waypoints[target] == here:
            target += 1
        return target

    def turning_h(came: str, here: str, goes: str | None) -> float:
        station = network.station_by_id[here]
        if not came or goes is None or not station.reverses(came, goes):
            return 0.0
        return (reversal_s(station, routing.usual_reversal_s) + routing.halting_s) / 3600

    start: _State = onward(0, waypoints[0]), before or "", waypoints[0]
    queue: list[tuple[float, _State, _State]] = [(0.0, start, start)]
    came_by: dict[_State, _State] = {}
    while queue:
        hours, state, previous = heapq.heappop(queue)
        if state in came_by:
            continue
        came_by[state] = previous
        target, came, here = state
        if target == goal:
            route = [here]
            while state != start:
                state = came_by[state]
                route.append(state[2])
            return tuple(route[::-1])
        at_waypoint = here == waypoints[target - 1]
        lines = {
            there: section
            for there, section in network.sections_at[here].items()
            if routing.category not in section.closed_to and (there != came or at_waypoint)
        }
        # Naming two neighbours is the only way to ask for a reversal that has a way round.
        ends = here, waypoints[target]
        if at_waypoint and goal > 2 and ends[1] in lines and find_route(network, ends) == ends:
            lines = {ends[1]: lines[ends[1]]}
        for there, section in lines.items():
            following = onward(target, there), here, there
            if following not in came_by:
                more = turning_h(came, here, there) + _hours(section, routing.top_speed_kmh)
                if following[0] == goal:
                    more += turning_h(here, there, after)
                heapq.heappush(queue, (hours + more, following, state))
    return ()
