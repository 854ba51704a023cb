import csv
import datetime
import io
import zipfile
from dataclasses import replace
from itertools import groupby, pairwise

import pytest
from valley_feed import WEDNESDAY, edit, links, read, runs

from trainpath.engine.formats import default_date, load, sample_names, save
from trainpath.engine.model import InputError, Link, parse_time


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out.zip"


def tables(path):
    with zipfile.ZipFile(path) as archive:
        return {
            name.removesuffix(".txt"): list(
                csv.DictReader(io.StringIO(archive.read(name).decode()))
            )
            for name in archive.namelist()
        }


def shifted(train, shift_s):
    calls = (
        replace(c, arrival_s=c.arrival_s + shift_s, departure_s=c.departure_s + shift_s)
        for c in train.calls
    )
    return replace(train, calls=tuple(calls))


def lengths(timetable):
    return {frozenset((s.start, s.end)): round(s.length_km, 3) for s in timetable.network.sections}


@pytest.mark.parametrize("name", sample_names())
def test_a_daily_timetable_comes_back_on_any_date(name, out):
    timetable = load(f"sample:{name}")
    save(timetable, out)
    back = read(out)
    assert runs(back, days=[0]) == runs(timetable)
    assert lengths(back).items() <= lengths(timetable).items()
    assert {s.latitude for s in back.network.stations} <= {
        s.latitude for s in timetable.network.stations
    }


def test_a_dated_timetable_keeps_its_date_and_neighbours_when_clocks_change(valley, out):
    edit(valley, "agency.txt", "Etc/UTC", "Europe/Berlin")
    edit(valley, "calendar.txt", "0,0,20300107,20300120", "1,1,20300301,20300430")
    timetable = read(valley, datetime.date(2030, 3, 30))
    save(timetable, out)
    back = load(out)
    assert back.date == default_date(out) == timetable.date
    assert runs(back) == runs(timetable)
    assert back.train("express").calls == timetable.train("express").calls


@pytest.mark.parametrize("date", [None, WEDNESDAY])
def test_negative_times(valley, out, date):
    whole = read(valley)
    trains = tuple(shifted(t, -parse_time("8:05")) for t in whole.trains if t.day == 0)
    timetable = replace(whole, date=date, known_s=None, trains=trains)
    save(timetable, out)
    first = next(row for row in tables(out)["stop_times"] if row["trip_id"] == "down")
    assert first["departure_time"] == "23:55:00"
    assert runs(read(out), days=[0]) == runs(timetable)


def linked(valley):
    def link(kind, one, one_call, other, other_call, **more):
        ends = {"from_call": one_call, "to_call": other_call}
        return Link(kind=kind, from_train=one, to_train=other, **ends, **more)

    stated = (
        link("turnround", "up", 4, "express", 0, min_s=900),
        link("turnround", "express", 4, "up@+1", 0),
        link("connection", "down", 1, "up", 3, min_s=60, guaranteed=True),
        link("connection", "up", 3, "down", 1, min_s=90),
    )
    return replace(read(valley), links=stated)


def test_links_come_back(valley, out):
    timetable = linked(valley)
    save(timetable, out)
    assert {t["trip_id"] for t in tables(out)["trips"] if t["block_id"]} == {"up", "express"}
    found = {
        (kind, one, other.split("@")[0], *rest) for kind, one, other, *rest in links(read(out))
    }
    assert found == {(k, one, other.split("@")[0], *r) for k, one, other, *r in links(timetable)}


def test_the_feed_keeps_to_the_specification(valley, out):
    timetable = linked(valley)
    stations = tuple(replace(s, latitude=None, longitude=None) for s in timetable.network.stations)
    save(replace(timetable, network=replace(timetable.network, stations=stations)), out)
    feed = tables(out)

    def column(table, name):
        return {row[name] for row in feed[table]}

    platforms = {row["stop_id"] for row in feed["stops"] if row["location_type"] == "0"}
    assert all(feed["agency"][0].values())
    assert len(column("stops", "stop_lon")) == len(stations)
    assert column("stop_times", "stop_id") | column("transfers", "to_stop_id") <= platforms
    assert column("stop_times", "trip_id") == column("trips", "trip_id")
    assert column("trips", "service_id") == column("calendar_dates", "service_id")
    assert column("trips", "shape_id") == column("shapes", "shape_id")
    assert column("trips", "route_id") == column("routes", "route_id")
    assert column("routes", "route_type") == {"2"}
    for _, rows in groupby(feed["stop_times"], lambda row: row["trip_id"]):
        for row, following in pairwise(rows):
            assert 0 <= parse_time(row["departure_time"]) <= parse_time(following["arrival_time"])
            assert float(row["shape_dist_traveled"]) < float(following["shape_dist_traveled"])


def test_names_stay_text_and_namesakes_stay_apart(valley, out):
    whole = read(valley)
    names = ["=1+1", 'Birch, "Old"', "Halt Track 1", "Halt Track 2", "@home"]
    stations = tuple(
        replace(station, name=name, latitude=50.0)
        for station, name in zip(whole.network.stations, names, strict=True)
    )
    trains = tuple(replace(train, name="-R") for train in whole.trains)
    timetable = replace(
        whole, name="+x", network=replace(whole.network, stations=stations), trains=trains
    )
    save(timetable, out)
    cells = [cell for table in tables(out).values() for row in table for cell in row.values()]
    assert not [cell for cell in cells if cell.startswith(("=", "+", "-", "@"))]
    assert (runs(read(out)), read(out).name) == (runs(timetable), "+x")


def test_no_trains_make_no_feed(valley, out):
    with pytest.raises(InputError, match="at least one train"):
        save(replace(read(valley), trains=()), out)
