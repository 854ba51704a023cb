"""The path under the mouse: solved live, moved, pinned, and carried rigidly."""

from dataclasses import replace

import pytest
from desk import hang, texts
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from railway import line, train

from trainpath.engine.model import Pin, Request, Stop, parse_time
from trainpath.engine.rules import check
from trainpath.gui.features.planning import tasks as searches
from trainpath.gui.jobs.lane import Job

SHIFT = Qt.KeyboardModifier.ShiftModifier
ASKED = Request(
    origin="A",
    destination="D",
    earliest_s=parse_time("7:30"),
    latest_s=parse_time("9:30"),
    wanted_s=parse_time("8:00"),
    category="slow",
    supplement_percent=0,
)
# The new train takes 10 min a section too, so it cannot leave A between 8:57 and 9:03.
AHEAD = train("1", "A 9:00, B 9:10, C 9:20, D 9:30", untouchable=True)
LINE = line([3, 3, 3, 3], AHEAD, requests=(ASKED,))


def pin(call, clock):
    return Pin(call=call, time_s=parse_time(clock))


@pytest.fixture
def desk(desk):
    desk.show(LINE, "7:00-11:30")
    desk.key("P")
    desk.ready()
    return desk


@pytest.fixture
def proposed(desk):
    desk.push(desk.side.request.find_button)
    desk.settle()
    assert desk.window.planner.search.found.train.departure_s == parse_time("8:00")
    return desk.window.planner.search


@pytest.mark.parametrize("down", [False, True])
def test_a_new_path_lies_legally_while_the_button_is_still_down(desk, down):
    desk.state.set_look(time_down=down)
    desk.press("A 9:01")
    desk.move("C 9:15")
    desk.move("D 9:50")
    held = desk.in_hand()
    assert held.trains[0].departure_s == parse_time("9:03")
    assert check(LINE.with_trains(held.trains)) == []
    assert desk.window.planner.search is None
    desk.release("D 9:50")
    desk.settle()
    search = desk.window.planner.search
    assert (search.request.wanted_s, search.request.pins) == (parse_time("9:01"), ())
    assert search.best.method == "auto"
    assert held.caption.startswith(f"{search.found.cost.total:,.0f} EUR\nLeaves 09:03")


def test_a_slanting_stroke_asks_for_the_time_pressed_and_a_slide_moves_it(desk):
    start, end = desk.at("A 8:00"), desk.at("D 10:00")
    desk.press(start)
    for step in range(1, 61):
        desk.move(start + (end - start) * step / 60)
    assert desk.in_hand().trains[0].departure_s == parse_time("8:00")
    desk.move("D 10:20")
    desk.move("D 10:45")
    assert desk.in_hand().trains[0].departure_s == parse_time("8:25")
    desk.release("D 10:45")
    desk.settle()
    assert desk.window.planner.search.found.train.departure_s == parse_time("8:25")


def test_of_moves_that_come_faster_than_answers_only_the_last_is_solved(
    desk, proposed, monkeypatch
):
    lane, sent = desk.window.pool.live, []
    submit = lane.submit
    monkeypatch.setattr(lane, "submit", lambda job: sent.append(job) or submit(job))
    desk.press("A-B 8:05")
    for minute in range(15, 41):
        QTest.mouseMove(desk.window.view.viewport(), desk.at(f"A-B 8:{minute}"))
    assert desk.in_hand().trains[0].departure_s == parse_time("8:35")
    assert [job.task for job in sent] == [searches.follow] * 2


def test_a_drag_does_not_wait_for_a_long_job(desk):
    lane, heard = desk.window.pool.search, []
    in_the_way = lane.submit(Job(hang, progress=heard.append))
    desk.wait(lambda: heard)
    desk.press("A 9:01")
    desk.move("D 9:50")
    assert desk.in_hand().trains[0].departure_s == parse_time("9:03")
    assert lane.running is in_the_way
    lane.cancel(in_the_way)
    desk.wait(lambda: lane.idle)


def test_the_line_is_dragged_in_time_and_snaps_clear_of_other_trains(desk, proposed):
    before = desk.frame.viewport
    desk.press("A-B 8:04:30")
    desk.move("A-B 9:03:30")
    assert desk.in_hand().trains[0].departure_s == parse_time("8:57")
    desk.move("A-B 10:34:30")
    desk.release("A-B 10:34:30")
    desk.settle()
    request = desk.window.planner.search.request
    assert request.pins == (pin(0, "10:30"),)
    assert request.earliest_s < request.wanted_s == parse_time("10:30") < request.latest_s
    assert desk.side.request.request() == request
    assert desk.frame.viewport == before


def test_esc_restores_the_proposal(desk, proposed):
    shown = desk.state.proposal
    desk.press("B 8:10")
    desk.move("B 8:40")
    assert desk.in_hand().trains != shown.trains
    desk.key("Esc")
    desk.release("B 8:40")
    assert desk.window.planner.search is proposed
    assert (desk.state.draft, desk.state.proposal) == (None, shown)
    assert desk.side.request.request() == ASKED


def test_handles_pin_and_a_click_unpins(desk, proposed):
    desk.click("A 8:00")
    desk.settle()
    desk.move("C 8:20")
    assert desk.window.view.pointer.text == "C  08:20\nDrag or click to pin"
    desk.drag("C 8:20", "C 8:45")
    desk.settle()
    search = desk.window.planner.search
    assert search.request.pins == (pin(0, "8:00"), pin(2, "8:45"))
    calls = search.found.train.calls
    assert (calls[0].departure_s, calls[2].departure_s) == (parse_time("8:00"), parse_time("8:45"))
    assert desk.side.proposal.pins.text() == "◆ A 08:00, C 08:45"
    assert desk.colour_at("C 8:45").name() == desk.state.theme.ink.lower()
    desk.click("C 8:45")
    desk.settle()
    assert desk.window.planner.search.request.pins == (pin(0, "8:00"),)
    desk.push(desk.side.proposal.unpin_button)
    assert desk.window.planner.search.request.pins == ()


def test_the_pin_left_by_moving_the_line_gives_way_to_a_handle(desk, proposed):
    desk.drag("A-B 8:04:30", "A-B 8:24:30")
    desk.settle()
    desk.drag("D 8:50", "D 8:35")
    desk.settle()
    search = desk.window.planner.search
    assert search.request.pins == (pin(3, "8:35"),)
    assert search.found.train.arrival_s == parse_time("8:35")


def test_pins_can_be_typed(desk):
    form = desk.side.request
    desk.push(form.route_fold.toggle)
    desk.push(form.pins.add_button)
    _, station, time = form.pins.entries[0]
    desk.type(station, "c")
    desk.type(time, "soon")
    desk.push(form.find_button)
    assert "'soon' is not a time" in form.error.text()
    desk.type(time, "8:33:20")
    QTest.keyClick(time, Qt.Key.Key_Return)
    desk.settle()
    assert desk.window.planner.search.found.train.calls[2].departure_s == parse_time("8:33:20")


def carried_into_a_conflict(desk):
    desk.press("A-B 8:04:30")
    desk.move("A-B 9:05:30", SHIFT)
    held = desk.in_hand()
    assert held.trains[0].departure_s == parse_time("9:01")
    assert {conflict.kind for conflict in held.conflicts} == {"following"}
    desk.release("A-B 9:05:30", keys=SHIFT)
    return held


def test_with_shift_it_moves_rigidly_and_may_be_applied_with_its_conflicts(desk, proposed):
    held, page = carried_into_a_conflict(desk), desk.side.proposal
    assert page.problem.text() == "As it lies, it has 3 conflicts."
    assert "Conflicts 3" in texts(page.details)
    desk.push(page.apply_button)
    desk.settle()
    assert desk.document.timetable.train("Extra 1").calls == held.trains[0].calls
    assert len(desk.window.checker.conflicts) == 3
    desk.key("Ctrl+Z")
    desk.settle()
    assert desk.window.checker.conflicts == ()


def test_a_path_laid_by_hand_can_be_made_legal(desk, proposed):
    carried_into_a_conflict(desk)
    desk.push(desk.side.proposal.legal_button)
    desk.settle()
    assert desk.window.planner.search.found.train.departure_s == parse_time("9:03")


def test_shift_takes_effect_without_a_move(desk, proposed):
    desk.press("A-B 8:04:30")
    desk.move("A-B 9:05:30")
    QTest.keyPress(desk.window.view, Qt.Key.Key_Shift)
    assert desk.in_hand().trains[0].departure_s == parse_time("9:01")
    QTest.keyRelease(desk.window.view, Qt.Key.Key_Shift)
    assert desk.in_hand().trains[0].departure_s == parse_time("9:03")


def test_a_proposal_can_be_dragged_with_the_select_tool_and_over_midnight(desk, proposed):
    desk.key("V")
    desk.window.view.show_hours((6 * 3600, 26 * 3600))
    start = desk.at("A-B 8:05")
    desk.drag(start, start + QPoint(desk.at("A 23:50").x() - desk.at("A 8:00").x(), 0))
    desk.settle()
    path = desk.window.planner.search.found.train
    assert path.departure_s < parse_time("24:00") < path.arrival_s


def test_a_drag_keeps_the_vias_and_stops_that_lie_on_its_route(desk):
    stops = Stop(station="B", dwell_s=180), Stop(station="C", dwell_s=60)
    desk.side.request.fill(replace(ASKED, via=("B",), stops=stops, pins=(pin(1, "8:20"),)))
    desk.drag("D 8:00", "A 8:30")
    request = desk.window.planner.search.request
    assert (request.via, request.stops, request.pins) == (("B",), stops[::-1], ())
    desk.drag("A 10:00", "C 10:20")
    assert desk.window.planner.search.request.stops == stops[:1]
