"""Dead ends, reversals and crossovers. All timetables are made up."""

import datetime
from dataclasses import replace

import pytest
from inferring import completed, inferred, sections, stated, stopping

from trainpath.engine.rules import check

DATE = datetime.date(2030, 1, 8)
# Both lines leave B to the west, 23 degrees apart.
FORK = {"A": (0, 2), "B": (10, 0), "C": (0, -2)}


def marks(timetable):
    assert check(timetable) == []
    found = {}
    for station in timetable.network.stations:
        if station.dead_end or station.same_side:
            found[station.id] = station.dead_end or station.same_side
            assert ("dead_end" if station.dead_end else "same_side") in station.inferred
    return found


@pytest.mark.parametrize(
    "runs", [["A 8:00, B 8:10-8:16, C 8:26"], ["A 8:00, B 8:10", "B 12:00, C 12:10"]]
)
def test_lines_that_leave_on_one_side_make_a_dead_end(runs):
    timetable = inferred(*runs, places=FORK)
    assert marks(timetable) == {"B": True}
    assert any(note.endswith("must reverse: B.") for note in timetable.notes)


def test_a_brief_stop_shows_a_horseshoe():
    runs = "A 8:00, B 8:10-8:16, C 8:26", "A 9:00, B 9:10-9:11, C 9:21"
    assert marks(inferred(*runs, places=FORK)) == {}


def test_a_pass_shows_a_horseshoe_even_on_another_date():
    raw = stated("A 8:00, B 8:10-8:16, C 8:26", "A 9:00, B 9:10, C 9:20", places=FORK)
    first, passing, last = raw.runs[1].calls
    other = replace(raw.runs[1], calls=(first, passing._replace(stop=False), last))
    assert marks(completed(replace(raw, runs=raw.runs[:1], other_runs=(other,)))) == {}


def test_a_long_stop_on_a_bend_is_no_reversal():
    places = FORK | {"C": (10, -10)}
    assert marks(inferred("A 8:00, B 8:10-8:20, C 8:30", places=places)) == {}


def test_a_station_with_impossible_coordinates_is_left_alone():
    places = FORK | {"B": (95, 0)}
    assert marks(inferred("A 8:00, B 8:05-8:11, C 8:16", places=places)) == {}


@pytest.mark.parametrize("places", [{}, {"A": (0, 0), "B": (10, 0), "C": (17, 7), "D": (17, -7)}])
def test_two_branches_of_one_trunk_are_on_the_same_side(places):
    timetable = inferred(stopping("ABC", "8:00"), stopping("ABD", "9:00"), places=places)
    assert marks(timetable) == {"B": (("C", "D"),)}


def test_a_train_from_branch_to_branch_shows_a_curve():
    runs = stopping("ABC", "8:00"), stopping("ABD", "9:00"), stopping("CBD", "10:00")
    assert marks(inferred(*runs, places={})) == {}


def test_a_train_that_misses_a_terminus_goes_round_it():
    # From W by N into the terminus T, and out again by S to Z. The express lists only W and Z.
    places = {"W": (-30, 20), "N": (-3, 1), "T": (0, 0), "S": (-3, -1), "Z": (-30, -20)}
    places |= {"V": (-16, 10), "Y": (-16, -10)}
    runs = [stopping(way, f"{h}:00") for h in (6, 8, 10) for way in ("WVNT", "TSYZ")]
    timetable = inferred("W 14:00, Z 14:55", *runs, places=places)
    assert timetable.trains[0].route == tuple("WVNSYZ")
    assert sections(timetable) == ["NS", "NT", "NV", "ST", "SY", "VW", "YZ"]
    assert marks(timetable)["T"] is True


def crossovers(*runs):
    timetable = inferred(stopping("ABCD", "6:00"), *runs, line_tracks=2, date=DATE)
    assert all(("crossover" in s.inferred) == bool(s.crossover) for s in timetable.network.stations)
    return [timetable.network.station(name).crossover for name in "BC"]


def test_a_halt_at_which_trains_turn_has_a_crossover():
    assert crossovers() == [None, None]
    assert crossovers("A 8:00, B 8:10", "B 8:20, A 8:30") == [True, None]
    assert crossovers("A 8:00, B 8:10, C 8:20-8:25, B 8:35") == [None, True]


def test_so_has_one_at_which_a_train_changes_track():
    raw = stated(stopping("ABCD", "8:00"))
    (run,) = raw.runs
    calls = run.calls[0]._replace(track_rank=2), *run.calls[1:]
    timetable = completed(replace(raw, runs=(replace(run, calls=calls),)), line_tracks=2)
    assert [timetable.network.station(name).crossover for name in "BC"] == [True, None]
