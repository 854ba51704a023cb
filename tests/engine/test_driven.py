"""Every proposed path can be driven: the simulator keeps its times, and takes its energy."""

import random
from dataclasses import replace
from itertools import pairwise

import pytest
from driven_lines import START_S, driven_case, energy_error, simulated, split

from trainpath.engine import Network, Options, Request, Section, Station, Timetable, insert

SEEDS = range(30)


def driven(timetable, request, method="exact"):
    """The proposal, once the simulator has agreed with it, and the energy that was simulated."""
    found = insert(timetable, request, Options(method=method, seed=1, iterations=300))
    after = found.apply(timetable)
    outcome = simulated(after, found.train.id)
    assert outcome.off_s <= 5
    assert energy_error(outcome.energy_kwh, found.cost.own.energy_kwh, after, found.train) <= 0.02
    return found, outcome.energy_kwh


def on_level_line(category, *sections):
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
    return driven(Timetable(network=network), request)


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
        if insert(timetable, request, Options(method=method, seed=1, iterations=300)).cost:
            found, _ = driven(timetable, request, method)
            stopped += any(call.stands and not call.stop for call in found.train.calls)
            moved, count = moved + (len(found.trains) > 1), count + 1
    # The lines are busy enough to be a test.
    assert count >= 0.8 * len(SEEDS)
    assert min(stopped, moved) >= 3


@pytest.mark.parametrize("seed", range(12))
def test_splitting_a_section_changes_neither(seed):
    timetable, request = driven_case(seed)
    chance, request = random.Random(seed), replace(request, latest_s=request.earliest_s)
    cut = split(
        timetable, chance.randrange(len(timetable.network.sections)), chance.uniform(0.1, 0.9)
    )
    assert_alike(driven(replace(timetable, trains=()), request), driven(cut, request))


def test_a_freight_pays_to_regain_its_speed_after_a_slow_stretch():
    level, _ = on_level_line("freight", (15, 160), (0.5, 160), (15, 160))
    slowed, _ = on_level_line("freight", (15, 160), (0.5, 40), (15, 160))
    assert slowed.train.arrival_s > level.train.arrival_s
    assert slowed.cost.own.energy_kwh > level.cost.own.energy_kwh


@pytest.mark.parametrize("category", ["freight", "intercity"])
def test_plan_and_simulator_agree_on_a_line_of_fast_and_slow_stretches(category):
    on_level_line(category, *[(5, 160), (1, 40)] * 5)


@pytest.mark.parametrize("category", ["freight", "regional"])
def test_one_section_and_forty_are_the_same(category):
    assert_alike(on_level_line(category, (20, 160)), on_level_line(category, *[(0.5, 160)] * 40))
