"""The arcs between trains, read off the order of holds on each resource.

Usually a hold begins a gap after the one before it has ended. Where it `follows`, as on the open
line, it begins a gap after that one began, and ends a gap after that one ended.
"""

from trainpath.engine.dispatch.core.kernels.records import Graph, Plan
from trainpath.engine.solving.compiled import kernel
from trainpath.engine.solving.records import NOBODY, Record


@kernel
def arcs_into(graph: Graph, plan: Plan, index: int) -> int:
    """Fill `plan.arcs` with the other trains' events that this one waits for; returns the count."""
    operation, before, count = graph.operations[index], plan.events[index].before, 0
    if operation.unbound:
        return 0
    for hold in range(operation.first_hold, operation.end_hold):
        count = _ahead(graph, plan, hold, False, count)
    if before != NOBODY and len(graph.gaps) > 1:
        for hold in range(graph.operations[before].first_hold, graph.operations[before].end_hold):
            if graph.holds[hold].row:
                count = _ahead(graph, plan, hold, True, count)
    return count


@kernel
def arcs_out_of(graph: Graph, plan: Plan, index: int) -> int:
    """Fill `plan.arcs` with the other trains' events that wait for this one; returns the count."""
    operation, before, count = graph.operations[index], plan.events[index].before, 0
    for hold in range(operation.first_hold, operation.end_hold):
        if graph.holds[hold].row or graph.holds[hold].instant:
            count = _behind(graph, plan, hold, False, count)
    if before != NOBODY:
        for hold in range(graph.operations[before].first_hold, graph.operations[before].end_hold):
            if not graph.holds[hold].instant:
                count = _behind(graph, plan, hold, True, count)
    return count


@kernel
def _ahead(graph: Graph, plan: Plan, hold: int, at_end: bool, count: int) -> int:
    holds, own, other = graph.holds, graph.holds[hold], plan.links[hold].before
    # Of a train's holds in a row, only the first is bound by the train just ahead.
    left = own.depth - (other < len(holds) and holds[other].train == own.train)
    train = own.train
    while other < len(holds) and (left > 0 or (train != own.train and holds[other].train == train)):
        first = holds[other]
        left, train, other = left - (first.train != train), first.train, plan.links[other].before
        gap = graph.gaps[first.row + own.kind]
        if train == own.train or _ignore(own, first) or (at_end and not gap.follows):
            continue
        from_start = not at_end and (gap.follows or first.instant)
        arc = plan.arcs[count]
        arc.event = first.operation if from_start else plan.events[first.operation].after
        arc.gap_s = first.release_s + gap.gap_s
        count += 1
    return count


@kernel
def _behind(graph: Graph, plan: Plan, hold: int, at_end: bool, count: int) -> int:
    holds, own, other = graph.holds, graph.holds[hold], plan.links[hold].after
    left, train = own.depth, own.train
    while other < len(holds) and left > 0:
        second = holds[other]
        left, train, other = left - (second.train != train), second.train, plan.links[other].after
        gap = graph.gaps[own.row + second.kind]
        if train == own.train or _ignore(own, second):
            continue
        if at_end or gap.follows or own.instant:
            to_end = at_end and gap.follows
            event = plan.events[second.operation].after if to_end else second.operation
            if not graph.operations[event].unbound:
                plan.arcs[count].event, plan.arcs[count].gap_s = event, own.release_s + gap.gap_s
                count += 1
    return count


@kernel
def _ignore(one: Record, other: Record) -> bool:
    return bool((one.booked and other.booked) or (one.clash and one.clash == other.clash))


@kernel
def next_other(graph: Graph, plan: Plan, hold: int) -> int:
    """The first hold of another train after this one on its resource, or NOBODY."""
    train, other = graph.holds[hold].train, plan.links[hold].after
    while other < len(graph.holds) and graph.holds[other].train == train:
        other = plan.links[other].after
    return int(other) if other < len(graph.holds) else NOBODY


@kernel
def link_holds(graph: Graph, plan: Plan, index: int, next_rank: int) -> None:
    """Put an operation's holds behind those of its own train and of all ranks below the given."""
    operation, links = graph.operations[index], plan.links
    for hold in range(operation.first_hold, operation.end_hold):
        after = len(graph.holds) + graph.holds[hold].resource
        while links[after].before < len(graph.holds):
            other = graph.holds[links[after].before]
            if other.train == operation.train or plan.events[other.operation].rank < next_rank:
                break
            after = links[after].before
        before = links[after].before
        links[hold].before, links[hold].after = before, after
        links[before].after = links[after].before = hold


@kernel
def unlink_holds(graph: Graph, plan: Plan, index: int) -> None:
    """Take an operation's holds out of their resources' orders."""
    for hold in range(graph.operations[index].first_hold, graph.operations[index].end_hold):
        before, after = plan.links[hold].before, plan.links[hold].after
        plan.links[before].after, plan.links[after].before = after, before
