"""The heat map and the count of further paths, by mouse and keys."""

import pytest
from desk import texts
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from railway import line, train

from trainpath.engine import check
from trainpath.gui.features.capacity.feature import Capacity
from trainpath.gui.features.capacity.occupancy import OccupancyPanel

# A - B has one train each way: 22 min, 37 %. B - C has one train: 3 min, 5 %.
LINE = line([2, 2, 2], train("1", "A 8:00, B 8:10, C 8:20"), train("2", "B 8:30, A 8:40"), tracks=1)


def finished(desk, panel):
    desk.wait(lambda: not panel.busy)
    desk.settle()
    desk.window.view.show_hours((7.5 * 3600, 10 * 3600))
    return panel


def test_the_heat_map_follows_limits_and_edits_and_goes_with_its_panel(desk, settings):
    desk.show(LINE)
    plain = desk.colour_at("A-B 8:53")
    desk.key("K")
    panel = finished(desk, desk.window.feature(Capacity).occupancy.content)
    assert panel.verdict.text() == "Bottleneck: A – B, single track"
    busy = desk.colour_at("A-B 8:53")
    assert busy.lightness() < desk.colour_at("B-C 8:53").lightness() < plain.lightness()
    assert desk.colour_at("A-B 9:23") == plain
    desk.move("A-B 8:53")
    assert "37 %, 2 trains in 22 min" in desk.window.view.pointer.text
    desk.move("A-B 8:05")
    assert desk.window.view.pointer.train == "1"

    desk.type(panel.peak_limit, "many")
    desk.key("Return")
    assert "must be a number" in panel.error.text()
    desk.type(panel.peak_limit, "30")
    desk.key("Return")
    assert panel.error.isHidden()
    assert OccupancyPanel(desk.state, desk.window.pool.analyses, settings).limits.peak_percent == 30
    assert [row.badge for row in panel.rows.rows] == ["!", ""]
    assert desk.colour_at("A-B 8:53").lightness() < busy.lightness()

    desk.document.edit("Move", LINE.with_trains([train("2", "C 8:30, B 8:40")]))
    assert "B – C" in finished(desk, panel).verdict.text()
    desk.document.history.undo()
    assert "A – B" in finished(desk, panel).verdict.text()
    panel.rows.setFocus()
    desk.key("K")
    assert not desk.frame.scene.layers


def test_one_direction_can_be_shown_and_another_file_starts_afresh(desk):
    desk.show(line([2, 2], train("1", "A 8:00, B 8:10")))
    desk.key("K")
    panel = finished(desk, desk.window.feature(Capacity).occupancy.content)
    desk.pick(panel.way, "Towards A")
    assert panel.verdict.text() == "No train runs here"
    desk.show(LINE)
    assert texts(finished(desk, panel).rows)[0].startswith("A – B, single track 37 %")


@pytest.fixture
def spare(desk):
    desk.show(LINE)
    desk.key("Shift+K")
    panel = desk.window.feature(Capacity).spare.content
    desk.pick(panel.category, "slow")
    return panel


def test_further_paths_are_shown_and_added_as_one_step(desk, spare):
    desk.type(spare.destination, "Z")
    desk.push(spare.run_button)
    assert "no station 'Z'" in spare.error.text()
    # They take 10.5 min and must be at B by 8:29: 8:03 to 8:18, every 3 min.
    desk.type(spare.destination, "B")
    desk.type(spare.span, "8:00-8:40")
    QTest.keyClick(spare.span, Qt.Key.Key_Return)
    assert finished(desk, spare).verdict.text() == "At least 6 more slow paths"
    assert "lower bound" in spare.detail.text()
    assert desk.frame.scene.layers
    assert desk.document.timetable is LINE
    desk.push(spare.add_button)
    assert (len(desk.document.timetable.trains), check(desk.document.timetable)) == (8, [])
    assert not desk.frame.scene.layers
    desk.document.history.undo()
    assert desk.document.timetable is LINE


def test_counting_can_be_stopped_and_an_edit_drops_it(desk, spare):
    desk.show(line([9, 9], section={"headway_s": 5}))  # room for thousands
    desk.push(spare.run_button)
    desk.wait(lambda: spare.paths)
    desk.push(spare.run_button)
    assert "Stopped" in finished(desk, spare).detail.text()
    desk.push(spare.run_button)
    desk.wait(lambda: spare.paths)
    desk.document.edit("Add", desk.document.timetable.with_trains([train("1", "A 8:00, B 8:10")]))
    desk.wait(lambda: desk.window.pool.studies.idle)
    assert (spare.paths, spare.busy, spare.add_button.isEnabled()) == ([], False, False)
