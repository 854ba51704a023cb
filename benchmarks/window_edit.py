"""How soon an edit is on the screen with its conflicts.

Run: .venv/bin/python benchmarks/window_edit.py [FILE]

FILE is ../shared/timetables/qetrc/jinghu.pyetgr unless named. The diagram has 1600x900 pixels, and
the edited train is selected, with its table of times on show. Trains are drawn by a fixed seed.

An edit's time is the wall time from asking for it until the worker has rechecked it and the window
has painted the result. That includes its cost for the status bar. A drag's is from a mouse move
until the train is painted there with its conflicts. The exit status is 1 if a median is over the
limit.
"""

import os
import random
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEventLoop, QPointF, QSettings
from PySide6.QtWidgets import QApplication
from window_frames import Bench, wait

from trainpath.engine.formats import load
from trainpath.engine.model import Timetable, Train
from trainpath.gui.app import open_window
from trainpath.gui.features.editing import edits
from trainpath.gui.features.editing.feature import Editing
from trainpath.gui.jobs.source import Source
from trainpath.gui.screen import application
from trainpath.gui.shell.settings import Settings

JINGHU = Path(__file__).resolve().parents[2] / "shared/timetables/qetrc/jinghu.pyetgr"
LIMIT_MS = 50
TRAINS = 20
EDITS: dict[str, Callable[[Timetable, Train], edits.Edit]] = {
    "shift": lambda t, train: edits.shift(t, train, 300),
    "one time and all later": lambda t, train: edits.move_time(t, train, 1, "both", 90, later=True),
    "add a stop": lambda t, train: edits.stop(t, train, len(train.calls) // 2, 120),
    "duplicate": lambda t, train: edits.copy(t, train, 1800),
    "delete": edits.delete,
}


def painted_ms(bench: Bench, begin: Callable[[], object], done: Callable[[], bool]) -> float:
    began = time.perf_counter()
    begin()
    while not done():
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
    bench.paint()
    return 1000 * (time.perf_counter() - began)


def time_train(bench: Bench, train: Train, times_ms: dict[str, list[float]]) -> None:
    window, editor = bench.window, bench.window.feature(Editing).editor

    def checked() -> bool:
        return window.checker.complete

    def until_dragged() -> None:
        while not window.pool.drafts.idle:
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
        bench.paint()

    for name, make in EDITS.items():
        window.state.select(train.id)
        window.state.reveal_run(train, slice(1, 3))
        wait(checked, 20)
        edit_ms = painted_ms(bench, lambda make=make: editor.on_selected(make), checked)
        times_ms.setdefault(name, []).append(edit_ms)
        wait(checked, 20)
        times_ms.setdefault("undo", []).append(
            painted_ms(bench, window.document.history.undo, checked)
        )
    window.state.select(train.id)
    wait(checked, 20)
    lines = bench.view.frame().selected
    middle = lines.xy[lines.lengths_px.argmax()].reshape(2, 2).mean(axis=0)
    moves_ms = bench.stroke(QPointF(*middle), [10, 20, 30, 40], until_dragged)
    if bench.held is None:
        sys.exit("The drag did not take hold of the train.")
    times_ms.setdefault("a move of a drag", []).extend(moves_ms)


def measure(bench: Bench, timetable: Timetable) -> bool:
    window = bench.window
    wait(lambda: window.state.corridor and window.pool.live.worker.ready)
    window.document.open(timetable)
    shown = set(window.state.corridor.stations)
    runs = [t for t in timetable.trains if len(t.calls) > 4 and shown.issuperset(t.route)]
    first, *chosen = random.Random(0).choices(runs, k=TRAINS + 1)
    window.state.select(first.id)
    bench.settle()
    # The workers build their indexes on the first edit.
    time_train(bench, first, {})
    times_ms: dict[str, list[float]] = {}
    for train in chosen:
        time_train(bench, train, times_ms)
    print(f"{len(timetable.trains)} trains\n\n| edit | median, ms | 95th percentile, ms |")
    print("|---|---|---|")
    for name, each_ms in times_ms.items():
        print("| {} | {:.1f} | {:.1f} |".format(name, *np.percentile(each_ms, [50, 95])))
    return all(np.median(each_ms) <= LIMIT_MS for each_ms in times_ms.values())


def main() -> int:
    if sys.platform == "linux" and not {"DISPLAY", "WAYLAND_DISPLAY"} & set(os.environ):
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    timetable = load(sys.argv[1] if sys.argv[1:] else str(JINGHU))
    application(needs_screen=True)
    with tempfile.TemporaryDirectory() as folder:
        store = QSettings(f"{folder}/settings.ini", QSettings.Format.IniFormat)
        window = open_window(Source("sample:mixed"), Settings(store))
        try:
            return int(not measure(Bench(window), timetable))
        finally:
            window.document.open(Timetable())
            window.close()
            store.sync()


if __name__ == "__main__":
    sys.exit(main())
