"""Made-up maps, in metres east and north. A is at 0, B at 5 km and C at 10 km unless said."""

from dataclasses import replace

import pytest
from made_up_maps import Sketch, degrees, feed, geojson, mapped

from trainpath.engine import (
    InputError,
    Request,
    Restriction,
    check,
    format_time,
    insert,
    load,
    parse_time,
    save,
)

PLACES = {"A": (0, 0), "B": (5000, 0), "C": (10_000, 0)}
LOCALS = {"1": "A 8:00, B 8:06-8:07, C 8:13", "2": "C 9:00, B 9:06-9:07, A 9:13"}
WHOLE = (-2000, 0), (12_000, 0)


@pytest.fixture
def lay(tmp_path):
    """Lay a sketch, or GeoJSON lines, over a feed. `edit` changes the timetable first."""

    def lay(drawing, trips=LOCALS, places=PLACES, edit=None, **options):
        source = feed(tmp_path / "feed", {n: degrees(*p) for n, p in places.items()}, trips)
        if edit:
            timetable = edit(load(source))
            save(timetable, source := tmp_path / "own.trainpath")
        if isinstance(drawing, Sketch):
            return mapped(source, drawing.write(tmp_path / "map.osm"), **options)
        return mapped(source, geojson(tmp_path / "map.geojson", *drawing), **options)

    return lay


def single(**tags):
    return Sketch().track(*WHOLE, **{"maxspeed": 100, **tags})


def double(**tags):
    """Eastbound at 0 m, and westbound 4 m to the north. Both are drawn eastward."""
    east, west = ({"railway:preferred_direction": way, **tags} for way in ("forward", "backward"))
    return single(**east).track((-2000, 4), (12_000, 4), maxspeed=100, **west)


def limits(timetable, one, other):
    pieces = timetable.network.section(one, other).pieces_from(one)
    return [(round(length_m, -1), kmh) for length_m, kmh, _ in pieces]


def signals_m(timetable, one, other):
    section = timetable.network.section(one, other)
    if section.start == one:
        return [round(1000 * km) for km in section.signals_km]
    return [round(1000 * (section.length_km - km)) for km in section.signals_back_km[::-1]]


def outranked(report):
    return [(change.place, change.what, change.outranked_by) for change in report.outranked]


def with_sections(timetable, **fields):
    sections = tuple(replace(section, **fields) for section in timetable.network.sections)
    return replace(timetable, network=replace(timetable.network, sections=sections))


def test_length_and_limits_follow_the_track(lay):
    # Out to 2 km, then two legs of √(1200² + 500²) = 1,300 m, then 600 m: 5,200 m in all.
    sketch = Sketch().track((-500, 0), (2000, 0), maxspeed=120)
    sketch.track((4400, 0), (3200, 500), (2000, 0), maxspeed="50 mph", **{"maxspeed:forward": 60})
    timetable, report = lay(sketch.track((4400, 0), (10_500, 0), maxspeed=100))
    assert limits(timetable, "A", "B") == [(2000, 120), (2600, 80), (600, 100)]
    assert limits(timetable, "B", "A") == [(600, 100), (2600, 60), (2000, 120)]
    section = timetable.network.section("A", "B")
    assert (section.length_km, section.speed_kmh) == (5.2, 120)
    assert set(section.inferred) == {"headway_s", "crossing_s"}
    assert abs(timetable.network.station("C").km - timetable.network.station("A").km) == 10.2
    assert ("length", "5.200 km") in [(change.what, change.after) for change in report.taken]
    assert "matches 3 of 3 stations and 2 of 2 sections" in " ".join(timetable.notes)


@pytest.mark.parametrize(("gap_m", "guessed"), [(300, False), (2000, True)])
def test_a_short_way_without_a_limit_takes_its_lower_neighbours(lay, gap_m, guessed):
    sketch = Sketch().track((0, 0), (2000, 0), maxspeed=120).track((2000, 0), (2000 + gap_m, 0))
    timetable, _ = lay(sketch.track((2000 + gap_m, 0), (10_000, 0), maxspeed=90))
    assert ("speed_kmh" in timetable.network.section("A", "B").inferred) == guessed
    assert guessed or limits(timetable, "A", "B") == [(2000, 120), (3000, 90)]


def test_a_map_without_limits_leaves_the_speed_inferred(lay):
    timetable, report = lay(Sketch().track(*WHOLE))
    assert "speed_kmh" in timetable.network.section("A", "B").inferred
    assert "no speed for most of the way on 2 sections" in " ".join(report.remarks)


def test_no_train_turns_sharply_at_a_switch(lay):
    # The branch to C trails off westward at 4 km, so from A it takes a reversal.
    sketch = single().track((4000, 0), (3800, 20), (1000, 2000), maxspeed=60)
    trips = {"1": "A 8:00, B 8:06", "2": "A 9:00, C 9:10", "3": "B 10:00, D 10:10"}
    places = PLACES | {"C": (2400, 1010), "D": (1000, 2000)}
    timetable, report = lay(sketch, trips, places)
    (miss,) = report.misses
    assert sorted(miss.place.split(" – ")) == ["A", "C"]
    assert "without a reversal" in miss.why
    assert "length_km" in timetable.network.section("A", "C").inferred
    # 1,000 + 201 + 3,429 m
    assert timetable.network.section("B", "D").length_km == pytest.approx(4.63, abs=0.002)


@pytest.mark.parametrize(("tags", "found"), [({"railway": "railway_crossing"}, 1), ({}, 2)])
def test_a_diamond_is_crossed_and_a_slip_is_turned_on(lay, tags, found):
    sketch = single().track((0, -1000), (2500, 0), (5000, 1000)).mark((2500, 0), tags)
    trips = {"1": "A 8:00, B 8:06", "2": "A 9:00, C 9:06"}
    assert lay(sketch, trips, PLACES | {"C": (5000, 1000)})[1].sections_matched == found


def test_a_road_hop_is_not_sent_round_by_rail(lay):
    # The line is a horseshoe by B, of 13 km, and a coach cuts across its 4 km mouth.
    way = (0, 0), (0, 4000), (1000, 5000), (3000, 5000), (4000, 4000), (4000, 0)
    places = {"A": (0, 0), "B": (2000, 5000), "C": (4000, 0), "D": (4000, -3000)}
    trips = {"1": "A 8:00, B 8:07, C 8:14", "coach": "A 9:00, C 9:05, D 9:15"}
    _, report = lay([({"v_max": 100}, *way)], trips, places)
    whys = {"".join(sorted(miss.place.split(" – "))): miss.why for miss in report.misses}
    assert "round by B" in whys.pop("AC")
    assert whys == {"CD": "D lies 3.0 km from the nearest track", "D": whys["D"]}


def test_trains_keep_to_the_main_line_and_off_the_metro_below(lay):
    sketch = Sketch().track((-500, 20), (10_500, 20), maxspeed=140)
    timetable, _ = lay(sketch.track((-500, 0), (10_500, 0), railway="subway", maxspeed=70))
    section = timetable.network.section("A", "B")
    assert (section.speed_kmh, section.tracks) == (140, 1)
    assert timetable.network.station("B").tracks == 1


def test_a_loop_is_measured_between_its_fouling_points(lay):
    sketch = single().loop(4700, 5400).track((4800, 0), (4850, -5), (5200, -5), service="siding")
    timetable, _ = lay(sketch.track((4600, 0), (4700, -10), (5300, -10), service="yard"))
    station = timetable.network.station("B")
    # The stub and the yard are no loops. 700 m less 40 m at each end.
    assert (station.tracks, station.loop_length_m) == (2, 620)
    assert "tracks" not in station.inferred
    assert timetable.network.section("A", "B").tracks == 1


def test_a_loop_beside_the_platform_and_one_without_tags_are_found(lay):
    assert lay(single().loop(5100, 5700))[0].network.station("B").tracks == 2
    timetable, _ = lay(single().loop(4600, 5400, service="no"))
    assert timetable.network.station("B").loop_length_m == 720
    assert timetable.network.section("A", "B").tracks == 1


def test_double_track_and_its_crossovers(lay):
    sketch = double().track((300, 0), (360, 4), service="crossover")
    # Another railway runs beside it for a while, and calls at neither station.
    timetable, _ = lay(sketch.track((500, 900), (1000, 12), (4000, 12), (4500, 900)))
    network = timetable.network
    assert [section.tracks for section in network.sections] == [2, 2]
    assert [network.station(name).crossover for name in "ABC"] == [True, False, False]
    assert network.station("B").tracks == 2


def test_a_loop_on_one_side_is_no_crossover(lay):
    station = lay(double().loop(4600, 5400, north_m=-5))[0].network.station("B")
    assert (station.tracks, station.loop_length_m, station.crossover) == (3, 720, False)


@pytest.mark.parametrize(("second_from_m", "tracks"), [(150, 2), (2000, 1)])
def test_a_line_is_as_wide_as_its_narrowest_stretch(lay, second_from_m, tracks):
    sketch = single().track((second_from_m, 0), (second_from_m + 50, 4), (12_000, 4))
    assert lay(sketch)[0].network.section("A", "B").tracks == tracks


def test_the_two_tracks_of_a_line_may_part(lay):
    second = (-2000, 4), (1000, 4), (1500, 200), (3500, 200), (4000, 4), (12_000, 4)
    assert lay(single().track(*second))[0].network.section("A", "B").tracks == 2


def test_one_way_for_two_tracks_says_nothing_of_the_stations(lay):
    timetable, _ = lay(single(tracks=2))
    assert timetable.network.section("A", "B").tracks == 2
    station = timetable.network.station("B")
    assert ("tracks" in station.inferred, station.crossover) == (True, None)


def test_a_line_that_only_goes_past_the_platforms_is_not_counted(lay):
    sketch = double()
    for north_m in -10, -14:
        sketch.track((-2000, north_m), (12_000, north_m), maxspeed=200)
    assert lay(sketch)[0].network.section("A", "B").tracks == 4
    for east_m in 0, 5000, 10_000:
        for north_m in 0, 4:
            sketch.mark((east_m + 20, north_m), {"railway": "stop"})
    network = lay(sketch, places={n: (x, -12) for n, (x, _) in PLACES.items()})[0].network
    section = network.section("A", "B")
    assert (section.tracks, section.speed_kmh, network.station("B").tracks) == (2, 100, 2)


def test_only_main_signals_that_face_the_train_are_taken(lay):
    sketch = double().signals(0, "forward", 300, 2000, 4200).signals(4, "backward", 4700, 2500, 800)
    for east_m, role in (1000, "distant"), (1200, "shunting"), (1400, "minor"):
        tags = {"railway": "signal", f"railway:signal:{role}": "XX"}
        sketch.signals(0, "forward", east_m, tags=tags)
    sketch.signals(0, "forward", 3000, tags={"railway": "signal", "railway:signal:combined": "XX"})
    timetable, _ = lay(sketch)
    assert signals_m(timetable, "A", "B") == [300, 2000, 3000, 4200]
    assert signals_m(timetable, "B", "A") == [300, 2500, 4200]
    assert "headway_s" not in timetable.network.section("A", "B").inferred


def test_signals_that_are_evidently_not_all_there_are_left_out(lay):
    timetable, report = lay(double().signals(0, "forward", 300))
    assert not timetable.network.section("A", "B").is_signalled
    assert "seems to lack some" in " ".join(report.remarks)


def test_signals_that_the_published_trains_break_are_left_out(lay):
    # At 50 km/h the block of 3.9 km takes nearly 5 minutes, and 3 is only 2 minutes behind 1.
    sketch = double().signals(0, "forward", 300, 4200).signals(4, "backward", 4700, 800)
    timetable, report = lay(sketch, LOCALS | {"3": "A 8:02, B 8:08-8:09, C 8:15"})
    assert signals_m(timetable, "A", "B") == []
    assert [each[1:] for each in outranked(report)] == [("signals", "trains")]
    assert timetable.inherited == ()


def terminus():
    """Lines from A and from C join at 4 km, and end at B's buffers."""
    sketch = Sketch().track((-500, 0), (5050, 0)).track((4000, 0), (3800, 20), (0, 3000))
    sketch.track((4500, 0), (4550, 5), (5050, 5)).mark((5050, 0), {"railway": "buffer_stop"})
    return sketch, PLACES | {"C": (0, 3000)}


def test_a_dead_end_is_found_and_a_cut_off_line_is_none(lay):
    sketch, places = terminus()
    network = lay(sketch, {"1": "A 8:00, B 8:06-8:11, C 8:18"}, places)[0].network
    assert [network.station(name).dead_end for name in "ABC"] == [False, True, False]
    assert network.station("B").tracks == 2


def test_a_dead_end_that_trains_run_through_is_not_believed(lay):
    sketch, places = terminus()
    timetable, report = lay(sketch, {"1": "A 8:00, B 8:06, C 8:13"}, places)
    assert not timetable.network.station("B").reverses("A", "C")
    assert outranked(report) == [("B", "reversal", "trains")]
    assert report.outranked[0].why == "1 runs through between A and C"


def test_a_guessed_dead_end_falls_to_the_map(lay):
    def guessed(timetable):
        stations = tuple(
            replace(s, dead_end=True, inferred=(*s.inferred, "dead_end")) if s.id == "B" else s
            for s in timetable.network.stations
        )
        return replace(timetable, network=replace(timetable.network, stations=stations))

    station = lay(single(), edit=guessed)[0].network.station("B")
    assert (station.dead_end, "dead_end" in station.inferred) == (False, False)


def test_two_lines_on_one_side_of_a_through_station(lay):
    sketch = single().track((4000, 0), (3800, 20), (0, 3000))
    timetable, _ = lay(sketch, LOCALS | {"3": "D 10:00, B 10:07"}, PLACES | {"D": (0, 3000)})
    station = timetable.network.station("B")
    assert (station.dead_end, station.same_side) == (False, (("A", "D"),))


def test_a_run_takes_the_longer_way_that_needs_no_reversal(lay):
    # From B to C it is 3.9 km back by the chord at 4 km, and 6.7 km on round the balloon.
    balloon = (
        (5000, 0),
        (6000, 0),
        (6700, 500),
        (6700, 1300),
        (6000, 2000),
        (4000, 2500),
        (3000, 2500),
    )
    chord = (4000, 0), (3500, 200), (3200, 900), (3000, 2500)
    lines = [({"v_max": 80}, *way) for way in (((0, 0), (5000, 0)), balloon, chord)]
    places = PLACES | {"C": (3000, 2500)}
    through, report = lay(lines, {"1": "A 8:00, B 8:06, C 8:15"}, places)
    assert through.network.section("B", "C").length_km == pytest.approx(6.71, abs=0.01)
    assert outranked(report) == []
    turning, _ = lay(lines, {"1": "A 8:00, B 8:06-8:11, C 8:20"}, places)
    assert turning.network.section("B", "C").length_km == pytest.approx(3.91, abs=0.01)
    assert turning.network.station("B").reverses("A", "C")


def test_a_limit_that_no_train_could_be_keeping_is_raised(lay):
    # 5 km at 30 km/h take 10 minutes, and the trains take 6.
    lines = [({"v_max": 30}, (0, 0), (5000, 0)), ({"v_max": 60}, (5000, 0), (10_000, 0))]
    timetable, report = lay(lines)
    slow, other = (timetable.network.section(*ends) for ends in ("AB", "BC"))
    assert slow.speed_kmh >= 60
    assert "speed_kmh" in slow.inferred
    assert (other.speed_kmh, "speed_kmh" in other.inferred) == (60, False)
    (change,) = report.outranked
    assert (change.on_map, change.outranked_by) == ("30 km/h", "trains")
    assert "in 6 min, and these limits allow no less than 10 min" in change.why


def test_a_time_within_the_rounding_is_proven_and_leaves_the_limit(lay):
    # 5 km at 50 km/h take the whole 6 minutes, before starting and stopping.
    timetable, report = lay(single(maxspeed=50))
    assert timetable.network.section("A", "B").speed_kmh == 50
    assert [call.proven_run_s for call in timetable.train("1").calls] == [360, 360, None]
    assert outranked(report) == []


def test_estimated_passing_times_follow_the_limits(lay):
    # 5 km at 40 km/h take 7½ minutes, so 3 cannot pass B at half time.
    lines = [({"v_max": 40}, (0, 0), (5000, 0)), ({"v_max": 120}, (5000, 0), (10_000, 0))]
    timetable, _ = lay(lines, {"1": "A 8:00, B 8:09, C 8:14", "3": "A 10:00, C 10:12"})
    first, passing, last = timetable.train("3").calls
    assert "10:07:30" < format_time(passing.arrival_s) < "10:09:00"
    assert (first.departure_s, last.arrival_s) == (36_000, 36_720)
    assert passing.estimated
    assert {first.proven_run_s, passing.proven_run_s} == {None}


def test_published_meetings_keep_a_loop_and_a_second_track(lay):
    at_b = {"1": LOCALS["1"], "2": "C 8:00, B 8:06-8:07, A 8:13"}
    timetable, report = lay(single(), at_b)
    station = timetable.network.station("B")
    assert (station.tracks, "tracks" in station.inferred) == (2, True)
    assert outranked(report) == [("B", "station tracks", "trains")]
    timetable, report = lay(single(), {"1": LOCALS["1"], "2": "C 7:56, B 8:02-8:03, A 8:09"})
    section = timetable.network.section("A", "B")
    assert (section.tracks, "tracks" in section.inferred) == (2, True)
    assert "meet head-on" in report.outranked[0].why
    assert timetable.inherited == ()


def test_an_estimated_meeting_moves_to_the_loop_that_the_map_has(lay):
    # Evenly run, X passes B at about 8:09, after 1 has left it. It could be there by 8:07.
    places = {"A": (0, 0), "B": (4000, 0), "D": (5000, 0), "C": (10_000, 0)}

    def doubled(timetable):
        express = timetable.train("X")
        times = "8:01", "8:08", "8:09", "8:15"
        calls = (
            replace(call, arrival_s=time_s, departure_s=time_s, proven_run_s=None)
            for call, time_s in zip(express.calls, map(parse_time, times), strict=True)
        )
        return with_sections(
            timetable.with_trains([replace(express, calls=tuple(calls))]), tracks=2
        )

    trips = {"1": "A 7:57, B 8:02-8:08, D 8:10, C 8:16", "X": "C 8:01, A 8:15"}
    timetable, report = lay(single().loop(3600, 4400), trips, places, edit=doubled)
    assert outranked(report) == []
    assert {section.tracks for section in timetable.network.sections} == {1}
    at_b = next(call for call in timetable.train("X").calls if call.station == "B")
    assert format_time(at_b.arrival_s) <= "08:08:00"


def test_trains_on_tracks_that_are_gone_get_those_that_are_left(lay):
    def on_four_tracks(timetable):
        timetable = with_sections(timetable, tracks=4)
        train = timetable.train("1")
        first = train.calls[0]
        track = timetable.network.section("A", "B").tracks_from("A")[1]
        calls = replace(first, line_track=track), *train.calls[1:]
        return timetable.with_trains([replace(train, calls=calls)])

    timetable, report = lay(double(), edit=on_four_tracks)
    assert {call.line_track for train in timetable.trains for call in train.calls} == {None}
    assert outranked(report) == []


def test_a_track_that_is_named_exists(lay):
    def named(timetable):
        works = Restriction(start="A", end="B", from_s=0, until_s=60, track=2)
        return replace(with_sections(timetable, tracks=2), restrictions=(works,))

    timetable, report = lay(single(), edit=named)
    assert [timetable.network.section(*ends).tracks for ends in ("AB", "BC")] == [2, 1]
    assert report.outranked[0].why == "a restriction names track 2"


def test_a_loop_is_as_long_as_the_trains_that_cross_in_it(lay):
    def long_trains(timetable):
        return timetable.with_trains(replace(train, length_m=400) for train in timetable.trains)

    trips = {"1": LOCALS["1"], "2": "C 8:00, B 8:06-8:07, A 8:13"}
    timetable, report = lay(single().loop(4850, 5150), trips, edit=long_trains)
    assert timetable.network.station("B").loop_length_m == 400
    assert report.outranked[0].on_map == "220 m"


def test_what_is_stated_stays_unless_asked(lay):
    def stated(timetable):
        return with_sections(timetable, length_km=5.3, tracks=1, speed_kmh=80, inferred=())

    sketch = double().signals(0, "forward", 300, 2000, 4200)
    timetable, report = lay(sketch, edit=stated)
    section = timetable.network.section("A", "B")
    assert (section.length_km, section.tracks, section.speed_kmh) == (5.3, 1, 80)
    assert not section.is_signalled
    assert {what for _, what, _ in outranked(report)} >= {"length", "speed", "signals"}
    timetable, _ = lay(sketch, edit=stated, choices={"map-replaces": "all"})
    section = timetable.network.section("A", "B")
    assert (section.length_km, section.tracks, section.speed_kmh) == (5, 2, 100)


def test_a_way_of_quite_another_length_than_the_stated_one_is_another_line(lay):
    def stated(timetable):
        return with_sections(timetable, length_km=8, inferred=("speed_kmh",))

    with pytest.raises(InputError, match=r"is 5\.0 km, and the timetable states 8\.0 km"):
        lay(single(), edit=stated)
    assert lay(single(), edit=stated, choices={"map-replaces": "all"})[1].misses == ()


def test_overrides_outrank_the_map_in_any_case(lay):
    sketch = double().signals(0, "forward", 300, 2000, 4200)
    timetable, _ = lay(sketch, line_tracks=1, headway_s=200, choices={"map-replaces": "all"})
    section = timetable.network.section("A", "B")
    assert (section.tracks, section.headway_s, section.is_signalled) == (1, 200, False)


def test_limits_are_stretched_to_a_stated_length_and_gradients_to_the_maps(lay):
    def stated(timetable):
        return with_sections(timetable, length_km=5.5, inferred=("speed_kmh",))

    lines = [({"v_max": 80}, (0, 0), (2500, 0)), ({"v_max": 120}, (2500, 0), (10_000, 0))]
    assert limits(lay(lines, edit=stated)[0], "A", "B") == [(2750, 80), (2750, 120)]

    def hilly(timetable):
        return with_sections(timetable, length_km=10, gradients=((0, 5), (8, -5)))

    assert lay(lines, edit=hilly)[0].network.section("A", "B").gradients == ((0, 5), (4, -5))


def test_a_path_found_before_the_map_is_no_evidence(lay):
    def with_extra(timetable):
        timetable = with_sections(timetable, speed_kmh=160)
        request = Request(
            origin="A", destination="C", earliest_s=43_200, latest_s=43_200, category="intercity"
        )
        return insert(timetable, request).apply(timetable)

    timetable, report = lay(single(maxspeed=60), edit=with_extra)
    assert timetable.network.section("A", "B").speed_kmh == 60
    assert {conflict.kind for conflict in check(timetable)} == {"running-time"}
    assert "search again for Extra 1" in " ".join(report.remarks)


def test_a_second_time_changes_nothing(lay, tmp_path):
    once, _ = lay(double().loop(4600, 5400, north_m=-5).signals(0, "forward", 300, 2000, 4200))
    save(once, tmp_path / "once.trainpath")
    twice, report = mapped(tmp_path / "once.trainpath", tmp_path / "map.osm")
    assert (twice.network, twice.trains, report.changes) == (once.network, once.trains, ())


def test_loose_lines_are_joined(lay):
    lines = [
        ({"v_max": 120}, (0, 0), (3000, 0)),
        ({"v_max": 100}, (6000, 10), (3200, 10)),  # drawn backward, after a gap
        ({"v_max": 90}, (5500, 30), (6500, 300), (10_000, 3000)),  # begins beside the other
        ({"v_max": 30}, (100, 100)),
    ]
    timetable, _ = lay(lines, places=PLACES | {"C": (10_000, 3000)})
    assert limits(timetable, "A", "B") == [(3000, 120), (2000, 100)]
    # 500 m, then 1,036 + 4,420 m
    assert limits(timetable, "B", "C") == [(500, 100), (5460, 90)]
    assert "tracks" in timetable.network.section("A", "B").inferred
