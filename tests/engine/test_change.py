"""A change keeps what refers to calls right, can be taken back, and is priced whatever it does."""

import pickle
import random
from contextlib import suppress
from dataclasses import fields, replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from railway import late, line, shared_file, train, with_call
from random_edits import edit_a_train

from trainpath.engine import (
    Change,
    InputError,
    Journeys,
    Link,
    Order,
    Pin,
    Proposal,
    Request,
    check,
    load,
    price_change,
)
from trainpath.engine.cost import CRITERIA, price_run
from trainpath.engine.cost.criteria import score
from trainpath.engine.editing.trains import shorten_run
from trainpath.engine.model import change_between, validate
from trainpath.engine.rules.checker import added_conflicts, inherit_conflicts

OUT = train("out", "A 8:00, B 8:10-8:11, C 8:21-8:22, D 8:32")
NEXT = train("next", "A 8:30, B 8:40-8:41, C 8:51-8:52, D 9:02")
BACK = train("back", "D 8:40, C 8:50-8:51, B 9:01-9:02, A 9:12")
TURN = Link(kind="turnround", from_train="out", from_call=3, to_train="back", to_call=0)
MEET = Link(kind="connection", from_train="out", from_call=2, to_train="back", to_call=1)
BASE = line([3] * 4, OUT, NEXT, BACK, links=(TURN, MEET))


def cut(run, first, last):
    return replace(run, calls=run.calls[first : last + 1])


def priced(timetable, **change):
    return price_change(timetable, Change(**change).apply(timetable))


def test_a_retimed_train_leaves_all_else_the_very_same():
    after = Change(trains=[with_call(OUT, 3, arrival_s=31_000, departure_s=31_000)]).apply(BASE)
    assert after.links is BASE.links
    assert after.train("next") is NEXT


def test_what_refers_to_calls_follows_a_run_that_starts_later():
    marked = replace(
        BASE,
        delays=(late("out", 0, 5), late("out", 2, 5)),
        orders=(Order(train="out", call=1, until_s=30_000),),
    )
    after = Change(trains=[cut(OUT, 1, 3)]).apply(marked)
    assert after.links == (replace(TURN, from_call=2), replace(MEET, from_call=1))
    assert (after.delays, after.orders[0].call) == ((late("out", 1, 5),), 0)


def test_trains_cut_back_to_one_station_turn_round_there():
    after = Change(trains=[cut(OUT, 0, 2), cut(BACK, 1, 3)]).apply(BASE)
    assert after.links == (replace(TURN, from_call=2), replace(MEET, to_call=0))
    assert Change(trains=[cut(OUT, 0, 1)]).apply(BASE).links == ()


def test_a_skipped_stop_has_no_connection():
    assert Change(trains=[with_call(OUT, 2, stop=False)]).apply(BASE).links == (TURN,)


def test_a_shuttle_is_cut_where_its_times_say():
    shuttle = train("s", "A 8:00, B 8:10-8:15, A 8:25-8:30, B 8:40-8:45, A 8:55")
    marked = line([2, 2], shuttle, delays=(late("s", 1, 5), late("s", 3, 9)))
    assert Change(trains=[cut(shuttle, 2, 4)]).apply(marked).delays == (late("s", 1, 9),)


def test_pins_follow_their_calls():
    pins = Pin(call=0, time_s=28_800), Pin(call=2, time_s=30_120)
    asked = Request(origin="A", destination="D", earliest_s=0, latest_s=86_400, pins=pins)
    path = replace(OUT, request=asked)
    after = Change(trains=[cut(path, 1, 3)]).apply(BASE.with_trains([path]))
    assert after.train("out").request.pins == (Pin(call=1, time_s=30_120),)


def test_a_conflict_that_was_there_is_not_added_by_a_cut():
    close = train("close", "C 8:23, D 8:33")
    before = inherit_conflicts(line([3] * 4, OUT, close))
    after = Change(trains=[cut(OUT, 1, 3)]).apply(before)
    assert [conflict.inherited for conflict in check(after)] == [True]
    assert added_conflicts(before, after) == []


def test_a_proposal_removes_a_train_and_swaps_its_stock_after_being_pickled():
    swapped = replace(TURN, from_train="next")
    besides = Change(removed=["out"], linked=[swapped])
    sent = pickle.dumps(Proposal(status="feasible", base=None, besides=besides))
    after = replace(pickle.loads(sent), base=BASE).apply(BASE)
    assert (after.trains, after.links) == ((NEXT, BACK), (swapped,))
    assert [conflict.kind for conflict in added_conflicts(BASE, after)] == ["turnround"]


def test_a_link_is_altered_by_dropping_and_making_it():
    longer = replace(TURN, min_s=300)
    assert Change(unlinked=[TURN], linked=[longer]).apply(BASE).links == (MEET, longer)


@pytest.mark.parametrize(
    "change",
    [
        {"removed": ["nobody"]},
        {"removed": "out"},
        {"removed": ["out"], "linked": [TURN]},
        {"trains": [cut(OUT, 0, 2)], "linked": [TURN]},
        {"trains": [cut(OUT, 0, 1)], "kept": {"out": {3: 3}}},
    ],
)
def test_a_change_that_does_not_fit_is_refused(change):
    with pytest.raises(InputError):
        Change(**change).apply(BASE)


@given(st.integers(0, 10**6))
def test_any_change_leaves_a_valid_timetable_has_a_price_and_can_be_taken_back(seed):
    chance = random.Random(seed)
    after = replace(
        BASE, delays=(late("out", 2, 5),), orders=(Order(train="back", call=1, track=1),)
    )
    for _ in range(3):
        before = after
        if before.trains and chance.random() < 0.5:
            run = chance.choice(before.trains)
            ends = sorted(chance.sample(range(len(run.calls)), 2))
            after = Change(trains=[cut(run, *ends)]).apply(before)
        else:
            with suppress(InputError):
                after = edit_a_train(chance, before)
        validate(after)
        for link in after.links:
            feeder, onward = after.train(link.from_train), after.train(link.to_train)
            assert feeder.route[link.from_call] == onward.route[link.to_call]
        score(before, after, price_change(before, after), {})
        assert change_between(before, after).apply(before) == after
        back = change_between(after, before).apply(after)
        assert list(map(id, back.trains)) == list(map(id, before.trains))
        parts = (part.name for part in fields(before) if part.name != "trains")
        assert all(getattr(back, name) is getattr(before, name) for name in parts)


def test_a_cancelled_train_costs_its_passengers_wait_for_the_next():
    # 150 wait 30 min, at 3 each and 12 an hour: 1,350. That saves 32 min at 1, and its energy.
    cost = priced(BASE, removed=["out"])
    (lost,) = cost.cancelled
    assert (lost.passengers, lost.passenger_delay_min) == pytest.approx((150, 4500))
    assert cost.total == pytest.approx(1350 - price_run(BASE, OUT).total)


@pytest.mark.parametrize(
    ("first", "last", "passengers"),
    # 50 get off at each of B, C and D. From A come all of the first, half and a third of the rest.
    [(0, 2, 50), (0, 1, 100), (1, 3, 50 + 25 + 50 / 3), (1, 2, 50 + 25 + 50)],
)
def test_a_run_cut_short_costs_the_trips_that_it_no_longer_serves(first, last, passengers):
    assert priced(BASE, trains=[cut(OUT, first, last)]).cancellations == pytest.approx(
        9 * passengers
    )


def test_links_that_a_script_left_as_they_were_do_not_upset_the_price():
    for run in cut(OUT, 0, 1), cut(OUT, 2, 3):
        assert price_change(BASE, BASE.with_trains([run])) == priced(BASE, trains=[run])
    assert price_change(BASE, replace(BASE, trains=(NEXT, BACK))) == priced(BASE, removed=["out"])


def test_passengers_stay_on_board_and_change_where_the_run_now_ends():
    # The 50 for D change at C and are 10 min late: 3 + 2 each.
    timetable = line([3] * 4, OUT, train("shuttle", "C 8:32, D 8:42"))
    assert priced(timetable, trains=[cut(OUT, 0, 2)]).cancellations == pytest.approx(250)


def test_only_a_train_that_stops_for_them_serves_them_and_the_wait_is_capped():
    # Those from A to D, 50 / 3, take the express 10 min later. The others lose two hours.
    express = train("express", "A 8:10, B 8:15, C 8:20, D 8:25", "fast")
    goods = train("goods", "A 8:20, B 8:30-8:31, C 8:41", "freight")
    (lost,) = priced(line([3] * 4, OUT, express, goods), removed=["out"]).cancelled
    assert lost.passenger_delay_min == pytest.approx(50 / 3 * 10 + (150 - 50 / 3) * 120)


def test_the_next_train_may_be_tomorrows():
    timetable = line([2, 2], train("last", "A 23:50, B 24:00"), train("first", "A 0:20, B 0:30"))
    assert priced(timetable, removed=["last"]).cancellations == 150 * 9


def test_a_trains_own_load_counts_and_an_empty_one_is_a_gain():
    few = BASE.with_trains([replace(OUT, passengers=30)])
    assert priced(few, removed=["out"]).cancellations == pytest.approx(30 * 9)
    assert priced(BASE.with_trains([replace(OUT, passengers=0)]), removed=["out"]).total < 0


def test_the_timetables_demand_counts():
    # 120 an hour from B to D, of whom "next" takes the 30 minutes' since "out". None follows it.
    row = Journeys(origin="B", destination="D", passengers=240, from_s=7 * 3600, until_s=9 * 3600)
    assert priced(replace(BASE, journeys=(row,)), removed=["next"]).cancellations == 60 * 27


def test_a_stop_for_which_no_demand_is_known_is_still_no_gain_to_drop():
    row = Journeys(origin="A", destination="B", passengers=240)
    assert priced(replace(BASE, journeys=(row,)), trains=[cut(OUT, 0, 2)]).total > 0


def test_a_train_with_a_guessed_load_is_worth_more_than_it_costs_to_run():
    # 150 who wait 5 min lose 600, but 10 hours of running cost 600 too.
    long = train("long", "A 8:00, B 18:00")
    timetable = line([2, 2], long, train("next", "A 8:05, B 18:05"))
    cost = priced(timetable, removed=["long"])
    assert cost.total == pytest.approx(price_run(timetable, long).total / 4)


def test_a_freights_load_goes_a_day_later():
    goods = train("goods", "A 8:00, B 8:10-8:20, C 8:30", "freight")
    timetable = line([2] * 3, goods)
    assert priced(timetable, removed=["goods"]).cancellations == 1440 * 2
    assert priced(timetable, trains=[cut(goods, 0, 1)]).cancellations == 1440 * 2
    assert priced(timetable, trains=[with_call(goods, 1, stop=False)]).cancelled == ()


def test_a_run_that_another_takes_over_loses_nothing():
    cost = priced(BASE, removed=["out"], trains=[replace(OUT, id="relief")])
    assert cost.total == pytest.approx(0)
    onward = replace(cut(OUT, 2, 3), id="relief")
    assert priced(BASE, trains=[cut(OUT, 0, 2), onward]).cancellations == 0


def test_cancelling_a_late_train_does_not_save_its_lateness():
    calls = tuple(c.moved_to(c.arrival_s + 600, c.departure_s + 600) for c in OUT.calls)
    timetable = BASE.with_trains([replace(OUT, calls=calls)])
    # 150 wait 20 min more, at 3 + 4 each. The crew's 10 min are saved with its run.
    saved = price_run(BASE, OUT).total + 10
    assert priced(timetable, removed=["out"]).total == pytest.approx(1050 - saved)


def test_a_connection_that_a_shortened_train_breaks_is_priced():
    held = with_call(cut(OUT, 1, 3), 1, arrival_s=32_000, departure_s=32_000)
    held = with_call(held, 2, arrival_s=32_600, departure_s=32_600)
    assert priced(BASE, trains=[held]).connections == 20 * 3


@pytest.mark.parametrize(
    ("change", "people"), [({"removed": ["out"]}, 150), ({"trains": [cut(OUT, 0, 2)]}, 50)]
)
def test_every_criterion_counts_those_left_behind(change, people):
    after = Change(**change).apply(BASE)
    scores = score(BASE, after, price_change(BASE, after), {})
    assert (scores.late_passengers, scores.passenger_delay_min) == pytest.approx(
        (people, people * 30)
    )
    assert (scores.weighted_delay_min, scores.consecutive_delay_min) == (30, 30)
    assert all(scores.by(criterion) > 0 for criterion in CRITERIA)


def test_no_caltrain_is_a_gain_to_cancel_or_cut_short():
    timetable = load(shared_file("timetables/gtfs/caltrain_2023.zip"), date="2023-11-07")
    for run in [each for each in timetable.trains if each.day == 0][::12]:
        last = len(run.calls) - 1
        assert priced(timetable, removed=[run.id]).total > 0
        for kept in (0, last - 1), (1, last):
            assert price_change(timetable, shorten_run(timetable, run.id, *kept)).total > 0
