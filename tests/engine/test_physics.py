"""The law of motion, on runs that can be worked out by hand."""

from dataclasses import replace

import numpy as np
import pytest
from railway import line, stock, train

from trainpath.engine import DavisResistance, Options, Request, Timetable, check, insert, load
from trainpath.engine.analysis.advice_sheet import advice_sheet
from trainpath.engine.physics.driving import drive, drive_flat_out
from trainpath.engine.physics.traction import effort_kn, traction_of

EXACT = Options(method="exact")
# 100 t with 50 kN gain 0.5 m/s², and brake as hard: 40 s and 400 m either way, at 72 km/h.
UNIT = stock("slow", 72, tractive_effort=((0, 50),), braking_ms2=0.5)


def with_stock(unit, **section):
    timetable = line([2, 2], section=section)
    return replace(timetable, stock=(unit, *timetable.stock[1:]))


def least_s(unit, **section):
    run = drive_flat_out(with_stock(unit, **section), train("1", "A 8:00, B 8:10"))
    return run.time_s[-1] - run.time_s[0]


def request(category="slow", **more):
    plain = {"origin": "A", "destination": "B", "earliest_s": 0, "latest_s": 0}
    return Request(category=category, **plain | more)


def test_starting_and_stopping_take_their_time():
    # 10 km at 20 m/s, and 20 s lost at each end.
    assert least_s(UNIT) == pytest.approx(540, abs=0.1)


def test_rotating_masses_and_a_climb_slow_the_start():
    # 125 t of inertia gain 0.4 m/s², and lose 25 s. A climb that takes half the effort: 40 s.
    assert least_s(replace(UNIT, rotating_mass=0.25)) == pytest.approx(545, abs=0.1)
    assert least_s(UNIT, gradient_permille=25 / 0.981) == pytest.approx(560, abs=0.1)


def test_a_limit_holds_until_the_rear_has_left_it():
    # 1 km and the train's 200 m at 10 m/s lose 60 s. Slowing and regaining lose 5 s each.
    assert least_s(UNIT, speed_limits=((4, 36), (5, 72))) == pytest.approx(610, abs=0.1)


def test_effort_is_held_to_power_and_adhesion():
    # From rest, 20 t on driven axles grip with 0.161 + 7.5 / 44. At 20 m/s, 500 kW pull 25 kN.
    unit = replace(UNIT, tractive_effort=((0, 200),), power_kw=500, adhesion_t=20)
    assert effort_kn(unit, np.array([0.0, 72.0])) == pytest.approx([65.03, 25], abs=0.01)


@pytest.mark.parametrize("power_kw", [None, 1200])
@pytest.mark.parametrize("start_s", [20, 45, 90])
def test_stock_without_a_curve_loses_its_start_time_and_keeps_to_its_power(start_s, power_kw):
    drag = DavisResistance(a=2, b=0, c=0.0003)
    unit = stock("slow", 72, start_s=start_s, power_kw=power_kw, resistance=drag)
    assert least_s(unit) == pytest.approx(500 + start_s, abs=0.3)
    assert effort_kn(unit, np.array([72.0]))[0] * 20 <= (power_kw or np.inf)


def test_without_resistance_the_least_energy_is_to_start_once_and_roll():
    # 10,000 m / v + v / 0.5 = 600 s gives v = 17.71 m/s, and 100 t then hold 4.357 kWh.
    run = drive(with_stock(UNIT), train("1", "A 8:00, B 8:10"))
    assert run.traction_kwh == pytest.approx(4.357, rel=0.005)
    assert run.speed_kmh.max() == pytest.approx(17.71 * 3.6, abs=0.2)


def test_efficiency_and_regeneration_count_at_the_supply():
    unit = replace(UNIT, efficiency=0.8, resistance=replace(UNIT.resistance, regeneration=0.5))
    run = drive(with_stock(unit), train("1", "A 8:00, B 8:10"))
    assert run.energy_kwh == pytest.approx(4.357 * (1 / 0.8 - 0.5), rel=0.005)


def test_a_train_that_would_stall_is_refused_with_a_load_that_works():
    # 300 kN against 40 ‰ and 1.4 N/kN start about 740 t.
    timetable = line([2, 2], section={"gradient_permille": 40})
    refused = insert(timetable, request("freight", mass_t=6000), EXACT)
    assert refused.status == "none"
    assert "6,000 t would stall on the climb of 40 ‰ from A towards B" in refused.reason
    most_t = int(refused.reason.split("run is ")[1].split()[0])
    assert 600 <= most_t <= 750
    assert insert(timetable, request("freight", mass_t=most_t), EXACT).status == "optimal"
    assert insert(timetable, request("freight", mass_t=most_t + 10), EXACT).status == "none"


def test_momentum_carries_a_train_over_a_short_climb():
    # Up 60 ‰, 50 kN lack 8.9 kN: from 20 m/s it would stand after 2.26 km.
    for climb_km, status in (2, "optimal"), (2.5, "none"):
        timetable = with_stock(UNIT, gradients=((3, 60), (3 + climb_km, 0)))
        assert insert(timetable, request(), EXACT).status == status


def test_a_heavier_load_takes_longer_and_the_lighter_one_s_times_are_a_conflict():
    timetable = line([2, 2])
    light, heavy = (insert(timetable, request("freight", mass_t=t), EXACT) for t in (800, 3000))
    assert heavy.train.arrival_s > light.train.arrival_s + 60
    (conflict,) = check(timetable.with_trains([replace(light.train, mass_t=3000)]))
    assert conflict.kind == "running-time"


def test_no_speed_comes_from_nowhere():
    asked = Request(
        origin="High Averley", destination="Wexcombe", earliest_s=68_400, latest_s=75_600
    )
    timetable = load("sample:single")
    found = insert(timetable, asked, Options(seed=1, iterations=2000))
    run = drive(found.apply(timetable), found.train)
    speeds_ms, moving = run.speed_kmh / 3.6, np.diff(run.at_m) > 0
    gains_ms2 = np.diff(speeds_ms)[moving] / np.diff(run.time_s)[moving]
    rolls_ms2 = -run.traction.gravity_ms2 * run.gradient_permille[1:][moving]
    assert np.all(gains_ms2 <= run.traction.pull_ms2(0) + rolls_ms2)
    assert run.off_s <= 2


def test_the_default_freight_has_the_published_resistance_and_effort():
    freight = Timetable().stock_by_id["freight"]
    assert freight.resistance_n_per_kn(83) == pytest.approx(3.8, abs=0.1)
    traction = traction_of(freight)
    assert traction.pull_ms2(0) * traction.inertia_kg == pytest.approx(300_000, rel=0.1)


def test_a_stall_is_placed_where_its_climb_begins_and_says_what_could_start_there():
    # 50 kN start 84 t up 60 ‰. The limit ends under the train, which cuts the climb in two.
    profile = {"gradients": ((3, 60), (5.5, 0)), "speed_limits": ((2.9, 70), (3, 72))}
    reason = insert(with_stock(UNIT, **profile), request(), EXACT).reason
    assert "the climb of 60 ‰ that begins 3.0 km after A" in reason
    assert "from a stand on it, 84 t" in reason


def test_the_advice_names_limits_a_dip_on_a_climb_and_where_it_cannot_start():
    # Up 60 ‰ it loses 0.0886 m/s²: after 2 km, 20 m/s have become 6.7, or 24 km/h.
    timetable = with_stock(UNIT, gradients=((3, 60), (5, 0)), speed_limits=((8, 36),))
    run = train("1", "A 8:00, B 8:10")
    sheet = advice_sheet(timetable, run, drive_flat_out(timetable, run))
    assert [(round(line.from_km, 1), line.text) for line in sheet.lines if line.from_km > 1] == [
        (3, "Full power uphill, 72 to 24 to 72 km/h"),
        (5.4, "Hold 72 km/h"),
        (7.7, "Brake to 36 km/h"),
        (8, "Limit 36 km/h"),
        (8, "Hold 36 km/h"),
        (9.9, "Brake to a stop"),
        (10, "Arrive"),
    ]
    assert sheet.warning == "If stopped on the climb from 3.0 km after A, it cannot start again."
