"""The path tool, from the drag to the undo step."""

from operator import attrgetter

import pytest
from desk import PATIENCE_MS, hang, texts
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from railway import line, train

from trainpath.engine.model import DAY_S, Corridor, Request, Restriction, Stop, parse_time
from trainpath.engine.rules import check
from trainpath.engine.solving import Options
from trainpath.gui.jobs.lane import Job

SINGLE = line([2, 2, 2], train("1", "C 8:00, B 8:10-8:11, A 8:21"), tracks=1)


def dragged(desk, start="A 8:15", end="C 8:40", timetable=SINGLE, hours="7:30-10:30"):
    desk.show(timetable, hours)
    desk.key("P")
    desk.drag(start, end)
    desk.settle()
    return desk.window.planner.search


@pytest.mark.parametrize("down", [False, True])
def test_until_the_search_is_ready_a_drag_shows_the_draft(desk, qtbot, monkeypatch, down):
    desk.show(SINGLE)
    desk.wait(lambda: desk.window.pool.search.idle)
    desk.state.set_look(time_down=down)
    desk.key("P")
    # As while the kernels compile.
    monkeypatch.setattr(desk.window.pool.live.worker, "ready", False)
    desk.press("A 8:15")
    desk.move("C 8:40")
    assert desk.state.draft.trains[0].route == ("A", "B", "C")
    assert desk.state.draft.trains[0].departure_s == parse_time("8:15")
    qtbot.waitUntil(lambda: bool(desk.state.draft.conflicts))
    assert [conflict.kind for conflict in desk.state.draft.conflicts] == ["opposing"]
    desk.key("Esc")
    desk.release("C 8:40")
    assert desk.state.draft is None
    assert desk.window.planner.search is None
    assert desk.window.tool_name == "path"


def test_the_view_never_slides_under_a_drag(desk):
    desk.show(SINGLE)
    desk.key("P")
    desk.wheel("B 8:30", 1, Qt.KeyboardModifier.ShiftModifier)
    before = desk.frame.viewport
    desk.press("A 8:15")
    desk.move("C 9:59")
    desk.wheel("B 8:30", 3)
    desk.key("F")
    desk.key("Left")
    assert desk.frame.viewport == before
    desk.release("C 8:40")
    desk.settle()
    assert desk.frame.viewport == before


def test_a_click_asks_for_nothing_and_the_other_button_pans(desk):
    assert dragged(desk, "A 8:15", "A 8:40") is None
    before = desk.frame.viewport
    desk.drag("A 8:15", "C 8:40", Qt.MouseButton.RightButton)
    assert desk.frame.viewport != before
    assert desk.window.planner.search is None


def test_drag_apply_undo_redo(desk):
    search = dragged(desk)
    page, form = desk.side.proposal, desk.side.request
    assert (form.hours.text(), form.wanted.text()) == ("07:15 – 09:15", "08:15")
    assert desk.document.timetable is SINGLE
    assert desk.state.proposal.trains == search.found.trains
    assert page.figure.text() == f"{search.found.cost.total:,.0f} EUR"
    costs = list(page.curve.curve.getData()[1])
    assert costs == sorted(costs, reverse=True)
    assert costs[-1] == search.found.cost.total
    rows = "\n".join(texts(page.details))
    assert f"Stock and crew {search.found.cost.own.time:.2f}" in rows
    assert all(step.text in rows for step in search.found.steps)

    desk.push(page.apply_button)
    applied = desk.document.timetable
    assert applied.train("Extra 1").route == ("A", "B", "C")
    assert check(applied) == []
    assert desk.document.history.count() == 1
    desk.key("Ctrl+Z")
    assert desk.document.timetable is SINGLE
    assert list(desk.frame.scene.traces.index) == ["1"]
    desk.key("Ctrl+Shift+Z")
    assert desk.document.timetable is applied
    assert list(desk.frame.scene.traces.index) == ["1", "Extra 1"]


def test_discard_leaves_the_timetable_and_returns_to_the_form(desk):
    dragged(desk)
    desk.push(desk.side.proposal.discard_button)
    assert desk.state.proposal is None
    assert desk.side.page is desk.side.request
    assert not desk.document.modified


def test_a_path_dragged_over_midnight_arrives_after_it_leaves(desk):
    path = dragged(desk, "A 23:55", "C 24:20", hours="23:00-26:00").found.train
    assert path.departure_s < DAY_S < path.arrival_s
    assert desk.side.request.request().latest_s == parse_time("24:55")


def test_a_proposal_for_a_changed_timetable_cannot_be_applied(desk):
    dragged(desk)
    desk.key("V")
    desk.state.select("1")
    desk.key("U")
    changed, page = desk.document.timetable, desk.side.proposal
    desk.key("Ctrl+Return")
    assert desk.document.timetable is changed
    assert not page.apply_button.isVisible()
    assert "has changed" in page.problem.text()
    desk.push(page.again_button)
    desk.settle()
    desk.key("Ctrl+Return")
    assert desk.document.timetable.train("1").untouchable
    assert "Extra 1" in desk.document.timetable.train_by_id


def test_no_path_gives_its_reason(desk):
    closed = Restriction(start="B", end="C", from_s=0, until_s=DAY_S)
    search = dragged(desk, timetable=line([2, 2, 2], restrictions=(closed,)))
    page = desk.side.proposal
    assert page.figure.text() == "No path"
    assert page.problem.text() == search.best.reason != ""
    assert not page.apply_button.isVisible()


def test_cancel_keeps_the_best_path_so_far(desk, qtbot):
    desk.show(SINGLE)
    desk.key("P")
    endless = Options(method="montecarlo", iterations=10**12, time_limit_s=3600)
    desk.window.planner.start(desk.side.request.request(), endless)
    qtbot.waitUntil(lambda: not desk.state.proposal.draft, timeout=PATIENCE_MS)
    desk.push(desk.side.proposal.cancel_button)
    desk.settle()
    assert desk.side.proposal.status.text().startswith("Stopped")
    assert desk.window.planner.can_apply


def test_cancel_works_while_the_worker_is_not_ready(desk):
    desk.show(SINGLE)
    lane = desk.window.pool.search
    in_the_way = lane.submit(Job(hang))
    desk.key("P")
    desk.drag("A 8:15", "C 8:40")
    desk.push(desk.side.proposal.cancel_button)
    assert desk.window.planner.search is None
    assert desk.side.page is desk.side.request
    lane.cancel(in_the_way)


def test_a_ready_request_fills_the_form_and_comes_back_unchanged(desk):
    ready = Request(
        origin="D",
        destination="A",
        earliest_s=-600,
        latest_s=parse_time("0:40:30"),
        wanted_s=0,
        timed="arrival",
        via=("C",),
        stops=(Stop(station="B", dwell_s=100),),
        category="fast",
        mass_t=1234.5,
        supplement_percent=7,
        name="Special",
    )
    desk.show(line([2] * 4, requests=(ready,)))
    assert desk.side.request.request() == ready


def test_a_request_typed_in_full_brings_its_route_into_view(desk):
    short = Corridor(name="Short", stations=("A", "B"))
    desk.show(line([3] * 5, corridors=(short,)))
    desk.key("P")
    form = desk.side.request
    desk.push(form.route_fold.toggle)
    desk.push(form.train_fold.toggle)
    desk.push(form.stops.add_button)
    _, stop, dwell = form.stops.entries[0]
    QTest.keyClicks(form.timed, "a")
    QTest.keyClicks(form.train.category, "fast")
    QTest.keyClicks(form.search.method, "gen")
    desk.push(form.search.may_yield)
    for field, text in (
        (form.origin, "e"),
        (form.destination, "b"),
        (form.hours, "23:30-00:30"),
        (form.wanted, "0:10"),
        (stop, "d"),
        (dwell, "3"),
        (form.name, "Night mail"),
        (form.train.mass, "300"),
        (form.train.length, "150"),
        (form.train.top_speed, "90"),
    ):
        desk.type(field, text)
    QTest.keyClick(form.train.top_speed, Qt.Key.Key_Return)
    desk.settle()
    search = desk.window.planner.search
    path = search.found.train
    assert (search.options.method, search.options.allow_yield) == ("genetic", False)
    assert (path.name, path.category, path.route) == ("Night mail", "fast", tuple("EDCB"))
    assert (path.mass_t, path.length_m, path.top_speed_kmh) == (300, 150, 90)
    assert path.calls[1].min_dwell_s == 180
    assert path.arrival_s == pytest.approx(parse_time("24:10"), abs=120)
    assert desk.state.corridor.stations == path.route
    shown_s = desk.frame.viewport.times_s
    assert shown_s[0] < path.departure_s < path.arrival_s < shown_s[1]


@pytest.mark.parametrize(
    ("field", "text", "complaint"),
    [
        ("origin", "Nowhere", "There is no station 'Nowhere'"),
        ("origin", "C", "would start and end at C"),
        ("hours", "soon", "'soon' is not a time"),
        ("hours", "", "Give a window"),
        ("wanted", "15:00", "outside the window"),
        ("train.mass", "nan", "The mass must be a number"),
        ("name", "1", "already a train called '1'"),
    ],
)
def test_bad_typing_is_answered_in_the_form(desk, field, text, complaint):
    desk.show(SINGLE)
    desk.key("P")
    form = desk.side.request
    desk.push(form.train_fold.toggle)
    desk.type(attrgetter(field)(form), text)
    desk.push(form.find_button)
    assert complaint in form.error.text()
    assert desk.window.planner.search is None
