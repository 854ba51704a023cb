"""The evaluator that all stochastic searches share, and the plain candidates they start from."""

from trainpath.engine.insertion.kernels.paces import moving_s
from trainpath.engine.insertion.kernels.records import UNMOVED, Population, World
from trainpath.engine.insertion.kernels.trial import FAILED, begin_trial, finish_trial
from trainpath.engine.solving.compiled import kernel
from trainpath.engine.solving.records import NEVER

PLAIN_CANDIDATES = 6


@kernel
def evaluate(world: World, population: Population, who: int) -> None:
    """Repair a candidate into a legal timetable, price it, and write the repairs back."""
    train, head = world.trains[world.state[0].subject], population.heads[who]
    begin_trial(world)
    for row in range(len(population.rivals)):
        rival, genes = world.trains[population.rivals[row]], population.rows[who, row]
        rival.yield_from, rival.yield_until = genes.yield_from, genes.yield_until
        rival.rank, rival.recovery = genes.rank, genes.recovery
    journey_s = world.calls[train.first].start_s + world.calls[train.last - 1].stop_s
    for index in range(train.first, train.last + 1):
        call, gene = world.calls[index], population.genes[who, index - train.first]
        call.run_s, call.wait_s = min(max(gene.run_s, call.least_s), call.crawl_s), gene.wait_s
        if index <= world.state[0].first_free_call and not train.new:
            _continue_as_held(world, index)
        if train.first < index < train.last and (call.booked or call.wait_s):
            journey_s += max(call.dwell_s, call.wait_s) + call.start_s
            journey_s += world.calls[index - 1].stop_s
        journey_s += call.run_s

    if train.new:
        origin, end = world.calls[train.first], world.calls[train.last]
        departure = min(head.departure, end.latest_arrival - journey_s, origin.latest_departure)
        departure = max(departure, end.earliest_arrival - journey_s)
        origin.floor_departure = max(
            origin.floor_departure, min(departure, origin.latest_departure)
        )
    head.cost = finish_trial(world)
    population.tally[0].trials += 1
    record_result(world, population, who)


@kernel
def record_result(world: World, population: Population, who: int) -> None:
    """Write a trial's repairs back to its candidate, and note whether the search has gained."""
    tally, cost = population.tally[0], population.heads[who].cost
    if cost < FAILED:
        _write_back(world, population, who)
    # Only a gain of a twentieth of a percent counts as a sign that the search is not settled.
    if cost < tally.mark:
        tally.mark = cost - (5e-4 * abs(cost) if cost < FAILED else 0) - 1e-6
        tally.improved_at = tally.trials


@kernel
def _continue_as_held(world: World, index: int) -> None:
    """Up to where it is held, a delayed train has no choices left."""
    call = world.calls[index]
    if index < world.state[0].first_free_call:
        call.run_s = call.least_s
        call.wait_s = 0 if call.booked else call.base_departure - call.base_arrival
    elif not call.booked and call.earliest_departure > call.latest_arrival:
        call.wait_s = max(1, call.wait_s)


@kernel
def _write_back(world: World, population: Population, who: int) -> None:
    """Make the genes say what the trial did, and drop rows of trains that it did not touch."""
    state, head = world.state[0], population.heads[who]
    train = world.trains[state.subject]
    signature = 0
    for index in range(train.first, train.last + 1):
        call, gene = world.calls[index], population.genes[who, index - train.first]
        gene.departure = call.departure
        if index < train.last:
            gene.run_s = moving_s(world, index)
        signature += call.stands * (index * 7919)
    for n in range(1, state.touched):
        signature += (world.touched[n] + 1) * 104729
    head.departure = world.calls[state.first_free_call].departure
    head.arrival, head.signature = world.calls[train.last].arrival, signature % NEVER
    for row in range(len(population.rivals)):
        genes = population.rows[who, row]
        genes.moved = world.trains[population.rivals[row]].status != UNMOVED
        if not genes.moved:
            clear_row(population, who, row)


@kernel
def clear_row(population: Population, who: int, row: int) -> None:
    """Have one rival of a candidate give way nowhere."""
    genes = population.rows[who, row]
    genes.yield_from = genes.yield_until = genes.rank = genes.recovery = 0


@kernel
def make_plain(world: World, population: Population, who: int, departure: int, hurry: bool) -> None:
    """Make a candidate that runs economically or flat out, with no stop or help of its choosing."""
    train = world.trains[world.state[0].subject]
    population.heads[who].departure = departure
    for index in range(train.first, train.last + 1):
        call, gene = world.calls[index], population.genes[who, index - train.first]
        gene.run_s, gene.wait_s = call.least_s if hurry else call.nominal_s, 0
        gene.departure = departure
        departure += gene.run_s
    for row in range(len(population.rivals)):
        clear_row(population, who, row)


@kernel
def make_starter(world: World, population: Population, who: int, number: int) -> None:
    """Make one of PLAIN_CANDIDATES. Flat out from the earliest time finds a path if waiting can."""
    train = world.trains[world.state[0].subject]
    earliest = world.calls[train.first].earliest_departure
    departure = wanted_departure(world) if number < 4 else earliest
    make_plain(world, population, who, departure, number >= 2)
    if number % 2:
        for row in range(len(population.rivals)):
            population.rows[who, row].yield_until = train.last - train.first


@kernel
def wanted_departure(world: World) -> int:
    """The departure that best suits the request, for candidates to start from."""
    state = world.state[0]
    train = world.trains[state.subject]
    origin, end = world.calls[train.first], world.calls[train.last]
    if state.wanted_departure != NEVER:
        return int(state.wanted_departure)
    if state.wanted_arrival == NEVER:
        return int(origin.earliest_departure)
    departure = min(state.wanted_arrival, end.latest_arrival)
    for index in range(train.first, train.last):
        call = world.calls[index]
        departure -= call.nominal_s + call.dwell_s + call.booked * call.start_s
        departure -= world.calls[index + 1].booked * call.stop_s
    return int(departure)
