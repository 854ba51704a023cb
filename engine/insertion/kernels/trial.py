"""One trial: the subject is laid, and what that does to every other train is followed through.

A train pushed off its path is laid again around all that have settled, and may push others in
turn. Each settles once (but for links), so a trial ends, and it cannot end in a deadlock.
"""

import math

from trainpath.engine.insertion.kernels.buffers import buffers_cost
from trainpath.engine.insertion.kernels.costs import leg_kwh, run_cost
from trainpath.engine.insertion.kernels.laying import lay
from trainpath.engine.insertion.kernels.neighbours import gather, is_awaited
from trainpath.engine.insertion.kernels.paces import moving_s
from trainpath.engine.insertion.kernels.records import (
    LEAST_EXTRA_STOP_S,
    PENDING,
    SETTLED,
    UNMOVED,
    World,
)
from trainpath.engine.insertion.kernels.sections import first_breach
from trainpath.engine.insertion.kernels.stations import first_crowd, full_pools, shared_pools
from trainpath.engine.solving.compiled import kernel
from trainpath.engine.solving.records import NEVER, NOBODY

# The cost of a trial that fails. Its overshoot is added, so that a search can feel its way out.
FAILED = 1e15
# Recovery 0 runs flat out, and the last level keeps the booked running times.
RECOVERY_LEVELS = 4
_MOST_LAYS = 6


@kernel
def begin_trial(world: World) -> None:
    """Put back whatever the last trial moved, and take up the subject."""
    state = world.state[0]
    for n in range(state.touched):
        train = world.trains[world.touched[n]]
        train.status, train.lays = UNMOVED, 0
        for index in range(train.first, train.last + 1):
            call = world.calls[index]
            call.arrival, call.departure = call.base_arrival, call.base_departure
            call.stands = call.base_stands
    state.touched = state.longest_shift_s = 0
    _displace(world, state.subject, 0)
    reset_floors(world, state.subject)


@kernel
def resume_best(world: World) -> None:
    """Put every train where the best trial had it."""
    begin_trial(world)
    for n in range(world.state[0].best_touched):
        train = world.trains[world.best_touched[n]]
        _displace(world, world.best_touched[n], 0)
        train.status = SETTLED
        for index in range(train.first, train.last + 1):
            call = world.calls[index]
            call.arrival, call.departure = call.best_arrival, call.best_departure
            call.track, call.stands = call.best_track, call.booked or call.departure > call.arrival
            call.pace = call.best_pace
        note_shift(world, world.best_touched[n])


@kernel
def note_shift(world: World, train_index: int) -> None:
    """Keep track of the most that any train has been moved, which bounds where to look for it."""
    state, train = world.state[0], world.trains[train_index]
    for index in range(train.first, train.first if train.new else train.last + 1):
        call = world.calls[index]
        shift_s = max(call.arrival - call.base_arrival, call.departure - call.base_departure)
        state.longest_shift_s = max(state.longest_shift_s, shift_s)


@kernel
def reset_floors(world: World, train_index: int) -> None:
    """Let a train run no earlier than its own bounds, nor than its feeders now allow."""
    train = world.trains[train_index]
    for index in range(train.first, train.last + 1):
        call = world.calls[index]
        call.floor_arrival, call.floor_departure = call.earliest_arrival, call.earliest_departure
    for position in range(train.first_link, train.end_link):
        link = world.links[position]
        if link.incoming:
            ready = world.calls[link.other_call].arrival + link.gap_s
            call = world.calls[link.call]
            call.floor_departure = max(call.floor_departure, ready)


@kernel
def finish_trial(world: World) -> float:
    """Lay the subject as its calls ask, then everything it displaces; returns the cost."""
    state = world.state[0]
    if not lay(world, state.subject):
        return float(FAILED + state.overshoot_s)
    return follow_through(world)


@kernel
def follow_through(world: World) -> float:
    """With the subject's times set, lay everything that it displaces; returns the cost."""
    train_index = world.state[0].subject
    while _settle(world, train_index):
        train_index = _next_pending(world)
        if train_index == NOBODY:
            return conclude(world)
        _resume(world, train_index)
        if world.trains[train_index].lays > _MOST_LAYS or not lay(world, train_index):
            break
    return 2 * FAILED


@kernel
def conclude(world: World) -> float:
    """Price the trial as it stands, and keep it if it is the best so far."""
    state = world.state[0]
    cost = run_cost(world, state.subject) - world.trains[state.subject].base_cost
    for n in range(1, state.touched):
        cost += _extra_cost(world, world.touched[n])
    cost += buffers_cost(world, state.subject)
    if cost < state.best_cost - 1e-9:
        state.best_cost, state.best_touched = cost, state.touched
        for n in range(state.touched):
            world.best_touched[n] = world.touched[n]
            train = world.trains[world.touched[n]]
            for index in range(train.first, train.last + 1):
                call = world.calls[index]
                call.best_arrival, call.best_departure = call.arrival, call.departure
                call.best_track, call.best_pace = call.track, call.pace
    return float(cost)


@kernel
def _extra_cost(world: World, train_index: int) -> float:
    """What it costs to have moved a train other than the subject."""
    train = world.trains[train_index]
    for index in range(train.first, train.last + 1):
        call = world.calls[index]
        if call.arrival != call.base_arrival or call.departure != call.base_departure:
            extra = run_cost(world, train_index) - train.base_cost
            return float(extra + world.state[0].per_train_moved)
    return 0.0


@kernel
def _displace(world: World, train_index: int, time: int) -> None:
    state, train = world.state[0], world.trains[train_index]
    if train.status == UNMOVED:
        world.touched[state.touched] = train_index
        state.touched += 1
        if math.isnan(train.base_cost):
            for index in range(train.first, train.last if train_index != state.subject else 0):
                call = world.calls[index]
                call.floor_kwh = leg_kwh(train, call, moving_s(world, index), call.stands)
            train.base_cost = run_cost(world, train_index)
    train.status, train.since = PENDING, time


@kernel
def _next_pending(world: World) -> int:
    """The most important train still to be laid; among equals, the one that was hit first."""
    chosen, best = NOBODY, (-NEVER, 0.0, 0)
    for n in range(1, world.state[0].touched):
        train = world.trains[world.touched[n]]
        claim = (train.rank + 0, train.priority, -train.since)
        if train.status == PENDING and claim > best:
            chosen, best = world.touched[n], claim
    return chosen


@kernel
def _resume(world: World, train_index: int) -> None:
    """Ask of a displaced train that it get back to its base times."""
    train = world.trains[train_index]
    train.lays += 1
    reset_floors(world, train_index)
    for index in range(train.first, train.last + 1):
        call = world.calls[index]
        call.wait_s = 0
        if not call.booked:
            call.wait_s = min(LEAST_EXTRA_STOP_S, call.base_departure - call.base_arrival)
        if index < train.last:
            spare_s = max(0, call.nominal_s - call.least_s)
            call.run_s = call.least_s + spare_s * train.recovery // (RECOVERY_LEVELS - 1)


@kernel
def _settle(world: World, train_index: int) -> bool:
    """Fix a train's new times, and displace whoever they now conflict with."""
    state, train = world.state[0], world.trains[train_index]
    train.status = SETTLED
    note_shift(world, train_index)
    for index in range(train.first, train.last + 1):
        # Also where it has not moved: while it was pending, others may have taken its room.
        if not _clear_station(world, index):
            return False
        if index < train.last and _may_clash(world, index) and not _clear_section(world, index):
            return False
    for position in range(train.first_link, train.end_link):
        link = world.links[position]
        ready, onward = world.calls[link.call].arrival + link.gap_s, world.calls[link.other_call]
        if not link.incoming and onward.departure < ready:
            if world.trains[onward.train].fixed or onward.train == state.subject:
                return False
            _displace(world, onward.train, ready)
    return True


@kernel
def _may_clash(world: World, index: int) -> bool:
    """In a section that it runs as before, only if trains a minute apart could fill it."""
    call, following = world.calls[index], world.calls[index + 1]
    if call.departure != call.base_departure or following.arrival != following.base_arrival:
        return True
    return bool(call.share * ((following.arrival - call.departure) / 60 + 2) > 1)


@kernel
def _movable(world: World, train_index: int) -> bool:
    train = world.trains[train_index]
    return bool(train_index != NOBODY and train.status == UNMOVED and not train.fixed)


@kernel
def _clear_section(world: World, index: int) -> bool:
    while True:
        breach = first_breach(world, index, world.calls[index + 1].arrival, True)
        if breach == NOBODY:
            return True
        block = world.blocks[breach]
        if not _movable(world, block.train):
            return False
        _displace(world, block.train, block.after_entry)


@kernel
def _clear_station(world: World, index: int) -> bool:
    """While a pool is overfull, displace the least important train in it, or the last to come."""
    call = world.calls[index]
    waits = call.departure > call.arrival or call.turn != NOBODY
    while True:
        time, _ = first_crowd(world, index, call.arrival, call.departure + 1, waits, True)
        if time == NEVER:
            return True
        count = gather(world, index, False, time, time, True)
        pools, _ = full_pools(world, index, count, time, waits)
        chosen, least = NOBODY, (NEVER, 0.0, 0)
        for n in range(count):
            other = world.calls[world.neighbours[n].call]
            train = world.trains[other.train]
            claim = (train.rank + 0, train.priority, -other.arrival - world.neighbours[n].shift)
            free = _movable(world, other.train) and not is_awaited(world, world.neighbours[n].call)
            if shared_pools(call, other) & pools and free and claim < least:
                chosen, least = other.train, claim
        if chosen == NOBODY:
            return False
        _displace(world, chosen, time)
