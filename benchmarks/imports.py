"""Opening each public timetable, and whether it then takes an extra train and a delay.

Usage: imports.py [PART OF A NAME...]. Each file is opened in a process of its own, once the
engine is imported. Memory is that process's peak just after opening.
"""

import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from cases import ROOT, table
from public_files import FILES, delay_one, insert_one

from trainpath.engine import check, load

FOLDER = ROOT.parent / "shared/timetables"


def measure(name):
    began_s = time.perf_counter()
    timetable = load(FOLDER / name, **FILES[name])
    seconds = time.perf_counter() - began_s
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    today = {train.id for train in timetable.trains if train.day == 0}
    involved = today & {train for conflict in timetable.inherited for train, _ in conflict.calls}
    share = f" ({100 * len(involved) / len(today):.1f} %)" if involved else ""
    row = [name, f"{len(today):,}", f"{len(involved)}{share}", f"{seconds:.2f}", f"{peak_mb:.0f}"]
    if not all(conflict.inherited for conflict in check(timetable)):
        sys.exit(f"{name} has a conflict that the import did not record.")
    for work in insert_one, delay_one:
        try:
            row.append(f"{work(timetable).seconds:.1f}")
        except AssertionError as error:
            row.append(f"failed: {error}")
    return row


def alone(name):
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(measure, name).result()


if __name__ == "__main__":
    if not FOLDER.exists():
        sys.exit("There is no timetables folder in ../shared.")
    names = [name for name in FILES if not sys.argv[1:] or any(p in name for p in sys.argv[1:])]
    header = ["file", "trains", "in inherited conflict", "open, s", "MB", "insert, s", "delay, s"]
    table(header, map(alone, names))
