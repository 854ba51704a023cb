"""Laying one train: turning what it would like to do into the earliest legal path."""

from trainpath.engine.insertion.kernels.records import LEAST_EXTRA_STOP_S, NEVER, NOBODY, World
from trainpath.engine.insertion.kernels.sections import additions_s, earliest_passage, first_breach
from trainpath.engine.insertion.kernels.stations import first_full
from trainpath.engine.solving.compiled import kernel


@kernel
def lay(world: World, train_index: int) -> bool:
    """Give a train legal times, no earlier than its floors, at the speeds in `run_s`.

    It goes from station to station. Where it may not go on yet it slows down if it can, else it
    stops; where it cannot stand that long, it must arrive later, and the step before is redone.
    Floors only rise, so this ends. It fails, leaving `overshoot_s`, if it passes a latest time.
    """
    calls, train, state = world.calls, world.trains[train_index], world.state[0]
    for index in range(train.first, train.last + 1):
        calls[index].stands = calls[index].booked or calls[index].wait_s > 0
    index = train.first
    calls[index].arrival = calls[index].floor_arrival
    while index <= train.last:
        call = calls[index]
        dwell_s = max(call.dwell_s, call.wait_s)
        if call.stands and not call.booked and call.wait_s == 0:
            dwell_s = LEAST_EXTRA_STOP_S
        departure = max(call.arrival + dwell_s, call.floor_departure)
        if index < train.last:
            departure = _enter_section(world, index, departure, calls[train.last].latest_arrival)

        if index == train.first:
            call.arrival = departure - dwell_s  # until it can start it waits off the line
        elif departure > call.arrival and not call.stands:
            if not _can_slow_down(world, index - 1, departure):
                call.stands = True
                index = _step_back(world, index, index + 1)
                continue
            call.arrival = departure
        state.overshoot_s = max(
            departure - call.latest_departure, call.arrival - call.latest_arrival
        )
        if state.overshoot_s > 0:
            return False

        leaves = departure + world.places[call.station].gap_s
        full_at, free_at = first_full(
            world, index, call.arrival, leaves, departure > call.arrival, False
        )
        if full_at == NEVER:
            call.departure = departure
            index += 1
        elif index == train.first:
            call.arrival = free_at
        else:
            call.floor_arrival = free_at
            index = _step_back(world, index, index)
    return True


@kernel
def _step_back(world: World, index: int, forget_from: int) -> int:
    """Go back one call, and forget extra stops further on, whose causes may have passed."""
    last = world.trains[world.calls[index].train].last
    for later in range(forget_from, min(last, index + 1) + 1):
        call = world.calls[later]
        call.stands = call.booked or call.wait_s > 0
    return index - 1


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
