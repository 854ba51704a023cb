"""Driving the compiled stochastic searches in short slices, so that they can report and stop."""

import time
from collections.abc import Callable, Iterator
from functools import partial

from trainpath.engine.insertion import scratch
from trainpath.engine.insertion.kernels.exact import adopt_best
from trainpath.engine.insertion.kernels.genetic import run_genetic
from trainpath.engine.insertion.kernels.montecarlo import run_montecarlo
from trainpath.engine.insertion.kernels.records import Population
from trainpath.engine.insertion.problem import Problem
from trainpath.engine.insertion.watch import PathWatch

_SLICE_S = 0.01
_POPULATION = 48
_UNLIMITED = 2**61
# The genetic search has settled after this many trials without a gain.
_PATIENCE, _PATIENCE_PER_CALL = 6000, 150


def genetic(problem: Problem, watch: PathWatch) -> None:
    """Search by breeding candidate paths, until that has settled."""
    options = watch.options
    _follow(problem, watch, evolve(problem, options.seed, options.iterations, polishing=False))


def montecarlo(problem: Problem, watch: PathWatch) -> None:
    """Search by drawing candidate paths at random."""
    population = scratch.new_population(
        len(problem.draft.calls), problem.rivals, 0, watch.options.seed
    )
    run = partial(run_montecarlo, problem.world, population)
    _follow(problem, watch, _slices(run, population, watch.options.iterations, _UNLIMITED))


def evolve(problem: Problem, seed: int, budget: int | None, *, polishing: bool) -> Iterator[int]:
    """The genetic search, from the problem's best trial if it has one. Yields the trials made."""
    calls = len(problem.draft.calls)
    population = scratch.new_population(calls, problem.rivals, _POPULATION, seed)
    grid = scratch.new_grid(problem.world)
    if polishing:
        population.tally["polish_from"] = 10 * _POPULATION
    adopt_best(problem.world, population)
    run = partial(run_genetic, problem.world, population, grid)
    return _slices(run, population, budget, _PATIENCE + _PATIENCE_PER_CALL * calls)


def _follow(problem: Problem, watch: PathWatch, slices: Iterator[int]) -> None:
    for trials in slices:
        watch.iterations = trials
        watch.offer(problem)
        if watch.over():
            break
    watch.take(problem)


def _slices(
    run: Callable[[int], None], population: Population, budget: int | None, patience: int
) -> Iterator[int]:
    """Slices are sized by the clock, but end on exact counts, so their size changes no answer."""
    tally, trials = population.tally[0], 8
    while (
        left := min(budget or _UNLIMITED, tally["improved_at"] + patience) - tally["trials"]
    ) > 0:
        began_s = time.perf_counter()
        run(int(min(trials, left)))
        took_s = time.perf_counter() - began_s
        trials = max(1, min(2 * trials, int(trials * _SLICE_S / max(took_s, 1e-6))))
        yield int(tally["trials"])
