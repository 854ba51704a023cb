"""Adding, removing and correcting stations, sections, stock, categories and links."""

import datetime
import random
from contextlib import suppress
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from railway import late, line, times, train, with_call, works
from random_lines import random_case

from trainpath.engine.editing import catalogue
from trainpath.engine.editing.infrastructure import (
    add_first_station,
    add_section,
    add_station_between,
    add_station_beyond,
    remove_section,
    remove_station,
)
from trainpath.engine.editing.infrastructure_figures import change_sections, change_stations
from trainpath.engine.editing.infrastructure_links import add_link, add_restriction
from trainpath.engine.formats import native
from trainpath.engine.model import (
    InputError,
    Link,
    Order,
    PairHeadway,
    Pin,
    Request,
    Section,
    SlowTrain,
    Stop,
    Timetable,
    validate,
)
from trainpath.engine.rules import check, inherit_conflicts

UP = train("up", "A 8:00, B 8:10-8:12, C 8:22")
DOWN = train("down", "C 8:30, B 8:40, A 8:50")
TURN = Link(kind="turnround", from_train="up", from_call=2, to_train="down", to_call=0)
BOTH = line([2, 2, 2], UP, DOWN, links=(TURN,))


def with_section(timetable, one, other, **changes):
    return change_sections(timetable, [replace(timetable.network.section(one, other), **changes)])


def new_kinds(timetable):
    return [conflict.kind for conflict in check(timetable) if not conflict.inherited]


def test_a_station_on_a_section_gives_passing_times_and_everything_follows_its_call():
    request = Request(
        origin="A", destination="C", earliest_s=0, latest_s=0, pins=(Pin(call=1, time_s=600),)
    )
    before = replace(
        BOTH,
        delays=(late("up", 1, 5),),
        slow_trains=(SlowTrain(train="up", call=0, until_call=1, speed_kmh=30),),
        orders=(Order(train="down", call=2, track=1),),
        restrictions=works("1:00", "2:00", track=2),
        requests=(request,),
    )
    # 3 km from B is 7 km from A: 7 of the 10 minutes.
    after = add_station_between(before, "X", "B", "A", 3)
    assert times(after, "up") == "A 08:00, X 08:07, B 08:10-08:12, C 08:22"
    assert times(after, "down") == "C 08:30, B 08:40, X 08:43, A 08:50"
    assert (after.network.station("X").km, after.corridors[0].stations) == (7, tuple("AXBC"))
    assert (after.links[0].from_call, after.delays[0].call, after.orders[0].call) == (3, 2, 3)
    assert (after.slow_trains[0].until_call, after.requests[0].pins[0].call) == (2, 2)
    assert [(r.start, r.end, r.track) for r in after.restrictions] == [("A", "X", 2), ("X", "B", 2)]
    assert remove_station(after, "X") == before


def test_a_halt_brings_no_conflict_and_inherited_ones_stay_inherited():
    close = train("close", "A 8:01, B 8:11-8:13, C 8:23")
    before = inherit_conflicts(line([4, 4, 4], UP, close))
    # 3.333 km take 199.98 s, and both parts round up.
    assert new_kinds(add_station_between(before, "X", "A", "B", 3.333)) == []


def test_a_station_visited_twice_is_passed_twice():
    shuttle = line([2, 2], train("s", "A 23:50, B 24:00-24:05, A 24:15"))
    after = add_station_between(shuttle, "X", "A", "B", 5)
    assert times(after, "s") == "A 23:50, X 23:55, B 24:00-24:05, X 24:10, A 24:15"
    assert times(remove_station(after, "B"), "s") == "A 23:50, X 23:55-24:10, A 24:15"


def test_a_line_grows_from_nothing_and_a_branch_gets_its_own_corridor():
    timetable = add_first_station(Timetable(), "Å")
    for name, start in ("B", "Å"), ("C", "B"), ("Z", "Å"), ("支線", "B"):
        timetable = add_station_beyond(timetable, name, start, 4)
    assert [c.stations for c in timetable.corridors] == [tuple("ZÅBC"), ("B", "支線")]
    assert timetable.corridors[0].name == "Z – C"
    assert [station.km for station in timetable.network.stations] == [0, 4, 8, -4, 8]


def test_removing_an_end_cuts_trains_back_and_they_turn_there():
    after = remove_station(BOTH.with_trains([train("short", "B 9:00, C 9:10")]), "C")
    assert [times(after, t.id) for t in after.trains] == ["A 08:00, B 08:10", "B 08:40, A 08:50"]
    assert after.links == (replace(TURN, from_call=1),)
    assert check(after) == []


def test_joined_sections_keep_their_figures_as_a_profile_and_tracks_their_direction():
    plain = line([2, 2, 2], with_call(DOWN, 0, line_track=1))
    sections = (
        Section(start="A", end="B", length_km=10, speed_kmh=60, gradient_permille=10),
        Section(start="C", end="B", length_km=10, speed_kmh=120, gradient_permille=4),
    )
    after = remove_station(replace(plain, network=replace(plain.network, sections=sections)), "B")
    assert after.network.section("A", "C").pieces_from("A") == ((10_000, 60, 10), (10_000, 120, -4))
    assert after.train("down").calls[0].line_track == 2


def test_fewer_tracks_release_those_that_are_gone_and_show_the_conflict():
    meeting = with_call(train("down", "B 8:05, A 8:15"), 0, line_track=2, track=2)
    before = line(
        [2, 2, 2],
        UP,
        meeting,
        restrictions=works("1:00", "2:00", track=2),
        orders=(Order(train="up", call=1, track=2),),
    )
    after = with_section(before, "A", "B", tracks=1)
    assert (new_kinds(before), new_kinds(after), after.restrictions) == ([], ["opposing"], ())
    after = change_stations(after, [replace(after.network.station("B"), tracks=1)])
    call = after.train("down").calls[0]
    assert (call.line_track, call.track, after.orders) == (None, None, ())
    assert after.train("up") is UP


def test_a_published_time_does_not_hide_a_lower_speed():
    # It is known to take 9 min where 10 are calculated. At 50 km/h it loses 2 min.
    before = line([2, 2], with_call(train("q", "A 8:00, B 8:09"), 0, proven_run_s=540))
    slower = with_section(before, "A", "B", speed_kmh=50)
    assert [(c.kind, c.shortfall_s) for c in check(slower)] == [("running-time", 120)]
    assert with_section(slower, "A", "B", speed_kmh=160) == before
    weaker = replace(before.stock[0], top_speed_kmh=50)
    assert new_kinds(catalogue.change_stock(before, {"slow": weaker})) == ["running-time"]


def test_only_the_corrected_value_loses_its_mark():
    before = line([2, 2], section={"inferred": ("tracks", "speed_kmh")})
    assert with_section(before, "A", "B", tracks=1).network.sections[0].inferred == ("speed_kmh",)


def test_requests_and_trains_follow_new_names():
    request = Request(origin="Bergen", destination="C", earliest_s=0, latest_s=0, category="slo")
    pair = PairHeadway(leader="slow", follower="fast", headway_s=300)
    timetable = with_section(BOTH, "A", "B", pair_headways=(pair,))
    for name in "Bergen", "Voss":
        timetable = change_stations(timetable, [replace(BOTH.network.station("B"), name=name)])
        timetable = replace(timetable, requests=timetable.requests or (request,))
    local = replace(BOTH.categories[0], id="local")
    after = catalogue.change_categories(timetable, {"slow": local})
    assert after.requests == (replace(request, origin="B", category="local"),)
    assert (
        after.train("up").category == after.network.sections[0].pair_headways[0].leader == "local"
    )


def test_a_link_finds_its_calls_and_its_day():
    back = Link(kind="turnround", from_train="down", from_call=0, to_train="up", to_call=0)
    assert add_link(BOTH, back).links[1] == replace(back, from_call=2, days_later=1)
    dated = replace(BOTH, date=datetime.date(2026, 3, 11))
    assert add_link(dated, back).links[1].days_later == 0


@pytest.mark.parametrize(
    ("edit", "complaint"),
    [
        (lambda t: add_station_between(t, "X", "A", "B", 11), "A – B is 10 km long"),
        (lambda t: add_station_between(t, "X", "A", "C", 1), "no section between A and C"),
        (lambda t: add_station_beyond(t, " B ", "C", 1), "station 'B' exists already"),
        (lambda t: remove_station(add_station_beyond(t, "X", "B", 1), "B"), "B is a junction"),
        (lambda t: remove_section(t, "B", "A"), "used by train up and train down"),
        (lambda t: add_section(t, Section(start="B", end="A", length_km=1)), "already a section"),
        (lambda t: catalogue.remove_stock(t, "slow"), "used by category slow"),
        (lambda t: catalogue.remove_category(t, "slow"), "used by train up and train down"),
        (lambda t: add_link(t, TURN), "already a turnround from up to down"),
        (lambda t: add_link(t, replace(TURN, kind="connection"), "B"), "cannot get off up"),
        (lambda t: add_restriction(t, *works("1:00", "2:00", track=3)), "A – B has no track 3"),
    ],
)
def test_what_cannot_be_done_is_refused_with_the_reason(edit, complaint):
    with pytest.raises(InputError, match=complaint):
        edit(BOTH)


def marked_case(seed):
    """With marks, orders, named tracks and requests on every train."""
    timetable, request, delay = random_case(seed, most_trains=6)
    chance, trains, orders, slow = random.Random(seed), [], [], []
    request = replace(request, pins=(Pin(call=1, time_s=0),), stops=(Stop(station=request.origin),))
    for run in timetable.trains:
        k = chance.randrange(len(run.calls) - 1)
        track = timetable.network.station(run.route[k]).tracks
        line_track = timetable.network.section(*run.route[k : k + 2]).tracks
        trains.append(
            replace(with_call(run, k, track=track, line_track=line_track), request=request)
        )
        others = [t.id for t in timetable.trains if t is not run and run.route[k] in t.route]
        orders.append(Order(train=run.id, call=k, track=track, wait_for=next(iter(others), None)))
        slow.append(
            SlowTrain(train=run.id, call=k, speed_kmh=40, until_call=chance.choice((None, k + 1)))
        )
    return replace(
        timetable.with_trains(trains),
        requests=(request,),
        delays=(delay,) if delay else (),
        orders=tuple(orders),
        slow_trains=tuple(slow),
    )


def random_edit(chance, t):
    pick, name = chance.choice, chance.choice("PQRSTUVW")
    if not t.network.sections:
        t = add_first_station(t, name * 2)
        return add_station_beyond(t, name, t.network.stations[-1].id, 2)
    station, other = pick(t.network.stations), pick(t.network.stations)
    section, stock, category = pick(t.network.sections), pick(t.stock), pick(t.categories)
    ends, tracks = chance.sample((section.start, section.end), 2), chance.randint(1, 4)
    pair = PairHeadway(leader=category.id, follower=pick(t.categories).id, headway_s=200)
    ids = [run.id for run in t.trains] or ["none"]
    link = replace(
        TURN, kind=pick(("turnround", "connection")), from_train=pick(ids), to_train=pick(ids)
    )
    edits = (
        lambda: add_station_between(t, name, *ends, section.length_km * pick((0, 0.37, 1))),
        lambda: add_station_beyond(t, name, station.id, 5),
        lambda: remove_station(t, station.id),
        lambda: remove_station(t, other.id),
        lambda: add_section(t, Section(start=station.id, end=other.id, length_km=3)),
        lambda: remove_section(t, *ends),
        lambda: change_stations(
            t, [replace(station, tracks=tracks, name=pick((name, station.name)))]
        ),
        lambda: with_section(t, *ends, tracks=tracks, speed_kmh=40 * tracks, pair_headways=(pair,)),
        lambda: catalogue.add_stock(t, stock, name),
        lambda: catalogue.change_stock(t, {stock.id: replace(stock, id=name, start_s=90)}),
        lambda: catalogue.remove_stock(t, stock.id),
        lambda: catalogue.add_category(t, category, name),
        lambda: catalogue.change_categories(
            t, {category.id: replace(category, id=name, stock=stock.id)}
        ),
        lambda: catalogue.remove_category(t, category.id),
        lambda: add_link(t, link),
        lambda: add_restriction(t, *works("8:00", "9:00", station.id, other.id, track=tracks)),
    )
    return pick(edits)()


@settings(max_examples=60)
@given(st.integers(0, 10**6))
def test_any_sequence_of_edits_leaves_a_timetable_that_validates_saves_and_reopens(seed):
    timetable, chance = marked_case(seed), random.Random(seed)
    for _ in range(16):
        with suppress(InputError):
            timetable = random_edit(chance, timetable)
        validate(timetable)
    check(timetable)
    assert native.decode(native.encode(timetable)) == timetable
    for known in timetable.inherited:
        assert all(call < len(timetable.train(run).calls) for run, call in known.calls)


@settings(max_examples=40)
@given(st.integers(0, 10**6), st.floats(0, 1))
def test_splitting_a_section_never_makes_a_legal_run_too_quick(seed, share):
    timetable = random_case(seed, most_trains=5, tidy=True)[0]
    section = random.Random(seed).choice(timetable.network.sections)
    after = add_station_between(
        timetable, "X", section.start, section.end, section.length_km * share
    )
    assert "running-time" not in new_kinds(after) + new_kinds(remove_station(after, "X"))
