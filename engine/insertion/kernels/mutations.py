"""Changes to a candidate that a planner might try by hand."""

from trainpath.engine.insertion.kernels.candidates import clear_row, make_plain, wanted_departure
from trainpath.engine.insertion.kernels.records import LEAST_EXTRA_STOP_S, Population, World
from trainpath.engine.insertion.kernels.trial import RECOVERY_LEVELS
from trainpath.engine.solving.chance import between, nudge_s, uniform
from trainpath.engine.solving.compiled import kernel


@kernel
def mutate(world: World, population: Population, who: int) -> None:
    """Change a candidate at random: its departure, speeds, waits, or who gives way to it."""
    tally, head = population.tally[0], population.heads[who]
    train = world.trains[world.state[0].subject]
    start, end = _stretch(world, population)
    choice = uniform(tally) * (1.0 if len(population.rivals) else 0.76)
    if choice < 0.08:
        head.departure += nudge_s(tally, 1800)
    elif choice < 0.13:
        start_afresh(world, population, who)
    elif choice < 0.25:
        _set_pace(world, population, who, start, end, _pace(population))
    elif choice < 0.40:
        _spread(world, population, who, start, end, 0)
    elif choice < 0.58:
        # Move one station in time, and make up for it further on, or not.
        shift_s = nudge_s(tally, 600)
        _spread(world, population, who, start, end, shift_s)
        if end < train.last - train.first and uniform(tally) < 0.6:
            _spread(
                world,
                population,
                who,
                end,
                between(tally, end + 1, train.last - train.first),
                -shift_s,
            )
    elif choice < 0.66:
        shift_s = nudge_s(tally, 1200)
        head.departure += shift_s
        _spread(world, population, who, world.state[0].first_free_call - train.first, end, -shift_s)
    elif choice < 0.70:
        _start_later(world, population, who, end)
    elif choice < 0.76:
        _move_wait(world, population, who, start, end)
    elif choice < 0.88:
        press_on(world, population, who, start, end)
    else:
        _revise_row(world, population, who)


@kernel
def start_afresh(world: World, population: Population, who: int) -> None:
    """Make a new candidate at a random departure."""
    tally, train = population.tally[0], world.trains[world.state[0].subject]
    origin, legs = world.calls[train.first], train.last - train.first
    departure = between(tally, origin.earliest_departure, origin.latest_departure)
    if uniform(tally) < 0.3:
        departure = wanted_departure(world) + nudge_s(tally, 3600)
    make_plain(world, population, who, departure, False)
    _set_pace(world, population, who, 0, legs, _pace(population))


@kernel
def _stretch(world: World, population: Population) -> tuple[int, int]:
    """Two calls, counted from the origin; short stretches and the two ends come up often."""
    tally, train = population.tally[0], world.trains[world.state[0].subject]
    first, legs = world.state[0].first_free_call - train.first, train.last - train.first
    length = min(legs - first, abs(nudge_s(tally, 2 * (legs - first))))
    start = between(tally, first - length // 2, legs - length + length // 2)
    start = min(max(start, first), legs - length)
    return start, start + length


@kernel
def _pace(population: Population) -> float:
    tally = population.tally[0]
    choice = uniform(tally)
    if choice < 0.5:
        return 1.0
    return 0.0 if choice < 0.7 else 0.85 + 0.55 * uniform(tally)


@kernel
def _set_pace(
    world: World, population: Population, who: int, start: int, end: int, pace: float
) -> int:
    """Run a stretch without waits in `pace` times its nominal time; returns what it then takes."""
    first, total_s = world.trains[world.state[0].subject].first, 0
    for leg in range(start, end):
        call, gene = world.calls[first + leg], population.genes[who, leg]
        gene.run_s = min(max(int(call.nominal_s * pace), call.least_s), call.crawl_s)
        total_s += gene.run_s
        population.genes[who, leg + 1].wait_s = 0
    return total_s


@kernel
def _moving_s(world: World, population: Population, who: int, start: int, end: int) -> int:
    """The time between two departures, less what booked stops need."""
    train = world.trains[world.state[0].subject]
    total_s = population.genes[who, end].departure - population.genes[who, start].departure
    for index in range(train.first + start, train.first + end):
        call, following = world.calls[index], world.calls[index + 1]
        total_s -= call.booked * call.start_s
        total_s -= following.booked * call.stop_s + following.dwell_s
    origin = world.calls[train.first + start]
    if start > 0 and not origin.booked:
        before = population.genes[who, start - 1]
        waited_s = population.genes[who, start].departure - before.departure - before.run_s
        total_s -= origin.start_s * (waited_s > origin.start_s)
    return int(total_s)


@kernel
def _spread(
    world: World, population: Population, who: int, start: int, end: int, extra_s: int
) -> None:
    """Even out the speeds of a stretch, so that it rolls through the time it used to stand."""
    total_s = _moving_s(world, population, who, start, end) + extra_s
    low, high = 0.0, 4.0
    for _ in range(11):
        middle = (low + high) / 2
        if _set_pace(world, population, who, start, end, middle) > total_s:
            high = middle
        else:
            low = middle
    missing_s = total_s - _set_pace(world, population, who, start, end, low)
    for leg in range(start, end):
        share_s = max(0, missing_s) // (end - leg)
        population.genes[who, leg].run_s += share_s
        missing_s -= share_s


@kernel
def _start_later(world: World, population: Population, who: int, end: int) -> None:
    """Keep the time at one station, and leave just in time to get there at an easy pace."""
    had_s = _moving_s(world, population, who, 0, end)
    needed_s = _set_pace(world, population, who, 0, end, _pace(population))
    population.heads[who].departure += had_s - needed_s


@kernel
def _move_wait(world: World, population: Population, who: int, start: int, end: int) -> None:
    """Gather a stretch's spare time, or some more, into a stop at its start."""
    tally = population.tally[0]
    had_s = _moving_s(world, population, who, start, end)
    spare_s = had_s - _set_pace(world, population, who, start, end, _pace(population))
    index = world.trains[world.state[0].subject].first + start
    if start > 0:
        wait_s = spare_s - world.calls[index].start_s - world.calls[index - 1].stop_s
        wait_s = wait_s if uniform(tally) < 0.6 else between(tally, 0, 900)
        population.genes[who, start].wait_s = max(LEAST_EXTRA_STOP_S, wait_s)


@kernel
def press_on(world: World, population: Population, who: int, start: int, end: int) -> None:
    """Stop giving way on a stretch: to anyone, to trains up to some priority, or to some."""
    tally, train = population.tally[0], world.trains[world.state[0].subject]
    if uniform(tally) < 0.7:
        population.genes[who, start].wait_s = 0
        _set_pace(world, population, who, start, end, _pace(population))
    elif uniform(tally) < 0.5:
        population.heads[who].departure += nudge_s(tally, 900)
    else:
        _spread(world, population, who, start, end, nudge_s(tally, 600))
    if uniform(tally) < 0.5:
        end = train.last - train.first
    rivals = population.rivals
    ceiling = world.trains[rivals[between(tally, 0, len(rivals) - 1)]].priority
    choice = uniform(tally)
    for row in range(len(rivals)):
        if choice < 0.4 or (
            world.trains[rivals[row]].priority <= ceiling if choice < 0.7 else uniform(tally) < 0.5
        ):
            genes = population.rows[who, row]
            yielded = genes.yield_until > genes.yield_from
            genes.yield_from = min(start, genes.yield_from) if yielded else start
            genes.yield_until = max(end, genes.yield_until)


@kernel
def _revise_row(world: World, population: Population, who: int) -> None:
    """Think again about one train that waits, or about any other."""
    tally, train = population.tally[0], world.trains[world.state[0].subject]
    row, waiting = between(tally, 0, len(population.rivals) - 1), 0
    for other in range(len(population.rivals)):
        if population.rows[who, other].moved:
            waiting += 1
            if uniform(tally) * waiting < 1:
                row = other
    genes, choice = population.rows[who, row], uniform(tally)
    if choice < 0.25:
        clear_row(population, who, row)
    elif choice < 0.40:
        genes.yield_from = between(tally, 0, train.last - train.first)
    elif choice < 0.55:
        genes.yield_until = between(tally, 0, train.last - train.first)
    elif choice < 0.80:
        genes.rank = between(tally, -1, 1)
    else:
        genes.recovery = between(tally, 0, RECOVERY_LEVELS - 1)
