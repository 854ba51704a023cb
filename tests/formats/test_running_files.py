"""railtoolkit's and TTOBench's trains and tracks, on made-up files."""

import json
import re
from pathlib import Path

import pytest
import yaml

from trainpath.engine import InputError, load_stock
from trainpath.engine.formats.running import find_stock, load_running_path, stock_in
from trainpath.engine.physics.traction import traction_of

FILES = Path(__file__).resolve().parents[1] / "fixtures/running"
GOODS, HILL, TRACK, UNIT = (
    (FILES / name).read_text() for name in ("goods.yaml", "hill.yaml", "hill.json", "unit.json")
)
FORMATION = "[engine, hopper, hopper, hopper, hopper]"


@pytest.fixture
def written(tmp_path):
    def written(text, encoding="utf-8"):
        (tmp_path / "file").write_text(text, encoding=encoding)
        return tmp_path / "file"

    return written


def test_a_formation_runs_full_and_rotates_by_its_empty_mass():
    found = find_stock(FILES / "goods.yaml")
    stock = found.stock
    assert (stock.id, stock.mass_t, stock.length_m, stock.top_speed_kmh) == ("goods", 400, 80, 100)
    assert stock.rotating_mass == pytest.approx(0.07)
    assert stock.tractive_effort == ((0, 200), (50, 200), (100, 100))
    # The engine: 3 × 60 + 1 × 20 + 5 × 80 × 1.15². The wagons: 320 × (1.5 + 4).
    assert 400 * stock.resistance_n_per_kn(100) == pytest.approx(729 + 1760, rel=1e-5)
    assert (stock.braking_ms2, stock.resistance.regeneration, found.passenger) == (0.225, 0, False)
    assert "0.225 m/s² is assumed" in found.notes[0]


def test_coaches_meet_a_head_wind_and_brake_harder(written):
    stock = load_stock(written(GOODS.replace("type: freight", "type: passenger")))
    wagons = 320 * (1.5 + 4 * 1.15**2)
    assert 400 * stock.resistance_n_per_kn(100) == pytest.approx(729 + wagons, rel=1e-5)
    assert stock.braking_ms2 == 0.375


def test_two_engines_pull_together_and_one_alone_is_a_train(written):
    double = load_stock(written(GOODS.replace("[engine,", "[engine, engine,")))
    assert (double.mass_t, double.tractive_effort[-1]) == (480, (100, 200))
    light = load_stock(written(re.sub(r"(?s)trains:.*?vehicles:", "vehicles:", GOODS)))
    assert (light.id, light.mass_t, light.top_speed_kmh) == ("engine", 80, 120)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (json.dumps(yaml.safe_load(GOODS), indent="\t"), "utf-8"),
        (GOODS.replace("\n", "\r\n"), "utf-8-sig"),
        (GOODS, "utf-16"),
        (GOODS.replace("200000", "2e5").replace("length: 20", "length: 020"), "utf-8"),
        (GOODS.replace("hopper", "NO").replace('"2022.05"', "2024.07"), "utf-8"),
    ],
    ids=["json", "windows", "utf-16", "yaml 1.2 numbers", "yaml 1.2 words"],
)
def test_other_spellings_give_the_same_train(written, text, encoding):
    assert load_stock(written(text, encoding)) == load_stock(FILES / "goods.yaml")


def test_one_of_several_trains_is_chosen_by_its_id(written):
    path = written(GOODS.replace("vehicles:", "  - {id: light, formation: [engine]}\nvehicles:"))
    assert [found.id for found in stock_in(path)] == ["goods", "light"]
    assert load_stock(f"{path}#light").mass_t == 80
    with pytest.raises(InputError, match=r"2 trains: goods, light. Name one, as in .*file#goods"):
        load_stock(path)
    with pytest.raises(InputError, match="no train 'heavy', only goods, light"):
        load_stock(f"{path}#heavy")


def test_a_ttobench_train_is_read_in_the_units_that_it_names():
    stock = load_stock(FILES / "unit.json")
    assert (stock.mass_t, stock.length_m, stock.top_speed_kmh) == (100, 75, 144)
    assert (stock.efficiency, stock.resistance.regeneration, stock.braking_ms2) == (0.9, 0.75, 0.8)
    traction = traction_of(stock)
    assert traction.pull_ms2(0) == pytest.approx(1)
    assert 108_000 * traction.pull_ms2(40) == pytest.approx(2e6 / 40)
    assert 108_000 * traction.drag_ms2(20) == pytest.approx(1500 + 20 * 20 + 0.4 * 72**2)
    assert (stock.electric_brake[0], stock.electric_brake[-1]) == ((72, 100), (144, 50))


def test_every_form_of_a_path_gives_the_same_profile(written):
    keyed = """
        schema_version: "2024.07"
        paths:
          - id: falling mileage, and only what changes
            characteristic_sections:
              - {position: 10000, speed: 100}
              - {position: 7000, resistance: 12.5}
              - {position: 4000, speed: 60}
              - {position: 3000, speed: 100, resistance: -8}
              - {position: 0, speed: 100}
    """
    for path in FILES / "hill.yaml", FILES / "hill.json", written(keyed):
        assert load_running_path(path).section("A", "B").pieces_from("A") == (
            (3000, 100, 0),
            (3000, 100, 12.5),
            (1000, 60, 12.5),
            (3000, 100, -8),
        )
    assert load_running_path(FILES / "hill.json").stops_km == (4,)


def test_a_curve_resists_like_a_climb_but_is_no_gradient_of_the_line(written):
    units = dict.fromkeys(("position", "radius at start", "radius at end"), "m")
    values = [[0, "infinity", -517], [1000, -517, -517], [2000, "infinity", "infinity"]]
    body = json.loads(TRACK) | {"curvatures": {"units": units, "values": values}}
    path = load_running_path(written(json.dumps(body)))
    felt = [permille for _, _, permille in path.section("A", "B").pieces_from("A")[:3]]
    assert felt == pytest.approx([0.5, 1, 0], abs=0.001)
    assert path.profile == load_running_path(FILES / "hill.json").profile


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GOODS.replace("mass: 80", "mass: 80,5"), "vehicle engine, mass: it must be a number"),
        (GOODS.replace("    length: 15\n", ""), "vehicle hopper, length: it is missing"),
        (GOODS.replace("[engine,", "[engin,"), "place 1: the file has no vehicle 'engin'"),
        (GOODS.replace(FORMATION, "[hopper]"), "it has no traction unit"),
        (GOODS.replace("[100, 1", "[10, 1"), "row 3, km/h: the speed must rise"),
        (GOODS.replace("000]", "]"), "It must be in N, not kN"),
        (GOODS.replace("2022.05", "2031.01"), "schema_version: it must be 2022.05 or 2024.07"),
        (GOODS.replace("mass: 80", "mass: 80\n    mass: 8"), "The key 'mass' is given twice"),
        (GOODS.replace("hopper]", "hopper"), "The YAML is damaged at line 10"),
        (
            GOODS.replace("    mass: 80", "\tmass: 80"),
            "line 16, 'mass: 80': it is indented with a tab",
        ),
        ("a: " + "[" * 100_000, "nest"),
        ("a: !!python/name:os.getcwd", "The YAML is damaged at line 1"),
        (UNIT.replace('"kg"', '"lb"'), "At mass, unit: it must be kg or t, not 'lb'"),
        (UNIT[:-5], "The JSON is damaged at line 17"),
        (HILL, "It holds a track, where a train is needed"),
        ("train,station\n1,A", "neither railtoolkit rolling stock"),
    ],
    ids=range(16),
)
def test_a_faulty_train_is_refused_by_its_place(written, text, message):
    with pytest.raises(InputError, match=f"file: .*{message}"):
        load_stock(written(text))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HILL.replace("[8000", "[4000"), "row 3, position: it must rise, but 4000 follows 5000"),
        (HILL.replace("12.5", "12,5"), r"row 2: it must be a row of 3 values \(position, speed"),
        (HILL.replace("60", "0"), "row 3, speed: it must be from 1 to 1000, not 0"),
        (TRACK.replace("[7, -8]", "[70, -8]"), "row 3, position: km 70 lies beyond the last stop"),
        (TRACK.replace("[0, 100], ", ""), "it must be 0, the start of the track"),
        (GOODS, "It holds a train, where a track is needed"),
    ],
    ids=range(6),
)
def test_a_faulty_track_is_refused_by_its_place(written, text, message):
    with pytest.raises(InputError, match=f"file: .*{message}"):
        load_running_path(written(text))
