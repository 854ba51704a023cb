"""What differs between two timetables."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from railway import line, train

from trainpath.engine import load, save
from trainpath.engine.analysis.scenarios import Scenario
from trainpath.engine.cost import price_change, price_run
from trainpath.engine.model import Link, Network, Request, Section, Station

ONE = train("1", "A 8:00, B 8:10-8:11, C 8:21")
ASKED = Request(origin="C", destination="A", earliest_s=0, latest_s=86_400)
TWO = train("2", "C 9:00, B 9:10, A 9:20", request=ASKED)
BASE = line([3, 3, 3], ONE, TWO)


def compare(other, current):
    return Scenario(other, current.network).compare(current)


def listed(comparison):
    return [(each.kind, each.name, each.text) for each in comparison.differences]


def with_other_ids(timetable, name=str.lower):
    network = timetable.network
    return replace(
        timetable,
        corridors=(),
        network=Network(
            stations=tuple(replace(s, id=f"s{s.id}", name=name(s.name)) for s in network.stations),
            sections=tuple(
                replace(s, start=f"s{s.start}", end=f"s{s.end}") for s in network.sections
            ),
        ),
        trains=tuple(
            replace(t, id=str(k), calls=tuple(replace(c, station=f"s{c.station}") for c in t.calls))
            for k, t in enumerate(reversed(timetable.trains), 1)
        ),
    )


@pytest.mark.parametrize(
    ("run", "changes", "text"),
    [
        ("A 8:05, B 8:15-8:16, C 8:26", {}, "5 min later throughout"),
        ("A 7:58, B 8:10-8:11, C 8:24", {}, "Leaves A 2 min earlier; arrives at C 3 min later"),
        ("A 8:00, B 8:10-8:13, C 8:21", {}, "Leaves B 2 min later"),
        ("A 8:00, B 8:10, C 8:20", {}, "Arrives at C 1 min earlier; no longer stops at B"),
        ("A 8:00, B 8:10", {}, "Runs A – B instead of A – C"),
        ("A 8:00, B 8:10-8:11, C 8:21", {"category": "fast"}, "Fast instead of slow"),
        ("A 8:00, B 8:10-8:11, C 8:21", {"name": "7"}, "Was called 1"),
    ],
)
def test_how_a_train_differs(run, changes, text):
    current = BASE.with_trains([replace(train("1", run), **changes)])
    comparison = compare(BASE, current)
    assert [(d.kind, d.train, d.text) for d in comparison.differences] == [("changed", "1", text)]
    assert comparison.alike == 1


def test_the_cost_is_that_of_the_one_cost_function_whatever_the_ids():
    new = train("3", "A 10:00, B 10:10")
    current = replace(BASE, trains=(train("1", "A 8:00, B 8:10-8:17, C 8:27"), new))
    for other in BASE, with_other_ids(BASE):
        comparison = compare(other, current)
        assert [(d.kind, d.name) for d in comparison.differences] == [
            ("changed", "1"),
            ("removed", "2"),
            ("added", "3"),
        ]
        assert comparison.cost.total == pytest.approx(price_change(BASE, current).total)
        assert sum(d.cost for d in comparison.differences) == pytest.approx(comparison.cost.total)
        assert comparison.differences[1].cost == -price_run(BASE, TWO).total


def test_published_trains_that_are_removed_or_cut_short_cost_what_their_passengers_lose():
    other = line([3, 3, 3], ONE, replace(TWO, request=None))
    current = replace(other, trains=(replace(ONE, calls=ONE.calls[:2]),))
    comparison = compare(other, current)
    assert comparison.cost.total == pytest.approx(price_change(other, current).total)
    # No other train runs, so each passenger loses 3 and two hours at 12.
    assert comparison.cost.cancellations == (75 + 150) * 27
    assert sum(d.cost for d in comparison.differences) == pytest.approx(comparison.cost.total)


def test_a_broken_connection_is_priced():
    link = Link(kind="connection", from_train="1", from_call=2, to_train="2", to_call=0)
    other = replace(BASE, links=(link,))
    current = other.with_trains([train("1", "A 8:40, B 8:50-8:51, C 9:01")])
    # 20 passengers at 3 each.
    assert compare(other, current).cost.connections == 60


@given(st.sets(st.integers(5, 22), min_size=1), st.sets(st.integers(5, 22), min_size=1))
def test_trains_of_one_name_are_told_apart_by_their_times(hours, other_hours):
    def service(hours):
        runs = (train(f"t{k}", f"A {h}:00, B {h}:10") for k, h in enumerate(sorted(hours)))
        return line([3, 3], *(replace(run, name="Local") for run in runs))

    comparison = compare(service(other_hours), service(hours))
    kinds = [each.kind for each in comparison.differences]
    assert comparison.alike == len(hours & other_hours)
    assert kinds.count("added") - kinds.count("removed") == len(hours) - len(other_hours)


def test_a_halt_that_only_one_network_has_changes_nothing():
    network = Network(
        stations=(Station(id="A", name="A"), Station(id="C", name="C")),
        sections=(Section(start="A", end="C", length_km=20),),
    )
    plain = replace(BASE, network=network, trains=(train("2", "C 9:00, A 9:20"),), corridors=())
    full = replace(BASE, trains=(TWO,))
    assert listed(compare(plain, full)) == listed(compare(full, plain)) == []
    assert Scenario(plain, full.network).carried["2"].route == ("C", "B", "A")


def test_what_cannot_be_priced_says_why():
    elsewhere = compare(with_other_ids(BASE, lambda name: f"{name} Road"), BASE)
    assert (elsewhere.cost, elsewhere.unpriced) == (
        None,
        "the two networks have no line in common.",
    )
    assert sorted(d.kind for d in elsewhere.differences) == ["added"] * 2 + ["removed"] * 2
    longer = line([3] * 4, train("9", "C 7:00, D 7:10"))
    assert compare(longer, BASE).unpriced == "the open network lacks part of the route of 9."
    current = replace(BASE, trains=(), categories=BASE.categories[1:])
    assert compare(BASE, current).unpriced == "the open timetable has no category slow."


def test_a_sample_is_alike_its_own_table(tmp_path):
    sample = load("sample:single")
    save(sample, tmp_path / "table.csv")
    assert listed(compare(load(tmp_path / "table.csv"), sample)) == []
