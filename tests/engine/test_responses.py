"""Responses to disturbances: cases worked out in comments, then properties on random lines."""

from dataclasses import replace

import pytest
from bounds import examples
from dispatch_judge import judge_response, small_disturbed_case
from disturbances import disturb
from hypothesis import given, settings
from hypothesis import strategies as st
from railway import late, line, stock, times, train, with_call, works
from random_lines import random_case

from trainpath.engine import (
    Criteria,
    InputError,
    Link,
    Options,
    Order,
    Prices,
    Threshold,
    check,
    forecast,
    load,
    parse_time,
    respond,
)
from trainpath.engine.cost import CRITERIA
from trainpath.engine.rules import added_conflicts, inherit_conflicts

FREE_ENERGY = Prices(energy_per_kwh=0)


def answered(timetable, method="auto", **more):
    response = respond(timetable, Options(method=method), **more)
    after = response.apply(timetable)
    assert [conflict.text for conflict in check(after) if not conflict.inherited] == []
    return response, after


def said(response):
    return [instruction.text for instruction in response.instructions]


def slow_before_fast(**changes):
    """Either "slow" leaves at 8:08 and "fast" arrives at 8:21: they are 8 and 6 min late.
    Or "fast" keeps its path and "slow" follows at 8:13, 13 min late.
    """
    runs = (
        train("slow", "A 8:00, B 8:10", passengers=500),
        train("fast", "A 8:10, B 8:15", "fast", passengers=100),
    )
    return line([3, 3], *runs, **{"delays": (late("slow", 0, 8),), "prices": FREE_ENERGY} | changes)


def test_two_criteria_rightly_choose_different_orders():
    by_cost, _ = answered(slow_before_fast())
    by_people, after = answered(slow_before_fast(), criterion="passenger-delay")
    assert said(by_cost) == ["fast leaves A ahead of slow."]
    assert after.train("slow").departure_s == parse_time("8:08")
    # A minute costs 1 for stock and crew, and 1 or 10 for lateness; moving a train costs 5.
    assert by_cost.scores.cost == pytest.approx(13 * 2 + 5)
    assert by_people.scores.cost == pytest.approx(8 * 2 + 6 * 11 + 2 * 5)
    assert by_cost.scores.passenger_delay_min == pytest.approx(13 * 500)
    assert by_people.scores.passenger_delay_min == pytest.approx(8 * 500 + 6 * 100)


def test_all_criteria_and_the_gain_are_reported():
    response, _ = answered(slow_before_fast())
    scores, nothing = response.scores, response.baselines[0]
    assert (nothing.method, nothing.gain) == ("keep-order", 0)
    assert (scores.weighted_delay_min, scores.late_passengers) == (13, 500)
    assert (scores.consecutive_delay_min, scores.deviation_kwh) == (5, 0)
    # A late passenger loses a tenth of a fare of 8.
    assert (scores.lost_income, scores.blend) == pytest.approx((400, 200))
    assert response.gain == pytest.approx((92 - 31) + 100 * 0.8)


@pytest.mark.parametrize(
    ("changes", "priority", "late_passengers"),
    [
        ({}, 1, 600),  # 1 min in the peak
        ({"thresholds": (Threshold(late_s=420),)}, 1, 500),
        ({"thresholds": (Threshold(late_s=420),)}, 2, 600),  # halved to 3.5 min
        ({"thresholds": (Threshold(late_s=600, category="slow"),)}, 1, 100),
        ({"thresholds": (Threshold(late_s=600, station="A"),)}, 1, 600),
        ({"thresholds": (Threshold(late_s=600, from_s=0, until_s=8 * 3600 + 720),)}, 1, 100),
    ],
)
def test_thresholds(changes, priority, late_passengers):
    timetable = slow_before_fast(criteria=Criteria(**changes))
    timetable = timetable.with_trains([replace(timetable.train("fast"), priority=priority)])
    assert answered(timetable, "keep-order")[0].scores.late_passengers == late_passengers


def test_an_untouchable_train_is_spared_whatever_the_criterion():
    options = Options(untouchable=("fast",))
    response = respond(slow_before_fast(), options, criterion="passenger-delay")
    assert [run.id for run in response.trains] == ["slow"]


def test_the_past_is_not_changed():
    # At 8:09 "slow" has left.
    _, after = answered(slow_before_fast(now_s=parse_time("8:09")))
    assert times(after, "slow") == "A 08:08, B 08:18"


def crossing(minutes):
    up, down = (
        train("up", "A 8:00, B 8:10-8:12, C 8:22, D 8:32"),
        train("down", "D 7:50, C 8:00, B 8:10-8:12, A 8:22"),
    )
    return line([2] * 4, up, down, tracks=1, delays=(late("down", 0, minutes),))


def test_a_crossing_moves():
    # "down" reaches C at 8:25. "up" goes on to C rather than wait at B until 8:36.
    response, after = answered(crossing(25))
    assert "down crosses up at C, instead of at B." in said(response)
    assert after.train("up").arrival_s == parse_time("8:36")
    assert response.baselines[0].scores.weighted_delay_min == 24 + 23


def test_first_come_lets_the_train_that_is_there_go():
    assert answered(crossing(25), "first-come")[1].train("up").arrival_s == parse_time("8:36")


def test_first_come_does_not_run_trains_nose_to_nose():
    # B is a halt. Both are ready at 8:22, and each could enter its first section.
    runs = train("up", "A 8:00, B 8:10, C 8:20"), train("down", "C 8:22, B 8:32, A 8:42")
    _, after = answered(line([2, 1, 2], *runs, tracks=1, delays=(late("up", 0, 20),)), "first-come")
    assert times(after, "down") == "C 08:41, B 08:51, A 09:01"


def overtaking(**changes):
    slow = train("slow", "A 8:00, B 8:10-8:11, C 8:21, D 8:31")
    fast = train("fast", "A 8:20, B 8:25, C 8:30, D 8:35", "fast")
    return line(
        [2, 3, 2, 3], slow, fast, delays=(late("slow", 0, 12),), now_s=parse_time("8:13"), **changes
    )


def test_a_late_train_is_put_in_the_loop():
    # It reaches B at 8:22, three minutes ahead of "fast", and follows that at 8:28.
    response, after = answered(overtaking())
    assert said(response) == ["slow waits at B on track 3 for fast to pass."]
    assert [run.id for run in response.trains] == ["slow"]
    assert times(after, "slow") == "A 08:12, B 08:22-08:28, C 08:38, D 08:48"


def test_the_users_own_order_is_followed_and_priced():
    order = Order(train="slow", call=1, wait_for="fast")
    own, after = answered(overtaking(orders=(order,)), "keep-order", orders=[order])
    assert own.scores.cost == pytest.approx(respond(overtaking()).scores.cost)
    assert own.gain > 0
    assert after.orders == ()


def test_the_solver_completes_an_order_even_if_it_is_a_poor_one():
    # With "fast" told to wait for it, "slow" has to go first.
    order = Order(train="fast", call=0, wait_for="slow")
    response, after = answered(slow_before_fast(), orders=[order])
    assert after.train("slow").departure_s == parse_time("8:08")
    assert response.scores.cost == pytest.approx(92)


def test_orders_to_hold_and_for_a_track():
    orders = [Order(train="slow", call=1, until_s=parse_time("8:40"), track=3)]
    call = answered(overtaking(), orders=orders)[1].train("slow").calls[1]
    assert (call.departure_s, call.track) == (parse_time("8:40"), 3)


@pytest.mark.parametrize(
    ("order", "reason"),
    [
        (Order(train="slow", call=2, wait_for="fast"), "only where there is a free track"),
        (Order(train="slow", call=0, wait_for="fast"), "slow has already left A"),
    ],
)
def test_orders_that_come_too_late_or_have_no_loop(order, reason):
    # At 8:24 it has left the only loop behind.
    timetable = replace(overtaking(), now_s=parse_time("8:24"))
    response = respond(timetable, Options(method="keep-order"), orders=[order])
    assert response.status == "none"
    assert reason in response.reason


def test_single_line_working_past_a_closed_track():
    runs = train("up", "A 8:00, B 8:10"), train("down", "B 8:05, A 8:15")
    response, after = answered(line([2, 2], *runs, restrictions=works("7:00", "9:00", track=1)))
    assert "up takes the opposite track from A to B: single-line working." in said(response)
    assert (times(after, "up"), times(after, "down")) == ("A 08:00, B 08:10", "B 08:11, A 08:21")
    assert response.baselines[0].scores.weighted_delay_min == 60


@pytest.mark.parametrize(("passengers", "kind"), [(2, "drop"), (20, "hold")])
def test_a_connection_is_held_if_enough_passengers_change(passengers, kind):
    # Holding for 4 min costs 4 × 2 + 5 = 13; each passenger left behind costs 3.
    link = Link(
        kind="connection",
        from_train="in",
        from_call=1,
        to_train="on",
        to_call=0,
        passengers=passengers,
    )
    runs = train("in", "A 8:00, B 8:10"), train("on", "B 8:15, C 8:25")
    timetable = line([2, 3, 2], *runs, links=(link,), delays=(late("in", 1, 5, "arrival"),))
    # The feeder is in, and its passengers are still changing.
    response, after = answered(replace(timetable, now_s=parse_time("8:15")))
    assert [item.kind for item in response.instructions if item.kind != "track"] == [kind]
    assert after.train("on").departure_s == parse_time("8:19" if kind == "hold" else "8:15")
    assert bool(response.broken) == (kind == "drop")


def test_a_train_rolls_slowly_rather_than_stop():
    # C – D opens at 8:26. Doing nothing, it stands at C; it can take 13 min a section instead.
    timetable = line(
        [2] * 4,
        train("1", "A 8:00, B 8:10, C 8:20, D 8:30"),
        restrictions=works("8:00", "8:26", "C", "D"),
        now_s=parse_time("8:01"),
    )
    response, after = answered(timetable)
    assert times(after, "1") == "A 08:00, B 08:13, C 08:26, D 08:36"
    assert said(response) == ["1 eases to about 45 km/h from A to C."]
    assert [each.scores.deviation_kwh for each in (response.baselines[0], response)] == [140, 0]


def test_a_train_takes_another_station_track():
    runs = train("1", "A 8:00, B 8:10-8:12, C 8:22"), train("2", "A 8:05, B 8:15")
    response, _ = answered(line([2, 3, 2], *runs, delays=(late("1", 1, 20),)))
    assert said(response) == ["2 takes track 3 at B, instead of track 1."]
    assert [other.train for other in response.cost.affected] == ["1"]


def test_a_train_that_does_not_fit_the_loop_is_not_overtaken_there():
    timetable = overtaking(loop_length_m=150)
    assert stock("slow", 60).length_m > 150
    assert "fast" in [run.id for run in answered(timetable)[0].trains]


def test_inherited_conflicts_of_other_trains_are_left_alone():
    twins = train("1", "A 8:20, B 8:30"), train("2", "A 8:20, B 8:30")
    timetable = inherit_conflicts(line([3, 3], train("0", "A 8:00, B 8:10"), *twins))
    timetable = replace(timetable, delays=(late("0", 0, 19),))
    for method in "auto", "first-come":
        assert answered(timetable, method)[0].status == "feasible"
    assert [run.id for run in respond(timetable).trains] == ["0"]


def test_two_calls_on_one_named_track_conflict():
    runs = train("1", "A 8:00, B 8:10-8:20"), train("2", "A 8:05, B 8:15")
    timetable = line([2, 4], *(with_call(run, 1, track=3) for run in runs))
    assert [conflict.text for conflict in check(timetable)] == [
        "1 and 2 are to use track 3 at once"
    ]


def test_once_applied_there_is_nothing_left_to_answer():
    _, after = answered(overtaking())
    assert (forecast(after).trains, respond(after).trains) == ((), ())
    with pytest.raises(InputError, match="has changed"):
        respond(overtaking()).apply(after)


def test_a_second_delay_may_release_a_train_that_was_told_to_wait():
    # "slow" was to wait at B until 8:28 for "fast", which is now an hour late.
    _, after = answered(overtaking())
    _, again = answered(replace(after, delays=(*after.delays, late("fast", 0, 60))))
    assert times(again, "slow") == "A 08:12, B 08:22, C 08:32, D 08:42"


def test_progress_only_improves_and_stopping_keeps_the_best():
    timetable = disturb(load("sample:utrecht"), 1, between_s=(30_000, 60_000))
    heard = []
    whole = respond(timetable, Options(progress=heard.append))
    costs = [response.scores.cost for response in heard]
    assert costs == sorted(costs, reverse=True)
    assert costs[0] > costs[-1] == whole.scores.cost
    heard.clear()
    stopped = respond(timetable, Options(progress=heard.append, stop=lambda: bool(heard)))
    assert stopped.trains == heard[0].trains


def test_the_same_seed_and_budget_give_the_same_response():
    timetable = disturb(load("sample:single"), 6, count=2, between_s=(30_000, 60_000))
    options = Options(iterations=600, seed=3, time_limit_s=600)
    assert respond(timetable, options).trains == respond(timetable, options).trains


@pytest.mark.bounds
@settings(max_examples=examples(150))
@given(st.integers(0, 10**6), st.sampled_from(list(CRITERIA)))
def test_every_response_is_legal_and_no_worse_than_either_baseline(seed, criterion):
    timetable = random_case(seed)[0]
    timetable = timetable.with_trains(replace(run, untouchable=False) for run in timetable.trains)
    if timetable.trains:
        timetable = disturb(timetable, seed, count=1 + seed % 3)
    response = respond(timetable, Options(iterations=200, time_limit_s=600), criterion=criterion)
    if response.status == "none":
        assert timetable.inherited
        return
    ahead = forecast(timetable)
    expected = timetable.with_trains(ahead.trains)
    if response.trains and not timetable.inherited:
        assert [each.method for each in response.baselines] == ["keep-order", "first-come"]
    for each in response, *response.baselines:
        after = each.apply(timetable)
        assert added_conflicts(timetable, after, responding=True) == []
        assert forecast(after).trains == ()
        assert response.scores.by(criterion) <= each.scores.by(criterion) + 1e-6
        for run in () if timetable.daily else each.trains:
            for call, was in zip(run.calls, expected.train(run.id).calls, strict=True):
                if min(call.departure_s, was.departure_s) < ahead.now_s:
                    assert (call.arrival_s, call.departure_s) == (was.arrival_s, was.departure_s)


@pytest.mark.parametrize("seed", range(12))
def test_no_train_is_touched_without_a_reason(seed):
    timetable = small_disturbed_case(seed)
    response = respond(timetable)
    # Another station track is no change for the checker, which counts them.
    retimed = {other.train for other in response.cost.affected}
    for run in (run for run in response.trains if run.id in retimed):
        after = timetable.with_trains(other for other in response.trains if other is not run)
        holds_a_connection = [
            link for link in timetable.links if link.to_train == run.id and not link.binds
        ]
        assert check(after) or holds_a_connection


def test_nearly_all_small_cases_get_their_proven_optimum():
    missed = 0
    for seed in range(12):
        timetable = small_disturbed_case(seed)
        verdict = judge_response(timetable, "delay", 20)
        assert verdict.proven
        found = respond(timetable, criterion="delay").scores.weighted_delay_min
        assert 0.99 * verdict.value <= found <= 1.15 * verdict.value
        missed += found > 1.01 * verdict.value
    assert missed <= 1
