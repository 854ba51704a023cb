"""The dispatcher's solver and its verifier, on trains of operations."""

import json
import random

import pytest
from bounds import examples
from hypothesis import given, settings
from hypothesis import strategies as st
from railway import shared_file

from trainpath.engine import InputError, Options
from trainpath.engine.dispatch.core import schedule
from trainpath.engine.formats.displib import load_problem, load_solution, save_solution
from trainpath.engine.model.operations import DelayCost, Event, Hold, Operation
from trainpath.engine.rules.operations import events_cost, first_fault

QUICK = Options(iterations=2000)


def run(*stages, start=0, due=0, per_s=1, standing=False, release_s=0):
    """Each stage is the resources to choose from, a letter each, and the seconds that it takes."""
    layers = [*([] if standing else [("-", 0)]), *stages, ("-", 0)]
    operations, after = [], 0
    for k, (choices, least_s) in enumerate(layers):
        after += len(choices)
        onward = len(layers[k + 1][0]) if k + 1 < len(layers) else 0
        operations += (
            Operation(
                least_s=least_s,
                earliest_s=start,
                latest_s=start if standing and k == 0 else None,
                holds=() if name == "-" else (Hold(name, release_s),),
                successors=tuple(range(after, after + onward)),
                costs=() if onward else (DelayCost(due, per_s),),
            )
            for name in choices
        )
    return tuple(operations)


def solved(*trains):
    result = schedule(trains, QUICK)
    assert result.status == "none" or first_fault(trains, result.events) is None
    return result


def test_the_dearer_train_goes_first():
    # One waits 10 s and the release of 5: 15 for the cheap train, 45 for the dear one.
    cheap, dear = (run(("a", 10), due=10, per_s=price, release_s=5) for price in (1, 3))
    result = solved(cheap, dear)
    assert (result.status, result.cost, result.bound) == ("feasible", 15, 0)


def test_opposing_trains_cross_in_the_loop():
    #  a ---< x / y >--- b     Up is in the loop at 10 and waits for down, due there at 14.
    up = run(("a", 10), ("xy", 0), ("b", 10), due=20)
    down = run(("b", 10), ("xy", 0), ("a", 10), start=4, due=24)
    assert solved(up, down).cost == 4


def test_without_a_loop_one_waits_for_the_whole_line():
    # They may not swap places even within one second: down leaves at 20, 16 late.
    up = run(("a", 10), ("b", 10), due=20)
    down = run(("b", 10), ("a", 10), start=4, due=24)
    assert solved(up, down).cost == 16


def test_each_may_have_to_wait_for_the_other():
    # With a release of 3 both stand in the loop from 10 to 13.
    up = run(("a", 10), ("xy", 0), ("b", 10), due=20, release_s=3)
    down = run(("b", 10), ("xy", 0), ("a", 10), due=20, release_s=3)
    assert solved(up, down).cost == 6


def test_trains_already_on_the_line_are_not_run_into_a_deadlock():
    # Each needs the place where the other stands. Down is in the loop at 30, so up is 20 late.
    up = run(("a", 10), ("xy", 0), ("b", 10), due=20, standing=True)
    down = run(("b", 30), ("xy", 0), ("a", 10), due=40, standing=True)
    assert solved(up, down).cost == 20


def test_trains_nose_to_nose_have_no_schedule():
    up, down = (run((a, 5), (b, 5), standing=True) for a, b in ("ab", "ba"))
    assert solved(up, down).status == "none"


def test_a_train_alone_is_optimal_at_once():
    result = solved(run(("a", 10), due=4))
    assert (result.status, result.cost, result.iterations) == ("optimal", 6, 0)


def random_trains(seed, most_trains=6, most_stages=5):
    chance = random.Random(seed)
    line = [
        chance.choice(choices)
        for choices in zip("abcde", ("fg", "hi", "jk", "lm", "no"), strict=True)
    ]
    trains, taken = [], set()
    for _ in range(chance.randint(2, most_trains)):
        stages = [(names, chance.choice((0, 3, 5, 9))) for names in line[:most_stages]]
        stages = stages[:: chance.choice((1, -1))][chance.randint(0, 1) :]
        standing = chance.random() < 0.25 and stages[0][0][0] not in taken
        if standing:
            stages[0] = stages[0][0][0], stages[0][1]
            taken.add(stages[0][0])
        start = 0 if standing else chance.randint(0, 12)
        due = start + sum(least_s for _, least_s in stages)
        prices = {"per_s": chance.randint(1, 3), "release_s": chance.choice((0, 0, 2))}
        trains.append(run(*stages, start=start, due=due, standing=standing, **prices))
    return tuple(trains)


def brute_force(trains):
    """Every order of events, each as early as the verifier allows."""
    best = None

    def extend(events, at):
        nonlocal best
        cost = events_cost(trains, events)
        if best is not None and cost >= best:
            return
        moves = [
            (train, successor)
            for train, last in enumerate(at)
            for successor in ((0,) if last is None else trains[train][last.operation].successors)
        ]
        if not moves:
            best = cost
        for train, operation in moves:
            last, now = at[train], events[-1].time_s if events else 0
            ready = last.time_s + trains[train][last.operation].least_s if last else 0
            soonest = max(now, ready, trains[train][operation].earliest_s)
            for time_s in range(soonest, soonest + 3):  # no release is longer than 2
                event = Event(time_s, train, operation)
                if not (first_fault(trains, [*events, event]) or "").startswith("Event"):
                    extend([*events, event], (*at[:train], event, *at[train + 1 :]))
                    break

    extend([], (None,) * len(trains))
    return best


@pytest.mark.parametrize("seed", range(40))
def test_two_trains_get_the_optimum(seed):
    trains = random_trains(seed, most_trains=2, most_stages=3)
    assert solved(*trains).cost == brute_force(trains)


@pytest.mark.bounds
@settings(max_examples=examples(100))
@given(st.integers(0, 10**9))
def test_every_schedule_is_legal_and_no_better_than_its_bound(seed):
    trains, heard = random_trains(seed), []
    result = schedule(trains, Options(iterations=400, seed=seed), heard.append)
    if not any(train[0].latest_s is not None for train in trains):
        assert result.status != "none"
    if result.status != "none":
        assert first_fault(trains, result.events) is None
        assert result.bound <= result.cost == heard[-1]


def test_the_same_seed_and_budget_give_the_same_answer():
    trains = random_trains(11)
    assert schedule(trains, QUICK).events == schedule(trains, QUICK).events


def test_stopping_keeps_the_best_so_far():
    heard = []
    trains = [run(("a", 10), ("xy", 0), ("b", 10)) for _ in range(6)]
    result = schedule(
        tuple(trains), Options(time_limit_s=1e6, stop=lambda: bool(heard)), heard.append
    )
    assert result.cost == heard[-1]


PAIR = run(("a", 10), release_s=2), run(("a", 10))
LEGAL = [(0, 0, 0), (0, 0, 1), (0, 1, 0), (10, 0, 2), (12, 1, 1), (22, 1, 2)]


@pytest.mark.parametrize(
    ("events", "fault"),
    [
        ([*LEGAL[:4], (11, 1, 1), LEGAL[5]], "train 0 releases a only at 12"),
        ([*LEGAL[:3], (10, 1, 1), LEGAL[3], LEGAL[5]], "train 0 still holds a"),
        ([*LEGAL[:5], (21, 1, 2)], "takes at least 10 s"),
        ([*LEGAL[:4], (12, 1, 2)], "does not follow operation 0"),
        ([*LEGAL[:2], LEGAL[3], LEGAL[2]], "earlier than the event before"),
        (LEGAL[1:], "must begin with its operation 0"),
        (LEGAL[:5], "Train 1 does not reach its last operation"),
        ([(0, 2, 0)], "no such operation"),
    ],
)
def test_the_verifier_names_each_fault(events, fault):
    assert first_fault(PAIR, [Event(*event) for event in LEGAL]) is None
    assert fault in first_fault(PAIR, [Event(*event) for event in events])


def test_a_step_is_charged_from_its_threshold_on():
    assert [DelayCost(10, 2, 5).at(time_s) for time_s in (9, 10, 13)] == [0, 5, 11]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("{", "not a DISPLIB problem. Invalid JSON"),
        ('{"trains": [], "objective": [], "name": 1}', "name: Extra inputs"),
        ('{"trains": [[{"successors": [], "start_lb": 1.0}]], "objective": []}', r"\[0\].start_lb"),
        ('{"trains": [[{"successors": [0]}]], "objective": []}', "must be a later operation"),
        (
            '{"trains": [], "objective": [{"type": "op_delay", "train": 0, "operation": 0}]}',
            "exist",
        ),
    ],
)
def test_a_bad_problem_file_names_the_place(tmp_path, text, message):
    (path := tmp_path / "problem.json").write_text(text)
    with pytest.raises(InputError, match=message):
        load_problem(path)


def test_a_solution_round_trips(tmp_path):
    events = tuple(Event(*event) for event in LEGAL)
    save_solution(events, 32, path := tmp_path / "solution.json")
    assert load_solution(path) == events
    assert json.loads(path.read_text())["objective_value"] == 32


@pytest.mark.parametrize(
    "name", ["nor1_critical_0", "nor2_1", "smi_close_4", "smi_headway_0", "swi_1", "wab_small_1"]
)
def test_the_verifier_reproduces_the_published_values(name):
    trains = load_problem(shared_file(f"displib/problems/{name}.json"))
    path = shared_file(f"displib/solutions/{name}.json")
    assert first_fault(trains, load_solution(path)) is None
    assert (
        events_cost(trains, load_solution(path)) == json.loads(path.read_text())["objective_value"]
    )


@pytest.mark.parametrize("name", ["headway1", "swapping1", "swapping2"])
def test_the_tiny_cases_get_their_published_values(name):
    trains = load_problem(shared_file(f"displib/tiny/displib_testinstances_{name}.json"))
    published = load_solution(
        shared_file(f"displib/tiny/displib_solution_testinstances_{name}.json")
    )
    assert first_fault(trains, published) is None
    assert solved(*trains).cost == events_cost(trains, published)


@pytest.mark.parametrize("name", ["infeasible1", "infeasible2"])
def test_the_tiny_impossible_cases_get_no_schedule(name):
    trains = load_problem(shared_file(f"displib/tiny/displib_testinstances_{name}.json"))
    assert solved(*trains).status == "none"
