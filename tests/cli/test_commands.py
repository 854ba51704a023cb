"""The command line, as a script would use it."""

import json
import os
import subprocess
import sys
from dataclasses import replace

import pytest
from railway import line, shared_file, train

from trainpath.engine import Delay, check, load, save
from trainpath.engine.rules import added_conflicts


def test_info(run):
    result = run("info", "sample:mixed", "--json")
    assert (result.code, result.out["stations"], result.out["trains"]) == (0, 31, 140)
    assert "Made up" in run("info", "sample:mixed").out


def test_check_says_yes_or_no(run, tmp_path):
    assert run("check", "sample:single", "--json")[:2] == (0, {"conflicts": []})
    path = tmp_path / "close.trainpath"
    save(line([2, 2], train("1", "A 8:00, B 8:10"), train("2", "A 8:02, B 8:12")), path)
    result = run("check", path, "--json")
    (conflict,) = result.out["conflicts"]
    assert result.code == 1
    assert [conflict[key] for key in ("kind", "trains", "place", "time")] == [
        "following",
        ["1", "2"],
        "A – B",
        "08:02:00",
    ]
    assert run("check", path, "--headway", 120).code == 0
    assert "opposing" in run("check", "sample:utrecht", "--line-tracks", 1).out


def test_convert_keeps_the_times(run, tmp_path):
    assert run("convert", "sample:single", tmp_path / "out.csv").code == 0

    def times(timetable):
        return {t.name: [(c.arrival_s, c.departure_s) for c in t.calls] for t in timetable.trains}

    assert times(load(tmp_path / "out.csv")) == times(load("sample:single"))


@pytest.mark.parametrize(
    ("name", "origin", "destination"),
    [("mixed", "aldmoor", "port"), ("single", "high", "wex"), ("utrecht", "Utrecht", "den bosch")],
)
@pytest.mark.parametrize("flags", [(), ("--no-yield",)])
def test_insert_on_each_sample(run, tmp_path, name, origin, destination, flags):
    out = tmp_path / "out.trainpath"
    where = "--from", origin, "--to", destination, "--depart", "09:00-11:00"
    result = run("insert", f"sample:{name}", *where, "--name", "X1", *flags, "-o", out, "--json")
    assert result.code == 0
    assert result.out["cost"]["total"] > 0
    before, after = load(f"sample:{name}"), load(out)
    assert check(after) == []
    assert 9 * 3600 <= after.train("X1").departure_s <= 11 * 3600
    if flags:
        assert after.trains[:-1] == before.trains


@pytest.mark.parametrize(
    ("feed", "date", "origin", "destination", "tracks"),
    [
        ("caltrain_2023.zip", "2023-11-07", "San Francisco", "San Jose", 2),
        ("romania_rail.zip", "2026-03-11", "Ploiesti Sud", "Maneciu", 1),
    ],
)
def test_insert_into_a_published_timetable(run, tmp_path, feed, date, origin, destination, tracks):
    source, plain, out = (
        shared_file(f"timetables/gtfs/{feed}"),
        tmp_path / "a.trainpath",
        tmp_path / "b.trainpath",
    )
    assert run("convert", source, plain, "--date", date).code == 0
    where = "--from", origin, "--to", destination, "--depart", "09:00-11:00"
    assert run("insert", plain, *where, "-o", out).code == 0
    before, after = load(plain), load(out)
    assert added_conflicts(before, after) == []
    assert after.network.section(*after.trains[-1].route[-2:]).tracks == tracks


def test_a_full_request(run):
    result = run(
        *("insert", "sample:single", "--from", "wex", "--to", "stony", "--via", "tarnside"),
        *("--arrive", "23:50-01:30", "--wanted", "01:10", "--stop", "marlpit=2.5"),
        *("--type", "light", "--top-speed", 70, "--json"),
    )
    calls = result.out["calls"]
    assert [call["station"] for call in calls if call["booked"]] == [
        "Wexcombe",
        "Marlpit",
        "Tarnside",
        "Stonyford",
    ]
    assert "25:10:00" <= result.out["arrival"] < "25:11:00"  # a buffer is worth a few seconds
    assert max(step["speed_kmh"] for step in result.out["steps"]) <= 70


def test_repath_from_where_a_train_is_held(run, tmp_path):
    out = tmp_path / "late.trainpath"
    result = run(
        "repath", "sample:single", "--train", 7111, "--at", "marl", "--minutes", 12, "-o", out
    )
    assert result.code == 0
    assert "Is held 12 min at Marlpit" in result.out
    after = load(out)
    held = after.train("7111").calls[2]
    assert held.departure_s >= held.planned_departure_s + 720
    assert check(after) == []


@pytest.mark.parametrize(
    ("source", "late", "at"),
    [
        (("sample:single",), "7111", "marl"),
        (("sample:utrecht",), "16011", "Culemborg"),
        (("timetables/gtfs/caltrain_2023.zip", "--date", "2023-11-07"), "106", "Belmont"),
    ],
)
def test_delay(run, tmp_path, source, late, at):
    file, *flags = source
    file = file if file.startswith("sample:") else shared_file(file)
    costs = {}
    for method in "auto", "keep-order", "first-come":
        out = tmp_path / f"{method}.trainpath"
        mark = "--train", late, "--at", at, "--minutes", 18, "--method", method
        result = run("delay", file, *flags, *mark, "-o", out, "--json")
        assert (result.code, result.out["status"]) == (0, "feasible")
        assert result.out["forecast"][0]["train"] == late
        assert len(load(out).delays) == 1
        assert check(load(out)) == []
        costs[method] = result.out["cost"]["total"]
    assert 0 < costs["auto"] < costs["keep-order"]
    assert costs["auto"] <= costs["first-come"]


def test_several_disturbances_and_an_order_in_words(run):
    late = "--train", "16013", "--at", "Lunetten", "--minutes", 9
    closed = "--close", "Geld", "Zalt", "09:15-09:42", "--track", 1
    result = run("delay", "sample:utrecht", *late, *closed, "--criterion", "passenger-delay")
    assert result.code == 0
    assert "825 leaves Geldermalsen 29 min 23 s late, by a closure." in result.out
    assert "takes the opposite track from Geldermalsen to Zaltbommel" in result.out
    assert "Passenger delay, min *" in result.out


def test_delay_answers_what_is_saved_in_the_file(run, tmp_path):
    marked = replace(load("sample:single"), delays=(Delay(train="7111", call=2, delay_s=720),))
    save(marked, path := tmp_path / "marked.trainpath")
    typed = run(
        "delay", "sample:single", "--train", 7111, "--at", "marl", "--minutes", 12, "--json"
    )
    assert run("delay", path, "--json").out["cost"] == typed.out["cost"]


def test_an_order_that_cannot_be_followed_is_status_1(run):
    # Linden Halt has one track.
    result = run("delay", "sample:single", "--wait", "7111", "Linden", "7113")
    assert result.code == 1
    assert "waiting for each other" in result.out


def test_simulate(run):
    study = "simulate", "sample:single", "--runs", 5, "--window", "08:00-12:00"
    result = run(*study, "--json")
    assert (result.code, result.out["runs"], result.out["calm_punctuality"]) == (0, 5, 1)
    assert result.out["punctuality"] > run(*study, "--late", 10, "--json").out["punctuality"] > 0
    assert "The least punctual" in run(*study).out


def test_no_path_is_status_1_and_writes_nothing(run, tmp_path):
    out = tmp_path / "out.csv"
    where = "--from", "Wexcombe", "--to", "Marlpit", "--depart", "09:05"
    result = run("insert", "sample:single", *where, "--no-yield", "-o", out, "--json")
    assert (result.code, result.out["status"]) == (1, "none")
    assert "7109" in result.out["reason"]
    assert result.out["blocked_by"] == ["7109"]
    assert result.out["nearest_departure"]
    assert not out.exists()


def test_pins_and_alternatives(run):
    where = "--from", "wex", "--to", "high", "--depart", "09:00-11:00", "--wanted", "10:00"
    pinned = run("insert", "sample:single", *where, "--pin", "tarn=11:20", "--json").out
    assert {call["station"]: call["departure"] for call in pinned["calls"]}[
        "Tarnside"
    ] == "11:20:00"
    found = run("insert", "sample:single", *where, "--alternatives", "--json").out
    assert found["alternatives"][0]["cost"] == found["cost"]
    assert "disturbs nobody" in run("insert", "sample:single", *where, "--alternatives").out


def test_slots(run):
    where = "--from", "wex", "--to", "high"
    slot = run("slots", "sample:single", *where, "--json").out["slots"][200]
    found = run(
        "insert",
        "sample:single",
        *where,
        "--depart",
        slot["departure"],
        "--method",
        "exact",
        "--json",
    )
    assert slot["cost"] * 0.99 <= found.out["cost"]["total"] <= slot["cost"]
    assert len(run("slots", "sample:single", *where).out.splitlines()) == 25


def test_batch_saves_what_it_can_and_says_who_was_refused(run, tmp_path):
    table, out = tmp_path / "requests.csv", tmp_path / "out.trainpath"
    table.write_text("name,from,to,depart\nX1,wex,high,09:00-11:00\nX2,wex,marl,09:05\n")
    result = run("batch", "sample:single", table, "--no-yield", "-o", out, "--json")
    assert result.code == 1
    assert [row["status"] for row in result.out["requests"]] == ["feasible", "none"]
    assert load(out).trains[-1].name == "X1"
    assert (
        "X2: no path. Wexcombe – Linden Halt"
        in run("batch", "sample:single", table, "--no-yield").out
    )


def test_repath(run, tmp_path):
    path = tmp_path / "dawdling.trainpath"
    save(line([2, 2], train("1", "A 8:00, B 8:19")), path)
    result = run("repath", path, "--train", "1", "-o", path, "--json")
    assert (result.code, result.out["arrival"]) == (0, "08:10:30")
    assert result.out["cost"]["total"] < 0
    assert run("repath", path, "--train", "1").code == 1


def test_displib_solves_and_verifies(run, tmp_path):
    # Two trains need one track for 10 s each, so one is 10 s late.
    steps = [
        {"successors": [1]},
        {"min_duration": 10, "resources": [{"resource": "track"}], "successors": [2]},
        {"successors": []},
    ]
    terms = [
        {"type": "op_delay", "train": k, "operation": 2, "threshold": 10, "coeff": 1}
        for k in (0, 1)
    ]
    problem, out = tmp_path / "problem.json", tmp_path / "solution.json"
    problem.write_text(json.dumps({"trains": [steps, steps], "objective": terms}))
    result = run("displib", problem, "-o", out, "--iterations", 50, "--json")
    assert (result.code, result.out["status"], result.out["objective"]) == (0, "feasible", 10)
    assert run("displib", problem, "--verify", out)[:2] == (0, "Legal, with objective 10.\n")
    out.write_text(out.read_text().replace('"time": 20', '"time": 19'))
    assert run("displib", problem, "--verify", out).code == 1


INSERT = ("insert", "sample:single", "--from", "wex", "--to", "high")
DELAY = ("delay", "sample:single", "--train", "7101")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("info", "missing.csv"), "missing.csv"),
        (("inof", "sample:mixed"), "Did you mean 'info'"),
        (("info", "sample:nope"), "mixed, single, utrecht"),
        (("info", "sample:mixed", "--date", "7/11/23"), "YYYY-MM-DD"),
        (("info", "sample:mixed", "--headway", "0"), "headway"),
        (("convert", "sample:single", "out.doc"), ".trainpath"),
        (INSERT, "--depart or --arrive"),
        ((*INSERT, "--depart", "9am"), "--depart: '9am' is not a time"),
        ((*INSERT, "--depart", "9:00", "--stop", "marl=long"), "'long' is not a number"),
        ((*INSERT, "--depart", "9:00", "--method", "magic"), "no method 'magic'"),
        ((*INSERT, "--depart", "9:00", "--via", "Tornside"), "Nearest: Tarnside"),
        ((*DELAY, "--at", "high", "--minutes", "5", "--kind", "stop"), "ends at High Averley"),
        ((*DELAY, "--at", "marl"), "one --train, one --at and one --minutes"),
        (
            (*DELAY, "--at", "marl", "--minutes", "5", "--kind", "entry"),
            "does not enter at Marlpit",
        ),
        ((*DELAY, "--at", "marl", "--minutes", "5", "--criterion", "joy"), "no criterion 'joy'"),
        ((*DELAY, "--at", "marl", "--minutes", "5", "--method", "exact"), "keep-order, first-come"),
        (DELAY[:2], "Nothing is disturbed"),
        ((*DELAY[:2], "--close", "wex", "marl", "09:00"), "a span of time"),
        ((*DELAY[:2], "--close", "wex", "marl", "9:00-9:30", "--track", "2"), "has no track 2"),
        ((*DELAY, "--at", "marl", "--minutes", "-5"), "--minutes"),
    ],
)
def test_bad_input_is_one_line_and_status_2(run, arguments, message):
    result = run(*arguments)
    assert (result.code, result.out) == (2, "")
    assert message in result.err
    assert len(result.err.splitlines()) == 1


def without_screen(*arguments):
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {key: value for key, value in os.environ.items() if key not in hidden}
    command = [sys.executable, "-m", "trainpath.cli", *arguments]
    return subprocess.run(command, env=environment, capture_output=True, text=True, timeout=120)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a screen")
def test_without_a_screen_the_app_points_to_the_command_line():
    result = without_screen()
    assert result.returncode == 2
    assert "trainpath --help" in result.stderr


def test_plot_needs_no_screen(tmp_path):
    out = tmp_path / "day.png"
    result = without_screen("plot", "sample:single", out, "--from", "marl", "--to", "cragg")
    assert (result.returncode, result.stderr) == (0, "")
    assert out.read_bytes().startswith(b"\x89PNG")
