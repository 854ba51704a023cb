"""Two annealing searches, a thread each, in rounds that grow longer.

They share their best plan only between rounds, so the answer does not depend on which
thread runs faster. A round is cut to what the time limit leaves, so that it always ends cold.
"""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial

import numpy as np

from trainpath.engine.dispatch.core.graph import copy_into, empty_plan, new_scratch
from trainpath.engine.dispatch.core.kernels import annealing
from trainpath.engine.dispatch.core.kernels.records import Graph, Plan
from trainpath.engine.solving.clock import Stopwatch
from trainpath.engine.solving.records import NEVER, Records

_ISLANDS = 2
_SLICE_S = 0.02
_FIRST_ROUND_PER_TRAIN = 30
_GROWTH = 2.0
# A round grows to no more than this many moves for each pair of trains; then fresh rounds do more.
_LONGEST_ROUND_PER_PAIR = 300
_SHORT_ROUND = 300
# Temperatures, as shares of the mean cost of the trains that others hinder.
_HOT, _COLD, _FROZEN = 0.4, 0.01, 1e-7
_FREEZING = 0.1  # the last share of a round, which settles what costs only a trifle


def _rank(plan: Plan) -> tuple[int, float]:
    return int(plan.totals["faults"][0]), float(plan.totals["value"][0])


class _Island:
    def __init__(self, graph: Graph, seed: int, start: Graph | None) -> None:
        self._graph, self._scratch, self._start = graph, new_scratch(graph, seed), start
        self._plans = empty_plan(graph), empty_plan(graph), empty_plan(graph)
        self.best = self._plans[2]
        self.moves = 0
        self.halted = False

    def construct(self) -> None:
        """From its start, if it has one; the trains that this leaves out are fitted in anew."""
        graph, trains = self._start or self._graph, self._graph.trains
        standing = np.flatnonzero(trains["standing"])
        latest = graph.operations["latest"][trains["first"][standing]]
        annealing.place_standing(graph, self.best, standing[np.argsort(latest, kind="stable")])
        if self._start is not None:
            self._fit_in(self._start)
            annealing.loosen(self._graph, self.best)
        self._fit_in(self._graph)
        self.adopt(self.best)

    def _fit_in(self, graph: Graph) -> None:
        """Standing trains first, then the others as they come."""
        order = np.lexsort((_first_holds_s(graph), ~graph.trains["standing"]))
        order = order[order < len(self.best.states)]
        for some in np.array_split(order, 1 + len(order) // 2):
            if not self.halted:
                annealing.construct(graph, self.best, self._scratch, some)

    def adopt(self, plan: Plan) -> None:
        for own in self._plans:
            copy_into(plan, own)

    def anneal(self, temperatures: Records) -> None:
        done, moves = 0, 1
        while done < len(temperatures) and not self.halted:
            began_s, some = time.perf_counter(), temperatures[done : done + moves]
            annealing.anneal(self._graph, self._plans, self._scratch, some)
            done, self.moves = done + len(some), self.moves + len(some)
            took_s = max(1e-6, time.perf_counter() - began_s)
            moves = max(1, min(2 * moves, int(moves * _SLICE_S / took_s)))
        self._polish()

    def _polish(self) -> None:
        plan, gained = self._plans[0], True
        copy_into(self.best, plan)
        while gained:
            gained = False
            for train in range(len(plan.states)):
                if not self.halted:
                    gained |= annealing.polish(self._graph, plan, self.best, self._scratch, train)


def _first_holds_s(graph: Graph) -> Records:
    """When each train can first need a resource."""
    operations = graph.operations
    holding = (operations["end_hold"] > operations["first_hold"]) & (operations["earliest"] != 0)
    times_s = np.full(len(graph.trains), NEVER)
    np.minimum.at(times_s, operations["train"][holding], operations["earliest"][holding])
    return times_s


class Islands:
    """`starts` are copies of the graph that each allow one known plan only.

    Where only a few trains are `busy`, rounds are sized for those, and stay short.
    """

    def __init__(
        self,
        graph: Graph,
        clock: Stopwatch,
        found: Callable[[float], None] = lambda _: None,
        starts: Sequence[Graph] = (),
        busy: int | None = None,
    ) -> None:
        self._clock, self._options, self._found = clock, clock.options, found
        seed = clock.options.seed * _ISLANDS
        movable = int(graph.settings["movable"][0])
        self._first_round = _FIRST_ROUND_PER_TRAIN * (busy or movable)
        self._longest_round = _SHORT_ROUND if busy else _LONGEST_ROUND_PER_PAIR * movable**2
        self._islands = [
            _Island(graph, seed + k, starts[k % len(starts)] if starts else None)
            for k in range(_ISLANDS)
        ]
        self._told, self._has_answer = math.inf, bool(starts)
        self._free_costs = graph.trains["free_cost"][:movable]
        self.bound = float(np.sum(self._free_costs))

    @property
    def iterations(self) -> int:
        return sum(island.moves for island in self._islands)

    def search(self) -> Iterator[Plan | None]:
        """The best plan after the first and after each round; None while there is no legal one.

        It holds until the next is asked for. The caller may stop asking when it has seen enough.
        """
        with ThreadPoolExecutor(_ISLANDS, "island") as pool:
            self._together(pool, _Island.construct, timed=self._has_answer)
            yield self._legal()
            for temperatures in self._rounds():
                self._together(pool, partial(_Island.anneal, temperatures=temperatures))
                yield self._legal()

    def _legal(self) -> Plan | None:
        return None if _rank(self._best())[0] else self._best()

    def _best(self) -> Plan:
        return min((island.best for island in self._islands), key=_rank)

    def _rounds(self) -> Iterator[Records]:
        wanted, per_s = float(self._first_round), math.inf
        budget = self._options.iterations or math.inf
        while not self._islands[0].halted and self.iterations < budget:
            faults, cost = _rank(self._best())
            left_s = self._clock.left_s
            if left_s <= 0 or (not faults and cost <= self.bound):
                return
            # What is left is better spent on one long round than on two short ones.
            affordable = 0.97 * left_s * per_s
            moves = affordable if affordable < wanted * (1 + _GROWTH) else wanted
            count = math.ceil(min(moves, (budget - self.iterations) / _ISLANDS))
            hindered = int(np.count_nonzero(self._best().states["cost"] > self._free_costs))
            mean_cost = max(1e-9, cost - self.bound) / max(1, hindered)
            began_s = self._clock.seconds
            freezing = int(count * _FREEZING)
            parts = (
                np.geomspace(_HOT, _COLD, count - freezing),
                np.geomspace(_COLD, _FROZEN, freezing),
            )
            yield mean_cost * np.concatenate(parts)
            per_s = count / (self._clock.seconds - began_s)
            wanted = min(wanted * _GROWTH, max(wanted, self._longest_round))
            best = self._best()
            for island in self._islands:
                island.adopt(best)

    def _together(
        self, pool: ThreadPoolExecutor, work: Callable[[_Island], None], *, timed: bool = True
    ) -> None:
        """A first plan is finished even after the time limit, if there is no other answer."""
        futures = [pool.submit(work, island) for island in self._islands]
        try:
            while True:
                finished = not wait(futures, _SLICE_S).not_done
                faults, cost = _rank(self._best())
                if not faults and cost < self._told:
                    self._told = cost
                    self._found(cost)
                stopped = self._clock.stopped()
                # Which island gets to the bound first is chance, so a repeatable search goes on.
                stopped |= not faults and cost <= self.bound and self._options.iterations is None
                if stopped or (timed and self._clock.left_s <= 0):
                    self._halt()
                if finished:
                    break
        except BaseException:
            self._halt()
            raise
        for future in futures:
            future.result()

    def _halt(self) -> None:
        for island in self._islands:
            island.halted = True
