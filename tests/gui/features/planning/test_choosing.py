"""The cost strip, the alternatives, and what is offered when there is no path."""

import datetime
from dataclasses import replace

import pytest
from desk import LEFT, texts
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from railway import line, train

from trainpath.engine.model import Request, Restriction, parse_time
from trainpath.gui.diagram.strip import strip_box

ASKED = Request(
    origin="A",
    destination="C",
    earliest_s=parse_time("8:00"),
    latest_s=parse_time("8:30"),
    wanted_s=parse_time("8:10"),
    category="slow",
    supplement_percent=0,
)
# With a 3 min headway, nothing leaves A between 8:57 and 9:03.
LINE = line([3, 3, 3], train("1", "A 9:00, B 9:10, C 9:20", untouchable=True), requests=(ASKED,))


def with_strip(desk, timetable=LINE, hours="8:00-10:00"):
    desk.show(timetable, hours)
    desk.key("P")
    desk.wait(lambda: desk.state.strip)
    return desk.state.strip


def on_strip(desk, clock):
    viewport, box = desk.frame.viewport, strip_box(desk.frame.viewport)
    across = viewport.swap(box.left, box.top)[1] + 15
    return QPoint(*map(round, viewport.swap(viewport.time_px(parse_time(clock)), across)))


def told(desk, clock):
    desk.move(on_strip(desk, clock))
    return desk.window.view.pointer and desk.window.view.pointer.text


@pytest.mark.parametrize("down", [False, True])
def test_the_strip_tells_each_minutes_cost_and_a_click_takes_the_slot(desk, down):
    desk.state.set_look(time_down=down)
    cost = with_strip(desk).costs[8 * 60 + 45]
    assert told(desk, "8:45:30") == f"08:45  {cost:.0f} EUR\nClick to take this slot"
    assert told(desk, "9:01:30").startswith("09:01  no free path\nClick to take 09:03")
    free, blocked = (desk.colour_at(on_strip(desk, clock)) for clock in ("8:30", "9:00:30"))
    assert free.saturation() > blocked.saturation() + 50
    desk.click(on_strip(desk, "8:45:30"))
    desk.settle()
    found = desk.window.planner.search.found
    assert found.train.departure_s == parse_time("8:45")
    assert found.cost.total == pytest.approx(cost, abs=0.01)


def test_the_strip_repeats_over_midnight_only_when_daily(desk):
    with_strip(desk, hours="32:00-34:00")
    assert told(desk, "33:01:30").startswith("33:01  no free path")
    desk.click(on_strip(desk, "33:01:30"))
    desk.settle()
    assert desk.window.planner.search.found.train.departure_s == parse_time("33:03")
    with_strip(desk, replace(LINE, date=datetime.date(2026, 3, 11)), "32:00-34:00")
    assert told(desk, "33:01:30") is None


def test_the_strip_is_never_stale(desk):
    first, form = with_strip(desk), desk.side.request
    desk.type(form.hours, "nonsense")
    assert desk.state.strip is first
    desk.type(form.destination, "B")
    assert desk.state.strip is None
    desk.wait(lambda: desk.state.strip)
    assert desk.state.strip.least < first.least
    desk.document.edit("Add", LINE.with_trains([train("2", "A 8:30, B 8:40")]))
    assert desk.state.strip is None
    desk.wait(lambda: desk.state.strip)
    assert desk.state.strip.slot(8 * 60 + 30) is None is not first.slot(8 * 60 + 30)
    desk.window.view.setFocus()
    desk.key("V")
    assert (desk.state.strip, desk.frame.scene.strip) == (None, False)


def test_alternatives_are_previewed_on_hover_and_chosen_by_click_or_key(desk):
    # Unlike the test stock, a freight train saves energy by running slowly.
    freight = replace(ASKED, destination="H", category="freight")
    desk.show(line([3] * 8, requests=(freight,)))
    desk.key("P")
    desk.push(desk.side.request.find_button)
    desk.settle()
    search, page = desk.window.planner.search, desk.side.proposal
    paths, listing = [each.proposal.train for each in search.alternatives], page.alternatives
    assert len(paths) == 3
    assert "Cheapest" in texts(listing)[0]
    assert texts(listing)[1].endswith("Fastest")

    second = listing.visualRect(listing.model().index(1, 0)).center()
    QTest.mouseMove(listing.viewport(), second)
    assert desk.state.proposal.trains[0] is page.speeds.train is paths[1]
    assert search.found.train is desk.state.proposal.beside is paths[0]
    QTest.mouseClick(listing.viewport(), LEFT, pos=second)
    assert search.found.train is paths[1]
    QTest.keyClick(listing, Qt.Key.Key_Down)
    assert search.found.train is paths[2]
    desk.key("A")
    assert listing.currentIndex().row() == search.chosen == 0
    desk.key("Shift+A")
    desk.key("Ctrl+Return")
    assert desk.document.timetable.train("Extra 1") is paths[2]


@pytest.mark.parametrize(
    ("timed", "window", "leaves"),
    [("departure", ("9:01", "9:02"), "09:03"), ("arrival", ("9:18", "9:19"), "08:57")],
)
def test_no_path_marks_what_blocks_it_and_offers_the_nearest(desk, timed, window, leaves):
    from_s, until_s = map(parse_time, window)
    tight = replace(ASKED, timed=timed, earliest_s=from_s, latest_s=until_s, wanted_s=None)
    desk.show(replace(LINE, requests=(tight,)), "8:30-9:40")
    desk.key("P")
    desk.push(desk.side.request.find_button)
    desk.settle()
    page = desk.side.proposal
    assert page.figure.text() == "No path"
    assert page.problem.text() == desk.window.planner.search.best.reason
    if timed == "departure":
        assert desk.state.proposal.blockage.trains == ("1",)
        in_the_way = desk.colour_at("B-C 9:15")
        assert in_the_way.red() > in_the_way.blue() + 80
    assert page.nearest_button.text() == f"Leave at {leaves} instead"
    desk.push(page.nearest_button)
    desk.settle()
    assert desk.window.planner.search.found.train.departure_s == parse_time(leaves)


def test_a_closed_section_is_marked(desk):
    closed = Restriction(start="B", end="C", from_s=0, until_s=parse_time("24:00"))
    desk.show(line([2, 2, 2], restrictions=(closed,), requests=(ASKED,)))
    desk.key("P")
    desk.push(desk.side.request.find_button)
    desk.settle()
    inside, outside = desk.colour_at("B-C 8:36"), desk.colour_at("A-B 8:36")
    assert inside.red() > inside.blue() + 20
    assert outside.red() <= outside.blue()
    assert not desk.side.proposal.nearest_button.isVisible()
