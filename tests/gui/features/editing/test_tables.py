"""The tables dock, worked with mouse and keyboard."""

from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from railway import line, times, train

from trainpath.engine.model import Timetable
from trainpath.gui.features.editing.tables.feature import TablesFeature
from trainpath.gui.features.editing.tables.sheets import SHEETS

MEETING = line(
    [2, 2, 2, 2],
    train("1", "A 8:00, B 8:10-8:11, C 8:21"),
    train("2", "B 8:05, A 8:10", "fast"),
    section={"inferred": ("tracks", "speed_kmh")},
)


class Tables:
    def __init__(self, desk):
        self.desk = desk
        desk.show(MEETING)
        desk.key("Ctrl+2")
        self.panel = desk.window.feature(TablesFeature).dock.content
        self.model, self.table = self.panel.model, self.panel.table

    def number(self, heading):
        return [column.heading for column in self.model.sheet.columns].index(heading)

    def click(self, row, heading):
        self.desk.click_cell(self.table, row, self.number(heading))

    def column(self, heading, role=Qt.ItemDataRole.DisplayRole):
        k = self.number(heading)
        return [self.model.index(row, k).data(role) for row in range(self.model.rowCount())]

    def enter(self, text):
        """Each key goes where the real one would: to a list of completions, if one is open."""
        for key in (*text, Qt.Key.Key_Return):
            QTest.keyClick(QApplication.activePopupWidget() or QApplication.focusWidget(), key)
        QApplication.processEvents()

    def add(self, **texts):
        self.desk.key("Insert")
        dialog = self.desk.dialog
        for caption, field in dialog.fields.items():
            if (text := texts.get(caption.split()[0].strip(",").lower())) is not None:
                self.desk.type(field, text)
        self.desk.push(dialog.go_button)
        return dialog


@pytest.fixture
def tables(desk):
    return Tables(desk)


def test_a_correction_shows_its_conflict_and_loses_its_mark_until_undone(desk, tables):
    assert tables.column("Tracks") == ["≈ 2"] * 3
    assert "Inferred" in tables.column("Tracks", Qt.ItemDataRole.ToolTipRole)[0]
    tables.click(0, "Tracks")
    tables.enter("1")
    desk.settle()
    assert [conflict.kind for conflict in desk.window.checker.conflicts] == ["opposing"]
    assert tables.column("Tracks") == ["1", "≈ 2", "≈ 2"]
    desk.key("Ctrl+Z")
    assert desk.document.timetable is MEETING
    assert tables.column("Tracks") == ["≈ 2"] * 3


def test_a_value_is_confirmed_by_command_or_by_retyping_but_not_by_looking(desk, tables):
    tables.click(0, "Tracks")
    desk.key("F2")
    tables.enter("")
    assert desk.document.timetable is MEETING
    tables.enter("2")
    desk.key("Down")
    desk.key("Ctrl+Return")
    assert tables.column("Tracks") == ["2", "2", "≈ 2"]


def test_several_rows_take_one_value_in_one_step(desk, tables):
    tables.click(1, "Speed, km/h")
    desk.key("Shift+Down")
    tables.enter("80")
    assert tables.column("Speed, km/h") == ["≈ 160", "80", "80"]
    assert desk.document.history.count() == 1


def test_a_refused_value_is_named_and_kept_for_correction(desk, tables):
    tables.click(1, "Speed, km/h")
    tables.enter("8000")
    complaint = "B – C: the speed in km/h must be from 1 to 1000, not 8000."
    assert (tables.panel.error.text(), desk.document.timetable) == (complaint, MEETING)
    assert tables.column("Speed, km/h")[1] == "8000"
    for key in "F2", "End", "Backspace", "Backspace":
        desk.key(key)
    tables.enter("")
    assert tables.column("Speed, km/h")[1] == "80"
    assert tables.panel.error.isHidden()
    tables.enter("fast")
    desk.key("Esc")
    assert tables.column("Speed, km/h")[1] == "80"


def test_letters_are_typed_rather_than_taken_for_tools_and_names_are_completed(desk, tables):
    desk.key("Ctrl+1")
    tables.enter("Paddock")
    assert (tables.column("Station")[0], desk.window.tool_name) == ("Paddock", "select")
    desk.key("Ctrl+6")
    tables.click(0, "Rolling stock")
    tables.enter("fas")
    tables.click(0, "Passenger")
    desk.key("Space")
    changed = replace(MEETING.categories[0], stock="fast", passenger=False)
    assert desk.document.timetable.categories[0] == changed
    assert desk.document.history.count() == 3


def test_cells_go_to_a_spreadsheet_and_come_back_whole_or_not_at_all(desk, tables):
    clipboard = QGuiApplication.clipboard()
    desk.key("Ctrl+A")
    desk.key("Ctrl+Shift+C")
    copied = clipboard.text()
    assert copied.splitlines()[1] == "A\tB\t10\t2\t160\t0\t180\t\t60\t\t\t\t"
    clipboard.setText(copied.replace("C\t10\t2\t160", "C\t12,5\t2\t90").replace("\n", "\r\n"))
    desk.key("Ctrl+V")
    assert tables.column("Length, km") == ["10", "12.5", "10"]
    assert tables.column("Speed, km/h") == ["≈ 160", "90", "≈ 160"]
    tables.click(0, "Length, km")
    for text, complaint in ("1\n2\nthree", "C – D: “Length, km” must"), ("1\n" * 4, "only 3 rows"):
        clipboard.setText(text)
        desk.key("Ctrl+V")
        assert complaint in tables.panel.error.text()
        tables.click(0, "Length, km")
    assert desk.document.history.count() == 1


def test_an_edit_reaches_the_right_row_when_sorted_and_filtered(desk, tables):
    tables.click(2, "Length, km")
    tables.enter("9")
    desk.key("Alt+Down")
    assert tables.column("From") == ["C", "A", "B"]
    desk.key("Ctrl+F")
    tables.enter("b 10")
    tables.click(1, "Headway, s")
    tables.enter("120")
    assert tables.panel.count.text() == "2 of 3 rows"
    assert [s.headway_s for s in desk.document.timetable.network.sections] == [180, 120, 180]


def test_a_station_is_added_shown_and_removed(desk, tables):
    desk.key("Ctrl+1")
    dialog = tables.add(name="Halt", towards="B", distance="14")
    assert "A – B is 10 km long" in dialog.error.text()
    desk.type(dialog.fields["Distance, km"], "4")
    desk.push(dialog.go_button)
    assert times(desk.document.timetable, "2") == "B 08:05, Halt 08:08, A 08:10"
    assert desk.colour_at("Halt 9:05") != desk.colour_at("D 9:05")
    desk.key("Ctrl+Delete")
    assert desk.document.timetable == MEETING
    tables.click(0, "Station")
    desk.push(tables.panel.remove_button)
    assert [run.id for run in desk.document.timetable.trains] == ["1"]
    assert desk.window.notice.isVisible()


def test_a_line_grows_in_an_empty_document(desk, tables):
    desk.document.open(Timetable())
    desk.key("Ctrl+1")
    for name, km in ("Aby", ""), ("Bro", "5"), ("Dal", "7"):
        tables.add(name=name, distance=km)
    assert desk.state.corridor.stations == ("Aby", "Bro", "Dal")
    assert tables.column("km") == ["0", "5", "12"]


def test_a_closed_dock_catches_up_and_every_table_is_in_the_menu(desk, tables):
    desk.key("Esc")
    assert not tables.panel.isVisible()
    desk.document.open(line([2, 2]))
    desk.document.edit("Longer", line([2, 2, 2]))
    desk.key("Ctrl+2")
    assert tables.column("To") == ["B", "C"]
    shown = []
    for name, action in desk.window.menus.actions.items():
        if name.startswith("table_"):
            action.trigger()
            shown.append(tables.model.sheet.title)
    assert shown == list(SHEETS)


def test_the_diagram_takes_a_category_s_new_colour(desk, tables):
    desk.key("Ctrl+6")
    tables.click(0, "Colour")
    tables.enter("#ff0000")
    desk.settle()
    at = desk.at("B-C 8:16")
    inks = [desk.colour_at(at + QPoint(dx, 0)) for dx in range(-2, 3)]
    assert max(ink.red() - ink.green() for ink in inks) > 80


def test_a_section_keeps_both_its_ends_in_sight_under_a_heading(desk):
    tables = Tables(desk)
    table, bar = tables.table, tables.table.horizontalScrollBar()
    desk.wait(bar.maximum)
    bar.setValue(bar.maximum())
    desk.wait(lambda: table.corner.width() == table.verticalHeader().width() > 0)
    assert tables.model.headerData(0, Qt.Orientation.Vertical) == "A – B"
    assert table.corner.text() == "From – To"
    assert table.corner.width() >= table.corner.sizeHint().width()
