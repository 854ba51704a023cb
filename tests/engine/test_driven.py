"""Every proposed path can be driven: the simulator keeps its times, and takes its energy."""

import random
from dataclasses import replace
from itertools import pairwise

import pytest
from driven_lines import START_S, driven_case, energy_error, simulated, split

from trainpath.engine import Network, Options, Pin, Request, Section, Station, Timetable, insert

SEEDS = range(48)


def assert_driven(found):
    """Returns the energy that was simulated."""
    after = found.apply(found.base)
    outcome = simulated(after, found.train.id)
    assert outcome.off_s <= 5
    assert energy_error(outcome.energy_kwh, found.cost.own.energy_kwh, after, found.train) <= 0.02
    return outcome.energy_kwh


def driven(timetable, request):
    found = insert(timetable, request, Options(method="exact"))
    return found, assert_driven(found)


def on_level_line(category, *sections, **more):
    """Of sections given as km and km/h."""
    ids = [str(k) for k in range(len(sections) + 1)]
    network = Network(
        stations=tuple(Station(id=at, name=at) for at in ids),
        sections=tuple(
            Section(start=start, end=end, length_km=km, speed_kmh=kmh)
            for (start, end), (km, kmh) in zip(pairwise(ids), sections, strict=True)
        ),
    )
    request = Request(
        origin=ids[0], destination=ids[-1], earliest_s=START_S, latest_s=START_S, category=category
    )
    return driven(Timetable(network=network), replace(request, **more))


def assert_alike(one, other):
    (found, simulated_kwh), (twin, twin_kwh) = one, other
    assert twin.train.arrival_s == pytest.approx(found.train.arrival_s, abs=5)
    for kwh, same_kwh in (
        (found.cost.own.energy_kwh, twin.cost.own.energy_kwh),
        (simulated_kwh, twin_kwh),
    ):
        assert energy_error(same_kwh, kwh, found.base, found.train) <= 0.02


def test_paths_among_other_trains_keep_their_times_and_their_energy():
    stopped = moved = count = 0
    for seed in SEEDS:
        timetable, request = driven_case(seed)
        method = ("exact", "genetic", "montecarlo")[seed % 3]
        found = insert(timetable, request, Options(method=method, seed=1, iterations=300))
        if found.status != "none":
            assert_driven(found)
            stopped += any(call.stands and not call.stop for call in found.train.calls)
            moved, count = moved + (len(found.trains) > 1), count + 1
    # The lines are busy enough to be a test.
    assert count >= 30
    assert min(stopped, moved) >= 3


@pytest.mark.parametrize("seed", range(12))
def test_splitting_a_section_changes_neither(seed):
    # Without a supplement, which each half would have to keep for itself.
    timetable, request = driven_case(seed)
    chance, request = random.Random(seed), replace(request, latest_s=START_S, supplement_percent=0)
    cut = split(
        timetable, chance.randrange(len(timetable.network.sections)), chance.uniform(0.1, 0.9)
    )
    assert_alike(driven(replace(timetable, trains=()), request), driven(cut, request))


def test_a_freight_pays_to_regain_its_speed_after_a_slow_stretch():
    # In the same time: left to itself, it would buy the energy back by arriving later still.
    slowed, slowed_kwh = on_level_line("freight", (15, 160), (0.5, 40), (15, 160))
    pins = (Pin(call=3, time_s=slowed.train.arrival_s),)
    level, level_kwh = on_level_line("freight", (15, 160), (0.5, 160), (15, 160), pins=pins)
    assert level.train.arrival_s == slowed.train.arrival_s
    assert slowed.cost.own.energy_kwh > 1.05 * level.cost.own.energy_kwh
    assert slowed_kwh > 1.05 * level_kwh


@pytest.mark.parametrize("category", ["freight", "intercity"])
def test_plan_and_simulator_agree_on_a_line_of_fast_and_slow_stretches(category):
    on_level_line(category, *[(5, 160), (1, 40)] * 5)


@pytest.mark.parametrize("category", ["freight", "regional"])
def test_one_section_and_forty_are_the_same(category):
    lines = [(20, 160)], [(0.5, 160)] * 40
    assert_alike(*(on_level_line(category, *line, supplement_percent=0) for line in lines))
    one, forty = (on_level_line(category, *line)[1] for line in lines)
    assert forty == pytest.approx(one, rel=0.02)
