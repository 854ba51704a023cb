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
FINISHED, STUCK = -1, -2

_OUT_OF_TURN_S = 2**24


@entry_point
def signal(
    graph: Graph, plan: Plan, turns: Records, first: Records, at: Records, rehearsal: Rehearsal
) -> int:
    """Run all trains to their ends, those in `first` being on the line in that order.

    Returns FINISHED, STUCK, or an operation that could not be left in time.
    """
    for train_index in first:
        train = graph.trains[train_index]
        _take(graph, plan, train.first, NOBODY)
        if train_index >= len(at):
            _take(graph, plan, train.last, train.first)
    left = len(at)
    for train_index in range(len(at)):
        at[train_index] = graph.trains[train_index].first
    while left:
        index = _next_move(graph, plan, turns, at, rehearsal)
        if index == NOBODY:
            return STUCK
        train_index = graph.operations[index].train
        before, at[train_index] = at[train_index], index
        _take(graph, plan, index, before)
        if plan.events[index].time > graph.operations[before].ends_by:
            return int(before)
        left -= index == graph.trains[train_index].last
    return FINISHED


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
def _next_move(graph: Graph, plan: Plan, turns: Records, at: Records, rehearsal: Rehearsal) -> int:
    """The first that is safe; if none is known to be, the first of all."""
    step, first = plan.totals[0].size, NOBODY
    while True:
        best, best_key = NOBODY, (2 * NEVER, 0)
        for train_index in range(len(at)):
            now = graph.operations[at[train_index]]
            for k in range(now.first_successor, now.end_successor):
                index = graph.successors[k]
                turn = turns[index]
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
        if is_safe(graph, plan, at, best, rehearsal):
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
