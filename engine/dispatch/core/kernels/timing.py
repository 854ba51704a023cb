"""Longest paths, forward for the times and backward for the slack, redone only where stale."""

from trainpath.engine.dispatch.core.kernels.arcs import arcs_into, arcs_out_of
from trainpath.engine.dispatch.core.kernels.costs import count_event, count_pace
from trainpath.engine.dispatch.core.kernels.records import Graph, Plan
from trainpath.engine.solving.compiled import kernel
from trainpath.engine.solving.records import NEVER, NOBODY


@kernel
def stale_time(plan: Plan, index: int) -> None:
    """Mark an event whose time has to be worked out again."""
    event, totals = plan.events[index], plan.totals[0]
    if not event.stale_time:
        event.stale_time = True
        totals.stale_times += 1
        totals.first_stale = min(totals.first_stale, event.rank)


@kernel
def stale_slack(plan: Plan, index: int) -> None:
    """Mark an event whose slack has to be worked out again."""
    event, totals = plan.events[index], plan.totals[0]
    if not event.stale_slack:
        event.stale_slack = True
        totals.stale_slacks += 1
        totals.last_stale = max(totals.last_stale, event.rank)


@kernel
def stale_ahead(graph: Graph, plan: Plan, index: int) -> None:
    """Mark the other trains' events that this one waits for."""
    for n in range(arcs_into(graph, plan, index)):
        stale_slack(plan, plan.arcs[n].event)


@kernel
def stale_behind(graph: Graph, plan: Plan, index: int) -> None:
    """Mark the other trains' events that wait for this one."""
    for n in range(arcs_out_of(graph, plan, index)):
        stale_time(plan, plan.arcs[n].event)


@kernel
def own_time(graph: Graph, plan: Plan, index: int) -> int:
    """When an event could be if no other train were there."""
    before, operation = plan.events[index].before, graph.operations[index]
    if before == NOBODY:
        return int(operation.earliest)
    ready = plan.events[before].time + graph.operations[before].least_s + operation.approach_s
    return int(max(operation.earliest, ready))


@kernel
def clear_time(graph: Graph, plan: Plan, index: int) -> int:
    """When the other trains allow an event; NEVER if it waits for one that is not in the plan."""
    time = -NEVER
    for n in range(arcs_into(graph, plan, index)):
        arc = plan.arcs[n]
        time = max(time, NEVER if arc.event == NOBODY else plan.events[arc.event].time + arc.gap_s)
    return min(time, NEVER)


@kernel
def retime(graph: Graph, plan: Plan) -> None:
    """Bring the times up to date, and sort the list by them again."""
    totals = plan.totals[0]
    first = rank = totals.first_stale
    while totals.stale_times > 0 and rank < totals.size:
        if plan.events[plan.order[rank]].stale_time:
            _retime_event(graph, plan, plan.order[rank])
        rank += 1
    totals.first_stale = NEVER
    _sort(plan, first, rank)


@kernel
def _retime_event(graph: Graph, plan: Plan, index: int) -> None:
    event, operation = plan.events[index], graph.operations[index]
    event.stale_time = False
    plan.totals[0].stale_times -= 1
    time = max(own_time(graph, plan, index), clear_time(graph, plan, index))
    if time == event.time:
        return
    _count_all(graph, plan, index, -1)
    event.time = time
    _count_all(graph, plan, index, 1)
    if operation.end_cost > operation.first_cost or operation.peak_from < NEVER:
        stale_slack(plan, index)
    if event.after != NOBODY:
        stale_time(plan, event.after)
    stale_behind(graph, plan, index)


@kernel
def _count_all(graph: Graph, plan: Plan, index: int, sign: int) -> None:
    count_event(graph, plan, index, sign)
    if len(graph.paces):
        count_pace(graph, plan, index, sign)
        if plan.events[index].after != NOBODY:
            count_pace(graph, plan, plan.events[index].after, sign)


@kernel
def _sort(plan: Plan, rank: int, end: int) -> None:
    """By insertion, as the list is nearly sorted. It is stable, so arcs still point forward."""
    events, order, totals = plan.events, plan.order, plan.totals[0]
    while rank < totals.size:
        index, place = order[rank], rank
        while place > 0 and events[order[place - 1]].time > events[index].time:
            order[place] = order[place - 1]
            events[order[place]].rank = place
            place -= 1
        if place == rank and rank >= end:
            break
        order[place], events[index].rank = index, place
        totals.last_stale = max(totals.last_stale, rank)
        rank += 1


@kernel
def find_slack(graph: Graph, plan: Plan) -> None:
    """Bring up to date how long each event can be put off, for nothing and at all."""
    totals = plan.totals[0]
    rank = min(totals.last_stale, totals.size - 1)
    while totals.stale_slacks > 0 and rank >= 0:
        if plan.events[plan.order[rank]].stale_slack:
            _slack_of_event(graph, plan, plan.order[rank])
        rank -= 1
    totals.last_stale = NOBODY


@kernel
def _slack_of_event(graph: Graph, plan: Plan, index: int) -> None:
    event, operation = plan.events[index], graph.operations[index]
    event.stale_slack = False
    plan.totals[0].stale_slacks -= 1
    hard = operation.latest
    if event.before != NOBODY:
        hard = min(hard, graph.operations[event.before].ends_by)
    free = min(hard, max(event.time, operation.peak_from))
    for k in range(operation.first_cost, operation.end_cost):
        cost = graph.costs[k]
        if cost.per_s > 0:
            free = min(free, max(event.time, cost.threshold))
        if cost.step > 0 and event.time < cost.threshold:
            free = min(free, cost.threshold - 1)
    if event.after != NOBODY:
        least_s = operation.least_s + graph.operations[event.after].approach_s
        free = min(free, plan.events[event.after].free_until - least_s)
        hard = min(hard, less(plan.events[event.after].hard_until, least_s))
    for n in range(arcs_out_of(graph, plan, index)):
        behind, gap_s = plan.events[plan.arcs[n].event], plan.arcs[n].gap_s
        free = min(free, behind.free_until - gap_s)
        hard = min(hard, less(behind.hard_until, gap_s))
    if free == event.free_until and hard == event.hard_until:
        return
    event.free_until, event.hard_until = free, hard
    if event.before != NOBODY:
        stale_slack(plan, event.before)
    stale_ahead(graph, plan, index)


@kernel
def less(bound: int, by_s: int) -> int:
    """Bring a bound forward. None stays none, or every change would be carried all the way back."""
    return NEVER if bound == NEVER else bound - by_s
