"""Regenerate the pictures in docs/images from the samples. No screen is needed.

Run: .venv/bin/python scripts/screenshots.py
"""

import os
import tempfile
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QEventLoop, QPoint, QSettings, Qt, QTimer
from PySide6.QtGui import QGuiApplication, QKeySequence
from PySide6.QtTest import QTest

from trainpath.engine import formats
from trainpath.engine.model import Delay, find_station, find_train, parse_time, parse_window
from trainpath.engine.solving import Options
from trainpath.gui.app import open_window
from trainpath.gui.document.marks import Works
from trainpath.gui.features.dispatching.feature import Dispatching
from trainpath.gui.features.dispatching.tasks import Column
from trainpath.gui.features.driving.feature import Driving
from trainpath.gui.features.editing.tables.commands import CORRIDOR_PROFILE
from trainpath.gui.features.editing.tables.feature import TablesFeature
from trainpath.gui.features.editing.tables.profile_dialog import ProfileDialog
from trainpath.gui.features.finding.feature import Finding
from trainpath.gui.features.flow.feature import FreightFlow
from trainpath.gui.features.planning.feature import Planning
from trainpath.gui.features.planning.panels.request_table import pasted_rows
from trainpath.gui.features.transfers.feature import Transfers
from trainpath.gui.jobs.source import Source
from trainpath.gui.screen import application
from trainpath.gui.shell.settings import Settings
from trainpath.gui.shell.window import MainWindow

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"
SIZE_PX = 1440, 860
REQUESTS = """name,from,to,depart,wanted,type,stops
Timber,Aldmoor,Port Garrow,09:30-10:30,10:00,freight,
Grain,Aldmoor,Port Garrow,09:30-10:30,10:00,freight,Pellam=10
Empties,Port Garrow,Ivesley,09:00-11:00,,freight,
Stone,Aldmoor,Oakhaven,11:00-11:45,11:10,heavy-freight,
"""
PROFILE = """km,limit,gradient,limit back
0,60,0,
1.2,120,2,
9.5,,6.5,
17.8,80,,
19.4,100,12.5,
31,,0,90
38.6,50,,50
39.5,100,-8,90
47,,-3,100
55.2,120,4,120
62,,14,
69,70,,70
"""


def wait(until: Callable[[], object]) -> None:
    loop = QEventLoop()
    while True:
        QTimer.singleShot(200, loop.quit)
        loop.exec()
        if until():
            return


def shoot(window: MainWindow, name: str, before_s: int, after_s: int) -> None:
    wait(lambda: all(lane.idle for lane in window.pool.lanes))
    search = window.feature(Planning).planner.search
    train = search.found.train if search.found else search.draft
    window.view.show_hours((train.departure_s - before_s, train.arrival_s + after_s))
    wait(lambda: all(lane.idle for lane in window.pool.lanes))
    window.grab().save(str(IMAGES / name))


def insert(window: MainWindow) -> None:
    window.action("light").trigger()
    window.use_tool("path")
    # Just ahead of a packet of passenger trains, so that the path has something to do.
    ready, wanted_s = window.document.timetable.requests[0], parse_time("10:45")
    asked = replace(ready, earliest_s=wanted_s - 600, latest_s=wanted_s + 900, wanted_s=wanted_s)
    window.feature(Planning).planner.take(asked, Options())
    shoot(window, "insert.png", 4500, 1800)


def advice(window: MainWindow) -> None:
    """For the same path."""
    dock = window.feature(Driving).dock
    dock.open()
    shoot(window, "advice.png", 4500, 1800)
    dock.close()


def drag(window: MainWindow) -> None:
    """The same path, with a handle in hand."""
    window.action("dark").trigger()
    wait(lambda: True)
    frame, sheet = window.view.frame(), window.view.viewport()
    time_s = window.feature(Planning).planner.search.found.train.calls[14].departure_s
    start = QPoint(*map(round, frame.viewport.to_px(time_s, frame.scene.axis.places[14])))
    QTest.mousePress(sheet, Qt.MouseButton.LeftButton, pos=start)
    QTest.mouseMove(sheet, start + QPoint(90, 0))
    wait(lambda: window.feature(Planning).drag.settled)
    window.grab().save(str(IMAGES / "drag.png"))
    window.view.cancel_drag()
    QTest.mouseRelease(sheet, Qt.MouseButton.LeftButton, pos=start)


def no_path(window: MainWindow) -> None:
    window.action("light").trigger()
    ready, from_s = window.document.timetable.requests[0], parse_time("10:58")
    asked = replace(ready, earliest_s=from_s, latest_s=from_s + 900, wanted_s=None)
    window.feature(Planning).planner.take(asked, Options(allow_yield=False))
    shoot(window, "no-path.png", 3600, 1800)


def several(window: MainWindow) -> None:
    window.feature(Planning).several.toggle()
    window.feature(Planning).several.table.put(pasted_rows(REQUESTS)[0], 0)
    window.feature(Planning).several.find_button.click()
    shoot(window, "several.png", 2700, 7200)
    window.feature(Planning).several.toggle()


def find(window: MainWindow) -> None:
    window.action("light").trigger()
    window.feature(Planning).planner.discard()
    dock = window.feature(Finding).dock
    dock.open()
    dock.content.filters.unfold(True)
    dock.content.hours.setText("08:00-10:00")
    window.state.select(dock.content.trains.rows[-3].id)
    settle(window, "8:30-12:00")
    window.grab().save(str(IMAGES / "find.png"))
    window.state.select(None)
    dock.close()


def flow(window: MainWindow) -> None:
    dock = window.feature(FreightFlow).dock
    dock.open()
    dock.content.form.stops.setText("1")
    dock.content.form.edited.emit()
    settle(window, "9:00-19:00")
    window.grab().save(str(IMAGES / "flow.png"))
    dock.close()


def forecast(window: MainWindow) -> None:
    """With the pointer on a train that the delay has reached at second hand."""
    window.action("dark").trigger()
    window.use_tool("delay")
    window.feature(Dispatching).dispatcher.mark(None, Delay(train="7107", call=1, delay_s=14 * 60))
    window.feature(Dispatching).dispatcher.choose(Column.NOTHING)
    settle(window, "7:50-10:20")
    late = {train.id: train for train in window.feature(Dispatching).dispatcher.forecast.trains}
    call, frame = late["7109"].calls[8], window.view.frame()
    place = frame.scene.axis.places[frame.scene.axis.index[call.station]]
    at = QPoint(*map(round, frame.viewport.to_px(call.departure_s, place)))
    QTest.mouseMove(window.view.viewport(), at)
    window.grab().save(str(IMAGES / "forecast.png"))
    window.document.history.undo()


def response(window: MainWindow) -> None:
    window.action("light").trigger()
    window.use_tool("closure")
    dispatcher, timetable = window.feature(Dispatching).dispatcher, window.document.timetable
    route = tuple(find_station(timetable.network, s).id for s in ("Geldermalsen", "Zaltbommel"))
    from_s, until_s = parse_window("9:15-9:45")
    dispatcher.set_now(parse_time("9:07"))
    dispatcher.mark(None, Delay(train=find_train(timetable, "16013").id, call=1, delay_s=9 * 60))
    dispatcher.mark(None, Works(route=route, from_s=from_s, until_s=until_s, track="forward"))
    dispatcher.choose(Column.BEST)
    settle(window, "8:57-10:07")
    window.grab().save(str(IMAGES / "response.png"))
    window.document.history.setIndex(0)


def transfers(window: MainWindow) -> None:
    dock = window.feature(Transfers).dock
    dock.open()
    wait(lambda: dock.content.waits)
    dock.content.sync_button.click()
    settle(window, "8:00-8:40")
    window.grab().save(str(IMAGES / "transfers.png"))
    window.feature(Planning).planner.discard()
    dock.close()


def profile(window: MainWindow) -> None:
    """Made-up limits and gradients, pasted along the corridor."""
    tables = window.feature(TablesFeature)
    tables.show_table("Corridors")
    tables.dock.content.buttons[CORRIDOR_PROFILE].click()
    dialog = window.findChild(ProfileDialog)
    wait(dialog.isActiveWindow)
    QGuiApplication.clipboard().setText(PROFILE)
    QTest.keySequence(dialog.grid, QKeySequence("Ctrl+V"))
    wait(lambda: True)
    dialog.grab().save(str(IMAGES / "profile.png"))
    dialog.reject()
    tables.dock.close()


def importing(window: MainWindow, folder: Path) -> None:
    """A sample, exported as a feed so that there is something to import."""
    formats.save(formats.load("sample:mixed"), feed := folder / "made-up-feed.zip")
    window.files.open(Source(str(feed)))
    dialog = window.files.dialog
    wait(lambda: dialog.reading.timetable)
    dialog.resize(1280, 760)
    dialog.preview.view.show_hours(parse_window("6:00-11:00"))
    wait(lambda: window.pool.checks.idle)
    dialog.grab().save(str(IMAGES / "import.png"))
    dialog.reject()


def settle(window: MainWindow, hours: str) -> None:
    wait(lambda: all(lane.idle for lane in window.pool.lanes))
    window.view.show_hours(parse_window(hours))
    wait(lambda: True)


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
            for picture in insert, advice, drag, no_path, several, find, flow:
                picture(window)
            for sample, picture in (
                ("single", profile),
                ("single", forecast),
                ("utrecht", response),
                ("metro", transfers),
            ):
                window.files.open(Source(f"sample:{sample}"))
                wait(lambda: not window.files.opening)
                picture(window)
            importing(window, Path(folder))
        finally:
            window.close()


if __name__ == "__main__":
    main()
