"""Large-neighbourhood search: take out a few trains in each other's way, and refit them."""

import math

from trainpath.engine.dispatch.core.kernels.editing import copy_plan, route, stand, unroute
from trainpath.engine.dispatch.core.kernels.records import Graph, Plan, Scratch
from trainpath.engine.dispatch.core.kernels.timing import find_slack, next_other
from trainpath.engine.solving.chance import between, uniform
from trainpath.engine.solving.compiled import entry_point, kernel
from trainpath.engine.solving.records import NEVER, NOBODY, Record, Records

MOST_TAKEN_OUT = 8
# Trains this far apart are a quarter as likely to be taken out together as touching ones.
_NEAR_S = 120.0
_FIRST_REACH_S = 900


@entry_point
def construct(graph: Graph, plan: Plan, scratch: Scratch, trains: Records, per_s: float) -> None:
    """Fit in these trains one after another. Any that finds no way stays unrouted."""
    dice = scratch.dice[0]
    dice.push_per_s, dice.noise = per_s, 0.0
    for train in trains:
        dice.reach_s = _FIRST_REACH_S
        while not route(graph, plan, scratch, train) and dice.reach_s < NEVER:
            dice.reach_s = min(NEVER, dice.reach_s * 8)


@entry_point
def place_standing(graph: Graph, plan: Plan, trains: Records) -> None:
    for train in trains:
        stand(graph, plan, train)


@entry_point
def anneal(
    graph: Graph,
    plans: tuple[Plan, Plan, Plan],
    scratch: Scratch,
    per_s: float,
    temperatures: Records,
) -> None:
    """One move at each temperature, on a working plan, the last accepted one and the best."""
    plan, accepted, best = plans
    dice = scratch.dice[0]
    for temperature in temperatures:
        was = accepted.totals[0]
        limit = math.inf if faults(was) else was.cost - temperature * math.log(1 - uniform(dice))
        _move(graph, plan, scratch, per_s, limit)
        now = plan.totals[0]
        if faults(now) > faults(was) or now.cost > limit:
            copy_plan(accepted, plan)
            continue
        find_slack(graph, plan)
        copy_plan(plan, accepted)
        if (faults(now), now.cost) < (faults(best.totals[0]), best.totals[0].cost):
            copy_plan(plan, best)


@kernel
def faults(totals: Record) -> int:
    return int(totals.unrouted + 2 * totals.overdue)


@kernel
def _move(graph: Graph, plan: Plan, scratch: Scratch, per_s: float, limit: float) -> None:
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
        dice.reach_s = int(min(NEVER, spare / per_s))
        if limit == math.inf and uniform(dice) < 0.5:
            dice.reach_s = _FIRST_REACH_S * 8
        dice.push_per_s = per_s * 2.0 ** (4 * uniform(dice) - 2)
        dice.noise = per_s * (1.0 if uniform(dice) < 0.7 else 60.0)
        if not route(graph, plan, scratch, chosen[n]) and limit < math.inf:
            return
        to_come -= graph.trains[chosen[n]].free_cost


@kernel
def _choose(graph: Graph, plan: Plan, scratch: Scratch) -> int:
    """A train, likelier if it is late or has no route, and then neighbours of those chosen."""
    dice, chosen = scratch.dice[0], scratch.chosen
    total, even = 0.0, 1e-3 + plan.totals[0].cost / len(graph.trains)
    for index in range(len(graph.trains)):
        train = graph.trains[index]
        weight = even * len(graph.trains) * 10
        if plan.routed[index]:
            weight = even + plan.train_costs[index] - train.free_cost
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
            elif side and not plan.routed[train_index]:
                other = plan.links[len(graph.holds) + own.resource].after
                weight = 1 / (1 + own.operation - train.first)
            else:
                continue
            if other < len(graph.holds) and not _among(
                scratch.chosen, count, graph.holds[other].train
            ):
                total += weight
                if uniform(dice) * total < weight:
                    found = graph.holds[other].train
    return found


@kernel
def _gap_s(graph: Graph, plan: Plan, first: int, second: int) -> int:
    ends = plan.events[plan.events[graph.holds[first].operation].after].time
    return int(
        max(
            0, plan.events[graph.holds[second].operation].time - ends - graph.holds[first].release_s
        )
    )


@kernel
def _among(chosen: Records, count: int, train: int) -> bool:
    n = 0
    while n < count and chosen[n] != train:
        n += 1
    return n < count
