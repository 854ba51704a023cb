"""Files whose running times were made for the rule of format version 1."""

import json
from dataclasses import replace

import pytest
from railway import late, line, stock, train, works

from trainpath.engine.formats import native
from trainpath.engine.model import InheritedConflict, SlowTrain, Timetable
from trainpath.engine.rules import check, inherit_conflicts

# By that rule a section takes 5 min, or 15 min from B to C at 40 km/h, plus the start and the stop.
# It now also takes time to slow down before B, and to get away again after C.
FAST = stock("fast", 120, start_s=60, stop_s=30)
LEGAL = "A 8:00, B 8:06, C 8:21, D 8:26:30"


def slow_middle(run, **changes):
    plain = line([2, 2, 2, 2], train("1", run, "fast"), **changes)
    first, middle, last = plain.network.sections
    network = replace(plain.network, sections=(first, replace(middle, speed_kmh=40), last))
    return replace(plain, network=network, stock=(plain.stock[0], FAST, *plain.stock[2:]))


def reopened(timetable, version=1, without=()):
    body = json.loads(native.encode(timetable)) | {"version": version}
    return native.decode(json.dumps({k: v for k, v in body.items() if k not in without}).encode())


def found(timetable):
    return [(c.kind, c.place, c.inherited) for c in check(timetable)]


def test_what_was_legal_is_inherited_and_stays_so_when_saved():
    opened = reopened(slow_middle(LEGAL))
    assert found(opened) == [("running-time", "A – B", True), ("running-time", "C – D", True)]
    assert replace(opened, inherited=()) == slow_middle(LEGAL)
    assert native.decode(native.encode(opened)) == opened


def test_what_was_a_conflict_stays_one():
    opened = reopened(slow_middle(LEGAL.replace("8:26:30", "8:26:29")))
    assert found(opened) == [("running-time", "A – B", True), ("running-time", "C – D", False)]


@pytest.mark.parametrize(("recorded_s", "inherited"), [(10, True), (9, False)])
def test_an_inherited_conflict_stays_so_unless_it_had_been_made_worse(recorded_s, inherited):
    known = InheritedConflict(kind="running-time", calls=(("1", 2),), shortfall_s=recorded_s)
    opened = reopened(slow_middle(LEGAL.replace("8:26:30", "8:26:20"), inherited=(known,)))
    assert found(opened)[1] == ("running-time", "C – D", inherited)


def test_a_file_of_version_2_is_excused_nothing():
    assert not any(conflict.inherited for conflict in check(reopened(slow_middle(LEGAL), 2)))


def test_disturbances_that_had_no_answer_still_have_none():
    marked = slow_middle(
        LEGAL,
        restrictions=works("7:00", "9:00", speed_kmh=60),
        slow_trains=(SlowTrain(train="1", call=2, speed_kmh=60),),
        delays=(late("1", 0, 5),),
    )
    real = [conflict[:2] for conflict in found(reopened(marked)) if not conflict[2]]
    assert sorted(real) == [
        ("disturbance", "A"),
        ("disturbance", "C"),
        ("speed-restriction", "A – B"),
    ]


def test_a_restriction_that_was_kept_needs_no_new_answer():
    # At 100 km/h the rule asked for 6 min, and 1 min to start. With 500 kW that is too little.
    weak = replace(FAST, mass_t=400, power_kw=500)
    plain = line([2, 2, 2], train("1", "A 8:00, B 8:07, C 8:20", "fast"))
    marked = replace(
        plain,
        stock=(plain.stock[0], weak, *plain.stock[2:]),
        restrictions=works("7:00", "9:00", speed_kmh=100),
        slow_trains=(SlowTrain(train="1", call=0, speed_kmh=100),),
    )
    conflicts = found(reopened(marked))
    assert {kind for kind, _, _ in conflicts} == {
        "running-time",
        "speed-restriction",
        "disturbance",
    }
    assert all(inherited for _, _, inherited in conflicts)


def test_a_file_without_stock_is_judged_by_the_stock_that_it_had_then():
    # The freight ran 10 km in 6 min, and lost 3 min in starting and stopping.
    def opened(arrival):
        plain = line([2, 2], train("1", f"A 8:00, B {arrival}", "freight"))
        usual = replace(plain, stock=Timetable().stock, categories=Timetable().categories)
        return reopened(usual, without=("stock",))

    assert all(conflict.inherited for conflict in check(opened("8:09")))
    assert not any(conflict.inherited for conflict in check(opened("8:08:59")))


def test_other_inherited_conflicts_are_kept():
    close = line([2, 2], train("1", "A 8:00, B 8:10"), train("2", "A 8:01, B 8:11"))
    assert reopened(inherit_conflicts(close)) == inherit_conflicts(close)
