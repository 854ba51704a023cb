"""Holding a path, refusals, alternatives, several requests at once, and better paths.

A slow train takes 10 min a section and a fast one 5 min; the headway is 3 min. A minute costs 1.
"""

from dataclasses import replace

import pytest
from bounds import examples
from hypothesis import given, settings
from hypothesis import strategies as st
from railway import line, train, with_call
from random_lines import random_case, small_case

from trainpath.engine import (
    InputError,
    Link,
    Options,
    Pin,
    Prices,
    Request,
    Restriction,
    Stop,
    alternatives,
    check,
    cost_strip,
    format_time,
    insert,
    insert_many,
    load,
    parse_time,
    price_change,
    repath,
)
from trainpath.engine.formats import parse_requests
from trainpath.engine.insertion import hold_path
from trainpath.engine.rules import added_conflicts

FIXED = Options(allow_yield=False)
FREE_ENERGY = Prices(energy_per_kwh=0, buffer_s=0)
ONE = line([2, 2, 2], train("1", "A 8:00, B 8:10, C 8:20"), prices=FREE_ENERGY)


def ask(earliest, latest=None, wanted=None, **more):
    times_s = {"earliest_s": parse_time(earliest), "latest_s": parse_time(latest or earliest)}
    plain = {"origin": "A", "destination": "C", "category": "slow", "supplement_percent": 0}
    return Request(**plain | times_s | more, wanted_s=wanted and parse_time(wanted))


@pytest.mark.parametrize(
    ("held", "rests"),
    [("8:30:07", "08:30:07"), ("8:11", "08:13:00"), ("8:09", "08:07:00"), ("6:00", "07:10:00")],
)
def test_a_held_path_snaps_to_the_nearest_free_time(held, rests):
    # The other train bars B from 8:07 to 8:13, and the window allows nothing before 7:10.
    proposal = hold_path(ONE, ask("7:00", "9:00"), Pin(call=1, time_s=parse_time(held)))
    assert format_time(proposal.train.calls[1].departure_s) == rests
    assert proposal.train.request.pins == (Pin(call=1, time_s=parse_time(rests)),)
    assert proposal.cost.total == pytest.approx(20)


def test_two_pins_make_it_lose_the_time_between_them():
    request = ask("8:30", "9:00", pins=(Pin(call=0, time_s=parse_time("8:40")),))
    proposal = hold_path(ONE, request, Pin(call=2, time_s=parse_time("9:10")))
    assert [format_time(call.arrival_s) for call in proposal.train.calls] == [
        "08:40:00",
        "08:55:00",
        "09:10:00",
    ]


def test_pins_that_cannot_both_be_kept_are_named_as_the_cause():
    pins = Pin(call=0, time_s=parse_time("8:40")), Pin(call=2, time_s=parse_time("8:50"))
    assert "pins" in insert(ONE, ask("8:30", "9:00", pins=pins)).reason


@pytest.mark.bounds
@settings(max_examples=examples(80))
@given(st.integers(0, 10**9), st.integers(-1200, 1200))
def test_wherever_a_path_is_held_there_is_a_legal_one(seed, by_s):
    timetable, request, _ = random_case(seed)
    free = insert(timetable, request, Options(method="exact"))
    if free.status != "none":
        call = seed % len(free.train.calls)
        held = hold_path(
            timetable, request, Pin(call=call, time_s=free.train.calls[call].departure_s + by_s)
        )
        assert added_conflicts(timetable, held.apply(timetable)) == []
        assert held.train.calls[call].departure_s == held.train.request.pins[0].time_s


def test_the_strip_shows_the_shadow_of_a_train():
    strip = cost_strip(ONE, ask("0:00"))
    barred = [
        format_time(60 * m, seconds=False) for m, cost in enumerate(strip.costs) if cost is None
    ]
    assert barred == ["07:58", "07:59", "08:00", "08:01", "08:02"]
    assert [cost for cost in strip.costs if cost] == pytest.approx([20] * 1435, abs=1e-3)
    assert cost_strip(ONE, ask("0:00"), stop=lambda: True) is None


def test_no_path_names_the_trains_and_the_nearest_departure():
    both = ONE.with_trains([train("2", "A 8:05, B 8:15, C 8:25")])
    proposal = insert(both, ask("8:01", "8:06"), FIXED)
    blockage = proposal.blockage
    assert (set(blockage.stations), blockage.trains) == ({"A", "B"}, ("1", "2"))
    assert format_time(blockage.nearest_departure_s) == "08:08:00"
    assert "A – B is blocked by 1 and 2" in proposal.reason


def test_no_path_names_a_closure_further_on():
    # It cannot wait at B, whose one track the other train needs, and C – B is closed until 10:00.
    closure = Restriction(
        start="B", end="C", from_s=parse_time("7:00"), until_s=parse_time("10:00")
    )
    timetable = line([2, 1, 2], train("1", "A 8:40, B 8:50"), tracks=1, restrictions=(closure,))
    blockage = insert(timetable, ask("8:00", "8:10"), FIXED).blockage
    assert (blockage.stations, blockage.closure) == (("B", "C"), True)
    assert format_time(blockage.nearest_departure_s) == "08:43:00"


@pytest.mark.parametrize("allow_yield", [False, True])
def test_the_nearest_departure_really_works(allow_yield):
    options, refused = Options(allow_yield=allow_yield, iterations=2000), 0
    for seed in range(120):
        timetable, request = small_case(seed)
        request = replace(request, latest_s=request.earliest_s, wanted_s=None)
        proposal = insert(timetable, request, options)
        if proposal.status == "none":
            refused += 1
            blockage = proposal.blockage
            time_s = (
                blockage.nearest_departure_s
                if request.timed == "departure"
                else blockage.nearest_arrival_s
            )
            assert time_s != request.earliest_s
            assert (
                insert(
                    timetable, replace(request, earliest_s=time_s, latest_s=time_s), options
                ).status
                != "none"
            )
    assert refused >= 5


def test_alternatives_differ_and_earn_their_names():
    single = load("sample:single")
    request = replace(single.requests[0], wanted_s=parse_time("10:00"))
    found = alternatives(single, request)
    assert 3 <= len(found) <= 5
    assert len(
        {(one.proposal.train.departure_s, one.proposal.train.arrival_s) for one in found}
    ) == len(found)
    by_merit = {merit: one.proposal for one in found for merit in one.merits}
    assert len(by_merit) == 5
    assert by_merit["cheapest"].cost.total == min(one.proposal.cost.total for one in found)
    assert len(by_merit["disturbs nobody"].trains) == 1
    assert by_merit["nearest the wanted time"].train.departure_s == request.wanted_s
    for one in found:
        after = one.proposal.apply(single)
        assert check(after) == []
        assert one.proposal.cost == price_change(single, after)


def test_on_an_empty_line_speed_trades_against_energy():
    found = alternatives(line([2, 2, 2]), ask("8:00", category="freight"))
    by_merit = {merit: one.proposal for one in found for merit in one.merits}
    quick, usual, thrifty = (by_merit[merit] for merit in ("fastest", "cheapest", "least energy"))
    assert quick.train.arrival_s <= usual.train.arrival_s < thrifty.train.arrival_s
    assert quick.cost.own.energy_kwh >= usual.cost.own.energy_kwh > thrifty.cost.own.energy_kwh


def test_another_order_finds_a_path_for_everyone():
    # Taken first, X would have 9:00, the only time that Y can use. After Y, it is 3 min off.
    requests = ask("8:50", "9:10", "9:00", name="X"), ask("9:00", name="Y")
    batch = insert_many(ONE, requests)
    assert [(o.train.name, o.turn, round(o.cost, 6)) for o in batch.outcomes] == [
        ("X", 1, 23),
        ("Y", 0, 20),
    ]
    assert batch.proposal.cost.total == pytest.approx(43)
    assert check(batch.proposal.apply(ONE)) == []


def test_a_request_that_loses_is_told_to_whom():
    first, second = insert_many(ONE, [ask("9:00"), ask("9:01")]).outcomes
    assert (first.train.name, second.train) == ("Extra 1", None)
    assert "blocked by Extra 1" in second.reason


def test_a_bad_request_is_named_before_any_search():
    with pytest.raises(InputError, match=r"Request 2 \(Y\): There is no station 'Q'"):
        insert_many(ONE, [ask("9:00"), ask("9:30", name="Y", origin="Q")])


def test_a_table_of_requests():
    text = "Train;From;To;Arrival;Wanted;Type;Stops;Mass (t)\n"
    text += 'X1;A;C;23:50-0:20;0:05;slow;"B=2,5";1200\n'
    assert parse_requests(text) == (
        Request(
            name="X1",
            origin="A",
            destination="C",
            timed="arrival",
            category="slow",
            mass_t=1200,
            earliest_s=85_800,
            wanted_s=86_700,
            latest_s=87_600,
            stops=(Stop(station="B", dwell_s=150),),
        ),
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("from,to\nA,C", "no column for depart or arrive"),
        ("from,to,depart\n", "no request"),
        ("from,to,depart,colour\nA,C,9:00,red", "no column 'colour'"),
        ("from,to,depart\nA,C,soon", "Line 2, column depart"),
        ("from,to,depart\nA,,9:00", "Line 2, column to"),
        ("from,to,depart,wanted\nA,C,9:00-10:00,11:00", "Line 2: The wanted time"),
    ],
)
def test_a_bad_table_of_requests(text, message):
    with pytest.raises(InputError, match=message):
        parse_requests(text)


def test_a_better_path_drops_a_needless_wait_and_keeps_booked_stops():
    # The 15 min at B go, the 1 min at C stays, and it may still run as fast as it does.
    run = with_call(train("1", "A 8:00, B 8:10-8:25, C 8:35-8:36, D 8:46"), 1, stop=False)
    timetable = line([2, 2, 2, 2], run, prices=FREE_ENERGY)
    proposal = repath(timetable, "1")
    assert proposal.cost.total == pytest.approx(-15)
    assert [format_time(c.departure_s) for c in proposal.train.calls] == [
        "08:00:00",
        "08:10:00",
        "08:21:00",
        "08:31:00",
    ]
    assert repath(proposal.apply(timetable), "1").status == "none"


def test_a_better_path_clears_a_conflict_even_at_a_cost_and_keeps_its_turnround():
    # 2 min earlier would clear train 1, but its stock is not ready; so 4 min later.
    link = Link(kind="turnround", from_train="0", from_call=1, to_train="2", to_call=0)
    trains = train("0", "B 7:45, A 7:55"), train("2", "A 7:59, B 8:09, C 8:19")
    timetable = replace(ONE.with_trains(trains), links=(link,))
    proposal = repath(timetable, "2", FIXED)
    assert format_time(proposal.train.departure_s) == "08:03:00"
    assert check(proposal.apply(timetable)) == []


@pytest.mark.bounds
@settings(max_examples=examples(80))
@given(st.integers(0, 10**9))
def test_a_better_path_is_legal_and_priced_as_a_change(seed):
    timetable, _, delay = random_case(seed)
    proposal = delay and repath(timetable, delay.train, Options(iterations=400))
    if proposal and proposal.status != "none":
        after = proposal.apply(timetable)
        assert check(after, trains=[delay.train]) == []
        assert added_conflicts(timetable, after) == []
        assert proposal.train.route == timetable.train(delay.train).route
        assert proposal.cost == price_change(timetable, after, subject=delay.train)
