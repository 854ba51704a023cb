from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from railway import line, train, with_call

from trainpath.engine import InputError, Network, Section, Station, find_station, find_train
from trainpath.engine.model import format_duration, format_time, parse_time, parse_window, validate
from trainpath.engine.model.clock import within_window_s
from trainpath.engine.model.routes import find_route


@given(st.integers(-200_000, 400_000))
def test_times_round_trip(time_s):
    assert parse_time(format_time(time_s)) == time_s


def test_windows_over_midnight():
    assert parse_window("23:30-00:30") == (84_600, 88_200)
    assert parse_window("-00:10-00:10") == (-600, 600)
    assert parse_window("9:00") == (32_400, 32_400)
    assert within_window_s(600, 84_600, 88_200) == 87_000


@pytest.mark.parametrize("text", ["", "9", "9:60", "noon", "9:00-"])
def test_bad_times(text):
    with pytest.raises(InputError, match="not a time"):
        parse_window(text)


def test_durations():
    assert [format_duration(s) for s in (45, 360, 150, 11_100)] == [
        "45 s",
        "6 min",
        "2 min 30 s",
        "3 h 05 min",
    ]


NAMES = ("Ploieşti Sud", "Ploieşti", "Măneciu", "Łódź", "Halt", "Halt", "Mara", "Zug")
NETWORK = Network(stations=tuple(Station(id=f"s{k}", name=name) for k, name in enumerate(NAMES)))


@pytest.mark.parametrize(
    ("text", "station"),
    [("ploiesti", "s1"), ("PLOIEȘTI  s", "s0"), ("man", "s2"), ("lodz", "s3"), ("s5", "s5")],
)
def test_stations_are_found_by_name_prefix_or_id(text, station):
    assert find_station(NETWORK, text).id == station


@pytest.mark.parametrize(
    ("text", "message"),
    [("ma", "Măneciu, Mara"), ("Halt", r"Halt \(id s4\)"), ("Manecu", "Nearest: Măneciu")],
)
def test_a_miss_suggests_names(text, message):
    with pytest.raises(InputError, match=message):
        find_station(NETWORK, text)


def test_a_name_means_the_train_of_the_service_day():
    tomorrow = replace(train("101", "A 32:00, B 32:10"), id="101+1", day=1)
    timetable = line([2, 2], tomorrow, train("101", "A 8:00, B 8:10"))
    assert find_train(timetable, "101").day == 0
    assert find_train(timetable, "101+1").day == 1


def test_the_route_is_the_quickest_unless_a_via_says_otherwise():
    network = line([2, 2, 2, 2]).network
    bypass = Section(start="A", end="C", length_km=15)
    network = replace(network, sections=(*network.sections[:2], bypass))
    assert find_route(network, "AC") == ("A", "C")
    assert find_route(network, "ABC") == ("A", "B", "C")
    with pytest.raises(InputError, match="No line leads from A to D"):
        find_route(network, "AD")


@pytest.mark.parametrize(
    ("run", "message"),
    [
        (train("1", "A 8:00, C 8:20"), "Train 1: There is no section between A and C"),
        (train("1", "A 8:00, B 7:50"), "reaches B at 07:50:00, before it leaves A"),
        (train("1", "A 8:00, B 8:10", "tram"), "no category 'tram'"),
        (
            with_call(train("1", "A 8:00, B 8:10"), 0, line_track=3),
            "line track must be from 1 to 2",
        ),
    ],
)
def test_validation_names_the_train_and_the_place(run, message):
    with pytest.raises(InputError, match=message):
        validate(line([2, 2, 2], run))
