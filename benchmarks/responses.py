"""How fast a disturbance is forecast and answered, and what the answer gains.

Usage: responses.py [CASES] [LINE...]. Each case begins on a fresh copy of the timetable's order of
trains, so the first forecast and the first response pay for working that out. The first cases
are also searched with another seed and many more moves, to see what settling early costs.
"""

import statistics
import sys
import time

from cases import lines, percentile, table
from disturbances import disturb

from trainpath.engine import Options, forecast, load, respond
from trainpath.engine.dispatch import traffic, warm_up

CASES = 50
LONG_CASES, LONG_MOVES = 15, 10_000


def timed_s(work):
    began_s = time.perf_counter()
    work()
    return time.perf_counter() - began_s


def measure(timetable, seed):
    case = disturb(timetable, seed, between_s=(6 * 3600, 21 * 3600))
    traffic._latest = None
    cold_s = timed_s(lambda: forecast(case))
    warm_s = timed_s(lambda: forecast(case))
    traffic._latest, heard, began_s = None, [], time.perf_counter()

    def hear(response):
        heard.append((time.perf_counter() - began_s, response.scores.cost))

    best = respond(case, Options(progress=hear))
    settled_s = time.perf_counter() - began_s
    longer = Options(iterations=LONG_MOVES, time_limit_s=600, seed=1)
    long = respond(case, longer) if seed < LONG_CASES else best
    near_s = next(time_s for time_s, cost in heard if cost <= 1.01 * best.scores.cost)
    costs = {response.method: response.scores.cost for response in (best, *best.baselines)}
    times_s = {"cold": cold_s, "warm": warm_s, "first": heard[0][0], "near": near_s}
    return times_s | costs | {"settled": settled_s, "long": min(long.scores.cost, costs["auto"])}


def spread(cases, key, scale=1.0, digits=2):
    values = [case[key] * scale for case in cases]
    figures = statistics.median(values), percentile(values, 95), max(values)
    return " / ".join(f"{figure:.{digits}f}" for figure in figures)


def gain(cases, key):
    both = [case for case in cases if key in case]
    mean = statistics.mean(100 * (1 - case["auto"] / case[key]) for case in both)
    total = 100 * (1 - sum(case["auto"] for case in both) / sum(case[key] for case in both))
    return f"{mean:.0f} / {total:.0f}" + (f" ({len(both)} cases)" if len(both) < len(cases) else "")


if __name__ == "__main__":
    count, names = int(sys.argv[1]) if sys.argv[1:] else CASES, sys.argv[2:]
    warm_up()
    timetables = {name: timetable for name, timetable, _ in lines() if "×" not in name}
    timetables["utrecht"] = load("sample:utrecht")
    results = {
        name: [measure(timetable, seed) for seed in range(count)]
        for name, timetable in timetables.items()
        if not names or name in names
    }
    print("Median / 95th percentile / longest\n")
    table(
        [
            "line",
            "first forecast, ms",
            "forecast, ms",
            "first response, s",
            "within 1 %, s",
            "settled, s",
        ],
        (
            [name, spread(cases, "cold", 1000, 0), spread(cases, "warm", 1000, 1)]
            + [spread(cases, key) for key in ("first", "near", "settled")]
            for name, cases in results.items()
        ),
    )
    print("General cost saved, %: the mean of the cases / of their total\n")
    table(
        ["line", "over keep-order", "over first-come", "above a long search, %: mean / worst"],
        (
            [
                name,
                gain(cases, "keep-order"),
                gain(cases, "first-come"),
                f"{statistics.mean(gaps):.2f} / {max(gaps):.1f}",
            ]
            for name, cases in results.items()
            for gaps in [[100 * (case["auto"] / case["long"] - 1) for case in cases[:LONG_CASES]]]
        ),
    )
