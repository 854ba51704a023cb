"""Speeds for a finished plan: a train that would only hurry to wait rolls there instead.

One train at a time, with the others fixed, every event may stay or move by a step either way. The
cheapest combination is found by dynamic programming, and the step shrinks when none is better.
"""

import math

from trainpath.engine.dispatch.core.kernels.arcs import arcs_out_of
from trainpath.engine.dispatch.core.kernels.costs import pace_cost, start_cost
from trainpath.engine.dispatch.core.kernels.records import Graph, Plan
from trainpath.engine.dispatch.core.kernels.timing import clear_time
from trainpath.engine.solving.compiled import entry_point, kernel
from trainpath.engine.solving.records import NOBODY, Records, record

STAGE = record(ints="operation low high")
CHOICE = record(ints="parent", floats="cost")  # three for each stage: earlier, as it is, later

_PASSES = 3
_FIRST_STEP_S = 512
_RAMP_S = 3600
# A second's standing weighs as much as the last second of a run that takes 30 % longer.
_STANDING = 0.6
_PULL = 1e-3  # towards the planned time, where nothing else decides


@entry_point
def smooth(graph: Graph, plan: Plan, stages: Records, choices: Records) -> None:
    """Even out each train's speeds. Only times change, so the plan can only be read afterwards."""
    for number in range(_PASSES):
        for rank in range(plan.totals[0].size - 1, -1, -1):
            index = plan.order[rank]
            train = graph.operations[index].train
            if train < len(plan.states) and index == graph.trains[train].first:
                count, step_s = _find_room(graph, plan, index, stages), _FIRST_STEP_S
                while count and step_s:
                    if not _improve(graph, plan, stages[:count], choices, step_s, number == 0):
                        step_s = step_s * 2 // 3


@kernel
def _find_room(graph: Graph, plan: Plan, index: int, stages: Records) -> int:
    """Returns the number of events, or 0 for a train that runs as planned."""
    count, as_planned = 0, True
    while index != NOBODY:
        event, operation, stage = plan.events[index], graph.operations[index], stages[count]
        stage.operation, stage.low = index, max(operation.earliest, clear_time(graph, plan, index))
        stage.high = min(operation.latest, operation.peak_from + plan.totals[0].peak_s)
        if event.before != NOBODY:
            stage.high = min(stage.high, graph.operations[event.before].ends_by)
        for n in range(arcs_out_of(graph, plan, index)):
            stage.high = min(stage.high, plan.events[plan.arcs[n].event].time - plan.arcs[n].gap_s)
        as_planned &= event.time == operation.planned
        index, count = event.after, count + 1
    return 0 if as_planned else count


@kernel
def _improve(
    graph: Graph, plan: Plan, stages: Records, choices: Records, step_s: int, ramp: bool
) -> bool:
    present = 0.0
    for k in range(len(stages)):
        index = stages[k].operation
        for move in range(3):
            choice, time = choices[3 * k + move], plan.events[index].time + (move - 1) * step_s
            choice.cost, choice.parent = math.inf, 1
            if move != 1 and not stages[k].low <= time <= stages[k].high:
                continue
            off_s = min(abs(time - graph.operations[index].planned), 86_400)
            here = start_cost(graph, index, time) + graph.settings[0].comfort * _PULL * off_s
            if k == 0:
                choice.cost = here
                present += here * (move == 1)
            for parent in range(3 if k else 0):
                before = stages[k - 1].operation
                apart_s = time - plan.events[before].time - (parent - 1) * step_s
                cost = here + _duration_cost(graph, before, index, apart_s, ramp)
                if move == 1 and parent == 1:
                    present += cost
                if cost + choices[3 * k - 3 + parent].cost < choice.cost:
                    choice.cost, choice.parent = cost + choices[3 * k - 3 + parent].cost, parent
    last, best = 3 * len(stages) - 3, 1
    for move in range(3):
        if choices[last + move].cost < choices[last + best].cost:
            best = move
    if not choices[last + best].cost < present - 1e-13 * (1 + abs(present)):
        return False
    for k in range(len(stages) - 1, -1, -1):
        plan.events[stages[k].operation].time += (best - 1) * step_s
        best = choices[3 * k + best].parent
    return True


@kernel
def _duration_cost(graph: Graph, before: int, index: int, apart_s: int, ramp: bool) -> float:
    """With `ramp`, the pace's last rise goes on rising, so that small steps find the way off it."""
    operation = graph.operations[before]
    duration_s = apart_s - graph.operations[index].approach_s
    if duration_s < operation.least_s:
        return math.inf
    if operation.nominal_s > 0:
        unease = (duration_s - operation.nominal_s) ** 2 / operation.nominal_s
    else:
        unease = _STANDING * duration_s
    cost = pace_cost(graph, before, index, apart_s) + graph.settings[0].comfort * unease
    if ramp and operation.end_pace > operation.first_pace:
        top, foot = graph.paces[operation.end_pace - 1], graph.paces[operation.end_pace - 2]
        cost += (top.cost - foot.cost) * max(0, duration_s - top.duration_s) / _RAMP_S
    return float(cost)
