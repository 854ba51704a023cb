"""The default search: the exact path, then two genetic searches with polishing, a thread each.

The two exchange nothing, so the answer does not depend on which thread runs faster.
"""

import math
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait

from trainpath.engine.insertion.exact import find_exact
from trainpath.engine.insertion.problem import Problem
from trainpath.engine.insertion.stochastic import evolve
from trainpath.engine.insertion.watch import PathWatch

_ISLANDS = 2
_CLOSE_SHARE = 0.01
# The trials of a short run are cheap, so it is searched several times over with fresh candidates.
_CALLS_IN_ALL, _MOST_ROUNDS = 28, 4


def auto(problem: Problem, watch: PathWatch) -> None:
    """Find the exact path, and then try to beat it by making other trains wait."""
    bound = find_exact(problem, watch)
    watch.take(problem)
    # Moving any train costs a fee, so a path within that fee of the bound cannot be beaten by it.
    fee = problem.timetable.prices.per_train_moved
    settled = problem.best_cost <= bound + fee and watch.short_s is None
    watch.proven = settled and not watch.stopped()
    # The grid can miss a gap of a few seconds, worth looking for unless there is little to gain.
    settled = settled and problem.best_cost <= bound + _CLOSE_SHARE * abs(bound)
    rounds = 0 if settled else max(1, min(_MOST_ROUNDS, _CALLS_IN_ALL // len(problem.draft.calls)))
    watch.iterations = 0
    for turn in range(rounds):
        # Even out of time it makes its first few trials, rather than give up with no path.
        if watch.stopped() if math.isinf(problem.best_cost) and not turn else watch.over():
            return
        for island in _evolve_islands(problem, watch, turn):
            watch.take(island)
        if watch.short_s is not None or watch.iterations == watch.options.iterations:
            return


def _evolve_islands(problem: Problem, watch: PathWatch, turn: int) -> list[Problem]:
    """Returns the islands, the best one last. One is read only between two of its slices."""
    islands = [problem, *(problem.twin() for _ in range(_ISLANDS - 1))]
    made, seed = watch.iterations, watch.options.seed * _ISLANDS + (turn << 40)
    budget = watch.options.iterations and watch.options.iterations - made
    trials = [0] * _ISLANDS
    searches = {
        k: evolve(island, seed + k, share, polishing=True)
        for k, island in enumerate(islands)
        if (share := budget and (budget + k) // _ISLANDS) != 0
    }
    with ThreadPoolExecutor(_ISLANDS, "island") as pool:
        running = {pool.submit(next, search, 0): k for k, search in searches.items()}
        while running:
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                k = running.pop(future)
                trials[k] = future.result() or trials[k]
                watch.iterations = made + sum(trials)
                watch.offer(islands[k])
                if future.result() and not watch.over():
                    running[pool.submit(next, searches[k], 0)] = k
    return sorted(islands, key=lambda island: -island.best_cost)
