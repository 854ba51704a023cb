"""A day in the simulator that a dispatcher looks at and gives new plans."""

from dataclasses import replace

import pytest
from railway import late, line, train, works

from trainpath.engine import Options, Order, check, load, parse_time
from trainpath.engine.simulation import CALM, Randomness
from trainpath.engine.simulation.day import SimulatedDay
from trainpath.engine.simulation.excerpt import excerpt

BRIEF = Options(iterations=100, time_limit_s=600)
MORNING_S = 8 * 3600, 9 * 3600


def held_at_b(**changes):
    """The slow train is kept at B until 8:33, and the fast one is due through there at 8:26."""
    slow = train("slow", "A 8:00, B 8:12-8:13, C 8:25")
    fast = train("fast", "A 8:20, B 8:26, C 8:32", "fast")
    timetable = line([2, 3, 2], slow, fast, delays=(late("slow", 1, 20),), **changes)
    return SimulatedDay(excerpt(timetable, MORNING_S), CALM, 0)


def arrival(day, name):
    day.finish()
    return day.as_run().train(name).arrival_s


def test_an_excerpt_has_the_runs_of_other_days_as_trains_of_their_own():
    timetable = line([2, 2], train("1", "A 23:55, B 24:07"), train("2", "A 0:10, B 0:22"))
    part = excerpt(timetable, (0, 3600))
    assert {run.id: run.departure_s for run in part.trains} == {"1-1d": -300, "2": 600}
    assert not part.daily


def test_a_mark_and_a_closure_are_hidden_until_they_happen():
    day = held_at_b(restrictions=works("8:50", "9:00", known_s=parse_time("8:50")))
    day.run_until(parse_time("8:05"))
    assert (day.state().delays, day.state().restrictions) == ((), ())
    day.run_until(parse_time("8:15"))
    assert (day.state().delays, day.state().restrictions) == (day.timetable.delays, ())
    assert [run.id for run in day.state(horizon_s=120).trains] == ["slow"]


def test_left_alone_the_trains_keep_their_order():
    assert arrival(held_at_b(), "fast") > parse_time("8:43")


def test_advice_that_is_adopted_changes_the_order_in_the_simulator():
    day = held_at_b()
    day.run_until(parse_time("8:15"))
    advice = day.advise(BRIEF, "delay")
    assert "for fast to pass" in advice.instructions[0].text
    assert day.adopt(advice)
    assert arrival(day, "fast") == pytest.approx(parse_time("8:32"), abs=10)


def test_an_order_alone_does_the_same():
    day = held_at_b()
    day.run_until(parse_time("8:15"))
    orders = [Order(train="slow", call=1, wait_for="fast")]
    assert day.adopt(day.advise(replace(BRIEF, method="keep-order"), "delay", orders=orders))
    assert arrival(day, "fast") == pytest.approx(parse_time("8:32"), abs=10)


@pytest.mark.parametrize(
    ("name", "horizon_s"), [("utrecht", 900), ("single", 900), ("single", None)]
)
def test_a_closed_loop_always_has_a_legal_plan_and_ends(name, horizon_s):
    rough = Randomness(late_share=0.7, entry_scale_s=500)
    day = SimulatedDay(excerpt(load(f"sample:{name}"), MORNING_S), rough, 2)
    for time_s in range(*MORNING_S, 600):
        day.run_until(time_s)
        assert day.adopt(day.advise(BRIEF, "delay", horizon_s=horizon_s))
        assert [conflict.text for conflict in check(day.plan) if conflict.time_s >= time_s] == []
    day.finish()
    assert day.as_run().trains != day.timetable.trains
