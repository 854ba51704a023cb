"""The stability panel, by mouse and keys."""

import pytest
from railway import late, line, train

from trainpath.gui.features.stability.feature import AdviceStability

# The slow train is kept at B for 20 min, so the advice changes once: to let the fast one by.
HELD = line(
    [2, 3, 2],
    train("slow", "A 8:00, B 8:12-8:13, C 8:25"),
    train("fast", "A 8:20, B 8:26, C 8:32", "fast"),
    delays=(late("slow", 1, 20),),
)


@pytest.fixture
def panel(desk):
    desk.show(HELD)
    desk.window.menus.actions["stability"].trigger()
    panel = desk.window.feature(AdviceStability).dock.content
    desk.settle()
    desk.type(panel.form.horizons, "30")
    desk.type(panel.form.sweep, "100")
    desk.type(panel.form.conditions.span, "8:05-8:25")
    panel.form.conditions.figures["late_share"].setText("0")
    return panel


def drawn(plot):
    (curve,) = plot.listDataItems()
    return [values.tolist() for values in curve.getData()]


def test_a_study_is_plotted_and_exported(desk, panel, choose, tmp_path):
    desk.type(panel.form.days, "some")
    desk.key("Return")
    assert "The number of days must be a number" in panel.error.text()
    desk.type(panel.form.days, "2")
    desk.push(panel.run_button)
    desk.wait(lambda: not panel.busy)
    assert panel.error.isHidden()
    assert panel.checkpoint.currentText() == "B → C"
    assert (drawn(panel.plots.ids)[1][::2], sum(drawn(panel.plots.nrr)[1])) == ([0, 1], 1)
    nri, added_s = drawn(panel.plots.calm)
    assert (nri, added_s[0], added_s[1] > 300) == ([1, 0], 0, True)
    desk.pick(panel.checkpoint, "A → B")
    assert drawn(panel.plots.nrr)[1] == [0, 0, 0, 0]

    choose(tmp_path / "out.csv")
    desk.push(panel.export_button)
    desk.settle()
    assert "closed,30,100,B → C,08:15,mean" in (tmp_path / "out.csv").read_text("utf-8")
    desk.document.edit("Add", HELD.with_trains([train("3", "A 12:00, B 12:12")]))
    assert "has changed" in panel.summary.text()
    desk.show(HELD)
    assert not panel.export_button.isEnabled()


def test_stop_keeps_the_days_so_far(desk, panel):
    desk.type(panel.form.days, "5000")
    desk.key("Return")
    desk.wait(lambda: panel.bar.value() >= 3 or not panel.busy)
    assert panel.run_button.text() == "Stop"
    desk.push(panel.run_button)
    desk.wait(lambda: not panel.busy)
    assert 1 <= panel.result.runs < 5000
