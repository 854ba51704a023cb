"""Responses: searched, compared, tried by hand, and applied."""

import datetime
from dataclasses import replace

import pytest
from desk import count_until_stopped, respond_until_stopped, texts
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from railway import line, shared_file, train

from trainpath.engine import formats
from trainpath.engine.cost.criteria import CRITERIA
from trainpath.engine.model import Delay, Order, Restriction, parse_time
from trainpath.engine.rules import check
from trainpath.gui.diagram.traces import WRONG_LINE
from trainpath.gui.document.meetings import meetings
from trainpath.gui.features.dispatching import tasks as responses
from trainpath.gui.features.dispatching.tasks import Column
from trainpath.gui.jobs.lane import Job

# 10 min late from A, the slow train would be just ahead of the fast one all the way.
PLAN = line(
    [4, 4, 4],
    train("S", "A 8:00, B 8:10-8:11, C 8:21"),
    train("F", "A 8:15, B 8:20, C 8:25", "fast"),
)
LATE = replace(PLAN, delays=(Delay(train="S", call=0, delay_s=600),))


def begin(desk, timetable=LATE):
    desk.show(timetable)
    desk.key("D")
    desk.window.view.show_hours((parse_time("7:50"), parse_time("8:50")))
    desk.settle()
    return desk.side.page


def choose(desk, column):
    desk.click_cell(desk.side.page.table, 0, list(Column).index(column) + 1)


def figure(page, row, column):
    return float(page.table.figure(row, column).replace(",", ""))


def test_the_columns_are_compared_previewed_and_one_is_applied(desk):
    page = begin(desk)
    assert page.table.isColumnHidden(list(Column).index(Column.MINE) + 1)
    assert figure(page, "cost", Column.BEST) < figure(page, "cost", Column.NOTHING)
    assert figure(page, "gain", Column.BEST) > figure(page, "gain", Column.NOTHING) == 0
    assert all(figure(page, key, Column.FIRST_COME) >= 0 for key in CRITERIA)
    best = desk.on_show()
    assert best.get("F", PLAN.train("F")).arrival_s < best["S"].arrival_s
    choose(desk, Column.NOTHING)
    assert desk.on_show()["F"].arrival_s > desk.on_show()["S"].arrival_s
    desk.key("Shift+A")
    assert desk.on_show() == best

    desk.key("Ctrl+Return")
    applied = desk.document.timetable
    assert (applied.train("S"), applied.delays) == (best["S"], LATE.delays)
    assert check(applied) == []
    desk.settle()
    assert "nothing to answer" in page.note.text()
    assert texts(page.details)[0].startswith("Orders given")
    desk.key("Ctrl+Z")
    assert desk.document.timetable is LATE


def test_doing_nothing_can_be_applied_too(desk):
    page = begin(desk)
    forecast = desk.forecast()
    choose(desk, Column.NOTHING)
    desk.push(page.apply_button)
    assert desk.document.timetable.train_by_id == forecast


def test_a_click_on_an_order_goes_there(desk):
    page = begin(desk)
    first = desk.window.dispatcher.shown.instructions[0]
    desk.window.view.show_hours((parse_time("14:00"), parse_time("15:00")))
    assert texts(page.details)[1].startswith(first.text)
    desk.click_row(page.details, 1)
    from_s, until_s = desk.frame.viewport.times_s
    assert from_s < first.time_s < until_s
    assert desk.state.overlay(desk.state.axis).spot.train == first.train


def test_another_criterion_gets_another_answer(desk):
    # The slow train is cheap to hold, but full.
    crowded = replace(LATE.train("S"), passengers=5000)
    page = begin(desk, LATE.with_trains([crowded]))
    by_cost = {key: figure(page, key, Column.BEST) for key in CRITERIA}
    desk.click_cell(page.table, 1 + list(CRITERIA).index("passenger-delay"), 0)
    desk.settle()
    assert page.criterion.currentText() == "Passenger delay"
    assert figure(page, "passenger-delay", Column.BEST) < by_cost["passenger-delay"]
    assert figure(page, "cost", Column.BEST) > by_cost["cost"]
    QTest.keyClick(page.criterion, Qt.Key.Key_Home)
    desk.settle()
    assert figure(page, "cost", Column.BEST) == by_cost["cost"]


def test_after_an_edit_the_old_response_cannot_be_applied(desk):
    page = begin(desk)
    desk.window.dispatcher.set_now(parse_time("7:55"))
    assert not page.apply_button.isEnabled()
    desk.window.dispatcher.apply()
    assert desk.document.timetable.trains is LATE.trains
    desk.settle()
    assert desk.window.dispatcher.shown.base is desk.document.timetable


def test_stop_keeps_the_best_so_far(desk, monkeypatch):
    monkeypatch.setattr(responses, "respond", respond_until_stopped)
    desk.show(LATE)
    desk.key("D")
    page = desk.side.page
    desk.wait(lambda: page.status.text() == "Looking for a better response…")
    assert not page.apply_button.isEnabled()
    desk.push(page.stop_button)
    desk.settle()
    assert page.status.text().startswith("Stopped")
    desk.push(page.apply_button)
    assert check(desk.document.timetable) == []


def test_the_forecast_does_not_wait_for_the_searches_worker(desk):
    lane = desk.window.pool.search
    desk.wait(lambda: lane.idle)
    busy = lane.submit(Job(count_until_stopped))
    desk.show(LATE)
    desk.key("D")
    assert set(desk.forecast()) == set(desk.on_show()) == {"S", "F"}
    desk.push(desk.side.page.stop_button)
    lane.cancel(busy)
    assert not desk.side.page.apply_button.isEnabled()
    desk.push(desk.side.page.again_button)
    desk.settle()
    assert desk.side.page.apply_button.isEnabled()


def test_a_hold_is_dragged_as_an_order_and_not_as_a_delay(desk):
    page = begin(desk)
    desk.key("O")
    leaves_s = desk.on_show()["S"].calls[1].departure_s
    start = QPoint(round(desk.frame.viewport.time_px(float(leaves_s))), desk.at("B 8:00").y())
    desk.press(start)
    desk.move("B 8:30")
    assert desk.window.view.pointer.text == "Order: S at B: hold until 08:30"
    assert desk.forecast()["S"].calls[1].departure_s == parse_time("8:30")
    desk.wait(lambda: desk.state.proposal.outlook.title == "My try")
    in_hand = desk.on_show()
    assert not page.apply_button.isEnabled()
    desk.release("B 8:30")
    desk.settle()
    marked = desk.document.timetable
    assert marked.orders == (Order(train="S", call=1, until_s=parse_time("8:30")),)
    assert marked.delays == LATE.delays
    assert page.apply_button.text() == "Apply “My try”"
    assert desk.on_show() == in_hand
    assert in_hand["S"].calls[1].departure_s == parse_time("8:30")

    free = figure(page, "cost", Column.BEST)
    desk.push(page.keep)
    desk.settle()
    assert desk.on_show()["S"].calls[1].departure_s >= parse_time("8:30")
    assert free < figure(page, "cost", Column.BEST) <= figure(page, "cost", Column.MINE)
    desk.push(page.apply_button)
    assert desk.document.timetable.orders == ()


def test_orders_are_given_from_the_menu_and_by_form_and_removed(desk):
    page = begin(desk)
    choose(desk, Column.NOTHING)
    desk.menu("B 8:20", "Wait here for", "F to go first")
    desk.settle()
    assert desk.document.timetable.orders == (Order(train="S", call=1, wait_for="F"),)
    tried = PLAN.with_trains(desk.on_show().values())
    assert tried.train("F").calls[1].departure_s < tried.train("S").calls[1].departure_s

    desk.key("Shift+O")
    form = desk.dialog
    QTest.keyClicks(form.kind, "U")
    desk.type(form.train, "S")
    QTest.keyClick(form.call, Qt.Key.Key_Down)
    QTest.keyClicks(form.track, "3")
    desk.push(form.go_button)
    desk.settle()
    assert desk.on_show()["S"].calls[1].track == 3
    assert texts(page.marks)[2].startswith("S at B: use track 3")
    for _ in range(2):
        desk.click_row(page.marks, 1, from_right_px=12)
    assert desk.document.timetable == LATE
    assert desk.window.dispatcher.chosen is Column.BEST


def test_orders_that_deadlock_say_so_and_cannot_be_applied(desk):
    orders = Order(train="S", call=1, wait_for="F"), Order(train="F", call=1, wait_for="S")
    page = begin(desk, replace(LATE, orders=orders))
    choose(desk, Column.MINE)
    assert "waiting for each other" in page.problem.text()
    assert page.table.figure("cost", Column.MINE) == "–"
    assert not page.apply_button.isEnabled()
    choose(desk, Column.BEST)
    assert page.apply_button.isEnabled()


def test_only_trains_that_can_be_met_are_offered_to_wait_for():
    others = (
        train("before", "A 7:57, B 8:07, C 8:17"),
        train("opposing", "C 8:22, B 8:32, A 8:42"),
        train("much later", "A 11:00, B 11:10, C 11:20"),
    )
    double = PLAN.with_trains(others)
    single = line([2, 2, 2], *double.trains, tracks=1)
    assert [meeting.train for meeting in meetings(double, "S", 1)] == ["F"]
    assert [meeting.text for meeting in meetings(single, "S", 1)] == [
        "F to go first, here 08:20",
        "opposing to cross, here 08:32",
    ]


def test_single_line_working_is_drawn_before_and_after_it_is_applied(desk):
    closure = Restriction(start="B", end="C", from_s=8 * 3600, until_s=10 * 3600, track=1)
    page = begin(desk, replace(PLAN, restrictions=(closure,)))
    assert desk.state.overlay(desk.state.axis).traces.pieces[:, WRONG_LINE].sum() == 2
    desk.push(page.apply_button)
    assert desk.frame.lines.pieces[:, WRONG_LINE].sum() == 2


def test_a_search_for_a_path_takes_over_from_dispatching(desk):
    begin(desk)
    desk.state.select("F")
    desk.key("B")
    assert (desk.window.tool_name, desk.side.page) == ("select", desk.side.proposal)
    desk.settle()
    desk.key("D")
    desk.settle()
    assert desk.window.planner.search is None
    assert desk.state.proposal.outlook.title == "Best response"


@pytest.mark.parametrize("name", ["utrecht", "single", "caltrain"])
def test_from_the_drag_to_the_applied_response(desk, name):
    if name == "caltrain":
        feed = shared_file("timetables/gtfs/caltrain_2023.zip")
        timetable = formats.load(str(feed), date=datetime.date(2023, 11, 7))
    else:
        timetable = formats.load(f"sample:{name}")
    page = begin(desk, timetable)
    axis = desk.state.axis
    through = (t for t in timetable.trains if all(s in axis.index for s in t.route[:4]))
    late = min(through, key=lambda t: abs(t.departure_s - parse_time("8:05")))
    call = late.calls[1]
    desk.window.view.show_hours((call.departure_s - 600, call.departure_s + 2400))
    start, end = (
        QPoint(*map(round, desk.frame.viewport.to_px(t, axis.places[axis.index[call.station]])))
        for t in (call.departure_s, call.departure_s + 1200)
    )
    desk.drag(start, end)
    assert desk.document.timetable.delays == (Delay(train=late.id, call=1, delay_s=1200),)
    assert len(desk.forecast()) > 1
    desk.settle()
    baselines = (figure(page, "cost", column) for column in (Column.NOTHING, Column.FIRST_COME))
    assert figure(page, "cost", Column.BEST) <= min(baselines)
    desk.push(page.apply_button)
    desk.key("V")
    desk.settle()
    assert desk.document.timetable.train(late.id).calls[1].departure_s >= call.departure_s + 1200
    assert [c for c in desk.window.checker.conflicts if not c.inherited] == []
