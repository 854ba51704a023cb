"""What is kept from one frame or edit to the next must equal what is made afresh."""

import random
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtGui import QImage
from railway import line, train

from trainpath.engine.model import format_time
from trainpath.engine.rules import check
from trainpath.engine.rules.checker import inherit_conflicts
from trainpath.gui.diagram import sheet
from trainpath.gui.jobs import checks as tasks
from trainpath.gui.jobs import wire


def run(name, minute, stations="ABC", dwell=2):
    times = [format_time(60 * (minute + more)) for more in (0, 10, 10 + dwell, 20 + dwell)]
    a, b, c = stations
    return train(name, f"{a} {times[0]}, {b} {times[1]}-{times[2]}, {c} {times[3]}")


def greys(desk):
    image = desk.window.view.grab().toImage().convertToFormat(QImage.Format.Format_Grayscale8)
    rows = np.array(image.constBits()).reshape(image.height(), -1)
    return rows[:, : image.width()].astype(int)  # without the padding, which holds anything


@pytest.mark.parametrize("down", [False, True])
def test_a_pan_paints_only_what_is_new_and_looks_the_same(desk, monkeypatch, down):
    desk.show(line([3, 3, 3], *(run(str(k), 7 * k, ("ABC", "CBA")[k % 2]) for k in range(200))))
    # Numbers slide along with their lines, and are placed afresh when the pan ends.
    desk.state.set_look(time_down=down, numbers=False)
    start = desk.at("B 8:30")
    desk.wheel(start, 4)
    before, wholes, paint_sheet = greys(desk), [], sheet.paint_sheet
    monkeypatch.setattr(sheet, "paint_sheet", lambda *a: wholes.append(paint_sheet(*a)))
    desk.press(start)
    for step in (30, 9), (160, 70), (-200, -60), (-260, 45):
        desk.move(start + QPoint(*step))
        slid = greys(desk)
    assert not wholes
    desk.release(start + QPoint(*step))
    fresh = greys(desk)
    assert len(wholes) == 1
    assert (abs(slid - fresh) > 60).sum() < (abs(before - fresh) > 60).sum() / 50


def test_checking_only_what_changed_finds_what_a_full_check_does(desk, monkeypatch):
    chance, lane, asked = random.Random(1), desk.window.pool.checks, []

    def any_run(name):
        minute, way = chance.randrange(480, 560), chance.choice(["ABC", "CBA"])
        return run(name, minute, way, chance.randrange(1, 25))

    desk.show(line([2, 2, 2], *(any_run(str(k)) for k in range(8))))
    submit = lane.submit
    monkeypatch.setattr(lane, "submit", lambda job: asked.append(job.task) or submit(job))
    for _ in range(40):
        timetable, name = desk.document.timetable, str(chance.randrange(12))
        rest = replace(timetable, trains=tuple(t for t in timetable.trains if t.id != name))
        desk.document.edit("", rest.with_trains([any_run(name)] * (chance.random() < 0.7)))
        if chance.random() < 0.7:
            desk.wait(lambda: desk.window.checker.complete)
            assert list(desk.window.checker.conflicts) == check(desk.document.timetable)
    assert set(asked) == {tasks.recheck}


def test_a_long_list_of_inherited_conflicts_travels_in_parts_and_is_rechecked_by_train(desk):
    # 22 trains at the same time: each of the 231 pairs conflicts in both sections.
    crowd = inherit_conflicts(line([30, 30, 30], *(run(str(k), 480, "ABC", 1) for k in range(22))))
    messages = list(wire.changes(None, crowd))
    assert max(len(message[1]) for message in messages if message[0] == "items") < 231
    desk.show(crowd)
    checker = desk.window.checker
    assert (len(checker.ledger), len(checker.ledger.new)) == (len(crowd.inherited), 0)
    kept = tuple(known for known in crowd.inherited if "3" not in dict(known.calls))
    desk.document.edit("", replace(crowd, inherited=kept))
    desk.settle()
    assert list(checker.conflicts) == check(desk.document.timetable)
    assert len(checker.ledger.new) == len(crowd.inherited) - len(kept)


def test_the_other_trains_are_not_stale_while_one_is_selected(desk):
    desk.show(line([2, 2, 2], run("1", 480, "ABC", 1), run("2", 520, "ABC", 1)))
    desk.state.select("1")
    for moved in run("1", 470, "ABC", 1), run("2", 500, "ABC", 1):
        greys(desk)
        desk.document.edit("", desk.document.timetable.with_trains([moved]))
        desk.settle()
        shown = greys(desk)
        for name in "2", "1":
            desk.state.select(name)
            afresh = greys(desk)
        assert np.array_equal(shown, afresh)
