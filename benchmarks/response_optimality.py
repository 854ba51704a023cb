"""Responses against optima that the CP-SAT judge has proven, on small disturbed cases.

The gap is to the judge's lower bound. Where the optimum is zero, a response of zero has no gap;
any other is counted apart, as not within 1 %, and is left out of the mean and the worst gap. So is
a response that is missing or breaks a rule. The judge's verdicts are kept in the cache folder.
"""

import argparse
import hashlib
import json
import math
import os
import statistics
from pathlib import Path
from typing import NamedTuple

import cases
import platformdirs
from dispatch_judge import TRIFLE, faults, judge_response, real_value, small_disturbed_case

from trainpath.engine import Options, forecast, respond
from trainpath.engine.cost.criteria import CRITERIA
from trainpath.engine.dispatch import METHODS, warm_up

CASES_BY_COST = 100
CASES_BY_OTHERS = 30
FIRST_SEED = 7000
JUDGE = ("dispatch_judge.py", "judging.py")
CACHE = Path(os.environ.get("TRAINPATH_CACHE_DIR") or platformdirs.user_cache_dir("trainpath"))


class Optimum(NamedTuple):
    value: float
    bound: float
    proven: bool


def optimum(timetable, criterion):
    # The forecast fixes the past, and its score gives away a change in the pricing.
    ahead = forecast(timetable)
    unanswered = real_value(timetable, ahead.trains, criterion)
    source = [(cases.ROOT / "tests" / name).read_bytes() for name in JUDGE]
    content = timetable, timetable.trains, criterion, ahead.now_s, ahead.trains, unanswered, source
    path = CACHE / "verdicts" / f"{hashlib.sha256(repr(content).encode()).hexdigest()}.json"
    try:
        return Optimum(*json.loads(path.read_text()))
    except (OSError, ValueError):
        verdict = judge_response(timetable, criterion)
    found = Optimum(verdict.value, verdict.bound, verdict.proven)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(found))
    return found


def response_value(timetable, criterion, method):
    """None if there is no legal response."""
    response = respond(timetable, Options(method=method), criterion=criterion)
    if response.cost is None or faults(timetable, response.trains):
        return None
    return real_value(timetable, response.trains, criterion)


def gap_percent(value, best):
    if value is None:
        return None
    if best.bound > TRIFLE:
        return 100 * (value - best.bound) / best.bound
    return 0.0 if value <= TRIFLE else math.inf


def rows(criterion, count, notes):
    """One for each method. Cases worth a look are added to `notes`."""
    timetables = {FIRST_SEED + n: small_disturbed_case(FIRST_SEED + n) for n in range(count)}
    optima = {seed: optimum(timetable, criterion) for seed, timetable in timetables.items()}
    for method in METHODS:
        gaps, below = [], 0
        for seed, best in optima.items():
            value = response_value(timetables[seed], criterion, method)
            gaps.append(gap := gap_percent(value, best))
            too_good = value is not None and value < best.bound - TRIFLE
            below += too_good
            case = f"{criterion}, {method}, seed {seed}"
            if value is None:
                notes.append(f"{case}: no legal response")
            elif too_good:
                notes.append(f"{case}: {value:.3f} is below the bound of {best.bound:.3f}")
            elif gap > 1 and method == "auto":
                notes.append(f"{case}: {value:.2f} against {best.value:.2f}, a gap of {gap:.1f} %")
        finite = [gap for gap in gaps if gap not in (None, math.inf)]
        yield [
            f"{criterion}, {method}",
            count,
            sum(not best.proven for best in optima.values()),
            sum(gap <= 1 for gap in finite),
            *(f"{of(finite):z.2f}" if finite else "–" for of in (statistics.mean, max)),
            f"{gaps.count(math.inf)} of {sum(best.bound <= TRIFLE for best in optima.values())}",
            gaps.count(None),
            below,
        ]


def arguments():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*", metavar="[cases] criteria")
    parser.add_argument("-v", action="store_true", help="list the cases that are worth a look")
    given = parser.parse_intermixed_args()
    count = int(given.words.pop(0)) if given.words and given.words[0].isdecimal() else None
    if unknown := set(given.words) - set(CRITERIA):
        known = ", ".join(CRITERIA)
        parser.error(f"There is no criterion {', '.join(unknown)}. Choose from: {known}.")
    counts = {
        criterion: count or (CASES_BY_COST if criterion == "cost" else CASES_BY_OTHERS)
        for criterion in given.words or CRITERIA
    }
    return counts, given.v


if __name__ == "__main__":
    counts, verbose = arguments()
    warm_up()
    notes = []
    cases.table(
        [
            "criterion, method",
            "cases",
            "unproven",
            "within 1 %",
            "mean gap, %",
            "worst gap, %",
            "zero optima missed",
            "no legal response",
            "below the bound",
        ],
        (row for criterion, count in counts.items() for row in rows(criterion, count, notes)),
    )
    print("Missed zero optima and illegal responses are left out of the mean and worst gaps.")
    if verbose:
        print("", *notes, sep="\n")
