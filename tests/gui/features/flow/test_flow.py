"""The freight flow's panel, by mouse and keys."""

from dataclasses import replace

import pytest
from desk import texts
from railway import line, train

from trainpath.engine import check, format_time, parse_time
from trainpath.gui.features.flow.feature import FreightFlow

# Twelve trains 5 min apart from 08:00, and one at noon that hurries and then dawdles.
PEAK = [
    train(f"P{k}", f"A {format_time(28_800 + 300 * k)}, B {format_time(29_400 + 300 * k)}")
    for k in range(12)
]
LINE = line([9, 9, 9], *PEAK, train("G", "A 12:00, B 12:09, C 12:27", "freight"))


@pytest.fixture
def panel(desk):
    desk.show(LINE)
    desk.key("W")
    return finished(desk, desk.window.feature(FreightFlow).dock.content)


def finished(desk, panel):
    desk.settle()
    desk.wait(lambda: not panel.busy)
    return panel


def test_the_headway_and_the_shading_follow_the_risk(desk, panel):
    # 8.856 min over 5 stops, and the line's 3 min.
    assert (panel.headway.text(), "Davydov" in panel.about.text()) == ("4.77 min", True)
    calm = desk.colour_at("B-C 8:50")
    desk.type(panel.form.stops, "2")
    desk.key("Return")
    assert finished(desk, panel).headway.text() == "7.43 min"
    assert [row.badge for row in panel.periods.lists[0].rows] == ["", "I", "E"]
    assert desk.colour_at("B-C 8:50") != calm
    desk.pick(panel.form.way, "From C")
    assert desk.colour_at("B-C 8:50") == calm
    desk.type(panel.form.risk, "200")
    desk.key("Return")
    assert "the risk in % must be from" in panel.error.text()
    panel.tabs.setFocus()
    desk.key("W")
    assert not desk.frame.scene.layers


def test_records_are_loaded_as_an_undo_step_and_bad_ones_lose_nothing(
    desk, panel, choose, tmp_path
):
    choose(path := tmp_path / "stops.csv")
    path.write_text("minutes\n" + "".join(f"{k / 4}\n" for k in range(1, 41)))
    desk.push(panel.records_button)
    assert "40 records" in finished(desk, panel).about.text()
    assert "χ²" in panel.headways.tests.text()
    path.write_text("minutes\n-1\n")
    desk.push(panel.records_button)
    finished(desk, panel)
    assert desk.window.errors.isVisible()
    assert len(desk.document.timetable.unscheduled_stops_s) == 40
    desk.key("Ctrl+Z")
    assert "Davydov" in finished(desk, panel).about.text()


def test_saving_energy_is_a_proposal_like_any_other(desk, panel):
    desk.turn(panel.tabs, 1)
    desk.push(panel.periods.save_button)
    page = finished(desk, panel) and desk.side.proposal
    assert page.figure.text().startswith("Saves ")
    assert (list(desk.on_show()), texts(page.details)[1][:2]) == (["G"], "G ")
    desk.push(page.apply_button)
    # It passes B before half-time, since it coasts most of the way from there.
    _, passing, last = desk.document.timetable.train("G").calls
    assert parse_time("12:12") < passing.departure_s < parse_time("12:13:30")
    assert last.arrival_s == parse_time("12:27")
    desk.push(panel.periods.save_button)
    finished(desk, panel)
    assert page.figure.text() == "Nothing to save"
    desk.key("Ctrl+Z")
    assert desk.document.timetable is LINE


def test_waiting_trains_are_loaded_ordered_and_sent(desk, panel, choose, tmp_path):
    desk.turn(panel.tabs, 2)
    desk.push(panel.waiting.order_button)
    assert "No train is waiting" in panel.error.text()
    choose(path := tmp_path / "yard.csv")
    path.write_text("name,income,deadline,penalty\nOre,900,14:00,1\nMail,900,10:20,9\n")
    desk.push(panel.waiting.load_button)
    finished(desk, panel)
    desk.type(panel.waiting.span, "10:00-10:30")
    desk.key("Return")
    finished(desk, panel)
    assert list(desk.on_show()) == ["Mail", "Ore"]
    desk.push(desk.side.proposal.apply_button)
    assert (desk.document.timetable.waiting, check(desk.document.timetable)) == ((), [])


def test_the_profit_curve_follows_the_selected_train(desk, panel):
    desk.show(replace(LINE, trains=LINE.trains[-1:]), "11:30-13:00")
    desk.turn(panel.tabs, 3)
    assert panel.profit.profit is None
    desk.click("B 12:09")
    assert finished(desk, panel).profit.profit.gain > 0
    desk.pick(panel.profit.station, "B")
    assert "It loses" in finished(desk, panel).profit.verdict.text()
    desk.type(panel.profit.income, "lots")
    desk.key("Return")
    assert "must be a number" in panel.profit.verdict.text()
