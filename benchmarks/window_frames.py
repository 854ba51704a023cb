"""How long the diagram takes for a frame, and how soon a live drag shows its path.

Run: .venv/bin/python benchmarks/window_frames.py

The real window is sized so that the diagram alone has 1600x900 pixels; without a screen, Qt's
offscreen platform is used. The trains are those of sample:mixed (30 sections), repeated at even
intervals through the day on enough tracks to be free of conflicts.

A frame is the wall time from sending a mouse event until the window has painted it, with grid,
rulers, stops and train numbers. A pan goes 12 px a frame, so it slides the last picture and paints
only what comes into view; a zoom paints everything anew, as does the end of a pan. A drag moves a
proposal while the worker re-solves it, with the cost strip shown.

The comparison is a pyqtgraph PlotWidget of the same size with one PlotCurveItem a train (two if
its repeat over midnight is in view). It has the same lines, pens, smoothing, hours and pan, but no
grid, axes, stops or labels.

Latency is from a mouse move until the path solved for that move is painted, on sample:mixed itself.
The exit status is 1 if a limit is missed.
"""

import os
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QEventLoop, QPointF, QSettings, QSize, Qt, QTimer
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QApplication

from trainpath.engine.model import DAY_S, Timetable
from trainpath.gui.app import open_window
from trainpath.gui.diagram import traces
from trainpath.gui.diagram.layers.trains import pen
from trainpath.gui.features.planning.feature import Planning
from trainpath.gui.features.planning.questions import shifted
from trainpath.gui.jobs.source import Source
from trainpath.gui.screen import application
from trainpath.gui.shell.settings import Settings
from trainpath.gui.shell.window import MainWindow

SIZE = QSize(1600, 900)
LIMITS_MS = {200: 16, 2000: 33}
LEAST_GAIN = 10
VIEWS_S = {"6 hours": (9 * 3600, 15 * 3600), "whole day": (0, DAY_S)}
# Out and back, so that the view stays much the same.
PAN_PX = [*range(12, 481, 12), *range(468, -481, -12), *range(-468, 1, 12)]
DRAG_PX = [*range(5, 201, 5), *range(195, -201, -5)]
ITEM_FRAMES = 20
LEFT, TYPES = Qt.MouseButton.LeftButton, QEvent.Type


def busier(sample: Timetable, trains: int) -> Timetable:
    """Each category has its own pair of tracks, so that no train is in another's way."""
    patterns = {(train.category, train.route): train for train in sample.trains}
    categories = sorted({category for category, _ in patterns})
    runs = []
    for number, pattern in zip(range(trains), list(patterns.values()) * trains, strict=False):
        forward = pattern.route[0] == sample.network.sections[0].start
        track = 2 * categories.index(pattern.category) + 2 - forward
        run = shifted(pattern, number * DAY_S // trains - pattern.departure_s)
        calls = (*(replace(call, line_track=track) for call in run.calls[:-1]), run.calls[-1])
        runs.append(replace(run, id=str(number), name=str(1000 + number), calls=calls))
    network = replace(
        sample.network,
        stations=tuple(replace(station, tracks=60) for station in sample.network.stations),
        sections=tuple(
            replace(section, tracks=2 * len(categories) + 2, headway_s=60, pair_headways=())
            for section in sample.network.sections
        ),
    )
    return replace(sample, network=network, trains=tuple(runs), links=(), restrictions=())


def wait(until: Callable[[], object], at_least_ms: int = 50) -> None:
    loop = QEventLoop()
    while True:
        QTimer.singleShot(at_least_ms, loop.quit)
        loop.exec()
        if until():
            return


def timed_ms(steps: Iterable[float], step: Callable[[float], object]) -> list[float]:
    times_ms = []
    for value in steps:
        began = time.perf_counter()
        step(value)
        times_ms.append(1000 * (time.perf_counter() - began))
    return times_ms


class Bench:
    def __init__(self, window: MainWindow) -> None:
        self.window, self.view = window, window.view
        self.held = None  # what was in hand at the end of the last stroke

    def settle(self) -> None:
        window = self.window
        wait(lambda: all(lane.idle for lane in window.pool.lanes), 300)
        for _ in range(2):
            window.resize(window.size() + SIZE - self.view.size())
            wait(lambda: True)
        if self.view.size() != SIZE:
            sys.exit("The screen is too small for a diagram of 1600x900.")

    def mouse(self, kind: QEvent.Type, at: QPointF) -> None:
        """Send an event, and let the window paint whatever that asks for."""
        button = Qt.MouseButton.NoButton if kind == TYPES.MouseMove else LEFT
        event = QMouseEvent(kind, at, at, button, LEFT, Qt.KeyboardModifier.NoModifier)
        QApplication.sendEvent(self.view.viewport(), event)
        self.paint()

    def paint(self) -> None:
        QApplication.sendPostedEvents(None, TYPES.UpdateRequest)

    def stroke(
        self, start: QPointF, steps_px: list[int], after: Callable[[], object]
    ) -> list[float]:
        """The time from each move until `after` returns."""
        self.mouse(TYPES.MouseButtonPress, start)
        times_ms = []
        for dx in steps_px:
            began = time.perf_counter()
            self.mouse(TYPES.MouseMove, start + QPointF(dx, 0))
            after()
            times_ms.append(1000 * (time.perf_counter() - began))
            QApplication.processEvents()
        self.held = self.window.state.draft
        self.view.cancel_drag()
        return times_ms

    def pan(self) -> list[float]:
        return self.stroke(QPointF(800, 450), PAN_PX, lambda: None)

    def zoom(self) -> list[float]:
        return timed_ms([0.1, -0.1] * 15, lambda notches: (self.view.zoom(notches), self.paint()))

    def drag(self, after: Callable[[], object] = lambda: None) -> list[float]:
        self.window.use_tool("path")
        self.window.feature(Planning).form.submit()
        self.settle()
        frame, path = self.view.frame(), self.window.feature(Planning).planner.search.found.train
        one, other = path.calls[:2]
        places = [frame.scene.axis.places[frame.scene.axis.index[c.station]] for c in (one, other)]
        middle = frame.viewport.to_px((one.departure_s + other.arrival_s) / 2, sum(places) / 2)
        times_ms = self.stroke(QPointF(*middle), DRAG_PX, after)
        if self.held is None or self.held.trains[0].route != path.route:
            sys.exit("The drag did not take hold of the proposal.")
        self.window.feature(Planning).planner.discard()
        self.window.use_tool("select")
        self.settle()
        return times_ms

    def until_answer_is_painted(self) -> None:
        while not self.window.feature(Planning).drag.settled:
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
        self.paint()

    def one_item_a_train(self) -> list[float]:
        frame = self.view.frame()
        scene, viewport, pieces = frame.scene, frame.viewport, frame.lines.pieces
        plot = pg.PlotWidget(background=scene.theme.paper)
        plot.disableAutoRange()
        for side in "left", "bottom":
            plot.hideAxis(side)
        for run in np.split(pieces, np.flatnonzero(frame.lines.stroke_starts())[1:]):
            category = scene.traces.category_index[run[0, traces.TRAIN]]
            width_px, smooth = pen(frame, scene.timetable.categories[category].line_weight)
            times_s = [run[0, traces.FROM_S], *run[:, traces.UNTIL_S]]
            stations = [run[0, traces.FROM_STATION], *run[:, traces.TO_STATION]]
            ink = pg.mkPen(scene.ink(category), width=width_px)
            curve = np.array(times_s, float), scene.axis.places[stations]
            plot.addItem(pg.PlotCurveItem(*curve, pen=ink, antialias=smooth))
        plot.invertY()
        plot.resize(SIZE)
        plot.show()
        wait(lambda: True, 300)

        def pan(dx: float) -> None:
            times_s = viewport.panned(dx, 0).times_s
            plot.setRange(xRange=times_s, yRange=viewport.places, padding=0)
            plot.viewport().repaint()

        times_ms = []
        for dx in PAN_PX[:ITEM_FRAMES]:
            times_ms += timed_ms([dx], pan)
            QApplication.processEvents()
        plot.close()
        return times_ms


def report(
    trains: object, view: str, what: str, times_ms: list[float], limit: object = ""
) -> float:
    median_ms, high_ms = np.percentile(times_ms, [50, 95])
    print(f"| {trains} | {view} | {what} | {median_ms:.1f} | {high_ms:.1f} | {limit} |", flush=True)
    return float(high_ms)


def measure(bench: Bench) -> bool:
    window, met, gains = bench.window, True, []
    wait(lambda: window.state.corridor and window.pool.live.worker.ready)
    sample = window.document.timetable
    print("| trains | in view | what | median, ms | 95th percentile, ms | limit, ms |")
    print("|---|---|---|---|---|---|")
    bench.settle()
    bench.view.show_hours(VIEWS_S["6 hours"])
    latency_ms = bench.drag(bench.until_answer_is_painted)
    report(f"{len(sample.trains)} (mixed)", "6 hours", "move to painted path", latency_ms)
    for trains, limit_ms in LIMITS_MS.items():
        window.document.open(busier(sample, trains))
        bench.settle()
        for view, hours_s in VIEWS_S.items():
            times_ms = {}
            for what, run in ("pan", bench.pan), ("drag", bench.drag), ("zoom", bench.zoom):
                bench.view.show_hours(hours_s)
                bench.paint()
                times_ms[what], limit = run(), "" if what == "zoom" else limit_ms
                high_ms = report(trains, view, what, times_ms[what], limit)
                met &= not limit or high_ms <= limit
            if trains == max(LIMITS_MS):
                bench.view.show_hours(hours_s)
                items_ms = bench.one_item_a_train()
                report(trains, view, "pan, one item a train", items_ms)
                pan, zoom = (np.median(items_ms) / np.median(times_ms[k]) for k in ("pan", "zoom"))
                gains.append(f"{view}, {pan:.0f} times (a zoom's frame {zoom:.0f} times)")
                met &= pan >= LEAST_GAIN
    print(f"\nA pan against one item a train, by the medians: {'; '.join(gains)} faster.")
    return met


def main() -> int:
    if sys.platform == "linux" and not {"DISPLAY", "WAYLAND_DISPLAY"} & set(os.environ):
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    application(needs_screen=True)
    with tempfile.TemporaryDirectory() as folder:
        store = QSettings(f"{folder}/settings.ini", QSettings.Format.IniFormat)
        window = open_window(Source("sample:mixed"), Settings(store))
        try:
            return int(not measure(Bench(window)))
        finally:
            window.close()
            store.sync()


if __name__ == "__main__":
    sys.exit(main())
