"""Prompts, failed saves, files that change on disk, and faults."""

import os
import signal
import sys
from dataclasses import replace

import desk as hands
import pytest
from PySide6.QtGui import QGuiApplication
from railway import line, train

from trainpath.engine import formats
from trainpath.gui.jobs import files
from trainpath.gui.jobs.lane import Job
from trainpath.gui.jobs.source import Source
from trainpath.gui.shell.faults import faults_shown

LINE = line([2, 2], train("1", "A 8:00, B 8:10"))
THEIRS = replace(LINE, name="Theirs")
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs signals and limits")


@pytest.fixture
def plan(desk, tmp_path):
    """A file that is open, with a change that is not saved."""
    path = tmp_path / "plans" / "plan.trainpath"
    path.parent.mkdir()
    formats.save(LINE, path)
    desk.window.files.open(Source(str(path)))
    desk.settle()
    desk.click("A-B 8:05")
    desk.key("U")
    assert desk.document.modified
    return path


def save(desk):
    desk.key("Ctrl+S")
    desk.settle()


def has_my_change(path):
    return formats.load(path).train("1").untouchable


def test_every_way_out_asks_first(desk, plan, choose):
    edited, menus = desk.document.timetable, desk.window.menus.menus
    choose(plan)
    QGuiApplication.clipboard().setText("train,station,departure")
    desk.window.files.list_samples()
    desk.settle()

    def first_of(menu):
        menus[menu].aboutToShow.emit()
        menus[menu].actions()[0].trigger()

    for leave in (
        lambda: desk.key("Ctrl+O"),
        lambda: desk.key("Ctrl+Shift+V"),
        lambda: first_of("Open recent"),
        lambda: first_of("Open sample"),
        lambda: desk.key("Ctrl+Q"),
        desk.window.close,
    ):
        leave()
        assert desk.dialog.text() == "Save the changes to plan.trainpath?"
        desk.answer("Cancel")
        assert desk.window.isVisible()
        assert desk.document.timetable is edited


@posix_only
@pytest.mark.parametrize("task", [hands.save_on_a_full_disk, hands.save_and_die_half_way])
def test_a_save_that_fails_while_closing_loses_nothing(desk, plan, monkeypatch, task):
    before = plan.read_bytes()
    with monkeypatch.context() as patch:
        patch.setattr(files, "save", task)
        desk.window.saver.save()
        desk.window.close()
        desk.settle()
    assert "plan.trainpath was not written" in desk.window.errors.message.text()
    assert plan.read_bytes() == before
    assert desk.window.isVisible()
    assert desk.document.modified
    save(desk)
    assert has_my_change(plan)
    assert not desk.window.errors.isVisible()


@pytest.mark.parametrize("answer", ["Overwrite", "Save as…", "Reload", "Cancel"])
def test_a_file_that_changed_on_disk(desk, plan, choose, answer):
    formats.save(THEIRS, plan)
    choose(other := plan.with_name("mine.trainpath"))
    save(desk)
    assert "plan.trainpath has changed on disk" in desk.dialog.text()
    desk.answer(answer)
    assert has_my_change(plan) == (answer == "Overwrite")
    assert (other.exists() and has_my_change(other)) == (answer == "Save as…")
    assert (desk.document.timetable == THEIRS) == (answer == "Reload")
    assert desk.document.modified == (answer == "Cancel")


def test_our_own_saves_a_touch_and_a_deletion_are_no_change(desk, plan):
    os.utime(plan, (0, 0))
    desk.window.saver.save()
    desk.window.saver.save()
    desk.settle()
    plan.unlink()
    desk.key("Ctrl+Z")
    save(desk)
    assert formats.load(plan) == LINE
    assert not desk.document.modified


def test_a_save_that_ends_late_does_not_give_its_name_to_the_next_document(desk, plan):
    desk.window.saver.save()
    desk.show(THEIRS)
    assert has_my_change(plan)
    assert desk.document.path is None


def test_a_newer_format_version_is_refused(desk, tmp_path):
    desk.show(LINE)
    (path := tmp_path / "new.trainpath").write_text('{"format": "trainpath", "version": 99}')
    desk.window.files.open(Source(str(path)))
    desk.settle()
    assert "Update trainpath" in desk.window.errors.message.text()
    assert desk.document.timetable is LINE


@posix_only
def test_a_killed_worker_is_reported_and_the_document_still_saves(desk, plan):
    desk.settle()
    os.kill(desk.window.pool.files.process_id, signal.SIGKILL)
    desk.wait(desk.window.errors.isVisible)
    assert "ended unexpectedly" in desk.window.errors.message.text()
    save(desk)
    assert has_my_change(plan)


@pytest.mark.qt_no_exception_capture
@pytest.mark.parametrize("place", ["action", "answer", "sending"])
def test_a_fault_is_shown_and_the_document_still_saves(desk, plan, monkeypatch, place):
    window = desk.window
    with faults_shown(window), monkeypatch.context() as patch:
        if place == "action":
            patch.setattr(window.view, "fit_all", lambda: 1 / 0)
            desk.key("F")
        elif place == "answer":
            window.pool.files.submit(Job(hands.echo, (0,), done=lambda zero: 1 / zero))
        else:
            window.pool.files.submit(Job(hands.echo, (lambda: "cannot be pickled",)))
        desk.wait(lambda: "Something went wrong" in window.errors.message.text())
        assert window.errors.isVisible()
        save(desk)
    assert has_my_change(plan)
