"""Laws of stops, the knock-on law and the day's periods."""

import datetime
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from railway import line, train

from trainpath.engine import FlowSettings, InputError, Timetable, format_time, study_flow
from trainpath.engine.analysis.flow.fitting import chi_squared, fit_laws, histogram
from trainpath.engine.analysis.flow.knock_on import mean_stops
from trainpath.engine.analysis.flow.laws import StopLaw
from trainpath.engine.analysis.flow.periods import divide_day
from trainpath.engine.analysis.flow.sampling import arrival_delays_s, draw_stops_s

PAPER = StopLaw.exponential(0.26)


def recorded(durations_s, **settings):
    timetable = Timetable(unscheduled_stops_s=tuple(map(float, durations_s)))
    return study_flow(timetable, FlowSettings(**settings))


def flow_of(minutes, **changes):
    """Freight trains that leave A at these minutes, and take 10 min a section."""
    runs = (
        ", ".join(f"{s} {format_time(round(60 * (m + 10 * k)))}" for k, s in enumerate("ABC"))
        for m in minutes
    )
    trains = (train(str(k), run, "freight") for k, run in enumerate(runs))
    return line([9, 9, 9], *trains, section={"headway_s": 240}, **changes)


def test_the_papers_critical_headway():
    flow = study_flow()
    assert float(flow.law.outlasted_s(0.1)) / 60 == pytest.approx(8.856, abs=5e-4)
    assert (flow.headway_s - 240) / 60 == pytest.approx(1.771, abs=5e-4)
    assert flow.headway_s / 60 == pytest.approx(5.77, abs=5e-3)
    assert "Davydov" in flow.law_text


def test_the_papers_knock_on_figures():
    assert PAPER.longer_than(2 * 270) == pytest.approx(0.0963, abs=5e-5)
    assert mean_stops(PAPER, 270) == pytest.approx(0.450, abs=5e-4)
    assert study_flow().wasted_kwh(240 + 270) == pytest.approx(0.450 * 300, abs=0.1)


@pytest.mark.parametrize(
    "law",
    [
        PAPER,
        StopLaw(kind="weibull", shape=1.6, scale_s=400),
        StopLaw(kind="gamma", shape=0.7, scale_s=400),
        StopLaw(kind="sample", sample_s=(30, 60, 200, 280, 300, 550, 560, 900)),
    ],
)
def test_a_simulated_flow_confirms_the_knock_on_law(law):
    # 30 trains 8.5 min apart, 4.5 beyond the safe headway. Only the first has a stop.
    timetable, samples = flow_of(8.5 * np.arange(30)), 40_000
    stops_s = [np.zeros((2, samples)) for _ in timetable.trains]
    stops_s[0][0] = law.draw_s(np.random.default_rng(2014), samples)
    held = (arrival_delays_s(timetable, timetable.trains, stops_s)[1:] > 0).sum(axis=0)
    for k in 1, 2, 3:
        assert np.mean(held >= k) == pytest.approx(law.longer_than(k * 270), abs=0.006)
    assert held.mean() == pytest.approx(mean_stops(law, 270), rel=0.02)


def test_stops_are_drawn_for_freight_by_its_running_time():
    timetable = flow_of([0]).with_trains([train("P", "A 9:00, B 9:10")])
    freight, passenger = draw_stops_s(timetable, timetable.trains, PAPER, 3, 50_000, seed=1)
    # 20 min at 3 stops an hour is one stop, of 1 / 0.26 min.
    assert freight.sum(axis=0).mean() == pytest.approx(60 / 0.26, rel=0.03)
    assert not passenger.any()


def test_52_records_are_tested_with_the_papers_critical_value():
    test = fit_laws(PAPER.draw_s(np.random.default_rng(1), 52).tolist())[0].test
    assert (test.degrees, round(test.critical, 2)) == (4, 9.49)


def test_chi_squared_of_a_small_case():
    # Three classes of 5 expected, split at 41 and 110 s. Observed 9, 3, 3: (16 + 4 + 4) / 5.
    records_s = np.array([10.1] * 9 + [60.0] * 3 + [200.0] * 3)
    test = chi_squared(records_s, StopLaw(kind="exponential", scale_s=100), parameters=1)
    assert test.statistic == pytest.approx(4.8, abs=0.02)
    assert (test.degrees, test.rejects) == (1, True)


@pytest.mark.parametrize(
    "law",
    [
        PAPER,
        StopLaw(kind="weibull", shape=3, scale_s=300),
        StopLaw(kind="gamma", shape=4, scale_s=60),
    ],
)
def test_the_law_behind_the_records_is_found(law):
    found = recorded(law.draw_s(np.random.default_rng(3), 3000)).law
    assert found.kind == law.kind
    assert (found.shape, found.mean_s) == pytest.approx((law.shape, law.mean_s), rel=0.05)


def test_records_in_whole_minutes_are_not_rejected_for_being_round():
    minutes = np.round(PAPER.draw_s(np.random.default_rng(4), 2000) / 60)
    assert recorded(60 * minutes).law.kind == "exponential"
    assert histogram(60 * minutes)[1].sum() >= 1980


def test_records_that_fit_no_law_are_used_as_they_are():
    flow = recorded([61] * 45 + [600] * 45 + [900] * 10, stops=2)
    assert all(fit.test is None or fit.test.rejects for fit in flow.fits)
    # A tenth of the stops are longer than 600 s.
    assert (flow.law.kind, flow.headway_s) == ("sample", 240 + 600 / 2)


def test_records_that_cannot_serve_are_refused():
    with pytest.raises(InputError, match="at least 10 records of stops, and there are 3"):
        recorded([60, 70, 80])
    with pytest.raises(InputError, match="Record 2: the stop in s must be from 0"):
        recorded([60, -5] * 10)
    with pytest.raises(InputError, match="too nearly alike to fit a gamma"):
        recorded([60] * 30, law="gamma")
    with pytest.raises(InputError, match="needs records"):
        recorded([], law="weibull")


def periods(direction):
    return [(p.intensive, p.from_s / 3600, p.until_s / 3600) for p in direction.periods]


def test_a_peak_is_intensive_in_its_own_direction_only():
    minutes = [*range(0, 480, 20), *range(480, 600, 5), *range(600, 1440, 20)]
    there, back = study_flow(flow_of(minutes)).directions
    (peak, from_h, until_h), (calm, _, again_h) = periods(there)
    assert (peak, calm, again_h) == (True, False, from_h + 24)
    assert (from_h, until_h) == pytest.approx((8, 10), abs=0.3)
    assert there.periods[0].mean_headway_s == pytest.approx(300, rel=0.05)
    assert (there.offsets_s, there.is_intensive["36"], there.is_intensive["3"]) == (
        (0, 600, 1200),
        True,
        False,
    )
    assert periods(back) == [(False, 0, 24)]


def test_a_peak_over_midnight_is_one_period_and_a_close_pair_is_none():
    timetable = flow_of([*range(0, 60, 5), 700, 704, *range(1380, 1440, 5)])
    busy = [p for p in periods(study_flow(timetable).directions[0]) if p[0]]
    assert busy == [(True, pytest.approx(23, abs=0.3), pytest.approx(25, abs=0.3))]


@given(st.integers(0, 10**6), st.booleans())
@settings(max_examples=25, deadline=None, derandomize=True)
def test_periods_fill_the_day_and_never_flicker(seed, daily):
    # Headways that hover about the critical one.
    minutes = np.cumsum(np.random.default_rng(seed).uniform(4, 8, 230))
    timetable = flow_of(minutes[minutes < 1440])
    if not daily:
        timetable = replace(timetable, date=datetime.date(2026, 1, 5))
    found = divide_day(timetable, "ABC", 360).periods
    assert sum(p.until_s - p.from_s for p in found) == 86_400
    assert sum(p.trains for p in found) == len(timetable.trains)
    assert min(p.until_s - p.from_s for p in found) >= 1800
    for one, other in pairwise(found):
        assert (one.until_s, one.intensive) == (other.from_s, not other.intensive)
