"""Exercises in the window."""

from dataclasses import replace
from pathlib import Path

import pytest
from desk import texts
from PySide6.QtWidgets import QMessageBox
from railway import late, line, train

from trainpath.engine.simulation.training import files
from trainpath.gui.features.training.feature import Training

FIXTURE = Path(__file__).parents[3] / "fixtures" / "exercise_1.json"


@pytest.fixture
def training(desk):
    training = desk.window.feature(Training)
    yield training
    training.end()


def settle(desk, training):
    desk.wait(lambda: training.session and training.session.view and not training.session.busy)
    desk.settle()


def test_an_exercise_is_played_debriefed_and_replayed(desk, training, choose, tmp_path):
    page = training.page
    desk.push(desk.window.menus.button("training"))
    desk.wait(lambda: len(page.rows.rows) == 5)
    choose(FIXTURE)
    desk.window.menus.actions["open_exercise"].trigger()
    settle(desk, training)
    session = training.session
    assert desk.state.marks_in_hand.delays == desk.document.timetable.delays == ()

    page.speed.activated.emit(3)
    desk.push(page.run_button)
    desk.wait(lambda: not session.running)
    settle(desk, training)
    assert page.clock.text().startswith("08:12")
    assert "slow" in texts(page.rows)[0]

    desk.drag("B 8:33", "B 8:50")
    settle(desk, training)
    assert len(desk.state.marks_in_hand.orders) == 1
    desk.push(page.back_button)
    settle(desk, training)
    assert session.decisions == ()

    desk.push(page.hint_button)
    settle(desk, training)
    assert "for fast to pass" in texts(page.rows)[1]
    desk.key("Esc")
    desk.menu("B 8:20", "Wait here for", "fast")
    settle(desk, training)
    desk.push(page.skip_button)
    desk.wait(lambda: session.report)
    settle(desk, training)
    assert session.report.points == pytest.approx(100, abs=3)
    assert "saved" in texts(page.rows)[-1]
    assert not desk.document.modified

    desk.click_row(page.rows, 2)
    settle(desk, training)
    assert "fast" in desk.on_show()
    desk.push(page.run_button)
    desk.wait(lambda: session.view.news == ())

    choose(tmp_path / "debrief.pdf")
    desk.push(page.pdf_button)
    desk.settle()
    assert (tmp_path / "debrief.pdf").read_bytes().startswith(b"%PDF")
    desk.window.use_tool("select")
    assert not session.running
    assert desk.state.proposal is desk.state.marks_in_hand is None


def test_an_instructor_writes_one_and_is_asked_before_it_replaces_the_marks(
    desk, training, choose, tmp_path
):
    plain = line([2, 3, 2], train("slow", "A 8:00, B 8:12-8:13, C 8:25"))
    desk.show(plain)
    desk.document.edit("Mark", marked := replace(plain, delays=(late("slow", 1, 20),)))
    choose(path := tmp_path / "mine.json")
    desk.window.menus.actions["write_exercise"].trigger()
    dialog = desk.dialog
    desk.push(dialog.go_button)
    assert dialog.error.text() == "An exercise needs a title."
    desk.type(dialog.title, "<b>Mine</b>")
    desk.push(dialog.go_button)
    desk.settle()
    assert files.read(path).delays == marked.delays

    desk.window.menus.actions["open_exercise"].trigger()
    desk.wait(lambda: desk.window.findChildren(QMessageBox))
    desk.answer("Cancel")
    assert desk.document.timetable is marked
    assert training.session is None


def test_an_exercise_is_drawn_from_a_seed_and_ends_with_its_document(desk, training):
    desk.window.files.samples = ("single",)
    desk.window.menus.actions["draw_exercise"].trigger()
    dialog = desk.dialog
    desk.type(dialog.seed, "x")
    desk.push(dialog.go_button)
    assert "whole number" in dialog.error.text()
    desk.type(dialog.seed, "7")
    desk.push(dialog.go_button)
    settle(desk, training)
    assert desk.document.title == "Seed 7 on single"
    desk.show(line([2, 2], train("1", "A 8:00, B 8:12")))
    assert training.session is desk.state.marks_in_hand is None
    assert desk.window.tool_name == "select"
