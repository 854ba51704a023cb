"""How closely the forecast follows a drag, and how long the window stalls while it is answered.

Run: .venv/bin/python benchmarks/window_dispatch.py

In a real window, the train that starts nearest to 08:00 is pulled later a minute at a time. A
frame is timed from the mouse move until the forecast for that move has been painted. Then the
mouse is released. From the first hover until the search has settled, a 1 ms timer notes the gaps
between its ticks.
The feeds are taken from ../shared if they are there. Without a screen, Qt's offscreen platform is
used. The exit status is 1 if a stall is over the limit.
"""

import datetime
import os
import statistics
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import QEventLoop, QPoint, QSettings, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from window_stall import LIMIT_MS, SIZE_PX, watch
from window_start import memory_mb

from trainpath.engine import formats
from trainpath.gui.app import open_window
from trainpath.gui.features.dispatching.feature import Dispatching
from trainpath.gui.jobs.source import Source
from trainpath.gui.screen import application
from trainpath.gui.shell.settings import Settings

FEEDS = Path(__file__).resolve().parents[2] / "shared/timetables/gtfs"
MINUTES = 30


def sources():
    for name in "utrecht", "single", "mixed":
        yield name, Source(f"sample:{name}")
    if (path := FEEDS / "caltrain_2023.zip").exists():
        yield "Caltrain", Source(str(path), datetime.date(2023, 11, 7))
    if (path := FEEDS / "romania_rail.zip").exists():
        yield "Romania", Source(str(path), formats.default_date(str(path)))


def measure(window, source: Source) -> tuple[list[float], int, float, float]:
    """The frames' times in ms, the late trains, the seconds to settle, and the stall in ms."""
    dispatcher, sheet, left = (
        window.feature(Dispatching).dispatcher,
        window.view.viewport(),
        Qt.MouseButton.LeftButton,
    )

    def idle() -> bool:
        return not window.files.opening and all(lane.idle for lane in window.pool.lanes)

    watch(lambda: window.files.open(source), idle)
    watch(lambda: window.use_tool("delay"), idle)
    axis = window.state.axis
    shown = (t for t in window.document.timetable.trains if set(t.route[:4]) <= set(axis.index))
    call = min(shown, key=lambda train: abs(train.departure_s - 8 * 3600)).calls[1]
    window.view.show_hours((call.departure_s - 1800, call.departure_s + 9000))
    viewport, place = window.view.frame().viewport, axis.places[axis.index[call.station]]
    start, *steps = (
        QPoint(*map(round, viewport.to_px(call.departure_s + 60 * k, place)))
        for k in range(MINUTES + 1)
    )
    ticks = [watch(lambda: QTest.mouseMove(sheet, start), idle)]
    QTest.mousePress(sheet, left, pos=start)
    frames_ms, dragging = [], []
    timer = QTimer(interval=1, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: dragging.append((time.perf_counter(),)))
    timer.start()
    for step in steps:
        began = time.perf_counter()
        QTest.mouseMove(sheet, step)
        while not dispatcher.forecaster.settled:
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
        sheet.repaint()
        frames_ms.append(1000 * (time.perf_counter() - began))
        QApplication.processEvents()
    timer.stop()
    late = len(dispatcher.forecast.trains)
    ticks += [
        dragging,
        watch(
            lambda: QTest.mouseRelease(sheet, left, pos=steps[-1]),
            lambda: dispatcher.comparison is not None and not dispatcher.searching,
        ),
    ]
    if not dispatcher.can_apply:
        sys.exit(f"No response was found. {window.feature(Dispatching).page.problem.text()}")
    window.document.history.undo()
    stall_ms = 1000 * max(b[0] - a[0] for each in ticks for a, b in pairwise(each))
    return frames_ms, late, ticks[-1][-1][0] - ticks[-1][0][0] - 0.3, stall_ms


def main() -> int:
    if sys.platform == "linux" and not {"DISPLAY", "WAYLAND_DISPLAY"} & set(os.environ):
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    application(needs_screen=True)
    print("| timetable | late trains | frame, ms: median / 95 % / worst ", end="")
    print("| settled, s | longest stall, ms | memory, MB |\n|---|--:|--:|--:|--:|--:|")
    worst_ms = 0.0
    with tempfile.TemporaryDirectory() as folder:
        store = QSettings(f"{folder}/settings.ini", QSettings.Format.IniFormat)
        window = open_window(Source("sample:mixed"), Settings(store))
        window.resize(*SIZE_PX)
        try:
            for name, source in sources():
                frames_ms, late, seconds, stall_ms = measure(window, source)
                high_ms = statistics.quantiles(frames_ms, n=20, method="inclusive")[-1]
                frame = f"{statistics.median(frames_ms):.0f} / {high_ms:.0f} / {max(frames_ms):.0f}"
                processes = {os.getpid(), *(lane.process_id for lane in window.pool.lanes)}
                memory = f"{memory_mb(processes, 'Rss'):.0f}" if sys.platform == "linux" else ""
                figures = f"{late} | {frame} | {seconds:.1f} | {stall_ms:.0f} | {memory}"
                print(f"| {name} | {figures} |", flush=True)
                worst_ms = max(worst_ms, stall_ms)
        finally:
            window.document.history.setIndex(0)
            window.close()
            store.sync()
    print(f"\nLongest stall: {worst_ms:.0f} ms; the limit is {LIMIT_MS} ms.")
    return int(worst_ms > LIMIT_MS)


if __name__ == "__main__":
    sys.exit(main())
