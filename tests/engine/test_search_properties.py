"""What must hold for every proposal, on random lines."""

from dataclasses import replace
from itertools import pairwise

import pytest
from bounds import examples
from hypothesis import given, settings
from hypothesis import strategies as st
from random_lines import random_case

from trainpath.engine import Options, check, insert, price_change
from trainpath.engine.insertion import METHODS, correct_delay, scratch, stochastic
from trainpath.engine.insertion.kernels.trial import FAILED
from trainpath.engine.insertion.problem import delay_problem, insertion_problem
from trainpath.engine.model import validate
from trainpath.engine.physics.legs import legs_of
from trainpath.engine.physics.steady import leg_kwh
from trainpath.engine.rules import added_conflicts

seeds = st.integers(0, 10**9)


def assert_sound(timetable, proposal, options):
    after = proposal.apply(timetable)
    validate(after)
    assert all(conflict.inherited for conflict in check(after))
    recomputed = price_change(timetable, after, subject=proposal.train.id)
    assert proposal.cost.total == pytest.approx(recomputed.total)
    assert {train.id for train in proposal.trains[1:]} == {t.train for t in proposal.cost.affected}
    for moved in proposal.trains[1:]:
        was = timetable.train(moved.id)
        assert options.allow_yield
        assert not was.untouchable
        for old, new in zip(was.calls, moved.calls, strict=True):
            assert new.arrival_s >= old.arrival_s
            assert new.departure_s >= old.departure_s
            assert (new.station, new.stop) == (old.station, old.stop)


@pytest.mark.bounds
@settings(max_examples=examples(250))
@given(seeds, st.sampled_from(METHODS), st.booleans())
def test_every_inserted_path_is_legal_priced_right_and_as_requested(seed, method, allow_yield):
    timetable, request, _ = random_case(seed)
    options = Options(method=method, seed=seed, iterations=600, allow_yield=allow_yield)
    proposal = insert(timetable, request, options)
    if proposal.status == "none":
        assert proposal.reason
        return
    assert_sound(timetable, proposal, options)
    train = proposal.train
    time_s = train.departure_s if request.timed == "departure" else train.arrival_s
    assert request.earliest_s <= time_s <= request.latest_s
    assert {stop.station for stop in request.stops} <= {c.station for c in train.calls if c.stop}
    assert all(buffer.buffer_s >= 0 for buffer in proposal.buffers)
    assert {step.call for step in proposal.steps} == set(range(len(train.calls) - 1))


@pytest.mark.bounds
@settings(max_examples=examples(250))
@given(seeds, st.sampled_from(METHODS), st.booleans())
def test_every_corrected_path_is_legal_and_keeps_its_past(seed, method, allow_yield):
    timetable, _, delay = random_case(seed)
    if delay is None:
        return
    options = Options(method=method, seed=seed, iterations=600, allow_yield=allow_yield)
    proposal = correct_delay(timetable, delay, options)
    if proposal.status == "none":
        assert proposal.reason
        return
    assert_sound(timetable, proposal, options)
    was, now = timetable.train(delay.train).calls, proposal.train.calls
    assert now[: delay.call] == was[: delay.call]
    assert now[delay.call].departure_s >= was[delay.call].departure_s + delay.delay_s


@pytest.mark.bounds
@settings(max_examples=examples(100))
@given(seeds)
def test_a_delay_always_has_an_answer_when_every_train_may_wait(seed):
    timetable, _, delay = random_case(seed)
    trains = tuple(replace(train, untouchable=False) for train in timetable.trains)
    timetable = replace(timetable, trains=trains, restrictions=(), links=())
    if delay is not None:
        assert correct_delay(timetable, delay, Options(iterations=50)).status != "none"


def estimated_energy_cost(problem):
    """The subject's: by its tables if it is new, else the change at steady speeds."""
    timetable, train, rows = problem.timetable, problem.best_trains()[0], problem.subject_calls
    if not problem.subject["new"]:
        old, kwh = timetable.train(train.id), 0.0
        for k, leg in enumerate(legs_of(timetable, old)):
            for sign, (call, following) in (1, train.calls[k : k + 2]), (-1, old.calls[k : k + 2]):
                run = leg, leg.moving_s(call, following), call.stands
                kwh += sign * leg_kwh(timetable.stock_of(old), timetable.prices, *run)
        return kwh * timetable.prices.energy_per_kwh
    kwh = 0.0
    for k, (call, following) in enumerate(pairwise(train.calls)):
        pace, row = problem.world.paces[k, rows["pace"][k]], rows[k]
        change = problem.world.changes[k, rows["pace"][k - 1], row["pace"]]
        run_s = following.arrival_s - call.departure_s - row["stop_s"] * following.stands
        run_s -= row["start_s"] if call.stands else change["regain_s"]
        beyond = max(0.5, run_s) ** -2.0 - pace["run_s"] ** -2
        kwh += pace["kwh"] + beyond * pace["quicker" if beyond > 0 else "slower"]
        kwh += change["kwh"] * (not call.stands) + pace["stop_kwh"] * following.stands
    return kwh * timetable.prices.energy_per_kwh


@pytest.mark.bounds
@settings(max_examples=examples(150))
@given(seeds, st.booleans())
def test_even_a_random_trial_is_legal_and_the_kernel_prices_it_as_the_cost_function(seed, late):
    timetable, request, delay = random_case(seed)
    if late and delay is not None:
        problem = delay_problem(timetable, delay, Options())
    else:
        problem = insertion_problem(timetable, request, Options())
    population = scratch.new_population(len(problem.draft.calls), problem.rivals, 0, seed)
    for _ in range(8):
        problem.world.state["best_cost"] = FAILED
        stochastic.run_montecarlo(problem.world, population, 1)
        if population.heads["cost"][0] < FAILED:
            trains = problem.best_trains()
            after = timetable.with_trains(trains)
            assert added_conflicts(timetable, after) == []
            cost = price_change(timetable, after, subject=trains[0].id)
            # The kernels do not know of connections that are not guaranteed.
            priced = cost.total - cost.connections
            # They only estimate their subject's own energy, and test_exact.py judges that.
            priced += estimated_energy_cost(problem) - cost.own.running - cost.own.starts
            if timetable.network.signalled_stations:
                # They allow for any way of running past signals, so buffers seem thinner.
                assert population.heads["cost"][0] >= priced - 1e-6
            else:
                assert population.heads["cost"][0] == pytest.approx(priced, abs=1e-6)
