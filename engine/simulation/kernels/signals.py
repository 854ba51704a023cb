"""Block signals. A block is offered to trains in the plan's order, so a clear one stays clear."""

from trainpath.engine.simulation.kernels.records import SimulatorState
from trainpath.engine.solving.compiled import inlined, kernel
from trainpath.engine.solving.records import NOBODY, Record

# From a block's release until its signal clears. Plans allow 2 s more: this runs in whole seconds.
CLEARS_AFTER_S = 6
_SIGHT_M, _SIGHT_S = 200.0, 8.0
_GAIN_MS = 2.0  # more than a train gains in a second


@kernel
def is_clear(state: SimulatorState, index: int, time_s: int) -> bool:
    """Whether a block's signal can show proceed to its train."""
    block = state.blocks[index]
    for k in range(block.first_ahead, block.end_ahead):
        if (
            state.ahead[k] != NOBODY
            and state.blocks[state.ahead[k]].released_s + CLEARS_AFTER_S > time_s
        ):
            return False
    if block.opens_section:
        call, following = state.calls[block.call], state.calls[block.call + 1]
        out_s = time_s + following.planned_arrival_s - call.planned_departure_s
        for k in range(call.first_work, call.end_work):
            work = state.works[k]
            # The route is set ahead for a train that is due only once the line is open again.
            shut = work.known_s <= time_s and max(time_s, call.planned_departure_s) < work.until_s
            if work.limit_ms == 0 and shut and out_s > work.from_s:
                return False
    return True


@inlined
def read_signal(state: SimulatorState, train: Record, time_s: int) -> None:
    """A driver in sight of a signal learns how far the line is clear.

    Green means a block more than the braking distance. Anything less is a yellow: the driver
    must be ready to stop, and learns no more until the next signal. With cab signals, the
    driver learns it every second.
    """
    if train.head == train.end_block:
        return
    signal = state.blocks[train.head]
    sight_m = max(_SIGHT_M, _SIGHT_S * train.speed_ms)
    if signal.from_m - train.at_m > sight_m and not signal.in_cab:
        return
    limit_ms = max(train.speed_ms, state.calls[train.call].limit_ms)
    limit_ms = max(limit_ms, state.calls[signal.call].limit_ms)
    if signal.in_cab and state.blocks[min(train.head + 1, train.end_block - 1)].in_cab:
        limit_ms = train.speed_ms + _GAIN_MS * state.calls[train.call].haste
    far_m = train.at_m + sight_m * state.calls[train.call].haste if signal.in_cab else signal.to_m
    far_m += limit_ms**2 / (2 * train.braking_ms2)
    while train.authority < train.end_block:
        block = state.blocks[train.authority]
        call = state.calls[block.call]
        # No route is set out of a station before the train is ready to leave it.
        stops_first = block.opens_section and call.stands and call.departure_s > time_s
        if block.from_m > far_m or stops_first or not is_clear(state, train.authority, time_s):
            return
        block.cleared_s = time_s
        train.authority += 1


@inlined
def occupy(state: SimulatorState, train: Record, time_s: int) -> None:
    """Enter and release blocks as a train moves. One at a signal is taken to fit the block."""
    blocks = state.blocks
    while train.head < train.authority and blocks[train.head].from_m < train.at_m:
        blocks[train.head].entered_s = time_s
        train.head += 1
    while train.tail + 1 < train.head:
        if train.at_m < min(blocks[train.tail].to_m + train.length_m, blocks[train.tail + 1].to_m):
            return
        blocks[train.tail].released_s = time_s
        train.tail += 1
