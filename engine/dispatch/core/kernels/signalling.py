"""Dispatching by rule: whichever train can move first does, unless that could end in a deadlock."""

from trainpath.engine.dispatch.core.kernels.arcs import link_holds, unlink_holds
from trainpath.engine.dispatch.core.kernels.records import Graph, Plan
from trainpath.engine.dispatch.core.kernels.safety import Rehearsal, is_safe
from trainpath.engine.dispatch.core.kernels.timing import clear_time, own_time
from trainpath.engine.solving.compiled import entry_point, kernel
from trainpath.engine.solving.records import NEVER, NOBODY, Records, record

# By operation. It is chosen as if it were `reluctance_s` later, and only as a last resort before
# `after_train` has got to its operation `after`. `refused` is when it was last found unsafe.
TURN = record(ints="reluctance_s after_train after refused")
FINISHED, STUCK, UNDER_WAY = -1, -2, -3

_OUT_OF_TURN_S = 2**24
_MOVES_PER_CALL = 32


@entry_point
def begin(graph: Graph, plan: Plan, trains: Records) -> None:
    """Put the trains and bookings where they are at the start, in this order."""
    for train_index in trains:
        train = graph.trains[train_index]
        _take(graph, plan, train.first, NOBODY)
        if train_index >= len(plan.states):
            _take(graph, plan, train.last, train.first)


@entry_point
def signal(
    graph: Graph, plan: Plan, turns: Records, at: Records, rehearsal: Rehearsal, careful: bool
) -> int:
    """Move some trains on. Returns how it stands, or an operation that was not left in time."""
    for _ in range(_MOVES_PER_CALL):
        if plan.totals[0].unrouted == 0:
            return FINISHED
        index = _next_move(graph, plan, turns, at, rehearsal, careful)
        if index == NOBODY:
            return STUCK
        train_index = graph.operations[index].train
        before, at[train_index] = at[train_index], index
        _take(graph, plan, index, before)
        if plan.events[index].time > graph.operations[before].ends_by:
            return int(before)
        plan.totals[0].unrouted -= index == graph.trains[train_index].last
    return UNDER_WAY


@kernel
def _take(graph: Graph, plan: Plan, index: int, before: int) -> None:
    event, totals = plan.events[index], plan.totals[0]
    event.before, event.after, event.rank = before, NOBODY, totals.size
    link_holds(graph, plan, index, NEVER)
    event.time = max(own_time(graph, plan, index), clear_time(graph, plan, index))
    if before != NOBODY:
        plan.events[before].after = index
    plan.order[totals.size] = index
    totals.size += 1


@kernel
def _next_move(
    graph: Graph, plan: Plan, turns: Records, at: Records, rehearsal: Rehearsal, careful: bool
) -> int:
    """The first that is safe; if none is known to be, the first of all."""
    step, first = plan.totals[0].size, NOBODY
    while True:
        best, best_key = NOBODY, (2 * NEVER, 0)
        for train_index in range(len(at)):
            now = graph.operations[at[train_index]]
            for k in range(now.first_successor, now.end_successor):
                index = graph.successors[k]
                turn, soonest = turns[index], plan.events[at[train_index]].time + now.least_s
                if max(soonest, graph.operations[index].earliest) > best_key[0]:
                    continue
                time, ready = _possible_at(graph, plan, index, at[train_index])
                if time == NEVER or turn.refused == step:
                    continue
                time += turn.reluctance_s
                if turn.after_train != NOBODY and at[turn.after_train] < turn.after:
                    time += _OUT_OF_TURN_S
                if (time, ready) < best_key:
                    best, best_key = index, (time, ready)
        if best == NOBODY:
            return first
        if not careful or is_safe(graph, plan, at, best, rehearsal):
            return best
        turns[best].refused = step
        first = best if first == NOBODY else first


@kernel
def _possible_at(graph: Graph, plan: Plan, index: int, before: int) -> tuple[int, int]:
    """When it can start behind all so far, or NEVER; and since when the train has been ready."""
    operation = graph.operations[index]
    for hold in range(operation.first_hold, operation.end_hold):
        head = len(graph.holds) + graph.holds[hold].resource
        if graph.holds[hold].awaits and plan.links[head].after == head:
            return NEVER, NEVER
    plan.events[index].before = before
    link_holds(graph, plan, index, NEVER)
    ready = own_time(graph, plan, index)
    time = max(ready, clear_time(graph, plan, index))
    unlink_holds(graph, plan, index)
    if time > operation.latest or time + operation.least_s > operation.ends_by:
        return NEVER, NEVER
    return time, ready
