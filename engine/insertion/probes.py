"""What a new train can do at all: how far it gets, and the nearest times that work."""

from trainpath.engine.insertion.exact import others_fixed
from trainpath.engine.insertion.kernels.probe import earliest_time
from trainpath.engine.insertion.problem import Problem
from trainpath.engine.solving.records import NEVER


def first_possible_s(problem: Problem, call: int, from_s: int) -> int | None:
    """When it can first leave a call, or reach the last. Its path stays in the calls."""
    first, last = int(problem.subject["first"]), int(problem.subject["last"])
    time_s = earliest_time(problem.world, first + call, from_s, last)
    if time_s == NEVER:
        # A train that was to wait may be unable to. Then it can still go round them all.
        with others_fixed(problem):
            time_s = earliest_time(problem.world, first + call, from_s, last)
    return None if time_s == NEVER else time_s


def nearest_possible_s(problem: Problem, call: int, time_s: int, reach_s: int) -> int | None:
    """The possible time nearest to the given one, no further from it than `reach_s`."""
    later_s = first_possible_s(problem, call, time_s)
    if later_s is not None and later_s - time_s > reach_s:
        later_s = None
    # The first possible time never falls as the start rises, so the last earlier one is bisected.
    low_s, high_s = time_s - (reach_s if later_s is None else later_s - time_s), time_s
    earlier_s = None
    while low_s < high_s:
        middle_s = low_s if earlier_s is None else (low_s + high_s) // 2
        found_s = first_possible_s(problem, call, middle_s)
        if found_s is not None and found_s < time_s:
            earlier_s, low_s = found_s, found_s + 1
        else:
            high_s = middle_s
    return later_s if earlier_s is None else earlier_s


def furthest_call(problem: Problem, departure_s: int) -> int:
    """The last call that it can reach if it leaves no earlier than this; its path stays."""
    first, low, high = int(problem.subject["first"]), 0, len(problem.draft.calls) - 1
    while low < high:
        middle = (low + high + 1) // 2
        if earliest_time(problem.world, first, departure_s, first + middle) == NEVER:
            high = middle - 1
        else:
            low = middle
    earliest_time(problem.world, first, departure_s, first + low)
    return low
