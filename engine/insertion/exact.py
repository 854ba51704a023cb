"""The cheapest path with all other trains fixed: a sweep of the time grid, then to the second."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from trainpath.engine.insertion import scratch
from trainpath.engine.insertion.kernels import exact as kernels
from trainpath.engine.insertion.kernels.polish import COARSEST_S
from trainpath.engine.insertion.kernels.records import TimeGrid
from trainpath.engine.insertion.problem import Problem
from trainpath.engine.insertion.watch import PathWatch

GRID_S = 10
# A sweep looks at the stop flag after about so many nodes.
_NODES_AT_A_TIME = 250_000


def exact(problem: Problem, watch: PathWatch) -> None:
    """Find the cheapest path that moves no other train, and hand it to the watch."""
    find_exact(problem, watch)
    watch.proven = not watch.stopped()
    watch.take(problem)


def find_exact(problem: Problem, watch: PathWatch) -> float:
    """Leave the path as the problem's best trial; returns a lower bound on any path's cost."""
    world, calls = problem.world, len(problem.draft.calls)
    grid = scratch.new_grid(world)
    with others_fixed(problem):
        kernels.try_plain_paths(world, scratch.new_population(calls, np.zeros(0, np.int32), 0, 0))
        bound = watch.bound = kernels.frame(world, grid, GRID_S)
        if np.sum(grid.bands["count"][:calls]) > _NODES_AT_A_TIME:
            watch.offer(problem)  # something to show during a long sweep
        # At equal cost the sweep's path is to win, since it has the more even speeds.
        world.state["best_cost"] += 1e-7
        known_cost = problem.best_cost
        whole = scratch.with_room(grid, grid.bands[:calls])
        if sweep(problem, whole, GRID_S, watch.stopped):
            kernels.take_path(world, whole, GRID_S)
        # A plain path that won lies off the grid, and may be far from the best in its gap.
        kernels.polish_best(world, grid, 1 if problem.best_cost < known_cost else COARSEST_S)
    return bound


def sweep(problem: Problem, grid: TimeGrid, step_s: int, stop: Callable[[], bool]) -> bool:
    """Sweep a framed grid; false if it was stopped."""
    begin, last = int(problem.world.state["first_free_call"][0]), int(problem.subject["last"])
    stride = 1 + _NODES_AT_A_TIME // (1 + int(np.max(grid.bands["count"])))
    for high in range(last, begin - 1, -stride):
        if stop():
            return False
        kernels.sweep_subject(problem.world, grid, step_s, high, max(begin, high - stride + 1))
    return True


@contextmanager
def others_fixed(problem: Problem) -> Iterator[None]:
    """Let no other train give way, for the length of a `with` block."""
    fixed = problem.world.trains["fixed"]
    before = fixed.copy()
    fixed[:] = True
    try:
        yield
    finally:
        fixed[:] = before
