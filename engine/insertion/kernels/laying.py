"""Laying one train: turning what it would like to do into the earliest legal path."""

from trainpath.engine.insertion.kernels.paces import additions_s, settle_pace, take_pace
from trainpath.engine.insertion.kernels.records import LEAST_EXTRA_STOP_S, World
from trainpath.engine.insertion.kernels.sections import earliest_passage, first_breach
from trainpath.engine.insertion.kernels.stations import first_full
from trainpath.engine.solving.compiled import kernel
from trainpath.engine.solving.records import NEVER, NOBODY, Record


@kernel
def lay(world: World, train_index: int) -> bool:
    """Give a train legal times, no earlier than its floors, at the speeds in `run_s`.

    It goes from station to station. Where it may not go on yet it slows down if it can, else it
    stops; where it cannot stand that long, it must arrive later, and the step before is redone.
    Floors only rise, so this ends. It fails, leaving `overshoot_s`, if it passes a latest time.
    """
    calls, train, state = world.calls, world.trains[train_index], world.state[0]
    for index in range(train.first, train.last + 1):
        _forget_extra_stop(calls[index])
    index = train.first
    calls[index].arrival = calls[index].floor_arrival
    while index <= train.last:
        call = calls[index]
        dwell_s = max(call.dwell_s, call.wait_s)
        if call.stands and not call.booked and dwell_s == 0:
            dwell_s = LEAST_EXTRA_STOP_S
        departure = max(call.arrival + dwell_s, call.floor_departure)
        if index > train.first:
            settle_pace(world, index - 1)
        if index < train.last:
            take_pace(world, index)
            departure = _enter_section(world, index, departure, calls[train.last].latest_arrival)

        must_stop = False
        if index == train.first:
            call.arrival = departure - dwell_s  # until it can start it waits off the line
        elif departure > call.arrival and not call.stands:
            must_stop = not _can_slow_down(world, index - 1, departure)
            before = calls[index - 1]
            call.arrival = min(departure, call.arrival + before.stop_s) if must_stop else departure
            if not must_stop and _drops_pace(world, index - 1):
                continue  # it has more speed to regain in the next section
        state.overshoot_s = _overshoot_s(world, index, departure)
        if state.overshoot_s > 0:
            return False

        waits = departure > call.arrival
        full_at, free_at = first_full(world, index, call.arrival, departure + 1, waits, False)
        if full_at != NEVER and index == train.first:
            call.arrival = free_at
        elif full_at != NEVER or must_stop:
            if full_at == NEVER:
                call.stands = True  # which lengthens the section before
            else:
                call.floor_arrival = free_at
                _forget_extra_stop(call)
            if index < train.last:
                _forget_extra_stop(calls[index + 1])
            index -= 1
        else:
            call.departure = departure
            index += 1
    return True


@kernel
def _drops_pace(world: World, index: int) -> bool:
    pace = world.calls[index].pace
    settle_pace(world, index)
    return bool(world.calls[index].pace != pace)


@kernel
def _forget_extra_stop(call: Record) -> None:
    """By the time the train is back at this call, the reason to stop may have passed."""
    call.stands = call.booked or call.wait_s > 0 or call.dwell_s > 0


@kernel
def _overshoot_s(world: World, index: int, departure: int) -> int:
    """By how much a call is too late: for its bounds, or to come anywhere near the best cost."""
    call = world.calls[index]
    train = world.trains[call.train]
    since = call.base_departure
    if train.new:
        since = departure if index == train.first else world.calls[train.first].departure
    if (departure - since) * train.cost_per_s > 2 * abs(world.state[0].best_cost) + 1:
        return NEVER
    return int(max(departure - call.latest_departure, call.arrival - call.latest_arrival))


@kernel
def _enter_section(world: World, index: int, ready: int, deadline: int) -> int:
    """Take the track that gets through first; sets the next arrival, and returns the departure."""
    call, following = world.calls[index], world.calls[index + 1]
    departure, following.arrival = NEVER, 2 * NEVER
    track = 1
    while call.open_tracks >> track:
        if call.open_tracks >> track & 1:
            entry, exit_ = earliest_passage(
                world, index, track, ready, following.floor_arrival, deadline
            )
            if (exit_, entry) < (following.arrival, departure):
                departure, following.arrival, call.track = entry, exit_, track
        track += 1
    return departure


@kernel
def _can_slow_down(world: World, index: int, exit_: int) -> bool:
    call = world.calls[index]
    if exit_ - call.departure > call.crawl_s + additions_s(world, index):
        return False
    return first_breach(world, index, exit_, False) == NOBODY
