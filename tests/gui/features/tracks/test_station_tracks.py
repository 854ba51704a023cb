"""The occupation chart, by mouse and keys."""

import pytest
from desk import LEFT, NO_KEYS
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from railway import line, train, with_call

from trainpath.engine import Timetable, check
from trainpath.engine.model import parse_time
from trainpath.gui.features.capacity.feature import Capacity
from trainpath.gui.features.tracks.feature import Tracks

# At B: 1 on track 1, 2 named for track 3 while 1 is there, and 3 on track 1 later.
LINE = line(
    [2, 4, 2],
    train("1", "A 7:50, B 8:00-8:20, C 8:30"),
    with_call(train("2", "A 8:00, B 8:10-8:30, C 8:40"), 1, track=3),
    train("3", "A 8:50, B 9:00-9:10, C 9:20"),
)


@pytest.fixture
def panel(desk):
    desk.show(LINE)
    desk.key("G")
    desk.settle()
    return desk.window.feature(Tracks).dock.content


def at(panel, clock, track):
    layout = panel.chart.laid_out()
    row = layout.row_box(track)
    return QPoint(
        round(layout.viewport.time_px(parse_time(clock))), round(row.top + row.height / 2)
    )


def tracks(panel):
    return {bar.stay.train.id: bar.stay.track for bar in panel.chart.laid_out().bars}


def drag(desk, panel, clock, from_track, to_track, meanwhile=lambda: None):
    sheet, end = panel.chart.viewport(), at(panel, clock, to_track)
    QTest.mousePress(sheet, LEFT, NO_KEYS, at(panel, clock, from_track))
    QTest.mouseMove(sheet, end)
    sheet.repaint()
    meanwhile()
    QTest.mouseRelease(sheet, LEFT, NO_KEYS, end)
    desk.settle()


def test_a_drag_is_one_step_and_leaves_the_others(desk, panel):
    drag(desk, panel, "8:05", 1, 4, meanwhile=lambda: desk.key("Esc"))
    assert desk.document.timetable is LINE
    drag(desk, panel, "8:05", 1, 4)
    assert tracks(panel) == {"1": 4, "2": 3, "3": 1}
    assert (desk.state.selected.id, panel.track.currentText()) == ("1", "Track 4")
    desk.key("Ctrl+Z")
    assert desk.document.timetable is LINE
    assert tracks(panel) == {"1": 1, "2": 3, "3": 1}


def test_a_move_that_conflicts_is_allowed_and_shown_as_the_checker_has_it(desk, panel):
    assert not panel.chart.laid_out().clashes
    drag(desk, panel, "8:05", 1, 3)
    (conflict,) = check(desk.document.timetable)
    clashes = panel.chart.laid_out().clashes
    assert [(c.conflict, c.stay.train.id) for c in clashes] == [(conflict, "1"), (conflict, "2")]
    assert "1 conflict." in panel.summary.text()
    assert conflict.text in panel.summary.text()
    edge = QPoint(at(panel, "8:14", 3).x(), round(clashes[0].box.top) + 1)
    colour = panel.chart.viewport().grab().toImage().pixelColor(edge)
    assert colour.red() > colour.green() + 40
    desk.key("Ctrl+Z")
    desk.settle()
    assert not panel.chart.laid_out().clashes


def test_keys_choose_move_and_release_a_train(desk, panel):
    for key in "Right", "Right", "Down", "Down":
        desk.key(key)
    assert tracks(panel) == {"1": 1, "2": 4, "3": 1}
    assert desk.document.history.count() == 1
    desk.key("Delete")
    assert desk.document.timetable.train("2").calls[1].track is None
    desk.key("Shift+Backtab")
    assert panel.track.hasFocus()
    desk.pick(panel.track, "Track 2")
    assert tracks(panel)["2"] == 2


def test_it_follows_the_diagram_and_shows_any_station(desk, panel):
    desk.click("A-B 8:55")
    assert panel.occupation.chosen.train.id == "3"
    desk.window.view.show_hours((parse_time("32:45"), parse_time("34:00")))  # tomorrow
    assert tracks(panel) == {"3": 1}
    desk.menu("C 33:50", "Tracks at C")
    assert panel.station.currentText() == "C"
    desk.pick(panel.station, "A")
    assert panel.chart.laid_out().station.id == "A"
    desk.show(line([1, 1], tracks=1))
    panel.chart.viewport().repaint()
    assert (tracks(panel), panel.track.count()) == ({}, 2)


def test_the_panels_outlive_their_station_and_their_line(desk, panel):
    capacity = desk.window.feature(Capacity)
    capacity.occupancy.open()
    capacity.spare.open()
    desk.menu("C 9:50", "Tracks at C")
    shorter = line([2, 2], train("1", "A 8:00, B 8:10"))
    for timetable, stations in (shorter, 2), (Timetable(), 0), (LINE, 3):
        desk.document.edit("Rebuild", timetable)
        desk.window.grab()
        desk.wait(lambda: not capacity.occupancy.content.busy)
        desk.window.grab()
        assert panel.station.count() == stations
    desk.pick(panel.station, "B")
    desk.state.set_look(time_down=True)
    desk.window.view.show_hours((parse_time("8:00"), parse_time("8:05")))
    desk.window.grab()
    assert tracks(panel) == {"1": 1}
