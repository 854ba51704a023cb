"""The simulation's dock, by mouse and keys."""

from dataclasses import replace

import numpy as np
import pytest
from desk import texts
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from railway import late, line, train

from trainpath.engine import Corridor, Request, parse_time
from trainpath.engine.solving import Options
from trainpath.gui.diagram.axis import Scale
from trainpath.gui.features.simulating.feature import Simulating

LINE = line(
    [2, 2, 2],
    train("1", "A 8:00, B 8:10-8:12, C 8:22", "fast"),
    train("2", "A 8:05, B 8:15-8:17, C 8:27", "fast"),
    train("3", "C 9:00, B 9:10-9:12, A 9:22", "fast"),
)


@pytest.fixture
def panel(desk):
    desk.show(LINE, "5:00-12:00")
    desk.key("Shift+U")
    return desk.window.feature(Simulating).dock.content


def turn(panel, tab):
    QTest.mouseClick(panel.tabs, Qt.MouseButton.LeftButton, pos=panel.tabs.tabRect(tab).center())
    return panel.page


def run(desk, page, button):
    desk.push(button)
    desk.wait(lambda: not page.busy)
    assert page.error.isHidden(), page.error.text()
    desk.settle()


def ends_of(desk, day, number):
    """Minutes after 8:00 and places, of where a run's trajectory begins and ends."""
    runs, xy = day.drawing.trajectories(desk.frame)
    own = xy[runs == number]
    ends = desk.frame.viewport.from_px(*own[0, :2]), desk.frame.viewport.from_px(*own[-1, 2:])
    return [(round(time_s / 60) - 480, round(place, 3)) for time_s, place in ends]


def test_a_calm_day_follows_the_plan_on_any_axis_and_goes_with_an_edit(desk, panel):
    day = panel.one_day
    run(desk, day, day.calm_button)
    assert day.detail.text().startswith("0 of 3 trains")
    assert ends_of(desk, day, 0) == [(0, 0), (22, 1)]
    desk.state.set_look(time_down=True, scale=Scale.EVEN)
    desk.window.view.show_hours((7 * 3600, 10 * 3600))
    assert ends_of(desk, day, 2) == [(60, 1), (82, 0)]
    desk.state.show_corridor(Corridor(name="Back", stations=("C", "B")))
    desk.window.view.show_hours((7 * 3600, 10 * 3600))
    assert ends_of(desk, day, 0) == [(10, 1), (22, 0)]
    desk.window.view.grab()

    desk.document.edit("Add", LINE.with_trains([train("4", "A 10:00, B 10:10")]))
    assert "has changed" in day.detail.text()
    assert not desk.frame.scene.layers


def test_a_selected_train_has_plots_and_stairways_with_its_neighbours(desk, panel):
    day = panel.one_day
    run(desk, day, day.calm_button)
    assert not len(day.drawing.stairways(desk.frame)[0])
    desk.click("A-B 8:05")
    assert day.train.text().startswith("1 ended on time")
    assert day.speed.isVisible()
    # 10 km in 10 min. The test stock starts and stops at once.
    assert day.speed.curve[:, 1].max() == pytest.approx(60, abs=0.1)
    assert day.speed.limit.ravel() == pytest.approx([0, 120, 20, 120])
    assert day.energy.curve[-1, 0] == 20
    panel.grab()
    desk.wait(lambda: len(desk.frame.selected))  # its panel covered it, so the view follows
    assert {0, 1} <= set(day.drawing.stairways(desk.frame)[0])

    desk.state.select(None)
    desk.window.view.show_hours((parse_time("8:55"), parse_time("9:25")))
    assert set(day.drawing.stairways(desk.frame)[0]) == {2}
    shaded = desk.window.view.grab().toImage()
    desk.push(day.stairways)
    assert desk.window.view.grab().toImage() != shaded
    desk.key("Shift+U")
    assert not desk.frame.scene.layers


def test_a_late_trajectory_can_be_pointed_at_and_clicked(desk, panel):
    desk.show(replace(LINE, delays=(late("3", 0, 30),)), "8:30-10:30")
    run(desk, panel.one_day, panel.one_day.calm_button)
    # Half an hour late and flat out, it runs 5 km in 150 s. It makes up 5 + 2 + 5 min.
    desk.move("B-C 9:32:30")
    assert desk.window.view.pointer.text.endswith("120 km/h")
    desk.click("B-C 9:32:30")
    assert panel.one_day.train.text().startswith("3 ended 18 min")


def test_bad_figures_are_named_and_lose_nothing(desk, panel):
    day, form = panel.one_day, panel.conditions
    run(desk, day, day.random_button)
    kept = day.recording
    desk.push(form.fold.toggle)
    for field, text, cause in (
        (form.figures["late_share"], "150", "from 0 to 100"),
        (form.figures["entry_shape"], "0", "Weibull shape"),
        (form.figures["stop_mean_s"], "", "Mean such stop"),
        (form.seed, "1.5", "The seed must be a whole number"),
        (form.span, "soon", "soon"),
    ):
        usual = field.text()
        desk.type(field, text)
        QTest.keyClick(field, Qt.Key.Key_Return)
        assert cause in day.error.text()
        assert day.recording is kept
        field.setText(usual)
    run(desk, day, day.random_button)
    assert np.array_equal(day.recording.points, kept.points)


def test_many_days_give_figures_bands_and_trains_to_click(desk, panel):
    days = turn(panel, 1)
    desk.type(panel.conditions.runs, "20")
    desk.push(panel.conditions.fold.toggle)
    desk.type(panel.conditions.figures["entry_scale_s"], "900")
    run(desk, days, days.run_button)
    assert " ± " in days.verdict.text()
    assert "on 20 days of seed 0" in days.detail.text()
    assert texts(days.rows)[0] == "Punctual on a calm day 100.0 %"
    ribbons = days.drawing.ribbons(desk.frame)
    assert [ribbon.train for ribbon in ribbons] == ["1", "2", "3"]
    assert all((r.times_s[2] > r.times_s[0] + 180).all() for r in ribbons)
    desk.click_row(days.rows, 5)
    assert texts(days.rows)[5].startswith(f"{desk.state.selected.name} at ")
    desk.window.view.grab()
    turn(panel, 0)
    assert not desk.frame.scene.layers
    turn(panel, 1)
    assert desk.frame.scene.layers


def test_stop_keeps_the_days_so_far(desk, panel):
    days = turn(panel, 1)
    desk.type(panel.conditions.runs, "100000")
    desk.push(days.run_button)
    desk.wait(lambda: days.bar.value())
    run(desk, days, days.stop_button)
    assert "Stopped before all 100,000" in days.detail.text()


def test_a_path_is_compared_as_a_proposal_and_once_inserted(desk, panel):
    page, planner = turn(panel, 2), desk.window.planner
    assert not page.run_button.isEnabled()
    desk.type(panel.conditions.runs, "20")
    early_s = parse_time("7:56")
    request = Request(
        origin="A", destination="C", earliest_s=early_s, latest_s=early_s, category="fast"
    )
    extra = train("X", "A 7:56, B 8:06-8:08, C 8:18", "fast")
    planner.lay_by_hand(replace(extra, request=request), Options())
    assert page.subject.text() == "X, proposed to leave at 07:56"
    run(desk, page, page.run_button)
    proposed = texts(page.rows)
    without, with_it = (float(text.split()[-2]) for text in proposed[1:3])
    assert with_it <= without
    planner.apply()
    assert (page.subject.text(), texts(page.rows)) == ("X, inserted to leave at 07:56", [])
    run(desk, page, page.run_button)
    assert texts(page.rows) == proposed
