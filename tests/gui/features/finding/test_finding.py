"""The train list, the schematic and the corridors' tabs."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from desk import LEFT, NO_KEYS
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from railway import line, train, with_call

from trainpath.engine.model import Corridor, Network, Section, Station, Timetable, parse_window
from trainpath.engine.rules import check
from trainpath.gui.diagram.axis import Axis
from trainpath.gui.diagram.traces import Traces
from trainpath.gui.document.ledger import Ledger
from trainpath.gui.features.finding.feature import Finding
from trainpath.gui.features.finding.placing import positions
from trainpath.gui.features.finding.sieve import Sieve

# A - B - C, with a branch B - Zürich - 東京. 10 follows 1 a minute behind, 9 is 6 min late.
NINE = train("9", "C 9:00, B 9:05, A 9:10", "fast")
TRAINS = (
    train("1", "A 8:00, B 8:10-8:12, C 8:22"),
    train("10", "A 8:01, B 8:11"),
    with_call(NINE, 2, planned_arrival_s=NINE.arrival_s - 360),
    train("Nacht", "B 23:50, Z 24:10, T 24:30"),
    train("Spur", "A 12:00, B 12:10, Z 12:20"),
)
MAIN = line([4, 4, 4], *TRAINS)
FORK = replace(
    MAIN,
    network=Network(
        stations=(
            *MAIN.network.stations,
            Station(id="Z", name="Zürich"),
            Station(id="T", name="東京"),
        ),
        sections=(
            *MAIN.network.sections,
            Section(start="B", end="Z", length_km=10),
            Section(start="Z", end="T", length_km=10),
        ),
    ),
)
BRANCH = Corridor(name="Branch", stations=("A", "B", "Z", "T"))


@pytest.mark.parametrize(
    ("sieve", "names"),
    [
        (Sieve(text="1"), "1 10"),
        (Sieve(text="ZURICH slow"), "Spur"),
        (Sieve(text="東"), "Nacht"),
        (Sieve(category="fast"), "9"),
        (Sieve(way=1), "1 10 Spur"),
        (Sieve(way=-1), "9"),
        (Sieve(way=0), "1 10 9 Spur"),
        (Sieve(station="Z"), "Nacht Spur"),
        (Sieve(hours_s=parse_window("0:00-0:15")), "Nacht"),
        (Sieve(station="B", hours_s=parse_window("8:12-9:04")), "1"),
        (Sieve(trouble="late"), "9"),
        (Sieve(trouble="conflict"), "1 10"),
        (Sieve(trouble="inherited"), ""),
    ],
)
def test_filters(sieve, names):
    traces = Traces(FORK, Axis(FORK, FORK.corridors[0]), FORK.trains)
    assert [t.name for t in sieve.sift(traces, Ledger.of(FORK, check(FORK)))] == names.split()


def listed(listing):
    return [train.name for train in listing.trains.rows]


def test_the_list_by_keyboard_leads_the_selection(desk):
    desk.show(FORK, "14:00-15:00")
    desk.key("Ctrl+F")
    listing = desk.window.feature(Finding).dock.content
    QTest.keyClicks(desk.window.focusWidget(), "1")
    assert (listed(listing), listing.count.text()) == (["1", "10"], "2 of 5 trains")
    desk.key("Return")
    assert desk.state.selected.id == "1"
    assert len(desk.frame.selected)
    desk.key("Down")
    assert desk.state.selected.id == "10"
    desk.key("Esc")
    assert not listing.isVisible()
    assert desk.window.view.hasFocus()


def test_the_list_follows_the_selection_and_every_edit(desk):
    desk.show(FORK)
    desk.key("Ctrl+L")
    listing = desk.window.feature(Finding).dock.content
    listing.table.sortByColumn(0, Qt.SortOrder.AscendingOrder)
    assert listed(listing) == ["1", "9", "10", "Nacht", "Spur"]
    desk.state.select("9")
    assert [index.data() for index in listing.table.selectionModel().selectedRows()] == ["9 +6"]
    desk.push(listing.filters.toggle)
    desk.pick(listing.trouble, "new conflict")
    assert listed(listing) == ["1", "10"]
    desk.document.edit("", FORK.with_trains([train("10", "A 10:01, B 10:11")]))
    desk.settle()
    assert listed(listing) == []
    desk.key("Ctrl+Z")
    desk.settle()
    assert listed(listing) == ["1", "10"]
    desk.type(listing.station, "Q")
    assert "There is no station 'Q'" in listing.error.text()
    desk.push(listing.clear_button)
    assert len(listed(listing)) == 5
    desk.click_cell(listing.table, 3, 0)
    assert desk.state.corridor.stations == ("B", "Z", "T")


def test_a_corridor_is_clicked_on_the_schematic_or_taken_from_a_train(desk):
    desk.show(FORK)
    desk.key("Ctrl+K")
    desk.settle()
    dialog = desk.dialog
    # Zürich lies between the other two, and so becomes a via.
    for station in "CTZ":
        QTest.mouseClick(dialog.schematic, LEFT, NO_KEYS, dialog.schematic.where(station).toPoint())
    assert (dialog.destination.text(), dialog.summary.text()) == ("東京", "4 stations, 30.0 km")
    desk.push(dialog.go_button)
    assert desk.state.corridor.stations == ("C", "B", "Z", "T")
    desk.state.select("Spur")
    desk.key("Ctrl+Shift+K")
    assert desk.state.corridor.stations == ("A", "B", "Z")
    assert desk.window.tabs.count() == 3


def test_each_tab_keeps_its_view_and_none_goes_stale(desk):
    desk.show(FORK)
    tabs, first = desk.window.tabs, desk.frame.viewport.times_s
    assert not tabs.isVisible()
    desk.state.show_corridor(BRANCH)
    desk.window.view.show_hours(parse_window("11:00-13:00"))
    second = desk.frame.viewport.times_s
    desk.settle()
    QTest.mouseClick(tabs, LEFT, NO_KEYS, tabs.tabRect(0).topLeft() + QPoint(9, 9))
    assert desk.frame.viewport.times_s == pytest.approx(first)
    moved = train("Spur", "A 11:20, B 11:30, Z 11:40")
    desk.document.edit("", FORK.with_trains([moved]))
    desk.key("Ctrl+Tab")
    assert desk.frame.viewport.times_s == pytest.approx(second)
    desk.click("A-B 11:25")
    assert desk.state.selected is moved
    desk.key("Ctrl+W")
    assert (desk.state.corridor.name, tabs.isVisible()) == ("Test line", False)


def test_tabs_follow_the_network_through_edits_and_undo(desk):
    bare = replace(FORK, trains=())
    desk.document.open(Timetable())
    desk.document.edit("", bare)
    desk.state.show_corridor(BRANCH)
    shorter = Network(stations=bare.network.stations[:-1], sections=bare.network.sections[:-1])
    desk.document.edit("", replace(bare, network=shorter))
    assert desk.frame.scene.axis.corridor.stations == ("A", "B", "Z")
    desk.key("Ctrl+Z")
    assert desk.frame.scene.axis.corridor.stations == BRANCH.stations
    desk.key("Ctrl+Z")
    assert (desk.frame, desk.state.tabs) == (None, [])


def test_without_coordinates_no_two_stations_lie_on_each_other():
    points = positions(FORK.network)
    assert min(np.hypot(*(a - b)) for a, b in combinations(points, 2)) > 0.6


def test_coordinates_put_north_up_and_the_rest_in_between():
    a, b, c = MAIN.network.stations
    stations = replace(a, latitude=50, longitude=8), b, replace(c, latitude=51, longitude=9)
    south, middle, north = positions(replace(MAIN.network, stations=stations))
    assert north[0] > south[0]
    assert north[1] < south[1]
    assert middle == pytest.approx((south + north) / 2)
