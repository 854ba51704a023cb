import pytest

from trainpath.engine.formats.table import days
from trainpath.engine.formats.table.times import Clock
from trainpath.engine.model import parse_time

TIMES = {
    "5:07": "5:07|05.07|5,07|0507|507|5h07|5 h 07|05 07|5u07|5:07am|5:07 A.M.|5:07a|５：０７"
    "|5時07分|午前5:07|5:07 Uhr|i5:07|5:07*|5:07¹|5:07 (2)|05s07|05:07:00.0|0.213194444444444"
    "|2030-01-08 05:07:00|2030-01-08T05:07:00+01:00|08.01.2030 05:07|1899-12-31 05:07:00",
    "17:07": "5:07p|5:07 PM|下午5:07|17:07p|17:07a|47491.7131944444",
    "0:07": "12:07am|0007|0:07",
    "12:07": "12:07pm|1207",
    "17:00": "5pm|17h",
    "25:10": "25:10|2510|1:10+1|1 day, 1:10:00|1900-01-01 01:10:00|01/01/1900 01:10|1.0486111111",
    "20:47:30": "20:47½|20.47 ½|2047½|2047H|20:47:30|20.47.30|204730|8:47:30 pm",
    "-0:05": "-00:05:00",
}


@pytest.mark.parametrize("time", TIMES)
def test_ways_to_write_a_time(time):
    texts = TIMES[time].split("|")
    assert {t: Clock([t]).time_s(t) for t in texts} == dict.fromkeys(texts, parse_time(time))


@pytest.mark.parametrize("text", ["8:61", "8:5", "13:05 pm", "9999", "12", "soon", "1:2:3"])
def test_what_is_no_time(text):
    assert Clock().stamp(text) is None


@pytest.mark.parametrize(
    ("others", "text", "time"),
    [
        (["5.07", "5.55"], "6.1", "6:10"),
        (["5.07", "5.55"], "6", "6:00"),
        (["5.07", "5.55"], "0.25", "0:25"),
        (["0.2131944444"], "0.25", "6:00"),
        (["2355", "2359"], "7", "0:07"),
        (["17:05"], "10:15p", "10:15"),  # a note letter
    ],
)
def test_a_cell_is_read_by_the_habit_of_its_table(others, text, time):
    assert Clock([*others, text]).time_s(text) == parse_time(time)


DAYS = {
    "mon tue wed thu fri": "Mon-Fri|Mo–Fr|M-F|weekdays|Mondays to Fridays|SX|1111100|12345|1-5|平日"
    "|du lundi au vendredi|ma t/m vr|lunes a viernes|Alder - Cedar (Mon-Fri)|werktags außer Sa",
    "sat sun": "Sa+So|Sat & Sun|Weekend|土休日|.....67|samedis et dimanches",
    "sat": "SO|Saturdays only|samstags|zaterdag|sábados|周六",
    "mon tue wed thu fri sat": "not Sundays|Sundays excepted|werktags",
    "": "Sun Valley|Down|A|Marina|We regret any delay",
}


@pytest.mark.parametrize("expected", DAYS)
def test_ways_to_write_days(expected):
    texts = DAYS[expected].split("|")
    assert {t: days.stated(t) for t in texts} == dict.fromkeys(texts, set(expected.split()) or None)
