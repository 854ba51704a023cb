"""Whether trains can still get out of each other's way: a rehearsal in which one moves at a time.

A train that can run to its end, with the others standing still, is taken off the line. Failing
that, one runs to the next refuge, or as far as a train that waits for it needs, or else on from one
refuge to the furthest in reach. Passing proves that there is no deadlock; failing does not prove
that there is one.
"""

from typing import NamedTuple

from trainpath.engine.dispatch.core.kernels.records import Graph, Plan
from trainpath.engine.solving.compiled import kernel
from trainpath.engine.solving.records import NEVER, NOBODY, Records


class Rehearsal(NamedTuple):
    at: Records  # by train: its operation
    holders: Records  # by resource: how many are on it
    fed: Records  # by resource
    reached: Records  # by operation
    refuges: Records  # by operation: whether other trains can get past one that is there


@kernel
def is_safe(graph: Graph, plan: Plan, at: Records, move: int, rehearsal: Rehearsal) -> bool:
    """Whether all trains can still get out once one more has moved on to an operation."""
    for resource in range(len(rehearsal.holders)):
        head = len(graph.holds) + resource
        rehearsal.holders[resource], rehearsal.fed[resource] = 0, plan.links[head].after != head
    for train in range(len(at)):
        rehearsal.at[train] = at[train]
        _count(graph, rehearsal, at[train], 1)
    _advance(graph, rehearsal, move)
    while True:
        left = progress = 0
        partway = onward = NOBODY
        for train in range(len(at)):
            if rehearsal.at[train] == graph.trains[train].last:
                continue
            target, refuge = _furthest(graph, plan, rehearsal, train, move)
            if target == graph.trains[train].last:
                _advance(graph, rehearsal, target)
                progress += 1
            else:
                left += 1
                if target != NOBODY and (partway == NOBODY or not rehearsal.refuges[partway]):
                    partway = target
                onward = max(onward, refuge)
        partway = onward if partway == NOBODY else partway
        if not left or not (progress or partway != NOBODY):
            return not left
        if not progress:
            _advance(graph, rehearsal, partway)


@kernel
def _count(graph: Graph, rehearsal: Rehearsal, index: int, by: int) -> None:
    for hold in range(graph.operations[index].first_hold, graph.operations[index].end_hold):
        if not graph.holds[hold].instant:
            rehearsal.holders[graph.holds[hold].resource] += by


@kernel
def _advance(graph: Graph, rehearsal: Rehearsal, index: int) -> None:
    operation = graph.operations[index]
    was = rehearsal.at[operation.train]
    _count(graph, rehearsal, was, -1)
    _count(graph, rehearsal, index, 1)
    rehearsal.at[operation.train] = index
    whole = index == graph.trains[operation.train].last
    for hold in range(graph.operations[was if whole else index].first_hold, operation.end_hold):
        if graph.holds[hold].feeds:
            rehearsal.fed[graph.holds[hold].resource] = True


@kernel
def _furthest(
    graph: Graph, plan: Plan, rehearsal: Rehearsal, train: int, move: int
) -> tuple[int, int]:
    """Its last operation if it can get there, else the first in reach that is of any use; and the
    furthest refuge in reach.
    """
    here, last = rehearsal.at[train], graph.trains[train].last
    if _is_behind(graph, plan, rehearsal, here, move):
        return NOBODY, NOBODY
    _count(graph, rehearsal, here, -1)
    useful, refuge, index, horizon = NOBODY, NOBODY, here, here
    rehearsal.reached[here] = True
    while index <= horizon:
        operation = graph.operations[index]
        if index > here:
            rehearsal.reached[index] = _can_enter(graph, rehearsal, index, here)
        if rehearsal.reached[index]:
            for k in range(operation.first_successor, operation.end_successor):
                horizon = max(horizon, graph.successors[k])
            refuge = index if index > here and rehearsal.refuges[index] else refuge
            if useful == NOBODY and rehearsal.refuges[index] and not rehearsal.refuges[here]:
                useful = index
            for hold in range(operation.first_hold, operation.end_hold):
                own = graph.holds[hold]
                if useful == NOBODY and own.feeds and not rehearsal.fed[own.resource]:
                    useful = index
        index += 1
    _count(graph, rehearsal, here, 1)
    return (int(last) if horizon == last and rehearsal.reached[last] else useful), refuge


@kernel
def _can_enter(graph: Graph, rehearsal: Rehearsal, index: int, here: int) -> bool:
    operation = graph.operations[index]
    # A way that is open only for a time may be shut when it is needed.
    if operation.latest < NEVER or operation.ends_by < NEVER:
        return False
    for hold in range(operation.first_hold, operation.end_hold):
        own = graph.holds[hold]
        if rehearsal.holders[own.resource] or (own.awaits and not rehearsal.fed[own.resource]):
            return False
    for way in range(operation.first_way, operation.end_way):
        if graph.ways[way] >= here and rehearsal.reached[graph.ways[way]]:
            return True
    return False


@kernel
def _is_behind(graph: Graph, plan: Plan, rehearsal: Rehearsal, index: int, move: int) -> bool:
    """Whether a train that it follows is still on the same track."""
    for hold in range(graph.operations[index].first_hold, graph.operations[index].end_hold):
        own = graph.holds[hold]
        if own.instant or not own.row or (index != move and plan.events[index].rank == NOBODY):
            continue
        other = plan.links[len(graph.holds) + own.resource if index == move else hold].before
        while other < len(graph.holds) and graph.holds[other].booked:
            other = plan.links[other].before
        if other < len(graph.holds):
            ahead = graph.holds[other]
            clashing = own.clash and own.clash == ahead.clash
            if rehearsal.at[ahead.train] == ahead.operation and not clashing:
                return True
    return False
