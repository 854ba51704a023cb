"""The algorithm of Mišauskaitė and Bagdonas: draw everything at random, and keep the best."""

from trainpath.engine.insertion.kernels.candidates import (
    PLAIN_CANDIDATES,
    clear_row,
    evaluate,
    make_starter,
)
from trainpath.engine.insertion.kernels.records import Population, World
from trainpath.engine.insertion.kernels.trial import FAILED
from trainpath.engine.solving.chance import between, uniform
from trainpath.engine.solving.compiled import entry_point, kernel

# Chance alone can miss a narrow gap, so after so many failures the plain candidates get a turn.
_PATIENCE = 200


@entry_point
def run_montecarlo(world: World, population: Population, trials: int) -> None:
    """Draw, lay and price so many more candidate paths."""
    tally = population.tally[0]
    for _ in range(trials):
        starter = tally.trials - _PATIENCE
        if world.state[0].best_cost >= FAILED and 0 <= starter < PLAIN_CANDIDATES:
            make_starter(world, population, 0, starter)
        else:
            _draw(world, population, 0)
        evaluate(world, population, 0)


@kernel
def _draw(world: World, population: Population, who: int) -> None:
    tally, train = population.tally[0], world.trains[world.state[0].subject]
    origin, legs = world.calls[train.first], train.last - train.first
    population.heads[who].departure = between(
        tally, origin.earliest_departure, origin.latest_departure
    )
    for leg in range(legs):
        call, gene = world.calls[train.first + leg], population.genes[who, leg]
        slowest, fastest = 1 / max(1, call.crawl_s), 1 / max(1, call.least_s)
        gene.run_s = round(1 / (slowest + uniform(tally) * (fastest - slowest)))
        gene.wait_s = 0
    for row in range(len(population.rivals)):
        clear_row(population, who, row)
        if uniform(tally) < 0.5:
            genes = population.rows[who, row]
            genes.yield_from, genes.yield_until = between(tally, 0, legs - 1), legs
