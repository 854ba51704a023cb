import datetime
import re
from dataclasses import replace
from pathlib import Path

import pytest
from defusedxml import ElementTree
from hypothesis import given, settings
from hypothesis import strategies as st
from railway import line, shared_file, times, train, with_call
from random_lines import random_case

from trainpath.engine.formats import default_date, load, save, service_dates
from trainpath.engine.model import InputError, Link, Section, format_time
from trainpath.engine.model.train import track_of

FIXTURES = Path(__file__).resolve().parents[1] / "fixtures"
VALLEY = (FIXTURES / "valley.railml").read_text(encoding="utf-8")
UNDATED = re.sub(r"(?s)<timetablePeriods>.*</timetablePeriods>", "", VALLEY)


def january(day):
    return datetime.date(2030, 1, day)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("railml")


@pytest.fixture(scope="module")
def read(folder):
    def read(text=VALLEY, **options):
        (folder / "plan.dat").write_text(text, encoding="utf-8")
        return load(folder / "plan.dat", **options)

    return read


@pytest.fixture(scope="module")
def valley_line(read):
    return read(date=january(8))


@pytest.fixture(scope="module")
def round_trip(folder):
    def round_trip(timetable, name="out.railml"):
        save(timetable, folder / name)
        return load(folder / name)

    return round_trip


def sections(timetable):
    return {s.start + s.end: (s.length_km, s.tracks) for s in timetable.network.sections}


def binding(timetable):
    stated = (link for link in timetable.links if not link.guessed)
    return {(k.from_train, k.from_call, k.to_train, k.to_call, k.binds) for k in stated}


def today(timetable):
    return sorted(train.name for train in timetable.trains if train.day == 0)


def document(*runs, tracks=""):
    """A file of loose parts, each from text like "A 08:00:00 distance=5, B 08:10:00"."""

    def row(station, time, distance=""):
        section = f'<sectionTT distance="{distance.partition("=")[2]}"/>'
        return f'<ocpTT ocpRef="{station}"><times departure="{time.strip("?")}"/>{section}</ocpTT>'

    parts = "".join(
        f'<trainPart id="p{k}"><ocpsTT>{"".join(row(*c.split()) for c in run.split(","))}'
        "</ocpsTT></trainPart>"
        for k, run in enumerate(runs)
    )
    ocps = "".join(f'<ocp id="{name}"/>' for name in "ABCD")
    return (
        f"<railml><infrastructure><tracks>{tracks}</tracks><operationControlPoints>{ocps}"
        "</operationControlPoints></infrastructure>"
        f"<timetable><trainParts>{parts}</trainParts></timetable></railml>"
    )


def track(name, length_m, begin="", end="", switch="", elements="", **stations):
    """Its ends are the connections `name_begin` and `name_end`."""
    crossings = "".join(f'<crossSection ocpRef="{s}" pos="{at}"/>' for s, at in stations.items())
    return (
        f'<track id="{name}"><trackTopology>'
        f'<trackBegin pos="0"><connection id="{name}_begin" ref="{begin}"/></trackBegin>'
        f'<trackEnd pos="{length_m}"><connection id="{name}_end" ref="{end}"/></trackEnd>'
        f"<connections>{switch}</connections><crossSections>{crossings}</crossSections>"
        f"</trackTopology><trackElements>{elements}</trackElements></track>"
    )


def changes(kind, *rows):
    """Speed or gradient changes, each from text like "200 up 60", with any further attributes."""
    value = {"speed": "vMax", "gradient": "slope"}[kind]
    tags = "".join(
        f'<{kind}Change pos="{at}" dir="{way.strip("-")}" {value}="{figure}" {" ".join(more)}/>'
        for at, way, figure, *more in map(str.split, rows)
    )
    return f"<{kind}Changes>{tags}</{kind}Changes>"


def test_stations_and_sections_come_from_the_infrastructure(valley_line):
    network = valley_line.network
    assert {s.name: s.km for s in network.stations} == {
        "Älder": 100,
        "Birch": 108,
        "Cedar": 120,
        "Dale": 5.5,
    }
    assert sections(valley_line) == {"AB": (8, 2), "BC": (12, 2), "CD": (5.5, 1)}
    assert network.section("C", "D").speed_kmh == 60
    assert (network.station("C").latitude, network.station("C").longitude) == (50.5, 8.25)
    assert (valley_line.corridors[0].name, valley_line.corridors[0].stations) == (
        "Valley line",
        tuple("ABC"),
    )


def test_tracks_are_followed_through_switches_but_not_backwards(read):
    # A ---+--- B
    #       \-- C
    switch = '<switch pos="4000"><connection id="s" ref="c_begin" orientation="outgoing"/></switch>'
    tracks = track("a", 6000, end="b_begin", switch=switch, A=0)
    tracks += track("b", 3000, begin="a_end", B=3000) + track("c", 2000, begin="s", C=1000)
    junction = read(document("A 08:00:00, B 08:10:00", tracks=tracks))
    assert sections(junction) == {"CA": (5, 1), "AB": (9, 1)}


def test_a_track_that_does_not_name_a_halt_is_no_bypass(read):
    tracks = track("one", 9000, A=0, B=4000, C=9000) + track("two", 9000, A=0, C=9000)
    assert sections(read(document("A 08:00:00, C 08:10:00", tracks=tracks))) == {
        "AB": (4, 2),
        "BC": (5, 2),
    }


@pytest.mark.parametrize("distances", [(4000, 6500), (4, 6.5)])
def test_lengths_from_the_timetable_in_metres_or_km(read, distances):
    run = "A 08:00:00 distance={}, B 08:05:00 distance={}, C 08:12:00".format(*distances)
    assert sorted(sections(read(document(run))).values()) == [(4, 1), (6.5, 1)]


def test_parts_are_joined_and_counted_once(valley_line):
    assert today(valley_line) == ["101", "102", "900"]
    assert times(valley_line, "t101") == "A 08:00, B 08:06:30-08:08, C 08:18-08:22, D 08:30"
    assert valley_line.train("t101").calls[1].min_dwell_s == 75


def test_formations_and_categories(valley_line):
    coupled, goods = valley_line.train("t101"), valley_line.train("t900")
    assert (coupled.mass_t, coupled.length_m, coupled.top_speed_kmh) == (240, 140, 160)
    assert (goods.mass_t, goods.length_m, goods.top_speed_kmh) == (680, 170, 90)
    assert (coupled.category, valley_line.category_of(coupled).passenger) == ("RB", True)
    assert (goods.category, valley_line.category_of(goods).passenger) == ("G", False)


def test_skipped_and_untimed_stations_and_named_tracks(valley_line):
    back = valley_line.train("back")
    assert [(call.stop, call.estimated) for call in back.calls][1] == (False, True)
    assert valley_line.train("t900").route == tuple("ABCD")
    assert (back.calls[-1].track, valley_line.train("t101").calls[0].track) == (1, 2)


def test_the_scope_of_times_is_a_choice(read):
    published = read(choices={"times": "published"}, date=january(8))
    assert times(published, "t101").startswith(
        "A 08:00, B 08:06:30"
    )  # one time does not time a part
    text = VALLEY.replace('"scheduled" arrival="08:18:00"', '"published" arrival="08:18:00"', 1)
    assert "B 08:06:30-08:08, C 08:18" in times(read(text), "t101")
    assert "B 08:07, C 08:18" in times(read(text, choices={"times": "published"}), "t101")


def test_untimed_ends_and_arrivals_are_estimated(read):
    both = read(document("A 08:00:00, B 08:05:00, C 08:12:00", "C ?, B 09:00:00, A ?"))
    assert times(both, "p1") == "C 08:53, B 09:00, A 09:05"
    assert [call.estimated for call in both.train("p1").calls] == [True, False, True]
    assert "B 08:06:45-08:08" in times(read(VALLEY.replace('arrival="08:06:30"', "")), "t101")


def test_dates_follow_masks_rules_holidays_and_exceptions(read):
    assert service_dates(FIXTURES / "valley.railml") == tuple(map(january, range(7, 14)))
    assert read().date == default_date(FIXTURES / "valley.railml")
    assert [d for d in range(7, 14) if "900" in today(read(date=january(d)))] == [8, 9, 11]
    holiday = read(date=january(10))
    assert (holiday.train("t101").route, holiday.train("t101").mass_t) == (tuple("ABC"), 120)
    assert "Left out 1 train of other dates: 900." in holiday.notes
    assert format_time(holiday.train("t900@-1").arrival_s) == "00:20:00"
    with pytest.raises(InputError, match="the nearest date with some is 2030-01-13"):
        read(date=january(20))


def test_without_dates_a_weekday_is_chosen(read):
    assert read(UNDATED).daily
    assert today(read(UNDATED)) == ["101", "102", "900"]
    assert today(read(UNDATED, choices={"day": "sunday"})) == ["101", "102"]


def test_every_way_to_pass_midnight(read):
    for text in (
        VALLEY,
        VALLEY.replace(' arrivalDay="1"', ""),
        VALLEY.replace("00:20:00", "24:20:00"),
    ):
        assert format_time(read(text, date=january(8)).train("t900").arrival_s) == "24:20:00"
    later = VALLEY.replace('id="workdays"', 'id="workdays" dayOffset="1"')
    assert format_time(read(later, date=january(8)).train("t900").arrival_s) == "48:20:00"


def test_a_part_after_midnight_may_count_its_days_from_there(read):
    text = VALLEY.replace('<trainPartRef ref="rear"/>', "").replace('"1111111"', '"1000011"')
    for old, new in ("08:18:", "23:55:"), ("08:22:", "00:02:"), ("08:30:", "00:10:"):
        text = text.replace(old, new)
    assert times(read(text, date=january(7)), "t101").endswith("C 23:55-24:02, D 24:10")
    assert times(read(text, date=january(8)), "t101") == "C 24:02, D 24:10"


def test_connections_and_rosterings_are_links(valley_line, read):
    links = {(k.kind, k.from_train, k.to_train): k for k in valley_line.links}
    change = links["connection", "t101", "back"]
    assert (change.from_call, change.to_call, change.min_s, change.guaranteed) == (2, 0, 180, True)
    assert links["turnround", "back", "t101@+1"].min_s == 420
    assert [k.days_later for k in read(UNDATED).links] == [0, 1]


def test_no_train_is_dropped_in_silence(read):
    cancelled = read(VALLEY.replace('id="t900"', 'id="t900" cancellation="true"'))
    assert "Left out 1 cancelled train part: 900." in cancelled.notes
    apart = read(
        VALLEY.replace('sequence="1" ocpRef="C"', 'sequence="1" ocpRef="B"'), date=january(8)
    )
    assert today(apart) == ["101", "101", "102", "900"]
    assert any("do not join up" in note for note in apart.notes)
    lacking = read(VALLEY.replace('trainPartRef ref="night"', 'trainPartRef ref="lost"'))
    assert "The file lacks parts of 1 train: 900." in lacking.notes


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            '<railML xmlns="https://www.railml.org/schemas/3.2"/>',
            "railML 3.2.* as railML 2.0 to 2.5",
        ),
        ("<railml><timetable><train/></timetable></railml>", "railML 1"),
        (document(), r"infrastructure \(4 stations and 0 tracks\) but no trains. Export it again"),
        (VALLEY.replace("08:25:00", "soon"), r"Line \d+, <times>: departure is 'soon', not a time"),
        (VALLEY.replace('ref="daily"', 'ref="x"'), "ref is 'x', not the id of an operating period"),
        (VALLEY.replace('ocp id="D"', 'ocp id="C"'), "<ocp> 'Dale': another one has the same id"),
    ],
    ids=range(6),
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def kept(timetable):
    network = timetable.network
    return (
        (timetable.date, timetable.known_s, {replace(k, stabled=False) for k in timetable.links}),
        {s.id: (s.name, s.tracks, s.latitude) for s in network.stations},
        {
            (s.start, s.end): (round(s.length_km, 3), s.tracks, s.speed_kmh)
            for s in network.sections
        },
        {
            run.id: (
                (run.name, run.category, timetable.category_of(run).passenger, run.day),
                [
                    (
                        c.station,
                        c.arrival_s,
                        c.departure_s,
                        c.stop,
                        c.min_dwell_s,
                        c.track,
                        c.estimated,
                    )
                    for c in run.calls
                ],
                [
                    track_of(network.section(call.station, onward), call)
                    for call, onward in zip(run.calls, run.route[1:], strict=False)
                ],
            )
            for run in timetable.trains
        },
    )


def test_a_dated_timetable_comes_back_with_its_neighbouring_days(valley_line, round_trip, folder):
    assert {run.day for run in valley_line.trains} == {0, 1}
    assert kept(round_trip(valley_line, "out.xml")) == kept(valley_line)
    assert default_date(folder / "out.xml") == january(8)


def test_a_daily_network_comes_back_with_negative_times_tracks_and_links(round_trip):
    early = train("early", "A 0:00, B 0:10-0:12, C 0:30")
    early = with_call(early, 0, arrival_s=-900, departure_s=-600, track=2, line_track=3)
    waiting = with_call(train("long", "C 23:50, B 24:05-24:09, A 49:00", "freight"), 1, stop=False)
    plain = line(
        (4, 3, 4),
        *(early, waiting, train("direct", "C 1:00, A 1:30", "fast")),
        tracks=3,
        links=(
            Link(kind="turnround", from_train="early", from_call=2, to_train="direct", to_call=0),
            Link(kind="turnround", from_train="early", from_call=2, to_train="long", to_call=0),
            Link(
                kind="connection",
                from_train="long",
                from_call=1,
                to_train="early",
                to_call=1,
                min_s=60,
                days_later=1,
            ),
        ),
    )
    bypass = Section(start="C", end="A", length_km=20.1, tracks=1)
    ring = replace(
        plain, network=replace(plain.network, sections=(*plain.network.sections, bypass))
    )
    assert kept(round_trip(ring)) == kept(ring)


@pytest.mark.parametrize("seed", range(20, 45))
def test_random_timetables_keep_their_times_sections_and_links(round_trip, seed):
    timetable = random_case(seed)[0]
    back = round_trip(timetable)
    assert {t.id: times(back, t.id) for t in back.trains} == {
        t.id: times(timetable, t.id) for t in timetable.trains
    }
    assert sections(back) == sections(timetable)
    assert binding(back) == binding(timetable)


@settings(max_examples=30)
@given(name=st.text("<>&\"'/a ]-!\n\t\x00\x1b\ud800\uffffä😀", max_size=12))
def test_names_stay_text(round_trip, folder, name):
    name = f"x{name}x"
    plain = line((2, 2), replace(train("1", "A 8:00, B 8:10"), id=name, name=name), name=name)
    stations = tuple(replace(station, name=name) for station in plain.network.stations)
    back = round_trip(replace(plain, network=replace(plain.network, stations=stations)))
    legal = re.sub("[\x00\x1b\ud800\uffff]", "\ufffd", name)
    assert {back.name, back.trains[0].name, back.network.stations[0].name} == {legal}


def test_ids_are_unique_and_references_resolve(valley_line, folder):
    save(valley_line, folder / "out.railml")
    elements = list(ElementTree.parse(folder / "out.railml").iter())
    ids = [element.get("id") for element in elements if element.get("id")]
    assert len(set(ids)) == len(ids)
    assert {v for e in elements for k, v in e.items() if k.lower().endswith("ref")} <= set(ids)


def test_public_files(round_trip):
    zurich = load(shared_file("timetables/railml/opentrack_zurich_v22.railml"))
    first = zurich.train("tr-18020")
    assert (len(zurich.trains), first.name, format_time(first.departure_s)) == (
        50,
        "18020",
        "07:08:00",
    )
    assert zurich.network.place_name(first.route[0], first.route[-1]) == "Uster – Rümlang"
    assert kept(round_trip(zurich)) == kept(zurich)
    with pytest.raises(InputError, match="2 stations and 7 tracks"):
        load(shared_file("timetables/railml/simple_example_v24.xml"))
    with pytest.raises(InputError, match=r"railML 3\.1"):
        load(shared_file("timetables/railml/simple_example_v31.railml"))


RUN = "A 08:00:00, B 08:12:00"


def pieces(timetable, way="AB"):
    return timetable.network.section(*way).pieces_from(way[0])


def test_limits_for_one_direction_bind_both_if_the_other_has_none(read):
    limits = changes("speed", "0 up 160", "200 up 60")
    found = read(document(RUN, tracks=track("t", 10_000, elements=limits, A=0, B=10_000)))
    assert pieces(found) == ((200, 160, 0), (9800, 60, 0))
    assert pieces(found, "BA") == ((9800, 60, 0), (200, 160, 0))


def test_each_direction_meets_its_own_limits_and_a_restriction_ends(read):
    limits = changes(
        "speed", "0 up 100", "2000 up 40", "3000 up end", "9000 down 80", "1500 down 50"
    )
    slopes = changes("gradient", "0 - 4", "5000 - -2")
    found = read(document(RUN, tracks=track("t", 9000, elements=limits + slopes, B=1000, A=8000)))
    assert pieces(found, "BA") == ((1000, 100, 4), (1000, 40, 4), (2000, 100, 4), (3000, 100, -2))
    assert pieces(found) == ((3000, 80, 2), (3500, 80, -4), (500, 50, -4))


def test_a_profile_is_followed_over_tracks_that_point_either_way(read):
    # A --one--> <--two-- --three--> B, and the last has no change of its own.
    first = changes("speed", "0 up 120", "1000 up 90") + changes("gradient", "0 - 5")
    second = changes("speed", "1000 down 70") + changes("gradient", "0 - 3")
    tracks = (
        track("one", 2000, end="two_end", elements=first, A=0)
        + track("two", 3000, "three_begin", "one_end", elements=second)
        + track("three", 4000, "two_begin", B=4000)
    )
    found = read(document(RUN, tracks=tracks))
    assert pieces(found) == ((1000, 120, 5), (1000, 90, 5), (2000, 90, -3), (5000, 70, -3))


def test_each_direction_has_the_limits_of_its_own_track(read):
    tracks = "".join(
        track(way, 5000, elements=changes("speed", row), A=0, B=5000).replace(
            "<track ", f'<track mainDir="{way}" '
        )
        for way, row in (("down", "5000 down 140"), ("up", "0 up 100"))
    )
    found = read(document(RUN, tracks=tracks))
    assert (pieces(found), pieces(found, "BA")) == (((5000, 100, 0),), ((5000, 140, 0),))


def test_speed_profiles_for_some_trains_or_days_are_left_out(read):
    limits = changes(
        "speed",
        "0 up 100",
        '0 up 160 profileRef="tilt"',
        '0 up 20 profileRef="works"',
        '1000 up 50 profileRef="bridge"',
        '2000 up 999.9 profileRef="bridge"',
    )
    profiles = (
        '<speedProfiles><speedProfile id="tilt" influence="increasing"><tilting/></speedProfile>'
        '<speedProfile id="works" influence="decreasing" operatingPeriodRef="may"/>'
        '<speedProfile id="bridge" influence="decreasing"/></speedProfiles></infrastructure>'
    )
    text = document(RUN, tracks=track("t", 5000, elements=limits, A=0, B=5000))
    found = read(text.replace("</infrastructure>", profiles))
    assert pieces(found) == ((1000, 100, 0), (1000, 50, 0), (3000, 100, 0))


def test_a_lone_restriction_is_not_taken_for_the_line_speed(read):
    limits = changes("speed", "4000 up 20", "4200 up end")
    found = read(document(RUN, tracks=track("t", 15_000, elements=limits, A=0, B=15_000)))
    assert [kmh > 70 for _, kmh, _ in pieces(found)] == [True, False, True]
    assert "speed_kmh" in found.network.sections[0].inferred


@pytest.mark.parametrize("tracks", [1, 2, 3])
def test_limits_and_gradients_come_back(round_trip, tracks):
    profile = {
        "speed_limits": ((2.5, 60), (4, 120)),
        "speed_limits_back": ((0, 80), (9.125, 160)),
        "gradient_permille": 2,
        "gradients": ((3, -7.5),),
    }
    before = line([3, 3], train("1", "A 8:00, B 8:20"), tracks=tracks, section=profile)
    after = round_trip(before)
    assert [pieces(after, way) for way in ("AB", "BA")] == [pieces(before, w) for w in ("AB", "BA")]
