"""A planner's whole job, by mouse and keyboard alone."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from trainpath.engine.model import Timetable
from trainpath.engine.rules import check

STATIONS = "Aston 0", "Brook 8", "Carlby 15.5", "Denholm 22", "Eastby 30, 3 tracks"


def test_from_an_empty_document_to_a_printed_graph(desk, choose, tmp_path):
    assert desk.document.timetable == Timetable()
    desk.key("Ctrl+N")
    dialog = desk.dialog
    for station in STATIONS:
        QTest.keyClicks(dialog.stations, station)
        QTest.keyClick(dialog.stations, Qt.Key.Key_Return)
    assert dialog.preview.rowCount() == 5
    desk.push(dialog.go_button)
    assert [section.tracks for section in desk.frame.scene.axis.sections] == [1] * 4

    # The run takes under half an hour, so each return meets the next train at Aston.
    desk.key("Insert")
    dialog = desk.dialog
    desk.type(dialog.departure, "6:00")
    desk.type(dialog.every, "60")
    desk.type(dialog.until, "21:00")
    desk.type(dialog.turnround, "4")
    QTest.keyClick(dialog.turnround, Qt.Key.Key_Return)
    desk.settle()
    service = desk.document.timetable.trains
    assert [(t.name, t.departure_s / 3600) for t in service[:16]] == [
        (str(101 + 2 * k), 6 + k) for k in range(16)
    ]
    assert [t.name for t in service[16:]] == [str(102 + 2 * k) for k in range(16)]
    assert not desk.window.checker.conflicts

    desk.key("P")
    desk.ready()
    desk.drag("Aston 7:20", "Eastby 8:00")
    desk.settle()
    desk.key("Ctrl+Return")
    desk.settle()
    freight = desk.document.timetable.trains[-1]
    assert (freight.category, len(freight.route)) == ("freight", 5)
    assert not check(desk.document.timetable)

    choose(tmp_path / "graph.pdf")
    desk.key("Ctrl+E")
    desk.push(desk.dialog.go_button)
    desk.settle()
    assert (tmp_path / "graph.pdf").read_bytes().startswith(b"%PDF")

    for _ in range(3):
        desk.key("Ctrl+Z")
    assert desk.document.timetable == Timetable()
    assert desk.frame is None
