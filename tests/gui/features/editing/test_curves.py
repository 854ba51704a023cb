"""Profiles and forces, typed, pasted and loaded in the window."""

from dataclasses import replace
from pathlib import Path

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QGuiApplication, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from railway import line, train

from trainpath.gui.features.editing.tables.feature import TablesFeature

FILES = Path(__file__).resolve().parents[3] / "fixtures/running"
LINE = line([2, 2, 2, 2], train("1", "A 8:00, B 8:05, C 8:10", "fast"))
HILL = ((3000, 100, 0), (3000, 100, 12.5), (1000, 60, 12.5), (3000, 100, -8))


class Hands:
    def __init__(self, desk):
        self.desk = desk
        desk.show(LINE)
        desk.key("Ctrl+2")
        self.panel = desk.window.feature(TablesFeature).dock.content

    def command(self, text):
        (button,) = (b for b in self.panel.buttons.values() if b.isVisible() and b.text() == text)
        self.desk.push(button)

    def open(self, text="Profile…"):
        self.command(text)
        self.dialog = self.desk.dialog
        self.desk.wait(self.dialog.isActiveWindow)
        return self.dialog

    def type(self, row, column, *texts):
        """Down a column, with Enter after each."""
        self.desk.click_cell(self.dialog.grid, row, column)
        for key in (key for text in texts for key in (*text, Qt.Key.Key_Return)):
            QTest.keyClick(QApplication.focusWidget(), key)
            QApplication.processEvents()

    def paste(self, text, row=0, column=0):
        QGuiApplication.clipboard().setText(text)
        self.desk.click_cell(self.dialog.grid, row, column)
        QTest.keySequence(self.dialog.grid, QKeySequence("Ctrl+V"))

    def apply(self):
        self.desk.push(self.dialog.go_button)
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def pieces(self, way):
        return self.desk.document.timetable.network.section(*way).pieces_from(way[0])

    def cell(self, row, heading):
        headings = [column.heading for column in self.panel.model.sheet.columns]
        return self.panel.model.index(row, headings.index(heading))

    def enter(self, row, heading, text):
        self.desk.activate()
        self.desk.click_cell(self.panel.table, row, self.cell(row, heading).column())
        for key in *text, Qt.Key.Key_Return:
            QTest.keyClick(QApplication.focusWidget(), key)
        QApplication.processEvents()


@pytest.fixture
def hands(desk):
    return Hands(desk)


def test_a_typed_limit_shows_its_conflict_and_is_one_undo_step(desk, hands):
    hands.open()
    hands.type(1, 0, "4", "4,5")
    hands.type(1, 1, "40", "160")
    hands.type(1, 3, "80")
    assert desk.document.timetable is LINE
    hands.apply()
    assert hands.pieces("AB") == ((4000, 160, 0), (500, 40, 0), (5500, 160, 0))
    assert hands.pieces("BA") == ((6000, 80, 0), (4000, 160, 0))
    assert hands.cell(0, "Profile").data() == "40 to 160 km/h"
    desk.settle()
    assert [conflict.kind for conflict in desk.window.checker.conflicts] == ["running-time"]
    desk.key("Ctrl+Z")
    assert desk.document.timetable is LINE


@pytest.mark.parametrize(
    "text",
    [
        "0\t100\t0\r\n3\t\t12,5\r\n6\t60\t\r\n7\t100\t−8\r\n\t\t\r\n",
        "0,100,0\n3,100,12.5\n6,60,12.5\n7,100,-8",
        "Slope (%);Note;Position [m];Speed\n0;;0;100\n1,25;up;3000;\n;;6000;60\n-0,8;;7000;100",
    ],
    ids=["spreadsheet", "csv", "headings in another order and other units"],
)
def test_a_profile_is_pasted(hands, text):
    hands.open()
    hands.type(1, 0, "1", "2", "3", "4", "5")
    hands.paste(text)
    hands.apply()
    assert hands.pieces("AB") == HILL


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0\t100\n3000\t60", "km 3000 lies beyond the end, km 10. Places are in km, not m."),
        ("0\t100\n3\tslow", "Row 2: “Limit, km/h” must be a number, not 'slow'."),
        ("0\t100\n0\t60", "Row 2: an earlier row has another “Limit, km/h” for 0."),
        ("0\t100\t400\n1\t100", "Row 1: “Gradient, ‰” must be from -150 to 150, not 400."),
    ],
    ids=range(4),
)
def test_a_faulty_profile_is_named_at_once_and_not_applied(desk, hands, text, message):
    dialog = hands.open()
    hands.paste(text)
    assert dialog.error.text() == message
    hands.apply()
    assert dialog.isVisible()
    assert desk.document.timetable is LINE


def test_looking_from_either_end_changes_nothing(desk, hands):
    before = line([2, 2], section={"gradients": ((3, 5),), "speed_limits_back": ((1, 70),)})
    desk.show(before)
    dialog = hands.open()
    desk.pick(dialog.origin, "B")
    assert dialog.grid.texts[0] == ["0", "70", "-5", "160"]
    hands.apply()
    assert desk.document.timetable is before


def test_a_path_is_loaded_into_a_section_from_either_end(desk, hands, choose):
    dialog = hands.open()
    choose(FILES / "goods.yaml")
    desk.push(dialog.load_button)
    assert "It holds a train, where a track is needed" in dialog.error.text()
    choose(FILES / "hill.yaml")
    desk.push(dialog.load_button)
    desk.pick(dialog.origin, "B")
    hands.apply()
    assert hands.pieces("BA") == HILL


def test_a_path_is_laid_along_a_corridor_once_their_lengths_agree(desk, hands, choose):
    desk.key("Ctrl+3")
    dialog = hands.open()
    choose(FILES / "hill.json")
    desk.push(dialog.load_button)
    hands.apply()
    assert "The path is 10 km long, and A – D 30 km" in dialog.error.text()
    desk.pick(dialog.fit, "Give the line")
    hands.apply()
    assert desk.document.timetable.network.distances_km(tuple("ABCD"))[-1] == pytest.approx(10)
    assert [piece[1:] for piece in hands.pieces("BC")] == [(100, 12.5), (60, 12.5)]
    desk.key("Ctrl+Z")
    assert desk.document.timetable is LINE


def test_selected_sections_share_one_profile(desk, hands):
    desk.click_cell(hands.panel.table, 1, 0)
    desk.key("Shift+Down")
    assert hands.open().windowTitle() == "Profile of B – D"
    hands.paste("12\t7", row=1)
    hands.paste("7", row=1, column=2)
    hands.apply()
    assert (hands.pieces("BC"), hands.pieces("CD")[1]) == (((10_000, 160, 0),), (8000, 7, 7))


def test_the_table_stretches_a_profile_and_will_not_flatten_it(desk, hands):
    desk.show(line([2, 2], section={"gradients": ((8, 10),)}))
    hands.enter(0, "Length, km", "5")
    assert hands.pieces("AB") == ((4000, 160, 0), (1000, 160, 10))
    assert hands.cell(0, "Gradient, ‰").data() == "2"
    hands.enter(0, "Gradient, ‰", "3")
    assert "Edit it under “Profile…”" in hands.panel.error.text()


def open_forces(desk, hands, row):
    desk.key("Ctrl+5")
    table, index = hands.panel.table, hands.cell(row, "Tractive effort")
    table.scrollTo(index)
    for click in QTest.mouseClick, QTest.mouseDClick:
        click(table.viewport(), Qt.MouseButton.LeftButton, pos=table.visualRect(index).center())
    hands.dialog = desk.dialog


def test_forces_open_by_a_double_click_and_are_pasted(desk, hands):
    open_forces(desk, hands, 0)
    hands.paste("0\t90000\n60\t45000")
    assert "Forces are in kN, not N" in hands.dialog.error.text()
    hands.paste("v\tBrake, kN\tForce, N\n0\t\t90000\n60\t30\t45000")
    hands.apply()
    assert desk.document.timetable.stock[0] == replace(
        LINE.stock[0], tractive_effort=((0, 90), (60, 45)), electric_brake=((60, 30),)
    )
    assert hands.cell(0, "Tractive effort").data() == "up to 90 kN"


def test_clearing_a_curve_gives_back_the_implied_effort(desk, hands):
    curved = replace(LINE.stock[0], tractive_effort=((0, 90), (60, 45)))
    desk.show(replace(LINE, stock=(curved, *LINE.stock[1:])))
    desk.key("Ctrl+5")
    grid = hands.open("Forces…").grid
    for keys in "Ctrl+A", "Delete":
        QTest.keySequence(grid, QKeySequence(keys))
    hands.apply()
    assert desk.document.timetable.stock == LINE.stock


def test_a_file_s_train_joins_the_stock_under_a_free_name(desk, hands, choose):
    desk.key("Ctrl+5")
    choose(FILES / "goods.yaml")
    for _ in range(2):
        hands.command("Add from a file…")
    assert [stock.id for stock in desk.document.timetable.stock[-2:]] == ["goods", "goods 2"]
    assert hands.panel.table.current[0] == len(LINE.stock) + 1
    assert desk.window.notice.isVisible()
    choose(FILES / "hill.yaml")
    hands.command("Add from a file…")
    assert "It holds a track, where a train is needed" in hands.panel.error.text()


def test_an_implied_effort_can_be_taken_as_the_start_of_a_curve(desk, hands):
    open_forces(desk, hands, 2)
    desk.push(hands.dialog.take_button)
    hands.apply()
    # The default freight: 298 kN from rest, and 5,600 kW at 100 km/h.
    effort = desk.document.timetable.stock[2].tractive_effort
    assert (effort[0], effort[-1]) == ((0, pytest.approx(298, abs=1)), (100, 201.6))
