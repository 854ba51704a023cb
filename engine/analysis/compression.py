"""UIC 406 compression: paths keep their order and shape, and are pushed as close as is legal."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

import networkx as nx

from trainpath.engine.analysis.stretches import Hold, Transit
from trainpath.engine.model import Network
from trainpath.engine.rules.headway import TrainKind, headway_s

_Place = tuple[str, str]
# For each direction and kind of train, the times of the last one: earlier ones bind less.
_Last = dict[tuple[str, int], tuple[int, int]]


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
        cycles = ([*ordered[k:], *ordered[: k + 1]] for k in set(firsts.values()))
        return max(map(self._last_shift_s, cycles), default=0)

    def _last_shift_s(self, transits: Sequence[Transit]) -> int:
        """How far the last must move, if the first stays and all follow as closely as they may."""
        last: dict[_Place, _Last] = defaultdict(dict)
        shift_s = 0
        for k, (_, holds) in enumerate(transits):
            needs_s = [
                need_s for hold in holds for need_s in self._needs_s(hold, last[_place(hold)])
            ]
            if k and not needs_s:
                continue  # nothing ties it to the first train
            shift_s = max(needs_s, default=0)
            for hold in holds:
                last[_place(hold)][hold.here, hold.kind] = (
                    hold.from_s + shift_s,
                    hold.until_s + shift_s,
                )
        return shift_s

    def _needs_s(self, hold: Hold, last: _Last) -> list[int]:
        """The least shift behind each of the trains before."""
        here, ahead, from_s, until_s, kind = hold
        if here == ahead:
            return [free_s - from_s for _, free_s in last.values()]
        crossing_s = self._network.sections_at[here][ahead].crossing_s
        return [
            max(entered_s - from_s, left_s - until_s) + self._headway_s(here, ahead, leader, kind)
            if entered_at == here
            else left_s + crossing_s - from_s
            for (entered_at, leader), (entered_s, left_s) in last.items()
        ]

    def _headway_s(self, here: str, ahead: str, leader: int, follower: int) -> int:
        key = here, ahead, leader, follower
        if key not in self._headways_s:
            section = self._network.section(here, ahead)
            self._headways_s[key] = headway_s(section, self._kinds[leader], self._kinds[follower])
        return self._headways_s[key]


def _place(hold: Hold) -> _Place:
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
