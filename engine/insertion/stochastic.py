"""Driving the compiled stochastic searches in short slices, so that they can report and stop."""

import time
from collections.abc import Callable

import numpy as np

from trainpath.engine.insertion.kernels import records
from trainpath.engine.insertion.kernels.genetic import run_genetic
from trainpath.engine.insertion.kernels.montecarlo import run_montecarlo
from trainpath.engine.insertion.kernels.records import Population, World
from trainpath.engine.insertion.problem import Problem
from trainpath.engine.insertion.watch import Watch

_SLICE_S = 0.02
_POPULATION = 48
# The genetic search has settled after this many trials without a gain.
_PATIENCE, _PATIENCE_PER_CALL = 6000, 400


def new_population(problem: Problem, size: int, seed: int) -> Population:
    heads = np.zeros(size + 1, records.HEAD)
    heads["cost"], heads["signature"] = np.inf, records.NOBODY
    tally = np.zeros(1, records.TALLY)
    tally["random"], tally["mark"] = seed % 2**64, np.inf
    return Population(
        heads=heads,
        genes=np.zeros((size + 1, len(problem.draft.calls)), records.GENE),
        rows=np.zeros((size + 1, len(problem.rivals)), records.ROW),
        rivals=problem.rivals,
        tally=tally,
    )


def genetic(problem: Problem, watch: Watch) -> None:
    population = new_population(problem, _POPULATION, watch.options.seed)
    patience = _PATIENCE + _PATIENCE_PER_CALL * len(problem.draft.calls)
    _drive(run_genetic, problem.world, population, watch, patience)


def montecarlo(problem: Problem, watch: Watch) -> None:
    population = new_population(problem, 0, watch.options.seed)
    _drive(run_montecarlo, problem.world, population, watch, records.NEVER)


def _drive(
    run: Callable[[World, Population, int], None],
    world: World,
    population: Population,
    watch: Watch,
    patience: int,
) -> None:
    """Slices are sized by the clock, but end on exact counts, so their size changes no answer."""
    tally, trials = population.tally[0], 8
    budget = watch.options.iterations or 2**62
    while (left := min(budget, tally["improved_at"] + patience) - tally["trials"]) > 0:
        began_s = time.perf_counter()
        run(world, population, int(min(trials, left)))
        took_s = time.perf_counter() - began_s
        trials = max(1, min(4 * trials, int(trials * _SLICE_S / max(took_s, 1e-6))))
        watch.iterations = int(tally["trials"])
        watch.offer(world)
        if watch.over():
            return
