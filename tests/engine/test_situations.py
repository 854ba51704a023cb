"""Tiny cases with their optimum worked out by hand.

Energy is free here. A minute costs 1 for a slow train and 10 for a fast one; a minute late at a
stop costs as much again; and moving another train costs 5. A section takes a slow train 10 min
and a fast one 5 min. The headway is 3 min and the crossing interval 1 min.
"""

import datetime
from dataclasses import replace

import pytest
from railway import line, stock, train, with_call

from trainpath.engine import (
    Delay,
    Link,
    Options,
    Prices,
    Request,
    Restriction,
    Stop,
    check,
    format_time,
    insert,
    parse_time,
)
from trainpath.engine.insertion import correct_delay

STOCK = (stock("slow", 60), stock("fast", 120, cost_per_hour=600))


@pytest.fixture(params=["auto", "genetic"])
def method(request):
    return request.param


def railway(*arguments, **changes):
    timetable = line(*arguments, prices=Prices(energy_per_kwh=0, buffer_s=0), **changes)
    timetable = replace(timetable, stock=STOCK, categories=timetable.categories[:2])
    assert check(timetable) == []
    return timetable


def ask(timetable, category, earliest, latest=None, **more):
    ends = {"origin": "A", "destination": timetable.network.stations[-1].id}
    times_s = {"earliest_s": parse_time(earliest), "latest_s": parse_time(latest or earliest)}
    return Request(**ends | times_s | more, category=category, supplement_percent=0)


def solve(timetable, category, departure, method, **options):
    proposal = insert(
        timetable, ask(timetable, category, departure), Options(method=method, **options)
    )
    assert check(proposal.apply(timetable)) == []
    return proposal


def told(proposal):
    return [(s.call, s.situation.value, s.other_train) for s in proposal.steps if s.other_train]


def arrives(run):
    return format_time(run.arrival_s)


def test_a_passes_a_train_at_its_booked_stop(method):
    # It reaches B at 8:13, 3 min behind the slow train, which stays until 8:20 anyway: 10 min.
    timetable = railway([2, 3, 2], train("1", "A 8:00, B 8:10-8:20, C 8:30"))
    proposal = solve(timetable, "fast", "8:08", method)
    assert proposal.cost.total == pytest.approx(100)
    assert told(proposal) == [(1, "A", "1")]
    assert len(proposal.trains) == 1


def test_b_holds_a_train_at_its_stop(method):
    # Following to C (8:25) costs 170. Passing at 8:13 holds the other from 8:12 to 8:16:
    # 100, and 4 of its time, 4 of lateness and 5 for moving it.
    timetable = railway([2, 3, 2], train("1", "A 8:00, B 8:10-8:12, C 8:22"))
    proposal = solve(timetable, "fast", "8:08", method)
    assert proposal.cost.total == pytest.approx(113)
    assert told(proposal) == [(1, "B", "1")]
    assert arrives(proposal.trains[1]) == "08:26:00"


def test_c_makes_a_train_stop(method):
    # Following costs 150. Holding the other at A costs it 11 min, and in the loop at B, from
    # 8:10 to 8:16, only 6: 100 + 6 + 6 + 5.
    timetable = railway([2, 3, 2], train("1", "A 8:00, B 8:10, C 8:20"))
    proposal = solve(timetable, "fast", "8:08", method)
    assert proposal.cost.total == pytest.approx(117)
    assert told(proposal) == [(1, "C", "1")]
    assert proposal.cost.affected[0].extra_stops == 1


def test_an_untouchable_train_is_followed_instead(method):
    # As in C, but only following is left: C at 8:23.
    marked = railway([2, 3, 2], train("1", "A 8:00, B 8:10, C 8:20", untouchable=True))
    plain = railway([2, 3, 2], train("1", "A 8:00, B 8:10, C 8:20"))
    for proposal in (
        solve(marked, "fast", "8:08", method),
        solve(plain, "fast", "8:08", method, allow_yield=False),
        solve(plain, "fast", "8:08", method, untouchable=("1",)),
    ):
        assert proposal.cost.total == pytest.approx(150)
        assert len(proposal.trains) == 1


def test_knock_on_is_followed_through_and_priced(method):
    # As in C, where the first train leaves B at 8:16. Another joins there at 8:18, and now has to
    # wait until 8:19: 117 + 1 + 1 + 5. Letting it go first would cost the first 5 min more, 10.
    first, second = train("1", "A 8:00, B 8:10, C 8:20"), train("2", "B 8:18, C 8:28")
    proposal = solve(railway([2, 4, 2], first, second), "fast", "8:08", method)
    assert proposal.cost.total == pytest.approx(124)
    assert {t.train: t.arrival_delay_s for t in proposal.cost.affected} == {"1": 360, "2": 60}

    # If that minute also reaches its next working (7 more), letting it go first is cheaper.
    link = Link(kind="turnround", from_train="2", from_call=1, to_train="3", to_call=0)
    timetable = railway([2, 4, 2], first, second, train("3", "C 8:32, B 8:42"), links=(link,))
    proposal = solve(timetable, "fast", "8:08", method)
    assert proposal.cost.total == pytest.approx(127)
    assert {t.train: t.arrival_delay_s for t in proposal.cost.affected} == {"1": 660}


def test_d_follows_over_several_sections(method):
    # No loop before D, where the slow train stops: D at 8:33, E at 8:38, 35 min in all.
    slow = train("1", "A 8:00, B 8:10, C 8:20, D 8:30-8:40, E 8:50", untouchable=True)
    proposal = solve(railway([2, 2, 2, 3, 2], slow), "fast", "8:03", method)
    assert proposal.cost.total == pytest.approx(350)
    assert [situation for _, situation, _ in told(proposal)][:2] == ["D", "D"]


def test_e_follows_for_one_section_then_passes(method):
    # B at 8:13 instead of 8:08, then free: C at 8:18, 15 min.
    slow = train("1", "A 8:00, B 8:10-8:20, C 8:30", untouchable=True)
    proposal = solve(railway([2, 3, 2], slow), "fast", "8:03", method)
    assert proposal.cost.total == pytest.approx(150)
    assert told(proposal)[0] == (0, "E", "1")


def test_f_waits_in_a_loop_for_a_faster_train(method):
    # It stands at B from 8:10 to 8:16: 26 min. Staying ahead would cost the other 5 × 20 + 5.
    timetable = railway([2, 3, 2], train("9", "A 8:08, B 8:13, C 8:18", "fast"))
    proposal = solve(timetable, "slow", "8:00", method)
    assert proposal.cost.total == pytest.approx(26)
    assert told(proposal) == [(1, "F", "9")]
    assert proposal.steps[1].text == "Waits 6 min at B for 9 to pass."


def test_waits_for_a_crossing(method):
    # The other is off B – C at 8:15, so it leaves B at 8:16: 26 min.
    timetable = railway([2, 2, 2], train("2", "C 8:05, B 8:15, A 8:25"), tracks=1)
    proposal = solve(timetable, "slow", "8:00", method)
    assert proposal.cost.total == pytest.approx(26)
    assert told(proposal) == [(1, "X", "2")]


def test_makes_an_opposing_train_wait(method):
    # It is at B at 8:17, so the other stands there from 8:15 to 8:18: 100 + 3 + 3 + 5.
    timetable = railway([2, 2, 2], train("2", "C 8:05, B 8:15, A 8:25"), tracks=1)
    proposal = solve(timetable, "fast", "8:12", method)
    assert proposal.cost.total == pytest.approx(111)
    assert told(proposal) == [(0, "Y", "2")]


FAST = train("9", "A 8:16, B 8:21, C 8:26, D 8:31", "fast", untouchable=True)


def test_a_full_loop_moves_the_wait_back(method):
    # Waiting at C until 8:29 it is at D at 8:39. With C's loop taken it must wait at B, until
    # 8:24, and is at D at 8:44.
    assert solve(railway([2, 3, 3, 2], FAST), "slow", "8:00", method).cost.total == pytest.approx(
        39
    )
    parked = train("5", "B 7:00, C 7:10-9:00, D 9:10", untouchable=True)
    proposal = solve(railway([2, 3, 3, 2], FAST, parked), "slow", "8:00", method)
    assert proposal.cost.total == pytest.approx(44)
    assert told(proposal)[0] == (1, "F", "9")


def test_a_train_too_long_for_a_loop_waits_elsewhere(method):
    # As above: the train is 200 m long, and the loop at C only 150 m.
    timetable = railway([2, 3, 3, 2], FAST)
    stations = list(timetable.network.stations)
    stations[2] = replace(stations[2], loop_length_m=150)
    timetable = replace(timetable, network=replace(timetable.network, stations=tuple(stations)))
    assert solve(timetable, "slow", "8:00", method).cost.total == pytest.approx(44)


def test_a_path_over_midnight_meets_the_next_days_train(method):
    # Situation F, with the fast train at 0:03 every day: B from 24:05 to 24:11.
    timetable = railway([2, 3, 2], train("9", "A 0:03, B 0:08, C 0:13", "fast"))
    proposal = solve(timetable, "slow", "23:55", method)
    assert proposal.cost.total == pytest.approx(26)
    assert arrives(proposal.train) == "24:21:00"
    # On one date only, that train left a day ago.
    dated = replace(timetable, date=datetime.date(2026, 3, 11))
    assert solve(dated, "slow", "23:55", method).cost.total == pytest.approx(20)


def test_a_path_after_midnight_moves_yesterdays_train(method):
    # Situation C, the slow train having left at 23:55 the day before.
    timetable = railway([2, 3, 2], train("1", "A 23:55, B 24:05, C 24:15"))
    proposal = solve(timetable, "fast", "0:03", method)
    assert proposal.cost.total == pytest.approx(117)
    assert arrives(proposal.trains[1]) == "24:21:00"


def test_waits_for_a_closure_to_end(method):
    # B – C is closed until 8:40; it cannot crawl that long, so it stands at B: C at 8:50.
    closure = Restriction(start="C", end="B", from_s=parse_time("8:15"), until_s=parse_time("8:40"))
    proposal = solve(railway([2, 2, 2], restrictions=(closure,)), "slow", "8:00", method)
    assert proposal.cost.total == pytest.approx(50)
    assert "because of the closure of C – B" in proposal.steps[1].text


def test_takes_the_other_line_of_four_tracks(method):
    # On a track of its own it overtakes between stations.
    timetable = railway([4, 4], train("1", "A 8:00, B 8:10"), tracks=4)
    proposal = solve(timetable, "fast", "8:01", method, allow_yield=False)
    assert proposal.cost.total == pytest.approx(50)
    assert proposal.train.calls[0].line_track == 3


def test_an_arrival_window_with_a_wanted_time_and_a_stop(method):
    # 20 min and a 2 min stop. The wanted 9:00 is 1 min behind the other train's arrival: 9:02
    # is 2 min off, 8:56 would be 4. So 22 + 2.
    timetable = railway([2, 2, 2], train("1", "A 8:37, B 8:47-8:49, C 8:59"))
    stops = (Stop(station="b", dwell_s=120),)
    request = ask(
        timetable, "slow", "8:30", "9:30", timed="arrival", wanted_s=9 * 3600, stops=stops
    )
    proposal = insert(timetable, request, Options(method=method))
    assert proposal.cost.total == pytest.approx(24)
    assert arrives(proposal.train) == "09:02:00"


def test_a_via_beyond_the_destination_reverses(method):
    # A to C and back to B: 30 min, and 4 min to change ends.
    timetable = railway([2, 2, 2], tracks=1)
    request = ask(timetable, "slow", "8:00", destination="B", via=("C",))
    proposal = insert(timetable, request, Options(method=method))
    assert proposal.train.route == ("A", "B", "C", "B")
    assert proposal.cost.total == pytest.approx(34)


def test_a_delayed_train_uses_its_margin(method):
    # It leaves B 6 min late and has 4 min in hand, so is 2 min late at C: 2 + 2.
    timetable = railway([2, 2, 2], train("1", "A 8:00, B 8:10-8:11, C 8:25"))
    proposal = correct_delay(
        timetable, Delay(train="1", call=1, delay_s=360), Options(method=method)
    )
    assert proposal.cost.total == pytest.approx(4)
    assert proposal.train.calls[2].planned_arrival_s == parse_time("8:25")


def test_a_published_train_makes_up_no_more_than_its_share(method):
    # As above, but it may take only 10 % off its 14 min: 4 min 36 s late, at 2 a minute.
    run = train("1", "A 8:00, B 8:10-8:11, C 8:25", recovery_percent=10)
    delay = Delay(train="1", call=1, delay_s=360)
    proposal = correct_delay(railway([2, 2, 2], run), delay, Options(method=method))
    assert proposal.cost.total == pytest.approx(9.2)


def test_a_delayed_train_lets_a_fast_one_by(method):
    # Ready at 8:19, it would hold the fast train from 8:25 to 8:32 (145). Leaving at 8:23
    # instead, it is 12 min late: 24.
    slow = train("1", "A 8:00, B 8:10-8:11, C 8:21")
    timetable = railway([2, 3, 2], slow, train("9", "A 8:15, B 8:20, C 8:25", "fast"))
    proposal = correct_delay(
        timetable, Delay(train="1", call=1, delay_s=480), Options(method=method)
    )
    assert proposal.cost.total == pytest.approx(24)
    assert told(proposal) == [(1, "F", "9")]


def test_a_delay_reaches_the_stocks_next_working(method):
    # 5 min late (10), with 2 min to spare in the turnround: the next is 3 min late (6 + 5).
    link = Link(kind="turnround", from_train="1", from_call=1, to_train="2", to_call=0)
    timetable = railway(
        [2, 2], train("1", "A 8:00, B 8:10"), train("2", "B 8:16, A 8:26"), links=(link,)
    )
    proposal = correct_delay(
        timetable, Delay(train="1", call=0, delay_s=300), Options(method=method)
    )
    assert proposal.cost.total == pytest.approx(21)
    assert arrives(proposal.trains[1]) == "08:29:00"


def test_a_larger_delay_upstream_overrides_an_earlier_mark(method):
    run = with_call(train("1", "A 8:00, B 8:10-8:11, C 8:21"), 1, min_dwell_s=60)
    timetable = railway([2, 2, 2], run)
    for call, minutes in (1, 3), (0, 10):
        delay = Delay(train="1", call=call, delay_s=60 * minutes)
        timetable = correct_delay(timetable, delay, Options(method=method)).apply(timetable)
    times = [format_time(call.departure_s) for call in timetable.trains[0].calls]
    assert times == ["08:10:00", "08:21:00", "08:31:00"]
