"""The cheapest way to fit one train into a plan: its route, and its place on every resource.

It may wait for other trains, or go first and push them, at a price for what goes beyond their
slack. It never goes before an event that lies earlier in the list than one that it has already
waited for. Its events then fit into the list with every arc pointing forward: no deadlock.
"""

from trainpath.engine.dispatch.core.kernels.costs import appraise, pace_cost, start_cost
from trainpath.engine.dispatch.core.kernels.records import Graph, Plan, Scratch
from trainpath.engine.dispatch.core.kernels.windows import find_windows, reach
from trainpath.engine.solving.chance import uniform
from trainpath.engine.solving.compiled import kernel
from trainpath.engine.solving.records import NEVER, NOBODY, Record

LABELS_PER_WINDOW = 3
# Being early is worth a little even where it costs nothing, since it leaves room for others.
_HASTE = 0.01


@kernel
def find_path(graph: Graph, plan: Plan, scratch: Scratch, train_index: int) -> int:
    """Route a train: fill `scratch.path` from the exit back. Its length, or 0 if none in reach."""
    train, labels = graph.trains[train_index], scratch.labels
    source = labels[0]
    source.operation = source.parent = source.frontier = source.next_train = NOBODY
    source.pushed_train, source.pushed_s, source.time, source.cost = NOBODY, 0, -NEVER, 0.0
    source.next_rank = source.free_until = source.hard_until = NEVER
    source.exit_frontier, source.exit_opens, source.moved = NOBODY, -NEVER, False
    appraise(graph, plan)
    source.peak_s = plan.totals[0].peak_s
    end = 1
    for index in range(train.first, train.last + 1):
        span = scratch.spans[index - train.first]
        span.first = end
        span.end = end = _label_operation(graph, plan, scratch, index, end)

    exit_, last = graph.operations[train.last], scratch.spans[train.last - train.first]
    best = NOBODY
    for n in range(last.first, last.end):
        # The last operation never ends, so nobody can come after it.
        possible = exit_.end_hold == exit_.first_hold or labels[n].next_rank == NEVER
        if possible and (best == NOBODY or labels[n].score < labels[best].score):
            best = n
    length = 0
    while best > 0:
        scratch.path[length], best = best, labels[best].parent
        length += 1
    return length


@kernel
def _parents(graph: Graph, scratch: Scratch, index: int, way: int) -> tuple[int, int, int]:
    """The labels of one operation that leads to this one, and the least time spent in it."""
    before = graph.ways[way]
    if before == NOBODY:
        return 0, 1, 0
    span = scratch.spans[before - graph.trains[graph.operations[index].train].first]
    return (
        span.first,
        span.end,
        graph.operations[before].least_s + graph.operations[index].approach_s,
    )


@kernel
def _label_operation(graph: Graph, plan: Plan, scratch: Scratch, index: int, end: int) -> int:
    operation, labels, dice = graph.operations[index], scratch.labels, scratch.dice[0]
    soonest, latest, frontier = NEVER, -NEVER, NEVER
    for way in range(operation.first_way, operation.end_way):
        first, stop, least_s = _parents(graph, scratch, index, way)
        for n in range(first, stop):
            soonest = min(soonest, max(labels[n].time + least_s, labels[n].exit_opens))
            latest = max(latest, labels[n].hard_until)
            frontier = min(frontier, labels[n].exit_frontier)
    soonest = max(soonest, operation.earliest)
    latest = min(
        latest, operation.latest, operation.due + reach(graph, scratch, operation.train), NEVER - 1
    )
    if soonest > latest:
        return end
    noise = dice.noise * uniform(dice)
    for w in range(find_windows(graph, plan, scratch, index, (soonest, latest), frontier)):
        window, kept = scratch.windows[w], 0
        for way in range(operation.first_way, operation.end_way):
            first, stop, least_s = _parents(graph, scratch, index, way)
            for n in range(first, stop):
                parent = labels[n]
                time = max(parent.time + least_s, parent.exit_opens, soonest, window.opens)
                if time > min(latest, parent.hard_until, window.start_hard):
                    continue
                passed = max(parent.exit_frontier, window.frontier)
                if passed < min(parent.next_rank, window.start_rank) and _extend(
                    graph, scratch, index, n, window, time, end + kept
                ):
                    labels[end + kept].cost += noise
                    labels[end + kept].score += noise
                    kept = _keep(scratch, end, kept)
        end += kept
    return end


@kernel
def _extend(
    graph: Graph,
    scratch: Scratch,
    index: int,
    parent_index: int,
    window: Record,
    time: int,
    slot: int,
) -> bool:
    """Write the label that goes on from a parent into a window, if that is possible."""
    parent, label, dice = scratch.labels[parent_index], scratch.labels[slot], scratch.dice[0]
    operation = graph.operations[index]
    frontier = max(parent.exit_frontier, window.frontier)
    over_s, leaves = time - parent.free_until, max(time + operation.least_s, window.exit_opens)
    reach_s = reach(graph, scratch, window.next_train)
    hard_until = min(window.hard_until, window.free_until + reach_s, operation.ends_by)
    if leaves > hard_until or time - window.start_free > reach_s:
        return False
    label.operation, label.parent, label.time, label.frontier = index, parent_index, time, frontier
    label.exit_frontier, label.exit_opens = max(frontier, window.exit_frontier), window.exit_opens
    label.start_rank, label.next_rank = window.start_rank, window.next_rank
    label.next_train, label.free_until = window.next_train, window.free_until
    label.pushed_train, label.pushed_s = parent.pushed_train, parent.pushed_s
    label.hard_until, label.moved = hard_until, parent.moved or time > operation.planned
    label.peak_s = max(parent.peak_s, time - operation.peak_from)
    train = graph.trains[operation.train]
    label.cost = parent.cost + start_cost(graph, index, time)
    label.cost += train.fee * (label.moved != parent.moved)
    label.cost += graph.settings[0].peak_per_s * (label.peak_s - parent.peak_s)
    if len(graph.paces) and parent.operation != NOBODY:
        label.cost += pace_cost(graph, parent.operation, index, time - parent.time)
    _push(graph, dice, label, parent.next_train, over_s)
    _push(graph, dice, label, window.next_train, time - window.start_free)
    label.score = label.cost + _HASTE * dice.push * train.push_per_s * (time - operation.due)
    if index != train.last:
        label.score += train.per_s * max(0, time - operation.due)
    return True


@kernel
def _push(graph: Graph, dice: Record, label: Record, train: int, over_s: int) -> None:
    """A train that is pushed on one resource after another loses that time only once."""
    paid_s = label.pushed_s if label.pushed_train == train else 0
    if over_s > paid_s:
        label.cost += dice.push * graph.trains[train].push_per_s * (over_s - paid_s)
        label.pushed_train, label.pushed_s = train, over_s


@kernel
def _keep(scratch: Scratch, first: int, kept: int) -> int:
    """Weigh the new label after the `kept` ones of a window against them; returns how many stay."""
    labels, new = scratch.labels, scratch.labels[first + kept]
    for n in range(first, first + kept):
        if _covers(labels[n], new):
            return kept
    end = worst = first
    for n in range(first, first + kept + 1):
        if n == first + kept or not _covers(new, labels[n]):
            labels[end] = labels[n]
            if labels[end].score >= labels[worst].score:
                worst = end
            end += 1
    if end - first > LABELS_PER_WINDOW:
        end -= 1
        labels[worst] = labels[end]
    return end - first


@kernel
def _covers(one: Record, other: Record) -> bool:
    return bool(
        one.time <= other.time and one.cost <= other.cost and one.frontier <= other.frontier
    )
