"""The places that a train can take in the order of an operation's resources."""

from trainpath.engine.dispatch.core.kernels.records import Graph, Plan, Scratch
from trainpath.engine.solving.compiled import kernel
from trainpath.engine.solving.records import NEVER, NOBODY


@kernel
def find_windows(
    graph: Graph, plan: Plan, scratch: Scratch, index: int, times: tuple[int, int], frontier: int
) -> int:
    """Fill `scratch.windows` for a start between two times, past a rank; returns the count.

    With several resources, the other trains' holds are cut at one place in the list of events.
    """
    count, opens, passed = _find_rivals(graph, plan, scratch, index, times, frontier)
    rivals = scratch.rivals
    for n in range(count - 2, -1, -1):
        rivals[n].free_until = min(rivals[n].free_until, rivals[n + 1].free_until)
        rivals[n].hard_until = min(rivals[n].hard_until, rivals[n + 1].hard_until)
    found = 0
    for n in range(count + 1):
        window = scratch.windows[found]
        window.opens, window.frontier = opens, passed
        if n == count:
            window.next_rank = window.free_until = window.hard_until = NEVER
            window.next_train = NOBODY
            return found + 1
        rival = rivals[n]
        window.next_rank, window.next_train = rival.rank, rival.train
        window.free_until, window.hard_until = rival.free_until, rival.hard_until
        found += rival.rank > passed
        opens, passed = max(opens, rival.gone_at), max(passed, rival.end_rank)
        if opens > times[1]:
            break
    return found


@kernel
def _find_rivals(
    graph: Graph, plan: Plan, scratch: Scratch, index: int, times: tuple[int, int], frontier: int
) -> tuple[int, int, int]:
    """The holds that it might go before, by rank; and the time and rank by which the rest end."""
    operation, rivals = graph.operations[index], scratch.rivals
    count, opens, passed = 0, -NEVER, NOBODY
    for own in range(operation.first_hold, operation.end_hold):
        release_s = graph.holds[own].release_s
        leaves = times[0] + operation.least_s + release_s
        other = plan.links[len(graph.holds) + graph.holds[own].resource].after
        while other < len(graph.holds):
            hold = graph.holds[other]
            other = plan.links[other].after
            if hold.train == operation.train:
                continue
            start = plan.events[hold.operation]
            gone_at = end_rank = NEVER
            if start.after != NOBODY:
                gone_at = plan.events[start.after].time + hold.release_s
                end_rank = plan.events[start.after].rank
            if start.rank <= frontier or start.free_until + scratch.dice[0].reach_s < leaves:
                opens, passed = max(opens, gone_at), max(passed, end_rank)
                continue
            place = count
            while place > 0 and rivals[place - 1].rank > start.rank:
                rivals[place] = rivals[place - 1]
                place -= 1
            rival = rivals[place]
            rival.rank, rival.end_rank, rival.gone_at, rival.train = (
                start.rank,
                end_rank,
                gone_at,
                hold.train,
            )
            rival.free_until, rival.hard_until = (
                start.free_until - release_s,
                start.hard_until - release_s,
            )
            count += 1
            if gone_at > times[1]:
                break
    return count, opens, passed
