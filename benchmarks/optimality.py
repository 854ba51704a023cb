"""The searches against optima that the CP-SAT judge has proven, on 100 small crowded cases.

The judge and the searches both price a new train's energy by its tables, and one gap is to the
judge's lower bound by those. The other compares true prices: the proposal's, and that of the
judge's timetable. Cases with no path at all are counted apart and replaced.
"""

import math
import statistics
from itertools import count

import cases
from judge import judge, searched
from random_lines import small_case

from trainpath.engine import Options
from trainpath.engine.insertion import warm_up

CASES = 100
FIRST_SEED = 5000
METHODS = ("auto", "genetic", "montecarlo", "exact")

if __name__ == "__main__":
    warm_up()
    gaps, true_gaps = ({method: [] for method in METHODS} for _ in range(2))
    impossible = unproven = yielding = 0
    for seed in count(FIRST_SEED):
        timetable, request = small_case(seed)
        verdict = judge(timetable, request)
        impossible += verdict.status == "none"
        if verdict.status == "none":
            continue
        unproven += verdict.status != "optimal"
        yielding += verdict.timetable.trains[:-1] != timetable.trains
        for method in METHODS:
            found, estimate = searched(timetable, request, Options(method=method, time_limit_s=1))
            cost = found.cost.total if found else math.inf
            gaps[method].append(100 * (estimate - verdict.bound) / abs(verdict.bound))
            true_gaps[method].append(100 * (cost - verdict.cost) / abs(verdict.cost))
        if len(gaps["auto"]) == CASES:
            break
    print(
        f"{CASES} cases, {unproven} of them unproven. In {yielding} the optimum makes a train wait."
    )
    print(f"{impossible} more had no path.\n")
    cases.table(
        [
            "method, 1 s",
            "within 1 %",
            "within 0.1 %",
            "median gap, %",
            "worst gap, %",
            "no path found",
        ],
        (
            [
                f"{method}, {price}",
                *(sum(gap <= limit for gap in found) for limit in (1, 0.1)),
                f"{statistics.median(found):.2f}",
                f"{max(gap for gap in found if gap < math.inf):.1f}",
                found.count(math.inf),
            ]
            for method in METHODS
            for price, found in (("tables", gaps[method]), ("true price", true_gaps[method]))
        ),
    )
