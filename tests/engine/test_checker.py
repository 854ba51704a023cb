"""Each rule on both sides of its limit."""

import datetime
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from railway import line, stock, train, with_call
from random_lines import random_case

from trainpath.engine import Link, PairHeadway, Restriction, check, parse_time
from trainpath.engine.rules import added_conflicts, inherit_conflicts


def found(timetable):
    return [(c.kind, c.place, c.shortfall_s) for c in check(timetable)]


FIRST = train("1", "A 8:00, B 8:10")


@pytest.mark.parametrize(
    ("run", "expected"),
    [
        ("A 8:03, B 8:13", []),
        ("A 8:02:59, B 8:13", [("following", "A – B", 1)]),
        ("A 8:05, B 8:12:59", [("following", "A – B", 1)]),
        ("A 8:01, B 8:06", [("following", "A – B", 240)]),  # overtakes; 4 min earlier would do
        ("B 8:01, A 8:06", []),
    ],
)
def test_following(run, expected):
    assert found(line([2, 2], FIRST, train("2", run, "fast"))) == expected


def test_headway_by_pair_of_categories():
    pairs = {"pair_headways": (PairHeadway(leader="slow", follower="fast", headway_s=300),)}
    assert found(line([2, 2], FIRST, train("2", "A 8:04, B 8:14"), section=pairs)) == []
    fast = train("2", "A 8:04, B 8:14", "fast")
    assert found(line([2, 2], FIRST, fast, section=pairs)) == [("following", "A – B", 60)]


@pytest.mark.parametrize(("block_m", "headway_s"), [(2400, 330), (0, 39)])
def test_headway_from_blocks(block_m, headway_s):
    # Speeds go in steps, and 60 km/h counts as 16.15 m/s. A block is taken from the signal before
    # its own until 200 m of train are out, plus 20 s. A moving block goes in steps of 100 m.
    second = train("2", "A 8:00:30, B 8:10:30")
    timetable = line([2, 2], FIRST, second, section={"block_length_m": block_m})
    assert found(timetable) == [("following", "A – B", headway_s - 30)]


@pytest.mark.parametrize(
    ("run", "expected"),
    [
        ("B 8:11, A 8:21", []),
        ("B 8:10:59, A 8:21", [("opposing", "B – A", 1)]),
        ("B 8:05, A 8:15", [("opposing", "B – A", 360)]),
    ],
)
def test_opposing(run, expected):
    assert found(line([2, 2], FIRST, train("2", run), tracks=1)) == expected


def test_running_on_the_wrong_line_meets_opposing_trains():
    wrong = with_call(train("2", "B 8:05, A 8:15"), 0, line_track=1)
    assert found(line([2, 2], FIRST, wrong)) == [("opposing", "B – A", 360)]


def test_a_train_may_reverse_onto_the_track_it_came_by():
    shuttle = train("1", "A 8:00, B 8:10-8:10:10, A 8:21")
    assert found(line([1, 1], shuttle, tracks=1)) == []


STANDING = train("1", "A 8:00, B 8:10-8:20, C 8:30")
PASSING = train("2", "A 8:09, B 8:14, C 8:19", "fast")
OPPOSING = train("3", "C 8:04, B 8:14, A 8:24")


@pytest.mark.parametrize(
    ("tracks", "at_b", "other", "kinds"),
    [
        (2, 2, PASSING, ["station"]),
        (2, 3, PASSING, []),
        (2, 2, OPPOSING, []),
        (1, 1, OPPOSING, ["station"]),
        (1, 2, OPPOSING, []),
        (1, 2, PASSING, []),
    ],
)
def test_no_overtaking_or_crossing_without_a_loop(tracks, at_b, other, kinds):
    assert [c.kind for c in check(line([2, at_b, 2], STANDING, other, tracks=tracks))] == kinds


@pytest.mark.parametrize(
    ("tracks", "other", "kinds"),
    [(2, PASSING, ["loop-length"]), (2, OPPOSING, []), (1, OPPOSING, ["loop-length"])],
)
def test_a_standing_train_must_fit_its_loop(tracks, other, kinds):
    timetable = line([3, 3, 3], STANDING, other, tracks=tracks, loop_length_m=199)
    assert [c.kind for c in check(timetable)] == kinds
    assert check(line([3, 3, 3], STANDING, other, tracks=tracks, loop_length_m=200)) == []


def test_a_long_train_may_run_through_while_a_short_one_waits():
    short = replace(STANDING, length_m=100)
    assert check(line([2, 2, 2], short, OPPOSING, tracks=1, loop_length_m=150)) == []


def test_reoccupation_gap():
    early = train("2", "A 8:10, B 8:20:29-8:24, C 8:34")
    assert found(line([2, 2, 2], STANDING, early)) == [("station", "B", 1)]
    assert (
        found(line([2, 2, 2], STANDING, with_call(early, 1, arrival_s=parse_time("8:20:30")))) == []
    )


def test_an_extra_stop_lengthens_both_neighbouring_sections():
    timetable = line([2, 2, 2])
    timetable = replace(
        timetable, stock=(stock("slow", 60, start_s=120, stop_s=60), *timetable.stock[1:])
    )
    assert found(timetable.with_trains([train("1", "A 8:00, B 8:12, C 8:23")])) == []
    halted = with_call(train("1", "A 8:00, B 8:12-8:15, C 8:26"), 1, stop=False)
    assert found(timetable.with_trains([halted])) == [
        ("running-time", "A – B", 60),
        ("running-time", "B – C", 120),
    ]


def test_line_speed_supplement_and_published_evidence():
    assert found(line([2, 2], FIRST, section={"speed_kmh": 50})) == [("running-time", "A – B", 120)]
    assert found(line([2, 2], replace(FIRST, supplement_percent=5))) == [
        ("running-time", "A – B", 30)
    ]
    proven = with_call(FIRST, 0, proven_run_s=600)
    assert found(line([2, 2], proven, section={"speed_kmh": 50})) == []


def test_a_climb_slows_a_train_that_lacks_power():
    # 100 t up 20 ‰ need 19.62 kN; 273 kW hold 50 km/h, so 12 min. Getting up to that speed v
    # at constant power loses v / (2 × 0.1962 m/s²) = 35 s more. Downhill 10 min 15 s will do.
    timetable = line(
        [2, 2], FIRST, train("2", "B 9:00, A 9:10:15"), section={"gradient_permille": 20}
    )
    timetable = replace(timetable, stock=(stock("slow", 60, power_kw=273), *timetable.stock[1:]))
    assert found(timetable) == [("running-time", "A – B", 155)]


def test_dwell_and_early_departure():
    assert found(line([2, 2, 2], with_call(STANDING, 1, min_dwell_s=601))) == [("dwell", "B", 1)]
    early = with_call(STANDING, 1, planned_departure_s=parse_time("8:21"))
    timetable = line([2, 2, 2], early)
    assert found(timetable) == [("early-departure", "B", 60)]
    goods = replace(timetable.categories[0], passenger=False)
    assert found(replace(timetable, categories=(goods,))) == []


def works(start, end, **more):
    span_s = {"from_s": parse_time(start), "until_s": parse_time(end)}
    return {"restrictions": (Restriction(start="B", end="A", **span_s, **more),)}


@pytest.mark.parametrize(
    ("restriction", "expected"),
    [
        (works("8:10", "9:00"), []),
        (works("7:00", "8:00"), []),
        (works("8:09", "9:00"), [("closure", "A – B", 60)]),
        (works("8:02", "8:03"), [("closure", "A – B", 180)]),
        (works("7:00", "9:00", track=2), []),
        (works("22:00", "32:01", track=1), [("closure", "A – B", 60)]),  # from the night before
        (works("7:00", "9:00", speed_kmh=40), [("speed-restriction", "A – B", 300)]),
        (works("7:00", "9:00", speed_kmh=60), []),
    ],
)
def test_closures_and_speed_restrictions(restriction, expected):
    assert found(line([2, 2], FIRST, **restriction)) == expected


@pytest.mark.parametrize(
    ("link", "expected"),
    [
        ({"kind": "turnround"}, [("turnround", "B", 60)]),
        ({"kind": "turnround", "min_s": 180}, []),
        ({"kind": "turnround", "days_later": 1}, []),
        ({"kind": "connection"}, []),
        ({"kind": "connection", "guaranteed": True}, [("connection", "B", 60)]),
    ],
)
def test_turnrounds_and_connections(link, expected):
    links = (Link(from_train="1", from_call=1, to_train="2", to_call=0, **link),)
    assert found(line([2, 2], FIRST, train("2", "B 8:13, A 8:23"), links=links)) == expected


def test_daily_trains_meet_over_midnight_once():
    timetable = line([2, 2], train("late", "A 23:59, B 24:09"), train("early", "A 0:01, B 0:11"))
    (conflict,) = check(timetable)
    assert (conflict.trains, conflict.time_s) == (("late", "early"), 60)
    assert check(replace(timetable, date=datetime.date(2026, 1, 1))) == []


def test_an_inherited_conflict_may_ease_but_not_grow():
    timetable = inherit_conflicts(line([2, 2], FIRST, train("2", "A 8:01, B 8:11")))
    assert [conflict.inherited for conflict in check(timetable)] == [True]
    eased = timetable.with_trains([train("2", "A 8:02, B 8:12")])
    worse = timetable.with_trains([train("2", "A 8:00:59, B 8:11")])
    assert [conflict.inherited for conflict in check(eased)] == [True]
    assert added_conflicts(timetable, eased) == []
    assert [conflict.inherited for conflict in added_conflicts(timetable, worse)] == [False]


@settings(max_examples=150)
@given(st.integers(0, 10**9))
def test_checking_one_train_finds_its_share_of_all_conflicts(seed):
    timetable, _, _ = random_case(seed)
    everything = check(timetable)
    for run in timetable.trains:
        assert check(timetable, trains=[run.id]) == [c for c in everything if run.id in c.trains]
