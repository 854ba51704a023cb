"""The speed plot and the driver's advice."""

from dataclasses import replace

import pytest
from desk import LEFT
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from railway import line, train

from trainpath.engine.model import Request, parse_time
from trainpath.engine.physics import optimiser
from trainpath.engine.physics.driving import drive
from trainpath.gui.features.driving.feature import Driving
from trainpath.gui.widgets.speed_curves import SpeedCurves

ASKED = Request(
    origin="A", destination="C", earliest_s=parse_time("9:00"), latest_s=parse_time("9:10")
)
STOPPING = train("1", "A 8:00, B 8:10-8:12, C 8:22", "regional")
HILLY = {"speed_limits": ((4, 60), (6, 160)), "gradients": ((2, 8), (5, 0))}
LINE = line([3, 3, 3], STOPPING, section=HILLY, requests=(ASKED,))


@pytest.fixture
def advice(desk, monkeypatch):
    """The panel. Only a worker may work a run out."""
    monkeypatch.setattr(optimiser, "solve", None)
    desk.show(LINE)
    return desk.window.feature(Driving).dock.content


def propose(desk):
    desk.key("P")
    desk.push(desk.side.request.find_button)
    desk.settle()
    return desk.window.planner.search.found


def open_for_the_stopping_train(desk, advice):
    desk.click("A-B 8:05")
    desk.push(desk.side.train.advice_button)
    desk.wait(lambda: advice.sheet)


def test_the_curves_are_the_run_under_the_limits_and_gradients_of_the_line():
    curves = SpeedCurves(LINE, STOPPING, drive(LINE, STOPPING))
    stock = LINE.stock_of(STOPPING)
    top_kmh, clear_km = stock.top_speed_kmh, 6 + stock.length_m / 1000
    assert curves.limits[:4].ravel() == pytest.approx([0, top_kmh, 4, top_kmh, 4, 60, clear_km, 60])
    assert curves.gradients[:4].ravel() == pytest.approx([0, 0, 2, 0, 2, 8, 5, 8])
    assert [name for _, name, _ in curves.stops] == ["A", "B", "C"]
    assert curves.speed_at(10) < 0.01 < curves.speed_at(5) <= 60.01
    assert curves.read_out(0).startswith("0.0 km · 08:00:00 · power · 0 of ")
    assert curves.read_out(20).startswith("20.0 km · 08:22:00 · brake · 0 of ")


def test_the_plot_of_a_proposal_reads_out_what_is_under_the_mouse(desk, advice):
    found, plot = propose(desk), desk.side.proposal.speeds
    desk.push(desk.side.proposal.speeds_button)
    assert (plot.train, plot.read_out) == (found.train, "")
    box, plain = plot.chart.box, plot.grab().toImage()
    QTest.mouseMove(plot, QPoint(round(box.left + box.width * 4.5 / 20), 50))
    desk.wait(lambda: plot.read_out)
    assert plot.read_out.startswith("4.5 km · 09:")
    assert plot.read_out.endswith("of 60 km/h · +8 ‰")
    assert plot.grab().toImage() != plain


def test_the_advice_follows_the_selected_train_and_then_a_proposal(desk, advice):
    desk.key("J")
    assert (advice.isVisible(), advice.sheet, advice.save_button.isEnabled()) == (True, None, False)
    open_for_the_stopping_train(desk, advice)
    assert advice.summary.text().startswith("1 (regional, 160 t): A to C. Coasts for ")
    found = propose(desk)
    assert advice.plot.train is found.train
    assert not desk.side.proposal.speeds.isVisible()
    assert f"{found.cost.own.energy_kwh:,.0f} kWh" in advice.sheet.summary
    desk.key("J")
    assert not advice.isVisible()
    desk.push(desk.side.proposal.advice_button)
    assert advice.isVisible()


def test_an_edit_renews_the_advice(desk, advice):
    open_for_the_stopping_train(desk, advice)
    hurried = replace(train("1", "A 8:00, B 8:02-8:12, C 8:22"), category="regional")
    desk.document.edit("Hurry", LINE.with_trains([hurried]))
    desk.wait(lambda: advice.sheet and advice.sheet.warning)
    assert advice.warning.isVisible()


def test_a_line_of_the_sheet_is_marked_in_the_plot_and_the_sheet_is_copied(desk, advice):
    open_for_the_stopping_train(desk, advice)
    lines, table = advice.sheet.lines, advice.table
    at = table.visualRect(table.model().index(0, 2)).center()
    QTest.mouseClick(table.viewport(), LEFT, Qt.KeyboardModifier.NoModifier, at)
    desk.key("Down")
    assert lines[1].action == "power"
    assert advice.plot.band_km == (lines[1].from_km, lines[1].to_km)
    for copy in lambda: desk.key("Ctrl+C"), lambda: desk.push(advice.copy_button):
        QApplication.clipboard().clear()
        copy()
        rows = [row.split("\t") for row in QApplication.clipboard().text().splitlines()]
        assert (len(rows), rows[-1]) == (1 + len(lines), ["20.0", "08:22:00", "C", "Arrive"])


@pytest.mark.parametrize(("name", "begins"), [("1.csv", b"km,time,place"), ("1.pdf", b"%PDF")])
def test_the_sheet_is_saved(desk, advice, choose, tmp_path, name, begins):
    open_for_the_stopping_train(desk, advice)
    choose(tmp_path / name)
    desk.push(advice.save_button)
    desk.settle()
    assert (tmp_path / name).read_bytes().startswith(begins)


def test_the_wheel_zooms_the_plot_around_the_pointer(desk, advice):
    open_for_the_stopping_train(desk, advice)
    plot, keys = advice.plot, Qt.KeyboardModifier.NoModifier
    assert plot.band_km is None
    box = plot.chart.box
    at = QPointF(box.left + box.width / 4, 50)
    for clicks, span_km in (2, (2.55, 12.35)), (-9, (0, 20)):
        turn = QPoint(), QPoint(0, 120 * clicks), Qt.MouseButton.NoButton, keys
        QApplication.sendEvent(
            plot, QWheelEvent(at, at, *turn, Qt.ScrollPhase.NoScrollPhase, False)
        )
        plot.grab()
        # Each click leaves 0.7 of the 20 km, and km 5 stays where it is.
        assert plot.chart.span_km == pytest.approx(span_km)


def test_the_load_of_a_proposal_is_shown_and_can_be_changed(desk, advice):
    light = propose(desk)
    assert "1,800\u00a0t" in desk.side.proposal.asked.text()
    desk.push(desk.side.proposal.change_button)
    form = desk.side.request
    desk.type(form.train.mass, "2,400")
    desk.key("Return")
    assert "could be 2400 or 2.4" in form.error.text()
    desk.type(form.train.mass, "2400")
    desk.key("Return")
    desk.settle()
    assert desk.window.planner.search.found.cost.own.energy_kwh > light.cost.own.energy_kwh
