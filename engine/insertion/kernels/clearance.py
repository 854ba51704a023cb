"""How far each time of the best path can move before the train meets anything."""

from trainpath.engine.insertion.kernels.records import World
from trainpath.engine.insertion.kernels.sections import find_blocks
from trainpath.engine.insertion.kernels.stations import free_span
from trainpath.engine.insertion.kernels.trial import reset_floors, resume_best
from trainpath.engine.solving.compiled import entry_point, kernel
from trainpath.engine.solving.records import Records

_REACH_S = 1200


@entry_point
def find_clearance(world: World, train_index: int, earliest: Records, latest: Records) -> None:
    """Fill in one train's windows by event, with all other trains as in the best trial.

    Within them it keeps its place among the others, on every section and in every station, and
    no buffer gets any thinner.
    """
    resume_best(world)
    reset_floors(world, train_index)
    train = world.trains[train_index]
    for index in range(train.first, train.last + 1):
        call, event = world.calls[index], 2 * (index - train.first)
        start = end = call.arrival - _REACH_S
        until, waits = call.departure + 1 + _REACH_S, call.departure > call.arrival
        while end <= call.arrival:
            start, end = free_span(world, index, end, until, waits)
        earliest[event] = max(call.floor_arrival, min(start, call.arrival))
        latest[event] = min(call.latest_arrival, call.arrival + _REACH_S)
        earliest[event + 1] = max(call.floor_departure, call.departure - _REACH_S)
        latest[event + 1] = min(call.latest_departure, max(end - 1, call.departure))
    for index in range(train.first, train.last):
        _keep_order(world, index, 2 * (index - train.first) + 1, earliest, latest)
    for position in range(train.first_link, train.end_link):
        link = world.links[position]
        if not link.incoming:
            event, needed = 2 * (link.call - train.first), world.calls[link.other_call].departure
            latest[event] = min(latest[event], needed - link.gap_s)


@kernel
def _keep_order(world: World, index: int, event: int, earliest: Records, latest: Records) -> None:
    call = world.calls[index]
    entry, exit_ = call.departure, world.calls[index + 1].arrival
    for n in range(find_blocks(world, index, call.track, entry - _REACH_S, exit_ + _REACH_S, True)):
        block = world.blocks[n]
        wanted_s = world.state[0].buffer_s * (block.per_thin_s > 0)
        if entry <= block.before_entry and exit_ <= block.before_exit:
            latest[event] = min(latest[event], max(entry, block.before_entry - wanted_s))
            latest[event + 1] = min(latest[event + 1], max(exit_, block.before_exit - wanted_s))
        elif entry >= block.after_entry and exit_ >= block.after_exit:
            earliest[event] = max(earliest[event], min(entry, block.after_entry + wanted_s))
            earliest[event + 1] = max(earliest[event + 1], min(exit_, block.after_exit + wanted_s))
