"""The sync command."""

import pytest

from trainpath.engine import check, load

QUICK = "--iterations", 5000, "--time-limit", 600


def test_waits_fall_and_the_saved_timetable_has_them(run, tmp_path):
    out = tmp_path / "out.trainpath"
    code, data, _ = run(
        "sync", "sample:metro", "--window", "08:00-09:00", *QUICK, "--json", "-o", out
    )
    assert (code, data["status"], data["equal_weights"]) == (0, "feasible", False)
    assert data["after"]["mean_wait"] < 0.8 * data["before"]["mean_wait"]
    assert len(data["after"]["interchanges"]) == 8
    assert check(load(out)) == []
    # The passengers are shared out anew over the moved feeders.
    again = run("sync", out, "--evaluate", "--json").out["before"]["mean_wait"]
    assert again == pytest.approx(data["after"]["mean_wait"], rel=0.06)
    assert "shortens the mean wait" in run("sync", "sample:metro", *QUICK).out


def test_a_table_of_demand_and_the_study_of_freedom(run, tmp_path):
    (path := tmp_path / "od.csv").write_text("from,to,passengers,time\nnorthg,Weir,90,08:00\n")
    out = run("sync", "sample:metro", "--demand", path, "--freedom", "--iterations", 100).out
    assert "Tannery" in out
    assert "Exchange" not in out
    assert "Dwells ±10 s" in out


def test_no_interchange_and_an_impossible_bound_are_a_no(run):
    code, data, _ = run("sync", "sample:single", "--json")
    assert (code, data["before"]["mean_wait"]) == (1, None)
    assert "no interchange" in data["reason"]
    code, out, _ = run("sync", "sample:metro", "--longest-wait", 10, "--shift", 5)
    assert code == 1
    assert "The longest wait of 10 s cannot be met" in out


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--window 08:00", "must end after it begins"),
        ("--dwell-change -1", "the allowance for dwells in s must be from 0"),
        ("--method paper --even", "cannot even out"),
        ("--evaluate --freedom", "only one of"),
    ],
)
def test_bad_input(run, flags, message):
    code, _, err = run("sync", "sample:metro", *flags.split())
    assert code == 2
    assert message in err
