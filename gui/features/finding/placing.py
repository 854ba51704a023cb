"""Where the stations go on the schematic: by their coordinates, or else laid out."""

import math

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from trainpath.engine.model import Network
from trainpath.gui.jobs.context import Context

Points = NDArray[np.float64]

# Each station keeps its distance from at most so many others, which bounds the work.
_MOST_PIVOTS = 200
_ROUNDS = 120


def place_stations(_: Context, network: Network) -> Points:
    """Lay the schematic out in a worker, since a large network takes a while."""
    return positions(network)


def positions(network: Network) -> Points:
    """Place the stations: an x and a y for each in order, to any scale. The y grows downwards."""
    number = {station.id: k for k, station in enumerate(network.stations)}
    graph: nx.Graph[int] = nx.Graph()
    graph.add_nodes_from(number.values())
    graph.add_edges_from((number[s.start], number[s.end]) for s in network.sections)
    known = {
        k: (station.longitude, -station.latitude)
        for k, station in enumerate(network.stations)
        if station.longitude is not None and station.latitude is not None
    }
    points, loose = np.zeros((len(number), 2)), []
    for part in sorted(nx.connected_components(graph), key=len, reverse=True):
        own = {known[k] for k in part if k in known}
        if len(own) >= min(2, len(part)):
            _map(graph, part, known, points)
        else:
            loose.append(sorted(part))
    mapped = np.delete(points, [k for part in loose for k in part], axis=0)
    left, top, height = 0.0, 0.0, 0.0
    if len(mapped):
        left, top, height = mapped[:, 0].max(), mapped[:, 1].min(), np.ptp(mapped, axis=0).max()
    for members in loose:
        own_points = _laid_out(graph, members)
        longest = len(loose[0])
        step = (height or longest) / longest
        own_points = (own_points - own_points.min(axis=0)) * step
        points[members] = own_points + np.array([left + step * max(1, longest / 5), top])
        left = points[members, 0].max()
    return points


def _map(
    graph: "nx.Graph[int]", part: set[int], known: dict[int, tuple[float, float]], points: Points
) -> None:
    """A station without coordinates lies between its neighbours."""
    squeeze = math.cos(math.radians(np.mean([y for _, y in known.values()])))
    placed = [k for k in part if k in known]
    points[placed] = np.array([known[k] for k in placed]) * (squeeze, 1)
    unknown = [k for k in part if k not in known]
    points[unknown] = points[placed].mean(axis=0)
    pairs = np.array([(k, other) for k in unknown for other in graph[k]], dtype=int).reshape(-1, 2)
    counts = np.bincount(pairs[:, 0], minlength=len(points))[unknown, None]
    for _ in range(10 * _ROUNDS if unknown else 0):
        sums = np.zeros_like(points)
        np.add.at(sums, pairs[:, 0], points[pairs[:, 1]])
        points[unknown] = sums[unknown] / counts
    # The end of a branch would hide under the last station that has coordinates.
    nudge = np.ptp(points[placed], axis=0).max() / 40
    depths = nx.multi_source_dijkstra_path_length(graph, set(placed))
    for k in unknown:
        if np.abs(points[placed] - points[k]).sum(axis=1).min() < nudge / 4:
            points[k] += nudge * depths[k]


def _laid_out(graph: "nx.Graph[int]", members: list[int]) -> Points:
    """Stress majorisation (Gansner, Koren and North, 2004), started from pivot MDS.

    Every section is about 1 long, and the longest line runs downwards as in the diagram.
    """
    if len(members) == 1:
        return np.zeros((1, 2))
    pivots = np.unique(np.linspace(0, len(members) - 1, _MOST_PIVOTS).round().astype(int))
    reach = (nx.single_source_shortest_path_length(graph, members[p]) for p in pivots)
    hops = np.array([[own[k] for k in members] for own in reach], dtype=float).T
    centred = hops**2 - (hops**2).mean(axis=0)
    points = np.linalg.svd(centred - centred.mean(axis=1)[:, None], full_matrices=False)[0][:, :2]
    points *= np.array([1, 0.3]) * hops.max() / np.ptp(points[:, 0])
    if max(degree for _, degree in graph.degree(members)) <= 2 and hops.max() == len(members) - 1:
        points = np.column_stack([hops[:, hops.max(axis=0).argmax()], np.zeros(len(members))])
    else:
        # Branches of equal length would otherwise lie on each other.
        points += np.random.default_rng(0).normal(0, 0.2, points.shape)
        weights = np.divide(1, hops**2, out=np.zeros_like(hops), where=hops > 0)
        for _ in range(_ROUNDS):
            apart = points[:, None] - points[pivots]
            apart *= (hops / np.maximum(np.hypot(*apart.T).T, 1e-9))[..., None]
            wanted = np.einsum("ij,ijk->ik", weights, points[pivots] + apart)
            points = (points + wanted / weights.sum(axis=1)[:, None]) / 2
    upright: Points = points[:, ::-1] * (1, -1 if points[0, 0] > points[-1, 0] else 1)
    return upright
