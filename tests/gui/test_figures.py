"""The dialog for passenger numbers, thresholds, priorities and prices."""

from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from railway import line, train

from trainpath.engine.model import Link, Threshold, parse_time

LINK = Link(kind="connection", from_train="1", from_call=1, to_train="2", to_call=0)
TWO = line(
    [2, 4, 2],
    train("1", "A 8:00, B 8:10-8:11, C 8:21"),
    train("2", "B 8:20, A 8:25", "fast"),
    links=(LINK,),
)


def opened(desk):
    desk.show(TWO)
    desk.key("Ctrl+Shift+P")
    return desk.dialog


def turn_to(dialog, widget):
    while not widget.isVisible():
        QTest.keyClick(dialog.tabs, Qt.Key.Key_Tab, Qt.KeyboardModifier.ControlModifier)


def fill(desk, table, row, column, text):
    """The editor is left open, as by someone who goes straight to OK."""
    turn_to(desk.dialog, table)
    desk.click_cell(table, row, column)
    QTest.keyClick(table, Qt.Key.Key_F2)
    desk.type(table.indexWidget(table.currentIndex()), text)


def test_every_kind_of_figure_is_changed_in_one_undo_step(desk):
    dialog = opened(desk)
    fill(desk, dialog.categories, 0, 1, "400")
    fill(desk, dialog.categories, 0, 3, "0.5")
    fill(desk, dialog.stops, 0, 1, "30")
    desk.type(dialog.filter, "fast")
    fill(desk, dialog.trains, 0, 3, "2")
    fill(desk, dialog.connections, 0, 3, "55")
    desk.click_cell(dialog.connections, 0, 5)
    QTest.keyClick(dialog.connections, Qt.Key.Key_Space)
    turn_to(dialog, dialog.thresholds)
    desk.type(dialog.peaks.fields["Peaks"], "6:30-8:30")
    desk.push(dialog.add_button)
    for column, text in enumerate(("4", "fas", "b", "22:00-02:00")):
        fill(desk, dialog.thresholds, 0, column, text)
    turn_to(dialog, dialog.prices)
    desk.type(dialog.prices.fields["A passenger's missed connection"], "7,5")
    desk.type(dialog.criteria.fields["Fare"], "12")
    desk.push(dialog.go_button)

    now = desk.document.timetable
    assert now.categories[0] == replace(TWO.categories[0], passengers=400, peak_late_s=30)
    assert (now.train("1").calls[1].alighting, now.train("2").priority) == (30, 2)
    assert now.links == (replace(LINK, passengers=55, guaranteed=True),)
    night = Threshold(late_s=240, category="fast", station="B", from_s=79200, until_s=93600)
    peak = parse_time("6:30"), parse_time("8:30")
    assert now.criteria == replace(TWO.criteria, thresholds=(night,), peaks_s=(peak,), fare=12)
    assert now.prices.per_missed_connection == 7.5
    desk.key("Ctrl+Z")
    assert desk.document.timetable is TWO


@pytest.mark.parametrize(
    ("table", "column", "text", "complaint"),
    [
        ("categories", 1, "many", "Category slow: “Passengers” must be a number, not 'many'."),
        ("categories", 2, "", "Category slow: “Late from, min” needs a number."),
        ("trains", 3, "0", "the priority must be from 0.01 to 100, not 0."),
        ("stops", 1, "1.5", "Train 1 at B: “Alighting” must be a whole number, not 1.5."),
        ("connections", 3, "-1", "the number of passengers must be from 0"),
    ],
)
def test_bad_input_gets_one_message_and_loses_nothing(desk, table, column, text, complaint):
    dialog = opened(desk)
    table = getattr(dialog, table)
    fill(desk, table, 0, column, text)
    turn_to(dialog, dialog.prices)
    desk.type(dialog.criteria.fields["Fare"], "12")
    desk.push(dialog.go_button)
    assert complaint in dialog.error.text()
    assert table.isVisible()
    assert desk.document.timetable is TWO
    fill(desk, table, 0, column, "3")
    desk.push(dialog.go_button)
    QApplication.processEvents()
    assert desk.document.timetable.criteria.fare == 12


def test_ok_without_a_change_is_no_edit(desk):
    dialog = opened(desk)
    turn_to(dialog, dialog.thresholds)
    desk.push(dialog.add_button)
    desk.push(dialog.remove_button)
    desk.push(dialog.go_button)
    assert desk.document.history.count() == 0
