"""The dispatcher's solver on the DISPLIB problems in ../shared: 60 s each, on two cores, seed 0.

Arguments, if any, are the seconds and then the beginnings of the instances' names.
"""

import csv
import sys

from cases import ROOT, table

from trainpath.engine import Options
from trainpath.engine.dispatch.core import schedule
from trainpath.engine.formats.displib import load_problem

FOLDER = ROOT.parent / "shared/displib"


def measure(row, seconds):
    trains = load_problem(FOLDER / f"problems/{row['instance']}.json")
    result, best = schedule(trains, Options(time_limit_s=seconds)), int(row["best_known"])
    if result.cost is None:
        ours = ["none", ""]
    else:
        ours = [result.cost, f"{100 * (result.cost - best) / max(1, best):.1f}"]
    return [
        row["instance"],
        row["trains"],
        *ours,
        best,
        row["fifth_placed_team"],
        result.iterations,
    ]


if __name__ == "__main__":
    if not FOLDER.exists():
        sys.exit("There is no displib folder in ../shared.")
    seconds, names = float(sys.argv[1]) if sys.argv[1:] else 60.0, tuple(sys.argv[2:]) or ""
    with (FOLDER / "best_known.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["instance"].startswith(names)]
    header = ["instance", "trains", "ours", "gap, %", "best known", "fifth-placed team", "moves"]
    table(header, (measure(row, seconds) for row in rows))
