"""A recorded day. The test stock has no resistance."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from railway import line, stock, train

from trainpath.engine import parse_time
from trainpath.engine.simulation import CALM, Randomness
from trainpath.engine.simulation.recording import record_day


def test_a_run_flat_out():
    # 10 km at 20 m/s, starting at 0.625 and braking at 0.5 m/s²: 500 + 16 + 20 s, and
    # 100 t * 20² / 2 = 5.56 kWh. After 16 s it has run 0.625 * 16² / 2 = 80 m.
    timetable = line([2, 2], train("1", "A 8:00, B 8:01"))
    real = stock("slow", 72, tractive_effort=((0, 62.5),))
    day = record_day(replace(timetable, stock=(real, *timetable.stock[1:])), CALM)
    points, (run,) = day.points_of(0), day.runs
    times_s, at_m = points["time_s"] - parse_time("8:00"), 1e4 * (points["call"] + points["share"])
    assert run.late_s == pytest.approx(536 - 60, abs=1)
    assert np.interp(16, times_s, at_m) == pytest.approx(80, abs=2)
    assert points["speed_kmh"].max() == pytest.approx(72) == run.limits[0, 1]
    assert points["speed_kmh"][[0, -1]].tolist() == [0, 0]
    assert points["energy_kwh"][-1] == pytest.approx(5.556, abs=0.01)
    assert len(points) < 70


def test_each_train_runs_forwards_within_its_own_stairway():
    timetable = line(
        [2, 2, 2],
        train("1", "A 23:50, B 24:00-24:02, C 24:12"),
        train("2", "A 23:54, B 24:06, C 24:16"),
    )
    rough = Randomness(late_share=1, passenger_stops_per_hour=5, freight_stops_per_hour=5)
    day = record_day(timetable, rough, seed=3, span_s=(parse_time("23:00"), parse_time("24:00")))
    assert [run.neighbours for run in day.runs] == [(1,), (0,)]
    for number in 0, 1:
        points, blocks = day.points_of(number), day.blockings[day.blockings["run"] == number]
        along = points["call"] + points["share"]
        assert np.diff(points["time_s"]).min() >= 0 <= np.diff(along).min()
        middles = blocks["call"] + (blocks["from_share"] + blocks["to_share"]) / 2
        passed_s = np.interp(middles, along, points["time_s"])
        assert np.all((blocks["from_s"] < passed_s) & (passed_s < blocks["until_s"]))
        assert (blocks["to_share"] - blocks["from_share"]).sum() == pytest.approx(2)


def test_the_window_reads_a_recording_without_numba():
    code = "import sys, trainpath.gui.features.simulating.panel; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
