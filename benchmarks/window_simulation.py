"""How long the simulation's pages take, and the most work that they give the window at a stretch.

Run: .venv/bin/python benchmarks/window_simulation.py [FILE]

FILE is ../shared/timetables/gtfs/caltrain_2023.zip unless named. The window has 1600x900 pixels.
The work is the window's own thread time between two ticks of a 1 ms timer, painting included.
"""

import os
import sys
import tempfile
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import QSettings
from window_stall import SIZE_PX, watch

from trainpath.engine.formats import load
from trainpath.engine.model import Timetable
from trainpath.gui.app import open_window
from trainpath.gui.features.simulating.feature import Simulating
from trainpath.gui.jobs.source import Source
from trainpath.gui.screen import application
from trainpath.gui.shell.settings import Settings
from trainpath.gui.shell.window import MainWindow

CALTRAIN = Path(__file__).resolve().parents[2] / "shared/timetables/gtfs/caltrain_2023.zip"
DAYS = 10


def measure(window: MainWindow, timetable: Timetable) -> None:
    window.resize(*SIZE_PX)
    watch(lambda: None, lambda: window.state.corridor and window.pool.live.worker.ready)
    watch(lambda: window.document.open(timetable), lambda: window.checker.complete)
    dock, view = window.feature(Simulating).dock, window.view
    dock.open()
    panel = dock.content
    panel.conditions.runs.setText(str(DAYS))

    def step(name: str, begin: Callable[[], object]) -> None:
        ticks = watch(begin, lambda: not panel.page.busy)
        if not panel.page.error.isHidden():
            sys.exit(panel.page.error.text())
        work_ms = 1000 * max(b[1] - a[1] for a, b in pairwise(ticks))
        print(f"| {name} | {ticks[-1][0] - ticks[0][0] - 0.3:.1f} | {work_ms:.0f} |", flush=True)

    print(f"{len(timetable.trains)} trains\n\n| step | until done, s | longest work, ms |")
    print("|---|---|---|")
    step("the plan alone, all of it", view.fit_all)
    for tab, name in enumerate(("one day", f"{DAYS} days")):
        panel.tabs.setCurrentIndex(tab)
        watch(lambda: view.show_hours((7 * 3600, 11 * 3600)), lambda: True)
        step(name, panel.page.run)
        step("an hour of it", lambda: view.show_hours((8 * 3600, 9 * 3600)))
        step("all of it", view.fit_all)


def main() -> None:
    if sys.platform == "linux" and not {"DISPLAY", "WAYLAND_DISPLAY"} & set(os.environ):
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    timetable = load(sys.argv[1] if sys.argv[1:] else str(CALTRAIN))
    application(needs_screen=True)
    with tempfile.TemporaryDirectory() as folder:
        store = QSettings(f"{folder}/settings.ini", QSettings.Format.IniFormat)
        window = open_window(Source("sample:mixed"), Settings(store))
        try:
            measure(window, timetable)
        finally:
            window.document.open(Timetable())
            window.close()
            store.sync()


if __name__ == "__main__":
    main()
