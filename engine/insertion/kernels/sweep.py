"""The shortest path through a train's time-expanded graph, with all other trains where they are.

A node is a call, a time on its grid, and whether the train is running or standing. The graph has
no cycles, so one sweep from the destination back gives every node its least cost from there on.
Stock and crew time is charged at the two ends, which leaves a section's arcs a cost that depends
on the running time alone.
"""

import math

from trainpath.engine.insertion.kernels.costs import leg_cost, off_wanted
from trainpath.engine.insertion.kernels.records import (
    LEAST_EXTRA_STOP_S,
    STARTING,
    STOPPING,
    THROUGH,
    Grid,
    World,
)
from trainpath.engine.insertion.kernels.sections import find_blocks
from trainpath.engine.insertion.kernels.stations import free_span
from trainpath.engine.solving.compiled import kernel
from trainpath.engine.solving.records import NEVER, Records

# Far below any real cost, these choose among equals: no stop, even speeds, no needless lateness.
_PER_STOP, _PER_UNEVEN_S2, _PER_LATE_S = 1e-4, 1e-11, 1e-8


@kernel
def sweep(world: World, grid: Grid, step_s: int, high: int, low: int) -> None:
    """Fill the values of one train's calls, from index `high` back to `low`."""
    train = world.trains[world.calls[high].train]
    begin = first_free(world, world.calls[high].train)
    for index in range(high, low - 1, -1):
        band = grid.bands[index - train.first]
        for row in range(3):
            values = grid.values[row, band.offset : band.offset + band.count]
            for k in range(band.count):
                values[k] = math.inf
        if index < train.last:
            _run_section(world, grid, index, step_s)
        if begin < index < train.last:
            _trim(grid, index - train.first, step_s)
        if index > begin or index == train.first:
            _use_station(world, grid, index, step_s)


@kernel
def _trim(grid: Grid, position: int, step_s: int) -> None:
    """Cut off the late end of a band, and of the one before, where no path can be cheap enough."""
    band = grid.bands[position]
    last = band.count - 1
    while last >= 0:
        value = min(
            grid.values[THROUGH, band.offset + last], grid.values[STARTING, band.offset + last]
        )
        if value < band.limit + band.limit_per_s * (band.departure + last * step_s):
            break
        last -= 1
    latest = band.departure + last * step_s
    for cut in (band, grid.bands[position - 1]):
        cut.count = max(0, min(cut.count, (latest - min(cut.arrival, cut.departure)) // step_s + 1))


@kernel
def first_free(world: World, train_index: int) -> int:
    if train_index == world.state[0].subject:
        return int(world.state[0].first_free_call)
    return int(world.trains[train_index].first)


@kernel
def may_be(world: World, index: int, standing: bool) -> bool:
    """Whether a call may be a stop, or a pass."""
    call = world.calls[index]
    train = world.trains[call.train]
    held = call.earliest_departure > call.latest_arrival
    must_stand = call.booked or call.dwell_s > 0 or held
    if index == train.first or index == train.last:
        return bool(standing == must_stand)
    return standing or not must_stand


@kernel
def least_dwell_s(world: World, index: int) -> int:
    call = world.calls[index]
    train = world.trains[call.train]
    if call.booked or index == train.first or index == train.last:
        return int(call.dwell_s)
    if call.earliest_departure > call.latest_arrival:
        return 1
    return int(min(LEAST_EXTRA_STOP_S, call.base_departure - call.base_arrival or NEVER))


@kernel
def arc_cost(world: World, index: int, run_s: int, starts: bool) -> float:
    call = world.calls[index]
    uneven = _PER_UNEVEN_S2 * (run_s - call.easy_s) ** 2
    return float(
        leg_cost(world, index, run_s, starts) + uneven + _PER_STOP * (starts > call.booked)
    )


@kernel
def steps_up(span_s: int, step_s: int) -> int:
    return -(-span_s // step_s)


@kernel
def _run_section(world: World, grid: Grid, index: int, step_s: int) -> None:
    call = world.calls[index]
    train = world.trains[call.train]
    band, ahead = grid.bands[index - train.first], grid.bands[index + 1 - train.first]
    first_entry, last_entry = band.departure, band.departure + (band.count - 1) * step_s
    first_entry, last_entry = (
        max(first_entry, call.floor_departure),
        min(last_entry, call.latest_departure),
    )
    last_exit = max(ahead.arrival, ahead.departure) + ahead.count * step_s
    last_exit = min(last_exit, last_entry + call.crawl_s + train.start_s + train.stop_s)
    track = 1
    while call.open_tracks >> track and first_entry <= last_entry:
        if call.open_tracks >> track & 1:
            blocks = find_blocks(world, index, track, first_entry, max(last_entry, last_exit), True)
            gaps = _find_gaps(world, grid, blocks, first_entry, last_entry)
            for ends in range(4):
                starts, stops = ends & 1 > 0, ends & 2 > 0
                if may_be(world, index, starts) and may_be(world, index + 1, stops):
                    _relax(world, grid, index, step_s, (starts, stops), (blocks, gaps))
        track += 1


@kernel
def _find_gaps(world: World, grid: Grid, blocks: int, entry: int, last_entry: int) -> int:
    """Cut the entry times wherever the train's place among the others changes."""
    count = 0
    while entry <= last_entry:
        gap = grid.gaps[count]
        gap.first_entry, gap.last_entry, gap.first_exit, gap.last_exit = (
            entry,
            last_entry,
            -NEVER,
            NEVER,
        )
        for n in range(blocks):
            block = world.blocks[n]
            if entry >= block.after_entry:
                gap.first_exit = max(gap.first_exit, block.after_exit)
                continue
            gap.last_entry = min(gap.last_entry, block.after_entry - 1)
            if entry > block.before_entry:
                gap.last_exit = -2 * NEVER
            elif block.slow_s == 0:
                gap.last_entry = min(gap.last_entry, block.before_entry)
                gap.last_exit = min(gap.last_exit, block.before_exit)
        entry = gap.last_entry + 1
        count += gap.last_exit >= max(gap.first_exit, gap.first_entry)
    return count


@kernel
def _relax(
    world: World,
    grid: Grid,
    index: int,
    step_s: int,
    ends: tuple[bool, bool],
    counts: tuple[int, int],
) -> None:
    """All arcs of one section for one choice of starting and stopping, a running time at a time."""
    (starts, stops), (blocks, gaps) = ends, counts
    call = world.calls[index]
    train = world.trains[call.train]
    band, ahead = grid.bands[index - train.first], grid.bands[index + 1 - train.first]
    here = grid.values[STARTING if starts else THROUGH, band.offset :]
    there = grid.values[STOPPING if stops else THROUGH, ahead.offset :]
    exit_zero = ahead.arrival if stops else ahead.departure
    # An arc from node i to node i + jump takes this long from pass to pass, plus the jump.
    level_s = exit_zero - band.departure - train.start_s * starts - train.stop_s * stops
    least_jump = max(1 - band.count, steps_up(call.least_s - level_s, step_s))
    most_jump = min(ahead.count - 1, (call.crawl_s - level_s) // step_s)
    for jump in range(least_jump, most_jump + 1):
        grid.leg_costs[jump - least_jump] = arc_cost(world, index, level_s + jump * step_s, starts)
    place = world.places[call.section]
    for n in range(gaps):
        gap = grid.gaps[n]
        first_i = steps_up(gap.first_entry - band.departure, step_s)
        last_i = (gap.last_entry - band.departure) // step_s
        first_j = max(0, steps_up(gap.first_exit - exit_zero, step_s))
        last_j = min(ahead.count - 1, (gap.last_exit - exit_zero) // step_s)
        for jump in range(max(least_jump, first_j - last_i), min(most_jump, last_j - first_i) + 1):
            top_j = last_j
            if place.end_works > place.first_works:
                last_exit = _before_restrictions(
                    world, blocks, gap.first_entry, level_s + jump * step_s
                )
                top_j = min(last_j, (last_exit - exit_zero) // step_s)
            low, high = max(first_i, first_j - jump), min(last_i, top_j - jump) + 1
            if low < high:
                _lower(here[low:high], there[low + jump :], grid.leg_costs[jump - least_jump])


@kernel
def _lower(values: Records, onward: Records, cost: float) -> None:
    """The hot loop, in a form that the compiler turns into vector instructions."""
    for k in range(len(values)):
        candidate = onward[k] + cost
        values[k] = candidate if candidate < values[k] else values[k]


@kernel
def _before_restrictions(world: World, blocks: int, entry: int, run_s: int) -> int:
    """The last exit that is clear of every speed restriction that this run is too fast for."""
    last_exit = NEVER
    for n in range(blocks):
        block = world.blocks[n]
        if block.slow_s != 0 and block.slow_s > run_s and entry < block.after_entry:
            last_exit = min(last_exit, block.before_exit)
    return last_exit


@kernel
def _use_station(world: World, grid: Grid, index: int, step_s: int) -> None:
    call = world.calls[index]
    train = world.trains[call.train]
    if index == train.first or index == train.last:
        _end_of_run(world, grid, index, step_s)
        return
    if may_be(world, index, False):
        _keep_free(world, grid, index, step_s, THROUGH, (0, 0))
    _stand(world, grid, index, step_s, True)
    if call.overhangs and least_dwell_s(world, index) == 0:
        _stand(world, grid, index, step_s, False)
    for row in (THROUGH, STOPPING):
        _arrive(world, grid, index, step_s, row)


@kernel
def _end_of_run(world: World, grid: Grid, index: int, step_s: int) -> None:
    """At its ends a train stands for a fixed time, and is charged for the time in between."""
    call, state = world.calls[index], world.state[0]
    train = world.trains[call.train]
    band, standing = grid.bands[index - train.first], may_be(world, index, True)
    wanted = train.new
    if index == train.first:
        row = STARTING if standing else THROUGH
        for k in range(band.count):
            time = band.departure + k * step_s
            cost = -train.cost_per_s * min(time, train.due_departure)
            cost += (
                off_wanted(state, state.wanted_departure, time) if wanted else _PER_LATE_S * time
            )
            if not call.floor_arrival <= time - call.dwell_s <= band.latest_arrival:
                cost = math.inf
            grid.values[row, band.offset + k] += cost
        _keep_free(world, grid, index, step_s, row, (call.dwell_s, 0))
        return
    row = STOPPING if standing else THROUGH
    for k in range(band.count):
        time = (band.arrival if standing else band.departure) + k * step_s
        cost = train.cost_per_s * time + wanted * off_wanted(state, state.wanted_arrival, time)
        if call.floor_departure <= time + call.dwell_s <= call.latest_departure:
            grid.values[row, band.offset + k] = cost
    _keep_free(world, grid, index, step_s, row, (0, call.dwell_s))
    _arrive(world, grid, index, step_s, row)


@kernel
def _keep_free(
    world: World, grid: Grid, index: int, step_s: int, row: int, around_s: tuple[int, int]
) -> None:
    """Strike out nodes at which the station has no track from so long before to so long after."""
    call = world.calls[index]
    band = grid.bands[index - world.trains[call.train].first]
    before_s, after_s = around_s[0], around_s[1] + world.places[call.station].gap_s
    zero = band.arrival if row == STOPPING else band.departure
    time, end, k = zero - before_s, zero + (band.count - 1) * step_s + after_s, 0
    while time < end:
        start, time = free_span(world, index, time, end, around_s[0] + around_s[1] > 0)
        first, last = steps_up(start + before_s - zero, step_s), (time - after_s - zero) // step_s
        if first <= last:
            for blocked in range(k, first):
                grid.values[row, band.offset + blocked] = math.inf
            k = last + 1
    for blocked in range(k, band.count):
        grid.values[row, band.offset + blocked] = math.inf


@kernel
def _stand(world: World, grid: Grid, index: int, step_s: int, waits: bool) -> None:
    """A train that comes to rest may leave at any time until its track is needed."""
    call = world.calls[index]
    band = grid.bands[index - world.trains[call.train].first]
    gap_s, dwell_s = world.places[call.station].gap_s, least_dwell_s(world, index)
    starting, stopping = grid.values[STARTING, band.offset :], grid.values[STOPPING, band.offset :]
    time, end = band.arrival, band.departure + (band.count - 1) * step_s + gap_s
    while time < end:
        start, time = free_span(world, index, time, end, waits)
        i, best = (time - gap_s - band.departure) // step_s, math.inf
        last_j = min(band.count - 1, (time - gap_s - dwell_s - band.arrival) // step_s)
        for j in range(last_j, steps_up(start - band.arrival, step_s) - 1, -1):
            ready = band.arrival + j * step_s + dwell_s
            if not waits:
                best = math.inf
            while i >= 0 and band.departure + i * step_s >= ready:
                if waits or band.departure + i * step_s == ready:
                    best = min(best, starting[i])
                i -= 1
            stopping[j] = min(stopping[j], best)


@kernel
def _arrive(world: World, grid: Grid, index: int, step_s: int, row: int) -> None:
    call = world.calls[index]
    train = world.trains[call.train]
    band = grid.bands[index - train.first]
    zero = band.arrival if row == STOPPING else band.departure
    values = grid.values[row, band.offset : band.offset + band.count]
    for k in range(min(band.count, steps_up(call.floor_arrival - zero, step_s))):
        values[k] = math.inf
    for k in range(max(0, (band.latest_arrival - zero) // step_s + 1), band.count):
        values[k] = math.inf
    for k in range(0 if train.new else band.count):
        time = zero + k * step_s
        values[k] += call.lateness_per_s * max(0, time - call.due_arrival)
        values[k] += _PER_LATE_S * (time - call.base_arrival)
