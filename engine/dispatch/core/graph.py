"""Trains of operations turned into the kernels' records, and the space that a search needs."""

import math
from collections import Counter

import numpy as np

from trainpath.engine.dispatch.core.kernels import records
from trainpath.engine.dispatch.core.kernels.annealing import MOST_TAKEN_OUT
from trainpath.engine.dispatch.core.kernels.records import Graph, Plan, Scratch
from trainpath.engine.dispatch.core.kernels.routing import LABELS_PER_WINDOW
from trainpath.engine.model import InputError
from trainpath.engine.model.operations import Event, Operation, Trains
from trainpath.engine.solving.records import NEVER, NOBODY, Records


def make_graph(trains: Trains) -> Graph:
    _require_small_times(trains)
    resources: dict[str, int] = {}
    rows: dict[str, list[dict[str, float]]] = {
        "operations": [],
        "holds": [],
        "costs": [],
        "trains": [],
    }
    ways: list[int] = []
    for number, operations in enumerate(trains):
        first = len(rows["operations"])
        rows["trains"].append(
            {"first": first, "last": first + len(operations) - 1} | _describe(operations)
        )
        leading_to: list[list[int]] = [[NOBODY], *([] for _ in operations)]
        onward_s = min((operations[k].earliest_s for k in operations[0].successors), default=0)
        dues = [*_dues(operations), NEVER]
        for k, operation in enumerate((*operations, Operation(earliest_s=onward_s))):
            for successor in operation.successors:
                leading_to[successor].append(first + k)
            starts = {
                "first_hold": len(rows["holds"]),
                "first_cost": len(rows["costs"]),
                "first_way": len(ways),
            }
            # Of a resource that is listed twice, the longer release counts.
            for name, release_s in dict(sorted(operation.holds)).items():
                resource = resources.setdefault(name, len(resources))
                rows["holds"].append(
                    {
                        "operation": first + k,
                        "train": number,
                        "resource": resource,
                        "release_s": release_s,
                    }
                )
            rows["costs"] += (
                {"threshold": min(NEVER, cost.threshold_s), "per_s": cost.per_s, "step": cost.step}
                for cost in operation.costs
            )
            ways += leading_to[k]
            rows["operations"].append(
                starts
                | {
                    "end_hold": len(rows["holds"]),
                    "end_cost": len(rows["costs"]),
                    "end_way": len(ways),
                }
                | {
                    "train": number,
                    "least_s": operation.least_s,
                    "earliest": operation.earliest_s,
                    "due": dues[k],
                }
                | {
                    "latest": NEVER
                    if operation.latest_s is None
                    else min(NEVER, operation.latest_s)
                }
            )
    return Graph(
        operations=_table(rows["operations"], records.OPERATION),
        holds=_table(rows["holds"], records.HOLD),
        ways=np.array(ways, np.int32),
        costs=_table(rows["costs"], records.COST),
        trains=_table(rows["trains"], records.TRAIN),
    )


def _table(rows: list[dict[str, float]], dtype: np.dtype[np.void]) -> Records:
    return np.array([tuple(row[name] for name in dtype.names or ()) for row in rows], dtype)


def _require_small_times(trains: Trains) -> None:
    operations = [operation for train in trains for operation in train]
    longest_s = max((operation.earliest_s for operation in operations), default=0)
    longest_s += sum(o.least_s + max((h.release_s for h in o.holds), default=0) for o in operations)
    if longest_s > NEVER // 2:
        raise InputError(
            f"The problem's times add up to {longest_s:,} s; the limit is {NEVER // 2:,}."
        )


def _soonest(operations: tuple[Operation, ...]) -> list[int]:
    """The earliest start of each operation on an empty line."""
    times = [0] + [NEVER] * (len(operations) - 1)
    for k, operation in enumerate(operations):
        times[k] = max(times[k], operation.earliest_s)
        for successor in operation.successors:
            times[successor] = min(times[successor], times[k] + operation.least_s)
    return times


def _dues(operations: tuple[Operation, ...]) -> list[int]:
    thresholds = (cost.threshold_s for cost in operations[-1].costs if cost.threshold_s < NEVER)
    dues = [max(_soonest(operations)[-1], min(thresholds, default=0))] * len(operations)
    for k in reversed(range(len(operations) - 1)):
        dues[k] = (
            max(dues[successor] for successor in operations[k].successors) - operations[k].least_s
        )
    return dues


def _describe(operations: tuple[Operation, ...]) -> dict[str, float]:
    # A lower bound: the cheapest route, with every operation on it at its own earliest.
    costs = [0.0] + [math.inf] * (len(operations) - 1)
    for k, (operation, time_s) in enumerate(zip(operations, _soonest(operations), strict=True)):
        costs[k] += sum(cost.at(time_s) for cost in operation.costs)
        for successor in operation.successors:
            costs[successor] = min(costs[successor], costs[k])
    entry = operations[0]
    return {
        "free_cost": costs[-1],
        "per_s": sum(cost.per_s for cost in operations[-1].costs),
        "standing": bool(entry.holds and entry.successors) and entry.latest_s is not None,
    }


def empty_plan(graph: Graph) -> Plan:
    events = np.zeros(len(graph.operations), records.EVENT)
    events["rank"] = NOBODY
    links = np.zeros(
        len(graph.holds) + int(np.max(graph.holds["resource"], initial=0)) + 1, records.LINK
    )
    links["before"] = links["after"] = np.arange(len(links))
    totals = np.zeros(1, records.TOTALS)
    totals["unrouted"], totals["first_stale"] = len(graph.trains), NEVER
    order = np.zeros(len(events) + 2, np.int32)
    trains = len(graph.trains)
    return Plan(events, links, order, np.zeros(trains, np.bool_), np.zeros(trains), totals)


def new_scratch(graph: Graph, seed: int) -> Scratch:
    """Kernels do not check bounds: this is room for every other hold on every resource needed."""
    holds, operations = graph.holds, graph.operations
    users = Counter(holds["resource"].tolist())
    rivals = np.ones(len(operations), np.int64)
    np.add.at(
        rivals, holds["operation"], [users[resource] for resource in holds["resource"].tolist()]
    )
    windows = np.bincount(operations["train"], weights=rivals)
    longest = int(np.max(np.bincount(operations["train"])))
    dice = np.zeros(1, records.DICE)
    dice["random"] = seed % 2**64
    return Scratch(
        rivals=np.empty(int(np.max(rivals)), records.RIVAL),
        windows=np.empty(int(np.max(rivals)) + 1, records.WINDOW),
        labels=np.empty(int(np.max(windows)) * LABELS_PER_WINDOW + 2, records.LABEL),
        spans=np.empty(longest, records.SPAN),
        path=np.empty(longest, np.int32),
        chosen=np.empty(MOST_TAKEN_OUT, np.int32),
        dice=dice,
    )


def events_of(graph: Graph, plan: Plan) -> tuple[Event, ...]:
    order = plan.order[: plan.totals["size"][0]]
    trains = graph.operations["train"][order]
    columns = plan.events["time"][order], trains, order - graph.trains["first"][trains]
    return tuple(map(Event, *(column.tolist() for column in columns)))
