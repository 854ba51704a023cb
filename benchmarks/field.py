"""How fast the field runs, in steps of 1 s, on one core."""

import statistics
import time

from cases import table

from trainpath.engine import load
from trainpath.engine.simulation import Randomness, robustness
from trainpath.engine.simulation.field import Layout


def seconds(work):
    began_s = time.perf_counter()
    work()
    return time.perf_counter() - began_s


if __name__ == "__main__":
    mixed, utrecht, day_s = load("sample:mixed"), load("sample:utrecht"), (0, 86_399)
    layout = Layout(mixed, day_s)
    layout.run_day(Randomness(), 0)
    days_s = [seconds(lambda k=k: layout.run_day(Randomness(), k)) for k in range(20)]
    runs_s = seconds(lambda: robustness(utrecht, runs=1000, span_s=(8 * 3600, 10 * 3600)))
    rows = [
        ["laying out a day of mixed", f"{seconds(lambda: Layout(mixed, day_s)):.2f}"],
        ["a random day of mixed, median of 20", f"{statistics.median(days_s):.2f}"],
        ["1,000 random two-hour runs of utrecht, each also with trains alone", f"{runs_s:.1f}"],
    ]
    table(["", "s"], rows)
