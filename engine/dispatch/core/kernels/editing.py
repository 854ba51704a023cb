"""Taking a train out of a plan, and putting one in."""

from trainpath.engine.dispatch.core.kernels.arcs import link_holds, unlink_holds
from trainpath.engine.dispatch.core.kernels.costs import count_event, count_pace
from trainpath.engine.dispatch.core.kernels.records import Graph, Plan, Scratch
from trainpath.engine.dispatch.core.kernels.routing import find_path
from trainpath.engine.dispatch.core.kernels.timing import (
    find_slack,
    retime,
    stale_ahead,
    stale_behind,
    stale_slack,
    stale_time,
)
from trainpath.engine.solving.compiled import kernel
from trainpath.engine.solving.records import NEVER, NOBODY, Records


@kernel
def unroute(graph: Graph, plan: Plan, train_index: int) -> None:
    """Take a train out, and let the others close up. One that is standing keeps its place."""
    train = graph.trains[train_index]
    if not plan.states[train_index].routed:
        return
    plan.states[train_index].routed = False
    plan.totals[0].unrouted += 1
    if train.standing:
        second = plan.events[train.first].after
        rank = plan.events[second].rank
        _drop_events(graph, plan, second)
        _add_event(graph, plan, train.last + 1, train.first, plan.events[second].time, rank)
        _close_ranks(plan, rank)
        stale_time(plan, train.last + 1)
        stale_slack(plan, train.last + 1)
    else:
        rank = plan.events[train.first].rank
        _drop_events(graph, plan, train.first)
        _close_ranks(plan, rank)
    retime(graph, plan)


@kernel
def stand(graph: Graph, plan: Plan, train_index: int) -> None:
    """Put a standing train, or a booking, on its resources behind all in the plan so far."""
    train, totals = graph.trains[train_index], plan.totals[0]
    _add_event(graph, plan, train.first, NOBODY, -NEVER, totals.size)
    second = train.last + (train_index < graph.settings[0].movable)
    _add_event(graph, plan, second, train.first, -NEVER, totals.size + 1)
    totals.size += 2
    link_holds(graph, plan, train.first, NEVER)
    _mark_new(graph, plan, train.first)
    retime(graph, plan)


@kernel
def route(graph: Graph, plan: Plan, scratch: Scratch, train_index: int) -> bool:
    """Fit an unrouted train in as `scratch.dice` says; false if there is no way within reach."""
    find_slack(graph, plan)
    length = find_path(graph, plan, scratch, train_index)
    if length == 0:
        return False
    train, totals = graph.trains[train_index], plan.totals[0]
    if train.standing:
        _drop_events(graph, plan, train.first)
    for step in range(length - 1, -1, -1):
        label = scratch.labels[scratch.path[step]]
        link_holds(graph, plan, label.operation, label.start_rank)
    _merge_events(graph, plan, scratch, length)
    if train.standing:
        # Dropping its place left holes, and marks whose ranks have moved since.
        _close_ranks(plan, 0)
        totals.last_stale = totals.size
    _mark_new(graph, plan, train.first)
    plan.states[train_index].routed = True
    totals.unrouted -= 1
    retime(graph, plan)
    return True


@kernel
def _merge_events(graph: Graph, plan: Plan, scratch: Scratch, length: int) -> None:
    """Put the path's events into the list from the back, as near their times as arcs allow."""
    totals, order, events = plan.totals[0], plan.order, plan.events
    old, ceiling = totals.size, NEVER
    totals.size += length
    for step in range(length):
        label = scratch.labels[scratch.path[step]]
        parent = scratch.labels[label.parent]
        ceiling, shift = min(ceiling, parent.next_rank, label.start_rank), length - step
        while old > label.frontier + 1 and (
            old > ceiling or order[old - 1] == NOBODY or events[order[old - 1]].time > label.time
        ):
            old -= 1
            order[old + shift] = order[old]
            if order[old] != NOBODY:
                events[order[old]].rank = old + shift
        _add_event(graph, plan, label.operation, parent.operation, label.time, old + shift - 1)
        if step > 0:
            events[label.operation].after = scratch.labels[scratch.path[step - 1]].operation


@kernel
def _add_event(graph: Graph, plan: Plan, index: int, before: int, time: int, rank: int) -> None:
    event = plan.events[index]
    event.time, event.rank, event.before, event.after = time, rank, before, NOBODY
    event.free_until = event.hard_until = -NEVER
    if before != NOBODY:
        plan.events[before].after = index
    plan.order[rank] = index
    count_event(graph, plan, index, 1)


@kernel
def _mark_new(graph: Graph, plan: Plan, index: int) -> None:
    while index != NOBODY:
        count_pace(graph, plan, index, 1)
        stale_time(plan, index)
        stale_slack(plan, index)
        stale_ahead(graph, plan, index)
        stale_behind(graph, plan, index)
        index = plan.events[index].after


@kernel
def _drop_events(graph: Graph, plan: Plan, first: int) -> None:
    """Remove a train's events from this one on, leaving holes in the list."""
    index = first
    while index != NOBODY:
        stale_ahead(graph, plan, index)
        stale_behind(graph, plan, index)
        index = plan.events[index].after
    index = first
    while index != NOBODY:
        event = plan.events[index]
        unlink_holds(graph, plan, index)
        count_event(graph, plan, index, -1)
        count_pace(graph, plan, index, -1)
        plan.totals[0].stale_slacks -= event.stale_slack
        plan.order[event.rank] = NOBODY
        event.rank, event.stale_slack = NOBODY, False
        index = event.after


@kernel
def _close_ranks(plan: Plan, rank: int) -> None:
    totals, end = plan.totals[0], rank
    for old in range(rank, totals.size):
        index = plan.order[old]
        if index != NOBODY:
            plan.order[end], plan.events[index].rank = index, end
            end += 1
    totals.size, totals.first_stale = end, min(totals.first_stale, rank)


@kernel
def copy_plan(source: Plan, target: Plan) -> None:
    """Overwrite one plan with another, to keep a move or to undo it."""
    _copy(source.events, target.events)
    _copy(source.links, target.links)
    _copy(source.order[: source.totals[0].size], target.order)
    _copy(source.states, target.states)
    target.totals[0] = source.totals[0]


@kernel
def _copy(source: Records, target: Records) -> None:
    for k in range(len(source)):
        target[k] = source[k]
