"""The shortest path through a train's time-expanded graph, with all other trains where they are.

A node is a call, a time on its grid, and whether the train stands or at what pace it has come.
The graph has no cycles, so one sweep from the destination back gives every node its least cost
from there on. Stock and crew time is charged at the two ends, which leaves a section's arcs a cost
that does not depend on the time of day.
"""

import math

from trainpath.engine.insertion.kernels.buffers import charge_nodes, meets_new_path
from trainpath.engine.insertion.kernels.costs import change_cost, leg_cost, off_wanted, stop_cost
from trainpath.engine.insertion.kernels.paces import getting_up_s, pace_range_s, paces_before
from trainpath.engine.insertion.kernels.records import (
    FROM_REST,
    LEAST_EXTRA_STOP_S,
    STARTING,
    STOPPING,
    THROUGH,
    TRYING,
    TimeGrid,
    World,
)
from trainpath.engine.insertion.kernels.sections import find_blocks
from trainpath.engine.insertion.kernels.stations import free_span
from trainpath.engine.solving.compiled import kernel
from trainpath.engine.solving.records import NEVER, Record, Records

# Far below any real cost, these choose among equals: no stop, even speeds, no needless lateness.
_PER_STOP, _PER_UNEVEN_S2, _PER_LATE_S = 1e-4, 1e-11, 1e-8


@kernel
def sweep(world: World, grid: TimeGrid, step_s: int, high: int, low: int) -> None:
    """Fill the values of one train's calls, from index `high` back to `low`."""
    train = world.trains[world.calls[high].train]
    begin = first_free(world, world.calls[high].train)
    for index in range(high, low - 1, -1):
        band = grid.bands[index - train.first]
        _strike(grid, band, (0, THROUGH + paces_before(world, index)), 0, band.count)
        if index < train.last:
            _run_section(world, grid, index, step_s)
        if begin < index < train.last:
            _trim(grid, index - train.first, step_s, paces_before(world, index))
        if index > begin or index == train.first:
            _use_station(world, grid, index, step_s)


@kernel
def _strike(grid: TimeGrid, band: Record, rows: tuple[int, int], start: int, end: int) -> None:
    for row in range(rows[0], rows[1]):
        values = grid.values[row, band.offset + start : band.offset + max(start, end)]
        for k in range(len(values)):
            values[k] = math.inf


@kernel
def _trim(grid: TimeGrid, position: int, step_s: int, paces: int) -> None:
    """Cut off the late end of a band, and of the one before, where no path can be cheap enough."""
    band = grid.bands[position]
    last = band.count - 1
    while last >= 0:
        value = grid.values[STARTING, band.offset + last]
        for row in range(THROUGH, THROUGH + paces):
            value = min(value, grid.values[row, band.offset + last])
        if value < band.limit + band.limit_per_s * (band.departure + last * step_s):
            break
        last -= 1
    latest = band.departure + last * step_s
    for cut in (band, grid.bands[position - 1]):
        cut.count = max(0, min(cut.count, (latest - min(cut.arrival, cut.departure)) // step_s + 1))


@kernel
def first_free(world: World, train_index: int) -> int:
    """The first call of a train whose times the search may choose."""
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
    """The shortest stop that a call can be, if it is one."""
    call = world.calls[index]
    train = world.trains[call.train]
    if call.booked or index == train.first or index == train.last:
        return int(call.dwell_s)
    if call.earliest_departure > call.latest_arrival:
        return 1
    return int(min(LEAST_EXTRA_STOP_S, call.base_departure - call.base_arrival or NEVER))


@kernel
def arc_cost(world: World, index: int, pace: int, run_s: int, starts: bool) -> float:
    """Price a leg in the grid, with ties going to even speeds and fewer stops."""
    call = world.calls[index]
    ties = _PER_UNEVEN_S2 * (run_s - call.nominal_s) ** 2 + _PER_STOP * (starts > call.booked)
    return float(leg_cost(world, index, pace, run_s, starts) + ties)


@kernel
def longest_s(world: World, index: int) -> int:
    """The most that a leg can take, however it is entered and left."""
    call = world.calls[index]
    lost_s = max(call.start_s, getting_up_s(world, index, paces_before(world, index) - 1, 0))
    return int(call.crawl_s + lost_s + call.stop_s)


@kernel
def steps_up(span_s: int, step_s: int) -> int:
    """How many steps of the grid cover a span of time."""
    return -(-span_s // step_s)


@kernel
def _run_section(world: World, grid: TimeGrid, index: int, step_s: int) -> None:
    call = world.calls[index]
    train = world.trains[call.train]
    band, ahead = grid.bands[index - train.first], grid.bands[index + 1 - train.first]
    first_entry, last_entry = band.departure, band.departure + (band.count - 1) * step_s
    first_entry, last_entry = (
        max(first_entry, call.floor_departure),
        min(last_entry, call.latest_departure),
    )
    last_exit = max(ahead.arrival, ahead.departure) + ahead.count * step_s
    last_exit = min(last_exit, last_entry + longest_s(world, index))
    track = 1
    while call.open_tracks >> track and first_entry <= last_entry:
        if call.open_tracks >> track & 1:
            blocks = find_blocks(world, index, track, first_entry, max(last_entry, last_exit), True)
            gaps = _find_gaps(world, grid, blocks, first_entry, last_entry)
            buffered, shared = meets_new_path(world, index), not has_one_track(call)
            # Tracks share their nodes, so one's buffers are taken off again for the next.
            if buffered:
                _charge_buffers(world, grid, index, step_s, blocks, (-1.0 * shared, 1.0))
            for pace in range(call.paces):
                _run_at_pace(world, grid, index, step_s, pace, (blocks, gaps))
            if buffered:
                _charge_buffers(world, grid, index, step_s, blocks, (1.0, -1.0 * shared))
        track += 1


@kernel
def has_one_track(call: Record) -> bool:
    """Whether a leg has no choice of line track."""
    return bool(call.open_tracks & (call.open_tracks - 1) == 0)


@kernel
def _charge_buffers(
    world: World, grid: TimeGrid, index: int, step_s: int, blocks: int, signs: tuple[float, float]
) -> None:
    """On the nodes at the entry and at the exit of the section after a call, each with a sign."""
    for end in range(2):
        band = grid.bands[index + end - world.trains[world.calls[index].train].first]
        resting = STOPPING if end else STARTING
        for first, count in (resting, 1), (THROUGH, paces_before(world, index + end)):
            if signs[end]:
                values = grid.values[first : first + count, band.offset : band.offset + band.count]
                zero = band.arrival if first == STOPPING else band.departure
                charge_nodes(world, blocks, values, (zero, step_s), end > 0, signs[end])


@kernel
def _run_at_pace(
    world: World, grid: TimeGrid, index: int, step_s: int, pace: int, counts: tuple[int, int]
) -> None:
    """The ways of entering that lose no time share their arcs, which are tried only once."""
    call = world.calls[index]
    band = grid.bands[index - world.trains[call.train].first]
    tried = False
    for before in range(FROM_REST, paces_before(world, index)):
        if not may_be(world, index, before == FROM_REST):
            continue
        lost_s = getting_up_s(world, index, before, pace)
        cost = change_cost(world, index, before, pace)
        row = STARTING if before == FROM_REST else THROUGH + before
        if before == FROM_REST or lost_s or call.paces == 1:
            _relax(world, grid, index, step_s, (row, pace, lost_s, cost), counts)
            continue
        if not tried:
            _strike(grid, band, (TRYING, TRYING + 1), 0, band.count)
            _relax(world, grid, index, step_s, (TRYING, pace, 0, 0.0), counts)
            tried = True
        end = band.offset + band.count
        _lower(grid.values[row, band.offset : end], grid.values[TRYING, band.offset :], cost)


@kernel
def _find_gaps(world: World, grid: TimeGrid, blocks: int, entry: int, last_entry: int) -> int:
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
    grid: TimeGrid,
    index: int,
    step_s: int,
    entering: tuple[int, int, int, float],
    counts: tuple[int, int],
) -> None:
    """`entering` is the row to fill, the pace, and the time and money lost in taking that up."""
    for stops in range(2):
        if may_be(world, index + 1, stops > 0):
            _relax_to(world, grid, index, step_s, entering, (stops > 0, counts[0], counts[1]))


@kernel
def _relax_to(
    world: World,
    grid: TimeGrid,
    index: int,
    step_s: int,
    entering: tuple[int, int, int, float],
    leaving: tuple[bool, int, int],
) -> None:
    """All arcs of one section for one way of entering and leaving, a running time at a time."""
    (row, pace, lost_s, cost), (stops, blocks, gaps) = entering, leaving
    call = world.calls[index]
    train = world.trains[call.train]
    band, ahead = grid.bands[index - train.first], grid.bands[index + 1 - train.first]
    here = grid.values[row, band.offset :]
    there = grid.values[STOPPING if stops else THROUGH + pace, ahead.offset :]
    exit_zero = ahead.arrival if stops else ahead.departure
    # An arc from node i to node i + jump takes this long from pass to pass, plus the jump.
    level_s = exit_zero - band.departure - lost_s - call.stop_s * stops
    least_s, most_s = pace_range_s(world, index, pace)
    least_jump = max(1 - band.count, steps_up(least_s - level_s, step_s))
    most_jump = min(ahead.count - 1, (most_s - level_s) // step_s)
    if least_jump > most_jump:
        return
    cost += stop_cost(world, index, pace, stops)
    for jump in range(least_jump, most_jump + 1):
        arc = arc_cost(world, index, pace, level_s + jump * step_s, row == STARTING)
        grid.leg_costs[jump - least_jump] = cost + arc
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
def _use_station(world: World, grid: TimeGrid, index: int, step_s: int) -> None:
    call = world.calls[index]
    train = world.trains[call.train]
    if index == train.first or index == train.last:
        _end_of_run(world, grid, index, step_s)
        return
    passing = THROUGH, THROUGH + paces_before(world, index)
    if may_be(world, index, False):
        _keep_free(world, grid, index, step_s, passing, (0, 0))
    _stand(world, grid, index, step_s, True)
    if call.overhangs and least_dwell_s(world, index) == 0:
        _stand(world, grid, index, step_s, False)
    _arrive(world, grid, index, step_s, passing)
    _arrive(world, grid, index, step_s, (STOPPING, STOPPING + 1))


@kernel
def _end_of_run(world: World, grid: TimeGrid, index: int, step_s: int) -> None:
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
        _keep_free(world, grid, index, step_s, (row, row + 1), (call.dwell_s, 0))
        return
    rows = (STOPPING, STOPPING + 1) if standing else (THROUGH, THROUGH + paces_before(world, index))
    for k in range(band.count):
        time = (band.arrival if standing else band.departure) + k * step_s
        cost = train.cost_per_s * time + wanted * off_wanted(state, state.wanted_arrival, time)
        if call.floor_departure <= time + call.dwell_s <= call.latest_departure:
            for row in range(rows[0], rows[1]):
                grid.values[row, band.offset + k] = cost
    _keep_free(world, grid, index, step_s, rows, (0, call.dwell_s))
    _arrive(world, grid, index, step_s, rows)


@kernel
def _keep_free(
    world: World,
    grid: TimeGrid,
    index: int,
    step_s: int,
    rows: tuple[int, int],
    around_s: tuple[int, int],
) -> None:
    """Strike out nodes at which the station has no track from so long before to so long after."""
    band = grid.bands[index - world.trains[world.calls[index].train].first]
    before_s, after_s = around_s[0], around_s[1] + 1
    zero = band.arrival if rows[0] == STOPPING else band.departure
    time, end, k = zero - before_s, zero + (band.count - 1) * step_s + after_s, 0
    while time < end:
        start, time = free_span(world, index, time, end, around_s[0] + around_s[1] > 0)
        first, last = steps_up(start + before_s - zero, step_s), (time - after_s - zero) // step_s
        if first <= last:
            _strike(grid, band, rows, k, first)
            k = last + 1
    _strike(grid, band, rows, k, band.count)


@kernel
def _stand(world: World, grid: TimeGrid, index: int, step_s: int, waits: bool) -> None:
    """A train that comes to rest may leave at any time until its track is needed."""
    call = world.calls[index]
    band = grid.bands[index - world.trains[call.train].first]
    dwell_s = least_dwell_s(world, index)
    starting, stopping = grid.values[STARTING, band.offset :], grid.values[STOPPING, band.offset :]
    time, end = band.arrival, band.departure + (band.count - 1) * step_s + 1
    while time < end:
        start, time = free_span(world, index, time, end, waits)
        i, best = (time - 1 - band.departure) // step_s, math.inf
        last_j = min(band.count - 1, (time - 1 - dwell_s - band.arrival) // step_s)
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
def _arrive(world: World, grid: TimeGrid, index: int, step_s: int, rows: tuple[int, int]) -> None:
    call = world.calls[index]
    train = world.trains[call.train]
    band = grid.bands[index - train.first]
    zero = band.arrival if rows[0] == STOPPING else band.departure
    _strike(grid, band, rows, 0, min(band.count, steps_up(call.floor_arrival - zero, step_s)))
    _strike(grid, band, rows, max(0, (band.latest_arrival - zero) // step_s + 1), band.count)
    values = grid.values[rows[0], band.offset : band.offset + band.count]
    for k in range(0 if train.new else band.count):
        time = zero + k * step_s
        values[k] += call.lateness_per_s * max(0, time - call.due_arrival)
        values[k] += _PER_LATE_S * (time - call.base_arrival)
