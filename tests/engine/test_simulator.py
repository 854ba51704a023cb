"""The simulator, against closed forms. The test stock has no resistance."""

from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from bounds import examples
from hypothesis import given, settings
from hypothesis import strategies as st
from railway import late, line, stock, train, with_call, works
from random_lines import random_case

from trainpath.engine import InputError, Link, load, parse_time
from trainpath.engine.physics.driving import drive_flat_out
from trainpath.engine.simulation import CALM, Randomness, robustness
from trainpath.engine.simulation.simulator import Simulator

WHOLE_DAY_S = -86_400, 2 * 86_400
ROUGH = Randomness(
    late_share=0.8, entry_scale_s=600, freight_stops_per_hour=2, passenger_stops_per_hour=1
)


def calm_day(timetable, **more):
    return Simulator(timetable, (0, 86_399)).run_day(CALM, 0, **more)


def flat_out(gradient=0, **figures):
    """10 km at up to 20 m/s, in far less time than that needs. It pulls with 62.5 kN, and
    brakes at 0.5 m/s².
    """
    figures = {"tractive_effort": ((0, 62.5),)} | figures
    timetable = line([2, 2], train("1", "A 8:00, B 8:01"), section={"gradient_permille": gradient})
    timetable = replace(timetable, stock=(stock("slow", 72, **figures), *timetable.stock[1:]))
    day, trace = calm_day(timetable, trace_every_s=1)
    return day.calls["arrival_s"][1] - parse_time("8:00"), trace, day.trains["work_j"][0]


def test_running_time_braking_distance_and_energy():
    # It starts at 0.625 m/s². T = L / v + v / 2a + v / 2b = 500 + 16 + 20; v² / 2b = 400 m.
    taken_s, trace, work_j = flat_out()
    assert taken_s == pytest.approx(536, abs=1)
    assert 10_000 - trace["at_m"][trace["speed_ms"] == 20][-1] == pytest.approx(400, abs=20)
    assert work_j == pytest.approx(100_000 * 20**2 / 2)


def test_power_limits_acceleration():
    # 62.5 kN up to 4 m/s, in 6.4 s; then m (20² - 4²) / 2P = 76.8 s.
    _, trace, _ = flat_out(power_kw=250)
    assert np.argmax(trace["speed_ms"] == 20) == pytest.approx(83.2, abs=2)


def test_a_climb_has_a_balancing_speed():
    # P / (m g i) = 250 kW / (100 t × 9.81 × 0.02) = 12.74 m/s.
    assert np.max(flat_out(20, power_kw=250)[1]["speed_ms"]) == pytest.approx(12.74, abs=0.02)


def test_a_train_with_time_to_spare_runs_steadily_and_arrives_on_time():
    day, trace = calm_day(line([2, 2], train("1", "A 8:00, B 8:20")), trace_every_s=1)
    assert day.calls["arrival_s"][1] == pytest.approx(parse_time("8:20"), abs=5)
    assert np.max(trace["speed_ms"]) == pytest.approx(10_000 / 1200, rel=0.03)


def regional(run, **changes):
    return line([2, 2, 2], train("1", run, "regional"), **changes)


def test_a_late_train_makes_up_what_it_can_and_pays_for_it():
    def after(minutes):
        day, _ = calm_day(regional("A 8:00, B 8:08, C 8:16", delays=(late("1", 0, minutes),)))
        return day.calls["arrival_s"][2] - parse_time("8:16"), day.trains["work_j"][0]

    timetable = regional("A 8:00, B 8:08, C 8:16")
    fastest = drive_flat_out(timetable, timetable.trains[0])
    (_, calm_j), (left_s, hurried_j), (hopeless_s, flat_out_j) = map(after, (0, 2, 20))
    assert abs(left_s) <= 1
    assert hopeless_s == pytest.approx(fastest.time_s[-1] + 1200 - parse_time("8:16"), abs=1)
    assert calm_j < hurried_j < flat_out_j == pytest.approx(fastest.energy_kwh * 3.6e6, rel=0.01)


def test_a_marked_late_arrival_is_lost_on_the_way():
    timetable = regional("A 8:00, B 8:08-8:09, C 8:22", delays=(late("1", 1, 3, "arrival"),))
    day, trace = calm_day(timetable, trace_every_s=1)
    assert day.calls["arrival_s"][1:] == pytest.approx(
        list(map(parse_time, ("8:11", "8:22"))), abs=2
    )
    assert set(trace["at_m"][trace["speed_ms"] == 0].tolist()) <= {0, 10_000, 20_000}


def test_a_driver_who_is_given_other_times_keeps_those():
    simulator = Simulator(regional("A 8:00, B 8:08, C 8:16"), (0, 86_399))
    simulator.draw(CALM, 0)
    simulator.run(simulator.first_s, parse_time("8:03"))
    simulator.aim_at([train("1", "A 8:00, B 8:12, C 8:19", "regional")])
    simulator.run_out(parse_time("8:03"))
    wanted_s = list(map(parse_time, ("8:12", "8:19")))
    assert simulator.state.calls["arrival_s"][1:] == pytest.approx(wanted_s, abs=5)


@pytest.mark.parametrize("restricted", [False, True])
def test_a_limit_holds_until_the_rear_has_left_it(restricted):
    timetable = line([2, 2, 2], train("1", "A 8:00, B 8:01, C 8:02", "freight"))
    slow, rest = timetable.network.sections
    if restricted:
        timetable = replace(timetable, restrictions=works("7:00", "9:00", speed_kmh=36))
    else:
        sections = replace(slow, speed_limits=((4, 36),)), rest
        timetable = replace(timetable, network=replace(timetable.network, sections=sections))
    trace, rear_m = calm_day(timetable, trace_every_s=1)[1], timetable.stock[2].length_m
    assert (
        trace["speed_ms"][(trace["at_m"] > 4000) & (trace["at_m"] < 10_000 + rear_m)].max() < 10.01
    )
    assert trace["speed_ms"][trace["at_m"] > 10_200 + rear_m][0] > 10.5


def test_a_train_from_beyond_the_line_enters_and_leaves_at_speed():
    run = train("1", "A 8:00, B 8:06, C 8:12", "freight")
    run = with_call(with_call(run, 0, stop=False), 2, stop=False)
    day, trace = calm_day(line([2, 2, 2], run), trace_every_s=1)
    assert day.calls["arrival_s"] == pytest.approx(day.calls["planned_arrival_s"], abs=1)
    assert trace["speed_ms"].min() > 25


def test_two_stations_at_one_km_cost_no_time():
    timetable = line([2] * 4, train("1", "A 8:00, B 8:08-8:09, C 8:09:02, D 8:17", "regional"))
    first, between, last = timetable.network.sections
    network = replace(timetable.network, sections=(first, replace(between, length_km=0), last))
    calls = calm_day(replace(timetable, network=network))[0].calls
    assert calls["arrival_s"] == pytest.approx(calls["planned_arrival_s"], abs=1)


def test_a_train_that_would_stall_is_helped_up_as_in_the_physics():
    heavy = train("1", "A 8:00, B 8:20", "freight", mass_t=6000)
    timetable = line([2, 2], heavy, section={"gradient_permille": 40})
    expected_s = drive_flat_out(timetable, heavy).time_s[-1]
    assert calm_day(timetable)[0].calls["arrival_s"][1] == pytest.approx(expected_s, abs=5)


def test_the_plans_order_is_kept_and_a_red_signal_stops_the_train():
    runs = train("1", "A 8:00, B 8:12-8:13, C 8:25"), train("2", "A 8:05, B 8:17, C 8:29")
    day, trace = calm_day(line([2, 2, 2], *runs, delays=(late("1", 1, 20),)), trace_every_s=1)
    standing_m = set(trace["at_m"][(trace["train"] == 1) & (trace["speed_ms"] == 0)].tolist())
    assert 9600 in standing_m  # the home signal of B
    assert day.calls["departure_s"][1] == parse_time("8:33") < day.calls["arrival_s"][4]


def test_a_turnround_and_a_closure_hold_a_train():
    runs = train("out", "A 8:00, B 8:12"), train("back", "B 8:20, A 8:32")
    link = Link(kind="turnround", from_train="out", from_call=1, to_train="back", to_call=0)
    day, _ = calm_day(line([2, 2], *runs, links=(link,), restrictions=works("7:50", "8:15")))
    assert day.calls["departure_s"][0] == parse_time("8:15")
    assert day.calls["departure_s"][2] == day.calls["arrival_s"][1] + 240


@pytest.mark.parametrize("name", ["single", "utrecht", "mixed"])
def test_every_sample_runs_to_time_when_undisturbed(name):
    calls = calm_day(load(f"sample:{name}"))[0].calls
    assert np.max(np.abs(calls["arrival_s"] - calls["planned_arrival_s"])) <= 10


@pytest.mark.bounds
@settings(max_examples=examples(100))
@given(st.integers(0, 10**6))
def test_no_two_trains_are_ever_in_one_block_and_all_arrive(seed):
    timetable = random_case(seed, tidy=True)[0]
    if not timetable.trains:
        return
    day, trace = Simulator(timetable, WHOLE_DAY_S).run_day(ROUGH, seed, trace_every_s=5)
    owners = np.searchsorted(day.trains["end_block"], np.arange(len(day.blocks)), "right")
    uses = defaultdict(list)
    for block, owner in zip(day.blocks, owners, strict=True):
        assert block["cleared_s"] <= block["entered_s"] <= block["released_s"] < 10**7
        uses[block["resource"]].append((block["entered_s"], block["released_s"], owner))
    for one, other in (pair for found in uses.values() for pair in pairwise(sorted(found))):
        assert one[1] <= other[0] or one[2] == other[2]
    # And by the trace, a train's head is only in blocks that it holds.
    for point in trace[:: 1 + len(trace) // 50]:
        own = day.blocks[owners == point["train"]]
        block = own[np.searchsorted(own["to_m"], point["at_m"])]
        assert block["entered_s"] <= point["time_s"] <= block["released_s"] + 1


def test_the_draws_follow_their_laws():
    # Half are late, by 120 Γ(1 + 1 / 1.2) = 112.9 s on average. A dwell of 240 s has σ = 72 s.
    timetable = load("sample:utrecht")
    simulator, late_s, dwells_s = Simulator(timetable, (0, 86_399)), [], []
    for seed in range(10):
        day, _ = simulator.run_day(Randomness(), seed, alone=True)
        first = day.calls[day.trains["first_call"]]
        late_s += (first["ready_s"] - first["planned_arrival_s"]).tolist()
        dwells_s += day.calls["dwell_s"][day.calls["least_dwell_s"] == 240].tolist()
    assert np.mean(late_s) == pytest.approx(112.9 / 2, rel=0.1)
    assert (np.mean(dwells_s), np.std(dwells_s)) == pytest.approx((240, 72), rel=0.1)


def test_one_more_train_leaves_the_others_their_luck():
    runs = train("1", "A 8:00, B 8:11"), train("2", "A 9:00, B 9:11")
    one, both = (robustness(line([2, 2], *some), runs=30, seed=4) for some in (runs[1:], runs))
    assert both.trains[1] == one.trains[0]
    assert 0 < one.punctuality < 1 == one.calm_punctuality


def test_knock_on_is_what_other_trains_add():
    runs = train("1", "A 8:00, B 8:11"), train("2", "A 8:04, B 8:15")
    found = robustness(line([2, 2], *runs, delays=(late("1", 0, 10),)), runs=1, randomness=CALM)
    first, second = found.trains
    assert (first.knock_on_s, second.knock_on_s) == (0, second.delay_s)
    assert second.delay_s > 300


def test_stopping_keeps_the_days_so_far():
    done = []
    timetable = line([2, 2], train("1", "A 8:00, B 8:11"))
    assert robustness(timetable, progress=done.append, stop=lambda: len(done) == 3).runs == 3


def test_a_span_without_trains_is_refused():
    with pytest.raises(InputError, match="No train"):
        robustness(line([2, 2], train("1", "A 8:00, B 8:11")), span_s=(0, 3600))
