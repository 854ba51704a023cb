"""How much an import imagines: loops at Romania's halts, and lines beside others in India.

Usage: inference.py [romania] [india]. Station names only score the result, and are never its input.
"""

import contextlib
import sys
from unittest import mock

from cases import ROOT, table
from scoring import beside_chains, loop_scores

from trainpath.engine import load
from trainpath.engine.formats.inference import pipeline

FOLDER = ROOT.parent / "shared/timetables/gtfs"
SHOWN = 10


def romania(date):
    timetable = load(FOLDER / "romania_rail.zip", date=date)
    today = {train.id for train in timetable.trains if train.day == 0}
    involved = today & {train for conflict in timetable.inherited for train, _ in conflict.calls}
    shares = (f"{sum(loops)} of {len(loops)}" for loops in loop_scores(timetable.network))
    double = sum(section.tracks > 1 for section in timetable.network.sections)
    return date, *shares, double, f"{100 * len(involved) / len(today):.1f} %"


class EnoughError(BaseException):
    """Ends an import once its lines are found, since India's passing times take minutes."""


def india():
    curves = pipeline.add_avoiding_curves
    with (
        mock.patch.object(pipeline, "add_avoiding_curves", wraps=curves) as step,
        mock.patch.object(pipeline, "plan_sections", side_effect=EnoughError),
        contextlib.suppress(EnoughError),
    ):
        load(FOLDER / "india.zip", date="2025-12-23")
    graph = step.call_args.args[0]
    names = {key: station.name for key, station in graph.stations.items()}
    found = sorted(beside_chains(graph), key=lambda each: -each[0].length_km)
    print(f"{len(found)} of {len(list(graph.sections())):,} sections run beside a chain.\n")
    rows = (
        (
            f"{names[way[0]]} – {names[way[-1]]}",
            f"{hop.length_km:.0f}",
            f"{hop.run_s / 60:.0f}",
            names[way[len(way) // 2]],
            f"{sum(part.length_km for part in graph.hops_along(way)):.0f}",
            f"{sum(part.run_s for part in graph.hops_along(way)) / 60:.0f}",
        )
        for hop, way in (found[k * len(found) // SHOWN] for k in range(SHOWN))
    )
    table(["section", "km", "min", "chain by", "km", "min"], rows)


if __name__ == "__main__":
    if not FOLDER.exists():
        sys.exit("There is no timetables folder in ../shared.")
    wanted = sys.argv[1:] or ["romania", "india"]
    if "romania" in wanted:
        header = ["date", "plain stops with a loop", "others on single track with one"]
        header += ["double sections", "trains in inherited conflict"]
        table(header, map(romania, ("2026-03-11", "2026-08-15")))
    if "india" in wanted:
        india()
