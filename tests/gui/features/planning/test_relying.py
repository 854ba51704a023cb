"""Inferred facts, turnrounds, reversals and one-track closures in the window, by mouse and keys."""

from dataclasses import replace

import pytest
from desk import LEFT, NO_KEYS, texts
from junctions import junction, zigzag
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QProgressBar
from railway import late, line, train

from trainpath.engine import Corridor, Link, Options, Pin, Request, parse_time
from trainpath.engine.model import Prices
from trainpath.gui.diagram import legend
from trainpath.gui.diagram.paper.devices import svg
from trainpath.gui.diagram.scene import Preview
from trainpath.gui.document.mark_phrases import sentence
from trainpath.gui.document.marks import works_of
from trainpath.gui.features.dispatching.panels import advice
from trainpath.gui.features.editing.feature import Editing
from trainpath.gui.features.paper.offer_page import OfferPage
from trainpath.gui.features.paper.offers import offer_for
from trainpath.gui.features.tracks.feature import Tracks
from trainpath.gui.widgets.canvas import Canvas

PLAIN = line(
    [2, 2, 2],
    train("1", "A 6:00, B 6:10-6:14, C 6:24"),
    train("2", "C 6:02, B 6:12, A 6:22"),
    train("4", "C 8:02, B 8:12, A 8:22"),
    tracks=1,
)
A, B, C = PLAIN.network.stations
GUESSED_LOOP = replace(
    PLAIN, network=replace(PLAIN.network, stations=(A, replace(B, inferred=("tracks",)), C))
)
GUESS = Link(kind="turnround", from_train="1", from_call=1, to_train="2", to_call=0, guessed=True)
TURNING = line(
    [2, 2, 2], train("1", "A 8:00, B 8:10"), train("2", "B 8:50, A 9:00"), links=(GUESS,)
)


def push(desk, rows, text):
    desk.wait(lambda: any(c.text.startswith(text) for row in rows.rows for c in row.commands))
    number = next(k for k, r in enumerate(rows.rows) for c in r.commands if c.text.startswith(text))
    index = rows.model().index(number, 0)
    desk.wait(lambda: rows.visualRect(index).isValid())
    rows.scrollTo(index)
    (box,) = (box for box, command in rows.buttons(number) if command.text.startswith(text))
    QTest.mouseClick(rows.viewport(), LEFT, NO_KEYS, box.center())
    desk.settle()


@pytest.fixture
def page(desk):
    desk.show(GUESSED_LOOP)
    at_s = parse_time("7:58")
    request = Request(
        origin="A",
        destination="C",
        earliest_s=at_s,
        wanted_s=at_s,
        latest_s=at_s + 3600,
        category="slow",
    )
    desk.window.planner.start(request, Options(method="exact", allow_yield=False))
    desk.settle()
    return desk.side.proposal


def test_a_loop_is_listed_marked_and_confirmed_in_one_step(desk, page):
    assert page.facts_button.text() == "1 inferred fact, 1 doubtful"
    assert any("A loop at B" in text and "once a day" in text for text in texts(page.details))
    assert [fact.kind for fact in desk.state.proposal.reliances] == ["loop"]
    before = desk.window.planner.search.found.train
    push(desk, page.details, "Confirm")
    assert desk.document.timetable == PLAIN
    assert desk.window.planner.search.found.train == before
    assert desk.window.planner.can_apply
    assert not page.facts_button.isVisible()
    desk.key("Ctrl+Z")
    assert desk.document.timetable is GUESSED_LOOP


@pytest.mark.parametrize("by_keys", [False, True])
def test_a_denied_loop_goes_with_its_conflicts_inherited_and_the_path_moves(desk, page, by_keys):
    if by_keys:
        desk.push(page.facts_button)
        desk.key("D")
        desk.settle()
    else:
        push(desk, page.details, "Deny")
    assert desk.document.timetable.network.station("B").tracks == 1
    assert desk.document.history.count() == 1
    assert [conflict.inherited for conflict in desk.window.checker.conflicts] == [True]
    assert "B has no loop. That brings 1 conflict to 2" in desk.window.notice.message.text()
    # It now has to wait at A until 4 is in.
    assert desk.window.planner.search.found.train.departure_s > parse_time("8:22")


def test_a_response_lists_a_guessed_turnround_and_is_found_again_without_it(desk):
    desk.show(replace(TURNING, delays=(late("1", 0, 50),)))
    desk.key("D")
    desk.settle()
    assert set(desk.on_show()) == {"1", "2"}
    push(desk, desk.window.console.page.details, "Deny")
    assert desk.document.timetable.links == ()
    assert set(desk.on_show()) == {"1"}


def keys(desk):
    return [text for _, _, text, _ in legend.layout(desk.frame.scene, 2000)]


@pytest.mark.parametrize("time_down", [False, True])
def test_a_turnround_is_drawn_beyond_its_station_and_changed_by_its_menu(desk, time_down):
    desk.state.set_look(time_down=time_down)
    desk.show(TURNING)
    bar = desk.at("B 8:33") + (QPoint(5, 0) if time_down else QPoint(0, 5))
    near = [bar + QPoint(dx, dy) for dx in (-1, 0) for dy in (-1, 0)]

    def darkest():
        return min(desk.colour_at(at).lightness() for at in near)

    guessed = darkest()
    assert "guessed turnround" in keys(desk)
    desk.move(bar)
    assert desk.window.view.pointer.text.startswith(
        "1 turns round as 2 · guessed\nB: 08:10 to 08:50"
    )
    desk.menu(bar, "Confirm")
    desk.settle()
    assert desk.document.timetable.links == (replace(GUESS, guessed=False),)
    assert darkest() < guessed
    desk.menu(bar, "Stable")
    assert desk.document.timetable.links[0].stabled
    assert "stabled" in keys(desk)
    desk.menu(bar, "Delete")
    desk.settle()
    assert darkest() > guessed
    assert desk.document.history.count() == 3


def test_the_chart_shows_stock_on_its_track_until_it_is_stabled(desk):
    desk.show(TURNING)
    desk.key("G")
    desk.settle()
    chart = desk.window.feature(Tracks).dock.content.chart
    (bar,) = chart.laid_out().bars
    assert (bar.stay.call.arrival_s, bar.stay.leaves_s) == (parse_time("8:10"), parse_time("8:50"))
    at = QPoint(round(bar.box.left + 20), round(bar.box.top + 5))
    QTest.mouseClick(chart.viewport(), LEFT, NO_KEYS, at)
    desk.key("Up" if bar.stay.track == 2 else "Down")
    timetable = desk.document.timetable
    assert timetable.train("1").calls[1].track == timetable.train("2").calls[0].track is not None
    desk.settle()
    box = chart.laid_out().bars[0].box
    at = QPoint(round(box.left + 20), round(box.top + 5))
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, at, chart.mapToGlobal(at))
    QApplication.sendEvent(chart.viewport(), event)
    menu = QApplication.activePopupWidget()
    menu.setActiveAction(next(a for a in menu.actions() if a.text().startswith("Stable")))
    QTest.keyClick(menu, Qt.Key.Key_Return)
    desk.settle()
    assert [bar.stay.train.id for bar in chart.laid_out().bars] == ["1", "2"]


def over_the_dead_end(**changes):
    return replace(junction(**changes), corridors=(Corridor(name="By X", stations=tuple("AXB")),))


def test_a_drag_keeps_a_freight_train_to_the_corridor_and_its_times_show_the_reversal(desk):
    desk.show(over_the_dead_end())
    desk.key("P")
    desk.ready()
    desk.drag("A 8:00", "B 8:40")
    desk.settle()
    found = desk.window.planner.search.found.train
    assert (found.route, found.calls[1].min_dwell_s) == (("A", "X", "B"), 900)
    assert any("Reverses at X" in text for text in texts(desk.side.proposal.details))
    desk.push(desk.side.proposal.apply_button)
    desk.key("V")
    desk.state.select(found.id)
    desk.key("E")
    assert desk.window.feature(Editing).times.table.model().index(1, 0).data() == "↩ X"


def test_a_drag_along_a_closed_line_says_so(desk):
    desk.show(over_the_dead_end(closed=("freight",)))
    desk.key("P")
    desk.press("A 8:00")
    desk.move("B 8:40")
    assert desk.window.view.pointer.text.startswith("The line A – B is closed to freight trains.")
    desk.release("B 8:40")
    assert desk.window.planner.search is None


def test_a_numbered_track_is_the_same_one_wherever_the_closure_is_drawn(desk):
    desk.show(zigzag(4, 4, 4))
    desk.key("D")
    desk.window.use_tool("closure")
    desk.pick(desk.window.console.bar.track, "Track 3, to D")
    desk.drag("B 8:00", "D 9:00")
    timetable = desk.document.timetable
    # C – B points back, so it calls that track 4.
    assert [item.track for item in timetable.restrictions] == [4, 3]
    (works,) = works_of(timetable)
    assert sentence(timetable, works) == "B – D: track 4 to D closed, 08:00 to 09:00"


def test_a_crossing_is_listed_with_its_thin_buffer_and_that_is_in_the_cost(desk):
    desk.show(replace(PLAIN, prices=Prices()))
    # It must leave B at 08:13:15, and 4 is in at 08:12: 15 s more than the crossing interval.
    at_s = parse_time("7:58")
    request = Request(
        origin="A",
        destination="C",
        earliest_s=at_s,
        latest_s=at_s,
        category="slow",
        pins=(Pin(call=1, time_s=parse_time("8:13:15")),),
    )
    desk.window.planner.start(request, Options(method="exact", allow_yield=False))
    desk.settle()
    page = desk.side.proposal
    assert page.buffers_button.text() == "1 thin buffer"
    desk.push(page.buffers_button)
    row = page.details.rows[page.details.currentIndex().row()]
    assert (row.title, row.value, row.tone) == ("Crosses 4 at B", "+15 s", "caution")
    assert "1 min 15 s apart; the least allowed is 1 min. Thin: 1 min more than" in row.text
    # 45 s are lacking, at 4 a minute.
    assert "Thin buffers 3.00" in texts(page.details)
    assert [buffer.buffer_s for buffer in desk.state.proposal.buffers] == [15]


def test_an_offer_names_the_reversal_and_the_least_buffer(qapp):
    request = Request(origin="A", destination="B", earliest_s=28800, latest_s=28800)
    extra = train("Extra", "A 8:00, X 8:10-8:14, B 8:24", request=request)
    # 3 min 20 s ahead, which is 20 s more than the headway.
    ahead = train("7", "A 7:56:40, X 8:06:40")
    page = OfferPage(offer_for(junction(ahead, extra), "Extra"))
    drawn = svg(page.stationery, page.paint).decode()
    for text in "↩ X", "Reverses at", "20 s to 7 at", "Thin buffers":
        assert text in drawn


def in_view(desk, widget):
    QApplication.processEvents()
    return widget.visibleRegion().boundingRect() == widget.rect()


def test_the_speed_plot_gives_way_to_the_lists_in_a_low_window(desk, page):
    assert not page.speeds.isVisible()
    assert page.details.height() > 250
    desk.window.resize(1280, 1000)
    desk.wait(page.speeds.isVisible)
    desk.push(page.speeds_button)
    desk.window.resize(1280, 1010)
    assert not page.speeds.isVisible()


def test_a_bottom_panel_leaves_apply_in_view_and_says_what_it_leaves_out(desk, page):
    desk.push(page.speeds_button)
    desk.key("G")
    desk.settle()
    assert in_view(desk, page.apply_button)
    desk.push(page.facts_button)
    assert in_view(desk, page.details)
    summary = desk.window.feature(Tracks).dock.content.summary
    assert summary.text().startswith("Shows the plan, without the proposal.")
    desk.push(page.apply_button)
    assert "without" not in summary.text()


def test_a_response_keeps_its_table_and_apply_whole_over_a_bottom_panel(desk, monkeypatch):
    monkeypatch.setattr(advice, "status", lambda _: "Words that take several lines. " * 6)
    desk.show(replace(TURNING, delays=(late("1", 0, 50),)))
    desk.key("D")
    desk.key("G")
    desk.settle()
    page = desk.window.console.page
    bar = page.findChild(QProgressBar)
    desk.qtbot.waitUntil(lambda: page.status.y() > bar.y() > page.table.geometry().bottom())
    assert page.status.height() >= page.status.heightForWidth(page.status.width())
    assert in_view(desk, page.apply_button)
    assert "income restored" in page.table.item(page.table.rowCount() - 1, 0).toolTip()
    assert "Shows the plan, without" in desk.window.feature(Tracks).dock.content.summary.text()


@pytest.mark.parametrize("moved", [False, True])
def test_stock_is_stabled_by_its_bracket_while_a_path_is_planned(desk, moved):
    desk.show(TURNING)
    desk.key("P")
    if moved:
        desk.state.show_proposal(Preview(trains=(train("2", "B 9:20, A 9:30"),)))
    QApplication.processEvents()
    desk.menu(desk.at("B 9:05" if moved else "B 8:33") + QPoint(0, 5), "Stable")
    assert desk.document.timetable.links[0].stabled


def test_rings_are_in_the_legend_and_their_numbers_keep_apart(desk, page, monkeypatch):
    assert {"inferred fact", "doubtful fact"} <= set(keys(desk))
    preview = desk.state.proposal
    (fact,) = preview.reliances
    (moment,) = fact.moments
    x, y = desk.frame.viewport.to_px(moment.time_s, 0.0)
    later_s = round(desk.frame.viewport.from_px(x + 13, y)[0])
    beside = replace(fact, moments=(moment._replace(time_s=later_s),))
    drawn = {}
    monkeypatch.setattr(Canvas, "label", lambda _, x, y, label, *a, **k: drawn.update({label: y}))
    # The second is folded away in the list.
    desk.state.show_proposal(replace(preview, reliances=(fact, beside), numbered=1))
    desk.window.view.grab()
    heights = {label.text: y for label, y in drawn.items() if label.face.size_px == 10}
    assert abs(heights["1"] - heights["2"]) > 10


def test_what_an_affected_train_costs_has_its_currency(desk):
    desk.show(line([2, 2], train("2", "B 8:05, A 8:15"), tracks=1))
    at_s = parse_time("8:00")
    request = Request(origin="A", destination="B", earliest_s=at_s, latest_s=at_s, category="slow")
    desk.window.planner.start(request, Options(iterations=200))
    desk.settle()
    heading, affected = desk.side.proposal.details.rows[:2]
    assert (heading.title, affected.title) == ("Trains affected", "2")
    assert affected.value.endswith(" EUR")
