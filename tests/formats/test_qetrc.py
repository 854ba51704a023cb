"""qETRC, pyETRC and ETRC files. All but the public ones are made up."""

import json

import pytest
from diagram_files import (
    assert_opens_or_is_refused,
    damaged_json,
    damaged_text,
    in_conflict,
    links,
    noted,
    opened,
    times,
)
from hypothesis import given, settings
from railway import shared_file

from trainpath.engine.formats import load
from trainpath.engine.model import InputError, parse_time
from trainpath.engine.rules import check


def railway(name, text, **fields):
    """Such as "A 100, B 110"."""
    pairs = (item.split() for item in text.split(", "))
    stations = [{"zhanming": station, "licheng": float(km)} for station, km in pairs]
    return {"name": name, "stations": stations, **fields}


def train(number, text, **fields):
    """Such as "A 08:00, B 08:10-08:12", from its origin to its destination."""
    rows = []
    for station, span in (item.split() for item in text.split(", ")):
        clocks = span.split("-")
        rows.append({"zhanming": station, "ddsj": f"{clocks[0]}:00", "cfsj": f"{clocks[-1]}:00"})
    ends = {"sfz": rows[0]["zhanming"], "zdz": rows[-1]["zhanming"]}
    return {"checi": [number, "", ""], "timetable": rows, **ends, **fields}


def diagram(*trains, **fields):
    line = railway("干线", "A 100, B 110, C 125, D 130, E 140, F 150")
    return {"line": line, "trains": list(trains), **fields}


def window(start, end, begin="23:00", until="02:00"):
    return {"fazhan": start, "daozhan": end, "begin": begin, "end": until}


def whole_diagram():
    body = diagram(
        train("K1", "A 08:00, B 08:10-08:12, C 08:25, 支 08:40", type="快速", passenger=1),
        train("K2", "支 09:00, C 09:15, A 09:40, 外 10:00", UI={"Color": "#112233"}, shown=False),
        lines=[railway("支线", "C 0, 支 12")],
        circuits=[{"order": [{"checi": "K1", "virtual": False}, {"checi": "K2"}]}],
        config={"default_colors": {"快速": "#ff0000"}, "type_regex": [["快速", "K", True]]},
    )
    body["line"]["forbid"] = {"different": True, "nodes": [window("A", "B")]}
    body["line"]["stations"][1] |= {"tracks": ["1", "2"], "prevSingle": True, "direction": 3}
    body["trains"][0]["timetable"][1]["track"] = "2"
    return body


TRC = """***Circuit***
架空线
30
甲站,0,0,false,,true
乙站,10,4,false,,false,4,0,0,01:00-03:00
丙站,30,0,false,,true
===Train===
trf2,K1,K1,,交路_1
甲站
丙站
甲站,08:00,08:00,true,NA,0
乙站,08:10,08:10,true,NA,0
丙站,08:30,08:30,true,NA,0
===Train===
trf2,K2,,K2,交路_2
丙站

丙站,09:00:30,09:00:30,true
甲站,09:30,09:35,true
---Color---
K1,255,0,16
...Setup...
whatever
"""


def test_railways_are_one_network_of_named_lines(tmp_path):
    timetable = opened(tmp_path, whole_diagram())
    lines = {line.name: line.stations for line in timetable.corridors}
    assert (lines["干线"], lines["支线"]) == (tuple("ABCDEF"), ("C", "支"))
    assert timetable.network.station("A").km == 100
    assert timetable.network.section("C", "支").length_km == 12
    assert times(timetable, "K1") == "A 08:00, B 08:10-08:12, (C 08:25), 支 08:40"
    assert times(timetable, "K2") == "支 09:00, (C 09:15), (B ~), (A 09:40)"
    assert noted(timetable, "1 row at stations that are on no line: 外")
    assert links(timetable) == {("K1", "K2")}


def test_railways_and_hidden_trains_can_be_left_out(tmp_path):
    timetable = opened(tmp_path, whole_diagram(), lines="干线", hidden="omit")
    assert [train.route for train in timetable.trains] == [("A", "B", "C")]
    assert noted(timetable, "1 railway, as chosen: 支线")
    assert noted(timetable, "Left out 1 train that the diagram hides: K2")


def test_a_train_may_skip_the_junction_between_railways(tmp_path):
    body = diagram(train("1", "A 08:00, X 08:40"), lines=[railway("", "C 0, X 12")])
    assert opened(tmp_path, body).train("1").route == ("A", "B", "C", "X")


def test_a_train_that_goes_by_other_lines_is_divided(tmp_path):
    timetable = opened(
        tmp_path,
        diagram(
            train("1", "A 08:00, B 08:10, 外 09:00, B 10:00, A 10:10"),
            train("2", "B 11:00, 线路所 11:05, C 11:15"),
            train("3", "A 12:00, 外 12:20, F 12:50"),
            train("4", "A 13:00, F 13:50"),
        ),
    )
    routes = {train.name: "".join(train.route) for train in timetable.trains}
    assert routes == {"1": "AB", "1 (2)": "BA", "2": "BC", "4": "ABCDEF"}
    assert noted(timetable, "1 train with fewer than two stations on the lines: 3")


def test_yards_match_their_station(tmp_path):
    body = {
        "line": railway("东", "A::客场 0, B 10, C::东场 20"),
        "lines": [railway("西", "C::西场 0, D 10"), railway("南", "A 0, E 9")],
        "trains": [
            train("1", "E 07:50, A::货场 08:00, B::I 08:10, C 08:20"),
            train("2", "C 09:00, D 09:10"),
        ],
    }
    timetable = opened(tmp_path, body)
    assert timetable.train("1").route == ("E", "A", "B", "C::东场")
    assert timetable.train("2").route == ("C::西场", "D")


def test_one_direction_stations_are_passed_by_the_other(tmp_path):
    body = diagram(train("1", "A 08:00, B 08:10, D 08:30"), train("2", "D 09:00, A 09:30"))
    body["line"]["stations"][1] |= {"direction": 1, "prevSingle": True}
    body["line"]["stations"][2]["direction"] = 0
    timetable = opened(tmp_path, body)
    assert times(timetable, "2") == "D 09:00, (B ~), A 09:30"
    assert timetable.network.section("A", "B").tracks == 2


def test_clocks_wrap_and_small_steps_back_are_repaired(tmp_path):
    timetable = opened(
        tmp_path,
        diagram(
            train("1", "A 23:50, B 23:59-00:02, C 00:15"),
            train("2", "A 08:00, B 07:55, C 08:25"),
        ),
    )
    assert times(timetable, "1") == "A 23:50, B 23:59-24:02, C 24:15"
    assert times(timetable, "2") == "A 08:00, (B ~), C 08:25"


@pytest.mark.parametrize(
    ("number", "fields", "category", "stock"),
    [
        ("1", {"type": "高速"}, "高速", "high-speed"),
        ("1", {"type": "直达特快"}, "直达特快", "intercity"),
        ("1", {"type": "直达"}, "直达", "freight"),
        ("1", {"type": "特快行包"}, "特快行包", "freight"),
        ("1", {"type": "普客"}, "普客", "regional"),
        ("1", {"type": "单机"}, "单机", "light-engine"),
        ("1", {"type": "煤", "passenger": 0}, "煤", "freight"),
        ("G7", {"type": "标杆"}, "标杆", "high-speed"),
        ("41001", {}, "freight", "freight"),
    ],
)
def test_types_are_categories(tmp_path, number, fields, category, stock):
    timetable = opened(tmp_path, diagram(train(number, "A 08:00, B 08:10", **fields)))
    assert timetable.train(number).category == category
    assert timetable.category_by_id[category].stock == stock


def test_colours_tracks_and_single_track(tmp_path):
    timetable = opened(tmp_path, whole_diagram())
    assert timetable.category_by_id["快速"].colour == "#ff0000"
    assert timetable.train("K1").calls[1].track == 2
    assert [timetable.network.section(*pair).tracks for pair in ("AB", "BC")] == [1, 2]


def test_windows_close_their_direction_daily(tmp_path):
    body = diagram(train("1", "A 00:30, C 00:55"), train("2", "C 00:30, A 00:55"))
    body["line"]["forbid"] = {"different": True, "nodes": [window("B", "A")]}
    body["line"]["forbid2"] = {"different": False, "nodes": [window("D", "E", "10:00", "11:00")]}
    body["line"]["stations"][5]["prevSingle"] = True
    timetable = opened(tmp_path, body)
    (closure,) = timetable.restrictions
    assert (closure.from_s, closure.until_s) == (23 * 3600, 26 * 3600)
    assert [(c.kind, c.trains, c.inherited) for c in check(timetable)] == [
        ("closure", ("2",), True)
    ]
    (closure,) = opened(tmp_path, body, windows="construction").restrictions
    assert (closure.start, closure.end, closure.track) == ("D", "E", None)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gb18030"])
def test_encodings_give_the_same_timetable(tmp_path, encoding):
    text = json.dumps(whole_diagram(), ensure_ascii=False, indent=1).replace("\n", "\r\n")
    assert opened(tmp_path, text.encode(encoding)).trains == opened(tmp_path, text).trains


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "gbk"])
def test_trc_text(tmp_path, encoding):
    timetable = opened(tmp_path, TRC.replace("\n", "\r\n").encode(encoding))
    assert times(timetable, "K1") == "甲站 08:00, (乙站 08:10), 丙站 08:30"
    assert times(timetable, "K2") == "丙站 09:00:30, (乙站 ~), 甲站 09:30-09:35"
    assert [s.tracks for s in timetable.network.sections_at["乙站"].values()] in ([1, 2], [2, 1])
    assert timetable.category_by_id["intercity"].colour == "#ff0010"
    assert links(timetable) == {("K1", "K2")}
    assert [(r.from_s, r.until_s) for r in timetable.restrictions] == [(3600, 10_800)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (diagram(train("K1", "A 08:00, B 08:70")), r"trains\[0\] \(K1\).timetable\[1\].ddsj"),
        ({"line": {"stations": [{"zhanming": "A", "licheng": "far"}]}}, "licheng.*'far'"),
        (diagram(), "no train"),
        ({"trains": [train("1", "A 08:00, B 08:10")]}, "no railway"),
        (json.dumps(whole_diagram())[:200], "damaged at line 1"),
        (TRC.replace("08:10,08:10", "08:10,late"), "Line 12: 'late' is not a time"),
    ],
)
def test_faults_name_their_place(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        opened(tmp_path, content)


@settings(max_examples=200, deadline=None, derandomize=True)
@given(damaged_json(whole_diagram()) | damaged_text(TRC))
def test_random_damage_gives_a_timetable_or_a_message(tmp_path_factory, content):
    assert_opens_or_is_refused(tmp_path_factory.getbasetemp(), content)


@pytest.mark.parametrize(
    ("name", "counts", "number", "departure", "arrival"),
    [
        ("qetrc_sample", (14, 20), "8801", "09:00", "09:32"),
        ("jingha", (58, 11), "T122/3", "23:12:15", "24:09"),
        ("jinghu", (601, 29), "G10", "10:00", "14:26:26"),
        ("jingjin", (279, 95), "C2001", "06:14", "06:51"),
    ],
)
def test_public_files(name, counts, number, departure, arrival):
    timetable = load(shared_file(f"timetables/qetrc/{name}.pyetgr"))
    assert (len(timetable.trains), len(timetable.network.stations)) == counts
    calls = timetable.train(number).calls
    assert (calls[0].departure_s, calls[-1].arrival_s) == (
        parse_time(departure),
        parse_time(arrival),
    )
    if name == "jingjin":  # its hidden trains share the paths of others
        timetable = load(shared_file("timetables/qetrc/jingjin.pyetgr"), choices={"hidden": "omit"})
    assert len(in_conflict(timetable)) < 0.02 * len(timetable.trains)
