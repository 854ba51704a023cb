"""UIC 406 compression: paths keep their order and shape, and are pushed as close as is legal."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

import networkx as nx

from trainpath.engine.analysis.stretches import StretchUse, Transit
from trainpath.engine.model import Network
from trainpath.engine.rules.headway import TrainKind, headway_s
from trainpath.engine.rules.propagation import earliest_times_s
from trainpath.engine.solving.records import NEVER

_Place = tuple[str, str]
# For each direction and kind of train, the last one's number and hold: earlier ones bind less.
_Last = dict[tuple[str, int], tuple[int, StretchUse]]
_Arcs = list[dict[int, int]]  # from each train: the gap, by how many places further back


class Compressor:
    def __init__(self, network: Network, kinds: Sequence[TrainKind]) -> None:
        self._network, self._kinds = network, kinds
        self._headways_s: dict[tuple[str, str, int, int], int] = {}

    def cycle_s(self, transits: Sequence[Transit]) -> int:
        """The time from the first train to its repeat behind the last.

        Where trains use only a part of the stretch, each place has its own first train. The
        longest of their cycles counts.
        """
        ordered = _in_running_order(transits)
        firsts: dict[_Place, int] = {}
        for k, transit in enumerate(ordered):
            for hold in transit.holds:
                firsts.setdefault(_place(hold), k)
        arcs = self._arcs(ordered)
        return max((_cycle_s(arcs[k:] + arcs[:k]) for k in set(firsts.values())), default=0)

    def _arcs(self, transits: Sequence[Transit]) -> _Arcs:
        """Between the shifts of trains that repeat for ever: the first follows the last."""
        arcs: _Arcs = [{} for _ in transits]
        last: dict[_Place, _Last] = defaultdict(dict)
        for k, (_, holds) in enumerate([*transits, *transits], -len(transits)):
            for hold in holds if k >= 0 else ():
                for n, leader in last[_place(hold)].values():
                    if (gap_s := self._gap_s(leader, hold)) > arcs[n].get(k - n, -NEVER):
                        arcs[n][k - n] = gap_s
            for hold in holds:
                last[_place(hold)][hold.here, hold.kind] = k, hold
        return arcs

    def _gap_s(self, leader: StretchUse, hold: StretchUse) -> int:
        """How much more than a train before it a train has to be shifted."""
        here, ahead, from_s, until_s, kind = hold
        if here == ahead:
            return leader.until_s - from_s
        if here != leader.here:
            return leader.until_s + self._network.sections_at[here][ahead].crossing_s - from_s
        headway_s = self._headway_s(here, ahead, leader.kind, kind)
        return max(leader.from_s - from_s, leader.until_s - until_s) + headway_s

    def _headway_s(self, here: str, ahead: str, leader: int, follower: int) -> int:
        key = here, ahead, leader, follower
        if key not in self._headways_s:
            section = self._network.section(here, ahead)
            self._headways_s[key] = headway_s(section, self._kinds[leader], self._kinds[follower])
        return self._headways_s[key]


def _cycle_s(arcs: _Arcs) -> int:
    """How far the first train's repeat must move, if all follow as closely as they may."""
    count = len(arcs)

    def behind(_: object, k: int) -> list[tuple[int, int]]:
        return [(k + n, gap_s) for n, gap_s in arcs[k % count].items() if k + n <= count]

    return earliest_times_s([0] + [-NEVER] * count, behind)[-1]


def _place(hold: StretchUse) -> _Place:
    return (hold.here, hold.ahead) if hold.here < hold.ahead else (hold.ahead, hold.here)


def _in_running_order(transits: Sequence[Transit]) -> Sequence[Transit]:
    """A train that starts at a halt can be ahead of one that entered the stretch before it."""
    if all(len(transit.holds) == 1 for transit in transits):
        return transits
    users: dict[_Place, list[tuple[int, int]]] = defaultdict(list)
    for k, transit in enumerate(transits):
        for hold in transit.holds:
            users[_place(hold)].append((hold.from_s, k))
    before = {(a, b) for each in users.values() for (_, a), (_, b) in pairwise(sorted(each))}
    if all(a <= b for a, b in before):
        return transits
    graph: nx.DiGraph[int] = nx.DiGraph()
    graph.add_nodes_from(range(len(transits)))
    graph.add_edges_from((a, b) for a, b in before if a != b)
    try:
        return [transits[k] for k in nx.lexicographical_topological_sort(graph)]
    except nx.NetworkXUnfeasible:
        return transits  # trains that pass each other without a loop have no order
