from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from trainpath.engine.editing.lines import NewLine, with_line
from trainpath.engine.editing.station_list import read_stations
from trainpath.engine.model import InputError, Timetable, validate


def built(text, **details):
    timetable = with_line(Timetable(), NewLine(stations=read_stations(text), **details))
    validate(timetable)
    return timetable


@pytest.mark.parametrize(
    "text",
    [
        "Aston 0 2\nSt Mary Cray 7.5 1\nCarlby 12 3",
        "Aston,0,2\nSt Mary Cray,7.5,1\nCarlby,12,3",
        "Aston, 0, 2\nSt Mary Cray, 7.5, 1\nCarlby, 12, 3\n\n",
        "Aston;0;2\r\nSt Mary Cray;7,5;1\r\nCarlby;12;3",
        "Aston 0,0 2\nSt Mary Cray 7,5 1\nCarlby 12,0 3",
        "Aston\t0\t2\nSt Mary Cray\t7.5\t1\nCarlby\t12\t3\t\t",
        "0 Aston 2\n7.5 St Mary Cray 1\n12 Carlby 3",
        "0,Aston,2\n7.5,St Mary Cray,1\n12,Carlby,3",
        "km\tStation\tTracks\n0\tAston\t2\n7,5\tSt Mary Cray\t1\n12\tCarlby\t3",
        "Station,Tracks,km\nAston,2,0\nSt Mary Cray,1,7.5\nCarlby,3,12",
        "1. Aston (0 km, 2 tracks)\n2. St Mary Cray (7.5 km, 1 track)\n3. Carlby (12 km, 3 tracks)",
        "- Aston: km 0, 2 tracks\n- St Mary Cray: km 7,5, 1 track\n- Carlby - km 12 3 tracks",
        "Aston K0+000 2\nSt Mary Cray 7+500 1\nCarlby K12+000 3",
        "Aston 0, 2\nSt Mary Cray 7.5, 1\nCarlby 12, 3 tracks",
        "Aston　０　２\nSt Mary Cray　７．５　１\nCarlby　１２　３",
        "Aston 0 2, St Mary Cray 7.5 1, Carlby 12 3",
        "Aston, 0, 2; St Mary Cray, 7.5 km, 1; Carlby 12, 3 tracks",
    ],
)
def test_the_usual_ways_of_typing_a_list_give_the_same_stations(text):
    assert [(s.name, s.km, s.tracks) for s in read_stations(text)] == [
        ("Aston", 0, 2),
        ("St Mary Cray", 7.5, 1),
        ("Carlby", 12, 3),
    ]


@pytest.mark.parametrize(
    "text", ["A 0 mi\nB 2.5 miles", "Station\tMiles\nA\t0\nB\t2.5", "A 0m 0ch\nB 2m 40ch"]
)
def test_miles_become_km(text):
    assert built(text).network.sections[0].length_km == 4.023


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("北京 → 天津 → 济南", ["北京", "天津", "济南"]),
        ("Baden-Baden - Bühl", ["Baden-Baden", "Bühl"]),
        ("City\nTerminal 2\n22nd Street", ["City", "Terminal 2", "22nd Street"]),
        ("City 0\nTerminal 2 8.5\nHalle (Saale) 12", ["City", "Terminal 2", "Halle (Saale)"]),
        ("City\t0\nTerminal 2\t8\nBern, Bahnhof\t12", ["City", "Terminal 2", "Bern, Bahnhof"]),
    ],
)
def test_names_keep_their_numbers_hyphens_and_brackets(text, names):
    assert [station.name for station in read_stations(text)] == names


def test_what_is_left_out_is_assumed_and_marked():
    network = built("A 30\nB (halt)\nC 20 3\nD", speed_kmh=80, headway_s=240).network
    assert [(s.km, s.tracks, s.inferred) for s in network.stations] == [
        (30, 2, ("tracks",)),
        (25, 1, ("km",)),
        (20, 3, ()),
        (15, 2, ("tracks", "km")),
    ]
    assert {(s.length_km, s.tracks, s.speed_kmh, s.headway_s) for s in network.sections} == {
        (5, 1, 80, 240)
    }


def test_distances_can_count_from_the_station_before():
    network = built("A 0\nB 7\nC 4", stepwise=True, tracks=2).network
    assert [station.km for station in network.stations] == [0, 7, 11]


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("", "at least two stations"),
        ("A 0\nB 7\nC 4", "Line 3: the distances turn back at C"),
        ("A\n\nB\na", "Line 4: a is on line 1 too"),
        ("A;0\nB;far", "Line 2, B: 'far' is not a distance"),
        ("A;0;2\nB;4;1.5", "Line 2, B: '1.5' is not a number of tracks"),
        ("A 0\n12", "Line 2: the station has no name"),
        ("A 0 2\nB 4 0", "Station B: the number of tracks"),
    ],
)
def test_a_bad_list_is_refused_at_its_line(text, complaint):
    with pytest.raises(InputError, match=complaint):
        built(text)


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from([*"AB站01²٣.,;+-()\t \n\n", " km", " mi", " tracks"]), max_size=25))
def test_any_text_gives_a_valid_line_or_a_complaint(parts):
    with suppress(InputError):
        built("".join(parts))
