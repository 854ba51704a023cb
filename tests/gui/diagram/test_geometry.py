"""The diagram's geometry, which painting and picking share. No window is needed."""

import datetime
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPolygonF, QTransform
from railway import line, train, with_call

from trainpath.engine.model import DAY_S, Corridor, Section, Station, parse_time
from trainpath.engine.rules import check
from trainpath.gui.diagram import corridors
from trainpath.gui.diagram import traces as columns
from trainpath.gui.diagram.areas import Areas
from trainpath.gui.diagram.axis import Axis, Scale
from trainpath.gui.diagram.layers import numbers
from trainpath.gui.diagram.picking import pick
from trainpath.gui.diagram.spacing import Spacing
from trainpath.gui.diagram.traces import Traces, number_of
from trainpath.gui.diagram.viewport import Viewport
from trainpath.gui.widgets.canvas import text_width
from trainpath.gui.widgets.geometry import Box

both_ways = pytest.mark.parametrize("down", [False, True])


def view(start, end, down=False):
    times_s = parse_time(start), parse_time(end)
    return Viewport(box=Box(100, 30, 1000, 600), times_s=times_s, time_down=down)


def traces_of(timetable, scale=Scale.KM):
    return Traces(timetable, Axis(timetable, timetable.corridors[0], scale), timetable.trains)


def with_bypass(timetable):
    """B - X - D, twice as quick as B - C - D."""
    network = timetable.network
    bypass = (Section(start="B", end="X", length_km=5), Section(start="X", end="D", length_km=5))
    stations = (*network.stations, Station(id="X", name="X"))
    network = replace(network, stations=stations, sections=(*network.sections, *bypass))
    return replace(timetable, network=network)


@both_ways
def test_zooming_keeps_the_point_under_the_pointer(down):
    before = view("8:00", "10:00", down)
    after = before.zoomed(400, 200, 3, 2)
    assert after.from_px(400, 200) == pytest.approx(before.from_px(400, 200))
    assert after.px_per_s == pytest.approx(3 * before.px_per_s)
    assert after.to_px(*after.from_px(123, 456)) == pytest.approx((123, 456))


def test_the_view_cannot_be_lost():
    viewport = view("8:00", "10:00")
    assert viewport.panned(0, 1e6).places == pytest.approx(viewport.places)
    assert np.ptp(viewport.zoomed(400, 200, 1e9, 1e9).times_s) == pytest.approx(300)
    assert np.ptp(viewport.zoomed(400, 200, 1e-9, 1e-9).times_s) == pytest.approx(4 * DAY_S)


def test_the_three_distance_scales():
    timetable = line([2, 2, 2], train("1", "A 8:00, B 8:30, C 8:40"))
    first, second = timetable.network.sections
    network = replace(timetable.network, sections=(first, replace(second, length_km=30)))
    timetable = replace(timetable, network=network)
    middles = [traces_of(timetable, scale).axis.places[1] for scale in Scale]
    assert middles == [0.25, 0.5, 0.75]


@pytest.mark.parametrize("lengths_km", [(10, 0, 10), (0, 0, 0)])
def test_equal_falling_and_jumping_km_are_only_labels(lengths_km):
    timetable = line([2] * 4, train("1", "D 8:00, C 8:10, B 8:11, A 8:21"))
    network, posted = timetable.network, [50.0, 40.0, 40.0, 900.0]
    network = replace(
        network,
        stations=tuple(replace(s, km=km) for s, km in zip(network.stations, posted, strict=True)),
        sections=tuple(
            replace(s, length_km=km) for s, km in zip(network.sections, lengths_km, strict=True)
        ),
    )
    traces = traces_of(replace(timetable, network=network))
    assert traces.axis.km == posted
    assert (np.diff(traces.axis.places) > 0).all()
    lines = traces.in_view(view("7:00", "9:00"))
    runs = lines.xy[lines.pieces[:, columns.KIND] == columns.RUN]
    assert len(runs) == 3
    assert (runs[:, 3] < runs[:, 1]).all()


def test_a_daily_train_and_its_dwell_go_on_over_midnight():
    traces = traces_of(line([2] * 3, train("1", "A 23:45, B 23:55-24:05, C 24:15")))
    for start, end, shift_s in ("23:00", "25:00", 0), ("-1:00", "1:00", -DAY_S):
        lines = traces.in_view(view(start, end))
        assert set(lines.pieces[:, columns.SHIFT_S]) == {shift_s}
        assert lines.stroke_starts().sum() == 1
        assert (lines.xy[:, 2] >= lines.xy[:, 0]).all()
        assert lines.xy[-1, 2] - lines.xy[0, 0] == pytest.approx(250)  # 30 of 120 min


def test_a_dated_timetable_does_not_repeat():
    today, yesterday = train("1", "A 23:55, B 24:05"), train("2", "A 0:01, B 0:11", day=-1)
    traces = traces_of(line([2, 2], today, yesterday, date=datetime.date(2026, 3, 11)))
    lines = traces.in_view(view("-1:00", "1:00"))
    assert lines.of(["2"]).all()
    assert len(lines) == 3


@both_ways
def test_each_visit_of_a_reversing_train_has_its_own_times(down):
    run = train("1", "A 8:00, B 8:10-8:12, C 8:22-8:30, B 8:40-8:45, A 8:55")
    viewport = view("7:50", "9:10", down)
    lines = traces_of(line([2] * 3, run)).in_view(viewport)
    hits = [pick(lines, viewport, *viewport.to_px(parse_time(t), 0.5)) for t in ("8:11", "8:43")]
    assert [(hit.call, hit.station) for hit in hits] == [(1, 1), (3, 1)]
    assert pick(lines, viewport, *viewport.to_px(parse_time("8:26"), 0.5)) is None


def test_a_train_that_leaves_the_corridor_and_returns_has_a_gap():
    run = train("1", "A 8:00, B 8:10, X 8:20, D 8:30, E 8:40")
    viewport = view("7:50", "9:00")
    lines = traces_of(with_bypass(line([2] * 5, run))).in_view(viewport)
    assert lines.stroke_starts().sum() == 2
    assert pick(lines, viewport, *viewport.to_px(parse_time("8:20"), 0.5)) is None


def test_booked_and_extra_stops_are_told_apart():
    run = with_call(train("1", "A 8:00, B 8:10-8:12, C 8:22-8:25, D 8:35"), 2, stop=False)
    pieces = traces_of(line([2] * 4, run)).pieces
    waits = pieces[pieces[:, columns.KIND] != columns.RUN, columns.KIND].tolist()
    assert waits[1:3] == [columns.BOOKED_STOP, columns.EXTRA_STOP]


def test_a_late_train_says_so_and_keeps_its_plan():
    run = train("4711", "A 8:00, B 8:10, C 8:26")
    run = with_call(run, 2, planned_arrival_s=parse_time("8:20"), planned_departure_s=30000)
    assert [number_of(run, position) for position in (0, 1)] == ["4711", "4711 +6"]
    assert traces_of(line([2] * 3, run)).plans.span_s == (parse_time("8:00"), parse_time("8:20"))


def test_a_conflict_covers_both_trains_in_its_section():
    timetable = line([2, 2], train("1", "A 8:00, B 8:10"), train("2", "B 8:05, A 8:15"), tracks=1)
    areas = Areas(timetable, traces_of(timetable).axis, check(timetable))
    assert areas.span_s == (parse_time("8:00"), parse_time("8:15"))
    assert len(areas.in_view(view("31:00", "33:00"))) == 1
    assert len(areas.in_view(view("10:00", "11:00"))) == 0


@both_ways
def test_train_numbers_do_not_collide(qapp, down):
    runs = [train(f"{4700 + k}", f"A 8:{k:02d}, B 9:{k:02d}") for k in range(0, 60, 2)]
    runs += [train(f"{4701 + k}", f"B 8:{k:02d}, A 9:{k:02d}") for k in range(0, 60, 2)]
    viewport = view("7:50", "10:10", down)
    lines = traces_of(line([2, 2], *runs)).in_view(viewport)
    outlines = []
    for spot in numbers.place(lines, viewport.box, Spacing(), numbers.PLAIN):
        width = text_width(spot.text, numbers.PLAIN)
        turn = QTransform().translate(spot.x, spot.y).rotate(spot.degrees)
        outlines.append(turn.map(QPolygonF(QRectF(-width / 2, -5, width, 10))))
    assert len(outlines) >= 45
    assert not any(one.intersects(other) for one, other in combinations(outlines, 2))


def test_station_names_thin_out_but_the_ends_and_stops_stay():
    axis = traces_of(line([2] * 26, train("1", "K 8:00, L 8:10"))).axis
    small = replace(view("8:00", "9:00"), box=Box(0, 0, 500, 130))
    named = axis.spaced(small, 14)
    assert {0, 10, 25} <= set(named)
    assert np.diff(small.place_px(axis.places[named])).min() >= 14
    assert len(axis.spaced(view("8:00", "9:00"), 14)) == 26


def test_corridors_for_routes():
    network = with_bypass(line([2] * 5)).network
    assert corridors.between(network, "A", "E").stations == tuple("ABXDE")
    assert corridors.vias_along(network, "ABCDE", ()) == ("C",)
    assert corridors.along(network, "CBABCDE").stations == tuple("ABCDE")
    main = Corridor(name="main", stations=tuple("ABCDE"))
    assert corridors.holding([main], "DCB") is main
    assert corridors.holding([main], "BXD") is None
