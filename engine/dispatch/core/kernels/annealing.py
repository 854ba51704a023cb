"""Large-neighbourhood search: take out a few trains in each other's way, and refit them."""

import math

from trainpath.engine.dispatch.core.kernels.arcs import next_other
from trainpath.engine.dispatch.core.kernels.costs import appraise
from trainpath.engine.dispatch.core.kernels.editing import copy_plan, route, stand, unroute
from trainpath.engine.dispatch.core.kernels.records import Graph, Plan, Scratch
from trainpath.engine.dispatch.core.kernels.timing import (
    find_slack,
    retime,
    stale_slack,
    stale_time,
)
from trainpath.engine.solving.chance import between, uniform
from trainpath.engine.solving.compiled import entry_point, kernel
from trainpath.engine.solving.records import NEVER, NOBODY, Records

MOST_TAKEN_OUT = 8
# Trains this far apart are a quarter as likely to be taken out together as touching ones.
_NEAR_S = 120.0
_FIRST_REACH_S = 900
_ON_TIME = 0.1
_ROUNDING = 1e-11
_NOISES_S = (1e-6, 1.0, 60.0)


@entry_point
def construct(graph: Graph, plan: Plan, scratch: Scratch, trains: Records) -> None:
    """Fit in these trains one after another. Any that finds no way stays unrouted."""
    dice = scratch.dice[0]
    dice.push, dice.noise, dice.spare = 1.0, 0.0, math.inf
    for train in trains:
        dice.reach_s = _FIRST_REACH_S
        if plan.states[train].routed:
            continue
        while not route(graph, plan, scratch, train) and dice.reach_s < NEVER:
            dice.reach_s = min(NEVER, dice.reach_s * 8)
    appraise(graph, plan)


@entry_point
def place_standing(graph: Graph, plan: Plan, trains: Records) -> None:
    """Put the trains that are on the line already into a plan, in this order."""
    for train in trains:
        stand(graph, plan, train)
    appraise(graph, plan)


@entry_point
def loosen(graph: Graph, plan: Plan) -> None:
    """Retime a plan that was made under tighter bounds."""
    for rank in range(plan.totals[0].size):
        stale_time(plan, plan.order[rank])
        stale_slack(plan, plan.order[rank])
    retime(graph, plan)


@entry_point
def anneal(
    graph: Graph,
    plans: tuple[Plan, Plan, Plan],
    scratch: Scratch,
    temperatures: Records,
) -> None:
    """One move at each temperature, on a working plan, the last accepted one and the best."""
    plan, accepted, best = plans
    dice = scratch.dice[0]
    for temperature in temperatures:
        was = accepted.totals[0]
        limit = math.inf if was.faults else was.value - temperature * math.log(1 - uniform(dice))
        _move(graph, plan, scratch, limit)
        appraise(graph, plan)
        now = plan.totals[0]
        if now.faults > was.faults or now.value > limit:
            copy_plan(accepted, plan)
            continue
        find_slack(graph, plan)
        copy_plan(plan, accepted)
        if (now.faults, now.value) < (best.totals[0].faults, best.totals[0].value):
            copy_plan(plan, best)


@entry_point
def polish(graph: Graph, plan: Plan, best: Plan, scratch: Scratch, train: int) -> bool:
    """Refit one train alone and without noise, if that gains. The two plans begin and end alike."""
    dice, was, least = scratch.dice[0], best.totals[0], graph.trains[train].free_cost
    if was.faults or plan.states[train].cost - least <= _ROUNDING * abs(was.value):
        return False
    unroute(graph, plan, train)
    dice.reach_s, dice.noise, dice.push = NEVER, 0.0, 1.0
    dice.spare = was.value - plan.totals[0].cost - least
    route(graph, plan, scratch, train)
    appraise(graph, plan)
    if plan.totals[0].faults or plan.totals[0].value >= was.value - _ROUNDING * abs(was.value):
        copy_plan(best, plan)
        return False
    find_slack(graph, plan)
    copy_plan(plan, best)
    return True


@kernel
def _move(graph: Graph, plan: Plan, scratch: Scratch, limit: float) -> None:
    """It gives up, leaving trains unrouted, once the cost is sure to pass the limit."""
    dice, chosen = scratch.dice[0], scratch.chosen
    count = _choose(graph, plan, scratch)
    to_come = 0.0
    for n in range(count):
        unroute(graph, plan, chosen[n])
        to_come += graph.trains[chosen[n]].free_cost
    for n in range(count):
        other = between(dice, n, count - 1)
        chosen[n], chosen[other] = chosen[other], chosen[n]
        spare = limit - plan.totals[0].cost - to_come
        if spare < 0:
            return
        dice.reach_s, dice.spare = NEVER, spare
        if limit == math.inf and uniform(dice) < 0.5:
            dice.reach_s = _FIRST_REACH_S * 8
        dice.push = 2.0 ** (4 * uniform(dice) - 2)
        # From just enough to break ties, to enough to try another route.
        dice.noise = graph.trains[chosen[n]].push_per_s * _NOISES_S[between(dice, 0, 2)]
        if not route(graph, plan, scratch, chosen[n]) and limit < math.inf:
            return
        to_come -= graph.trains[chosen[n]].free_cost


@kernel
def _choose(graph: Graph, plan: Plan, scratch: Scratch) -> int:
    """A train, likelier if it is late or has no route, and then neighbours of those chosen."""
    dice, chosen = scratch.dice[0], scratch.chosen
    movable = len(plan.states)
    total, even = 0.0, 1e-3 + plan.totals[0].cost / movable
    for index in range(movable):
        train = graph.trains[index]
        weight = even * movable * 10
        if plan.states[index].routed:
            # Where there is a plan to keep, the trains that keep it are rarely worth a move.
            weight = even * (_ON_TIME if train.fee and not plan.states[index].moved else 1.0)
            weight += plan.states[index].cost - train.free_cost
        total += weight
        if uniform(dice) * total < weight:
            chosen[0] = index
    wanted, count = 1 + int(MOST_TAKEN_OUT * uniform(dice) ** 2.5), 1
    for _ in range(2 * wanted - 2):
        other = _neighbour(graph, plan, scratch, chosen[between(dice, 0, count - 1)], count)
        if other != NOBODY and count < wanted:
            chosen[count] = other
            count += 1
        if count == wanted:
            break
    return count


@kernel
def _neighbour(graph: Graph, plan: Plan, scratch: Scratch, train_index: int, count: int) -> int:
    """A train not chosen yet that is next to this one on a resource, or may be in its way."""
    train, dice = graph.trains[train_index], scratch.dice[0]
    found, total = NOBODY, 0.0
    for hold in range(
        graph.operations[train.first].first_hold, graph.operations[train.last].end_hold
    ):
        own = graph.holds[hold]
        for side in range(2):
            if plan.events[own.operation].rank != NOBODY:
                other = plan.links[hold].before if side else next_other(graph, plan, hold)
                if other == NOBODY or other >= len(graph.holds):
                    continue
                first, second = (other, hold) if side else (hold, other)
                weight = 1 / (1 + _gap_s(graph, plan, first, second) / _NEAR_S) ** 2
            elif side and not plan.states[train_index].routed:
                other = plan.links[len(graph.holds) + own.resource].after
                weight = 1 / (1 + own.operation - train.first)
            else:
                continue
            if other >= len(graph.holds) or graph.holds[other].booked:
                continue
            if not _among(scratch.chosen, count, graph.holds[other].train):
                total += weight
                if uniform(dice) * total < weight:
                    found = graph.holds[other].train
    return found


@kernel
def _gap_s(graph: Graph, plan: Plan, first: int, second: int) -> int:
    hold = graph.holds[first]
    gap, event = graph.gaps[hold.row + graph.holds[second].kind], plan.events[hold.operation]
    ends = event.time if hold.instant or gap.follows else plan.events[event.after].time
    begins = plan.events[graph.holds[second].operation].time
    return int(max(0, begins - ends - hold.release_s - gap.gap_s))


@kernel
def _among(chosen: Records, count: int, train: int) -> bool:
    n = 0
    while n < count and chosen[n] != train:
        n += 1
    return n < count
