import datetime
from pathlib import Path

import pytest
from railway import shared_file, times

from trainpath.engine.formats import load
from trainpath.engine.model import InputError, format_time

VALLEY = (Path(__file__).resolve().parents[1] / "fixtures/valley.fpl").read_text(encoding="utf-8")
NETWORK = """<jTrainGraph_timetable version="100"><stations>
  <sta name="C" km="0:20.0" fpl-id="3" fpl-rt="0"/>
  <sta name="A" km="0:0.0" fpl-id="1" fpl-rt="0" tr="0:2"/>
  <sta name="B" km="0:8.0;1:0.0" fpl-id="2" fpl-rt="0,1" tr="0:2;1:1"/>
  <sta name="D" km="1:5.5" fpl-id="7" fpl-rt="1"/>
</stations><trains>
  <tr name="1"><t fpl-id="7" d="08:00"/><t fpl-id="2" d="08:07"/><t fpl-id="1" a="08:15"/></tr>
</trains></jTrainGraph_timetable>"""


@pytest.fixture
def read(tmp_path):
    def read(text=VALLEY, **options):
        (tmp_path / "plan.xml").write_text(text, encoding="utf-8")
        return load(tmp_path / "plan.xml", **options)

    return read


def sections(timetable):
    return {(s.start, s.end): (s.length_km, s.tracks) for s in timetable.network.sections}


def stops(timetable, train_id):
    return [call.stop for call in timetable.train(train_id).calls]


def test_lengths_use_the_km_on_each_side_and_only_a_second_track_is_believed(read):
    valley = read()
    assert sections(valley) == {
        ("Älder", "Birch"): (8, 2),
        ("Birch", "Fair Halt"): (4, 1),
        ("Fair Halt", "Cedar"): (8, 1),
    }
    assert "tracks" not in valley.network.section("Älder", "Birch").inferred
    meeting = read(VALLEY.replace('d="08:30"', 'd="08:14"'))
    assert meeting.network.section("Fair Halt", "Cedar").tracks == 2


def test_both_directions_and_midnight(read):
    valley = read()
    assert (
        times(valley, "R 101") == "Älder 08:00, Birch 08:07-08:08:30, Fair Halt 08:13, Cedar 08:20"
    )
    assert valley.train("R 102").route == ("Cedar", "Fair Halt", "Birch", "Älder")
    assert format_time(valley.train("900").arrival_s) == "24:15:00"


def test_a_single_time_is_a_pass_except_at_a_request_stop_or_by_choice(read):
    assert stops(read(), "R 101") == [True, True, True, True]
    assert stops(read(), "R 102") == [True, False, False, True]
    assert stops(read(choices={"single": "stop"}), "R 102") == [True, False, True, True]
    assert stops(read(NETWORK), "1") == [True, True, True]  # no train there has a dwell


def test_station_tracks(read):
    valley = read()
    assert valley.network.station("Älder").tracks == 3
    assert [call.track for call in valley.train("R 101").calls] == [2, 2, None, None]
    assert valley.train("R 102").calls[-1].track == 3


def test_one_weekday_is_read_and_the_others_are_counted(read):
    assert "Left out 1 train of other days: Sunday." in read().notes
    sunday = read(choices={"day": "Sunday"})
    assert set(sunday.train_by_id) == {"R 101", "R 102", "Sunday"}
    assert sunday.daily
    assert read(date=datetime.date(2030, 1, 13)) == sunday
    with pytest.raises(InputError, match=r"a Saturday\. The file has trains on: Monday"):
        read(VALLEY.replace("1111111", "1000000"), date=datetime.date(2030, 1, 12))


def test_transitions_are_turnrounds_on_their_days(read):
    (link,) = read().links
    assert (link.kind, link.from_train, link.from_call, link.to_train) == (
        "turnround",
        "R 101",
        3,
        "R 102",
    )
    assert read(choices={"day": "sunday"}).links == ()


def test_freight_is_told_by_comment_and_then_by_colour(read):
    assert [train.category == "freight" for train in read().trains] == [False, True, False]
    brown = VALLEY.replace("#000000", "#804000", 2).replace(
        '"R 101" cm=""', '"R 101" cm="Güterzug"'
    )
    brown = brown.replace("0000001", "1111111")
    assert [train.category == "freight" for train in read(brown).trains] == [True] * 3 + [False]


def test_linked_repeats_count_once_whether_or_not_they_are_spelt_out(read):
    linked = VALLEY.replace(
        "</ti>", '<tl tlc="2" tld="60" tli="2;3" tlt="True" tln="Auto;R 101;2"/></ti>', 1
    )
    linked = linked.replace("</ta>", '<tl tlc="1" tld="01:00" tln="Special;Later"/></ta>', 1)
    spelt = """<ti name="R 103" islink="true" id="0">
        <t d="09:00"/><t a="09:07" d="09:08:30"/><t d="09:13"/><t a="09:20"/></ti>"""
    for text in linked, linked.replace("<ta ", spelt + "<ta ", 1):
        valley = read(text)
        starts = {train.name: format_time(train.departure_s)[:5] for train in valley.trains}
        assert len(valley.trains) == 6
        assert [starts[name] for name in ("R 103", "R 105", "Later")] == ["09:00", "10:00", "09:30"]
        pairs = [(link.from_train, link.to_train) for link in valley.links]
        assert pairs == [("R 101", "R 102"), ("R 103", "Later")]
    with pytest.raises(InputError, match="more than 200,000 trains"):
        read(linked.replace('tlc="2"', 'tlc="2000000000"'))


def test_a_network_is_ordered_by_each_route(read):
    network = read(NETWORK)
    assert sections(network) == {("A", "B"): (8, 2), ("B", "C"): (12, 2), ("B", "D"): (5.5, 1)}
    assert times(network, "1") == "D 08:00, B 08:07, A 08:15"


def test_version_8_has_one_km(read):
    old = VALLEY.replace('"012"', '"008"').replace("kml=", "x=").replace("kmr=", "km=")
    assert (
        read(old.replace('km="100.0"', 'km="-8.0"')).network.section("Älder", "Birch").length_km
        == 8
    )


def test_namesakes_stay_apart_and_untimed_trains_are_counted(read):
    valley = read(VALLEY.replace("Cedar", "Birch").replace("R 102", "R 101"))
    assert [station.name for station in valley.network.stations].count("Birch") == 2
    assert [train.name for train in valley.trains].count("R 101") == 2
    notes = read(VALLEY.replace("<trains>", '<trains><ti name="Draft"/>')).notes
    assert "Left out 1 train with fewer than two timed stations: Draft." in notes


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('d="08:13"', 'd="8h"', "Train 'R 101': Line 14, <t>: d is '8h', not a time"),
        ('<t a="" d="08:13"/>', "", "Line 13, <ti> 'R 101': it has 3 rows of times for 4 stations"),
        ('kml="4.0"', 'kml="four"', "Line 9, <sta> 'Fair Halt': kml is 'four', not a number"),
        ("1111100", "11111", "not seven days"),
        ("trains>", "drafts>", "4 stations but no trains"),
    ],
)
def test_faults(read, old, new, message):
    with pytest.raises(InputError, match=message):
        read(VALLEY.replace(old, new))


@pytest.mark.parametrize(
    ("file", "stations", "trains", "name", "start", "end"),
    [
        ("selketalbahn_1984.fpl", 3, 12, "69711", "Alexisbad 08:31", "Harzgerode 08:41"),
        ("indonesia_cikampek.xml", 10, 103, "294B", "TJS 23:57", "HGL 24:31"),
        ("den_haag_dortmund.fpl", 49, 196, "BR 229-01", "Centraal 05:58", "Hauptbahnhof 08:35:15"),
        ("fpledit_network_crossing.fpl", 3, 11, "P-overlap-end", "A 01:00", "C 01:20"),
    ],
)
def test_public_files(file, stations, trains, name, start, end):
    timetable = load(shared_file(f"timetables/fpl/{file}"))
    assert (len(timetable.network.stations), len(timetable.trains)) == (stations, trains)
    first, *_, last = times(timetable, name).split(", ")
    assert first.endswith(start)
    assert last.endswith(end)
