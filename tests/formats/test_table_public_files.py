import pytest
from railway import shared_file
from spreadsheets import noted, shown

from trainpath.engine.formats import load
from trainpath.engine.model import InputError


def table(name):
    return shared_file(f"timetables/tables/{name}")


def ends(timetable, train):
    calls = shown(timetable)[train].split(", ")
    return calls[0], calls[-1]


def size(timetable):
    return len(timetable.trains), len(timetable.corridors[0].stations)


def test_caltrain_with_trains_as_rows():
    timetable = load(table("caltrain_marey.tsv"))
    assert size(timetable) == (122, 31)
    assert ends(timetable, "102") == ("San Francisco 04:55", "San Jose 06:26")
    assert ends(timetable, "451") == ("San Jose 22:30", "San Francisco 24:06")
    assert noted(timetable, "distances were not used")


def test_caltrain_with_trains_as_columns():
    timetable = load(table("caltrain_weekday_north.csv"))
    assert size(timetable) == (56, 30)
    assert ends(timetable, "101") == ("Tamien 04:37", "San Francisco 06:01")


def test_lagos_is_its_feed():
    timetable = load(table("lagos_timetables.xlsx"))
    feed = load(shared_file("timetables/gtfs/lagos_rail.zip"))
    assert len(timetable.trains) == 81
    of_the_day = [shown(feed)[train.id] for train in feed.trains if train.day == 0]
    assert sorted(shown(timetable).values()) == sorted(of_the_day)
    assert noted(timetable, "LI1")


def test_china_with_its_km():
    path = table("china_hsr_down.xlsx")
    timetable = load(path, choices={"stations": str(table("china_hsr_km.xlsx"))})
    assert size(timetable) == (130, 6)
    assert ends(timetable, "G1") == ("jinanxi 08:28", "xuzhoudong 09:18")
    assert [timetable.network.stations[k].km for k in (0, -1)] == [419, 688]
    assert shown(load(path)) == shown(timetable)


def test_a_british_path_with_its_route():
    path, route = table("uk_adhoc_path.csv"), table("uk_london_oxford_route.csv")
    alone, timetable = load(path), load(path, choices={"stations": str(route)})
    assert (size(alone), size(timetable)) == ((1, 19), (1, 64))
    assert shown(timetable) == shown(alone)
    assert timetable.network.stations[-1].km == pytest.approx(63.412 * 1.609344, abs=0.001)
    with pytest.raises(InputError, match="list of stations"):
        load(route)
