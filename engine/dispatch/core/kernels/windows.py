"""The places that a train can take in the order of an operation's resources."""

from trainpath.engine.dispatch.core.kernels.records import Graph, Plan, Scratch
from trainpath.engine.dispatch.core.kernels.timing import less
from trainpath.engine.solving.compiled import kernel
from trainpath.engine.solving.records import NEVER, NOBODY, Record


@kernel
def find_windows(
    graph: Graph, plan: Plan, scratch: Scratch, index: int, times: tuple[int, int], frontier: int
) -> int:
    """Fill `scratch.windows` for a start between two times, past a rank; returns the count.

    With several resources, the other trains' holds are cut at one place in the list of events.
    """
    rivals, windows = scratch.rivals, scratch.windows
    waits = windows[0]
    waits.frontier = waits.exit_frontier = NOBODY
    waits.opens = waits.exit_opens = -NEVER
    count = _find_rivals(graph, plan, scratch, index, times, frontier)
    _unbounded(rivals[count])
    for n in range(count - 2, -1, -1):
        rival, later = rivals[n], rivals[n + 1]
        rival.start_free = min(rival.start_free, later.start_free)
        rival.start_hard = min(rival.start_hard, later.start_hard)
        rival.next_rank = min(rival.next_rank, later.next_rank)
        rival.free_until = min(rival.free_until, later.free_until)
        rival.hard_until = min(rival.hard_until, later.hard_until)
    found = 0
    for n in range(count + 1):
        window, rival = windows[found], rivals[n]
        window.start_rank, window.next_train = rival.start_rank, rival.next_train
        window.start_free, window.start_hard = rival.start_free, rival.start_hard
        window.next_rank = rival.next_rank
        window.free_until, window.hard_until = rival.free_until, rival.hard_until
        if n == count or graph.operations[index].past:
            return found + 1
        if rival.start_rank > window.frontier:
            found += 1
            windows[found] = window
        _wait_for(windows[found], rival)
        if windows[found].opens > times[1]:
            break
    return found


@kernel
def reach(graph: Graph, scratch: Scratch, train: int) -> int:
    """How much time a train may be made to lose."""
    if train == NOBODY:
        return NEVER
    dice = scratch.dice[0]
    return int(min(dice.reach_s, dice.spare / graph.trains[train].least_per_s))


@kernel
def _unbounded(rival: Record) -> None:
    rival.start_rank = rival.start_free = rival.start_hard = NEVER
    rival.next_rank = rival.free_until = rival.hard_until = NEVER
    rival.next_train = NOBODY


@kernel
def _wait_for(window: Record, rival: Record) -> None:
    window.frontier = max(window.frontier, rival.frontier)
    window.opens = max(window.opens, rival.opens)
    window.exit_frontier = max(window.exit_frontier, rival.exit_frontier)
    window.exit_opens = max(window.exit_opens, rival.exit_opens)


@kernel
def _find_rivals(
    graph: Graph, plan: Plan, scratch: Scratch, index: int, times: tuple[int, int], frontier: int
) -> int:
    """The holds that it might go before, by rank. The first window waits for all the others."""
    operation, rivals, count = graph.operations[index], scratch.rivals, 0
    if operation.past:
        frontier = plan.events[index].rank
    for own_index in range(operation.first_hold, operation.end_hold):
        own, beyond = graph.holds[own_index], 0
        other = plan.links[len(graph.holds) + own.resource].after
        while other < len(graph.holds) and beyond < 2 * own.depth - 1:
            hold, rival = graph.holds[other], rivals[count]
            other = plan.links[other].after
            if hold.train == operation.train:
                continue
            _going_after(graph, plan, own, hold, rival)
            behind = plan.events[hold.operation].rank > frontier
            if behind:
                _going_first(graph, plan, own, hold, rival)
            if own.clash and own.clash == hold.clash:
                behind = _clashing(plan, hold, rival, times[0], behind)
            elif behind and not operation.past:
                leaves, reach_s = times[0] + operation.least_s, reach(graph, scratch, hold.train)
                behind = (
                    not graph.operations[hold.operation].past
                    and times[0] <= min(rival.start_free + reach_s, rival.start_hard)
                    and leaves <= min(rival.free_until + reach_s, rival.hard_until)
                )
            if not behind:
                _wait_for(scratch.windows[0], rival)
                continue
            beyond += beyond > 0 or rival.opens > times[1]
            place, spare = count, len(rivals) - 1
            if place > 0 and rivals[place - 1].start_rank > rival.start_rank:
                rivals[spare] = rival
                while place > 0 and rivals[place - 1].start_rank > rivals[spare].start_rank:
                    rivals[place] = rivals[place - 1]
                    place -= 1
                rivals[place] = rivals[spare]
            count += 1
    return count


@kernel
def _clashing(plan: Plan, hold: Record, rival: Record, time: int, behind: bool) -> bool:
    """Neither binds the other, but they keep the order of their starts, which cannot move."""
    start = plan.events[hold.operation]
    behind &= start.time >= time
    _unbounded(rival)
    rival.start_rank, rival.exit_frontier, rival.exit_opens = start.rank, NOBODY, -NEVER
    rival.frontier, rival.opens = start.rank, start.time
    return bool(behind)


@kernel
def _going_after(graph: Graph, plan: Plan, own: Record, hold: Record, rival: Record) -> None:
    start, gap = plan.events[hold.operation], graph.gaps[hold.row + own.kind]
    gap_s = hold.release_s + gap.gap_s
    rival.exit_frontier, rival.exit_opens = NOBODY, -NEVER
    if gap.follows or hold.instant:
        rival.frontier, rival.opens = start.rank, start.time + gap_s
    elif start.after == NOBODY:
        rival.frontier = rival.opens = NEVER
    else:
        end = plan.events[start.after]
        rival.frontier, rival.opens = end.rank, end.time + gap_s
    if gap.follows:
        end = plan.events[start.after]
        rival.exit_frontier, rival.exit_opens = end.rank, end.time + gap_s
    if graph.operations[own.operation].past:
        rival.frontier, rival.opens = start.rank, -NEVER
    elif own.feeds:
        rival.frontier = rival.opens = NEVER


@kernel
def _going_first(graph: Graph, plan: Plan, own: Record, hold: Record, rival: Record) -> None:
    start, gap = plan.events[hold.operation], graph.gaps[own.row + hold.kind]
    gap_s = own.release_s + gap.gap_s
    _unbounded(rival)
    rival.start_rank, rival.next_train = start.rank, hold.train
    if own.awaits:
        rival.start_hard = -NEVER
    elif (gap.follows or own.instant) and not graph.operations[own.operation].past:
        rival.start_free, rival.start_hard = start.free_until - gap_s, less(start.hard_until, gap_s)
    bound = start.after if gap.follows else hold.operation
    if not own.instant and not graph.operations[bound].unbound:
        event = plan.events[bound]
        rival.next_rank, rival.free_until = event.rank, event.free_until - gap_s
        rival.hard_until = less(event.hard_until, gap_s)
