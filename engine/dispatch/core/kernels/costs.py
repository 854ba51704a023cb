"""What events cost, and the plan's running totals."""

from trainpath.engine.dispatch.core.kernels.records import Graph, Plan
from trainpath.engine.solving.compiled import kernel
from trainpath.engine.solving.records import NOBODY


@kernel
def start_cost(graph: Graph, index: int, time: int) -> float:
    """What it costs to start an operation at this time."""
    operation = graph.operations[index]
    total = float(operation.price)
    for k in range(operation.first_cost, operation.end_cost):
        cost = graph.costs[k]
        if time >= cost.threshold:
            total += cost.per_s * (time - cost.threshold) + cost.step
    return total


@kernel
def pace_cost(graph: Graph, before: int, index: int, apart_s: int) -> float:
    """What the speed of the operation `before` costs, if the next starts so long after it."""
    first, end = graph.operations[before].first_pace, graph.operations[before].end_pace
    if first == end or graph.operations[index].spare:
        return 0.0
    duration_s, k = apart_s - graph.operations[index].approach_s, first
    while k < end and graph.paces[k].duration_s < duration_s:
        k += 1
    if k in (first, end):
        return float(graph.paces[min(k, end - 1)].cost)
    low, high = graph.paces[k - 1], graph.paces[k]
    share = (duration_s - low.duration_s) / (high.duration_s - low.duration_s)
    return float(low.cost + share * (high.cost - low.cost))


@kernel
def count_event(graph: Graph, plan: Plan, index: int, sign: int) -> None:
    """Add an event at its present time to the plan's totals, or take it out."""
    totals, event, operation = plan.totals[0], plan.events[index], graph.operations[index]
    ends_late = event.before != NOBODY and event.time > graph.operations[event.before].ends_by
    totals.overdue += sign * (event.time > operation.latest or ends_late)
    if operation.train >= len(plan.states):
        return
    state, cost = plan.states[operation.train], sign * start_cost(graph, index, event.time)
    if event.time > operation.planned:
        if state.moved == (sign < 0):
            cost += sign * graph.trains[operation.train].fee
        state.moved += sign
    totals.cost += cost
    state.cost += cost


@kernel
def count_pace(graph: Graph, plan: Plan, index: int, sign: int) -> None:
    """Add the cost of the duration that an event ends to the totals, or take it out."""
    event, train = plan.events[index], graph.operations[index].train
    if event.before != NOBODY and train < len(plan.states):
        apart_s = event.time - plan.events[event.before].time
        cost = sign * pace_cost(graph, event.before, index, apart_s)
        plan.totals[0].cost += cost
        plan.states[train].cost += cost


@kernel
def appraise(graph: Graph, plan: Plan) -> None:
    """Work out what the whole plan is worth, from its running totals and its peak delay."""
    totals, peak_per_s = plan.totals[0], graph.settings[0].peak_per_s
    totals.peak_s = 0
    for rank in range(totals.size if peak_per_s else 0):
        index = plan.order[rank]
        over_s = plan.events[index].time - graph.operations[index].peak_from
        totals.peak_s = max(totals.peak_s, over_s)
    totals.value = totals.cost + peak_per_s * totals.peak_s
    totals.faults = totals.unrouted + 2 * totals.overdue
