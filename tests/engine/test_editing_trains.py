import datetime
import random
from contextlib import suppress
from dataclasses import replace

import pytest
from railway import late, line, stock, times, train, with_call
from random_edits import edit_a_train
from random_lines import random_case

from trainpath.engine.editing import services, trains
from trainpath.engine.editing.numbering import stepped
from trainpath.engine.editing.runs import shifted
from trainpath.engine.editing.services import NewTrain
from trainpath.engine.model import InputError, Link, Order, SlowTrain, parse_time, validate
from trainpath.engine.rules import check, inherit_conflicts

STOPPER = "A 8:00, B 8:10-8:12, C 8:22, D 8:32"
SHUTTLE = "A 8:00, B 8:10-8:11, C 8:21-8:25, B 8:35-8:37, A 8:47"


def sluggish(*runs, **changes):
    """10 km at 60 km/h take 10 min; starting adds 1 min and stopping 30 s."""
    timetable = line([3, 3, 3, 3], *runs, **changes)
    return replace(
        timetable, stock=(stock("slow", 60, start_s=60, stop_s=30), *timetable.stock[1:])
    )


def turnround(one, call, other):
    return Link(kind="turnround", from_train=one, from_call=call, to_train=other, to_call=0)


def test_a_new_train_takes_its_times_from_the_rules():
    # With 5 %: A-B starts and stops, 724.5 s; B-C starts, 693 s; C-D stops, 661.5 s.
    wanted = NewTrain(route=tuple("ABCD"), category="slow", departure_s=8 * 3600, stops=[1])
    timetable = services.add_train(sluggish(), wanted)
    assert times(timetable, "101") == "A 08:00, B 08:12:05-08:13:05, C 08:24:38, D 08:35:40"
    timetable = services.add_returns(timetable, ["101"], 260)
    assert times(timetable, "102") == "D 08:40, C 08:51:33, B 09:02:35-09:03:35, A 09:15:40"
    assert timetable.links == (turnround("101", 3, "102"),)
    assert not check(timetable)
    with pytest.raises(InputError, match="already goes on as 102"):
        services.add_returns(timetable, ["101"], 600)


def test_stops_can_end_on_whole_minutes_and_a_reversal_always_stops():
    wanted = NewTrain(route=tuple("DCBC"), category="slow", departure_s=0, whole_minutes=True)
    timetable = services.add_train(sluggish(), wanted)
    assert times(timetable, "102") == "D 00:00, C 00:11:33, B 00:22:35-00:27, C 00:39:05"
    with pytest.raises(InputError, match="reverses at B"):
        trains.set_stop(timetable, "102", 2, None)


def test_a_stop_lengthens_both_sections_and_removing_it_gives_the_time_back():
    before = sluggish(train("1", "A 8:00, B 8:12, C 8:23, D 8:34"))
    stopped = trains.set_stop(before, "1", 1, 120)
    assert times(stopped, "1") == "A 08:00, B 08:12:30-08:14:30, C 08:26:30, D 08:37:30"
    assert trains.set_stop(stopped, "1", 1, None) == before


def test_a_published_time_that_beats_the_rules_stays_legal_with_a_stop_more_or_less():
    run = with_call(train("1", "A 8:00, B 8:09, C 8:18"), 0, proven_run_s=540)
    stopped = trains.set_stop(sluggish(with_call(run, 1, proven_run_s=540)), "1", 1, 60)
    assert times(stopped, "1") == "A 08:00, B 08:09:30-08:10:30, C 08:20:30"
    assert not check(stopped)
    assert not check(trains.set_stop(stopped, "1", 1, None))
    assert [c.kind for c in check(trains.move_time(stopped, "1", 2, "arrival", -5))] == [
        "running-time"
    ]
    slower = trains.describe_train(stopped, replace(stopped.train("1"), top_speed_kmh=50))
    assert len(check(slower)) == 2
    assert not check(trains.retime_train(slower, "1"))


def test_one_time_moves_alone_or_with_all_later():
    timetable = line([3] * 4, train("1", STOPPER))
    alone = trains.move_time(timetable, "1", 1, "departure", 180)
    assert times(alone, "1") == "A 08:00, B 08:10-08:15, C 08:22, D 08:32"
    assert [conflict.kind for conflict in check(alone)] == ["running-time"]
    along = trains.move_time(timetable, "1", 1, "arrival", 180, later=True)
    assert times(along, "1") == "A 08:00, B 08:13-08:15, C 08:25, D 08:35"
    with pytest.raises(
        InputError, match="cannot leave B at 08:09:00, as it is to reach B at 08:10"
    ):
        trains.move_time(timetable, "1", 1, "departure", -180)


def test_estimated_passing_times_are_spread_anew_and_a_chosen_one_is_no_longer_estimated():
    timetable = line([3] * 4, with_call(train("1", STOPPER), 2, estimated=True))
    moved = trains.move_time(timetable, "1", 1, "departure", 720)
    assert times(moved, "1") == "A 08:00, B 08:10-08:24, C 08:28, D 08:32"
    assert moved.train("1").calls[2].estimated
    assert not trains.move_time(moved, "1", 2, "both", 30).train("1").calls[2].estimated


def test_a_late_train_stays_as_late_and_its_copy_is_on_time():
    run = train("1", STOPPER)
    calls = tuple(c.moved_to(c.arrival_s + 300, c.departure_s + 300) for c in run.calls)
    run = with_call(replace(run, calls=calls), 0, held_until_s=parse_time("8:05"))
    timetable = trains.shift_train(line([3] * 4, run, delays=(late("1", 0, 5),)), "1", -3600)
    timetable = trains.set_stop(timetable, "1", 2, 60)
    assert {c.departure_s - c.due_departure_s for c in timetable.train("1").calls} == {300}
    assert not check(timetable)
    copied = services.duplicate_train(timetable, "1", 3600)
    assert times(copied, "3") == "A 08:00, B 08:10-08:12, C 08:22-08:23, D 08:33"
    assert not check(copied)


def test_a_second_visit_has_its_own_times_and_track():
    timetable = line([3] * 3, with_call(with_call(train("1", SHUTTLE), 1, track=1), 3, track=3))
    timetable = trains.set_stop(timetable, "1", 3, 300)
    assert times(timetable, "1") == "A 08:00, B 08:10-08:11, C 08:21-08:25, B 08:35-08:40, A 08:50"
    timetable = trains.move_end(timetable, "1", "B", start=False)
    assert times(timetable, "1") == "A 08:00, B 08:10-08:11, C 08:21-08:25, B 08:35"
    assert [call.track for call in timetable.train("1").calls] == [None, 1, None, 3]


def test_extending_and_shortening_keep_the_times_that_stay():
    timetable = sluggish(train("1", "B 8:00, C 8:12"))
    timetable = trains.move_end(timetable, "1", "A", start=True)
    timetable = trains.move_end(timetable, "1", "D", start=False)
    assert times(timetable, "1") == "A 07:48:30, B 08:00, C 08:12, D 08:23:30"
    # Ending where it passed, it has to brake.
    passing = sluggish(train("1", "A 8:00, B 8:11, C 8:22"))
    assert times(trains.shorten_run(passing, "1", 0, 1), "1") == "A 08:00, B 08:11:30"


def test_links_marks_and_orders_follow_their_calls_or_go_with_them():
    connection = Link(kind="connection", from_train="1", from_call=2, to_train="2", to_call=1)
    timetable = line(
        [3] * 4,
        train("1", "A 8:00, B 8:10, C 8:20-8:22, D 8:32"),
        train("2", "D 8:40, C 8:50-8:51, B 9:01, A 9:11"),
        links=(turnround("1", 3, "2"), connection),
        delays=(late("1", 0, 2), late("1", 2, 3)),
        slow_trains=(SlowTrain(train="1", call=0, until_call=2, speed_kmh=40),),
        orders=(Order(train="2", call=3, track=1), Order(train="2", call=0, wait_for="1")),
    )
    cut = trains.shorten_run(timetable, "1", 1, 3)
    assert [link.from_call for link in cut.links] == [2, 1]
    assert cut.delays == (late("1", 1, 3),)
    assert (cut.slow_trains[0].call, cut.slow_trains[0].until_call) == (0, 1)
    assert cut.orders is timetable.orders
    cut = trains.shorten_run(cut, "1", 0, 1)
    assert ([link.kind for link in cut.links], cut.delays) == (["connection"], ())
    assert cut.orders == timetable.orders[:1]
    assert trains.set_stop(timetable, "1", 2, None).links == timetable.links[:1]
    gone = trains.delete_train(timetable, "1")
    assert (gone.links, gone.delays, gone.slow_trains) == ((), (), ())


def test_an_inherited_conflict_stays_inherited_when_calls_are_renumbered():
    runs = train("1", "B 8:00, C 8:10"), train("2", "B 8:01, C 8:11")
    timetable = inherit_conflicts(line([3] * 3, *runs))
    extended = trains.move_end(timetable, "1", "A", start=True)
    assert [conflict.inherited for conflict in check(extended)] == [True]
    assert not trains.delete_train(timetable, "1").inherited


def test_a_series_goes_up_in_twos_past_taken_numbers_and_over_midnight():
    timetable = line([3, 3], train("RE 097", "A 22:30, B 22:40"), train("RE 101", "B 1:00, A 1:10"))
    repeated = services.repeat_train(timetable, "RE 097", 3600, parse_time("0:30"))
    assert [(t.name, t.departure_s / 3600) for t in repeated.trains[2:]] == [
        ("RE 099", 23.5),
        ("RE 103", 24.5),
    ]
    assert len(services.repeat_train(timetable, "RE 097", 3600, parse_time("48:00")).trains) == 25
    with pytest.raises(InputError, match="would leave at 23:30:00, after the series ends"):
        services.repeat_train(timetable, "RE 097", 3600, parse_time("23:00"))
    assert [stepped(name, 2) for name in ("S1 2041", "101M", "Bus")] == ["S1 2043", "103M", "Bus 2"]


def test_in_a_dated_timetable_an_edit_is_for_one_day():
    yesterday = replace(shifted(train("1", "A 23:30, B 23:40"), -86_400), id="1@-1", day=-1)
    timetable = line(
        [3, 3], train("1", "A 23:30, B 23:40"), yesterday, date=datetime.date(2024, 1, 9)
    )
    assert trains.shift_train(timetable, "1", 60).train("1@-1") is yesterday
    assert services.duplicate_train(timetable, "1@-1", 3600).trains[-1].day == 0
    assert services.duplicate_train(timetable, "1@-1", 600).trains[-1].day == -1


def test_a_name_must_be_given_and_free():
    timetable = line([3] * 4, train("1", STOPPER), train("2", STOPPER))
    for name, complaint in (" ", "needs a number"), ("2", "already a train called '2'"):
        with pytest.raises(InputError, match=complaint):
            trains.describe_train(timetable, replace(timetable.train("1"), name=name))


@pytest.mark.parametrize("seed", range(20))
def test_any_edits_leave_a_valid_timetable(seed):
    chance, timetable = random.Random(seed), inherit_conflicts(random_case(seed)[0])
    runs = timetable.trains
    timetable = replace(
        timetable,
        delays=tuple(late(t.id, chance.randrange(len(t.calls) - 1), 3) for t in runs),
        slow_trains=tuple(SlowTrain(train=t.id, call=0, until_call=1, speed_kmh=30) for t in runs),
        orders=tuple(Order(train=t.id, call=len(t.calls) - 2, until_s=0) for t in runs),
    )
    for _ in range(40):
        with suppress(InputError):
            timetable = edit_a_train(chance, timetable)
        validate(timetable)
        for conflict in timetable.inherited:
            assert all(call < len(timetable.train(t).calls) for t, call in conflict.calls)
    check(timetable)
