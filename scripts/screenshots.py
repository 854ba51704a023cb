"""Regenerate the pictures in docs/images from the samples. No screen is needed.

Run: .venv/bin/python scripts/screenshots.py
"""

import os
import tempfile
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QEventLoop, QSettings, QTimer

from trainpath.engine.model import Delay, parse_time
from trainpath.engine.solving import Options
from trainpath.gui.app import open_window
from trainpath.gui.jobs.tasks import Source
from trainpath.gui.screen import application
from trainpath.gui.settings import Settings
from trainpath.gui.window import MainWindow

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"
SIZE_PX = 1440, 860


def wait(until: Callable[[], object]) -> None:
    loop = QEventLoop()
    while True:
        QTimer.singleShot(200, loop.quit)
        loop.exec()
        if until():
            return


def shoot(window: MainWindow, name: str, before_s: int, after_s: int) -> None:
    wait(lambda: not window.planner.searching and window.checker.complete)
    train = window.planner.search.found.train
    window.view.show_hours((train.departure_s - before_s, train.arrival_s + after_s))
    wait(lambda: True)
    window.grab().save(str(IMAGES / name))
    window.planner.discard()


def insert(window: MainWindow) -> None:
    window.use_theme("light")
    window.use_tool("path")
    # Just ahead of a packet of passenger trains, so that the path has something to do.
    ready, wanted_s = window.document.timetable.requests[0], parse_time("10:45")
    window.planner.take(
        replace(ready, earliest_s=wanted_s - 600, latest_s=wanted_s + 900, wanted_s=wanted_s),
        Options(),
    )
    shoot(window, "insert.png", 2700, 1800)


def delay(window: MainWindow) -> None:
    window.use_theme("dark")
    window.use_tool("delay")
    timetable = window.document.timetable
    passenger = (t for t in timetable.trains if timetable.category_of(t).passenger)
    train = min(passenger, key=lambda train: abs(train.departure_s - 8 * 3600))
    window.side.delay.take(Delay(train=train.id, call=1, delay_s=14 * 60))
    shoot(window, "delay.png", 1800, 3600)


def main() -> None:
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    application(needs_screen=False)
    IMAGES.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        settings = Settings(QSettings(f"{folder}/settings.ini", QSettings.Format.IniFormat))
        window = open_window(Source("sample:mixed"), settings)
        window.resize(*SIZE_PX)
        try:
            wait(lambda: window.document.source)
            insert(window)
            window.files.open(Source("sample:single"))
            wait(lambda: not window.files.opening)
            delay(window)
        finally:
            window.close()


if __name__ == "__main__":
    main()
