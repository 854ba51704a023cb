"""Made-up tables of a line Alder - Birch - Cedar - Dale, as people lay them out."""

import contextlib
import datetime
import re
from functools import partial

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from spreadsheets import CALLS, DOWN, GRID, UP, UP_GRID, noted, read_text, shown, turned

from trainpath.engine.formats import load
from trainpath.engine.model import InputError


@pytest.fixture
def read(tmp_path):
    return partial(read_text, tmp_path)


@pytest.fixture(params=["trains as columns", "trains as rows"])
def read_grid(request, read):
    turn = turned if "rows" in request.param else str
    return lambda text, **choices: read(turn(text), **choices)


def clock(write):
    return lambda text: re.sub(r"(\d+):(\d\d)", lambda m: write(int(m[1]), int(m[2])), text)


CLOCKS = {
    "dots": clock(lambda h, m: f"{h:02}.{m:02}"),
    "dots as numbers": clock(lambda h, m: f"{h + m / 100:g}"),
    "four digits": clock(lambda h, m: f"{h:02}{m:02}"),
    "digits as numbers": clock(lambda h, m: f"{100 * h + m}"),
    "h": clock(lambda h, m: f"{h}h{m:02}"),
    "am and pm": clock(lambda h, m: f"{h % 12 or 12}:{m:02} {'AP'[h > 11]}M"),
    "a and p": clock(lambda h, m: f"{h % 12 or 12}:{m:02}{'ap'[h > 11]}"),
    "fractions of a day": clock(lambda h, m: f"{(60 * h + m) / 1440:.9g}"),
    "note letters": lambda t: t.replace("8:20", "x8:20").replace("13:05", "13:05 b"),
    "tabs": lambda t: t.replace(",", "\t"),
    "semicolons": lambda t: t.replace(",", ";"),
    "titles and footnotes": lambda t: f"Made-up line\nFrom 8 January 2030\n\n{t}\nNo bicycles\n",
    "empty rows": lambda t: t.replace("\n", "\n\n"),
    "empty columns": lambda t: re.sub("(?m)^", ",", t.replace(",", ",,")),
}


@pytest.mark.parametrize("habit", CLOCKS)
@pytest.mark.parametrize("table", [GRID, turned(GRID), CALLS], ids=["columns", "rows", "calls"])
def test_habits_in_each_layout(read, table, habit):
    assert shown(read(CLOCKS[habit](table))) == DOWN


HABITS = {
    "German": lambda t: t.replace("Station", "Bahnhof").replace("arr", "an").replace("dep", "ab"),
    "letters": lambda t: t.replace("arr", "a").replace("dep", "d"),
    "Japanese": lambda t: t.replace("Station", "駅名").replace("arr", "着").replace("dep", "発"),
    "names twice": lambda t: t.replace("\n,", "\nBirch,"),
    "events in the names": lambda t: re.sub(",(arr|dep|(?=,101))", r" \1", t),
    "no events": lambda t: re.sub("arr|dep", "", t.replace("\n,", "\nBirch,")),
    "no corner": lambda t: t.replace("Station", ""),
    "other marks": lambda t: t.replace("|", "..").replace("12:50,", "12:50,X"),
    "platforms": lambda t: t.replace("Cedar", "Platform,,1,2,1\nCedar"),
    "journey times": lambda t: t + "Journey time,,0:30,0:25,0:18\n",
    "more headings": lambda t: "To,,Dale,Dale,Dale\n" + t.replace("Station", "Train no."),
    "both times in a cell": lambda t: t.replace("8:10,|,\n,dep,8:12", "8:10/8:12"),
    "numbers below": lambda t: t.partition("\n")[2] + "Train,,101,103,105\n",
    "upside down": lambda t: "\n".join(
        [*t.splitlines()[:1], *t.replace("\n,", "\nBirch,").splitlines()[:0:-1]]
    ),
}


@pytest.mark.parametrize("habit", HABITS)
def test_habits_of_grids(read_grid, habit):
    assert shown(read_grid(HABITS[habit](GRID))) == DOWN


def test_a_pair_of_columns_for_each_train(read_grid):
    table = """\
,101,,103,,105,
Station,Arr,Dep,Arr,Dep,Arr,Dep
Alder,,8:00,,12:50,,
Birch,8:10,8:12,,,,23:50
Cedar,8:20,8:20,13:05,13:05,23:58,23:58
Dale,8:30,,13:15,,0:08,
"""
    assert shown(read_grid(table)) == DOWN


@pytest.mark.parametrize("gap", ["", "\n", "\nTowards Alder\n"])
@pytest.mark.parametrize("habit", ["tabs", "four digits"])
@pytest.mark.parametrize("turn", [str, turned])
def test_stacked_tables_make_one_line(read, turn, gap, habit):
    timetable = read(CLOCKS[habit](turn(GRID) + gap + turn(UP_GRID)))
    assert shown(timetable) == DOWN | UP
    assert len(timetable.network.sections) == 3


def test_tables_side_by_side(read_grid):
    rows = zip(GRID.splitlines(), UP_GRID.splitlines(), strict=True)
    assert shown(read_grid("".join(f"{down},,{up}\n" for down, up in rows))) == DOWN | UP


def test_stations_in_the_middle_and_one_direction_read_upwards(read_grid):
    table = """\
101,103,105,,km,Station,,102,104
8:00,12:50,,dep,0,Alder,arr,9:30,15:25
8:10,,,arr,10,Birch,dep,9:20,
8:12,,23:50,dep,,Birch,arr,9:18,
8:20,13:05,23:58,dep,18,Cedar,dep,9:10,15:10
8:30,13:15,0:08,arr,28,Dale,dep,9:00,15:00
"""
    timetable = read_grid(table)
    assert shown(timetable) == DOWN | UP
    assert [station.km for station in timetable.network.stations] == [0, 10, 18, 28]


def test_trains_without_numbers_are_named_after_their_start(read_grid):
    timetable = read_grid("Alder,8:00,9:00,10:00\nBirch,8:10,9:10,10:10\nCedar,8:20,9:20,\n")
    assert list(shown(timetable)) == ["Alder 08:00", "Alder 09:00", "Alder 10:00"]


def test_a_branch_listed_within_the_line_is_not_passed(read_grid):
    table = ",1,3\nAlder,8:00,9:00\nBirch,8:10,9:10\nSpur End,8:15,\nCedar,,9:20\n"
    assert read_grid(table).trains[1].route == ("Alder", "Birch", "Cedar")


def test_trains_that_skip_different_stations_share_the_line(read_grid):
    table = ",1,3\nAlder,8:00,9:00\nBirch,8:10,\nFair Halt,,\nCedar,,9:20\nDale,8:30,9:30\n"
    routes = {train.route for train in read_grid(table).trains}
    assert routes == {("Alder", "Birch", "Fair Halt", "Cedar", "Dale")}


def test_passing_times(read_grid):
    table = ",,1,3,5\nAlder,d,8:00,9:00,10:00\nBirch,a,|,,\n,d,8:10,(9:10),10/10\n"
    table += "Cedar,a,8:20,9:20,10:20"
    assert [train.calls[1].stop for train in read_grid(table).trains] == [False] * 3


@pytest.mark.parametrize("halves", ["", ",AM,PM,\n"])
def test_a_twelve_hour_clock_without_am_and_pm(read_grid, halves):
    timetable = read_grid(halves + ",1,3,5\nAlder,9:00,12:50,6:00\nBirch,9:20,1:10,6:20\n")
    assert list(shown(timetable).values())[1:] == [
        "Alder 12:50, Birch 13:10",
        "Alder 18:00, Birch 18:20",
    ]
    assert noted(timetable, "no am or pm") == (not halves)


@pytest.mark.parametrize(
    "table",
    [
        GRID.replace("\nAlder", "\nDays,,Mo-Fr,,Sa+So\nAlder"),
        ",,Mondays to Fridays,,Weekends\n" + GRID,
        GRID.replace("\nAlder", "\nNotes,,,,A\nAlder") + "\nA = Saturdays and Sundays only\n",
    ],
)
def test_one_day_is_read(read, table):
    timetable = read(table)
    assert list(shown(timetable)) == ["101", "103"]
    assert noted(timetable, "Left out 1 train of other days than Wednesday: 105.")
    assert "105" in shown(read(table, day="Sunday"))
    assert shown(read(table, day="all")) == DOWN


@pytest.mark.parametrize("turn", [str, turned])
def test_titles_give_the_days_and_a_date_picks_one(read, tmp_path, turn):
    assert shown(read(f"Weekdays\n{turn(GRID)}\nSaturdays\n{turn(UP_GRID)}")) == DOWN
    assert shown(load(tmp_path / "table.txt", date=datetime.date(2030, 1, 12))) == UP


def test_types_can_be_left_out(read_grid):
    table = GRID.replace("\nAlder", "\nType,,N,N,W\nAlder")
    assert noted(read_grid(table), "All types were read together (N, W)")
    assert list(shown(read_grid(table, types="N"))) == ["101", "103"]


def test_a_wrong_layout_can_be_corrected(read):
    table = ",Lark,Owl\nAlder,8:00,8:05\nBirch,8:30,8:35\n"
    assert list(shown(read(table))) == ["Alder", "Birch"]
    assert list(shown(read(table, layout="columns"))) == ["Lark", "Owl"]


def test_what_a_grid_does_not_say_in_times_is_reported(read):
    timetable = read(
        ",1,,3\nAlder,8:00,and then,20:00\nBirch,8:10,hourly,20:10\nCedar,8:20,until,20:20"
    )
    assert list(shown(timetable)) == ["1", "3"]
    assert noted(timetable, "only said to repeat")


def test_a_working_timetable(read):
    table = """\
Signal ID,,1A23,2B05,6H12
Orig. Dep. Time,,05.00,06.10,07.00
Timing Load,,800,165,66
Dates,,SX,SX,SO
Alder,dep,0507,0610H,0700
Birch Jn,dep,05/12,06/16½,07/10
Cedar,arr,0520,0625,..
,plat,2,11,
,dep,0522,0626,07/25
Dale,arr,0530,0640,0745
"""
    assert shown(read(table)) == {
        "1A23": "Alder 05:07, Birch Jn (05:12), Cedar 05:20-05:22, Dale 05:30",
        "2B05": "Alder 06:10:30, Birch Jn (06:16:30), Cedar 06:25-06:26, Dale 06:40",
    }


def test_a_trains_name_in_two_rows(read_grid):
    table = "Zug,RB,RE\n,14001,4003\nAlder,5:07,6:10\nBirch,5:12,6:14\n"
    assert list(shown(read_grid(table))) == ["RB 14001", "RE 4003"]


def test_numbered_rows_are_no_train(read):
    table = "No,Station,101,103\n1,Alder,0800,0900\n2,Birch,0810,0910\n3,Cedar,0820,0920\n"
    assert list(shown(read(table))) == ["101", "103"]


def test_a_list_of_ends_is_not_taken_for_a_grid(read):
    with pytest.raises(InputError, match="only where a train starts and ends"):
        read("Train,From,Dep,To,Arr\n1,Alder,8:00,Birch,8:10\n2,Birch,9:00,Alder,9:10\n")


def test_a_train_with_no_readable_time_is_reported(read_grid):
    timetable = read_grid(",1,3,5\nAlder,8:00,9:00,10_00\nBirch,8:10,9:10,10_10\n")
    assert noted(timetable, "may be trains, as these are no times: '10_00'")


def test_a_mistyped_time_is_named_with_its_cell(read):
    with pytest.raises(InputError, match="Line 5, column 4: '13:65' is not a time"):
        read(GRID.replace("13:05", "13:65"))


@pytest.mark.parametrize(
    "header",
    [
        "Zugnummer,Betriebsstelle,Ankunft,Abfahrt",
        "N° de train,Gare,Heure d'arrivée,Heure de départ",
        "Treinnummer,Station,Aankomsttijd,Vertrek",
        "Tren,Estación,Llegada,Salida",
        "TRENO,STAZIONE,ARRIVO,PARTENZA",
        "车次,站名,到达时间,出发时间",
        "列車番号,駅名,着時刻,発時刻",
        "trip_id,stop_name,scheduled_arrival,scheduled_departure",
        "Train,Stop,Arr (hh:mm),Dep (hh:mm)",
        "Working,Station,Arr,Dep",
        "Zug,Betriebspunkt,an,ab",
        "Train,Station,Times,\n,,Arr,Dep",
    ],
)
def test_headers(read, header):
    assert shown(read(header + "\n" + CALLS.partition("\n")[2])) == DOWN


def test_calls_without_stations_are_not_taken_for_a_grid(read):
    with pytest.raises(InputError, match="Line 1 has no column for station"):
        read("train,arrival,departure\nR 1,,8:00\nR 1,8:10,8:12\nR 2,,9:00\nR 2,9:10,\n")


def test_a_day_of_the_journey_is_no_weekday(read):
    timetable = read("train,station,day,dep\n1.0,Alder,1,23:00\n1.0,Birch,2,1:00\n")
    assert shown(timetable) == {"1": "Alder 23:00, Birch 25:00"}


def test_calls_without_a_train_column(read):
    nameless = re.sub(r"(?m)^\w+,", "", CALLS)
    assert list(shown(read(nameless)).values()) == list(DOWN.values())
    header = "Location,Arr,Dep\n"
    stacked = f"Train 7\n{header}Alder,,8:00\nBirch,8:09,8:10\n\n"
    stacked += f"Train 9\n{header}Alder,,9:00\nBirch,9:09,\n"
    assert list(shown(read(stacked))) == ["7", "9"]


def test_calls_on_several_dates(read):
    def table(*starts):
        rows = (f"1,Alder,,2030-01-{s}:00\n1,Birch,2030-01-{s}:10,\n" for s in starts)
        return "train,station,arr,dep\n" + "".join(rows)

    assert len(read(table("08 23", "09 01")).trains) == 2
    assert shown(read(table("08 08", "09 08", "10 09"), day="2030-01-10")) == {
        "1": "Alder 09:00, Birch 09:10"
    }


def test_departures_alone_are_passes_where_stops_show_both_times(read):
    table = "Location,Arr,Dep\nAlder,,8:00\nBirch,,8:05½\nCedar,8:10,8:11\nDale,8:20,\n"
    assert shown(read(table)) == {
        "table": "Alder 08:00, Birch (08:05:30), Cedar 08:10-08:11, Dale 08:20"
    }
    assert read(table, passes="").trains[0].calls[1].stop


@pytest.mark.parametrize(
    ("listing", "choices", "km"),
    [
        ("station,km\nAlder,0\nBirch,10\nCedar,18\nDale,28", {}, 28),
        ("Distance (mi),Location\n0,ALDER [ALD]\n5,Birch\n12,Cedar\n20,Dale", {}, 32.187),
        ("Station,Mileage\nAlder,0m 00ch\nBirch,5m 40ch\nCedar,12m 0ch\nDale,20m 00ch", {}, 32.187),
        ("Bahnhof;Entfernung\nDale;28000\nAlder;0\nCedar;18000\nBirch;10000", {}, 28),
        ("Alder\t0\nBirch\t5\nCedar\t12\nDale\t20", {"unit": "miles"}, 32.187),
    ],
)
def test_a_station_list(read, tmp_path, listing, choices, km):
    (tmp_path / "list.csv").write_text(listing)
    timetable = read(GRID, stations=str(tmp_path / "list.csv"), **choices)
    assert shown(timetable) == DOWN
    assert timetable.network.distances_km(timetable.trains[0].route)[-1] == pytest.approx(km)
    with pytest.raises(InputError, match=r"list of stations, with no trains.*stations=FILE"):
        load(tmp_path / "list.csv")


def test_a_station_list_adds_its_own_stations_and_places_those_it_lacks(read, tmp_path):
    (tmp_path / "list.csv").write_text(
        "station,km\nAlder,0\nFair Halt,4\nCedar,20\nDale,30\nElm,35"
    )
    timetable = read(CALLS, stations=str(tmp_path / "list.csv"))
    line = ("Alder", "Fair Halt", "Birch", "Cedar", "Dale", "Elm")
    assert timetable.corridors[0].stations == line
    assert noted(timetable, "lacks Birch")


def test_a_list_of_other_stations_is_refused(read, tmp_path):
    (tmp_path / "list.csv").write_text("station,km\nOak,0\nPine,4\n")
    with pytest.raises(InputError, match="has none of the timetable's"):
        read(GRID, stations=str(tmp_path / "list.csv"))


def test_a_guessed_encoding_can_be_corrected(tmp_path):
    (tmp_path / "table.csv").write_bytes(GRID.replace("Birch", "Bęk").encode("cp1250"))
    offered = []
    guessed = load(tmp_path / "table.csv", offered=offered.append)
    assert [choice.key for choice in offered] == ["encoding", "layout", "stations"]
    assert "Bêk" in guessed.network.station_by_id
    chosen = load(tmp_path / "table.csv", choices={"encoding": "Central European"})
    assert "Bęk" in chosen.network.station_by_id


@settings(
    max_examples=150,
    deadline=None,
    derandomize=True,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(st.data())
def test_a_damaged_grid_gives_a_timetable_or_a_message(read, data):
    text = data.draw(st.sampled_from([GRID + UP_GRID, turned(GRID), CLOCKS["dots"](GRID)]))
    fillers = st.sampled_from([*",\n|-.:0", "", "km", "arr", "Days", "Train", "25:00", "Birch"])
    for _ in range(data.draw(st.integers(1, 4))):
        start = data.draw(st.integers(0, len(text)))
        text = text[:start] + data.draw(fillers) + text[start + data.draw(st.integers(0, 9)) :]
    with contextlib.suppress(InputError):
        assert read(text).trains
