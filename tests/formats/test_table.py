import csv
import datetime
import re
from dataclasses import replace

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from railway import line, train, with_call

from trainpath.engine.formats import load, save
from trainpath.engine.model import InputError, Section, parse_time, validate
from trainpath.engine.rules import check

HEADER = "train,station,km,arrival,departure,stop\n"
QUICK = settings(
    max_examples=120,
    deadline=None,
    derandomize=True,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "table.csv").write_bytes(text.encode(encoding))
        timetable = load(tmp_path / "table.csv")
        validate(timetable)
        return timetable

    return read


@pytest.fixture
def written(tmp_path):
    def written(timetable):
        save(timetable, tmp_path / "out.csv")
        return (tmp_path / "out.csv").read_text(encoding="utf-8")

    return written


def runs(timetable):
    name = timetable.network.place_name
    return [
        (
            t.name,
            t.category,
            [(name(c.station), c.arrival_s, c.departure_s, c.stop) for c in t.calls],
        )
        for t in timetable.trains
    ]


def lengths_km(timetable):
    return {s.start + s.end: s.length_km for s in timetable.network.sections}


def six_columns(text):
    return "".join(",".join(row.split(",")[:6]) + "\n" for row in text.splitlines())


def test_the_plain_table(read, branch_line):
    timetable = read(branch_line)
    down, up = timetable.trains
    assert timetable.daily
    assert timetable.corridors[0].stations == ("Åsby", "Brücke", "Crête", "Dale End")
    assert timetable.network.distances_km(down.route) == [0, 10.5, 21, 30]
    assert [call.stop for call in down.calls] == [True, True, False, True]
    assert down.calls[0].arrival_s == down.calls[0].departure_s == parse_time("8:00")
    # R 2 has no row for Crête, which lies between its first two stations.
    assert [(c.station, c.stop, c.estimated) for c in up.calls][1] == ("Crête", False, True)
    assert up.arrival_s == parse_time("24:12")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings(read, branch_line, encoding):
    assert runs(read(branch_line, encoding)) == runs(read(branch_line))


HABITS = {
    "semicolons and decimal commas": lambda t: t.replace(",", ";").replace("10.5", "10,5"),
    "tabs": lambda t: t.replace(",", "\t"),
    "spaces": lambda t: t.replace(",", " , "),
    "header": lambda t: t.replace(HEADER, "Train No.,STATION,Km,Arr.,Departure time,Stop\n"),
    "title and blank rows": lambda t: "Summer, draft 2\n\n" + t.replace("\n", "\r\n,,,,,\r\n"),
    "old Mac line ends": lambda t: t.replace("\n", "\r"),
    "no seconds": lambda t: re.sub(r"0?(\d+:\d\d):00", r"\1", t),
    "clock wraps": lambda t: t.replace(",24:", ",00:"),
    "twelve hours": lambda t: t.replace("23:40:00", "11:40 PM").replace("24:12:00", "12:12am"),
    "words": lambda t: t.replace(",1\n", ",TRUE\n").replace(",0\n", ",no\n"),
    "merged cells": lambda t: t.replace("R 1,Br", ",Br").replace("R 1,Cr", ",Cr"),
    "case of a station": lambda t: t.replace("R 2,Brücke", "R 2,BRÜCKE"),
    "km given once": lambda t: t.replace("R 2,Brücke,10.5", "R 2,Brücke,"),
}


@pytest.mark.parametrize("habit", HABITS)
def test_habits_of_people_and_spreadsheets(read, branch_line, habit):
    clean, varied = read(branch_line), read(HABITS[habit](branch_line))
    assert runs(varied) == runs(clean)
    assert varied.network == clean.network


def test_without_km_and_stop(read):
    timetable = read("train,station,arrival,departure\n1,A,,8:00\n1,B,8:06,8:07\n1,C,8:19,\n")
    # 6 and 12 minutes at an assumed 60 km/h.
    assert lengths_km(timetable) == {"AB": 6, "BC": 12}
    assert all("length_km" in section.inferred for section in timetable.network.sections)
    assert all(call.stop for call in timetable.trains[0].calls)


@pytest.mark.parametrize(("leaves_c", "stops_at_b"), [("8:20", True), ("8:21", False)])
def test_equal_times_are_a_pass_only_where_stops_show_a_dwell(read, leaves_c, stops_at_b):
    rows = f"1,A,0,8:00,8:00\n1,B,9,8:10,8:10\n1,C,19,8:20,{leaves_c}\n1,D,29,8:30,8:30\n"
    calls = read(HEADER + rows).trains[0].calls
    assert [call.stop for call in calls] == [True, stops_at_b, True, True]


def test_km_may_fall_or_stay(read):
    timetable = read(HEADER + "1,A,90,,8:00\n1,B,80,8:10,8:10\n1,C,80,8:11,8:11\n1,D,80,8:31,\n")
    # No train needs 20 min for no distance, so C to D is guessed, at the 60 km/h of A to B.
    assert lengths_km(timetable) == {"DC": 20, "CB": 0, "BA": 10}


def test_rows_sorted_by_time_and_a_train_that_comes_back(read):
    timetable = read(HEADER + "1,A,0,,8:00\n2,A,0,,8:05\n1,B,5,8:06,8:30\n2,B,5,8:11\n1,A,0,8:36\n")
    assert [run.route for run in timetable.trains] == [("A", "B", "A"), ("A", "B")]


def test_two_trains_of_one_name(read):
    timetable = read(HEADER + "S,A,0,,9:00\nS,B,5,9:06,\nS,A,0,,8:00\nS,B,5,8:06,\n")
    assert [(run.id, run.name) for run in timetable.trains] == [("S", "S"), ("S (2)", "S")]


def test_what_is_not_read_is_reported(read):
    notes = read("train,station,departure,driver\n1,A,8:00,x\n1,B,8:10,x\nStub,A,9:00,y\n").notes
    assert "Columns that were not read: driver." in notes
    assert "Left out 1 train with fewer than two timed stations: Stub." in notes


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER, "header but no trains"),
        ("train,km,arrival\n", "Line 1 has no column for station"),
        ("train,station,arr,arrival\n", "more than one column for arrival"),
        (HEADER + "1,A,0,,8:61,1\n", "Line 2, column departure: '8:61' is not a time"),
        (HEADER + "1,A,far,,8:00,1\n", "Line 2, column km: 'far' is not a distance"),
        (HEADER + "1,A,0,,8:00,maybe\n", "Line 2, column stop"),
        (HEADER + "1,,0,,8:00,1\n", "Line 2, column station"),
        (HEADER + "1,A,0,5,,8:00,1\n", "Line 2 has 7 cells"),
        (HEADER + "1,A,0,,8:00\n\n1,B,5,7:50,\n", "Line 4, column arrival: train 1 goes back"),
        (HEADER + '1,"A,0,,8:00\n' + "1,B,5,8:10,\n" * 5, "Line 2 opens a quotation mark"),
        (HEADER + "1,A,0,,8:00\n", "no train that can be read"),
    ],
)
def test_faults_are_named_with_their_place(read, text, message):
    with pytest.raises(InputError, match=f"table.csv: .*{message}"):
        read(text)


def test_a_round_trip_keeps_waits_tracks_and_categories(read, written):
    waiting = with_call(train("F", "C 7:00, B 7:20-7:25, A 7:45", "freight"), 1, stop=False)
    wrong_line = with_call(train("1", "C 8:00, B 8:10, A 8:20"), 0, line_track=1)
    before = line([2, 3, 2], waiting, wrong_line, train("2", "C 8:01, B 8:06, A 8:11", "fast"))
    assert check(before) == []
    after = read(written(before))
    assert runs(after) == runs(before)
    assert check(after) == []
    assert after.network.station("B").tracks == 3


def test_a_bypass_of_equal_length_survives(read, written):
    plain = line([2, 2, 2], train("1", "A 8:00, B 8:10, C 8:20"), train("2", "A 8:01, C 8:21"))
    sections = (*plain.network.sections, Section(start="A", end="C", length_km=20))
    before = replace(plain, network=replace(plain.network, sections=sections))
    assert runs(read(written(before))) == runs(before)


def test_km_on_a_ring_counts_along_each_run(read, written):
    plain = line([2, 2, 2], train("1", "B 8:00, C 8:10, A 8:25, B 8:35"))
    sections = (*plain.network.sections, Section(start="A", end="C", length_km=15))
    text = written(replace(plain, network=replace(plain.network, sections=sections)))
    assert [row["km"] for row in csv.DictReader(text.splitlines())] == ["0", "10", "25", "35"]
    assert lengths_km(read(six_columns(text))) == {"AB": 10, "BC": 10, "CA": 15}


def test_only_the_service_days_trains_are_written(read, written):
    dated = line(
        [2, 2],
        train("Yesterday", "A 0:30, B 0:40", day=-1),
        with_call(train("Early extra", "A 0:00, B 0:05"), 0, arrival_s=-300, departure_s=-300),
        train("Late extra", "A 24:15, B 24:25"),
        train("Tomorrow", "A 24:40, B 24:50", day=1),
        date=datetime.date(2030, 1, 8),
    )
    assert runs(read(written(dated))) == runs(dated)[1:3]


NAMES = ["=1+1", "+x", "-x", "@x", "'=x", "'s-Hertogenbosch", 'a,"b";c', "Same", "Same", "same"]


def test_names_stay_text_and_apart(read, written):
    trains = [
        replace(train(str(k), f"{'ABCDEFGHI'[k]} 8:00, {'BCDEFGHIJ'[k]} 8:10"), name=NAMES[k])
        for k in range(9)
    ]
    plain = line([2] * 10, *trains)
    stations = tuple(replace(s, name=n) for s, n in zip(plain.network.stations, NAMES, strict=True))
    before = replace(plain, network=replace(plain.network, stations=stations))
    text = written(before)
    assert not any(
        cell.startswith(tuple("=+-@")) for r in csv.reader(text.splitlines()) for cell in r
    )
    after = read(text)
    assert runs(after) == runs(before)
    assert len(after.network.stations) == 10


@pytest.mark.parametrize(
    "name", ["007", "1E23", "3/4", "12.50", "1-2", "8:05", "Mar 5", "TRUE", "https://a.example"]
)
def test_no_name_becomes_a_number_a_date_or_a_link(read, written, name):
    before = line([2, 2], train(name, "A 8:00, B 8:10"), train("101", "A 9:00, B 9:10"))
    text = written(before)
    assert {row["train"] for row in csv.DictReader(text.splitlines())} == {"'" + name, "101"}
    assert runs(read(text)) == runs(before)


def test_station_tracks_are_kept(read, written):
    before = line([2, 3, 2], with_call(train("1", "A 8:00, B 8:10-8:12, C 8:22"), 1, track=3))
    assert [call.track for call in read(written(before)).trains[0].calls] == [None, 3, None]


@st.composite
def legal_timetables(draw):
    """Random trains around midnight, of which each is kept if it adds no conflict."""
    tracks = draw(st.sampled_from([1, 2]))
    timetable = line([tracks + draw(st.integers(0, 2)) for _ in range(5)], tracks=tracks)
    for number in range(draw(st.integers(1, 14))):
        first = draw(st.integers(0, 3))
        route = "ABCDE"[first : draw(st.integers(first + 2, 5))][:: draw(st.sampled_from([1, -1]))]
        minute, calls = draw(st.integers(22 * 60, 26 * 60)) % 1440, []
        for station in route:
            leaves = minute + draw(st.sampled_from([0, 0, 1, 12]))
            times = [f"{m // 60}:{m % 60:02d}" for m in sorted({minute, leaves})]
            calls.append(f"{station} {'-'.join(times)}")
            minute = leaves + draw(st.integers(5, 12))
        more = timetable.with_trains([train(f"T{number}", ",".join(calls), "fast")])
        timetable = timetable if check(more) else more
    return timetable


@QUICK
@given(legal_timetables())
def test_a_legal_timetable_reads_back_legal(read, written, timetable):
    text = written(timetable)
    assert runs(read(text)) == runs(timetable)
    assert check(read(text)) == []
    inferred = read(six_columns(text))
    assert check(inferred) == []
    assert max(s.tracks for s in inferred.network.sections) <= timetable.network.sections[0].tracks


@QUICK
@given(st.data())
def test_random_damage_gives_a_valid_timetable_or_a_message(read, branch_line, data):
    text = branch_line
    for _ in range(data.draw(st.integers(1, 3))):
        start = data.draw(st.integers(0, len(text)))
        filler = data.draw(st.text('0123456789:,;."\n-e', max_size=3))
        text = text[:start] + filler + text[start + data.draw(st.integers(0, 9)) :]
    try:
        conflicts = check(read(text))
    except InputError as error:
        message = str(error)
    else:
        assert all(conflict.inherited for conflict in conflicts)
        return
    assert "table.csv: " in message
