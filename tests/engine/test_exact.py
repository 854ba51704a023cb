"""The exact search against brute force, and all searches against the independent judge."""

import math
import random
from dataclasses import replace
from itertools import product

import pytest
from judge import judge, searched
from railway import line, stock
from random_lines import small_case

from trainpath.engine import (
    Call,
    DavisResistance,
    Options,
    Pin,
    Request,
    Restriction,
    Train,
    check,
    cost_strip,
    insert,
)
from trainpath.engine.cost import price_run
from trainpath.engine.insertion import scratch
from trainpath.engine.insertion.exact import GRID_S, sweep
from trainpath.engine.insertion.kernels import exact as kernels
from trainpath.engine.insertion.kernels.trial import FAILED
from trainpath.engine.insertion.problem import insertion_problem
from trainpath.engine.physics.driving import drive
from trainpath.engine.rules import added_conflicts

EXACT = Options(method="exact")


def grid_optimum(timetable, request, step_s, known_cost=math.inf):
    """The sweep alone, without plain paths or polishing; and the grid that it used."""
    problem = insertion_problem(timetable, request, Options(allow_yield=False))
    problem.world.state["best_cost"] = known_cost
    grid = scratch.new_grid(problem.world)
    kernels.frame(problem.world, grid, step_s)
    bands = grid.bands[: len(problem.draft.calls)]
    grid = scratch.with_room(grid, bands)
    sweep(problem, grid, step_s, lambda: False)
    cost = kernels.take_path(problem.world, grid, step_s)
    times_s = list(zip(bands["arrival"].tolist(), bands["departure"].tolist(), strict=True))
    return (cost if cost < FAILED else math.inf), (step_s, times_s)


def tiny_case(seed):
    """A – B – C, 4 km apart, with every time a whole minute."""
    chance = random.Random(seed)
    tracks = chance.choice((1, 2))
    timetable = line(
        [3, tracks + chance.randint(0, 1), 3],
        tracks=tracks,
        loop_length_m=chance.choice((None, None, 250)),
        section={"length_km": 4, "headway_s": 120},
    )
    drag = DavisResistance(a=2, b=0, c=0.002)
    subject = stock("fast", 120, resistance=drag, start_s=55, stop_s=55, length_m=300)
    works = Restriction(
        start="B", end="C", from_s=360, until_s=720, speed_kmh=chance.choice((None, 40))
    )
    timetable = replace(
        timetable,
        stock=(timetable.stock[0], subject),
        categories=timetable.categories[:2],
        restrictions=(works,) * (chance.random() < 0.3),
    )
    for name in "12345":
        a, b, c = chance.choice(("ABC", "CBA"))
        start, dwell = chance.randint(-8, 8), chance.choice((0, 0, 2, 5))
        minutes = (start, start), (start + 4, start + 4 + dwell), (start + 8 + dwell,) * 2
        calls = tuple(
            Call(s, 60 * m, 60 * n, True) for s, (m, n) in zip((a, b, c), minutes, strict=True)
        )
        more = timetable.with_trains([Train(id=name, name=name, category="slow", calls=calls)])
        timetable = timetable if check(more) else more
    times_s = {"earliest_s": 0, "latest_s": 240, "wanted_s": 60 * chance.randint(0, 4)}
    return timetable, Request(
        origin="A", destination="C", category="fast", supplement_percent=0, **times_s
    )


def brute_force(timetable, request):
    """The least true cost of any path in whole minutes that is legal and can be driven."""
    best = math.inf
    for first, wait, second in product(range(2, 9), range(25), range(2, 9)):
        at_b = 1 + first + (wait > 0)
        at_c = at_b + wait + (wait > 0) + second + 1
        for start in range(5):
            calls = (
                Call("A", 60 * start, 60 * start, True),
                Call("B", 60 * (start + at_b), 60 * (start + at_b + wait)),
                Call("C", 60 * (start + at_c), 60 * (start + at_c), True),
            )
            path = Train(id="X", name="X", category="fast", calls=calls, request=request)
            # A minute costs 1, and energy is never negative.
            if at_c >= best or added_conflicts(timetable, timetable.with_trains([path])):
                continue
            if drive(timetable, path).off_s <= 1.5:
                best = min(best, price_run(timetable, path).total)
    return best


@pytest.mark.parametrize("seed", range(30))
def test_the_sweep_is_as_good_as_brute_force(seed):
    timetable, request = tiny_case(seed)
    proposal, best = insert(timetable, request, EXACT), brute_force(timetable, request)
    if best < math.inf:
        assert proposal.status == "optimal"
        assert proposal.bound <= proposal.cost.total <= 1.005 * best


@pytest.mark.parametrize("seed", range(30))
def test_exact_finds_whatever_the_judge_finds_on_its_grid(seed):
    timetable, request = small_case(seed)
    on_grid, grid = grid_optimum(timetable, request, GRID_S)
    verdict = judge(timetable, request, allow_yield=False, grid=grid)
    proposal, estimate = searched(timetable, request, EXACT)
    if verdict.status == "none":
        assert on_grid == math.inf
        return
    assert verdict.status == "optimal"
    assert verdict.bound - 0.05 <= on_grid <= verdict.value + 0.2
    # Narrowing the grid by a known cost must not lose the best path.
    assert grid_optimum(timetable, request, GRID_S, on_grid + 0.01)[0] == pytest.approx(on_grid)
    assert estimate <= on_grid + 1e-6
    assert proposal.cost.total <= 1.01 * verdict.cost
    assert len(proposal.trains) == 1


def test_auto_is_near_the_proven_optimum_and_never_worse_than_exact():
    gaps, yields = [], 0
    for seed in range(100, 130):
        timetable, request = small_case(seed)
        verdict = judge(timetable, request)
        auto, estimate = searched(timetable, request, Options())
        exact = insert(timetable, request, EXACT)
        assert (auto is None) == (verdict.status == "none")
        if auto is not None:
            assert verdict.bound - 0.05 <= estimate
            assert auto.bound <= 1.001 * verdict.cost
            assert exact.status == "none" or auto.cost.total <= exact.cost.total + 1e-9
            gaps.append(max(estimate / verdict.bound, auto.cost.total / verdict.cost) - 1)
            yields += len(auto.trains) > 1
    assert yields >= 5
    assert sum(gap > 0.01 for gap in gaps) <= 1


@pytest.mark.parametrize("seed", range(15))
def test_a_pinned_path_is_the_best_through_its_pin(seed):
    timetable, request = small_case(seed)
    free = insert(timetable, request, EXACT)
    if free.status == "none":
        assert judge(timetable, request, allow_yield=False).status == "none"
        return
    pin = Pin(call=2, time_s=free.train.calls[2].departure_s + 97)
    pinned = replace(request, pins=(pin,))
    proposal = insert(timetable, pinned, EXACT)
    verdict = judge(
        timetable, pinned, allow_yield=False, grid=grid_optimum(timetable, pinned, GRID_S)[1]
    )
    if verdict.status != "none":
        assert proposal.train.calls[2].departure_s == pin.time_s
        assert proposal.cost.total <= 1.01 * verdict.cost


@pytest.mark.bounds
@pytest.mark.parametrize("seed", range(10))
def test_the_strip_gives_each_minute_the_cost_of_a_search_in_that_minute(seed):
    timetable, request = small_case(seed)
    strip = cost_strip(timetable, request)
    for step in range(-20, 21, 4):
        minute = (request.earliest_s // 60 + step) % 1440
        window_s = {"earliest_s": 60 * minute, "latest_s": 60 * minute + 59, "wanted_s": None}
        cost, _ = grid_optimum(timetable, replace(request, timed="departure", **window_s), GRID_S)
        assert (strip.costs[minute] or math.inf) == pytest.approx(cost, abs=0.01)
        assert cost == math.inf or strip.departures_s[minute] // 60 == minute


@pytest.mark.parametrize("seed", range(5005, 5015))
def test_no_train_is_moved_that_could_have_stayed(seed):
    timetable, request = small_case(seed)
    proposal = insert(timetable, request)
    after = timetable.with_trains(proposal.trains)
    for moved in proposal.trains[1:]:
        assert added_conflicts(timetable, after.with_trains([timetable.train(moved.id)]))
