"""One train over one track, beside what others have published."""

import subprocess
import sys
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import pytest
from published_runs import (
    LEAST_ENERGY_KWH,
    LEAST_ENERGY_S,
    PATHS,
    TRAINS,
    as_in_ms_eetc,
    published_time_s,
)
from railway import shared_file, stock

from trainpath.engine import (
    Network,
    Options,
    Request,
    Section,
    Station,
    Timetable,
    insert,
    load_stock,
    run_train,
)
from trainpath.engine.editing.infrastructure import add_station_between
from trainpath.engine.formats.running import load_running_path

FILES = Path(__file__).resolve().parents[1] / "fixtures/running"
GOODS = "run", "--path", FILES / "hill.yaml", "--stock", FILES / "goods.yaml"


@pytest.mark.parametrize("path", PATHS)
@pytest.mark.parametrize("train", TRAINS)
def test_the_least_times_are_those_of_trainruns(run, train, path):
    folder = shared_file("running")
    files = folder / f"trainruns/paths/{path}.yaml", folder / f"trainruns/trains/{train}.yaml"
    found = run("run", "--path", files[0], "--stock", files[1], "--json").out
    assert found["running_time_s"] == pytest.approx(published_time_s(folder, train, path), 0.007)


def test_the_least_energy_is_that_of_ms_eetc():
    virm = as_in_ms_eetc(load_stock(shared_file("running/ms-eetc/NL_Intercity_VIRM6.json")))
    track = shared_file("running/ttobench/00_var_speed_limit_100.json")
    found = run_train(track, virm, time_s=LEAST_ENERGY_S)
    assert found.running_time_s == pytest.approx(LEAST_ENERGY_S, abs=0.5)
    assert found.profile.energy_kwh == pytest.approx(LEAST_ENERGY_KWH, rel=0.01)


def test_a_run_without_resistance_can_be_worked_out():
    # 50 kN take 100 t to 20 m/s in 40 s and 400 m, and braking takes the same. 1,200 m take 60 s.
    train = stock("plain", 72, tractive_effort=((0, 50),), braking_ms2=0.5)
    found = run_train(Section(start="A", end="B", length_km=2), train)
    assert found.running_time_s == pytest.approx(140, abs=0.1)
    assert found.profile.traction_kwh == pytest.approx(50 * 400 / 3600, rel=0.001)


def test_more_time_saves_energy_and_the_profile_bears_it_out(run):
    quickest = run(*GOODS, "--json").out
    time_s = 1.1 * quickest["running_time_s"]
    eased = run(*GOODS, "--time", time_s, "--json").out
    assert eased["running_time_s"] == pytest.approx(time_s, abs=0.2)
    assert eased["traction_kwh"] < 0.9 * quickest["traction_kwh"]
    for found in quickest, eased:
        assert found["energy_kwh"] == pytest.approx(found["traction_kwh"] / 0.85, rel=0.001)
        points = [(p["km"], p["time_s"], p["speed_kmh"]) for p in found["profile"]]
        assert (points[0], points[-1]) == ((0, 0, 0), (10, found["running_time_s"], 0))
        # The limit holds until the rear, 80 m behind, has left it.
        assert max(kmh for km, _, kmh in points if 6 <= km <= 7.08) <= 60.01
        for (km, at_s, kmh), (to_km, to_s, to_kmh) in pairwise(points):
            assert 0 <= to_km - km <= 0.1
            assert (to_s - at_s) * (kmh + to_kmh) / 7200 == pytest.approx(to_km - km, abs=2e-4)


def test_a_time_below_the_least_is_a_no_that_names_one_that_works(run):
    refusal = run(*GOODS, "--time", 300)
    least_s = refusal.out.split("the least time is ")[1].split()[0]
    assert (refusal.code, run(*GOODS, "--time", least_s).code) == (1, 0)


def test_a_stall_is_a_no_that_names_the_climb_and_a_load_that_works(run):
    refusal = run(*GOODS, "--mass", 5000, "--json")
    assert (refusal.code, refusal.out["status"]) == (1, "none")
    assert "climb of 12.5 ‰" in refusal.out["reason"]
    load_t = refusal.out["reason"].split("this run is ")[1].split()[0].replace(",", "")
    assert run(*GOODS, "--mass", load_t).code == 0


def test_the_report_says_what_was_assumed_and_where_to_coast(run):
    text = run(*GOODS, "--time", 700, "--advice").out
    assert "10.000 km in 700" in text
    assert "efficiency of 85%" in text
    assert "coast" in text


@pytest.mark.parametrize("wrong", [("--time", "nan"), ("--mass", 0), ("--stock", "nowhere.yaml")])
def test_bad_input_gets_one_line(run, wrong):
    result = run(*GOODS, *wrong)
    assert (result.code, result.out, result.err.count("\n")) == (2, "", 1)


def test_a_run_waits_for_no_compiler():
    script = (
        "import sys; from trainpath.engine import run_train;"
        "run_train(*sys.argv[1:], time_s=700); sys.exit('numba' in sys.modules)"
    )
    assert subprocess.call([sys.executable, "-c", script, GOODS[2], GOODS[4]]) == 0


@pytest.mark.parametrize("train", TRAINS)
def test_east_saxony_in_14_sections_gives_a_path_with_the_published_time(train):
    folder = shared_file("running")
    whole = load_running_path(folder / "trainruns/paths/realworld.yaml").section("0", "14")
    ends = tuple(Station(id=end, name=end) for end in ("0", "14"))
    timetable = Timetable(network=Network(stations=ends, sections=(whole,)))
    for _ in range(13):
        behind = timetable.network.sections_at["14"]
        name, start = str(len(timetable.network.stations) - 1), next(iter(behind))
        timetable = add_station_between(timetable, name, start, "14", whole.length_km / 14)
    hurried = replace(load_stock(folder / f"trainruns/trains/{train}.yaml"), cost_per_hour=1e5)
    request = Request(
        origin="0", destination="14", earliest_s=0, latest_s=0, stock=hurried, supplement_percent=0
    )
    path = insert(timetable, request, Options(method="exact")).train
    assert len(path.calls) == 15
    assert path.arrival_s == pytest.approx(published_time_s(folder, train, "realworld"), 0.007)
