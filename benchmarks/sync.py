"""The default synchronisation against the paper's heuristic, and what more freedom buys.

Usage: sync.py [SECONDS for the baseline, else 600]. The window is 08:00 to 09:00 and the bounds
are the defaults. Each search uses one core, and those of the two networks run side by side. Times
include setting up and checking the answer, but not opening the file or compiling.
"""

import sys
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context

from cases import ROOT, table
from public_files import FILES

from trainpath.engine import Options, SyncSettings, load, synchronise
from trainpath.engine.transfers import search
from trainpath.engine.transfers.freedom import study_freedom

PEAK = SyncSettings(window_s=(8 * 3600, 9 * 3600))
FEEDS = {"BART": "gtfs/bart_2019.zip", "New York": "gtfs/nyc_subway.zip"}
FOLDER = ROOT.parent / "shared/timetables"


def opened(name):
    search.load("auto")
    return (
        load(FOLDER / FEEDS[name], **FILES[FEEDS[name]]) if name in FEEDS else load("sample:metro")
    )


def run(name, method, seconds, settings=PEAK):
    timetable, began_s = opened(name), time.perf_counter()
    found = synchronise(timetable, settings, Options(method=method, time_limit_s=seconds))
    before, after = found.before.overall, found.after.overall
    return [
        name if settings is PEAK else f"{name}, 05:00 to 23:00",
        f"`{method}`",
        f"{time.perf_counter() - began_s:.0f}",
        len(found.trains),
        f"{before.mean_s:.1f} → {after.mean_s:.1f}",
        f"{found.gain_percent:.1f}",
        f"{before.just_missed_percent:.1f} → {after.just_missed_percent:.1f}",
        f"{found.objective_s:.1f}",
        f"{found.bound_s:.1f}",
    ]


def freedom():
    found = study_freedom(opened("metro"), PEAK, Options(time_limit_s=10))
    return [[v.name, f"{v.gain_percent:.0f}", f"{v.waits.just_missed_percent:.0f}"] for v in found]


if __name__ == "__main__":
    baseline_s = float(sys.argv[1]) if sys.argv[1:] else 600
    names = ["metro", "BART"] if FOLDER.exists() else ["metro"]
    cases = [(name, *way) for way in (("paper", baseline_s), ("auto", 28)) for name in names]
    if FOLDER.exists():
        day = replace(PEAK, window_s=(5 * 3600, 23 * 3600))
        cases += [("New York", "auto", 30), ("BART", "auto", 30, day)]
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        rows = [pool.submit(run, *case) for case in cases]
        variants = pool.submit(freedom)
        header = ["Network", "Method", "s", "Trains moved", "Mean wait, s", "Gain, %"]
        table([*header, "Just miss, %", "Objective", "Bound"], (row.result() for row in rows))
        table(["Bounds on `metro`", "Gain, %", "Just miss, %"], variants.result())
