"""The flow command."""

import pytest

from trainpath.engine import check, load


def test_the_papers_example_needs_no_timetable(run):
    flags = "flow --rate 0.26 --risk 0.1 --stops 5 --safe-headway 240"
    assert run(*flags.split(), "--json").out["headway_minutes"] == pytest.approx(5.77, abs=0.005)
    assert "the figure of Davydov" in run("flow").out


def test_records_periods_and_the_saving(run, tmp_path):
    (records := tmp_path / "stops.csv").write_text("minutes\n" + "2\n" * 18 + "10\n11\n")
    arguments = "flow", "sample:mixed", "--records", records, "--stops", 1, "--risk", 0.05
    code, data, _ = run(*arguments, "--json", "-o", tmp_path / "out.trainpath")
    # One record in twenty is longer than 10 min, and the safe headway is 4.
    assert (code, data["headway_minutes"], data["law"]["kind"]) == (0, 14, "sample")
    assert {p["mode"] for p in data["directions"][1]["periods"]} == {"economy", "intensive"}
    assert data["economy"]["saved_kwh"] > 0
    saved = load(tmp_path / "out.trainpath")
    assert (check(saved), len(saved.unscheduled_stops_s)) == ([], 20)
    assert "####" in run(*arguments).out


def test_waiting_trains_are_ordered_and_a_profit_curve_is_given(run, tmp_path):
    out = tmp_path / "out.trainpath"
    data = run("flow", "sample:mixed", "--depart", "13:30-14:30", "--json", "-o", out).out
    sent = [train["name"] for train in data["ordering"]["trains"] if train["departure"]]
    assert data["ordering"]["gain"] > 0
    assert [train.name for train in load(out).trains[140:]] == sent
    held = "--train", 5203, "--at", "Marlpit", "--minutes", 10, "--income", 900
    last = run("flow", "sample:single", *held, "--json").out["profit"]["calls"][-1]
    assert last["actual"] <= last["adjusted"] < last["planned"] < 900
    assert "ΔB" in run("flow", "sample:single", *held).out


def test_a_line_without_freight_still_has_its_periods(run):
    code, out, _ = run("flow", "sample:utrecht")
    assert code == 0
    assert "Periods from Den Bosch" in out
    assert "No freight train runs on this line." in out


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--risk 10", "the risk must be from"),
        ("--rate 0", "the rate a minute must be from"),
        ("--stops 0", "knock-on stops must be from 1"),
        ("--law normal", "There is no law 'normal'"),
        ("--records nowhere.csv", "nowhere.csv: There is no such file"),
        ("--depart 9:00-10:00", "needs a timetable"),
        ("sample:single --depart 9:00-10:00", "No train is waiting"),
        ("sample:single --from Marlpit", "both --from and --to"),
        ("sample:single --train 5203 --at Marlpit", "both --at and --minutes"),
    ],
)
def test_bad_input(run, flags, message):
    code, _, err = run("flow", *flags.split())
    assert code == 2
    assert message in err
