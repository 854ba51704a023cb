"""The best shifts if all passengers keep their trains, and all trains their order.

That is a linear programme in differences, and so the dual of a least-cost flow. It moves hundreds
of trains at once, which annealing does only by luck.
"""

import numpy as np
from ortools.graph.python import min_cost_flow

from trainpath.engine.transfers.kernels.records import RUN_UNREST, ShiftWorld
from trainpath.engine.transfers.model import Ints
from trainpath.engine.transfers.shifts import FIXED

_UNREST = 20  # in units of flow, which must be whole


def tightened(world: ShiftWorld, count: int) -> Ints:
    """Improve the world's present shifts, which must be priced, by one exact step."""
    now_s = world.unknowns["shift_s"][:count].astype(np.int64)
    choices = world.choices[:-1]
    caught = world.onward[choices["caught"]]
    arrivals, departures = choices["arrival"], caught["unknown"]
    waits_s = caught["wait_s"] + now_s[departures] - now_s[arrivals]
    state = world.state[0]
    slopes = choices["passengers"] * (1 + 2 * state["evening"] * waits_s)
    weights = np.rint(slopes * _UNREST / state["unrest"]).astype(np.int64)
    supplies = np.zeros(count, np.int64)
    np.add.at(supplies, arrivals, weights)
    np.subtract.at(supplies, departures, weights)

    own, arcs = world.unknowns[1:count], world.arcs[: len(world.arcs) // 2]
    numbers, fixed = np.arange(1, count), np.full(count - 1, FIXED)
    unrest = np.where(numbers == own["head"], _UNREST, RUN_UNREST * _UNREST)
    firm = int(weights.sum() + 2 * unrest.sum())
    slacks_s = arcs["slack_s"] + arcs["gain"] * world.groups["value"][arcs["group"]]
    # Each row says: first - second <= slack, or else pay so much a second.
    rows = (
        (arcs["pusher"], arcs["pushed"], slacks_s, firm),
        (numbers, fixed, own["latest_s"], firm),
        (fixed, numbers, -own["earliest_s"], firm),
        (arrivals, departures, caught["wait_s"] - np.minimum(waits_s, 0), firm),
        (departures, arrivals, np.maximum(waits_s, choices["longest_s"]) - caught["wait_s"], firm),
        (numbers, own["previous"], 0, unrest),
        (own["previous"], numbers, 0, unrest),
    )
    first, second, slack_s, price = np.hstack([np.broadcast_arrays(*row) for row in rows])

    solver = min_cost_flow.SimpleMinCostFlow()
    added = solver.add_arcs_with_capacity_and_unit_cost(first, second, price, slack_s)
    solver.set_nodes_supplies(np.arange(count), supplies)
    if solver.solve() != solver.OPTIMAL:
        return now_s
    flows = solver.flows(added)
    kept, tight = (flows < price) | (price == firm), flows > 0
    return _meeting(
        now_s,
        np.r_[first[kept], second[tight]],
        np.r_[second[kept], first[tight]],
        np.r_[slack_s[kept], -slack_s[tight]],
    )


def _meeting(start_s: Ints, first: Ints, second: Ints, slack_s: Ints) -> Ints:
    """Shifts near the start with first - second <= slack throughout, by Bellman and Ford."""
    by_s = start_s.copy()
    for _ in start_s:
        most_s = by_s[second] + slack_s
        over = by_s[first] > most_s
        if not over.any():
            return by_s - int(by_s[FIXED])
        np.minimum.at(by_s, first[over], most_s[over])
    return start_s
