"""Longest paths, forward for the times and backward for the slack, redone only where stale."""

from trainpath.engine.dispatch.core.kernels.records import Graph, Plan
from trainpath.engine.solving.compiled import kernel
from trainpath.engine.solving.records import NEVER, NOBODY


@kernel
def event_cost(graph: Graph, index: int, time: int) -> float:
    operation, total = graph.operations[index], 0.0
    for k in range(operation.first_cost, operation.end_cost):
        cost = graph.costs[k]
        if time >= cost.threshold:
            total += cost.per_s * (time - cost.threshold) + cost.step
    return total


@kernel
def count_event(graph: Graph, plan: Plan, index: int, sign: int) -> None:
    """Add an event at its present time to the plan's totals, or take it out."""
    totals, time = plan.totals[0], plan.events[index].time
    cost = sign * event_cost(graph, index, time)
    totals.cost += cost
    plan.train_costs[graph.operations[index].train] += cost
    totals.overdue += sign * (time > graph.operations[index].latest)


@kernel
def stale_time(plan: Plan, index: int) -> None:
    event, totals = plan.events[index], plan.totals[0]
    if not event.stale_time:
        event.stale_time = True
        totals.stale_times += 1
        totals.first_stale = min(totals.first_stale, event.rank)


@kernel
def stale_slack(plan: Plan, index: int) -> None:
    event, totals = plan.events[index], plan.totals[0]
    if not event.stale_slack:
        event.stale_slack = True
        totals.stale_slacks += 1
        totals.last_stale = max(totals.last_stale, event.rank)


@kernel
def next_other(graph: Graph, plan: Plan, hold: int) -> int:
    """The first hold of another train after this one on its resource, or NOBODY."""
    train, other = graph.holds[hold].train, plan.links[hold].after
    while other < len(graph.holds) and graph.holds[other].train == train:
        other = plan.links[other].after
    return int(other) if other < len(graph.holds) else NOBODY


@kernel
def stale_ahead(graph: Graph, plan: Plan, hold: int) -> None:
    """Mark the events that end the holds of the train just before this one."""
    other = plan.links[hold].before
    if other < len(graph.holds) and graph.holds[other].train != graph.holds[hold].train:
        train = graph.holds[other].train
        while other < len(graph.holds) and graph.holds[other].train == train:
            stale_slack(plan, plan.events[graph.holds[other].operation].after)
            other = plan.links[other].before


@kernel
def stale_behind(graph: Graph, plan: Plan, hold: int) -> None:
    other = next_other(graph, plan, hold)
    if other != NOBODY:
        stale_time(plan, graph.holds[other].operation)


@kernel
def released_at(graph: Graph, plan: Plan, hold: int) -> int:
    """When the train just before has given up the resource; each of its holds counts."""
    time, other = -NEVER, plan.links[hold].before
    if other < len(graph.holds) and graph.holds[other].train != graph.holds[hold].train:
        train = graph.holds[other].train
        while other < len(graph.holds) and graph.holds[other].train == train:
            end = plan.events[plan.events[graph.holds[other].operation].after]
            time = max(time, end.time + graph.holds[other].release_s)
            other = plan.links[other].before
    return time


@kernel
def retime(graph: Graph, plan: Plan) -> None:
    """Bring the times up to date, and sort the list by them again."""
    totals = plan.totals[0]
    first = rank = totals.first_stale
    while totals.stale_times > 0:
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
    time = operation.earliest
    if event.before != NOBODY:
        time = max(time, plan.events[event.before].time + graph.operations[event.before].least_s)
    for hold in range(operation.first_hold, operation.end_hold):
        time = max(time, released_at(graph, plan, hold))
    if time == event.time:
        return
    count_event(graph, plan, index, -1)
    event.time = time
    count_event(graph, plan, index, 1)
    if operation.end_cost > operation.first_cost:
        stale_slack(plan, index)
    if event.after != NOBODY:
        stale_time(plan, event.after)
    if event.before != NOBODY:
        ended = graph.operations[event.before]
        for hold in range(ended.first_hold, ended.end_hold):
            stale_behind(graph, plan, hold)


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
    totals = plan.totals[0]
    rank = min(totals.last_stale, totals.size - 1)
    while totals.stale_slacks > 0:
        if plan.events[plan.order[rank]].stale_slack:
            _slack_of_event(graph, plan, plan.order[rank])
        rank -= 1
    totals.last_stale = NOBODY


@kernel
def _slack_of_event(graph: Graph, plan: Plan, index: int) -> None:
    event, operation = plan.events[index], graph.operations[index]
    event.stale_slack = False
    plan.totals[0].stale_slacks -= 1
    free = hard = operation.latest
    for k in range(operation.first_cost, operation.end_cost):
        cost = graph.costs[k]
        if cost.per_s > 0:
            free = min(free, max(event.time, cost.threshold))
        if cost.step > 0 and event.time < cost.threshold:
            free = min(free, cost.threshold - 1)
    if event.after != NOBODY:
        free = min(free, plan.events[event.after].free_until - operation.least_s)
        hard = min(hard, _less(plan.events[event.after].hard_until, operation.least_s))
    if event.before != NOBODY:
        ended = graph.operations[event.before]
        for hold in range(ended.first_hold, ended.end_hold):
            other = next_other(graph, plan, hold)
            if other != NOBODY:
                behind = plan.events[graph.holds[other].operation]
                free = min(free, behind.free_until - graph.holds[hold].release_s)
                hard = min(hard, _less(behind.hard_until, graph.holds[hold].release_s))
    if free == event.free_until and hard == event.hard_until:
        return
    event.free_until, event.hard_until = free, hard
    if event.before != NOBODY:
        stale_slack(plan, event.before)
    for hold in range(operation.first_hold, operation.end_hold):
        stale_ahead(graph, plan, hold)


@kernel
def _less(bound: int, by_s: int) -> int:
    """No bound stays no bound, or every change would have to be carried all the way back."""
    return NEVER if bound == NEVER else bound - by_s
