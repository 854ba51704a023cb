"""Reading the cheapest path out of a swept grid, from the origin on."""

import math

from trainpath.engine.insertion.kernels.buffers import passage_cost
from trainpath.engine.insertion.kernels.costs import change_cost, stop_cost
from trainpath.engine.insertion.kernels.paces import getting_up_s, pace_before, pace_range_s
from trainpath.engine.insertion.kernels.records import STARTING, STOPPING, THROUGH, TimeGrid, World
from trainpath.engine.insertion.kernels.sections import clears, find_blocks
from trainpath.engine.insertion.kernels.stations import free_span
from trainpath.engine.insertion.kernels.sweep import (
    arc_cost,
    first_free,
    has_one_track,
    least_dwell_s,
    longest_s,
    may_be,
    steps_up,
)
from trainpath.engine.solving.compiled import kernel

# Rounding must not choose between equal paths: the earlier one is taken.
_ROUNDING = 1e-10


@kernel
def trace(world: World, grid: TimeGrid, train_index: int, step_s: int) -> bool:
    """Give a train the times of the grid's cheapest path. Without one, they are of no use."""
    train = world.trains[train_index]
    begin = first_free(world, train_index)
    for index in range(begin, train.last):
        call = world.calls[index]
        if index == train.first:
            found = _leave_origin(world, grid, index, step_s)
        elif call.stands:
            found = _leave_stop(world, grid, index, step_s)
        else:
            call.departure, found = call.arrival, True
        if not found or not _cross_section(world, grid, index, step_s):
            return False
    end = world.calls[train.last]
    end.departure = end.arrival + end.dwell_s
    return True


@kernel
def _leave_origin(world: World, grid: TimeGrid, index: int, step_s: int) -> bool:
    call, band = world.calls[index], grid.bands[0]
    call.stands = may_be(world, index, True)
    best = math.inf
    for i in range(band.count):
        value = grid.values[STARTING if call.stands else THROUGH, band.offset + i]
        if value < best - _ROUNDING:
            best, call.departure = value, band.departure + i * step_s
    call.arrival = call.departure - call.dwell_s
    return best < math.inf


@kernel
def _leave_stop(world: World, grid: TimeGrid, index: int, step_s: int) -> bool:
    call = world.calls[index]
    band = grid.bands[index - world.trains[call.train].first]
    end = band.departure + (band.count - 1) * step_s + 1
    start, until = free_span(world, index, call.arrival, end, True)
    # With no room to wait, it is here only because it can stop and go on in the same second.
    last = max(call.arrival, until - 1) if start == call.arrival else call.arrival
    first_i = max(0, steps_up(call.arrival + least_dwell_s(world, index) - band.departure, step_s))
    best = math.inf
    for i in range(first_i, min(band.count - 1, (last - band.departure) // step_s) + 1):
        value = grid.values[STARTING, band.offset + i]
        if value < best - _ROUNDING:
            best, call.departure = value, band.departure + i * step_s
    return best < math.inf


@kernel
def _cross_section(world: World, grid: TimeGrid, index: int, step_s: int) -> bool:
    call, following = world.calls[index], world.calls[index + 1]
    train = world.trains[call.train]
    ahead = grid.bands[index + 1 - train.first]
    before, best, track = pace_before(world, index), math.inf, 0
    while call.open_tracks >> (track := track + 1):
        if not call.open_tracks >> track & 1:
            continue
        last_exit = call.departure + longest_s(world, index)
        blocks = find_blocks(world, index, track, call.departure, last_exit, True)
        for way in range(2 * call.paces):
            stops, pace = way >= call.paces, way % call.paces
            zero = ahead.arrival if stops else ahead.departure
            extra_s = getting_up_s(world, index, before, pace) + call.stop_s * stops
            level_s = zero - call.departure - extra_s
            cost = change_cost(world, index, before, pace) + stop_cost(world, index, pace, stops)
            least_s, most_s = pace_range_s(world, index, pace)
            last_j = min(ahead.count - 1, (most_s - level_s) // step_s)
            for j in range(max(0, steps_up(least_s - level_s, step_s)), last_j + 1):
                value = grid.values[STOPPING if stops else THROUGH + pace, ahead.offset + j]
                if value == math.inf:
                    continue
                value += cost + arc_cost(world, index, pace, level_s + j * step_s, call.stands)
                exit_ = zero + j * step_s
                if value < best and not has_one_track(call):
                    value += passage_cost(world, blocks, call.departure, exit_)
                if value < best - _ROUNDING and _clear(
                    world, blocks, call.departure, exit_, extra_s
                ):
                    best, call.track, call.pace = value, track, pace
                    following.arrival, following.stands = exit_, stops
    return best < math.inf


@kernel
def _clear(world: World, blocks: int, entry: int, exit_: int, extra_s: int) -> bool:
    n = 0
    while n < blocks and clears(world.blocks[n], entry, exit_, extra_s):
        n += 1
    return n == blocks
