"""New trains that take after the ones that are there."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from railway import line, train

from trainpath.engine.model import Request, parse_time

LOCAL = train("L1", "A 8:00, B 8:07-8:09, C 8:15", "fast", mass_t=250)
LINE = line([3] * 4, LOCAL, train("S1", "C 8:30, D 8:40"))


def found(desk):
    desk.settle()
    return desk.window.planner.search.found.train


def dragged(desk, start, end):
    desk.window.planner.discard()
    desk.window.view.show_hours((parse_time("7:30"), parse_time("10:00")))
    desk.drag(start, end)
    return found(desk)


def test_another_like_this_one_from_the_context_menu(desk):
    desk.show(LINE)
    desk.menu("B-C 8:12", "Another")
    path = found(desk)
    assert (path.route, path.category, path.mass_t) == (LOCAL.route, "fast", 250)
    assert parse_time("8:00") < path.departure_s <= parse_time("9:00")
    assert 900 <= path.arrival_s - path.departure_s < 990  # the bare type would take 750 s
    assert desk.side.proposal.title.text() == "Extra 1 · like L1"
    desk.push(desk.side.proposal.apply_button)
    assert desk.document.timetable.train("Extra 1").calls[1].min_dwell_s == 120
    assert desk.document.history.count() == 1


def test_a_drag_is_like_that_train_until_another_type_is_chosen(desk):
    desk.show(LINE)
    desk.click("B-C 8:12")
    desk.key("Shift+L")
    found(desk)
    path = dragged(desk, "C 9:20", "A 9:30")
    assert 900 <= path.arrival_s - path.departure_s < 990  # the bare type would take 750 s
    desk.window.planner.discard()
    fields = desk.side.request.train
    assert (fields.like_label.text(), fields.mass.placeholderText()) == ("Runs like L1", "250")
    desk.pick(fields.category, "freight")
    assert not fields.like_row.isVisible()
    path = dragged(desk, "C 9:20", "A 9:30")
    assert (path.category, path.mass_t, path.request.like) == ("freight", None, "")


def test_the_form_forgets_a_model_on_request_or_once_it_is_deleted(desk):
    desk.show(LINE)
    form = desk.side.request
    for forget in (
        lambda: desk.push(form.train.unlike_button),
        lambda: desk.document.edit("Delete", replace(LINE, trains=LINE.trains[1:])),
    ):
        desk.key("V")
        desk.menu("B-C 8:12", "Another")
        found(desk)
        desk.window.planner.discard()
        assert form.request().like == "L1"
        forget()
        assert (form.request().like, form.request().mass_t) == ("", None)


def test_a_drag_takes_a_type_that_runs_there_until_one_is_chosen(desk):
    desk.show(LINE)
    desk.key("P")
    assert desk.side.request.train.category.currentText() == "fast"
    assert dragged(desk, "C 9:10", "D 9:20").category == "slow"
    assert dragged(desk, "A 9:10", "C 9:20").category == "fast"
    desk.window.planner.discard()
    desk.pick(desk.side.request.train.category, "freight")
    assert dragged(desk, "C 9:10", "D 9:20").category == "freight"


def test_the_file_s_own_request_keeps_its_type(desk):
    request = Request(origin="A", destination="B", earliest_s=0, latest_s=0)
    desk.show(replace(LINE, requests=(request,)))
    desk.key("P")
    assert dragged(desk, "A 9:10", "C 9:20").category == "freight"


def test_a_stop_without_minutes_has_the_usual_dwell_and_stock_can_be_chosen(desk):
    desk.show(LINE)
    desk.key("P")
    form = desk.side.request
    desk.push(form.route_fold.toggle)
    desk.push(form.train_fold.toggle)
    desk.pick(form.train.stock, "slow")
    desk.push(form.stops.add_button)
    _, station, _ = form.stops.entries[0]
    desk.type(station, "B")
    QTest.keyClick(station, Qt.Key.Key_Return)
    path = found(desk)
    assert (path.category, path.stock, path.calls[1].min_dwell_s) == ("fast", "slow", 120)
    form.fill(path.request)
    assert form.request() == path.request
