"""Unsaved work after a crash."""

import os
import subprocess
import sys
from dataclasses import replace

import pytest
from desk import Desk
from PySide6.QtWidgets import QMessageBox
from railway import line, train

from trainpath.engine import formats
from trainpath.gui.app import make_window
from trainpath.gui.features.files.shelf import Shelf

LINE = line([2, 2], train("1", "A 8:00, B 8:10"))

EDIT_AND_PAINT_BADLY = """
import sys
from PySide6.QtCore import QSettings, QTimer
from trainpath.gui import app
from trainpath.gui.diagram import sheet
from trainpath.gui.shell.settings import Settings
from trainpath.gui.features.files.feature import Files
opened = app.open_window
def open_window(source, **options):
    window = opened(source, Settings(QSettings(sys.argv[1], QSettings.Format.IniFormat)), **options)
    window.pool.search.worker.close()
    def edit():
        sheet.paint_sheet = lambda *_: 1 / 0
        window.state.select("1")
        window.side.train.toggle_untouchable()
        timer.start()
    def tell():
        if window.feature(Files).autosave.up_to_date:
            print(window.errors.message.text().splitlines()[0], flush=True)
    timer = QTimer(window, interval=50, timeout=tell)
    window.files.opened.connect(edit)
    return window
app.open_window = open_window
app.run(sys.argv[2])
"""


def offered(desk):
    desk.window.menus.actions["recover"].trigger()
    return any(box.isVisible() for box in desk.window.findChildren(QMessageBox))


def edit_and_autosave(desk):
    desk.document.edit("Rename", replace(LINE, name="Later"))
    desk.window.autosave.write()
    desk.wait(lambda: desk.window.autosave.up_to_date)


def abandon(settings, text=None):
    shelf = Shelf.new(settings.autosave_folder)
    formats.save(LINE, shelf.timetable_path)
    if text is not None:
        shelf.timetable_path.write_text(text)
    shelf.label_path.write_text("[damaged")
    shelf.release()
    return shelf


def left(settings):
    return list(settings.autosave_folder.glob("*"))


def test_the_work_of_a_killed_window_is_recovered_but_not_while_it_lives(desk, settings, tmp_path):
    formats.save(LINE, path := tmp_path / "plan.trainpath")
    command = [sys.executable, "-c", EDIT_AND_PAINT_BADLY, tmp_path / "settings.ini", path]
    with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=tmp_path, text=True) as other:
        try:
            assert "ZeroDivisionError" in other.stdout.readline()
            for lock in settings.autosave_folder.glob("*.lock"):
                os.utime(lock, (0, 0))
            assert not offered(desk)
        finally:
            other.kill()
    assert offered(desk)
    assert "unsaved changes to plan.trainpath" in desk.dialog.text()
    desk.answer("Recover")
    assert desk.document.timetable.train("1").untouchable
    assert desk.window.windowTitle() == "plan.trainpath • – trainpath"
    assert formats.load(path) == LINE
    assert left(settings)
    desk.key("Ctrl+S")
    desk.settle()
    assert formats.load(path).train("1").untouchable
    assert not left(settings)


def test_undoing_or_opening_another_leaves_none(desk, settings):
    desk.show(LINE)
    for end in lambda: desk.key("Ctrl+Z"), lambda: desk.show(LINE):
        edit_and_autosave(desk)
        assert left(settings)
        assert not offered(desk)
        end()
        assert not left(settings)


def test_a_clean_exit_leaves_none_even_while_it_is_being_written(qtbot, pool, settings):
    desk = Desk(qtbot, make_window(settings, pool))
    desk.show(LINE)
    edit_and_autosave(desk)
    desk.document.edit("Rename", replace(LINE, name="Later still"))
    desk.window.close()
    desk.window.autosave.write()
    desk.push(desk.dialog.button(QMessageBox.StandardButton.Discard))
    desk.wait(desk.window.isHidden)
    assert not left(settings)
    desk.clear()


@pytest.mark.parametrize(("answer", "kept"), [("Not now", True), ("Discard", False)])
def test_work_that_is_not_recovered(desk, settings, answer, kept):
    abandon(settings)
    assert offered(desk)
    desk.answer(answer)
    assert offered(desk) == kept


def test_a_damaged_autosave_does_no_harm(desk, settings):
    desk.show(LINE)
    abandon(settings)
    os.utime(abandon(settings, '{"format": "trainpath", "vers').timetable_path, (2e9, 2e9))
    assert offered(desk)
    desk.answer("Recover")
    assert "cannot be recovered" in desk.dialog.text()
    assert desk.document.timetable is LINE
    desk.answer("Discard")
    desk.answer("Recover")
    assert desk.document.modified


def test_a_folder_that_cannot_be_written_is_reported_once(desk, settings):
    settings.autosave_folder.write_text("in the way")
    desk.show(LINE)
    desk.document.edit("Rename", replace(LINE, name="Later"))
    desk.window.autosave.write()
    assert "Autosave failed" in desk.window.errors.message.text()
    desk.key("Esc")
    desk.window.autosave.write()
    assert not desk.window.errors.isVisible()
