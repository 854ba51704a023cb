"""Which times a grid covers: all that could beat a known cost, or those near a present path."""

import math

from trainpath.engine.insertion.kernels.costs import leg_cost
from trainpath.engine.insertion.kernels.paces import pace_range_s
from trainpath.engine.insertion.kernels.records import TimeGrid, World
from trainpath.engine.insertion.kernels.sections import clears, find_blocks
from trainpath.engine.insertion.kernels.sweep import may_be, steps_up
from trainpath.engine.solving.compiled import kernel
from trainpath.engine.solving.records import NEVER

# Nodes on either side of a present time, in a grid for polishing.
NEAR_STEPS = 12
# More than rounding and the sweep's tie-breaking can add to a cost.
_SAFETY = 0.05


@kernel
def frame_all(world: World, grid: TimeGrid, step_s: int, known_cost: float) -> float:
    """Frame the subject's grid; returns a lower bound on its cost, whatever other trains do.

    Each call's grid starts at the earliest that the train can be there, so the fastest run lies
    on the grid and no time is lost to rounding, however many sections there are.
    """
    state = world.state[0]
    train = world.trains[state.subject]
    _note_ceilings(world, grid, state.subject)
    free_cost = _free_cost(world, grid, 0.0)
    excess = known_cost + train.base_cost - free_cost + _SAFETY
    leeway_s = _leeway_s(world, grid, free_cost, excess)
    _limit_times(world, grid, excess, leeway_s)
    if train.new:
        _limit_by_traffic(world, grid)
    ready, offset = -NEVER, 0
    for index in range(train.first, train.last + 1):
        call, band = world.calls[index], grid.bands[index - train.first]
        passes = may_be(world, index, False)
        stop_s = world.calls[index - 1].stop_s if index > train.first else 0
        band.arrival = max(ready + stop_s, call.floor_arrival)
        passing = max(ready, call.floor_arrival)
        band.departure = max(
            passing if passes else band.arrival + call.dwell_s, call.floor_departure
        )
        ready = band.departure + call.least_s + call.start_s * (not passes)
        band.arrival += max(0, (band.earliest - band.arrival) // step_s) * step_s
        band.departure += max(0, (band.earliest - band.departure) // step_s) * step_s
        band.count = max(0, steps_up(band.latest - min(band.arrival, band.departure), step_s) + 1)
        band.offset, offset = offset, offset + band.count
    return float(free_cost - train.base_cost)


@kernel
def _free_cost(world: World, grid: TimeGrid, rebate_per_s: float) -> float:
    """The subject's cost on an empty line, if time were cheaper by a rebate.

    Each leg's part is left in `slow_s` if there is no rebate, and else in `limit`.
    """
    train = world.trains[world.state[0].subject]
    total = 0.0
    for index in range(train.first, train.last):
        call, following = world.calls[index], world.calls[index + 1]
        fixed_s = call.start_s * call.booked + call.stop_s * following.booked
        fixed_s += following.dwell_s * (index + 1 < train.last)
        best = math.inf
        for pace in range(call.paces):
            least_s, most_s = pace_range_s(world, index, pace)
            for run_s in range(least_s, most_s + 1):
                time_cost = (train.cost_per_s - rebate_per_s) * (run_s + fixed_s)
                best = min(best, leg_cost(world, index, pace, run_s, call.booked) + time_cost)
        if rebate_per_s == 0:
            grid.bands[index - train.first].slow_s = best
        grid.bands[index - train.first].limit = best
        total += best
    return total


@kernel
def _leeway_s(world: World, grid: TimeGrid, free_cost: float, excess: float) -> int:
    """How much longer than the sum of its `slow_s` any stretch of a cheap enough path can take.

    A leg that takes t costs at least its rebated optimum plus the rebate times t. So a stretch
    that took longer would by itself use up all the excess over the free cost. Any rebate gives a
    true limit, and the same reasoning gives each call the `limit` of its values.
    """
    train = world.trains[world.state[0].subject]
    legs = train.last - train.first
    if not excess < train.cost_per_s * NEVER / 16:
        for position in range(legs + 1):
            grid.bands[position].slow_s, grid.bands[position].limit = 0, math.inf
        return NEVER // 2
    rebate_per_s, longest_s = 0.0, math.inf
    for share in (1.0, 0.5, 0.2):
        tried_per_s = share * train.cost_per_s
        journey_s = (free_cost - _free_cost(world, grid, tried_per_s) + excess) / tried_per_s
        if journey_s >= longest_s:
            _free_cost(world, grid, rebate_per_s)
            break
        rebate_per_s, longest_s = tried_per_s, journey_s
    limit = free_cost + excess + rebate_per_s * world.calls[train.first].latest_departure
    for position in range(legs + 1):
        band = grid.bands[position]
        rebated = band.limit if position < legs else 0.0
        band.slow_s = (band.slow_s - rebated) / rebate_per_s
        band.limit = limit if train.new and position else math.inf
        band.limit_per_s = train.cost_per_s - rebate_per_s
        limit -= rebated
    return int(max(0.0, excess) / rebate_per_s) + 1


@kernel
def _limit_times(world: World, grid: TimeGrid, excess: float, leeway_s: int) -> None:
    """Carry the latest times forward along the run, and the earliest back."""
    state = world.state[0]
    train = world.trains[state.subject]
    off_s = int(min(NEVER / 2, max(0.0, excess) / max(state.off_wanted_per_s, 1e-300))) + 1
    reach = 1.0 * world.calls[train.first].latest_departure
    if state.wanted_departure != NEVER:
        reach = min(reach, state.wanted_departure + off_s)
    if not train.new:
        # It is on duty from when it was due out.
        reach = min(reach, max(train.due_departure, world.calls[train.first].floor_departure))
    for index in range(train.first, train.last + 1):
        call, band = world.calls[index], grid.bands[index - train.first]
        reach = min(reach, call.latest_departure)
        spare_s = 0 if index == train.first and train.new else leeway_s + 1
        band.latest = min(call.latest_departure, int(reach) + spare_s + call.dwell_s)
        reach += band.slow_s if index < train.last else 0
    reach = 1.0 * world.calls[train.last].floor_arrival
    if state.wanted_arrival != NEVER:
        reach = max(reach, state.wanted_arrival - off_s)
        end = grid.bands[train.last - train.first]
        end.latest = min(end.latest, state.wanted_arrival + off_s)
    for index in range(train.last, train.first - 1, -1):
        call, band = world.calls[index], grid.bands[index - train.first]
        reach -= band.slow_s if index < train.last else 0
        reach = max(reach, call.floor_departure - call.dwell_s)
        band.earliest = int(max(-NEVER, reach - 1 - leeway_s - call.dwell_s))


@kernel
def _limit_by_traffic(world: World, grid: TimeGrid) -> None:
    """No path is earlier, or later, than one that runs flat out and may wait anywhere for free."""
    train = world.trains[world.state[0].subject]
    legs, ready = train.last - train.first, -NEVER
    for position in range(legs):
        call, ahead = world.calls[train.first + position], grid.bands[position + 1]
        ready = max(ready + call.dwell_s, call.floor_departure)
        ready = _furthest_passage(world, train.first + position, ready, ahead.latest, 1)
        ahead.earliest = max(ahead.earliest, ready)
    for position in range(legs - 1, -1, -1):
        band, ahead = grid.bands[position], grid.bands[position + 1]
        due = ahead.latest - world.calls[train.first + position + 1].dwell_s
        floor = world.calls[train.first + position].floor_departure
        band.latest = min(
            band.latest, _furthest_passage(world, train.first + position, due, floor, -1)
        )


@kernel
def _furthest_passage(world: World, index: int, time: int, limit: int, way: int) -> int:
    """The first exit for entries from `time` on; with `way` -1, the last entry for exits by it."""
    call = world.calls[index]
    run_s = call.least_s + call.start_s * call.booked + call.stop_s * world.calls[index + 1].booked
    best, track = NEVER, 1
    while call.open_tracks >> track:
        entry, exit_ = (time, time + run_s) if way > 0 else (time - run_s, time)
        moved = call.open_tracks >> track & 1 > 0
        while moved:
            moved = False
            for n in range(find_blocks(world, index, track, entry, exit_, True)):
                block = world.blocks[n]
                if block.slow_s != 0 or clears(block, entry, exit_, 0):
                    continue
                if way > 0:
                    entry = max(entry, block.after_entry)
                    exit_ = max(exit_, block.after_exit, entry + run_s)
                else:
                    exit_ = min(exit_, block.before_exit)
                    entry = min(entry, block.before_entry, exit_ - run_s)
                moved = exit_ <= limit if way > 0 else entry >= limit
        if call.open_tracks >> track & 1:
            best = min(best, exit_ if way > 0 else -entry)
        track += 1
    return way * best


@kernel
def _note_ceilings(world: World, grid: TimeGrid, train_index: int) -> None:
    """The latest arrivals: its own bounds, and those of the trains that depend on it."""
    train = world.trains[train_index]
    for index in range(train.first, train.last + 1):
        grid.bands[index - train.first].latest_arrival = world.calls[index].latest_arrival
    for position in range(train.first_link, train.end_link):
        link = world.links[position]
        if not link.incoming:
            band, needed = (
                grid.bands[link.call - train.first],
                world.calls[link.other_call].departure,
            )
            band.latest_arrival = min(band.latest_arrival, needed - link.gap_s)


@kernel
def frame_near(world: World, grid: TimeGrid, train_index: int, step_s: int) -> None:
    """A narrow grid with the train's present path down its middle."""
    train = world.trains[train_index]
    _note_ceilings(world, grid, train_index)
    for index in range(train.first, train.last + 1):
        call, band = world.calls[index], grid.bands[index - train.first]
        band.arrival = call.arrival - NEAR_STEPS * step_s
        band.departure = call.departure - NEAR_STEPS * step_s
        band.count, band.limit = 2 * NEAR_STEPS + 1, math.inf
        band.offset = (index - train.first) * band.count
