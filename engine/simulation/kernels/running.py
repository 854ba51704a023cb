"""The simulator's clock: every train on the line, one second at a time."""

from trainpath.engine.simulation.kernels.limits import stopping_point_m
from trainpath.engine.simulation.kernels.motion import advance
from trainpath.engine.simulation.kernels.records import (
    AWAITED,
    GONE,
    RUNNING,
    STANDING,
    SimulatorState,
)
from trainpath.engine.simulation.kernels.signals import is_clear, occupy, read_signal
from trainpath.engine.solving.compiled import entry_point, inlined, kernel
from trainpath.engine.solving.records import Record, Records


@entry_point
def run(
    state: SimulatorState, from_s: int, until_s: int, trace: Records, every_s: int
) -> tuple[int, int]:
    """Run all trains through some seconds. Returns how many are not gone, and the points traced."""
    trains, first, due, points = state.trains, 0, 0, 0
    for time_s in range(from_s, until_s):
        while first < len(trains) and trains[first].phase == GONE:
            first += 1
        if first == len(trains):
            break
        while due < len(trains) and trains[due].due_s <= time_s:
            due += 1
        for index in range(first, due):
            train = trains[index]
            if train.phase == GONE:
                continue
            _step(state, train, time_s)
            if points < len(trace) and time_s % every_s == 0 and train.phase in (STANDING, RUNNING):
                point = trace[points]
                point.train, point.time_s, point.at_m = index, time_s + 1, train.at_m
                point.speed_ms, point.work_j = train.speed_ms, train.work_j
                points += 1
    left = 0
    for index in range(first, len(trains)):
        left += trains[index].phase != GONE
    return left, points


@inlined
def _step(state: SimulatorState, train: Record, time_s: int) -> None:
    if train.phase == AWAITED:
        _enter(state, train, time_s)
    if train.phase == STANDING:
        _leave(state, train, time_s)
    if train.phase == RUNNING and time_s >= train.until_s:
        read_signal(state, train, time_s)
        advance(state, train, time_s)
        occupy(state, train, time_s + 1)
        _reach(state, train, time_s + 1)


@kernel
def _enter(state: SimulatorState, train: Record, time_s: int) -> None:
    call, block = state.calls[train.first_call], state.blocks[train.first_block]
    if time_s >= max(call.ready_s, call.planned_arrival_s) and is_clear(
        state, train.first_block, time_s
    ):
        block.cleared_s = block.entered_s = call.arrival_s = time_s
        train.head = train.authority = train.first_block + 1
        train.phase = STANDING


@kernel
def _leave(state: SimulatorState, train: Record, time_s: int) -> None:
    call = state.calls[train.call]
    if time_s < call.arrival_s + call.dwell_s:
        return
    if train.call == train.last_call:
        for index in range(train.tail, train.end_block):
            state.blocks[index].released_s = time_s
        call.departure_s, train.phase = time_s, GONE
        return
    if time_s < max(call.planned_departure_s, call.marked_departure_s):
        return
    for k in range(call.first_wait, call.end_wait):
        if state.calls[state.waits[k].call].arrival_s + state.waits[k].gap_s > time_s:
            return
    if is_clear(state, call.block + 1, time_s):
        call.departure_s, train.phase, train.corner = time_s, RUNNING, call.first_corner
        if train.call == train.first_call and not call.stands and time_s == call.arrival_s:
            train.speed_ms = _flying_ms(state, train, time_s)


@kernel
def _flying_ms(state: SimulatorState, train: Record, time_s: int) -> float:
    """For a train that comes from beyond the timetable's line without stopping."""
    speed_ms = train.speed_ms = state.corners[state.calls[train.call].first_corner].speed_ms
    read_signal(state, train, time_s)
    return float(min(speed_ms, (2 * train.braking_ms2 * stopping_point_m(state, train)) ** 0.5))


@inlined
def _reach(state: SimulatorState, train: Record, time_s: int) -> None:
    call = state.calls[train.call]
    if call.halt_s and train.at_m >= call.halt_at_m:
        train.until_s, call.halt_s = time_s + call.halt_s, 0
    while train.phase == RUNNING and train.at_m >= state.calls[train.call + 1].at_m:
        train.call += 1
        call = state.calls[train.call]
        # A passing time is rounded to the nearer second.
        call.arrival_s = time_s - (train.at_m - call.at_m > train.speed_ms / 2 > 0)
        if train.call == train.last_call:
            train.phase, train.at_m, call.arrival_s = STANDING, call.at_m, time_s
        elif train.speed_ms == 0 and train.at_m == call.at_m:
            train.phase = STANDING
        else:
            call.departure_s = call.arrival_s
