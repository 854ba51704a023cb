"""Opening, saving, exporting and closing."""

from dataclasses import replace

import pytest
from desk import Desk, alive, texts
from PySide6.QtWidgets import QMessageBox
from railway import line, shared_file, train

from trainpath.engine import formats
from trainpath.engine.rules import added_conflicts
from trainpath.gui.app import make_window
from trainpath.gui.jobs.source import Source
from trainpath.gui.widgets import file_kinds as kinds

BUTTONS = QMessageBox.StandardButton
LINE = line([2, 2], train("1", "A 8:00, B 8:10"))


def edit(desk):
    desk.show(LINE)
    desk.click("A-B 8:05")
    desk.key("U")


def test_caltrain_from_import_to_reopening(desk, choose, tmp_path):
    choose(shared_file("timetables/gtfs/caltrain_2023.zip"))
    desk.key("Ctrl+O")
    desk.settle()
    desk.pick(desk.dialog.date, "2023-11-07")
    desk.push(desk.dialog.go_button)
    desk.settle()
    imported = desk.document.timetable
    desk.key("Ctrl+I")
    assert {"Trains 104", *imported.notes} <= set(texts(desk.side.report.list))
    desk.key("Esc")

    names = [station.name for station in desk.frame.scene.axis.stations]
    start, end = (next(n for n in names if n.startswith(p)) for p in ("San Fran", "San Jose"))
    desk.key("P")
    assert desk.side.request.train.category.currentText() == "regional"
    desk.pick(desk.side.request.train.category, "freight")
    desk.drag(f"{start} 9:30", f"{end} 10:30")
    desk.settle()
    desk.key("Ctrl+Return")
    planned = desk.document.timetable
    path = planned.train("Extra 1")
    assert planned.network.place_name(path.route[0], path.route[-1]) == f"{start} – {end}"
    assert path.category == "freight"
    assert added_conflicts(imported, planned) == []
    desk.key("Ctrl+Z")
    assert desk.document.timetable is imported
    desk.key("Ctrl+Shift+Z")

    choose(tmp_path / "caltrain")
    desk.key("Ctrl+S")
    desk.settle()
    assert desk.window.windowTitle() == "caltrain.trainpath – trainpath"
    recent = desk.window.menus.menus["Open recent"]
    recent.aboutToShow.emit()
    recent.actions()[0].trigger()
    desk.settle()
    assert desk.document.timetable is not planned
    assert desk.document.timetable == planned


def test_the_samples_menu(desk):
    desk.window.files.list_samples()
    desk.settle()
    menu = desk.window.menus.menus["Open sample"]
    menu.aboutToShow.emit()
    assert [action.text() for action in menu.actions()] == list(formats.sample_names())
    menu.actions()[-1].trigger()
    desk.settle()
    assert desk.document.path is None
    assert desk.side.request.request() == desk.document.timetable.requests[0]


def test_a_bad_file_is_reported_and_the_open_one_stays(desk, choose, tmp_path):
    desk.show(LINE)
    (tmp_path / "bad.trainpath").write_text("{")
    choose(tmp_path / "bad.trainpath")
    desk.key("Ctrl+O")
    desk.settle()
    assert desk.window.errors.isVisible()
    assert "damaged" in desk.window.errors.message.text()
    assert desk.document.timetable is LINE
    assert desk.window.settings.recent == []


def test_opening_can_be_cancelled(desk):
    desk.show(LINE)
    desk.window.files.open(Source("sample:mixed"))
    desk.window.progress.button.click()
    desk.settle()
    assert not desk.window.progress.isVisible()
    assert desk.document.timetable is LINE


@pytest.mark.parametrize("answer", [BUTTONS.Cancel, BUTTONS.Discard, BUTTONS.Save])
def test_changes_are_not_lost_without_asking(desk, choose, tmp_path, answer):
    edit(desk)
    edited, target = desk.document.timetable, tmp_path / "kept.trainpath"
    choose(target)
    desk.window.files.open(Source("sample:single"))
    desk.push(desk.dialog.button(answer))
    desk.settle()
    assert (desk.document.timetable is edited) == (answer == BUTTONS.Cancel)
    assert (target.exists() and formats.load(target) == edited) == (answer == BUTTONS.Save)


def test_a_failed_save_keeps_the_window_open_and_modified(desk, choose, tmp_path):
    edit(desk)
    choose(tmp_path / "missing" / "plan.trainpath")
    desk.window.close()
    desk.push(desk.dialog.button(BUTTONS.Save))
    desk.settle()
    assert "Cannot write" in desk.window.errors.message.text()
    assert desk.window.isVisible()
    assert desk.document.modified


def test_an_edit_during_a_save_is_still_unsaved(desk, choose, tmp_path):
    edit(desk)
    choose(tmp_path / "plan.trainpath")
    desk.window.saver.save()
    desk.document.edit("Rename", replace(LINE, name="Later"))
    desk.settle()
    assert desk.document.modified
    desk.key("Ctrl+Z")
    assert not desk.document.modified


def test_exports_do_not_count_as_saving(desk, choose, tmp_path):
    edit(desk)
    for extension in kinds.EXPORTS:
        choose(tmp_path / "times")
        desk.window.menus.actions[f"export{extension}"].trigger()
        desk.settle()
        assert formats.load(tmp_path / f"times{extension}").trains
        assert "does not keep" in desk.window.notice.message.text()
    assert desk.document.path is None
    assert (tmp_path / "times.csv").read_text("utf-8-sig").startswith("train,station,km")
    assert desk.document.modified


def test_closing_waits_for_the_save_and_ends_the_workers(qtbot, pool, settings, choose, tmp_path):
    desk = Desk(qtbot, make_window(settings, pool))
    edit(desk)
    pool.search.start()
    workers = [lane.process_id for lane in pool.lanes]
    choose(tmp_path / "plan.trainpath")
    desk.window.saver.save()
    desk.window.close()
    qtbot.waitUntil(desk.window.isHidden, timeout=60_000)
    assert formats.load(tmp_path / "plan.trainpath").train("1").untouchable
    assert not any(map(alive, workers))
    desk.clear()
