"""The energy formulas against the values that follow from the paper, and the general cost."""

from dataclasses import replace

import pytest
from railway import line, stock, train

from trainpath.engine import (
    DavisResistance,
    HauledResistance,
    Options,
    Prices,
    Request,
    Timetable,
    insert,
    price_change,
)
from trainpath.engine.cost import price_run
from trainpath.engine.physics.steady import economical_kmh, start_kwh, steady_kwh
from trainpath.engine.physics.traction import temperature_factor, traction_of

# A 276 t locomotive and 4,000 t of wagons.
PAPER = stock(
    "paper",
    120,
    mass_t=4276,
    resistance=HauledResistance(locomotive_t=276),
    rotating_mass=0.028,
    efficiency=0.85,
)


def ten_km_kwh(hauled, speed_kmh, permille=0, celsius=15):
    return steady_kwh(traction_of(hauled, celsius), speed_kmh / 3.6, 10_000, permille)


@pytest.mark.parametrize(("speed_kmh", "w0"), [(40, 1.4017), (60, 1.7684), (80, 2.2376)])
def test_resistance(speed_kmh, w0):
    assert PAPER.resistance_n_per_kn(speed_kmh) == pytest.approx(w0, abs=5e-5)


@pytest.mark.parametrize(
    ("speed_kmh", "celsius", "kwh"), [(60, 15, 242.46), (80, 15, 306.78), (60, -15, 294.83)]
)
def test_running_energy(speed_kmh, celsius, kwh):
    assert ten_km_kwh(PAPER, speed_kmh, 0, celsius) == pytest.approx(kwh, abs=5e-3)


def test_running_energy_with_other_locomotive_constants():
    other = replace(PAPER, resistance=HauledResistance(locomotive_t=276, g=2, m=10, n=500))
    assert ten_km_kwh(other, 60) == pytest.approx(247.25, abs=5e-3)


@pytest.mark.parametrize(("celsius", "factor"), [(-15, 1.216), (0, 1.103), (15, 1), (30, 0.907)])
def test_temperature_factor(celsius, factor):
    assert temperature_factor(celsius) == pytest.approx(factor, abs=5e-4)


def test_a_hauled_train_wins_nothing_back_downhill():
    assert ten_km_kwh(PAPER, 60, -3) == 0


@pytest.mark.parametrize("speed_kmh", [30, 80, 170])
def test_a_climb_takes_the_work_of_lifting_the_train(speed_kmh):
    # 4,276 t lifted by 50 m: 582.6 kWh at the wheel.
    level, uphill = (ten_km_kwh(PAPER, speed_kmh, permille) for permille in (0, 5))
    assert uphill - level == pytest.approx(582.6 / 0.85, abs=0.1)


@pytest.mark.parametrize(
    ("mass_t", "rotating", "speed_kmh", "kwh"),
    [(7000, 0.028, 60, 326.6), (1000, 0.084, 110, 165.4)],
)
def test_a_start_costs_the_energy_of_motion(mass_t, rotating, speed_kmh, kwh):
    # m (1 + rotating) v² / 2 at 85 %. Davydov and Mishra's field figures are 300 and 140 kWh.
    other = replace(PAPER, mass_t=mass_t, rotating_mass=rotating)
    assert start_kwh(traction_of(other), speed_kmh / 3.6) == pytest.approx(kwh, abs=0.1)


@pytest.mark.parametrize(("cost_per_hour", "speed_kmh"), [(100, 51), (300, 76)])
def test_best_speed_on_an_empty_level_line(cost_per_hour, speed_kmh):
    hauled = replace(PAPER, id="slow", cost_per_hour=cost_per_hour)
    assert economical_kmh(hauled, Prices()) == speed_kmh
    # Over 300 km, the start and the last roll hardly count.
    timetable = line([2] * 7, section={"length_km": 50})
    timetable = replace(timetable, stock=(hauled, *timetable.stock[1:]))
    request = Request(origin="A", destination="G", earliest_s=0, latest_s=0, category="slow")
    steps = insert(timetable, request, Options()).steps
    assert [step.speed_kmh for step in steps[1:4]] == pytest.approx([speed_kmh] * 3, abs=1)


def test_davis_stock_climbs_and_regenerates():
    # 100 t at 2 N/kN: 1,962 N, so 5.45 kWh in 10 km. Up 8 ‰ it is 10 N/kN; down, 6 to brake.
    unit = stock(
        "unit", 100, resistance=DavisResistance(a=2, b=0, c=0, regeneration=0.5), efficiency=0.8
    )
    assert ten_km_kwh(unit, 80) == pytest.approx(5.45 / 0.8)
    assert ten_km_kwh(unit, 80, 8) == pytest.approx(27.25 / 0.8)
    assert ten_km_kwh(unit, 80, -8) == pytest.approx(-16.35 * 0.5)
    # 100 t at 20 m/s hold 20 MJ.
    assert start_kwh(traction_of(unit), 20) == pytest.approx(20 / 3.6 * (1 / 0.8 - 0.5))


def test_gradient_changes_sign_with_direction():
    timetable = line([2, 2], section={"gradient_permille": 5})
    up, down = train("up", "A 8:00, B 8:10"), train("down", "B 8:00, A 8:10")
    # 100 t lifted by 50 m: 13.625 kWh.
    assert price_run(timetable, up).running == pytest.approx(13.625 * 0.15, rel=1e-3)
    assert price_run(timetable, down).running == 0


@pytest.mark.parametrize(
    ("name", "low", "high"),
    [
        ("freight", 75, 95),
        ("regional", 120, 140),
        ("intercity", 150, 160),
        ("light-engine", 80, 100),
    ],
)
def test_default_trains_choose_believable_speeds(name, low, high):
    assert low <= economical_kmh(Timetable().stock_by_id[name], Prices()) <= high


def test_a_held_train_is_charged_for_its_stop_time_and_lateness():
    # 5 min at B: a start to 60 km/h (3.858 kWh), 5 of time, 5 of lateness, and 5 for moving it.
    run = train("1", "A 8:00, B 8:10, C 8:20")
    a, b, c = run.calls
    late_s = c.arrival_s + 300
    held = replace(
        run, calls=(a, b.moved_to(b.arrival_s, b.arrival_s + 300), c.moved_to(late_s, late_s))
    )
    before = line([2, 2, 2], run)
    cost = price_change(before, before.with_trains([held]))
    (affected,) = cost.affected
    assert (affected.extra_stops, affected.arrival_delay_s) == (1, 300)
    assert cost.total == cost.others == pytest.approx(3.858 * 0.15 + 15, abs=1e-3)
    as_subject = price_change(before, before.with_trains([held]), subject="1")
    assert as_subject.total == pytest.approx(cost.total - 5)


def test_removing_an_inserted_train_saves_what_adding_it_costs():
    empty = line([2, 2])
    asked = Request(origin="A", destination="B", earliest_s=0, latest_s=86_400)
    full = empty.with_trains([train("1", "A 8:00, B 8:10", request=asked)])
    assert price_change(full, empty).total == -price_change(empty, full).total < 0
