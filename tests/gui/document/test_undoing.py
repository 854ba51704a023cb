"""Any edits, undone, give back the first document, and no view lags behind on the way."""

import random
import weakref
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from railway import line, train
from random_edits import edit_a_train
from random_lines import random_case

from trainpath.engine.editing import infrastructure
from trainpath.engine.model import Change, InputError, Prices, format_time, validate
from trainpath.engine.rules import check, inherit_conflicts
from trainpath.gui.diagram.axis import Axis
from trainpath.gui.diagram.traces import Traces
from trainpath.gui.document.document import Document
from trainpath.gui.features.editing.feature import Editing
from trainpath.gui.features.editing.tables.feature import TablesFeature
from trainpath.gui.features.editing.tables.sheets import SHEETS
from trainpath.gui.features.editing.times import LEAVES, STATION

STEPS = 14
KEYS = "Alt+Right", "Alt+Shift+Left", "Ctrl+D", "Del"


def edit_a_table(chance, timetable):
    sheet = chance.choice([sheet for sheet in SHEETS.values() if sheet.rows(timetable)])
    key, item = chance.choice(list(sheet.rows(timetable).items()))
    columns = [sheet.column(item, k) for k in range(len(sheet.columns))]
    k = chance.choice([k for k, c in enumerate(columns) if c.read and c.applies(item)])
    return sheet.edited(timetable, {(key, k): chance.choice(["1", "3", "40"])})


def edit_the_line(chance, timetable):
    section, name = chance.choice(timetable.network.sections), f"New {chance.randrange(99)}"
    if chance.random() < 0.5:
        return infrastructure.remove_station(timetable, section.end)
    ends = section.start, section.end
    return infrastructure.add_station_between(timetable, name, *ends, section.length_km / 2)


def assert_no_view_is_stale(desk):
    window, timetable = desk.window, desk.document.timetable
    validate(timetable)
    desk.wait(lambda: window.checker.complete)
    assert set(window.checker.conflicts) == set(check(timetable))
    scene, axis = desk.frame.scene, Axis(timetable, desk.state.corridor)
    assert scene.axis.stations == axis.stations
    assert np.array_equal(scene.traces.pieces, Traces(timetable, axis, timetable.trains).pieces)
    sheet = window.feature(TablesFeature).dock.content.model
    assert sheet.rows == sheet.sheet.rows(timetable)
    if train := desk.state.selected:
        model = window.feature(Editing).times.table.model()
        rows = range(model.rowCount())
        names = [timetable.network.place_name(station) for station in train.route]
        assert [model.index(k, STATION).data() for k in rows] == names
        assert [model.index(k, LEAVES).data().lstrip("≈") for k in rows[:-1]] == [
            format_time(call.departure_s) for call in train.calls[:-1]
        ]
        assert desk.side.train.title.text() == f"{train.name} · {train.category}"


@pytest.mark.parametrize("seed", range(2))
def test_any_edits_undone_give_back_the_first_document(desk, seed):
    chance, document = random.Random(seed), desk.document
    desk.show(inherit_conflicts(random_case(seed, most_trains=6)[0]))
    desk.window.feature(TablesFeature).show_table(("Stations", "Sections")[seed])
    desk.window.view.setFocus()
    history = [document.timetable]
    while len(history) <= STEPS:
        timetable = document.timetable
        if timetable.trains:
            desk.state.select(chance.choice(timetable.trains).id)
        edit = chance.choice([None, edit_a_train, edit_a_train, edit_a_table, edit_the_line])
        if edit is None:
            desk.key(chance.choice(KEYS))
        else:
            with suppress(InputError):
                # Without any line there would be nothing left to edit.
                if (edited := edit(chance, timetable)).network.sections:
                    document.edit("Edit", edited)
        if document.history.count() == len(history):
            history.append(document.timetable)
            assert_no_view_is_stale(desk)
    for earlier in history[-2::-1]:
        desk.key("Ctrl+Z")
        assert document.timetable is earlier
        assert_no_view_is_stale(desk)
    assert not document.modified


def test_the_history_keeps_changes_and_no_timetable(qapp):
    one, two = train("1", "A 8:00, B 8:10"), train("2", "A 9:00, B 9:10")
    first, dear, document = line([2, 2], one, two), Prices(energy_per_kwh=1), Document()
    document.open(first)
    document.edit("Prices", replace(first, prices=dear))
    second = weakref.ref(document.timetable)
    document.edit("Delete", Change(removed=["1"]).apply(document.timetable))
    assert second() is None
    document.history.undo()
    assert document.timetable == replace(first, prices=dear)
    assert document.timetable.trains[0] is one
    document.history.undo()
    assert document.timetable is first
    document.history.setIndex(2)
    assert document.timetable == replace(first, prices=dear, trains=(two,))
