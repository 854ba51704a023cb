"""What a proposal relies on, on made-up lines of 10 km sections. A slow train takes 10 min each."""

from dataclasses import replace

import pytest
from junctions import asked, junction
from railway import late, line, train, with_call

from trainpath.engine import (
    Link,
    Options,
    Proposal,
    Request,
    Section,
    check,
    confirm_reliance,
    deny_reliance,
    insert,
    respond,
)
from trainpath.engine.insertion import draft_path

REQUEST = Request(origin="A", destination="C", earliest_s=0, latest_s=0)


def inferred(timetable, stations=(), sections=()):
    network = timetable.network
    network = replace(
        network,
        stations=tuple(replace(each, inferred=stations) for each in network.stations),
        sections=tuple(replace(each, inferred=sections) for each in network.sections),
    )
    return replace(timetable, network=network)


def new(run, category="slow", **changes):
    return train("New", run, category, request=REQUEST, **changes)


def relied_on(timetable, *trains):
    return Proposal(status="feasible", base=timetable, trains=trains).relies_on


def crossing(hour, estimated=False):
    down = train(f"{hour}01", f"A {hour}:00, B {hour}:10-{hour}:14, C {hour}:24")
    up = train(f"{hour}02", f"C {hour}:02, B {hour}:12, A {hour}:22")
    return down, with_call(up, 1, estimated=estimated)


CROSSES = new("A 11:58, B 12:08-12:16, C 12:26")  # waits at B for 1202


def test_what_is_stated_or_not_needed_is_not_listed():
    timetable = line([2, 2, 2], crossing(12)[1], tracks=1)
    assert relied_on(timetable, CROSSES) == ()
    guessed = inferred(timetable, ("tracks",), ("tracks", "headway_s", "crossing_s"))
    assert relied_on(guessed, new("A 15:00, B 15:10-15:30, C 15:40")) == ()


@pytest.mark.parametrize(
    ("published", "evidence", "thin"),
    [
        ((), "No published trains cross or pass there.", True),
        (crossing(8), "Published trains cross or pass there once a day.", True),
        (
            (*crossing(8, True), *crossing(9, True)),
            "twice a day, but only at estimated times.",
            True,
        ),
        (
            (*crossing(8), *crossing(9, True)),
            "twice a day: 1 at published times and 1 at estimated times.",
            False,
        ),
    ],
)
def test_a_loop_is_listed_with_the_crossings_that_it_rests_on(published, evidence, thin):
    timetable = inferred(line([2, 2, 2], crossing(12)[1], *published, tracks=1), ("tracks",))
    (fact,) = relied_on(timetable, CROSSES)
    assert (fact.kind, fact.claim) == ("loop", "A loop at B")
    assert fact.text == "New crosses 1202 at 12:12."
    assert fact.evidence.endswith(evidence)
    assert fact.thin == thin


def test_a_confirmed_loop_is_known_and_a_denied_one_leaves_inherited_conflicts():
    timetable = inferred(line([2, 2, 2], crossing(12)[1], *crossing(8), tracks=1), ("tracks",))
    (fact,) = relied_on(timetable, CROSSES)
    assert relied_on(confirm_reliance(timetable, fact), CROSSES) == ()
    denied = deny_reliance(timetable, fact)
    assert (denied.network.station("B").tracks, denied.network.station("B").inferred) == (1, ())
    assert [(c.trains, c.inherited) for c in check(denied)] == [(("801", "802"), True)]
    # Without the loop it can leave A only after 1202 has come in, at 12:22.
    request = asked("slow", destination="C", earliest_s=43080, latest_s=46800, wanted_s=43080)
    found = insert(denied, request, Options(allow_yield=False, method="exact"))
    assert found.train.departure_s > 12 * 3600 + 22 * 60


def test_a_path_that_was_inserted_is_no_evidence_and_its_conflict_is_not_inherited():
    down, up = crossing(8)
    timetable = line([2, 2, 2], crossing(12)[1], replace(down, request=REQUEST), up, tracks=1)
    timetable = inferred(timetable, ("tracks",))
    (fact,) = relied_on(timetable, CROSSES)
    assert fact.support == 0
    assert [conflict.inherited for conflict in check(deny_reliance(timetable, fact))] == [False]


def test_on_a_double_line_only_overtaking_needs_a_loop():
    others = train("Up", "C 8:02, B 8:12, A 8:22"), train("Fast", "A 9:08, B 9:13, C 9:18", "fast")
    timetable = inferred(line([4, 4, 4], *others), ("tracks",))
    assert relied_on(timetable, new("A 8:00, B 8:10-8:14, C 8:24")) == ()
    (fact,) = relied_on(timetable, new("A 9:00, B 9:10-9:17, C 9:27"))
    assert fact.text == "New is passed by Fast at 09:13."
    assert deny_reliance(timetable, fact).network.station("B").tracks == 2


def test_meetings_on_one_stretch_are_one_fact_and_its_halts_become_single_too():
    ups = train("2", "D 7:40, C 7:50, B 8:00, A 8:10"), train("4", "D 8:20, C 8:30, B 8:40, A 8:50")
    timetable = inferred(line([2, 2, 2, 2], *ups), ("tracks",), ("tracks",))
    (fact,) = relied_on(timetable, new("A 8:00, B 8:10, C 8:20, D 8:30"))
    assert (fact.claim, fact.thin) == ("Double track, A – D", True)
    assert fact.text == "New meets 2 and 4 between stations."
    assert [moment.time_s for moment in fact.moments] == [29100, 30300]  # 08:05 and 08:25
    denied = deny_reliance(timetable, fact).network
    assert {section.tracks for section in denied.sections} == {1}
    assert {(s.tracks, s.inferred) for s in denied.stations} == {(1, ("tracks",))}


def test_a_doubtful_section_is_not_hidden_in_a_proven_stretch():
    pairs = [
        run
        for h in (5, 6)
        for run in (train(f"{h}1", f"A {h}:00, B {h}:10"), train(f"{h}2", f"B {h}:00, A {h}:10"))
    ]
    ups = train("2", "B 8:00, A 8:10"), train("4", "C 8:10, B 8:20")
    timetable = inferred(line([2, 2, 2], *pairs, *ups), sections=("tracks",))
    facts = relied_on(timetable, new("A 8:00, B 8:10, C 8:20"))
    assert [(f.place, f.thin, f.support) for f in facts] == [
        ("B – C", True, 0),
        ("A – B", False, 2),
    ]


def test_a_headway_is_listed_only_close_behind_and_once_for_the_whole_way():
    ahead = train("1", "A 8:00, B 8:10, C 8:20"), train("3", "A 7:53, B 8:03, C 8:13")
    timetable = inferred(line([2, 2, 2], *ahead), sections=("headway_s",))
    assert relied_on(timetable, new("A 8:05, B 8:15, C 8:25")) == ()
    close = new("A 8:03:30, B 8:13:30, C 8:23:30")
    (fact,) = relied_on(timetable, close)
    assert fact.claim == "A headway of 3 min, A – C"
    assert fact.evidence == "No published trains follow there within 7 min."
    denied = deny_reliance(timetable, fact)
    assert [section.headway_s for section in denied.network.sections] == [240, 240]
    assert check(denied.with_trains([close]))


def test_a_headway_is_told_at_the_time_of_its_fact():
    timetable = inferred(line([2, 2], train("1", "A 8:00, B 8:10")), sections=("headway_s",))
    (fact,) = relied_on(timetable, new("A 7:55, B 8:06:30"))
    assert fact.text == "1 runs 3 min 30 s behind New at 08:06."
    assert fact.time_s == 8 * 3600 + 390


def test_a_crossing_interval_is_listed_when_it_is_nearly_used_up():
    timetable = inferred(line([2, 2, 2], crossing(12)[1], tracks=1), sections=("crossing_s",))
    assert relied_on(timetable, CROSSES) == ()
    (fact,) = relied_on(timetable, new("A 11:58, B 12:08-12:13:10, C 12:23:10"))
    assert fact.text == "New enters 1 min 10 s after 1202 has left, at 12:13."
    assert deny_reliance(timetable, fact).network.section("B", "C").crossing_s == 120


def test_a_long_freight_train_in_a_loop_relies_on_its_length():
    timetable = inferred(line([2, 2, 2], crossing(12)[1], tracks=1), ("reoccupation_s",))
    assert relied_on(timetable, CROSSES) == ()
    freight = replace(CROSSES, category="freight", length_m=640)
    (fact,) = relied_on(timetable, freight)
    assert (fact.kind, fact.claim) == ("loop-length", "Room for 640 m at B")
    assert confirm_reliance(timetable, fact).network.station("B").loop_length_m == 640
    denied = deny_reliance(timetable, fact).with_trains([freight])
    assert "loop-length" in [conflict.kind for conflict in check(denied)]


def test_changing_track_relies_on_a_crossover_that_is_not_known():
    timetable, wrong = line([2, 2, 2]), with_call(new("A 8:00, B 8:10, C 8:20"), 1, line_track=2)
    (fact,) = relied_on(timetable, wrong)
    assert (fact.claim, fact.thin) == ("A crossover at B", True)
    assert relied_on(confirm_reliance(timetable, fact), wrong) == ()
    denied = deny_reliance(timetable, fact).with_trains([wrong])
    assert [conflict.kind for conflict in check(denied)] == ["crossover"]


def test_a_reversal_relies_on_an_inferred_dead_end():
    timetable = junction(train("1", "A 6:00, X 6:10"), inferred=("dead_end",), crossover=True)
    (fact,) = relied_on(timetable, draft_path(timetable, asked("slow")))
    assert fact.evidence == "A published train ends there once a day. None runs through."
    assert not draft_path(deny_reliance(timetable, fact), asked("slow")).calls[1].stop
    assert confirm_reliance(timetable, fact).network.station("X").inferred == ()


def test_a_line_beside_another_is_listed_and_can_be_closed():
    plain = line([2, 2, 2], train("Express", "A 6:00, C 6:20"))
    direct = Section(start="A", end="C", length_km=19, inferred=("tracks",))
    timetable = replace(
        plain, network=replace(plain.network, sections=(*plain.network.sections, direct))
    )
    request = asked("slow", destination="C")
    (fact,) = relied_on(timetable, draft_path(timetable, request))
    assert fact.text == "Extra 1 takes these 19.0 km, and not the 20.0 km by B."
    denied = deny_reliance(timetable, fact)
    assert draft_path(denied, request).route == ("A", "B", "C")
    assert [(c.kind, c.inherited) for c in check(denied)] == [("closed-line", True)]


GUESS = Link(kind="turnround", from_train="1", from_call=1, to_train="2", to_call=0, guessed=True)


def test_a_response_relies_on_a_guess_that_passes_on_a_delay():
    runs = train("1", "A 8:00, B 8:10"), train("2", "B 8:20, A 8:30")
    timetable = line([2, 2], *runs, links=(GUESS,), delays=(late("1", 0, 15),))
    # 1 is in at 08:25, and 4 min later is 9 min after 08:20.
    (fact,) = respond(timetable, Options(method="keep-order")).relies_on
    assert fact.text == "2 leaves 9 min late, waiting for the stock of 1."
    assert deny_reliance(timetable, fact).links == ()
    assert confirm_reliance(timetable, fact).links == (replace(GUESS, guessed=False),)
    slight = replace(timetable, delays=(late("1", 0, 5),))
    assert respond(slight, Options(method="keep-order")).relies_on == ()


@pytest.mark.parametrize(("tracks", "listed"), [(1, ["turnround"]), (2, [])])
def test_stock_that_holds_the_only_track_holds_a_path_up(tracks, listed):
    runs = train("1", "D 8:00, C 8:10"), train("2", "C 8:50, D 9:00")
    timetable = line([2, 2, tracks, 2], *runs, tracks=1, links=(GUESS,))
    waits = new("A 8:10, B 8:20-8:45, C 8:55")
    assert [fact.kind for fact in relied_on(timetable, waits)] == listed
    assert relied_on(timetable, new("A 8:35, B 8:45, C 8:55")) == ()


def test_a_published_crossing_that_only_runs_late_is_no_news():
    down, up = crossing(8)
    timetable = inferred(line([2, 2, 2], down, up, tracks=1), ("tracks",))
    later = train("801", "A 8:00, B 8:10-8:18, C 8:28")
    assert relied_on(timetable, later) == ()
