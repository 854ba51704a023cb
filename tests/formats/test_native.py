import datetime
import json
from dataclasses import replace
from pathlib import Path

import jsonschema
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from railway import line, train, with_call

from trainpath.engine.formats import native
from trainpath.engine.model import (
    Criteria,
    Delay,
    InputError,
    Link,
    Order,
    Request,
    Restriction,
    SlowTrain,
    Threshold,
    validate,
)
from trainpath.engine.rules import inherit_conflicts

FIRST = train("Ærø 1", "A 23:50, B 24:00-24:02, C 24:12")
RICH = inherit_conflicts(
    line(
        [2, 3, 2],
        with_call(
            FIRST,
            1,
            min_dwell_s=30,
            proven_run_s=590,
            planned_arrival_s=0,
            estimated=True,
            track=3,
            alighting=12,
        ),
        train("2", "A 23:51, B 24:01", day=1, untouchable=True, passengers=80, priority=2),
        date=datetime.date(2030, 1, 8),
        known_s=(-3600, 100_000),
        notes=("Made up.",),
        restrictions=(
            Restriction(start="A", end="B", from_s=0, until_s=600, speed_kmh=40, known_s=0),
        ),
        links=(Link(kind="connection", from_train="2", from_call=1, to_train="Ærø 1", to_call=1),),
        requests=(Request(origin="A", destination="C", earliest_s=0, latest_s=600),),
        delays=(Delay(train="2", call=1, delay_s=90, kind="arrival"),),
        slow_trains=(SlowTrain(train="Ærø 1", call=0, speed_kmh=30, until_call=1),),
        orders=(Order(train="Ærø 1", call=1, wait_for="2"),),
        now_s=85_000,
        criteria=Criteria(fare=3, thresholds=(Threshold(late_s=45, station="B"),)),
    )
)
DATA = native.encode(RICH)


def changed(change):
    body = json.loads(DATA)
    change(body)
    return json.dumps(body).encode()


def test_a_round_trip_loses_nothing():
    assert RICH.inherited
    assert native.decode(DATA) == RICH


def test_a_saved_file_of_version_1_opens_whole():
    saved = Path(__file__).parents[1] / "fixtures/version_1.trainpath"
    assert native.decode(saved.read_bytes()) == RICH


def test_the_published_schema_is_current_and_describes_the_files():
    root = Path(__file__).parents[2]
    schema = json.loads((root / "docs/trainpath-1.schema.json").read_text("utf-8"))
    assert schema == native.schema(), "run scripts/make_schema.py"
    for data in DATA, (root / "sample_timetables/single.trainpath").read_bytes():
        jsonschema.validate(json.loads(data), schema)
    misspelt = changed(lambda body: body["trains"][0]["calls"][0].update(platform=1))
    with pytest.raises(jsonschema.ValidationError, match="platform"):
        jsonschema.validate(json.loads(misspelt), schema)


def test_too_many_trains_are_refused_before_they_are_read():
    with pytest.raises(InputError, match="more than 200,000 trains"):
        native.decode(changed(lambda body: body.update(trains=[0] * 200_001)))


def test_a_moved_call_changes_one_line():
    moved = replace(RICH, trains=(with_call(RICH.trains[0], 1, arrival_s=86_410), RICH.trains[1]))
    lines = zip(DATA.splitlines(), native.encode(moved).splitlines(), strict=True)
    assert sum(before != after for before, after in lines) == 1


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_an_editor_may_change_the_encoding(encoding):
    assert native.decode(DATA.decode().encode(encoding)) == RICH


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (DATA[:300], r"damaged at line \d+, column \d+"),
        (b'{"a":' * 100_000, "not readable JSON"),
        (changed(lambda b: b.update(version=2)), "version 2.*Update trainpath"),
        (changed(lambda b: b.update(version=True)), "no valid format version"),
        (changed(lambda b: b.update(trians=[])), "trians: There is no such field"),
        (
            changed(lambda b: b["trains"][0]["calls"][1].update(arrival_s="noon")),
            r"trains\[0\].calls\[1\].arrival_s",
        ),
        (changed(lambda b: b["network"]["sections"].pop()), "no section between B and C"),
        (changed(lambda b: b["network"]["stations"][0].update(tracks=0)), "number of tracks"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_damage_is_named_with_its_place(data, message):
    with pytest.raises(InputError, match=message):
        native.decode(data)


@settings(max_examples=200, deadline=None, derandomize=True)
@given(st.integers(0, len(DATA)), st.integers(0, 12), st.text('0123456789e-."{}[],n', max_size=4))
def test_random_damage_gives_a_valid_timetable_or_a_message(start, length, filler):
    try:
        timetable = native.decode(DATA[:start] + filler.encode() + DATA[start + length :])
    except InputError as error:
        message = str(error)
    else:
        validate(timetable)
        return
    assert message.endswith(".")
