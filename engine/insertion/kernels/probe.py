"""Quick questions about what is possible at all, answered by running flat out."""

import math

from trainpath.engine.insertion.kernels.laying import lay
from trainpath.engine.insertion.kernels.records import World
from trainpath.engine.insertion.kernels.trial import FAILED, begin_trial, follow_through
from trainpath.engine.solving.compiled import entry_point
from trainpath.engine.solving.records import NEVER


@entry_point
def earliest_time(world: World, index: int, time: int, last: int) -> int:
    """The first time from `time` on at which the new train can leave call `index`, or NEVER.

    At the destination it is the arrival. The run is cut short at call `last`, and every train that
    may wait for it does. The path is left in the calls.
    """
    state = world.state[0]
    train = world.trains[state.subject]
    begin_trial(world)
    state.best_cost = math.inf
    for other in world.trains:
        other.yield_from, other.yield_until = 0, NEVER
    for own in range(train.first, train.last + 1):
        world.calls[own].run_s, world.calls[own].wait_s = world.calls[own].least_s, 0
    call, whole = world.calls[index], train.last
    if index == whole:
        call.floor_arrival = max(call.floor_arrival, time)
    else:
        call.floor_departure = max(call.floor_departure, time)
    train.last = last
    found = lay(world, state.subject) and (last < whole or follow_through(world) < FAILED)
    train.last = whole
    if not found:
        return NEVER
    return int(call.arrival if index == whole else call.departure)
