"""The entry points of the exact search."""

from trainpath.engine.insertion.kernels.candidates import (
    PLAIN_CANDIDATES,
    evaluate,
    make_plain,
    make_starter,
    record_result,
)
from trainpath.engine.insertion.kernels.framing import frame_all
from trainpath.engine.insertion.kernels.genetic import admit
from trainpath.engine.insertion.kernels.polish import polish
from trainpath.engine.insertion.kernels.records import Population, TimeGrid, World
from trainpath.engine.insertion.kernels.sweep import sweep
from trainpath.engine.insertion.kernels.trace import trace
from trainpath.engine.insertion.kernels.trial import (
    FAILED,
    begin_trial,
    follow_through,
    resume_best,
)
from trainpath.engine.solving.compiled import entry_point

_SPREAD_DEPARTURES = 24
_LOST_S = 600


@entry_point
def try_plain_paths(world: World, population: Population) -> None:
    """Lay a few plain paths. The best one bounds the grid, and can thread gaps finer than it."""
    origin = world.calls[world.trains[world.state[0].subject].first]
    for number in range(0, PLAIN_CANDIDATES, 2):
        make_starter(world, population, 0, number)
        evaluate(world, population, 0)
    # Where a pin holds it later on, one that leaves long before would only wait for it.
    train = world.trains[origin.train]
    earliest, run_s = origin.earliest_departure, 0
    for index in range(train.first + 1, train.last + 1):
        run_s += world.calls[index - 1].nominal_s + world.calls[index].dwell_s
        earliest = max(earliest, world.calls[index].earliest_departure - run_s - _LOST_S)
    earliest = min(earliest, origin.latest_departure)
    window_s = origin.latest_departure - earliest
    count = min(_SPREAD_DEPARTURES, window_s // 120) if train.new else 0
    for k in range(count):
        departure = earliest + window_s * (k + 1) // count
        make_plain(world, population, 0, departure, False)
        evaluate(world, population, 0)


@entry_point
def frame(world: World, grid: TimeGrid, step_s: int) -> float:
    """Frame the grid of all times that could beat the best trial; returns a lower bound."""
    begin_trial(world)
    return frame_all(world, grid, step_s, world.state[0].best_cost)


@entry_point
def sweep_subject(world: World, grid: TimeGrid, step_s: int, high: int, low: int) -> None:
    """Sweep some calls of the framed grid, so that Python can stop between two sweeps."""
    sweep(world, grid, step_s, high, low)


@entry_point
def take_path(world: World, grid: TimeGrid, step_s: int) -> float:
    """Make the swept grid's cheapest path a trial; returns its cost."""
    state = world.state[0]
    held = world.calls[state.first_free_call]
    if state.first_free_call > world.trains[state.subject].first:
        held.arrival = held.latest_arrival
        held.stands = held.stands or held.earliest_departure > held.latest_arrival
    if not trace(world, grid, state.subject, step_s):
        return FAILED
    return follow_through(world)


@entry_point
def polish_best(world: World, grid: TimeGrid, coarsest_s: int) -> None:
    """Improve the best trial locally, if there is one."""
    if world.state[0].best_cost < FAILED:
        resume_best(world)
        polish(world, grid, coarsest_s)


@entry_point
def adopt_best(world: World, population: Population) -> None:
    """Let the best trial so far, however it was found, into a population."""
    if world.state[0].best_cost < FAILED:
        child = len(population.heads) - 1
        make_plain(world, population, child, 0, False)
        resume_best(world)
        population.heads[child].cost = world.state[0].best_cost
        record_result(world, population, child)
        admit(population, child)
