"""How soon the default search has a first legal path, when it settles, and how fast it stops.

Each request is searched on a fresh copy of the timetable, so nothing is left from the one before.
"""

import gc
import pickle
import statistics
import time

from cases import lines, requests, table

from trainpath.engine import Options, insert
from trainpath.engine.insertion import warm_up

STOP_AFTER_S = 0.1


def measure(timetable, ends, method):
    first_s, settled_s, stop_s, gains = [], [], [], []
    for request in requests(ends):
        fresh, seen_s = pickle.loads(pickle.dumps(timetable)), []
        gc.collect()
        began_s = time.perf_counter()
        options = Options(
            method=method, progress=lambda _, seen_s=seen_s: seen_s.append(time.perf_counter())
        )
        proposal = insert(fresh, request, options)
        settled_s.append(time.perf_counter() - began_s)
        first_s += [seen - began_s for seen in seen_s[:1]]
        exact = insert(fresh, request, Options(method="exact"))
        if exact.cost and proposal.cost:
            gains.append(100 * (1 - proposal.cost.total / exact.cost.total))
        asked_s = time.perf_counter() + STOP_AFTER_S
        insert(
            fresh,
            request,
            Options(method=method, stop=lambda at_s=asked_s: time.perf_counter() > at_s),
        )
        stop_s.append(max(0.0, time.perf_counter() - asked_s))
    return [
        len(first_s),
        *(f"{statistics.median(s):.3f} / {max(s):.3f}" for s in (first_s, settled_s)),
        f"{max(stop_s):.3f}",
        f"{statistics.mean(gains):.1f} / {min(gains):.1f}",
    ]


if __name__ == "__main__":
    warm_up()
    header = [
        "line",
        "method",
        "paths",
        "first path, s",
        "settled, s",
        "longest stop, s",
        "% below exact, mean / least",
    ]
    print("Times are the median / the longest, and a search ends after 10 s at the latest.\n")
    table(
        header,
        (
            [name, method, *measure(timetable, ends, method)]
            for name, timetable, ends in lines()
            if name != "mixed × 10"
            for method in (("auto", "genetic") if name == "mixed" else ("auto",))
        ),
    )
