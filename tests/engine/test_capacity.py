"""UIC 406 compression and further paths, against cases worked out by hand."""

import datetime
from dataclasses import replace
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from railway import line, train, with_call, works
from random_lines import random_case

from trainpath.engine import InputError, Request, check, insert
from trainpath.engine.analysis.capacity import Limits, busiest_first, measure_capacity, stretch_name
from trainpath.engine.analysis.filling import fill_line
from trainpath.engine.analysis.stretches import find_stretches
from trainpath.engine.model import PairHeadway, Section, parse_window, validate
from trainpath.engine.rules import added_conflicts
from trainpath.engine.solving import Options


def usages(timetable):
    return {stretch_name(timetable.network, u.stretch): u for u in measure_capacity(timetable)}


def minutes(timetable, name="A → B, track 1"):
    """The occupied minutes of each hour that has any."""
    hours = usages(timetable)[name].hours
    return {load.from_s // 3600: load.occupied_s / 60 for load in hours if load.trains}


def slow(name, hour, minute, ends="AB"):
    at = [divmod(60 * hour + minute + 10 * k, 60) for k in range(len(ends))]
    return train(name, ", ".join(f"{s} {h}:{m:02}" for s, (h, m) in zip(ends, at, strict=True)))


def test_alike_trains_take_a_headway_each_and_the_other_track_is_apart():
    timetable = line([2, 2], *(slow(str(m), 8, m) for m in (0, 15, 30, 45)), slow("b", 8, 0, "BA"))
    assert minutes(timetable) == {8: 12}
    assert minutes(timetable, "B → A, track 2") == {8: 3}
    usage = usages(timetable)["A → B, track 1"]
    assert (usage.peak.percent, usage.day.occupied_s, usage.day.trains) == (20, 720, 4)


def test_the_order_of_fast_and_slow_trains_is_kept():
    # Fast behind slow needs 3 + (10 - 5) = 8 min at the entry; every other pair 3.
    def fast(minute):
        return train(f"f{minute}", f"A 8:{minute}, B 8:{minute + 5}", "fast")

    mixed = line([2, 2], slow("1", 8, 0), fast(15), slow("2", 8, 30), fast(45))
    flighted = line([2, 2], slow("1", 8, 0), slow("2", 8, 15), fast(30), fast(45))
    assert minutes(mixed) == {8: 8 + 3 + 8 + 3}
    assert minutes(flighted) == {8: 3 + 8 + 3 + 3}


def test_a_headway_binds_across_the_train_between():
    # Slow behind slow needs 20 min, though a fast one between them would allow 8 + 3.
    pair = PairHeadway(leader="slow", follower="slow", headway_s=1200)
    trains = slow("1", 8, 0), train("f", "A 8:15, B 8:20", "fast")
    assert minutes(line([2, 2], *trains, section={"pair_headways": (pair,)})) == {8: 20}


def test_single_track_is_one_stretch_from_loop_to_loop():
    # B has no loop. Each train takes 20 min from A to C, and a minute to cross: 42 min.
    timetable = line([2, 1, 2, 2], slow("1", 8, 0, "ABCD"), slow("2", 8, 35, "CBA"), tracks=1)
    assert list(usages(timetable)) == ["A – C, single track", "C – D, single track"]
    assert minutes(timetable, "A – C, single track") == {8: 42}
    assert busiest_first(measure_capacity(timetable), Limits())[0].peak.percent == 70


def test_a_train_standing_at_a_halt_holds_up_the_next():
    # It stands for 5 min, and the halt is free 30 s later.
    timetable = line([2, 1, 2], train("1", "A 8:00, B 8:10-8:15, C 8:25"), tracks=1)
    assert minutes(timetable, "A – C, single track") == {8: 5.5}


def test_a_train_from_the_halt_stays_ahead_of_one_that_entered_earlier():
    # On B - C the order is fast, slow, back. From the fast one's entry: slow at 3, out at 13;
    # back enters C at 14 and is out at A at 34; slow's repeat enters A at 35, not at -7: 42.
    # The fast one's own repeat could follow sooner. Put behind the slow one, it would add 3 min.
    trains = slow("s", 8, 0, "ABC"), train("f", "B 8:02, C 8:07", "fast"), slow("b", 8, 30, "CBA")
    assert minutes(line([2, 1, 2], *trains, tracks=1), "A – C, single track") == {8: 42}


def test_a_shuttle_holds_a_dead_end_until_it_is_back():
    # Out 10 min, 5 at the end, back 10, and a minute before the next may enter.
    shuttle = train("1", "A 8:00, B 8:10-8:15, A 8:25")
    assert minutes(line([2, 1], shuttle, tracks=1), "A – B, single track") == {8: 26}
    assert minutes(line([2, 2], shuttle, tracks=1), "A – B, single track") == {8: 22}


def test_a_ring_without_loops_is_one_stretch():
    network = line([1, 1, 1], tracks=1).network
    closing = Section(start="C", end="A", length_km=5, tracks=1)
    (ring,) = find_stretches(replace(network, sections=(*network.sections, closing)))
    assert ring.stations == tuple("ABCA")


def test_a_wrong_line_run_counts_on_the_track_that_it_uses():
    back = with_call(slow("2", 8, 30, "BA"), 0, line_track=1)
    timetable = line([2, 2], slow("1", 8, 0), back)
    assert (minutes(timetable), minutes(timetable, "B → A, track 2")) == ({8: 22}, {})


def test_a_train_counts_once_in_the_hour_in_which_it_enters():
    trains = slow("1", 8, 55), slow("2", 23, 58), slow("3", 24, 10), slow("4", 0, 30)
    daily = line([2, 2], *trains)
    assert minutes(daily) == {0: 6, 8: 3, 23: 3}
    dated = replace(daily, date=datetime.date(2024, 5, 1))
    assert minutes(dated) == {0: 3, 8: 3, 23: 3, 24: 3}


def test_closed_time_is_not_available():
    # Track 1 is closed from 23:00 to 01:30, under two closures that overlap.
    closed = (*works("23:00", "25:00", track=1), *works("0:30", "1:30", track=1))
    slowed = works("1:00", "2:00", speed_kmh=100)
    found = usages(line([2, 2], slow("1", 1, 40), restrictions=(*closed, *slowed)))
    usage = found["A → B, track 1"]
    assert [usage.hours[hour].closed_s for hour in (22, 23, 0, 1)] == [0, 3600, 3600, 1800]
    assert (usage.hours[1].percent, usage.day.closed_s) == (10, 9000)
    assert found["B → A, track 2"].day.closed_s == 0


def test_the_bottleneck_is_the_stretch_nearest_to_a_limit():
    # A - B: 30 % in one hour, 1.25 % of the day. B - C: 5 % every hour.
    rush = (slow(f"r{m}", 8, m) for m in range(0, 60, 10))
    timetable = line([2, 2, 2], *rush, *(slow(f"h{h}", h, 0, "BC") for h in range(24)))
    found = measure_capacity(timetable)
    assert busiest_first(found, Limits())[0].stretch.stations == ("A", "B")
    assert busiest_first(found, Limits(day_percent=4))[0].stretch.stations == ("B", "C")
    with pytest.raises(InputError, match="day's limit"):
        Limits(day_percent=0)


@settings(max_examples=60)
@given(st.lists(st.tuples(st.integers(2, 12), st.booleans()), min_size=1, max_size=4))
def test_the_cycle_is_the_least_that_the_checker_allows(runs):
    def at(k, entry_min):
        run_min, back = runs[k % len(runs)]
        times = (divmod(480 + entry_min + after, 60) for after in (0, run_min))
        ends = zip("BA" if back else "AB", times, strict=True)
        return train(str(k), ", ".join(f"{s} {h}:{m:02}" for s, (h, m) in ends))

    def legal(trains):
        return not {c.kind for c in check(line([9, 9], *trains, tracks=1))} & {
            "following",
            "opposing",
        }

    pushed, entry_min = [], 0
    for k in range(len(runs) + 1):
        while not legal([*pushed, at(k, entry_min)]):
            entry_min += 1
        pushed.append(at(k, entry_min))
    spread = line([9, 9], *(at(k, 15 * k) for k in range(len(runs))), tracks=1)
    assert minutes(spread, "A – B, single track") == {8: entry_min}


def asked(window, **changes):
    earliest_s, latest_s = parse_window(window)
    request = Request(origin="A", destination="B", earliest_s=earliest_s, latest_s=latest_s)
    return replace(request, category="slow", supplement_percent=0, **changes)


def departures_min(filling):
    return [path.departure_s / 60 - 480 for path in filling.paths]


def test_paths_fill_the_gaps_at_the_headway():
    # One train at 8:10 rules out 8:07:01 to 8:12:59.
    filling = fill_line(line([2, 2], slow("1", 8, 10)), asked("8:00-8:20"))
    assert (departures_min(filling), filling.complete) == ([0, 3, 6, 13, 16, 19], True)


def test_paths_on_single_track_keep_clear_of_an_opposing_train():
    # It has the line from 8:15 to 8:25: be in by 8:14, or leave from 8:26.
    timetable = line([2, 2], slow("1", 8, 15, "BA"), tracks=1)
    assert departures_min(fill_line(timetable, asked("8:00-8:30"))) == [0, 3, 26, 29]


def test_a_daily_line_is_full_when_the_paths_meet_tomorrows():
    filling = fill_line(line([2, 2], section={"headway_s": 3600}), asked("8:00-40:00"))
    assert len(filling.paths) == 24


def test_filling_ends_where_the_known_hours_do():
    dated = line([2, 2], date=datetime.date(2024, 5, 1), known_s=parse_window("0:00-8:15"))
    assert departures_min(fill_line(dated, asked("8:00-9:00"))) == [0, 3]
    with pytest.raises(InputError, match="knows the trains"):
        fill_line(dated, asked("9:00-10:00"))


def test_no_path_has_a_reason_and_stopping_keeps_what_was_found():
    closed = fill_line(line([2, 2], restrictions=works("7:00", "10:00")), asked("8:00-9:00"))
    assert not closed.paths
    assert "closure" in closed.reason
    heard = []
    stopped = fill_line(line([2, 2]), asked("8:00-9:00"), lambda: len(heard) == 2, heard.append)
    assert (stopped.paths, stopped.complete) == (tuple(heard), False)


@settings(max_examples=25)
@given(st.integers(0, 10**9))
def test_the_paths_pass_the_checker_together_and_leave_no_room(seed):
    timetable, request, *_ = random_case(seed)
    request = replace(request, timed="departure", wanted_s=None, pins=(), name="")
    paths = fill_line(timetable, request).paths
    after = timetable.with_trains(paths)
    validate(after)
    assert after.trains == (*timetable.trains, *paths)
    assert not added_conflicts(timetable, after)
    assert all(a.departure_s <= b.departure_s for a, b in pairwise(paths))
    assert all(request.earliest_s <= path.departure_s <= request.latest_s for path in paths)
    assert insert(after, request, Options(method="exact", allow_yield=False)).status == "none"
