"""Routes through the network."""

from collections.abc import Sequence
from itertools import pairwise

import networkx as nx

from trainpath.engine.model.errors import InputError
from trainpath.engine.model.network import Network, Section

_latest: tuple[Network | None, "nx.Graph[str]"] = None, nx.Graph()


def find_route(network: Network, waypoints: Sequence[str]) -> tuple[str, ...]:
    """Every station on the quickest way through the waypoints (ids), in order."""
    graph, route = _graph(network), [waypoints[0]]
    for here, there in pairwise(waypoints):
        try:
            route += nx.shortest_path(graph, here, there, weight="weight")[1:]
        except nx.NetworkXNoPath:
            names = f"{network.station(here).name} to {network.station(there).name}"
            raise InputError(f"No line leads from {names}.") from None
    return tuple(route)


def _graph(network: Network) -> "nx.Graph[str]":
    # A network is too slow to hash, and a drag asks about the same one many times a second.
    global _latest
    known, graph = _latest
    if known is not network:
        graph = nx.Graph()
        graph.add_nodes_from(network.station_by_id)
        graph.add_weighted_edges_from((s.start, s.end, _hours(s)) for s in network.sections)
        _latest = network, graph
    return graph


def _hours(section: Section) -> float:
    if not section.speed_limits:
        return section.length_km / section.speed_kmh
    return sum(length_m / 1000 / kmh for length_m, kmh, _ in section.pieces_from(section.start))


def vias_for(network: Network, route: Sequence[str]) -> tuple[str, ...]:
    """Stations to name as via so that the quickest way is this route and not a bypass."""
    if len(route) < 3 or find_route(network, (route[0], route[-1])) == tuple(route):
        return ()
    middle = len(route) // 2
    before, after = vias_for(network, route[: middle + 1]), vias_for(network, route[middle:])
    return (*before, route[middle], *after)
