"""How long the tables keep the window busy.

Run: .venv/bin/python benchmarks/tables.py [FILE]

FILE is ../shared/timetables/qetrc/jinghu.pyetgr unless named. Times are the thread's own, in ms.
An edit's time ends with the new timetable: checking it is the worker's job.
"""

import os
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSettings

from trainpath.engine.editing import catalogue, infrastructure
from trainpath.engine.editing.infrastructure_figures import change_sections
from trainpath.engine.formats import load
from trainpath.engine.model import Timetable
from trainpath.gui.app import make_window
from trainpath.gui.features.editing.tables.sheets import SHEETS
from trainpath.gui.jobs.pool import Pool
from trainpath.gui.screen import application
from trainpath.gui.shell.settings import Settings
from trainpath.gui.widgets.tables.model import SheetModel

JINGHU = Path(__file__).resolve().parents[2] / "shared/timetables/qetrc/jinghu.pyetgr"


def timed(step: Callable[[], object]) -> str:
    start_s = time.thread_time()
    step()
    return f"{1000 * (time.thread_time() - start_s):.0f}"


def edits(timetable: Timetable) -> dict[str, Callable[[], object]]:
    network = timetable.network
    through = [s for s, around in network.sections_at.items() if len(around) == 2]
    station = max(through, key=lambda s: sum(s in train.route for train in timetable.trains))
    section = next(iter(network.sections_at[station].values()))
    ends, half_km = (section.start, section.end), section.length_km / 2
    slower = [replace(each, speed_kmh=60) for each in network.sections]
    stock = {each.id: replace(each, top_speed_kmh=60) for each in timetable.stock}
    return {
        "one section slower": lambda: change_sections(timetable, [replace(section, speed_kmh=60)]),
        "every section slower": lambda: change_sections(timetable, slower),
        "all stock slower": lambda: catalogue.change_stock(timetable, stock),
        "add a station": lambda: infrastructure.add_station_between(timetable, "X", *ends, half_km),
        "remove a station": lambda: infrastructure.remove_station(timetable, station),
    }


def main() -> None:
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    timetable = load(sys.argv[1] if sys.argv[1:] else str(JINGHU))
    print("| edit | ms |\n|---|---|")
    for name, edit in edits(timetable).items():
        print(f"| {name} | {timed(edit)} |")
    application(needs_screen=True)
    with tempfile.TemporaryDirectory() as folder:
        store = QSettings(f"{folder}/settings.ini", QSettings.Format.IniFormat)
        window = make_window(Settings(store), Pool())
        window.document.open(timetable)
        model = SheetModel(window.state, SHEETS["Stations"])
        print("\n| table | rows | show | sort | filter |\n|---|---|---|---|---|")
        for title, sheet in SHEETS.items():
            steps = (
                partial(model.show_sheet, sheet),
                lambda: model.sort(0),
                lambda: model.filter("1"),
            )
            figures = " | ".join(map(timed, steps))
            print(f"| {title} | {len(model.rows)} | {figures} |")
        window.close()


if __name__ == "__main__":
    main()
