"""The import dialog, pasting, and trip updates. The feeds are made up."""

import datetime
import os
import signal
import sys
import tempfile
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest
from desk import LEFT, NO_KEYS, texts
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit, QMessageBox
from railway import line, shared_file, train

from trainpath.engine import formats
from trainpath.gui.diagram.framing import opening_hours_s
from trainpath.gui.features.files.reading import Reading
from trainpath.gui.jobs.source import Source
from trainpath.gui.widgets.dialogs import Question

TABLE = "train\tstation\tkm\tarrival\tdeparture\n7\tAsh\t0\t\t8:00\n7\tElm\t9\t8:10\t\n"
LINE = line([2, 2], train("1", "A 8:00, B 8:10"))
ROUTES = [f"North {k}" for k in range(5)] + [f"South {k}" for k in range(4)]


def feed(path, route_type=2):
    """A train on each route, from the hub to the north or the south, on two days."""
    tables = {
        "agency": ["agency_name,agency_url,agency_timezone", "Made up,https://example.com,UTC"],
        "stops": [
            "stop_id,stop_name,stop_lat,stop_lon",
            *("H,Hub,50,5", "N,North,50.1,5", "S,South,49.9,5"),
        ],
        "routes": ["route_id,route_long_name,route_type"],
        "trips": ["route_id,service_id,trip_id"],
        "stop_times": ["trip_id,arrival_time,departure_time,stop_id,stop_sequence"],
        "calendar_dates": ["service_id,date,exception_type", "s,20300108,1", "s,20300112,1"],
    }
    for k, name in enumerate(ROUTES):
        tables["routes"].append(f"r{k},{name},{route_type}")
        tables["trips"].append(f"r{k},s,t{k}")
        for place, (stop, clock) in enumerate(
            (("H", f"{8 + k}:00:00"), (name[0], f"{8 + k}:10:00"))
        ):
            tables["stop_times"].append(f"t{k},{clock},{clock},{stop},{place}")
    with zipfile.ZipFile(path, "w") as archive:
        for name, rows in tables.items():
            archive.writestr(f"{name}.txt", "\n".join(rows))
    return path


@pytest.fixture
def begin(desk, choose):
    def begin(path):
        choose(path)
        desk.key("Ctrl+O")
        desk.settle()
        return desk.dialog

    return begin


def tick(desk, field, row):
    at = field.list.visualItemRect(field.list.item(row)).center()
    QTest.mouseClick(field.list.viewport(), LEFT, NO_KEYS, at)
    desk.settle()


def test_what_is_chosen_is_previewed_and_then_opened(desk, begin, choose, tmp_path):
    dialog = begin(feed(tmp_path / "feed.zip"))
    assert "*.zip" in choose.filters[0]
    assert choose.filters[-1] == "All files (*)"
    assert dialog.status.text() == "9 trains, 3 stations"
    assert dialog.date.count() == 2
    assert dialog.date.currentText() == "2030-01-08  Tuesday"
    desk.pick(dialog.date, "2030-01-12")
    routes = dialog.choices.fields["routes"]
    desk.type(routes.filter, "sou")
    desk.push(routes.none_button)
    assert not dialog.go_button.isEnabled()
    desk.type(dialog.headway, "240")
    desk.pick(dialog.line_tracks, "2")
    assert dialog.choices.fields["routes"] is routes
    assert len(dialog.preview.view.frame().scene.traces.trains) == 5
    report = texts(dialog.preview.report)
    assert not desk.document.timetable.trains

    QTest.keyClick(dialog.headway, Qt.Key.Key_Return)
    desk.settle()
    opened = desk.document.timetable
    assert (opened.date, len(opened.trains)) == (datetime.date(2030, 1, 12), 5)
    assert [(s.headway_s, s.tracks) for s in opened.network.sections] == [(240, 2)]
    assert desk.document.path is None
    desk.key("Ctrl+I")
    assert report
    assert set(report) <= set(texts(desk.side.report.list))


def test_the_corridor_to_open_on(desk, begin, tmp_path):
    dialog = begin(feed(tmp_path / "feed.zip"))
    desk.pick(dialog.corridor, "Another corridor")
    (question,) = dialog.findChildren(Question)
    for field, name in zip(question.findChildren(QLineEdit), ("South", "Hub"), strict=True):
        desk.type(field, name)
    desk.push(question.go_button)
    desk.pick(dialog.line_tracks, "2")
    desk.push(dialog.go_button)
    desk.settle()
    assert [station.name for station in desk.frame.scene.axis.stations] == ["South", "Hub"]


def test_a_refusal_can_be_answered(desk, begin, tmp_path):
    dialog = begin(feed(tmp_path / "buses.zip", route_type=3))
    assert dialog.error.text().startswith("The feed has no rail routes")
    assert not dialog.go_button.isEnabled()
    routes = dialog.choices.fields["routes"]
    tick(desk, routes, 1)
    assert not dialog.error.isVisible()
    QTest.keyClick(routes.list, Qt.Key.Key_Down)
    QTest.keyClick(routes.list, Qt.Key.Key_Space)
    desk.settle()
    assert dialog.status.text().startswith("2 trains")
    desk.type(dialog.headway, "soon")
    tick(desk, routes, 0)
    assert "headway" in dialog.error.text()
    assert not dialog.go_button.isEnabled()


def test_stopping_reading_again_and_cancelling(desk, begin, tmp_path):
    desk.show(LINE)
    dialog = begin(feed(tmp_path / "feed.zip"))
    desk.type(dialog.headway, "9")
    desk.push(dialog.stop_button)
    desk.settle()
    assert dialog.status.text() == "Stopped"
    desk.push(dialog.again_button)
    desk.settle()
    assert dialog.go_button.isEnabled()
    QTest.keyClick(dialog, Qt.Key.Key_Escape)
    desk.settle()
    assert desk.document.timetable is LINE
    assert desk.window.settings.recent == []


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
def test_a_worker_that_dies_in_reading_leaves_the_choices(desk, begin, tmp_path):
    dialog = begin(feed(tmp_path / "feed.zip"))
    dialog.reading.read()
    os.kill(desk.window.pool.files.process_id, signal.SIGKILL)
    desk.settle()
    assert "ended unexpectedly" in dialog.error.text()
    tick(desk, dialog.choices.fields["routes"], 0)
    assert dialog.status.text().startswith("8 trains")


def test_an_answer_that_another_has_voided_is_dropped(desk, tmp_path):
    reading = Reading(desk.window, desk.window.pool.files, lambda _: iter(()))
    reading.source = Source(str(feed(tmp_path / "feed.zip")), choices={"gone": "x"})
    reading.answer("routes", "r1")
    desk.wait(lambda: not reading.busy)
    assert reading.source.choices == {"routes": "r1"}
    assert len(reading.timetable.trains) == 1


def test_a_wrong_try_does_not_cost_the_other_answers(desk, begin, choose, tmp_path):
    (table := tmp_path / "times.csv").write_text("train,station,departure\n7,Ash,8:00\n7,Elm,8:10")
    (stations := tmp_path / "stations.csv").write_text("station,km\nAsh,0\nElm,12.5")
    dialog = begin(table)
    choose(stations)
    desk.push(dialog.choices.fields["stations"].choose_button)
    desk.settle()
    desk.pick(dialog.choices.fields["layout"], "Trains as columns")
    desk.pick(dialog.choices.fields["layout"], "A row for each call")
    assert dialog.choices.fields["stations"].name.text() == "stations.csv"
    assert dialog.reading.timetable.network.sections[0].length_km == 12.5


def test_choices_from_the_command_line_need_no_dialog_and_can_be_changed(desk, tmp_path):
    desk.window.files.open(Source(str(feed(tmp_path / "feed.zip")), choices={"routes": "r0"}))
    desk.settle()
    assert len(desk.document.timetable.trains) == 1
    assert desk.side.page is desk.side.report
    desk.document.edit("Rename", renamed := replace(desk.document.timetable, name="Mine"))
    desk.key("Ctrl+Shift+I")
    desk.settle()
    routes = desk.dialog.choices.fields["routes"]
    assert routes.count.text() == "1 of 9"
    desk.push(routes.all_button)
    desk.settle()
    desk.push(desk.dialog.go_button)
    desk.settle()
    assert desk.document.timetable is renamed
    desk.push(desk.dialog.button(QMessageBox.StandardButton.Discard))
    assert len(desk.document.timetable.trains) == 9


def test_a_pasted_table_leaves_no_file(desk):
    before = set(Path(tempfile.gettempdir()).glob("trainpath-paste-*"))
    QGuiApplication.clipboard().setText("")
    desk.key("Ctrl+Shift+V")
    assert "no text to paste" in desk.window.errors.message.text()
    QGuiApplication.clipboard().setText(TABLE)
    desk.key("Ctrl+Shift+V")
    desk.settle()
    desk.push(desk.dialog.go_button)
    desk.settle()
    assert [train.name for train in desk.document.timetable.trains] == ["7"]
    assert desk.window.windowTitle() == "Pasted table – trainpath"
    assert desk.window.settings.recent == []
    assert set(Path(tempfile.gettempdir()).glob("trainpath-paste-*")) <= before


def test_an_import_is_never_saved_over_whatever_its_name(desk, begin, tmp_path):
    (path := tmp_path / "table.trainpath").write_text(TABLE)
    desk.push(begin(path).go_button)
    desk.settle()
    assert desk.document.timetable.trains
    assert desk.document.path is None


def test_the_first_view_has_the_trains_of_an_evening_line(desk):
    times = [(hour, minute) for hour in (0, 20, 21, 22) for minute in range(0, 50, 10)]
    runs = (train(f"{h}{m}", f"A {h}:{m:02}, B {h}:{m + 9:02}") for h, m in times)
    desk.show(line([2, 2], *runs))
    from_s, until_s = opening_hours_s(desk.frame.scene.traces)
    assert sum(from_s <= t.departure_s <= until_s for t in desk.document.timetable.trains) >= 5


def test_trip_updates_are_one_undo_step(desk, choose, monkeypatch):
    updates = shared_file("timetables/gtfs_rt/caltrain_2023_trip_updates.pb")
    monkeypatch.setattr(desk.window.dispatcher, "_search", lambda _: None)
    monkeypatch.setattr(desk.window.dispatcher, "_warm_up", lambda: None)
    choose(updates)
    desk.show(LINE)
    desk.window.menus.actions["updates"].trigger()
    desk.settle()
    assert "read from GTFS" in desk.window.errors.message.text()

    path = shared_file("timetables/gtfs/caltrain_2023.zip")
    desk.show(before := formats.load(path, date=datetime.date(2023, 11, 7)))
    desk.window.menus.actions["updates"].trigger()
    desk.settle()
    after, (from_s, until_s) = desk.document.timetable, desk.frame.viewport.times_s
    assert after.delays
    assert desk.window.dispatcher.is_open
    assert from_s < after.now_s < until_s
    assert after.notes[-1] in desk.window.notice.message.text()
    desk.key("Ctrl+Z")
    assert desk.document.timetable is before
