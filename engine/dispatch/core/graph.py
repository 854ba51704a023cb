"""A problem turned into the kernels' records, and the space that a search needs."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from trainpath.engine.dispatch.core.kernels import records
from trainpath.engine.dispatch.core.kernels.annealing import MOST_TAKEN_OUT
from trainpath.engine.dispatch.core.kernels.records import Graph, Plan, Scratch
from trainpath.engine.dispatch.core.kernels.routing import LABELS_PER_WINDOW
from trainpath.engine.dispatch.core.problem import DispatchProblem, HoldGap, HoldSpacing
from trainpath.engine.model import InputError
from trainpath.engine.model.operations import Event, Hold, Operation, Trains
from trainpath.engine.solving.interrupts import Tick, carry_on
from trainpath.engine.solving.records import NEVER, NOBODY, Records

_EXCLUSIVE = HoldSpacing(((HoldGap(),),))


def make_graph(problem: DispatchProblem, tick: Tick = carry_on) -> Graph:
    """Turn a problem into the alternative graph that the kernels search."""
    _require_small_times(problem.trains)
    return _Tables(problem).graph(tick)


class _Tables:
    """Rows list their values in the order of the records' fields: floats, integers, flags."""

    def __init__(self, problem: DispatchProblem) -> None:
        self._problem, self._extra_depths = problem, _extra_depths(problem)
        self._operations: list[tuple[float, ...]] = []
        self._holds: list[tuple[int, ...]] = []
        self._costs: list[tuple[float, ...]] = []
        self._paces: list[tuple[float, int]] = []
        self._gaps: list[HoldGap] = [HoldGap()]
        self._ways: list[int] = []
        self._successors: list[int] = []
        self._resources: dict[str, tuple[int, int, int, int, bool]] = {}
        self._pace_spans: dict[int, tuple[int, int]] = {}

    def graph(self, tick: Tick) -> Graph:
        problem, trains = self._problem, []
        slopes = (cost.per_s for train in problem.trains for o in train for cost in o.costs)
        steepest = max(slopes, default=0) or 1.0
        for number, operations in enumerate((*problem.trains, *problem.bookings)):
            first, movable = len(self._operations), number < len(problem.trains)
            tick()
            self._add_train(number, operations, movable)
            entry, per_s = operations[0], sum(cost.per_s for cost in operations[-1].costs)
            trains.append(
                (
                    _free_cost(operations) if movable else 0.0,
                    per_s,
                    max(1e-9, per_s) if problem.rates else steepest,
                    problem.rates[number] if problem.rates and movable else steepest,
                    problem.fees[number] if problem.fees and movable else 0.0,
                    first,
                    first + len(operations) - 1,
                    bool(entry.holds and entry.successors) and entry.latest_s is not None,
                )
            )
        settings = problem.peak_per_s, problem.comfort, len(problem.trains)
        return Graph(
            operations=np.array(self._operations, records.OPERATION),
            holds=np.array(self._holds, records.HOLD),
            ways=np.array(self._ways, np.int32),
            successors=np.array(self._successors, np.int32),
            costs=np.array(self._costs, records.COST),
            paces=np.array(self._paces, records.PACE),
            gaps=np.array(list(map(tuple, self._gaps)), records.GAP),
            trains=np.array(trains, records.TRAIN),
            settings=np.array([settings], records.SETTINGS),
        )

    def _add_train(self, number: int, operations: tuple[Operation, ...], movable: bool) -> None:
        first, dues = len(self._operations), [NEVER] * len(operations)
        leading_to: list[list[int]] = [[NOBODY], *([] for _ in operations)]
        spares = []
        if movable:
            onward_s = min((operations[k].earliest_s for k in operations[0].successors), default=0)
            dues, spares = [*_dues(operations), NEVER], [Operation(earliest_s=onward_s)]
        holds, ways, successors, costs = self._holds, self._ways, self._successors, self._costs
        for k, operation in enumerate((*operations, *spares)):
            was = len(holds), len(ways), len(successors), len(costs)
            for successor in operation.successors:
                leading_to[successor].append(first + k)
                successors.append(first + successor)
            ways += leading_to[k]
            # Of a resource that is listed twice, the longer release counts.
            for hold in {hold.resource: hold for hold in sorted(operation.holds)}.values():
                holds.append(self._hold_row(first + k, number, hold, not movable))
            for cost in operation.costs:
                costs.append((cost.per_s, cost.step, min(NEVER, cost.threshold_s)))
            spare = k == len(operations)
            self._operations.append(
                (
                    operation.price,
                    *(number, operation.least_s, operation.approach_s, operation.nominal_s or 0),
                    *(operation.earliest_s, _bound(operation.latest_s)),
                    *(_bound(operation.ends_by_s), dues[k]),
                    *(_bound(operation.planned_s), _bound(operation.peak_from_s)),
                    *(was[0], len(holds), was[1], len(ways)),
                    *(was[2], len(successors), was[3], len(costs)),
                    *self._pace_span(operation.pace),
                    *(operation.past, spare, operation.past or spare),
                )
            )

    def _hold_row(self, operation: int, train: int, hold: Hold, booked: bool) -> tuple[int, ...]:
        name = hold.resource
        if name not in self._resources:
            spacing = self._problem.spacings.get(name, _EXCLUSIVE)
            row = 0 if spacing is _EXCLUSIVE else len(self._gaps)
            if row:
                self._gaps += (gap for gaps in spacing.gaps for gap in gaps)
            depth = spacing.depth + self._extra_depths.get(name, 0)
            number = len(self._resources)
            self._resources[name] = number, row, len(spacing.gaps), depth, spacing.ordered
        resource, row, kinds, depth, ordered = self._resources[name]
        kind, gaps = hold.kind, row + hold.kind * kinds
        flags = hold.instant, booked, ordered and kind == 0, ordered and kind == 1
        return operation, train, resource, hold.release_s, gaps, kind, depth, hold.clash, *flags

    def _pace_span(self, pace: tuple[tuple[int, float], ...]) -> tuple[int, int]:
        if id(pace) not in self._pace_spans:
            self._pace_spans[id(pace)] = len(self._paces), len(self._paces) + len(pace)
            self._paces += ((cost, duration_s) for duration_s, cost in pace)
        return self._pace_spans[id(pace)]


def _bound(time_s: int | None) -> int:
    return NEVER if time_s is None or time_s > NEVER else time_s


def _extra_depths(problem: DispatchProblem) -> dict[str, int]:
    """Bookings, clashing trains and those already there may be too close to keep others apart."""
    spans: dict[str, list[tuple[int, int, Hold]]] = defaultdict(list)
    depths: dict[str, int] = defaultdict(int)
    for first, second in problem.bookings:
        for hold in first.holds:
            spans[hold.resource].append((first.earliest_s, second.earliest_s, hold))
    for name, held in spans.items():
        held.sort()
        gaps = problem.spacings.get(name, _EXCLUSIVE).gaps
        longest_s = max(gap.gap_s for row in gaps for gap in row)
        for n, (from_s, until_s, hold) in enumerate(held):
            for m in range(n + 1, len(held)):
                next_s, next_until_s, other = held[m]
                if next_s >= until_s + hold.release_s + longest_s:
                    break
                gap_s, follows = gaps[hold.kind][other.kind]
                apart_s = (
                    min(next_s - from_s, next_until_s - until_s) if follows else next_s - until_s
                )
                if apart_s < gap_s + hold.release_s:
                    depths[name] = max(depths[name], 2 * (m - n))
    clashing = Counter(
        key
        for operations in (*problem.trains, *problem.bookings)
        for key in {(h.resource, h.clash) for step in operations for h in step.holds if h.clash}
    )
    for (name, _), count in clashing.items():
        depths[name] = max(depths[name], 2 * count)
    for operations in problem.trains:
        for hold in operations[0].holds if operations[0].past else ():
            depths[hold.resource] += 1
    return depths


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
    times = [-NEVER] + [NEVER] * (len(operations) - 1)
    for k, operation in enumerate(operations):
        times[k] = max(times[k], operation.earliest_s)
        ends_s = times[k] + operation.least_s
        if operation.ends_by_s is None or ends_s <= operation.ends_by_s:
            for successor in operation.successors:
                times[successor] = min(times[successor], ends_s + operations[successor].approach_s)
    return times


def _dues(operations: tuple[Operation, ...]) -> list[int]:
    thresholds = (cost.threshold_s for cost in operations[-1].costs if cost.threshold_s < NEVER)
    dues = [max(_soonest(operations)[-1], min(thresholds, default=-NEVER))] * len(operations)
    for k in reversed(range(len(operations) - 1)):
        onward = map(dues.__getitem__, operations[k].successors)
        dues[k] = max(onward, default=-NEVER) - operations[k].least_s
    return dues


def _free_cost(operations: tuple[Operation, ...]) -> float:
    """A lower bound: the cheapest route, with every operation on it at its own earliest."""
    costs = [0.0] + [math.inf] * (len(operations) - 1)
    for k, (operation, time_s) in enumerate(zip(operations, _soonest(operations), strict=True)):
        costs[k] += operation.price
        for cost in operation.costs:
            costs[k] += cost.at(time_s)
        for successor in operation.successors:
            costs[successor] = min(costs[successor], costs[k])
    return costs[-1]


def narrowed(graph: Graph, times_s: Sequence[Sequence[int | None]]) -> Graph:
    """A copy in which each operation of each train starts at the given time, or is not taken."""
    operations = graph.operations.copy()
    for first, own_s in zip(graph.trains["first"].tolist(), times_s, strict=False):
        rows = operations[first : first + len(own_s)]
        rows["earliest"] = np.maximum(rows["earliest"], [NEVER if t is None else t for t in own_s])
        rows["latest"] = np.minimum(rows["latest"], [-NEVER if t is None else t for t in own_s])
        onward = graph.successors[rows["first_successor"][0] : rows["end_successor"][0]]
        leaves_s = np.min(operations["earliest"][onward])
        if leaves_s < NEVER:
            operations["earliest"][first + len(own_s)] = leaves_s
    return graph._replace(operations=operations)


def resource_count(graph: Graph) -> int:
    """How many tracks and other resources the trains compete for."""
    return int(np.max(graph.holds["resource"], initial=0)) + 1


def empty_plan(graph: Graph) -> Plan:
    """A plan in which no train has a route yet."""
    events = np.zeros(len(graph.operations), records.EVENT)
    events["rank"] = NOBODY
    links = np.zeros(len(graph.holds) + resource_count(graph), records.LINK)
    links["before"] = links["after"] = np.arange(len(links))
    totals, movable = np.zeros(1, records.TOTALS), graph.settings["movable"][0]
    totals["unrouted"] = totals["faults"] = movable
    totals["first_stale"] = NEVER
    return Plan(
        events=events,
        links=links,
        order=np.zeros(len(events) + 2, np.int32),
        states=np.zeros(movable, records.STATE),
        totals=totals,
        arcs=np.empty(2 * int(np.max(_rivals(graph))), records.ARC),
    )


def copy_into(source: Plan, target: Plan) -> None:
    """Overwrite one plan of a graph with another."""
    for one, other in zip(source, target, strict=True):
        other.view(np.uint8)[:] = one.view(np.uint8)


def _rivals(graph: Graph) -> Records:
    """For each operation, one more than all the holds on its resources."""
    holds = graph.holds
    users = np.bincount(holds["resource"])[holds["resource"]]
    return 1 + np.bincount(holds["operation"], users, len(graph.operations)).astype(np.int64)


def new_scratch(graph: Graph, seed: int) -> Scratch:
    """Working space for a search. Kernels check no bounds, so it has room for every rival hold."""
    operations, rivals = graph.operations, _rivals(graph)
    windows = np.bincount(operations["train"], weights=rivals)
    longest = int(np.max(np.bincount(operations["train"])))
    dice = np.zeros(1, records.DICE)
    dice["random"] = seed % 2**64
    return Scratch(
        rivals=np.empty(int(np.max(rivals)) + 2, records.RIVAL),
        windows=np.empty(int(np.max(rivals)) + 2, records.WINDOW),
        labels=np.empty(int(np.max(windows)) * LABELS_PER_WINDOW + 2, records.LABEL),
        spans=np.empty(longest, records.SPAN),
        path=np.empty(longest, np.int32),
        chosen=np.empty(MOST_TAKEN_OUT, np.int32),
        dice=dice,
    )


def events_of(graph: Graph, plan: Plan) -> tuple[Event, ...]:
    """Read a plan's events in order, without those of the bookings."""
    order = plan.order[: plan.totals["size"][0]]
    order = order[graph.operations["train"][order] < len(plan.states)]
    trains = graph.operations["train"][order]
    columns = plan.events["time"][order], trains, order - graph.trains["first"][trains]
    return tuple(map(Event, *(column.tolist() for column in columns)))
