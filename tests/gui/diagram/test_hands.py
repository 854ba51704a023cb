"""Looking around with mouse and keyboard."""

from dataclasses import replace

import pytest
from desk import texts
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QColor
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel
from railway import line, train

from trainpath.engine.model import Restriction, Timetable, parse_time
from trainpath.engine.rules import inherit_conflicts

KEYS = Qt.KeyboardModifier
ONE = train("1", "A 8:00, B 8:10-8:12, C 8:22")
TWO = train("2", "C 9:00, B 9:05, A 9:10", "fast")
LINE = line([3, 3, 3], ONE, TWO)


def test_the_window_opens_with_the_diagram_alone(desk):
    desk.show(LINE)
    assert not desk.side.isVisible()
    assert "Drag to pan" in desk.window.hint.text()
    assert not desk.window.windowIcon().pixmap(32).isNull()


def test_an_empty_timetable_has_nothing_to_work_on(desk):
    desk.document.open(Timetable())
    desk.click(QPoint(300, 300))
    desk.key("P")
    assert desk.frame is None
    assert desk.window.tool_name == "select"


def test_the_sheet_follows_a_drag_of_the_background(desk):
    desk.show(LINE)
    start = desk.at("B 8:40")
    desk.drag(start, start + QPoint(120, 0))
    assert desk.at("B 8:40") == start + QPoint(120, 0)
    assert desk.state.selected is None


@pytest.mark.parametrize(
    ("keys", "factors"),
    [
        (KEYS.NoModifier, (1.25, 1.25)),
        (KEYS.ControlModifier, (1.25, 1.25)),
        (KEYS.ShiftModifier, (1.25, 1)),
        (KEYS.AltModifier, (1, 1.25)),
    ],
)
def test_the_wheel_zooms_about_the_pointer(desk, keys, factors):
    desk.show(LINE)
    before, at = desk.frame.viewport, desk.at("A-B 8:30")
    desk.wheel(at, 1, keys)
    after = desk.frame.viewport
    ratios = after.px_per_s / before.px_per_s, after.px_per_place / before.px_per_place
    assert ratios == pytest.approx(factors)
    assert after.from_px(at.x(), at.y()) == pytest.approx(before.from_px(at.x(), at.y()))


def test_the_first_drag_after_a_zoom_does_not_jump(desk):
    desk.show(LINE)
    desk.wheel("B 8:30", 4)
    start = desk.at("B 8:30")
    desk.drag(start, start + QPoint(20, 10))
    assert desk.at("B 8:30") == start + QPoint(20, 10)


def test_a_key_fits_all(desk):
    desk.show(LINE, "14:00-15:00")
    assert not len(desk.frame.lines)
    desk.key("F")
    assert len(desk.frame.lines) == len(desk.frame.scene.traces.pieces)


@pytest.mark.parametrize("down", [False, True])
def test_hover_tells_and_a_click_selects_and_fades_the_rest(desk, down):
    desk.show(LINE)
    if down:
        desk.key("T")
    desk.move("B 8:40")
    desk.move("B 8:11")
    assert desk.window.view.pointer.text == "1 · slow\nA – C\nB: stops 08:10:00 to 08:12:00"
    desk.click("A-B 8:05")
    assert desk.state.selected is ONE
    assert desk.frame.scene.strength < 0.5
    desk.key("Esc")
    assert desk.state.selected is None
    assert not desk.side.isVisible()


def test_opening_a_panel_moves_nothing(desk):
    desk.show(LINE)
    before = desk.at("B 8:11")
    desk.click(before)
    assert desk.side.isVisible()
    assert desk.at("B 8:11") == before


def test_untouchable_is_one_undo_step_and_no_view_goes_stale(desk):
    desk.show(LINE)
    desk.click("A-B 8:05")
    box, action = desk.side.train.untouchable, desk.window.menus.actions["untouchable"]

    def views():
        drawn = desk.frame.scene.traces.trains[0]
        return {drawn.untouchable, box.isChecked(), action.isChecked(), desk.document.modified}

    desk.push(box)
    assert views() == {True}
    desk.key("Ctrl+Z")
    assert views() == {False}
    desk.key("Ctrl+Shift+Z")
    assert views() == {True}


def test_conflicts_are_listed_with_inherited_apart_and_a_click_goes_there(desk):
    old = inherit_conflicts(
        line([3, 3], train("1", "A 8:00, B 8:10"), train("2", "A 8:01, B 8:11"))
    )
    desk.show(old.with_trains([train("3", "A 20:00, B 20:10"), train("4", "A 20:02, B 20:12")]))
    desk.push(desk.window.menus.button("conflicts"))
    assert desk.window.menus.button("conflicts").text() == "1 conflict, 1 inherited"
    listing = desk.side.conflicts.list
    new, heading, _, inherited = texts(listing)
    assert new.startswith("A – B 20:02 ! Following: 4 is 2 min behind 3")
    assert (heading, inherited[:11]) == ("Inherited 1", "A – B 08:01")
    QTest.mouseClick(listing.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(80, 12))
    between = desk.colour_at("A-B 20:06")
    assert between.red() > between.blue() + 50


def test_closures_and_headway_bands_are_drawn(desk):
    works = Restriction(start="C", end="B", from_s=parse_time("9:20"), until_s=parse_time("9:50"))
    desk.show(replace(LINE, restrictions=(works,)))
    paper = QColor(desk.state.theme.paper)
    assert desk.colour_at("B-C 9:35:30") != paper
    assert desk.colour_at("A-B 9:35:30") == desk.colour_at("A-B 8:07:30") == paper
    desk.key("H")
    assert desk.colour_at("A-B 8:07:30") != paper
    assert desk.colour_at("A-B 8:08:30") == paper


def test_look_and_theme_are_remembered(desk, settings):
    desk.show(LINE)
    for name in "dark", "scale_running_time", "time_down", "all_minutes":
        desk.window.menus.actions[name].trigger()
    assert desk.colour_at("A-B 9:35:30").lightness() < 60
    assert (settings.theme, settings.look) == ("dark", desk.state.look)
    assert settings.look.time_down


def test_a_corridor_between_any_two_stations(desk):
    desk.show(line([2] * 5))
    desk.key("Ctrl+K")
    one, other = desk.dialog.origin, desk.dialog.destination
    desk.type(one, "d")
    desk.type(other, "Q")
    desk.push(desk.dialog.go_button)
    assert "There is no station 'Q'" in desk.dialog.error.text()
    desk.type(other, "b")
    desk.push(desk.dialog.go_button)
    assert desk.frame.scene.axis.corridor.stations == ("D", "C", "B")
    chooser = desk.window.corridor_chooser
    assert chooser.currentText() == "D – B"
    QTest.keyClick(chooser, Qt.Key.Key_Up)
    assert desk.frame.scene.axis.corridor.name == "Test line"


def test_names_are_never_markup(desk):
    desk.show(line([2, 2], train("<b>R&D</b>", "A 8:00, B 8:10")))
    desk.click("A-B 8:05")
    desk.key("U")
    assert desk.side.train.title.text() == "<b>R&D</b> · slow"
    assert {label.textFormat() for label in desk.window.findChildren(QLabel)} == {
        Qt.TextFormat.PlainText
    }
    undo = desk.window.menus.actions["undo"]
    assert "R&&D" in undo.text()
    assert "<b>" not in undo.toolTip()
