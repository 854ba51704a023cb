"""A steady-state genetic search.

Good paths lie in separate gaps of the timetable. To keep several gaps alive, a child competes with
the candidate most like it, and only one that is like none takes the place of the worst.
"""

from trainpath.engine.insertion.kernels.candidates import (
    PLAIN_CANDIDATES,
    evaluate,
    make_starter,
    record_result,
)
from trainpath.engine.insertion.kernels.mutations import mutate, press_on, start_afresh
from trainpath.engine.insertion.kernels.polish import COARSEST_S, polish
from trainpath.engine.insertion.kernels.records import Population, TimeGrid, World
from trainpath.engine.insertion.kernels.trial import FAILED
from trainpath.engine.solving.chance import between, uniform
from trainpath.engine.solving.compiled import entry_point, kernel

_ALIKE_S = 600
_MARGIN_PER_TRAIN = 0.03
# Polishing one train takes about as long as this many trials, so each gets half of the time.
_TRIALS_PER_POLISH = 60


@entry_point
def run_genetic(world: World, population: Population, grid: TimeGrid, trials: int) -> None:
    """Breed, lay and price so many more candidate paths."""
    tally, child = population.tally[0], len(population.heads) - 1
    train = world.trains[world.state[0].subject]
    for _ in range(trials):
        if tally.trials < PLAIN_CANDIDATES:
            make_starter(world, population, child, tally.trials)
        elif tally.trials < 4 * child:
            start_afresh(world, population, child)
            if len(population.rivals) and uniform(tally) < 0.3:
                press_on(world, population, child, 0, train.last - train.first)
        else:
            _copy(population, _select(population), child)
            if uniform(tally) < 0.1:
                _cross(population, _select(population), child)
            else:
                mutate(world, population, child)
            while uniform(tally) < 0.25:
                mutate(world, population, child)
        evaluate(world, population, child)
        if tally.trials >= tally.polish_from:
            _polish_if_promising(world, population, grid, child)
        admit(population, child)


@kernel
def _polish_if_promising(world: World, population: Population, grid: TimeGrid, child: int) -> None:
    state, head, tally = world.state[0], population.heads[child], population.tally[0]
    # The rough paths of displaced trains are where polishing gains most.
    margin = _MARGIN_PER_TRAIN * state.touched * (abs(state.best_cost) + 100)
    if head.cost < min(FAILED, state.best_cost + margin):
        head.cost = polish(world, grid, COARSEST_S)
        record_result(world, population, child)
        tally.polish_from = tally.trials + _TRIALS_PER_POLISH * state.touched


@kernel
def _select(population: Population) -> int:
    """The best of a tournament, now and then a large one."""
    tally, heads = population.tally[0], population.heads
    chosen = between(tally, 0, len(heads) - 2)
    for _ in range(24 if uniform(tally) < 0.25 else 1):
        other = between(tally, 0, len(heads) - 2)
        if heads[other].cost < heads[chosen].cost:
            chosen = other
    return chosen


@kernel
def _cross(population: Population, mate: int, child: int) -> None:
    """Change over to the mate's path where the two come closest, past a random station."""
    genes, legs = population.genes, population.genes.shape[1] - 1
    cut = between(population.tally[0], 0, legs)
    for leg in range(cut + 1, legs):
        apart_s = abs(genes[mate, leg].departure - genes[child, leg].departure)
        if apart_s < abs(genes[mate, cut].departure - genes[child, cut].departure):
            cut = leg
    if cut > 0:
        genes[child, cut - 1].run_s += genes[mate, cut].departure - genes[child, cut].departure
    for leg in range(cut, legs + 1):
        genes[child, leg] = genes[mate, leg]
    for row in range(len(population.rivals)):
        if population.rows[mate, row].yield_until > cut:
            population.rows[child, row] = population.rows[mate, row]


@kernel
def admit(population: Population, child: int) -> None:
    """Let a child take the place of a worse member, of one like it if there is any."""
    heads = population.heads
    rival, nearest_s = 0, _ALIKE_S
    for other in range(child):
        apart_s = abs(heads[other].departure - heads[child].departure)
        apart_s += abs(heads[other].arrival - heads[child].arrival)
        if heads[other].signature == heads[child].signature and apart_s < nearest_s:
            rival, nearest_s = other, apart_s
        elif nearest_s == _ALIKE_S and heads[other].cost > heads[rival].cost:
            rival = other
    if heads[child].cost <= heads[rival].cost:
        _copy(population, child, rival)


@kernel
def _copy(population: Population, source: int, target: int) -> None:
    population.heads[target] = population.heads[source]
    for leg in range(population.genes.shape[1]):
        population.genes[target, leg] = population.genes[source, leg]
    for row in range(len(population.rivals)):
        population.rows[target, row] = population.rows[source, row]
