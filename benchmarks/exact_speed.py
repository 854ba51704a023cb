"""How long the exact search and the day's cost strip take, and how that grows with the line.

A solve is a whole call of `insert`: set-up, search, checker, pricing and explanation. A re-solve is
one mouse move, which shows no explanation: `hold_path` with a pin at a random station, up to 20 min
off the free path. Memory is the peak of Python's and numpy's allocations in the slowest request.
"""

import random
import statistics
import time
import tracemalloc

from cases import lines, percentile, requests, table

from trainpath.engine import Options, Pin, cost_strip, insert
from trainpath.engine.insertion import hold_path, warm_up

EXACT = Options(method="exact")
MOVES = 4


def timed_ms(function, *arguments):
    began_s = time.perf_counter()
    result = function(*arguments)
    return 1000 * (time.perf_counter() - began_s), result


def peak_mb(function, *arguments):
    tracemalloc.start()
    function(*arguments)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / 1e6


def measure(timetable, ends):
    chance, asked = random.Random(3), list(requests(ends))
    first_ms, _ = timed_ms(insert, timetable, asked[0], EXACT)
    solves_ms, moves_ms, strips_ms, found = [], [], [], 0
    for request in asked:
        took_ms, proposal = timed_ms(insert, timetable, request, EXACT)
        solves_ms.append(took_ms)
        strips_ms.append(timed_ms(cost_strip, timetable, request)[0])
        found += proposal.status != "none"
        for _ in range(MOVES if proposal.status != "none" else 0):
            call = chance.randrange(len(proposal.train.calls))
            time_s = proposal.train.calls[call].departure_s + chance.randint(-1200, 1200)
            moves_ms.append(
                timed_ms(hold_path, timetable, request, Pin(call=call, time_s=time_s))[0]
            )
    slowest = asked[solves_ms.index(max(solves_ms))]
    peaks_mb = peak_mb(insert, timetable, slowest, EXACT), peak_mb(cost_strip, timetable, slowest)
    return [
        f"{sum(len(train.calls) for train in timetable.trains):,}",
        f"{found} of {len(asked)}",
        f"{first_ms:.0f}",
        *(
            f"{statistics.median(ms):.1f} / {percentile(ms, 95):.1f}"
            for ms in (solves_ms, moves_ms, strips_ms)
        ),
        " / ".join(f"{mb:.1f}" for mb in peaks_mb),
    ]


if __name__ == "__main__":
    warm_up("exact")
    header = [
        "line",
        "calls",
        "paths",
        "first solve, ms",
        "solve, ms",
        "re-solve, ms",
        "strip, ms",
        "MB, solve / strip",
    ]
    print("Times are the median / the 95th percentile.\n")
    table(header, ([name, *measure(timetable, ends)] for name, timetable, ends in lines()))
