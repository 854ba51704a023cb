"""The driver's advice on the command line."""

import csv
from itertools import pairwise

import pytest
from railway import line, train

from trainpath.engine import save


@pytest.fixture
def file(tmp_path):
    runs = train("1", "A 8:00, B 8:07, C 8:14-8:16, D 8:24", "regional")
    hopeless = train("2", "A 9:00, B 9:02", "freight")
    save(line([2] * 4, runs, hopeless), path := tmp_path / "line.trainpath")
    return path


def test_the_sheet_says_where_to_coast_by_km_and_station(run, file):
    code, out, _ = run("advice", file, "--train", "1")
    rows = [" ".join(row.split()) for row in out.splitlines()]
    assert (code, rows[0]) == (0, "1 (regional, 160 t): A to D")
    assert rows[1].endswith("No gradients are known.")
    assert rows[5] == "0.0 08:00:00 A Limit 140 km/h"
    assert rows[6].startswith("0.0 08:00:00 A Power up to ")
    assert any(row.startswith("10.0 08:0") and " B Pass at " in row for row in rows)
    assert "20.0 08:14:00 C Stand until 08:16:00" in rows
    assert any("km before C Brake to a stop" in row for row in rows)
    assert sum(" Coast for " in row for row in rows) >= 2
    assert rows[-1] == "30.0 08:24:00 D Arrive"


def test_it_says_so_if_the_times_cannot_be_kept(run, file):
    assert "cannot keep the timetable" in run("advice", file, "--train", "2").out
    kept = [run("advice", file, "--train", name, "--json").out["keeps_time"] for name in "12"]
    assert kept == [True, False]


def test_the_sheet_as_a_table(run, file, tmp_path):
    told = run("advice", file, "--train", "1", "-o", tmp_path / "1.csv", "--json").out["advice"]
    rows = list(csv.DictReader((tmp_path / "1.csv").read_text().splitlines()))
    coasts = [float(row["km"]) for row in rows if row["action"] == "coast"]
    assert coasts == pytest.approx([p["from_km"] for p in told if p["action"] == "coast"], abs=0.01)
    code, _, err = run("advice", file, "--train", "1", "-o", tmp_path / "1.docx")
    assert (code, ".csv or .pdf" in err) == (2, True)


def test_an_inserted_path_comes_with_its_profile(run, file):
    found = run("insert", file, "--from", "A", "--to", "D", "--depart", "12:00-12:10", "--json").out
    points = found["profile"]
    assert max(far["km"] - near["km"] for near, far in pairwise(points)) <= 0.1
    assert (points[0]["km"], points[-1]["km"], points[-1]["speed_kmh"]) == (0, 30, 0)
    assert found["energy_kwh"] == pytest.approx(found["cost"]["energy_kwh"], abs=0.001)
    assert found["traction_kwh"] > 0
    assert "coast" in {phase["action"] for phase in found["advice"]}
