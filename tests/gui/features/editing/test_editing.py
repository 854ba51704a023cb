"""Editing trains with the mouse and the keyboard."""

import pytest
from desk import LEFT, NO_KEYS, SHIFT
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit
from railway import line, times, train, with_call

from trainpath.engine.model import InputError, Link, parse_time
from trainpath.gui.features.editing import typed
from trainpath.gui.features.editing.feature import Editing
from trainpath.gui.features.editing.times import ARRIVES, LEAVES, STOP, TRACK

CTRL, ALT = Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.AltModifier
RUN = "A 08:00, B 08:15-08:20, C 08:35"


def select(desk, *runs, at="A-B 8:07:30", hours="7:30-10:00"):
    desk.show(line([3] * 4, *(runs or [train("1", RUN)])), hours)
    desk.click(at)
    assert desk.state.selected.id == "1"


def drag(desk, start, end, keys=NO_KEYS):
    QTest.mousePress(desk.window.view.viewport(), LEFT, keys, desk.at(start))
    desk.move(end, keys)
    desk.release(end, keys=keys)


def run(desk, train_id="1"):
    return times(desk.document.timetable, train_id)


def table_of(desk):
    return desk.window.feature(Editing).times.table


def cells(desk, row):
    model = table_of(desk).model()
    return [model.index(row, column).data() for column in range(5)]


def type_cell(desk, row, column, text):
    table = table_of(desk)
    desk.click_cell(table, row, column)
    desk.key("F2")
    editor = table.focusWidget()
    QTest.keyClicks(editor, text)
    QTest.keyClick(editor, Qt.Key.Key_Return)
    QApplication.processEvents()


def answer(desk, *texts):
    """Type in the dialog's fields in turn, and press Enter."""
    fields = desk.dialog.findChildren(QLineEdit)
    for field, text in zip(fields, texts, strict=False):
        desk.type(field, text)
    QTest.keyClick(fields[0], Qt.Key.Key_Return)
    QApplication.processEvents()


def test_a_dragged_line_shows_its_conflicts_and_is_one_undo_step(desk):
    select(desk, train("1", RUN), train("2", "A 8:31, B 8:46"))
    before, viewport = desk.document.timetable, desk.frame.viewport
    desk.press("A-B 8:07:30")
    desk.move("A-B 8:37:30")
    desk.wait(lambda: desk.state.draft.conflicts)
    desk.wait(lambda: desk.state.draft.caption.endswith("No change in cost"))
    assert cells(desk, 1) == ["B", "08:45:00", "08:50:00", "5", ""]
    desk.key("Esc")
    desk.release("A-B 8:37:30")
    assert (desk.document.timetable, desk.state.draft) == (before, None)
    assert cells(desk, 1)[ARRIVES] == "08:15:00"

    desk.drag("A-B 8:07:30", "A-B 8:37:30")
    desk.settle()
    assert desk.window.statusBar().currentMessage().strip() == (
        "Shift 1 by +30 min. No change in cost."
    )
    assert [conflict.kind for conflict in desk.window.checker.conflicts] == ["following"]
    assert desk.frame.viewport == viewport
    desk.key("Ctrl+Z")
    assert desk.document.timetable is before


def test_handles_move_times_and_ends_and_ctrl_copies(desk):
    select(desk)
    drag(desk, "B 8:20", "B 8:23")
    assert run(desk) == "A 08:00, B 08:15-08:23, C 08:35"
    assert table_of(desk).currentIndex().row() == 1
    drag(desk, "B 8:15", "B 8:21", SHIFT)
    assert run(desk) == "A 08:00, B 08:21-08:29, C 08:41"
    # Six minutes longer on the way, at 1 a minute, less a little for starting more gently.
    desk.settle()
    assert "Make 1 reach B at 08:21. Costs " in desk.window.statusBar().currentMessage()
    drag(desk, "B 8:29", "B 8:10", ALT)
    assert run(desk) == "A 08:00, B 08:21, C 08:33"
    QTest.mouseDClick(desk.window.view.viewport(), LEFT, NO_KEYS, desk.at("B 8:21"))
    assert run(desk) == "A 08:00, B 08:21-08:22, C 08:34"
    drag(desk, "C 8:34", "D 8:50")
    assert run(desk) == "A 08:00, B 08:21-08:22, C 08:34, D 08:44"
    drag(desk, "A 8:00", "B 8:20")
    drag(desk, "C-D 8:39", "C-D 8:59", CTRL)
    assert (run(desk), run(desk, "3")) == ("B 08:22, C 08:34, D 08:44", "B 08:42, C 08:54, D 09:04")
    drag(desk, "C-D 8:59", "C-D 9:14", CTRL | SHIFT)
    assert desk.dialog.findChildren(QLineEdit)[0].text() == "15"
    answer(desk, "15", "9:15")
    assert desk.document.history.undoText() == "Repeat 3 every 15 min (2 trains)"
    assert desk.document.history.count() == 8


def test_an_end_that_is_dragged_in_leaves_its_turnround_behind(desk):
    link = Link(kind="turnround", from_train="1", from_call=2, to_train="2", to_call=0)
    desk.show(line([3] * 4, train("1", RUN), train("2", "C 8:36, B 8:50"), links=(link,)))
    desk.click("A-B 8:07:30")
    desk.press("C 8:35")
    desk.move("B 8:35")
    desk.wait(lambda: desk.window.pool.drafts.idle)
    assert desk.state.draft.checked.links == ()
    desk.release("B 8:35")
    assert run(desk) == "A 08:00, B 08:15"
    assert "turnround" in desk.window.statusBar().currentMessage()


def test_a_train_dragged_across_midnight_still_arrives_after_it_leaves(desk):
    select(
        desk, train("1", "A 23:20, B 23:35-23:45, C 23:58"), at="A-B 23:27:30", hours="23:00-25:00"
    )
    drag(desk, "A-B 23:27:30", "A-B 23:47:30")
    assert run(desk) == "A 23:40, B 23:55-24:05, C 24:18"
    # The same train, as it comes in from the day before.
    desk.window.view.show_hours((-3600, 3600))
    drag(desk, "B 0:05", "B -0:20")
    assert run(desk) == "A 23:40, B 23:55, C 24:18"
    type_cell(desk, 1, LEAVES, "0:02")
    assert run(desk) == "A 23:40, B 23:55-24:02, C 24:25"
    assert cells(desk, 1)[STOP] == "7"


def test_each_visit_of_a_reversing_train_keeps_its_own_times_and_track(desk):
    shuttle = train("1", "A 8:00, B 8:15-8:20, C 8:35-8:45, B 9:00-9:05, A 9:20")
    select(desk, with_call(with_call(shuttle, 1, track=1), 3, track=3))
    drag(desk, "B 9:05", "B 9:08", SHIFT)
    type_cell(desk, 2, STOP, "12")
    assert run(desk) == "A 08:00, B 08:15-08:20, C 08:35-08:47, B 09:02-09:10, A 09:25"
    assert [cells(desk, row)[TRACK] for row in range(5)] == ["", "1", "", "3", ""]


def test_the_table_takes_times_stops_and_tracks_and_names_what_it_refuses(desk):
    select(desk)
    panel = desk.window.feature(Editing).times
    type_cell(desk, 0, LEAVES, "0805")
    type_cell(desk, 1, TRACK, "2")
    desk.push(panel.later)
    type_cell(desk, 1, ARRIVES, "+2")
    assert run(desk) == "A 08:05, B 08:22-08:25, C 08:40"
    before = desk.document.timetable
    for column, text, complaint in (
        (LEAVES, "8:50", "1 cannot reach C at 08:40:00, as it is to leave B at 08:50:00."),
        (LEAVES, "soon", "B: 'soon' is not a time."),
        (TRACK, "9", "the track must be from 1 to 3"),
    ):
        type_cell(desk, 1, column, text)
        assert complaint in panel.error.text()
    assert desk.document.timetable is before
    desk.click_cell(panel.table, 1, STOP)
    desk.key("Del")
    assert run(desk) == "A 08:05, B 08:22, C 08:37"
    desk.key("Ctrl+Z")
    assert cells(desk, 1) == ["B", "08:22:00", "08:25:00", "3", "2"]


def test_keys_and_dialogs_do_what_the_mouse_does(desk):
    select(desk)
    actions = desk.window.menus.actions
    actions["snap_300"].trigger()
    desk.key("Alt+Right")
    actions["snap_60"].trigger()
    desk.key("Ctrl+M")
    answer(desk, "-2")
    assert run(desk) == "A 08:03, B 08:18-08:23, C 08:38"
    desk.key("F2")
    answer(desk, "RE 7", "450")
    assert desk.side.train.title.text() == "RE 7 · slow"
    assert desk.state.selected.mass_t == 450
    desk.menu("B 8:18", "Stop and")
    answer(desk, "2", "1", "3")
    actions["route"].trigger()
    answer(desk, "A", "D")
    assert run(desk) == "A 08:03, B 08:18-08:20, C 08:35, D 08:45"
    desk.menu("C 8:35", "End at C")
    actions["return"].trigger()
    answer(desk, "5")
    assert run(desk, "RE 8") == "C 08:40, B 08:50-08:52, A 09:02"
    desk.key("Ctrl+D")
    assert desk.state.selected.name == "RE 10"
    desk.key("Del")
    assert [each.name for each in desk.document.timetable.trains] == ["RE 7", "RE 8"]


def test_a_drawn_train_is_confirmed_in_the_dialog(desk):
    desk.show(line([3] * 4, train("1", "A 8:00, B 8:10, C 8:20")))
    desk.key("I")
    desk.drag("D 9:00", "A 9:10")
    desk.push(desk.dialog.go_button)
    # 10 min and 5 % a section; the minute's stop is rounded up. No train serves B.
    assert run(desk, "102") == "D 09:00, C 09:10:30-09:12, B 09:22:30, A 09:33"
    assert (desk.state.selected.id, desk.window.tool_name) == ("102", "select")


def test_a_new_line_asks_before_it_replaces_unsaved_work(desk):
    select(desk)
    desk.key("Del")
    desk.key("Ctrl+N")
    dialog = desk.dialog
    dialog.stations.setPlainText("東京 0\n品川 6.8\n川崎 3")
    desk.push(dialog.go_button)
    assert dialog.error.text().startswith("Line 3: the distances turn back at 川崎.")
    dialog.stations.setPlainText("東京 0\n品川 6.8")
    desk.push(dialog.go_button)
    desk.answer("Discard")
    assert desk.state.corridor.name == "東京 – 品川"
    assert desk.document.modified


@pytest.mark.parametrize(
    ("text", "near", "meant"),
    [
        ("8", "9:00", "8:00"),
        ("80530", "8:00", "8:05:30"),
        ("-1:30", "8:00", "7:58:30"),
        ("-00:20", "0:10", "-0:20"),
        ("+1 h 5 s", "8:00", "9:00:05"),
        ("23:55", "24:10", "23:55"),
        ("21:00", "8:00", "21:00"),
    ],
)
def test_times_are_read_as_planners_type_them(text, near, meant):
    assert typed.time_s(text, parse_time(near)) == parse_time(meant)


@pytest.mark.parametrize("text", ["", "-", "nan", "1e99", "2 days"])
def test_a_span_must_be_one(text):
    with pytest.raises(InputError, match="A stop must be minutes"):
        typed.span_s(text, "A stop")
