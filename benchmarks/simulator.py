"""How fast the simulator runs, in steps of 1 s, and what a second worker gains."""

import statistics
import time

from cases import table

from trainpath.engine import load
from trainpath.engine.simulation import Randomness, robustness
from trainpath.engine.simulation.simulator import Simulator


def seconds(work):
    began_s = time.perf_counter()
    work()
    return time.perf_counter() - began_s


def study_s(timetable, runs, workers):
    span_s = 8 * 3600, 10 * 3600
    return seconds(lambda: robustness(timetable, runs=runs, span_s=span_s, workers=workers))


if __name__ == "__main__":
    mixed, utrecht, day_s = load("sample:mixed"), load("sample:utrecht"), (0, 86_399)
    simulator = Simulator(mixed, day_s)
    simulator.run_day(Randomness(), 0)
    days_s = [seconds(lambda k=k: simulator.run_day(Randomness(), k)) for k in range(20)]
    runs_s = study_s(utrecht, 1000, 1)
    one_s, two_s = (study_s(utrecht, 3000, workers) for workers in (1, 2))
    rows = [
        ["laying out a day of mixed", f"{seconds(lambda: Simulator(mixed, day_s)):.2f}"],
        ["a random day of mixed, median of 20", f"{statistics.median(days_s):.2f}"],
        ["1,000 random two-hour runs of utrecht, each also with trains alone", f"{runs_s:.1f}"],
        ["3,000 of them, one worker", f"{one_s:.1f}"],
        ["3,000 of them, two workers, the second's start included", f"{two_s:.1f}"],
    ]
    table(["", "s"], rows)
    print(f"Two workers are {one_s / two_s:.2f} times as fast as one; the target is 1.6.")
