import json
from dataclasses import MISSING, fields, is_dataclass, replace
from pathlib import Path

import jsonschema
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from railway import with_call
from version_1 import RICH as VERSION_1
from version_2 import RICH, SPARSE

from trainpath.engine.formats import native
from trainpath.engine.model import Call, InputError, validate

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
    opened = native.decode(saved.read_bytes())
    assert replace(opened, inherited=()) == replace(VERSION_1, inherited=())
    recorded = json.loads(saved.read_bytes())["inherited"]
    assert {(each["kind"], tuple(map(tuple, each["calls"]))) for each in recorded} <= {
        (each.kind, each.calls) for each in opened.inherited
    }


@pytest.mark.parametrize(("name", "held"), [("version_2", RICH), ("version_2_sparse", SPARSE)])
def test_a_saved_file_of_version_2_opens_whole(name, held):
    saved = Path(__file__).parents[1] / f"fixtures/{name}.trainpath"
    assert native.decode(saved.read_bytes()) == held


def test_a_file_without_profiles_or_curves_does_not_mention_them():
    plain = native.encode(VERSION_1).decode()
    for field in "speed_limits", "gradients", "tractive_effort", "electric_brake", "like", "usual":
        assert field not in plain
    assert native.decode(plain.encode()) == VERSION_1


def test_that_file_sets_every_field():
    def parts(value):
        if is_dataclass(value):
            yield value
            value = tuple(getattr(value, field.name) for field in fields(value))
        for item in value if isinstance(value, tuple) else ():
            yield from parts(item)

    def default(field):
        return field.default if field.default_factory is MISSING else field.default_factory()

    used = {
        (type(part).__name__, field.name)
        for part in parts(RICH)
        for field in fields(part)
        if getattr(part, field.name) != default(field) or field.name == "model"
    }
    schema = native.schema()
    kinds = schema["$defs"] | {"Timetable": schema}
    every = {(name, field) for name, kind in kinds.items() for field in kind["properties"]}
    assert every - used == {("Timetable", "format"), ("Timetable", "version")}


def test_what_a_file_leaves_out_of_a_call_keeps_its_meaning():
    bare = Call("A", 0, 0)
    others = {field.name: getattr(bare, field.name) for field in fields(bare)[3:]}
    assert {name: value for name, value in others.items() if value is not None} == {
        "stop": False,
        "min_dwell_s": 0,
        "estimated": False,
    }


def test_the_published_schema_is_current_and_describes_the_files():
    root = Path(__file__).parents[2]
    schema = json.loads((root / "docs/trainpath-2.schema.json").read_text("utf-8"))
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
        (changed(lambda b: b.update(version=3)), "version 3.*Update trainpath"),
        (changed(lambda b: b.update(version=True)), "no valid format version"),
        (changed(lambda b: b.update(trians=[])), "trians: There is no such field"),
        (
            changed(lambda b: b["trains"][0]["calls"][1].update(arrival_s="noon")),
            r"trains\[0\].calls\[1\].arrival_s",
        ),
        (changed(lambda b: b["network"]["sections"].pop()), "no section between B and C"),
        (
            changed(lambda b: b["network"]["sections"][0].update(gradients=[[3, 1], [2, 1]])),
            "gradients, row 2: the km must rise",
        ),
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
