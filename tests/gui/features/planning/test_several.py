"""A table of requests inserted together, and a better path for a train that has one."""

import pytest
from desk import LEFT, texts
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog
from railway import line, train

from trainpath.engine.formats import parse_requests
from trainpath.engine.rules import check
from trainpath.engine.solving import Options
from trainpath.gui.features.planning.questions import Several

LINE = line([3, 3, 3], train("1", "A 9:00, B 9:10, C 9:20", untouchable=True))
TABLE = """name,from,to,depart,wanted,type,stops
Early,A,C,08:00-08:30,08:10,slow,B=1.5
<b>Blocked,A,C,09:00-09:01,,slow,
Back,C,A,08:00-08:30,,fast,
"""


@pytest.fixture
def pane(desk):
    desk.show(LINE)
    desk.key("R")
    return desk.window.several


def click_cell(table, row, column):
    QTest.mouseClick(
        table.viewport(), LEFT, pos=table.visualRect(table.model().index(row, column)).center()
    )


def test_from_a_file_to_one_undo_step(desk, pane, tmp_path, monkeypatch):
    (tmp_path / "asked.csv").write_text(TABLE)
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (f"{tmp_path}/asked.csv", ""))
    desk.push(pane.open_button)
    desk.settle()
    assert pane.table.requests() == parse_requests(TABLE)
    desk.push(pane.find_button)
    desk.settle()
    page = desk.side.proposal
    assert page.times.text() == "Paths for 2 of 3"
    _, early, blocked, back, *_ = texts(page.details)
    assert early.startswith("1. Early")
    assert "08:10 to 08:3" in early
    assert blocked.startswith("2. <b>Blocked no path ! ")
    assert "blocked by 1" in blocked
    assert "C – A" in back
    assert {path.name for path in desk.state.proposal.trains} == {"Early", "Back"}

    desk.push(page.apply_button)
    assert set(desk.document.timetable.train_by_id) == {"1", "Early", "Back"}
    assert check(desk.document.timetable) == []
    assert [request.name for request in pane.table.requests()] == ["<b>Blocked"]
    assert desk.document.history.undoText() == "Insert 2 trains"
    desk.key("Ctrl+Z")
    assert desk.document.timetable is LINE


def test_a_pasted_table_replaces_the_untouched_first_row(desk, pane):
    QGuiApplication.clipboard().setText(TABLE)
    desk.key("Ctrl+V")
    assert pane.table.requests() == parse_requests(TABLE)


def test_rows_are_typed_pasted_added_and_removed(desk, pane):
    table = pane.table
    click_cell(table, 0, 0)
    desk.key("P")
    QTest.keyClicks(desk.window.focusWidget(), "ost")
    QTest.keyClick(desk.window.focusWidget(), Qt.Key.Key_Return)
    desk.push(pane.add_button)
    assert desk.window.tool_name == "select"
    assert [table.cells(row)[:3] for row in (0, 1)] == [["post", "A", "C"], ["", "A", "C"]]

    click_cell(table, 1, 1)
    QGuiApplication.clipboard().setText("C\tB\nB\tA\t10:00-11:00\n")
    desk.key("Ctrl+V")
    QGuiApplication.clipboard().setText(TABLE)
    desk.push(pane.paste_button)
    click_cell(table, 0, 2)
    desk.push(pane.remove_button)
    assert [(r.origin, r.destination) for r in table.requests()[:2]] == [("C", "B"), ("B", "A")]
    assert table.requests()[2:] == parse_requests(TABLE)


@pytest.mark.parametrize(
    ("cells", "complaint"),
    [
        (["", "A", "C", "soon"], "Row 2, column depart: 'soon' is not"),
        (["", "A", "Nowhere", "08:00"], "Row 2: There is no station 'Nowhere'"),
        (["1", "A", "C", "08:00"], "Row 2: There is already a train called '1'"),
    ],
)
def test_a_bad_row_is_named(desk, pane, cells, complaint):
    pane.table.put([cells], 2)
    desk.push(pane.find_button)
    assert complaint in pane.error.text()
    assert desk.window.planner.search is None


def test_an_empty_table_and_a_bad_file_are_answered_in_place(desk, pane, tmp_path, monkeypatch):
    desk.push(pane.remove_button)
    desk.push(pane.find_button)
    assert pane.error.text() == "The table holds no request."
    (tmp_path / "bad.csv").write_text("train,station\n")
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (f"{tmp_path}/bad.csv", ""))
    desk.push(pane.open_button)
    desk.settle()
    assert "bad.csv" in pane.error.text()


def test_cancel_keeps_the_paths_so_far(desk, pane):
    endless = Options(method="montecarlo", iterations=10**12, time_limit_s=3600)
    desk.window.planner.start(Several(parse_requests(TABLE)), endless)
    page = desk.side.proposal
    desk.wait(lambda: page.times.text() == "Paths for 2 of 3")
    desk.push(page.cancel_button)
    desk.settle()
    assert page.status.text().startswith("Stopped")
    assert desk.window.planner.can_apply


def test_a_train_gets_a_better_path_and_then_no_better_one(desk):
    dawdler = line([3, 3, 3], train("7", "A 8:00, B 8:20, C 8:40"))
    desk.show(dawdler)
    desk.click("A-B 8:10")
    desk.push(desk.side.train.repath_button)
    desk.settle()
    page = desk.side.proposal
    assert page.figure.text().startswith("Saves 1")
    assert desk.frame.scene.replaced == {"7"}
    desk.push(page.apply_button)
    assert desk.document.timetable.train("7").arrival_s < dawdler.train("7").arrival_s - 900
    desk.key("B")
    desk.settle()
    assert page.figure.text() == "No better path"
    desk.key("Esc")
    desk.key("Ctrl+Z")
    assert desk.document.timetable is dawdler
