"""Drawing pages, and comparing scenarios, on the largest public line. In CPU seconds."""

import tempfile
import time
from dataclasses import replace
from pathlib import Path

from cases import ROOT, table

from trainpath.engine import load
from trainpath.engine.analysis.scenarios import Scenario
from trainpath.engine.editing.runs import shifted
from trainpath.gui.diagram.paper.setup import PageSetup
from trainpath.gui.features.paper.export import plot


def timed(work):
    began_s = time.process_time()
    work()
    return f"{time.process_time() - began_s:.3f}"


def main():
    timetable = load(ROOT.parent / "shared/timetables/qetrc/jinghu.pyetgr")
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for text, name, setup in (
            ("The first PDF page, with starting Qt and checking", "a.pdf", PageSetup()),
            ("The day on one PDF page", "b.pdf", PageSetup()),
            ("The day on 12 PDF pages", "c.pdf", PageSetup(hours_a_page=2)),
            ("The day as a PNG", "d.png", PageSetup()),
        ):
            path = Path(folder, name)
            rows.append([text, timed(lambda p=path, s=setup: plot(timetable, p, setup=s))])
    scenario = Scenario(timetable, timetable.network)
    one = timetable.with_trains([shifted(timetable.trains[0], 60)])
    every = replace(timetable, trains=tuple(shifted(train, 60) for train in timetable.trains))
    for text, current in (
        ("The first comparison", timetable),
        ("Comparing after one train is moved", one),
        ("Comparing after all are moved", every),
    ):
        rows.append([text, timed(lambda current=current: scenario.compare(current))])
    table(["Work", "s"], rows)


if __name__ == "__main__":
    main()
