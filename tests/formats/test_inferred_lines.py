"""Whether an express runs through the stations that it skips. All timetables are made up."""

import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from inferring import completed, sections, stated, stopping

from trainpath.engine import Options, Request, insert, load
from trainpath.engine.model import parse_time

FIXTURES = Path(__file__).resolve().parents[1] / "fixtures"
# The line bows 5 km to the north: 11.2 + 10 + 11.2 = 32.4 km, against 30 through the air.
BOW = {"A": (0, 0), "B": (10, 5), "C": (20, 5), "D": (30, 0)}
LOCAL_KM = 0, 11.3, 21.4, 32.7
ONE_LINE, TWO_LINES = ["AB", "BC", "CD"], ["AB", "AD", "BC", "CD"]


def with_km(raw, *runs_km):
    def measured(run, kms):
        return replace(
            run, calls=tuple(c._replace(km=km) for c, km in zip(run.calls, kms, strict=True))
        )

    return completed(replace(raw, runs=tuple(map(measured, raw.runs, runs_km))))


def lines(express_km, express="A 9:00, D 9:24", local_km=LOCAL_KM, places=BOW):
    raw = stated(stopping("ABCD", "8:00"), express, places=places)
    return sections(with_km(raw, local_km, (0, express_km)))


@pytest.mark.parametrize("name", ["phantom_line.zip", "phantom_line_no_shapes.zip"])
def test_no_path_runs_head_on_beside_a_single_line(name):
    timetable = load(FIXTURES / name, date="2026-06-10")
    assert [(s.start + s.end, s.tracks) for s in timetable.network.sections] == [
        ("DC", 1),
        ("CB", 1),
        ("BA", 1),
    ]
    ten_s = parse_time("10:00")
    request = Request(origin="A", destination="D", earliest_s=ten_s, latest_s=ten_s)
    assert insert(timetable, request, Options(allow_yield=False)).status == "none"


def test_a_distance_through_the_air_proves_no_short_cut():
    assert lines(30.01) == ONE_LINE


def test_a_distance_along_a_shorter_track_does():
    # Longer than the air, so it was measured; but too short to pass B and C.
    assert (
        lines(30.5, places=BOW | {"B": (10, 7), "C": (20, 7)}, local_km=(0, 12.3, 22.4, 34.7))
        == TWO_LINES
    )


def test_a_straight_side_of_a_triangle_survives():
    # 30 km in 24 min, against 54 km by B and C, where no train needs under 48 min.
    raw = stated(
        stopping("ABCD", "8:00", run_min=17),
        "A 9:00, D 9:24",
        places=BOW | {"B": (10, 19.5), "C": (20, 19.5)},
    )
    assert sections(with_km(raw, (0, 22, 32.1, 54.1), (0, 30.01))) == TWO_LINES


def test_a_straight_high_speed_line_survives():
    # 150 km in 45 min are 200 km/h. The old line takes 73 min without its stops.
    places = {name: (5 * east, 5 * north) for name, (east, north) in BOW.items()}
    raw = stated(stopping("ABCD", "8:00", run_min=25), "A 9:00, D 9:45", places=places)
    assert sections(with_km(raw, [5 * km for km in LOCAL_KM], (0, 150.1))) == TWO_LINES


def test_distances_in_whole_km_may_be_one_out():
    raw = stated(stopping("ABC", "8:00", run_min=5), "A 9:00, C 9:08", places={})
    assert sections(with_km(raw, (0, 4, 9), (0, 8))) == ["AB", "BC"]


def test_a_misprinted_time_makes_no_high_speed_line():
    assert lines(32.7, express="A 9:00, D 9:04") == ONE_LINE


def test_a_longer_distance_past_many_stations_is_no_line_of_its_own():
    raw = stated(stopping("ABCDEFGHI", "8:00"), "A 10:00, I 11:30", places={})
    timetable = with_km(raw, range(0, 90, 10), (0, 110))
    assert timetable.trains[1].route == tuple("ABCDEFGHI")


@pytest.mark.parametrize(("bend", "count"), [("50.08,8.065", 3), ("50.08,7.96", 4)])
def test_a_coarse_shape_is_the_same_line_if_its_bends_lie_on_it(tmp_path, bend, count):
    # With the line moved out to 8.11 at Cedar, a shape by Birch alone is 11 % short.
    shutil.unpack_archive(FIXTURES / "phantom_line.zip", tmp_path)
    for name in "stops.txt", "shapes.txt":
        text = (tmp_path / name).read_text().replace("50.17,8.065", "50.17,8.13")
        (tmp_path / name).write_text(text.replace("3,50.25,8.0,1", f"3,{bend},1\n3,50.25,8.0,2"))
    assert len(load(tmp_path, date="2026-06-10").network.sections) == count
