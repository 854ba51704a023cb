"""Real feeds, against the counts published beside them."""

import datetime
from functools import cache
from itertools import pairwise

import pytest
from railway import shared_file
from scoring import loop_scores
from valley_feed import runs

from trainpath.engine import forecast, load, save
from trainpath.engine.formats.realtime import with_updates
from trainpath.engine.model import InputError, find_station, find_train, parse_time, validate
from trainpath.engine.model.routes import find_route

# The date, its trains, and the feed's stations.
FEEDS = {
    "caltrain_2012": ("2012-07-11", 86, 31),
    "caltrain_2017": ("2017-07-26", 92, 31),
    "caltrain_2023": ("2023-11-07", 104, 30),
    "wkd_warsaw": ("2023-05-17", 170, 26),
    "lagos_rail": ("2025-11-19", 81, 13),
    "bart_2019": ("2019-08-07", 1112, 48),
    "romania_rail": ("2026-03-11", 1706, 1643),
}


@cache
def feed(name):
    date = datetime.date.fromisoformat(FEEDS[name][0])
    return load(shared_file(f"timetables/gtfs/{name}.zip"), date=date)


def way(timetable, *names):
    network = timetable.network
    route = find_route(network, [find_station(network, name).id for name in names])
    return route, [network.section(*pair) for pair in pairwise(route)]


@pytest.mark.parametrize("name", FEEDS)
def test_counts_and_few_inherited_conflicts(name):
    timetable = feed(name)
    validate(timetable)
    today = {train.id for train in timetable.trains if train.day == 0}
    assert (len(today), len(timetable.network.stations)) == FEEDS[name][1:]
    involved = {train for conflict in timetable.inherited for train, _ in conflict.calls}
    assert len(involved & today) < 0.02 * len(today)


def test_caltrain_is_one_line_with_two_tracks_to_san_jose():
    timetable = feed("caltrain_2023")
    assert len(timetable.corridors[0].stations) == 30
    assert len({c.station for t in timetable.trains for c in t.calls if c.stop}) == 29
    _, sections = way(timetable, "San Francisco", "San Jose")
    # A third track appears only where expresses overtake.
    assert sorted(section.tracks for section in sections) == [2] * 21 + [3] * 2
    assert sum(section.length_km for section in sections) == pytest.approx(75, abs=1)
    express = find_train(timetable, "501")
    assert (express.departure_s, express.arrival_s) == (parse_time("5:00"), parse_time("6:20"))


def test_the_maneciu_branch_is_single_with_loops():
    timetable = feed("romania_rail")
    route, sections = way(timetable, "Ploiesti Sud", "Maneciu")
    assert {section.tracks for section in sections} == {1}
    assert {timetable.network.station(station).tracks for station in route[1:-1]} == {1, 2}
    assert find_train(timetable, "10242").route == route[::-1]


def test_the_main_line_to_brasov_is_double_throughout():
    _, sections = way(feed("romania_rail"), "Chitila", "Ploiesti Vest", "Predeal")
    assert min(section.tracks for section in sections) == 2


@pytest.mark.parametrize(
    ("name", "date", "trip", "times"),
    [
        ("spec_sample_feed", "2007-01-10", "AB1", ("8:00", "8:10")),
        ("bus_blank_times_compton", "2025-01-29", "1_Loop-wkdy_9_11:20", ("11:20", "11:52")),
    ],
)
def test_a_bus_feed_is_refused_until_its_routes_are_chosen(name, date, trip, times):
    path = shared_file(f"timetables/gtfs/{name}.zip")
    with pytest.raises(InputError, match=r"no rail routes.*5 by bus.*'routes'"):
        load(path)
    timetable = load(path, date=datetime.date.fromisoformat(date), choices={"routes": "all"})
    bus = timetable.train(trip)
    assert (bus.departure_s, bus.arrival_s) == tuple(map(parse_time, times))
    assert any(link.kind == "turnround" for link in timetable.links)


def test_barts_timed_transfers_are_guaranteed():
    timetable = feed("bart_2019")
    stated = [link for link in timetable.links if not link.guessed]
    places = {timetable.train(link.to_train).route[link.to_call] for link in stated}
    assert {"19TH", "MCAR"} <= places <= {"19TH", "MCAR", "SBRN", "FRMT", "WCRK"}
    assert all(link.guaranteed for link in stated)


def test_caltrains_trip_updates():
    path = shared_file("timetables/gtfs_rt/caltrain_2023_trip_updates.pb")
    timetable = with_updates(feed("caltrain_2023"), path)
    assert timetable.now_s == parse_time("17:05:34")
    assert any("19 trains reported" in note for note in timetable.notes)
    late = timetable.with_trains(forecast(timetable).trains).train("124")
    # Its stop_sequence 20 is left at 1699405504, half a minute before the header's time.
    assert parse_time("17:05:04") in [call.departure_s for call in late.calls]


@pytest.mark.parametrize("name", ["caltrain_2023", "wkd_warsaw"])
def test_written_as_gtfs_and_read_again(name, tmp_path):
    save(feed(name), tmp_path / "feed.zip")
    assert runs(load(tmp_path / "feed.zip")) == runs(feed(name))


def test_romanias_halts_get_few_loops_and_its_crossing_places_keep_theirs():
    network = feed("romania_rail").network
    plain, others = loop_scores(network)
    assert sum(plain) <= 8
    assert sum(others) >= 255
    assert find_station(network, "Banca h.").tracks == 1


def test_bucharest_is_a_dead_end_that_seaside_trains_go_round():
    timetable = load(shared_file("timetables/gtfs/romania_rail.zip"), date="2026-05-13")
    terminus = find_station(timetable.network, "Bucureşti Nord Gr.A")
    assert terminus.dead_end
    assert all(c.stop for t in timetable.trains for c in t.calls if c.station == terminus.id)


def test_barts_wye_keeps_its_three_sides():
    around = feed("bart_2019").network.sections_at
    assert {"12TH", "LAKE"} <= around["WOAK"].keys()
    assert "LAKE" in around["12TH"]


def test_caltrains_sections_follow_its_line_so_that_track_1_is_one_track():
    timetable = feed("caltrain_2023")
    pointed = [(section.start, section.end) for section in timetable.network.sections]
    assert pointed == list(pairwise(timetable.corridors[0].stations))
