"""What every caller of a search can rely on."""

import datetime
import subprocess
import sys
from dataclasses import replace

import pytest
from railway import line, train

from trainpath.engine import (
    Delay,
    InputError,
    Options,
    Request,
    Restriction,
    Stop,
    check,
    insert,
    load,
)
from trainpath.engine.insertion import METHODS, correct_delay

SINGLE = load("sample:single")
REQUEST = SINGLE.requests[0]


@pytest.mark.parametrize("method", METHODS)
def test_the_same_seed_and_budget_give_the_same_answer(method):
    first, again = (
        insert(SINGLE, REQUEST, Options(method=method, seed=7, iterations=1500)) for _ in range(2)
    )
    assert first.trains == again.trains
    assert first.iterations == again.iterations <= 1500


@pytest.mark.parametrize("method", METHODS)
def test_progress_reports_ever_cheaper_legal_paths(method):
    seen = []
    result = insert(SINGLE, REQUEST, Options(method=method, iterations=5000, progress=seen.append))
    costs = [proposal.cost.total for proposal in seen]
    assert costs == sorted(set(costs), reverse=True)
    # The answer is the best by the search's own tables, so that it does not depend on the clock.
    assert costs[-1] <= result.cost.total <= 1.02 * costs[-1]
    assert all(check(proposal.apply(SINGLE)) == [] for proposal in seen)


@pytest.mark.parametrize("method", METHODS)
def test_stopping_keeps_the_best_so_far(method):
    seen = []
    options = Options(
        method=method, time_limit_s=1e6, progress=seen.append, stop=lambda: bool(seen)
    )
    result = insert(SINGLE, REQUEST, options)
    assert result.status != "none"
    assert len(seen) == 1


def test_with_no_time_at_all_there_is_still_a_path():
    # It must leave at the same time as a regional, which therefore has to wait.
    request = replace(REQUEST, earliest_s=9 * 3600 + 300, wanted_s=None, latest_s=9 * 3600 + 300)
    assert insert(SINGLE, request, Options(method="exact")).status == "none"
    assert insert(SINGLE, request, Options(time_limit_s=0)).status == "feasible"


def test_genetic_beats_montecarlo_on_the_same_budget():
    genetic, montecarlo = (
        insert(SINGLE, REQUEST, Options(method=method, iterations=5000)).cost.total
        for method in ("genetic", "montecarlo")
    )
    assert genetic < montecarlo


def test_a_proposal_for_a_changed_timetable_cannot_be_applied():
    proposal = insert(SINGLE, REQUEST, Options(iterations=100))
    assert len(proposal.apply(load("sample:single")).trains) == len(SINGLE.trains) + 1
    with pytest.raises(InputError, match="has changed"):
        proposal.apply(replace(SINGLE, trains=SINGLE.trains[1:]))


def test_no_path_names_the_place_and_the_cause():
    closure = Restriction(start="B", end="C", from_s=0, until_s=86_400)
    timetable = line([2, 2, 2], restrictions=(closure,))
    proposal = insert(timetable, Request(origin="A", destination="C", earliest_s=0, latest_s=600))
    assert proposal.status == "none"
    assert "B – C" in proposal.reason
    assert "closure" in proposal.reason
    with pytest.raises(InputError, match="No path"):
        proposal.apply(timetable)


def test_a_held_train_cannot_make_room_for_one_that_may_not_wait():
    held, behind = train("1", "A 8:00, B 8:10-8:11, C 8:21"), train("2", "A 8:05, B 8:15, C 8:25")
    delay = Delay(train="1", call=1, delay_s=600)
    proposal = correct_delay(line([2, 2, 2], held, behind), delay, Options(allow_yield=False))
    assert proposal.status == "none"
    assert "B" in proposal.reason
    assert "2" in proposal.reason


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"origin": "Wexcomb Road"}, "no station 'Wexcomb Road'. Nearest: Wexcombe"),
        ({"destination": "Wexcombe"}, "start and end at Wexcombe"),
        ({"category": "tram"}, "no train type 'tram'. Choose from: freight, regional"),
        ({"name": "7101"}, "already a train called '7101'"),
        ({"destination": "Marlpit", "stops": (Stop(station="Tarnside"),)}, "not on the route"),
        ({"wanted_s": 0}, "outside the window"),
        ({"mass_t": float("nan")}, "the mass in t"),
    ],
)
def test_a_bad_request_gets_a_clear_message(changes, message):
    with pytest.raises(InputError, match=message):
        insert(SINGLE, replace(REQUEST, **changes))


def test_no_path_is_sought_where_the_trains_are_unknown():
    dated = replace(SINGLE, date=datetime.date(2026, 3, 11), known_s=(0, 9 * 3600))
    with pytest.raises(InputError, match="knows the trains from 00:00 to 09:00 only"):
        insert(dated, REQUEST)


@pytest.mark.parametrize("name", ["mixed", "single", "utrecht"])
def test_samples_are_made_up_conflict_free_and_take_their_request(name):
    sample = load(f"sample:{name}")
    assert "Made up" in sample.notes[0]
    assert check(sample) == []
    assert check(insert(sample, sample.requests[0]).apply(sample)) == []


def test_mixed_is_the_line_of_the_freight_paper():
    mixed = load("sample:mixed")
    assert len(mixed.network.stations) == 31
    assert sum(section.length_km for section in mixed.network.sections) == pytest.approx(210)
    assert len(mixed.trains) == 140
    assert sum(mixed.category_of(run).passenger for run in mixed.trains) < 140 / 5


def test_importing_the_engine_loads_neither_numba_nor_qt():
    code = "import sys, trainpath.engine; print({'numba', 'PySide6'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
