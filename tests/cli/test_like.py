from pathlib import Path

import pytest
from railway import line, train

from trainpath.engine import load, save

RUNNING = Path(__file__).parents[1] / "fixtures/running"
AT_NOON = "--depart", "12:00-12:00", "--method", "exact"
ENDS = "--from", "A", "--to", "C"


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "line.trainpath"
    save(line([3] * 3, train("L1", "A 8:00, B 8:07-8:09, C 8:15", "fast")), path)
    return path


def test_another_like_this_one(run, file):
    calls = run("insert", file, "--like", "l1", *AT_NOON, "--json").out["calls"]
    assert [call["departure"] for call in calls] == ["12:00:00", "12:09:00", "12:15:00"]


def test_a_type_that_is_named_wins_even_if_it_is_the_default(run, file, tmp_path):
    out = tmp_path / "out.trainpath"
    run("insert", file, "--like", "L1", "--type", "freight", *AT_NOON, "-o", out)
    new = load(out).train("Extra 1")
    assert (new.category, new.calls[1].min_dwell_s) == ("freight", 120)


def test_a_stop_without_minutes_has_the_usual_dwell(run, file):
    result = run("insert", file, *ENDS, "--type", "fast", "--stop", "B", *AT_NOON, "--json")
    stop = result.out["calls"][1]
    assert (stop["arrival"], stop["departure"]) == ("12:05:15", "12:07:15")


def test_stock_of_the_timetable_or_from_a_file(run, file, tmp_path):
    result = run("insert", file, *ENDS, "--stock", "slow", *AT_NOON, "--json")
    assert result.out["arrival"] == "12:21:00"
    out = tmp_path / "out.trainpath"
    run("insert", file, *ENDS, "--stock", RUNNING / "goods.yaml", *AT_NOON, "-o", out)
    after = load(out)
    assert after.stock_of(after.train("Extra 1")).tractive_effort


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--from", "A"), "Give --from and --to"),
        (("--like", "L7"), "no train 'L7'"),
        ((*ENDS, "--stock", "steam"), "no rolling stock 'steam'"),
        ((*ENDS, "--stock", "missing.yaml"), "missing.yaml"),
    ],
)
def test_bad_input(run, file, arguments, message):
    result = run("insert", file, *arguments, *AT_NOON)
    assert result.code == 2
    assert message in result.err
