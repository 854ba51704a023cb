"""Synchronising transfers."""

import datetime
import random
from dataclasses import replace
from itertools import product

import pytest
from bounds import examples
from crossings import broken_bounds, crossing, plain_waits_s, run
from hypothesis import given, settings
from hypothesis import strategies as st
from railway import shared_file

from trainpath.engine import (
    InputError,
    Link,
    Options,
    Restriction,
    SyncSettings,
    TransferFlow,
    check,
    load,
    synchronise,
)
from trainpath.engine.rules import added_conflicts
from trainpath.engine.transfers.annealing import Annealing
from trainpath.engine.transfers.demand import find_demand
from trainpath.engine.transfers.freedom import study_freedom
from trainpath.engine.transfers.model import build_model

T = 8 * 3600
DAY = datetime.date(2026, 1, 5)
HOUR = SyncSettings(window_s=(T, T + 3600))
QUICK = Options(iterations=3000, time_limit_s=600)


def flow(from_line, to_line, passengers=60):
    return TransferFlow(
        station="X", from_line=from_line, to_line=to_line, passengers_per_hour=passengers
    )


def objective(timetable, demand, even=False):
    """Of all the demand's feeders that had a connection; infinite if one has lost it."""
    was, now = (
        plain_waits_s(each.trains, demand.feeders, demand.transfers)
        for each in (demand.streams.timetable, timetable)
    )
    return sum(
        float("inf") if wait_s is None else feeder.passengers * (wait_s + even * wait_s**2 / 120)
        for feeder, old_s, wait_s in zip(demand.feeders, was, now, strict=True)
        if old_s is not None
    )


def test_a_just_miss_becomes_a_connection_with_the_least_change():
    # A1's passengers are across at 160, 10 s after B1 has left.
    trains = run("A1", T + 130, untouchable=True), run("B1", T + 150), run("B2", T + 750)
    timetable = crossing(*trains, transfer_flows=(flow("A", "B"),))
    found = synchronise(timetable, HOUR, QUICK)
    assert (found.before.overall.mean_s, found.after.overall.mean_s) == (590, 0)
    assert (found.status, found.gain_percent, found.after.overall.just_missed) == (
        "optimal",
        100,
        0,
    )
    assert [(t.id, t.calls[1].departure_s - T) for t in found.trains] == [("B1", 160)]
    assert check(found.apply(timetable)) == []
    assert "No change" in synchronise(found.apply(timetable), HOUR, QUICK).reason


@pytest.mark.parametrize(
    ("seed", "method"), [*((seed, "auto") for seed in range(10)), (1, "paper"), (2, "paper")]
)
def test_equal_to_brute_force(seed, method):
    chance = random.Random(seed)
    near = {name: T + 300 * int(name[1]) + chance.randint(-4, 4) for name in ("A1", "B1", "B2")}
    fixed = [run(name, T + 900 + chance.randint(0, 4), untouchable=True) for name in ("A3", "B3")]
    flows = flow("A", "B", chance.randint(1, 99)), flow("B", "A", chance.randint(1, 99))
    timetable = crossing(*map(run, near, near.values()), *fixed, transfer_flows=flows, date=DAY)
    bounds = replace(
        HOUR,
        walk_s=30,
        shift_s=3,
        dwell_s=1,
        trip_s=seed % 4,
        headway_s=chance.randint(1, 4),
        regular_dwell_s=0 if seed % 3 == 2 else None,
        even=seed in (5, 6),
    )
    demand = find_demand(timetable, bounds)
    ways = [
        [run(name, at_s + later_s, dwell_s) for later_s in range(-3, 4) for dwell_s in (29, 30, 31)]
        for name, at_s in near.items()
    ]
    candidates = (timetable.with_trains(trains) for trains in product(*ways))
    least = min(
        objective(each, demand, bounds.even)
        for each in candidates
        if not any(broken_bounds(timetable, each, bounds, set(near)))
    )
    found = synchronise(timetable, bounds, replace(QUICK, method=method))
    assert objective(timetable.with_trains(found.trains), demand, bounds.even) == pytest.approx(
        least
    )
    assert found.bound_s == found.objective_s


def crowded(chance):
    """Three lines both ways, close enough to meet each other's headways, and not conflict-free."""
    trains = [
        run(f"{line}{back}{k}", T + first_s + 420 * k + chance.randint(-3, 3), 30, back=bool(back))
        for line in "ABC"
        for back, first_s in enumerate(chance.sample(range(-400, 0), 2))
        for k in range(4)
    ]
    links = tuple(
        Link(kind="turnround", from_train=f"A0{k}", from_call=2, to_train=f"A1{k + 2}", to_call=0)
        for k in range(2)
    )
    from_s = T + chance.randint(0, 900)
    return crossing(
        *trains,
        tracks=chance.choice([1, 2, 2, 2]),
        x_tracks=chance.randint(2, 5),
        links=links,
        date=DAY,
        restrictions=(Restriction(start="W", end="X", from_s=from_s, until_s=from_s + 60),),
    )


@pytest.mark.parametrize("seed", range(4))
def test_tightening_alone_gains_and_keeps_the_bounds(seed):
    timetable = crowded(random.Random(seed))
    model = build_model(find_demand(timetable, HOUR), HOUR, (), lambda: None)
    as_it_is = [0] * model.shifts.count
    annealing = Annealing(model, as_it_is, seed)
    annealing.tighten()
    by_s = annealing.best_s
    assert model.cost(by_s) < model.cost(as_it_is)
    assert all(by_s[arc.pusher] - by_s[arc.pushed] <= arc.slack_s for arc in model.arcs)
    assert all(a <= s <= b for a, s, b in zip(model.earliest_s, by_s, model.latest_s, strict=True))


@pytest.mark.bounds
@given(st.integers(0, 10**6))
@settings(max_examples=examples(25))
def test_every_bound_holds_and_the_objective_is_that_of_the_timetable(seed):
    chance = random.Random(seed)
    timetable = crowded(chance)
    bounds = SyncSettings(
        window_s=(T, T + chance.choice([600, 1200])),
        shift_s=chance.choice([20, 200]),
        dwell_s=chance.choice([0, 5, 15]),
        run_s=chance.choice([0, 3]),
        trip_s=chance.choice([0, 5, 30]),
        headway_s=chance.choice([5, 30, 200]),
        turnround_s=chance.choice([0, 5]),
        regular_dwell_s=chance.choice([None, 0, 6]),
        regular_headway_s=chance.choice([None, None, 6]),
        reorder=chance.random() < 0.5,
        even=chance.random() < 0.2,
    )
    found = synchronise(timetable, bounds, Options(iterations=2000, seed=seed, time_limit_s=600))
    if found.impossible:
        assert "regularity" in found.reason
        return
    after, demand = timetable.with_trains(found.trains), find_demand(timetable, bounds)
    moving = {
        t.id for t in timetable.trains if t.departure_s < bounds.window_s[1] and t.arrival_s >= T
    }
    assert list(broken_bounds(timetable, after, bounds, moving)) == []
    assert added_conflicts(timetable, after) == []
    inside = replace(demand, feeders=[feeder for feeder in demand.feeders if feeder.inside])
    waited_s = found.after.overall.mean_s * found.after.overall.passengers
    assert objective(after, inside) == pytest.approx(waited_s)
    # The objective leaves out only waits that cannot change, so it falls by just as much.
    gain = objective(timetable, demand, bounds.even) - objective(after, demand, bounds.even)
    counted = sum(choice.feeder.passengers for choice in model_of(demand, bounds).choices)
    assert gain == pytest.approx(counted * (found.objective_before_s - found.objective_s))
    assert found.bound_s <= found.objective_s + 1e-9


def model_of(demand, bounds):
    return build_model(demand, bounds, (), lambda: None)


@pytest.mark.parametrize("method", ["auto", "paper"])
def test_merging_trains_are_kept_apart_in_either_order(method):
    # A1 and C1 share X - E, 60 s apart at least. B1's passengers are across at 500, and A1 is due
    # out at 300. Behind it C1 is due at 360 and may not move, so A1 must let it go first.
    trains = run("A1", T + 300), run("C1", T + 360, untouchable=True)
    feeder = run("B1", T + 470, back=True, untouchable=True)
    last = run("A2", T + 9000, untouchable=True), run("A3", T + 3000, untouchable=True)
    timetable = crossing(*trains, feeder, *last, transfer_flows=(flow("B", "A"),), date=DAY)
    bounds, options = replace(HOUR, headway_s=300), replace(QUICK, method=method)
    assert synchronise(timetable, bounds, options).status == "none"
    found = synchronise(timetable, replace(bounds, reorder=True), options)
    assert (found.train.calls[1].departure_s - T, found.after.overall.mean_s) == (500, 0)


def test_evening_out_takes_from_the_longest_wait():
    # B1 leaves 100 s after A1's 11 passengers are across.
    # Its own 10 wait 200 s for A2. Moving B1 earlier by d gives 11 (100 - d) + 10 (200 + d), so
    # the plain sum wants all of d = 100. With squares, 11 (60 + a) = 10 (60 + b).
    fixed = run("A1", T + 170, untouchable=True), run("A2", T + 530, untouchable=True)
    flows = flow("A", "B", 110), flow("B", "A", 10)
    timetable = crossing(*fixed, run("B1", T + 300), transfer_flows=flows, date=DAY)
    bounds = replace(HOUR, window_s=(T, T + 400), dwell_s=0)
    plain, even = (synchronise(timetable, replace(bounds, even=e), QUICK).after for e in (0, 1))
    assert [round(m.passengers) for m in plain.meetings] == [11, 10]
    assert [[m.wait_s for m in each.meetings] for each in (plain, even)] == [[0, 300], [140, 160]]
    assert even.overall.spread_s < plain.overall.spread_s


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"longest_wait_s": 60, "shift_s": 10},
            "The longest wait of 1 min cannot be met: those who",
        ),
        ({"longest_wait_s": 20}, "The longest wait of 20 s cannot be met within the other bounds"),
        ({"regular_headway_s": 6}, "regularity of 6 s cannot be met for the headways of B at N"),
        ({"regular_dwell_s": 2}, "regularity of 2 s cannot be met for the dwells of B at X"),
    ],
)
def test_bounds_that_cannot_be_met_are_named(changes, message):
    feeders = run("A1", T + 300, untouchable=True), run("A2", T + 900, untouchable=True)
    trains = run("B1", T + 450), run("B2", T + 1200, 60), run("B3", T + 1500)
    timetable = crossing(*feeders, *trains, transfer_flows=(flow("A", "B"),), date=DAY)
    found = synchronise(timetable, replace(HOUR, **changes), QUICK)
    assert (found.status, found.impossible) == ("none", True)
    assert message in found.reason


def test_an_irregular_timetable_is_made_regular_if_it_can_be():
    trains = [run(f"B{k}", T + 300 * k + 20 * (k % 2)) for k in range(1, 6)]
    timetable = crossing(run("A1", T + 400), *trains, transfer_flows=(flow("A", "B"),), date=DAY)
    bounds = replace(HOUR, regular_headway_s=0, longest_wait_s=30)
    after = synchronise(timetable, bounds, QUICK).apply(timetable)
    assert not any(broken_bounds(timetable, after, bounds, set(timetable.train_by_id)))


@pytest.fixture(scope="module")
def metro():
    return load("sample:metro")


def test_the_solver_contract(metro):
    heard = []
    options = Options(iterations=20_000, seed=3, time_limit_s=600)
    found = synchronise(metro, None, replace(options, progress=heard.append))
    assert found.gain_percent > 20
    assert found.trains == synchronise(metro, None, options).trains
    assert [each.objective_s for each in heard] == sorted(
        (e.objective_s for e in heard), reverse=True
    )
    assert check(found.apply(metro)) == []
    heard.clear()
    stopped = synchronise(
        metro, None, Options(time_limit_s=600, progress=heard.append, stop=lambda: bool(heard))
    )
    assert (stopped.status, stopped.iterations < 10_000) == ("feasible", True)
    assert "stopped" in synchronise(metro, None, Options(stop=lambda: True)).reason
    with pytest.raises(InputError, match="There is no method 'genetic'"):
        synchronise(metro, None, Options(method="genetic"))


def test_a_long_period_is_solved_piece_by_piece_and_every_hour_gains(metro):
    bounds = SyncSettings(window_s=(7 * 3600, 10 * 3600))
    found = synchronise(metro, bounds, Options(iterations=30_000, time_limit_s=600))
    for hour in 7, 8, 9:
        was, now = (
            sum(m.passengers * m.wait_s for m in each.meetings if m.arrival_s // 3600 == hour)
            for each in (found.before, found.after)
        )
        assert now < 0.9 * was
    assert check(found.apply(metro)) == []


def test_more_freedom_never_costs(metro):
    bounds = SyncSettings(window_s=(T, T + 1800))
    as_set, constant, _, *freer = study_freedom(metro, bounds, replace(QUICK, iterations=8000))
    assert constant.gain_percent < as_set.gain_percent
    assert all(each.gain_percent > as_set.gain_percent - 1 for each in freer)
    assert max(each.gain_percent for each in freer) > as_set.gain_percent


def test_a_real_peak_hour():
    bart = load(shared_file("timetables/gtfs/bart_2019.zip"), date=datetime.date(2019, 8, 7))
    found = synchronise(bart, HOUR, replace(QUICK, iterations=20_000))
    assert {t.walk_s for t in found.before.by_transfer if t.place == "Coliseum"} == {240}
    assert found.gain_percent > 2
    assert added_conflicts(bart, found.apply(bart)) == []
