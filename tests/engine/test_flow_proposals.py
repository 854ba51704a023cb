"""Spreading spare time, ordering waiting trains, and the profit curve."""

import random
from dataclasses import replace
from itertools import pairwise, permutations, product

import numpy as np
import pytest
from railway import late, line, stock, times, train

from trainpath.engine import (
    Call,
    Category,
    DavisResistance,
    FlowSettings,
    InputError,
    Options,
    WaitingTrain,
    check,
    load,
    order_trains,
    parse_time,
    price_change,
    profit_curve,
    save_energy,
    study_flow,
)
from trainpath.engine.analysis.filling import fill_line
from trainpath.engine.analysis.flow import intensive
from trainpath.engine.cost import price_run
from trainpath.engine.model import Request, parse_window

GOODS = stock("goods", 120, resistance=DavisResistance(a=1, b=0.01, c=0.001), slowest_kmh=30)
CALM = FlowSettings(stops_per_hour=0)


def goods_line(tracks, *trains, goods=GOODS, **changes):
    plain = line(tracks, *trains, **changes)
    category = Category(id="goods", stock="goods", passenger=False, lateness_per_min=1)
    return replace(plain, stock=(*plain.stock, goods), categories=(*plain.categories, category))


def eased(timetable, **more):
    found = save_energy(study_flow(timetable), **more)
    return found, found.apply(timetable)


def test_on_a_level_empty_line_the_speed_is_constant_until_it_coasts_and_the_wait_goes():
    # 40 km in 48 min is 12 min a section. It holds a little more, so as to roll out at the end.
    run = train("G", "A 8:00, B 8:06, C 8:12, D 8:42, E 8:48", "goods")
    run = replace(run, calls=(*run.calls[:2], Call("C", 29520, 30960), *run.calls[3:]))
    timetable = goods_line([4] * 5, run)
    found, after = eased(timetable)
    *held_s, last_s = np.diff([call.departure_s for call in after.train("G").calls])
    assert held_s == pytest.approx([710] * 3, abs=2)
    assert sum(held_s) + last_s == 48 * 60
    (saving,) = found.savings
    assert saving.stops_removed == 1
    assert saving.money == pytest.approx(-price_change(timetable, after, subject="G").total)
    assert saving.money == pytest.approx(0.15 * found.saved_kwh)
    assert after.train("G").calls[1].planned_arrival_s is None


def test_a_booked_stop_stays_unless_it_may_be_dropped():
    timetable = goods_line([4] * 3, train("G", "A 8:00, B 8:06-8:16, C 8:30", "goods"))
    assert times(eased(timetable)[1], "G") == "A 08:00, B 08:10-08:20, C 08:30"
    _, passing, last = eased(timetable, drop_stops=True)[1].train("G").calls
    assert passing.arrival_s == passing.departure_s == pytest.approx(parse_time("8:15"), abs=15)
    assert last.arrival_s == parse_time("8:30")


def test_a_train_behind_limits_the_spreading_and_is_not_touched():
    # P passes B at 8:11, so G must be there 3 min before, rather than at 8:10.
    fixed = train("P", "A 8:03, B 8:11, C 8:23", "fast")
    found, after = eased(goods_line([2] * 3, train("G", "A 8:00, B 8:06, C 8:20", "goods"), fixed))
    assert times(after, "G") == "A 08:00, B 08:08, C 08:20"
    assert [t.id for t in found.trains] == ["G"]


def brute_force_kwh(timetable, run):
    """Every whole minute of arriving and leaving at B and C."""
    first, _, _, last = run.calls
    minutes = range(first.departure_s + 300, last.arrival_s - 299, 60)
    least = np.inf
    for b, b_out, c, c_out in product(minutes, repeat=4):
        legs_s = b - first.departure_s, c - b_out, last.arrival_s - c_out
        if b <= b_out and c <= c_out and all(360 <= s <= 1200 for s in legs_s):
            new = replace(run, calls=(first, Call("B", b, b_out), Call("C", c, c_out), last))
            kwh = price_run(timetable, new).energy_kwh
            if kwh < least and not check(timetable.with_trains([new])):
                least = kwh
    return least


@pytest.mark.parametrize("seed", range(8))
def test_spreading_equals_brute_force(seed):
    chance = random.Random(seed)
    run = train("G", "A 8:00, B 8:06, C 8:26, D 8:32", "goods")
    run = replace(run, calls=(run.calls[0], Call("B", 29160, 30000), *run.calls[2:]))
    leaves = 4 + chance.randrange(6)
    rival = train(
        "P", ", ".join(f"{s} 8:{leaves + 6 * k:02}" for k, s in enumerate("ABCD")), "fast"
    )
    timetable = goods_line([4] * 4, run, *[rival] * (seed % 4 > 0))
    sections = tuple(
        replace(s, length_km=chance.randint(7, 10), gradient_permille=chance.randint(-6, 6))
        for s in timetable.network.sections
    )
    timetable = replace(timetable, network=replace(timetable.network, sections=sections))
    assert not check(timetable)
    _, after = eased(timetable)
    kwh, least = price_run(after, after.train("G")).energy_kwh, brute_force_kwh(timetable, run)
    # It works to the second, so it may do a little better than whole minutes.
    assert 0.97 * least <= kwh <= 1.001 * least
    assert not check(after)


def test_a_whole_day_keeps_every_arrival_and_leaves_intensive_periods_alone():
    timetable = load("sample:mixed")
    flow = study_flow(timetable, FlowSettings(stops=1))
    heard = []
    found = save_energy(flow, Options(progress=heard.append, time_limit_s=600))
    busy = {t for way in flow.directions for t, flag in way.is_intensive.items() if flag}
    assert busy
    assert len(heard) == len(found.trains) > 0
    for new in found.trains:
        old = timetable.train(new.id)
        assert (new.departure_s, new.arrival_s) == (old.departure_s, old.arrival_s)
        assert new.id not in busy
        assert not timetable.category_of(new).passenger
    assert not check(found.apply(timetable))
    assert save_energy(flow, Options(stop=lambda: True)).iterations == 0


def test_it_says_why_there_is_nothing_to_save():
    def reason(*trains):
        return save_energy(study_flow(goods_line([2] * 3, *trains))).reason

    assert reason(train("P", "A 8:00, B 8:10")) == "No freight train runs on this line."
    assert "has spare time" in reason(train("G", "A 8:00, B 8:05, C 8:10", "goods"))
    assert "untouchable" in reason(train("G", "A 8:00, B 8:06, C 8:20", "goods", untouchable=True))


def waiting(name, income, deadline, penalty, ready=None, **more):
    return WaitingTrain(
        name=name,
        income=income,
        deadline_s=parse_time(deadline),
        penalty_per_min=penalty,
        ready_s=ready and parse_time(ready),
        **{"category": "goods"} | more,
    )


def test_the_urgent_train_goes_first_and_the_poor_one_stays():
    # Two paths, a critical headway of 180 + 1,200 / 5 = 420 s apart, each taking 10 min 30 s.
    trains = (
        waiting("Scrap", 50, "12:00", 0),
        waiting("Coal", 500, "12:00", 1),
        waiting("Mail", 400, "8:11", 10),
    )
    timetable = goods_line([4, 4], goods=stock("goods", 60), waiting=trains)
    timetable = replace(timetable, unscheduled_stops_s=(1200.0,) * 10)
    found = order_trains(study_flow(timetable, CALM), "A", "B", parse_window("8:00-8:10"))
    assert [(t.name, t.departure_s) for t in found.trains] == [("Mail", 28800), ("Coal", 29220)]
    assert "Other trains earn more" in found.sendings[2].reason
    # First come sends Scrap and Coal. The runs cost the same.
    assert found.gain == pytest.approx(400 - 50)
    after = found.apply(timetable)
    assert (after.waiting, check(after)) == (trains[:1], [])


@pytest.mark.parametrize("count", range(1, 8))
def test_ordering_equals_brute_force(count):
    chance = random.Random(count)
    trains = tuple(
        waiting(
            f"W{k}",
            chance.uniform(0, 300),
            f"8:{chance.randint(15, 59)}",
            chance.uniform(0, 12),
            chance.choice([None, None, "8:05", "8:20"]),
        )
        for k in range(count)
    )
    timetable = goods_line([4] * 3, train("P", "A 8:14, B 8:24, C 8:34"), waiting=trains)
    flow, span_s = study_flow(timetable, FlowSettings(stops_per_hour=3)), parse_window("8:00-8:35")
    found = order_trains(flow, "A", "C", span_s)

    start_s = max(span_s[0], min(each.ready_s or 0 for each in trains))
    request = Request(
        origin="A", destination="C", earliest_s=start_s, latest_s=span_s[1], category="goods"
    )
    paths = fill_line(timetable, request, spacing_s=int(np.ceil(flow.headway_s))).paths
    paths = paths[: found.paths]
    late_s = intensive.sampled_delays_s(flow, paths, seed=0)

    def worth(each, k):
        if each is None or paths[k].departure_s < (each.ready_s or 0):
            return 0
        over_min = np.maximum(0, paths[k].arrival_s + late_s[k] - each.deadline_s).mean() / 60
        cost = price_run(timetable, paths[k]).total + over_min * each.penalty_per_min
        return max(0, each.income - cost)

    table = {each: [worth(each, k) for k in range(len(paths))] for each in (*trains, None)}
    queue = [*trains, *[None] * (len(paths) - count)]
    best = max(
        sum(table[each][k] for k, each in enumerate(order))
        for order in permutations(queue, len(paths))
    )
    assert found.result == pytest.approx(best)
    assert found.gain >= -1e-9
    assert not check(timetable.with_trains(found.trains))


def test_ordering_refuses_clearly():
    def order(*trains, **changes):
        timetable = goods_line([2, 2], train("P", "A 7:00, B 7:10"), waiting=trains, **changes)
        return order_trains(study_flow(timetable), "A", "B", parse_window("7:00-7:02"))

    with pytest.raises(InputError, match="No train is waiting"):
        order()
    with pytest.raises(InputError, match="Waiting train P: There is already a train called"):
        order(waiting("P", 1, "9:00", 1))
    with pytest.raises(InputError, match=r"Waiting train X: .*barge"):
        order(waiting("X", 1, "9:00", 1, category="barge"))
    assert order(waiting("X", 900, "9:00", 1)).reason.startswith("No path is free from 07:00")


def test_the_profit_curve_of_a_held_train():
    # An hour costs 60 and a minute late 1; energy is free. 100 of income is 50 a section.
    run = train("G", "A 8:00, B 8:10-8:11, C 8:21", "goods")
    timetable = goods_line([4] * 3, run, goods=stock("goods", 60), delays=(late("G", 1, 6),))
    timetable = replace(timetable, prices=replace(timetable.prices, energy_per_kwh=0))
    profit = profit_curve(timetable, "G", 100)
    assert profit.planned == pytest.approx((0, 50 - 11, 100 - 21))
    assert profit.actual == pytest.approx((0, 50 - 17, 100 - 27 - 6))
    assert profit.verdict.startswith("It loses 12 against its plan. ΔB is +0")


def test_the_profit_curve_ends_on_the_cost_function_and_gains_what_spreading_saves():
    timetable = goods_line([4] * 3, train("G", "A 8:00, B 8:06, C 8:24", "goods"))
    profit = profit_curve(timetable, "G", 500)
    assert profit.planned == profit.actual
    assert profit.planned[-1] == pytest.approx(500 - price_run(timetable, profit.train).total)
    assert profit.gain == pytest.approx(eased(timetable)[0].savings[0].money)
    assert all(a < b for a, b in pairwise(profit.adjusted))
