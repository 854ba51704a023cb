"""Connections and turnrounds, on the valley line with a branch from Birch to the Bus Shelter."""

import pytest
from valley_feed import TRANSFERS, add_trip, append, edit, links, notes, read

from trainpath.engine.formats.gtfs import transfers
from trainpath.engine.rules import check


@pytest.fixture
def junction(valley):
    """`down` reaches Birch at 8:10, and `up` at 8:12."""
    append(valley, "routes.txt", "branch,K,2")
    for trip, leaves, arrives in ("k1", "8:14", "8:30"), ("k2", "8:35", "8:50"):
        add_trip(valley, trip, f"Bs {leaves}", f"K {arrives}", route="branch")
    return valley


def with_transfers(feed, *rows):
    append(feed, "transfers.txt", TRANSFERS + ",from_route_id,to_route_id", *rows)
    timetable = read(feed)
    assert all(conflict.kind not in ("connection", "turnround") for conflict in check(timetable))
    return timetable


def test_a_timed_transfer_joins_trains_of_other_routes_that_meet(junction):
    assert links(with_transfers(junction, "Bs,Bs,1,", "Bn,Bs,1,")) == {
        ("guaranteed", "down", "k1", "Bs", 240),
        ("guaranteed", "up", "k1", "Bs", 120),
    }


def test_a_rule_between_routes_allows_a_longer_wait(junction):
    # The change takes too long for k1.
    timetable = with_transfers(junction, "Bs,Bs,1,300,,,local,branch")
    assert links(timetable) == {("guaranteed", "down", "k2", "Bs", 300)}


def test_the_more_specific_rule_wins(junction):
    assert not links(with_transfers(junction, "Bs,Bs,1,", "Bs,Bs,3,,down,k1"))


def test_the_stations_least_time_is_the_changing_time_and_no_link_itself(junction):
    timetable = with_transfers(junction, "Bs,Bs,2,420", "Bs,Bs,0,,down,k2", "Bs,Bs,1,,down,gone")
    assert links(timetable) == {("connection", "down", "k2", "Bs", 420)}
    assert "2 rows of transfers.txt: 1 giving only a place or a least time" in notes(timetable)


def test_a_rule_for_a_station_covers_its_platforms(junction):
    add_trip(junction, "away", "A1 8:26", "K 8:50", route="branch")
    assert links(with_transfers(junction, "A,A,1,60")) == {("guaranteed", "up", "away", "A", 60)}


def test_timed_connections_are_limited(junction, monkeypatch):
    monkeypatch.setattr(transfers, "MOST_TIMED_CONNECTIONS", 2)
    timetable = with_transfers(junction, "Bs,Bs,1,", "Bn,Bs,1,")
    assert len(timetable.links) == 2
    assert "1 past the limit of 2" in notes(timetable)


def test_linked_trips_turn_round_also_into_the_next_day(valley):
    timetable = with_transfers(valley, ",,4,,up,express", ",,5,600,express,up")
    assert links(timetable) == {
        ("turnround", "up", "express", "A", 240),
        ("turnround", "express", "up@+1", "D", 600),
    }


def in_one_block(feed, *endings):
    edit(feed, "trips.txt", "trip_short_name", "trip_short_name,block_id")
    for ending in endings:
        edit(feed, "trips.txt", ending + "\n", ending + ",unit\n")


def test_a_block_is_a_chain_of_turnrounds_on_each_day(valley):
    in_one_block(valley, "up,102", "express,1", "night,199", "fair,801")
    timetable = read(valley)
    assert links(timetable) == {("turnround", "up", "express", "A", 240)}
    assert "no turnround of 1 pair of trips in a block" in notes(timetable)


def test_linked_trips_override_the_block(valley):
    in_one_block(valley, "up,102", "express,1")
    assert links(with_transfers(valley, ",,5,,up,night")) == {
        ("turnround", "up", "night", "A", 240)
    }
