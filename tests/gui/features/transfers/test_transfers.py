"""The transfers panel, by mouse and keys."""

from dataclasses import replace

import pytest
from crossings import crossing, run
from desk import texts
from PySide6.QtWidgets import QLineEdit
from railway import line, train

from trainpath.engine import Corridor, check
from trainpath.gui.features.transfers.feature import Transfers

T = 8 * 3600
# A1's passengers are across at 08:12:40, 10 s after B1 has left, and wait for B2.
CROSSING = replace(
    crossing(run("A1", T + 730, untouchable=True), run("B1", T + 750), run("B2", T + 1350)),
    corridors=(Corridor(name="A", stations=("W", "X", "E")),),
)


def finished(desk, panel):
    desk.settle()
    desk.wait(lambda: not panel.busy)
    return panel


@pytest.fixture
def panel(desk):
    desk.show(CROSSING)
    desk.key("Y")
    return finished(desk, desk.window.feature(Transfers).dock.content)


def cell(panel, row, column):
    return panel.table.model().index(row, column).data()


def test_waits_are_listed_and_marked_and_a_proposal_stands_beside_them(desk, panel):
    assert [cell(panel, 2, k) for k in range(5)] == [
        "    A from W  →  B to S",
        *("1", "590", "590", "100"),
    ]
    assert "counts the same" in panel.note.text()
    assert desk.colour_at("X 8:17").name() == desk.state.theme.faded(desk.state.theme.conflict, 0.9)
    desk.push(panel.sync_button)
    finished(desk, panel)
    assert (cell(panel, 0, 2), desk.side.proposal.figure.text()) == ("590 → 0", "Waits −100.0 %")
    assert texts(desk.side.proposal.details)[1] == "X 590 → 0 ▼"
    desk.push(desk.side.proposal.apply_button)
    assert (cell(finished(desk, panel), 0, 2), check(desk.document.timetable)) == ("0", [])
    desk.key("Ctrl+Z")
    assert cell(finished(desk, panel), 0, 2) == "590"
    desk.type(panel.form.walk, "45")
    desk.key("Return")
    assert cell(finished(desk, panel), 0, 2) == "5"
    panel.tabs.setFocus()
    desk.key("Y")
    assert not desk.frame.scene.layers


def test_a_bound_that_cannot_be_met_is_named(desk, panel):
    desk.push(panel.form.fold.toggle)
    desk.type(panel.form.bounds["shift_s"], "some")
    desk.push(panel.sync_button)
    assert "“Any time ±” must be a number" in panel.error.text()
    desk.type(panel.form.bounds["shift_s"], "2")
    desk.type(panel.form.bounds["longest_wait_s"], "60")
    desk.push(panel.sync_button)
    finished(desk, panel)
    assert "The longest wait of 1 min cannot be met" in desk.side.proposal.problem.text()


def test_demand_is_typed_or_loaded(desk, panel, choose, tmp_path):
    desk.turn(panel.tabs, 2)
    desk.push(panel.demand.add_button)
    fields = desk.dialog.findChildren(QLineEdit)
    for field, text in zip(fields, ("X", "A", "", "B", "", "500"), strict=True):
        desk.type(field, text)
    desk.dialog.accept()
    assert (cell(finished(desk, panel), 0, 1), panel.waits.equal_weights) == ("500", False)
    desk.key("Ctrl+Z")
    choose(path := tmp_path / "od.csv")
    path.write_text("from,to,passengers,time\nW,S,70,08:00-08:05\n")
    desk.push(panel.load_button)
    assert cell(finished(desk, panel), 0, 1) == "70"


def test_the_study_of_freedom_and_a_line_without_interchange(desk, panel):
    desk.turn(panel.tabs, 3)
    desk.push(panel.freedom.run_button)
    assert texts(finished(desk, panel).freedom.rows)[1] == "As set: 0 s, 0 % just miss −100.0 %"
    desk.show(line([2, 2], train("1", "A 8:00, B 8:10")))
    assert "no interchange" in finished(desk, panel).note.text()
    assert not any((panel.sync_button.isEnabled(), panel.freedom.rows.rows, panel.table.lines))
