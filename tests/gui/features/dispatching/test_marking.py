"""Marking disturbances by mouse and by keyboard, and the forecast that follows."""

from dataclasses import replace

import pytest
from desk import RIGHT, SHIFT, texts
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from railway import line, train

from trainpath.engine import formats
from trainpath.engine.model import Delay, Link, Restriction, SlowTrain, parse_time
from trainpath.gui.document.marks import Works, swapped, works_of
from trainpath.gui.jobs.source import Source

# 1 and 2 cross at B, and 3 follows 2.
CROSSING = line(
    [2, 2, 2],
    train("1", "C 8:00, B 8:10-8:11, A 8:21"),
    train("2", "A 7:58, B 8:08-8:12, C 8:22"),
    train("3", "A 8:23, B 8:33-8:34, C 8:44"),
    tracks=1,
)
DOUBLE = line(
    [2, 4, 4, 2],
    train("1", "A 8:00, B 8:10-8:11, C 8:21-8:22, D 8:32"),
    train("2", "D 8:20, C 8:30-8:31, B 8:41-8:42, A 8:52"),
)


def begin(desk, timetable, key="D", hours="7:50-9:20"):
    desk.show(timetable)
    desk.key(key)
    desk.window.view.show_hours(tuple(map(parse_time, hours.split("-"))))


def leaves(run, call):
    return run.calls[call].departure_s


@pytest.mark.parametrize("down", [False, True])
def test_the_knock_on_spreads_during_the_drag_and_the_mark_is_one_undo_step(desk, down):
    desk.state.set_look(time_down=down)
    begin(desk, CROSSING)
    box = desk.frame.viewport.box
    desk.press("C 8:00")
    desk.move("C 8:01")
    assert list(desk.forecast()) == ["1"]
    desk.move("C 8:10")
    late = desk.forecast()
    assert leaves(late["2"], 1) == parse_time("8:21")
    assert desk.frame.scene.replaced == set(desk.on_show()) == {"1", "2", "3"}
    assert desk.window.view.pointer.text == "Mark: 1 enters at C 10 min late"
    assert desk.document.timetable is CROSSING
    assert desk.frame.viewport.box == box
    desk.release("C 8:10")
    assert desk.document.timetable.delays == (Delay(train="1", call=0, delay_s=600, kind="entry"),)
    desk.key("Ctrl+Z")
    assert desk.document.timetable is CROSSING
    assert desk.forecast() == desk.on_show() == {}


@pytest.mark.parametrize(
    ("start", "end", "keys", "call", "kind"),
    [
        ("B 8:11", "B 8:17", Qt.KeyboardModifier.NoModifier, 1, "departure"),
        ("B 8:11", "B 8:17", SHIFT, 1, "stop"),
        ("A-B-B-B-B 8:08", "B 8:14", Qt.KeyboardModifier.NoModifier, 1, "arrival"),
        ("D 8:32", "D 8:38", Qt.KeyboardModifier.NoModifier, 3, "arrival"),
    ],
)
def test_where_a_train_is_pulled_decides_the_kind_of_delay(desk, start, end, keys, call, kind):
    begin(desk, DOUBLE)
    desk.press(start)
    desk.move(end, keys)
    desk.release(end, keys=keys)
    assert desk.document.timetable.delays == (Delay(train="1", call=call, delay_s=360, kind=kind),)
    assert desk.forecast()["1"].arrival_s >= parse_time("8:36")


def test_a_mark_is_dragged_again_and_removed_by_pulling_it_back(desk):
    begin(desk, DOUBLE)
    desk.drag("B 8:11", "B 8:17")
    desk.forecast()
    desk.drag("B 8:17", "B 8:25")
    assert [delay.delay_s for delay in desk.document.timetable.delays] == [14 * 60]
    desk.drag("B 8:25", "B 8:05")
    assert desk.document.timetable == DOUBLE


def test_escape_cancels_the_drag_and_pulling_earlier_marks_nothing(desk):
    begin(desk, DOUBLE)
    desk.press("B 8:11")
    desk.move("B 8:20")
    assert desk.forecast()
    desk.key("Esc")
    desk.release("B 8:20")
    assert desk.forecast() == {}
    desk.drag("B 8:11", "B 8:00")
    assert desk.document.timetable is DOUBLE
    assert desk.window.tool_name == "delay"


def test_a_larger_delay_upstream_of_a_mark_does_not_distort_the_line(desk):
    begin(desk, DOUBLE)
    desk.drag("C 8:22", "C 8:26")
    desk.forecast()
    desk.drag("B 8:11", "B 8:26")
    calls = desk.forecast()["1"].calls
    assert len(desk.document.timetable.delays) == 2
    # 10 min a section as ever, and no longer at C than booked.
    assert (calls[2].arrival_s, calls[3].arrival_s - calls[2].departure_s) == (
        parse_time("8:36"),
        600,
    )
    assert 0 <= calls[2].departure_s - calls[2].arrival_s <= 60


def test_a_delay_reaches_the_next_working_of_the_stock(desk):
    turn = Link(kind="turnround", from_train="1", from_call=1, to_train="2", to_call=0, min_s=300)
    runs = train("1", "A 8:00, B 8:10"), train("2", "B 8:20, A 8:30")
    begin(desk, line([2, 2], *runs, links=(turn,)))
    desk.drag("B 8:10", "B 8:24")
    assert desk.forecast()["2"].departure_s == parse_time("8:29")


def test_a_connection_breaks_as_soon_as_there_is_no_time_to_change(desk):
    link = Link(kind="connection", from_train="1", from_call=1, to_train="2", to_call=0, min_s=240)
    runs = train("1", "A 8:00, B 8:10"), train("2", "B 8:20, C 8:30")
    begin(desk, line([2, 4, 2], *runs, links=(link,)))
    desk.press("B 8:10")
    desk.move("B 8:16")
    desk.forecast()
    assert desk.state.proposal.outlook.broken == ()
    # The feeder is in before the other leaves, but its passengers are still on the stairs.
    desk.move("B 8:18")
    desk.forecast()
    assert desk.state.proposal.outlook.broken == (link,)
    assert "1 to 2 at B, 20 passengers 08:18 ✕" in texts(desk.side.page.details)
    plain = desk.colour_at(desk.at("B 8:18") + QPoint(40, 40))
    assert desk.colour_at(desk.at("B 8:18") + QPoint(3, 3)).green() < plain.green() - 60


def test_a_late_train_tells_its_causes_back_to_the_first(desk):
    begin(desk, replace(CROSSING, delays=(Delay(train="1", call=0, delay_s=600),)))
    desk.settle()
    desk.click_cell(desk.side.page.table, 0, 1)
    at = desk.at("A-B 8:28")
    at.setX(round(desk.frame.viewport.time_px(desk.on_show()["3"].departure_s + 300.0)))
    desk.move(at)
    told = desk.window.view.pointer.text.splitlines()
    assert told[0].startswith("3 +")
    assert told[1].endswith("waiting for 1 to clear the line.")
    assert told[-2].endswith("1 leaves C 10 min late, by its marked disturbance.")
    desk.click(at)
    rows = texts(desk.side.page.details)
    assert rows[0] == "Why 3 is late if nobody acts"
    assert "waiting for 1" in rows[1]
    assert desk.document.history.count() == 0


def test_yesterdays_repeat_can_be_pulled_over_midnight(desk):
    begin(desk, line([2, 2, 2], train("1", "A 23:45, B 23:55-23:56, C 24:06")))
    desk.window.view.show_hours((-3600, 3600))
    desk.drag("B -0:04", "B 0:06")
    call = desk.forecast()["1"].calls[1]
    assert (call.arrival_s, call.departure_s) == (parse_time("23:55"), parse_time("24:06"))


def test_a_slow_train_gets_its_speed_from_the_drag(desk):
    begin(desk, DOUBLE, "S")
    desk.drag("B 8:11", "C 8:31")
    slow = SlowTrain(train="1", call=1, speed_kmh=30, until_call=2)
    assert desk.document.timetable.slow_trains == (slow,)
    assert desk.forecast()["1"].calls[2].arrival_s == parse_time("8:31")
    desk.drag("C 8:31", "D 9:12")
    assert desk.document.timetable.slow_trains == (replace(slow, speed_kmh=20, until_call=None),)


def test_a_closure_is_drawn_stretched_moved_and_removed(desk):
    begin(desk, DOUBLE, "X")
    QTest.keyClick(desk.window.console.bar.track, Qt.Key.Key_End)
    desk.press("B-C 8:25")
    desk.move("C 8:40")
    assert leaves(desk.forecast()["2"], 1) == parse_time("8:40")
    assert len(desk.frame.scene.restrictions_in_hand) == 1
    desk.release("C 8:40")
    closure = Restriction(
        start="B", end="C", from_s=parse_time("8:25"), until_s=parse_time("8:40"), track=2
    )
    assert desk.document.timetable.restrictions == (closure,)
    desk.drag("B-C 8:40", "B-C 8:50")
    desk.drag("B 8:35", "A 8:35")
    desk.drag("B 8:35", "B 8:40")
    assert texts(desk.side.page.marks)[0].startswith("A – C: track to A closed, 08:30 to 08:55")
    assert len(desk.document.timetable.restrictions) == 2
    desk.menu("A-B 8:35", "Remove the closure")
    assert desk.document.timetable == DOUBLE


def test_a_speed_restriction_takes_the_bars_speed_and_is_known_from_now(desk):
    begin(desk, replace(DOUBLE, now_s=parse_time("8:05")), "L")
    bar = desk.window.console.bar
    desk.type(bar.speed, "fast")
    desk.drag("A 8:00", "C 8:25")
    assert desk.document.timetable.restrictions == ()
    desk.type(bar.speed, "30")
    desk.drag("A 8:00", "C 8:25")
    marked = desk.document.timetable.restrictions
    assert [(r.start, r.speed_kmh, r.known_s) for r in marked] == [
        ("A", 30, parse_time("8:05")),
        ("B", 30, parse_time("8:05")),
    ]
    calls = desk.forecast()["1"].calls
    assert (calls[1].arrival_s, calls[2].arrival_s) == (parse_time("8:10"), parse_time("8:31"))


def test_a_direction_keeps_to_its_track_where_sections_are_laid_the_other_way():
    sections = list(DOUBLE.network.sections)
    sections[1] = replace(sections[1], start="C", end="B")
    sections[2] = replace(sections[2], tracks=1)
    timetable = replace(DOUBLE, network=replace(DOUBLE.network, sections=tuple(sections)))
    works = Works(route=("A", "B", "C", "D"), from_s=0, until_s=60, track="forward")
    marked = swapped(timetable, None, works)
    assert [item.track for item in marked.restrictions] == [1, 2, None]
    assert list(works_of(marked)) == [works]


def test_now_is_typed_dragged_and_cleared_and_sets_the_past_off(desk):
    begin(desk, DOUBLE)
    field, paper = desk.window.console.bar.now, desk.colour_at("C-D 7:57")
    desk.type(field, "8:05")
    QTest.keyClick(field, Qt.Key.Key_Return)
    assert desk.document.timetable.now_s == parse_time("8:05")
    assert desk.colour_at("C-D 7:57") != paper == desk.colour_at("C-D 8:07")
    tab = QPoint(desk.at("A 8:05").x(), round(desk.frame.viewport.box.top) - 10)
    desk.drag(tab, "B 8:15")
    desk.drag("C-D 8:15", "C-D 8:12")
    assert (desk.document.timetable.now_s, field.text()) == (parse_time("8:12"), "08:12")
    desk.type(field, "soon")
    QTest.keyClick(field, Qt.Key.Key_Return)
    assert "'soon' is not a time" in desk.window.errors.message.text()
    assert desk.document.timetable.now_s == parse_time("8:12")
    desk.menu("C-D 9:00", "Clear now")
    assert desk.document.timetable == DOUBLE


def test_a_typed_delay_can_name_the_second_visit_and_be_edited_and_removed(desk):
    shuttle = train("7", "A 8:00, B 8:10-8:11, C 8:21-8:30, B 8:40-8:41, A 8:51")
    desk.show(replace(CROSSING, trains=(shuttle,)))
    desk.key("Shift+D")
    form = desk.dialog
    desk.type(form.train, "7")
    for _ in range(3):
        QTest.keyClick(form.call, Qt.Key.Key_Down)
    desk.type(form.minutes, "4")
    desk.push(form.go_button)
    late = desk.forecast()["7"]
    assert (leaves(late, 1), leaves(late, 3)) == (parse_time("8:11"), parse_time("8:45"))
    marks = desk.side.page.marks
    desk.click_row(marks, 0, from_right_px=45)
    form = desk.dialog
    assert (form.call.currentIndex(), form.minutes.text()) == (3, "4")
    desk.type(form.minutes, "2.5")
    desk.push(form.go_button)
    assert desk.document.timetable.delays == (Delay(train="7", call=3, delay_s=150),)
    desk.click_row(marks, 0, from_right_px=12)
    assert desk.document.timetable.delays == ()


@pytest.mark.parametrize(
    ("steps_down", "typed", "complaint"),
    [
        (0, {"train": "99"}, "There is no train '99'"),
        (0, {"train": "1", "minutes": "-3"}, "The delay must be a number above 0"),
        (4, {"train": "1", "speed": "2"}, "the speed in km/h must be from 5"),
        (5, {"start": "A", "end": "A", "hours": "8:00-9:00"}, "two different stations"),
        (5, {"start": "A", "end": "C", "hours": "8:00"}, "must end after it begins"),
    ],
)
def test_a_form_with_bad_input_says_why_and_stays(desk, steps_down, typed, complaint):
    desk.show(DOUBLE)
    desk.key("Shift+D")
    form = desk.dialog
    for _ in range(steps_down):
        QTest.keyClick(form.kind, Qt.Key.Key_Down)
    for field, text in typed.items():
        desk.type(getattr(form, field), text)
    desk.push(form.go_button)
    assert complaint in form.error.text()
    assert form.isVisible()
    assert desk.document.timetable is DOUBLE
    form.reject()


def test_a_closure_is_typed_and_removed_by_keyboard(desk):
    desk.show(DOUBLE)
    desk.key("Shift+D")
    form = desk.dialog
    QTest.keyClicks(form.kind, "C")
    for field, text in (form.start, "d"), (form.end, "b"), (form.hours, "8:15-8:45"):
        desk.type(field, text)
    QTest.keyClick(form.line_track, Qt.Key.Key_Down)
    QTest.keyClick(form.hours, Qt.Key.Key_Return)
    marked = desk.document.timetable.restrictions
    assert [(r.start, r.end, r.track) for r in marked] == [("D", "C", 2), ("C", "B", 2)]
    assert desk.forecast()["2"].departure_s == parse_time("8:45")
    QTest.keyClick(desk.side.page.marks, Qt.Key.Key_Down)
    QTest.keyClick(desk.side.page.marks, Qt.Key.Key_Delete)
    assert desk.document.timetable == DOUBLE


def test_marks_are_no_conflicts_while_the_forecast_shows_them(desk):
    begin(desk, DOUBLE)
    desk.drag("B 8:11", "B 8:17")
    desk.settle()
    assert desk.window.menus.actions["conflicts"].iconText() == "No other conflicts"
    desk.key("V")
    assert [conflict.kind for conflict in desk.window.checker.conflicts] == ["disturbance"]
    assert desk.state.proposal is None
    assert not desk.window.console.bar.isVisible()
    desk.key("Ctrl+Z")
    desk.settle()
    assert desk.window.checker.conflicts == ()


def test_a_saved_file_opens_on_its_marks(desk, tmp_path):
    begin(desk, DOUBLE)
    desk.drag("B 8:11", "B 8:17")
    desk.forecast()
    desk.key("Shift+N")
    marked, desk.document.path = desk.document.timetable, tmp_path / "marked.trainpath"
    desk.key("Ctrl+S")
    desk.key("V")
    desk.settle()
    assert formats.load(desk.document.path) == marked
    desk.window.files.open(Source(str(desk.document.path)))
    desk.settle()
    assert desk.document.timetable.now_s == parse_time("8:11")
    assert list(desk.forecast()) == ["1"]
    assert desk.side.page is desk.window.console.page


def test_dragging_with_the_right_button_pans_and_opens_no_menu(desk):
    begin(desk, DOUBLE, "X")
    desk.drag("B 8:40", "B 8:30", RIGHT)
    assert desk.frame.viewport.times_s[0] == pytest.approx(parse_time("8:00"), abs=20)
    assert QApplication.activePopupWidget() is None


def test_a_menu_closes_when_the_timetable_changes_under_it(desk):
    desk.show(CROSSING)
    desk.key("D")
    desk.press("B 8:33", RIGHT)
    desk.release("B 8:33", RIGHT)
    assert QApplication.activePopupWidget() is not None
    desk.document.open(DOUBLE)
    assert QApplication.activePopupWidget() is None
