"""Comparing scenarios in the window."""

from dataclasses import replace

from desk import texts
from railway import line, train

from trainpath.engine import save
from trainpath.engine.cost import price_change
from trainpath.gui.features.comparing.feature import Comparing

BASE = line(
    [3, 3, 3], train("1", "A 8:00, B 8:30, C 9:00"), train("2", "C 15:00, B 15:10, A 15:20")
)
LATER = train("1", "A 8:40, B 9:10, C 9:40")


def settled(desk):
    comparing = desk.window.feature(Comparing)
    desk.wait(lambda: comparing.settled)
    desk.settle()
    return comparing.dock.content


def picture(desk):
    """Where train 1 first ran, and nothing else does."""
    at = desk.at("A-B 8:15")
    return desk.window.view.grab().toImage().copy(at.x() - 8, at.y() - 8, 16, 16)


def test_a_snapshot_follows_edits_and_undo_until_it_is_ended(desk):
    desk.show(BASE)
    desk.key("Ctrl+Shift+C")
    panel = desk.window.feature(Comparing).dock.content
    desk.push(panel.snapshot_button)
    assert settled(desk).summary.text() == "No train differs (2 trains)."
    edited = replace(BASE, trains=(LATER, train("3", "A 9:30, B 9:40")))
    desk.document.edit("Edit", edited)
    assert settled(desk).summary.text() == "1 added, 1 removed, 1 changed, 0 alike"
    assert panel.figure.text() == f"{price_change(BASE, edited).total:+,.0f} EUR"
    assert "40 min later throughout" in texts(panel.rows)[2]
    assert any("Cancelled runs and stops" in text for text in texts(panel.rows))
    desk.click_row(panel.rows, 1)
    assert desk.frame.viewport.times_s[0] < 15 * 3600 < desk.frame.viewport.times_s[1]
    desk.click_row(panel.rows, 2)
    assert desk.state.selected.id == "1"
    desk.document.history.undo()
    assert texts(settled(desk).rows) == []
    desk.push(panel.end_button)
    assert not desk.window.feature(Comparing).dock.is_open
    assert desk.frame.scene.layers == ()


def test_the_file_as_opened_is_dashed_under_the_open_one(desk):
    desk.show(BASE)
    desk.document.edit("Shift", BASE.with_trains([LATER]))
    desk.window.menus.actions["compare_saved"].trigger()
    settled(desk)
    desk.key("Ctrl+Shift+C")
    dashed = picture(desk)
    desk.window.menus.actions["compare_end"].trigger()
    assert picture(desk) != dashed


def test_another_file_and_one_that_cannot_be_read(desk, choose, tmp_path):
    save(BASE, tmp_path / "other.csv")
    (tmp_path / "broken.trainpath").write_text("{")
    desk.show(BASE.with_trains([LATER]))
    for name in "other.csv", "broken.trainpath":
        choose(tmp_path / name)
        desk.window.menus.actions["compare_file"].trigger()
        assert settled(desk).other.text() == "Dashed: other.csv"
    assert "broken.trainpath" in desk.window.errors.message.text()
    assert "40 min later throughout" in texts(settled(desk).rows)[0]
    desk.show(BASE)
    assert not desk.window.feature(Comparing).active
