"""The judge of responses, on cases small enough to work out in a comment."""

from dataclasses import replace

import pytest
from dispatch_judge import judge_response, real_value, small_disturbed_case
from railway import line, train, works

from trainpath.engine import Delay, Link, Prices, SlowTrain, forecast, parse_time
from trainpath.engine.cost.criteria import CRITERIA

FREE_ENERGY = Prices(energy_per_kwh=0)


def best(timetable, criterion):
    verdict = judge_response(timetable, criterion, 5)
    assert verdict.proven
    assert verdict.bound == pytest.approx(verdict.value, rel=0.0005, abs=0.001)
    return verdict.value, timetable.with_trains(verdict.trains)


def slow_before_fast():
    return line(
        [3, 3],
        train("slow", "A 8:00, B 8:10", passengers=500),
        train("fast", "A 8:10, B 8:15", "fast", passengers=100),
        delays=(Delay(train="slow", call=0, delay_s=480),),
        prices=FREE_ENERGY,
    )


@pytest.mark.parametrize(
    ("criterion", "value", "first"),
    [
        # Either "slow" leaves at 8:08 and "fast" arrives at 8:21: they are 8 and 6 min late.
        # Or "fast" keeps its path and "slow" follows at 8:13, 13 min late.
        ("cost", 13 * 2 + 5, "fast"),  # against 8 × 2 + 6 × 11 + 2 × 5
        ("delay", 13, "fast"),  # against 8 + 6 × 10
        ("passenger-delay", 8 * 500 + 6 * 100, "slow"),  # against 13 × 500
        ("late-passengers", 500, "fast"),
        ("blend", 0.5 * 500 * 0.8, "fast"),
        ("consecutive", 5, "fast"),  # against 6
    ],
)
def test_the_criterion_decides_who_goes_first(criterion, value, first):
    found, after = best(slow_before_fast(), criterion)
    assert found == pytest.approx(value)
    assert min(after.trains, key=lambda run: run.departure_s).id == first


def test_a_crossing_moves_to_the_next_station():
    # "up" is 25 min late. "down" runs on to A, clears the line at 8:22, and loses nothing.
    timetable = line(
        [2, 2, 2],
        train("up", "A 8:00, B 8:10-8:12, C 8:22"),
        train("down", "C 8:00, B 8:10-8:12, A 8:22"),
        tracks=1,
        delays=(Delay(train="up", call=0, delay_s=1500),),
    )
    found, after = best(timetable, "delay")
    assert found == pytest.approx(25 - 2)  # the stop at B has no least dwell
    assert after.train("down").arrival_s == parse_time("8:22")


@pytest.mark.parametrize(("now", "value"), [("8:00", 13), ("8:09", 8 + 6 * 10)])
def test_what_has_happened_stays(now, value):
    # The first case again. Once "slow" has left, at 8:08, "fast" can only follow it.
    timetable = replace(slow_before_fast(), now_s=parse_time(now))
    assert best(timetable, "delay")[0] == pytest.approx(value)


@pytest.mark.parametrize(("passengers", "value"), [(2, 15 + 2 * 3), (20, 15 + 4 * 2 + 5)])
def test_a_connection_is_held_if_that_is_cheaper(passengers, value):
    # The feeder costs 5 × 2 + 5. The other would have to wait 4 min for it.
    link = Link(kind="connection", from_train="in", from_call=1, to_train="out", to_call=0)
    timetable = line(
        [3, 3, 3],
        train("in", "A 8:00, B 8:10"),
        train("out", "B 8:15, C 8:25"),
        links=(replace(link, passengers=passengers),),
        delays=(Delay(train="in", call=0, delay_s=300),),
        prices=FREE_ENERGY,
    )
    assert best(timetable, "cost")[0] == pytest.approx(value)


@pytest.mark.parametrize(("closed", "value", "track"), [(1, 5, 2), (None, 30 * 2 + 5, None)])
def test_the_wrong_line_leads_past_a_closed_track(closed, value, track):
    timetable = line(
        [3, 3], train("1", "A 8:00, B 8:10"), restrictions=works("7:55", "8:30", track=closed)
    )
    found, after = best(timetable, "cost")
    assert found == pytest.approx(value)
    assert after.train("1").calls[0].line_track == track


@pytest.mark.parametrize(("tracks", "value"), [(2, 10 + 8 * 10), (4, 10)])
def test_only_a_track_of_its_own_direction_leads_past_a_slow_train(tracks, value):
    # "slow" has left, and arrives at 8:20. Behind it "fast" arrives at 8:23.
    timetable = line(
        [4, 4],
        train("slow", "A 8:00, B 8:10"),
        train("fast", "A 8:10, B 8:15", "fast"),
        tracks=tracks,
        slow_trains=(SlowTrain(train="slow", call=0, speed_kmh=30),),
        now_s=parse_time("8:01"),
    )
    assert best(timetable, "delay")[0] == pytest.approx(value)


@pytest.mark.parametrize(("until", "late_min"), [("8:04", 4), ("8:30", 10)])
def test_a_speed_restriction_is_waited_out_if_it_ends_soon(until, late_min):
    timetable = line(
        [2, 2], train("1", "A 8:00, B 8:10"), restrictions=works("7:55", until, speed_kmh=30)
    )
    assert best(timetable, "delay")[0] == pytest.approx(late_min)


def test_recovery_is_limited():
    # It could make up all 3 min, but may take only 10 % off its 10 min.
    run = train("1", "A 8:00, B 8:10", "fast", recovery_percent=10)
    timetable = line([2, 2], run, delays=(Delay(train="1", call=0, delay_s=180),))
    assert best(timetable, "delay")[0] == pytest.approx(2 * 10)


def test_catching_up_is_weighed_against_its_energy():
    # One train on one section: every running time can simply be tried.
    run = train("1", "A 8:00, B 8:15", "freight")
    timetable = line([2, 2], run, delays=(Delay(train="1", call=0, delay_s=300),))
    start, end = run.calls
    start = start.moved_to(start.arrival_s + 300, start.departure_s + 300)
    values = [
        real_value(timetable, [replace(run, calls=(start, end.moved_to(at_s, at_s)))], "cost")
        for at_s in range(end.arrival_s, end.arrival_s + 301)
    ]
    assert min(values) < min(values[0], values[-1])
    assert best(timetable, "cost")[0] == pytest.approx(min(values), rel=0.0005)


@pytest.mark.parametrize(("closed_until", "kwh"), [("8:15", 0), ("8:45", 140)])
def test_a_train_rolls_up_to_a_closure_if_it_can(closed_until, kwh):
    # It has left C. At its slowest, 30 km/h, it reaches B at 8:20; after that it has to stop.
    timetable = line(
        [2, 2, 2],
        train("1", "C 8:00, B 8:10, A 8:20"),
        restrictions=works("8:05", closed_until),
        now_s=parse_time("8:01"),
    )
    assert best(timetable, "energy")[0] == pytest.approx(kwh)


@pytest.mark.parametrize("criterion", CRITERIA)
def test_no_optimum_is_worse_than_doing_nothing(criterion):
    timetable = small_disturbed_case(4)
    unanswered = real_value(timetable, forecast(timetable).trains, criterion)
    assert best(timetable, criterion)[0] <= unanswered
