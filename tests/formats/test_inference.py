"""Stations are letters 10 km apart on one line, unless a test places them otherwise."""

import datetime
from string import ascii_uppercase

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from inferring import inferred, sections, station_tracks, stopping, tracks
from railway import train

from trainpath.engine.model import InputError, format_time, parse_time
from trainpath.engine.rules import check


@pytest.mark.parametrize("places", [None, {}, {"A": (0, 0), "B": (10, 2), "C": (20, 0)}])
def test_an_express_runs_through_the_stations_it_skips(places):
    timetable = inferred("A 9:00, C 9:14", stopping("ABC", "8:00"), places=places)
    assert timetable.trains[0].route == ("A", "B", "C")


def test_a_triangle_keeps_its_short_side():
    # 10 km direct in 10 min, against 19 km by B in 20 min.
    places = {"A": (0, 0), "B": (5, 8), "C": (10, 0)}
    timetable = inferred("A 9:00, C 9:10", stopping("ABC", "8:00"), places=places)
    assert sections(timetable) == ["AB", "AC", "BC"]


def test_a_ring_stays_closed_without_any_distance():
    timetable = inferred(stopping("ABCDEFA", "8:00"), places={})
    assert sections(timetable) == ["AB", "AF", "BC", "CD", "DE", "EF"]


def test_a_high_speed_line_stays_apart_from_the_old_one():
    # 100 km in 24 min, where the locals need 100 min.
    timetable = inferred("A 9:00, K 9:24", stopping("ABCDEFGHIJK", "8:00"))
    assert timetable.trains[0].route == ("A", "K")
    assert timetable.trains[0].category == "high-speed"


@pytest.mark.parametrize(
    "places", [None, {"A": (0, 0), "B": (10, 0.3), "C": (20, 0), "D": (30, 0)}]
)
def test_skip_stop_trains_share_one_line(places):
    timetable = inferred("A 8:00, B 8:10, D 8:30", "A 9:00, C 9:20, D 9:30", places=places)
    assert sections(timetable) == ["AB", "BC", "CD"]


def test_parallel_lines_stay_apart():
    places = {"A": (0, 0), "B": (12, 4), "C": (18, -4), "D": (30, 0)}
    timetable = inferred("A 8:00, B 8:12, D 8:30", "A 9:00, C 9:18, D 9:30", places=places)
    assert sections(timetable) == ["AB", "AC", "BD", "CD"]


def test_a_crossing_in_a_station_makes_a_loop_on_a_single_line():
    timetable = inferred(
        "A 8:00, B 8:10-8:12, C 8:22, D 8:32", "D 7:51, C 8:01, B 8:11:30-8:12, A 8:22"
    )
    assert tracks(timetable) == [1, 1, 1]
    assert station_tracks(timetable) == {"A": 2, "B": 2, "C": 1, "D": 2}
    assert timetable.network.section("B", "C").crossing_s == 30
    assert check(timetable) == []


def test_one_meeting_doubles_only_its_section():
    assert tracks(inferred(stopping("ABCD", "8:00"), stopping("DCBA", "8:00"))) == [1, 2, 1]


def test_a_meeting_over_midnight_counts():
    assert tracks(inferred("A 23:55, B 24:05", "B 0:01, A 0:11")) == [2]


def test_a_clockface_double_line_has_no_single_gaps():
    # Hourly trains that need 6 min a section meet only in B-C and, 30 min on, in G-H.
    runs = [
        stopping(route, f"{hour}:00", run_min=6)
        for hour in range(6, 12)
        for route in ("ABCDEFGHI", "IHGFEDCBA")
    ]
    runs[1::2] = [stopping("IHGFEDCBA", f"{hour}:30", run_min=6) for hour in range(6, 12)]
    assert tracks(inferred(*runs)) == [2] * 8


def test_an_estimate_crosses_at_the_loop_instead_of_meeting_head_on():
    # An even run passes B at 8:10, but the local is only there from 8:11 to 8:15.
    timetable = inferred("A 8:00, C 8:20", "C 8:01, B 8:11-8:15, A 8:25")
    assert tracks(timetable) == [1, 1]
    assert parse_time("8:11") <= timetable.trains[0].calls[1].arrival_s <= parse_time("8:15")
    assert check(timetable) == []


def test_an_estimate_overtakes_where_the_local_waits():
    quick = "A 12:00, C 12:09"  # so the line allows the express to make up time
    timetable = inferred("A 8:04, C 8:18", "A 8:00, B 8:10-8:16, C 8:26", quick, line_tracks=2)
    # 8:13 is the one time that is 3 min from both the local's arrival and its departure.
    assert timetable.trains[0].calls[1].arrival_s == pytest.approx(parse_time("8:13"), abs=60)
    assert station_tracks(timetable)["B"] == 3
    assert check(timetable) == []


def test_an_estimate_is_not_quicker_than_the_train_can_run():
    # Passing B at 8:13 would leave 5 min for the last 10 km, on a line that needs 7.
    timetable = inferred("A 8:04, C 8:18", "A 8:00, B 8:10-8:16, C 8:26", line_tracks=2)
    assert timetable.trains[0].calls[1].arrival_s == pytest.approx(parse_time("8:11"), abs=30)
    assert check(timetable) == []


def test_an_overtaking_between_stations_takes_a_third_track():
    timetable = inferred("A 8:00, B 8:15", "A 8:04, B 8:11", "B 8:00, A 8:10")
    assert tracks(timetable) == [3]
    assert [run.calls[0].line_track for run in timetable.trains] == [None, 3, None]
    assert check(timetable) == []


@pytest.mark.parametrize(
    ("follower", "headway_s", "conflicts"),
    [("12:00", 180, 0), ("8:02", 120, 0), ("8:00:10", 180, 1)],
)
def test_headways_stay_plausible(follower, headway_s, conflicts):
    timetable = inferred(stopping("AB", "8:00"), stopping("AB", follower))
    (section,) = timetable.network.sections
    assert (section.tracks, section.headway_s) == (1, headway_s)
    assert [conflict.inherited for conflict in check(timetable)] == [True] * conflicts


def test_a_train_listed_twice_is_kept_and_proves_nothing():
    timetable = inferred(*[stopping("ABC", "8:00")] * 6)
    assert len(timetable.trains) == 6
    assert tracks(timetable) == [1, 1]
    assert any("repeats 0 as 5 trains more" in note for note in timetable.notes)


def test_a_crowd_of_trains_is_refused():
    with pytest.raises(InputError, match="pairs of trains closer than the headway"):
        inferred(*[stopping("AB", "8:00")] * 2000)


def test_a_rounded_time_is_proven_and_does_not_set_the_line_speed():
    # B to C in 3 min would be 200 km/h; the rest runs at 60.
    timetable = inferred("A 8:00, B 8:10-8:15, C 8:18, D 8:28")
    assert timetable.network.section("B", "C").speed_kmh == 100
    calls = timetable.trains[0].calls
    assert [call.proven_run_s for call in calls] == [None, 180, None, None]
    assert [call.min_dwell_s for call in calls] == [0, 30, 0, 0]
    assert check(timetable) == []


def test_a_terminus_holds_the_trains_that_lay_over():
    arrivals = [stopping("BA", start) for start in ("8:00", "8:05", "8:10")]
    departures = [stopping("AB", start) for start in ("8:30", "8:35", "8:40")]
    assert station_tracks(inferred(*arrivals, *departures))["A"] == 3


def test_a_junction_has_a_spare_track_and_the_busier_line_comes_first():
    places = {"A": (0, 0), "B": (10, 0), "C": (20, 0), "D": (15, 9)}
    runs = [stopping("ABD", "6:00"), stopping("ABC", "8:00"), stopping("ABC", "9:00")]
    timetable = inferred(*runs, places=places)
    assert station_tracks(timetable)["B"] == 2
    assert ["".join(sorted(c.stations)) for c in timetable.corridors] == ["ABC", "ABD"]


@st.composite
def random_runs(draw):
    route = draw(st.lists(st.sampled_from("ABCDEFG"), min_size=2, max_size=6, unique=True))
    route = route if draw(st.booleans()) else sorted(route, reverse=draw(st.booleans()))
    start = format_time(draw(st.integers(23 * 60, 25 * 60)) * 60)
    return stopping(route, start, draw(st.integers(0, 20)), draw(st.integers(0, 3)))


POINTS = st.tuples(st.integers(0, 30), st.integers(0, 3))


@settings(max_examples=200, deadline=None, derandomize=True)
@given(
    st.lists(random_runs(), min_size=1, max_size=8),
    st.none() | st.just({}) | st.fixed_dictionaries(dict.fromkeys("ABCDEFG", POINTS)),
    st.sampled_from([None, None, 1, 3]),
    st.sampled_from([None, datetime.date(2030, 1, 8)]),
)
def test_any_runs_keep_their_times_and_can_be_run(texts, places, line_tracks, date):
    timetable = inferred(*texts, places=places, date=date, line_tracks=line_tracks)
    for number, text in enumerate(texts):
        given_calls = [c for c in timetable.train(str(number)).calls if not c.estimated]
        assert [(c.station, c.arrival_s, c.departure_s) for c in given_calls] == [
            (c.station, c.arrival_s, c.departure_s) for c in train("", text).calls
        ]
    conflicts = check(timetable)
    assert all(conflict.inherited for conflict in conflicts)
    assert {c.kind for c in conflicts} <= {"following", "opposing", "station", "section-full"}
    assert not any("turning to form" in conflict.text for conflict in conflicts)


def test_a_line_speed_lets_its_train_keep_its_times_with_the_supplement():
    # 30 km in 21 min are 90 km/h without the 5 %, and starting and stopping call for more.
    timetable = inferred("A 8:00, D 8:21")
    assert [section.speed_kmh for section in timetable.network.sections] == [100]
    assert timetable.trains[0].calls[0].proven_run_s is None


def test_a_misprinted_time_sets_no_line_speed():
    timetable = inferred("A 8:00, D 8:21", "A 9:00, D 9:01")
    assert [section.speed_kmh for section in timetable.network.sections] == [100]


def test_a_category_runs_as_published_with_its_median_dwell():
    timetable = inferred("A 8:00, B 8:10-8:12, C 8:22-8:24, D 8:34-8:54, E 9:04")
    category = timetable.category_of(timetable.trains[0])
    assert (category.as_published, category.dwell_s, category.inferred) == (True, 120, ("dwell_s",))
    assert not timetable.category_by_id["freight"].as_published


def test_stock_is_fitted_only_to_enough_runs():
    def stock(route):
        timetable = inferred(stopping(route, "8:00", run_min=9))
        return timetable.stock_of(timetable.trains[0])

    # 10 km in 9 min are 70 km/h without the supplement, and some more for the stops.
    many = stock(ascii_uppercase)
    assert (many.top_speed_kmh, many.inferred) == (80, ("top_speed_kmh",))
    assert stock("ABCD").inferred == ()
