"""Netzgrafik-Editor files. All but the public ones are made up."""

import json

import pytest
from diagram_files import assert_opens_or_is_refused, damaged_json, links, noted, opened, times
from hypothesis import given, settings
from railway import shared_file

from trainpath.engine.formats import load
from trainpath.engine.model import InputError

EVENTS = ("sourceDeparture", "targetArrival", "targetDeparture", "sourceArrival")


def section(number, trainrun, source, target, minutes):
    """`minutes` are consecutive: there, and back. Its ports are 10 × its number, and one more."""
    return {
        "id": number,
        "trainrunId": trainrun,
        "sourceNodeId": source,
        "sourcePortId": 10 * number,
        "targetNodeId": target,
        "targetPortId": 10 * number + 1,
        "travelTime": {"time": minutes[1] - minutes[0]},
        **{e: {"time": m % 60, "consecutiveTime": m} for e, m in zip(EVENTS, minutes, strict=True)},
    }


def graphic():
    """IC 1 runs hourly A - B - C, and S 2 half-hourly B - D, with a connection at B."""
    nodes = [
        {"id": k, "betriebspunktName": name[0], "fullName": name, "perronkanten": 4}
        for k, name in enumerate(("Alder", "Birch", "Cedar", "Damson"))
    ]
    nodes[1] |= {
        "transitions": [{"port1Id": 11, "port2Id": 20, "isNonStopTransit": False}],
        "connections": [{"port1Id": 11, "port2Id": 30}],
        "connectionTime": 3,
        "trainrunCategoryHaltezeiten": {"HaltezeitA": {"haltezeit": 1}},
    }
    usual = {"fachCategory": "HaltezeitA", "sectionHeadway": 2.5, "minimalTurnaroundTime": 8}
    return {
        "nodes": nodes,
        "trainrunSections": [
            section(1, 1, 0, 1, (40, 55, 125, 140)),
            section(2, 1, 1, 2, (57.5, 80, 100, 122.5)),
            section(3, 2, 1, 3, (0, 12, 48, 60)),
        ],
        "trainruns": [
            {"id": 1, "name": "1", "categoryId": 0, "frequencyId": 1, "trainrunTimeCategoryId": 0},
            {"id": 2, "name": "2", "categoryId": 1, "frequencyId": 0, "trainrunTimeCategoryId": 0},
        ],
        "metadata": {
            "netzgrafikColors": [{"colorRef": "own", "color": "#123456"}],
            "trainrunCategories": [
                {"id": 0, "shortName": "IC", "colorRef": "IC", **usual},
                {"id": 1, "shortName": "S", "colorRef": "own", **usual},
                {"id": 2, "shortName": "X", "name": "Güterverkehr"},
            ],
            "trainrunFrequencies": [
                {"id": k, "frequency": minutes, "offset": offset}
                for k, (minutes, offset) in enumerate(((30, 0), (60, 0), (120, 0), (120, 60)))
            ],
            "trainrunTimeCategories": [
                {"id": 0, "shortName": "7/24"},
                {"id": 1, "shortName": "HVZ", "dayTimeInterval": [{"from": 360, "to": 420}]},
                {"id": 2, "shortName": "Weekend", "weekday": [6, 7]},
            ],
        },
    }


def starts(timetable, route):
    return [t.name for t in timetable.trains if "".join(s[0] for s in t.route) == route]


def test_both_directions_are_unrolled_over_the_day(tmp_path):
    timetable = opened(tmp_path, graphic())
    assert [len(starts(timetable, route)) for route in ("ABC", "CBA", "BD", "DB")] == [
        24,
        24,
        48,
        48,
    ]
    assert times(timetable, "IC 1 23:40") == "A 23:40, B 23:55-23:57:30, C 24:20"
    assert times(timetable, "IC 1 08:40 (2)") == "C 08:40, B 09:02:30-09:05, A 09:20"


def test_hours_of_service(tmp_path):
    timetable = opened(tmp_path, graphic(), hours="23:15-01:00")
    assert starts(timetable, "BD") == ["S 2 23:30", "S 2 24:00", "S 2 24:30"]
    with pytest.raises(InputError, match="such as 05:00-24:00"):
        opened(tmp_path, graphic(), hours="mornings")


@pytest.mark.parametrize("stored", [True, False])
@pytest.mark.parametrize(
    ("frequency", "out", "back"), [(2, "06:00", "07:48"), (3, "07:00", "06:48")]
)
def test_two_hourly_runs_keep_their_odd_or_even_hour(tmp_path, stored, frequency, out, back):
    body = graphic()
    body["trainruns"][1]["frequencyId"] = frequency
    minutes = [m + 60 * (frequency - 2) for m in (0, 12, 108, 120)] if stored else (0, 12, 48, 60)
    body["trainrunSections"][2] = section(3, 2, 1, 3, minutes)
    for event in () if stored else EVENTS:
        del body["trainrunSections"][2][event]["consecutiveTime"]
    timetable = opened(tmp_path, body, hours="06:00-08:00")
    assert starts(timetable, "BD") + starts(timetable, "DB") == [f"S 2 {out}", f"S 2 {back}"]


def test_one_way_asymmetric_and_long_sections(tmp_path):
    body = graphic()
    body["trainruns"][0]["direction"] = "one_way"
    body["trainrunSections"][2] = section(3, 2, 1, 3, (0, 70, 80, 135))
    body["trainrunSections"][2]["backwardTravelTime"] = {"time": 55}
    timetable = opened(tmp_path, body, hours="08:00-09:00")
    assert not starts(timetable, "CBA")
    assert times(timetable, "S 2 08:00") == "B 08:00, D 09:10"
    assert times(timetable, "S 2 08:20") == "D 08:20, B 09:15"


def test_sections_may_be_drawn_either_way_and_nodes_passed(tmp_path):
    body = graphic()
    body["trainrunSections"][1] = section(2, 1, 2, 1, (100, 125, 55, 80))
    body["nodes"][1]["transitions"] = [{"port1Id": 21, "port2Id": 11, "isNonStopTransit": True}]
    timetable = opened(tmp_path, body, hours="08:00-09:00")
    assert times(timetable, "IC 1 08:40") == "A 08:40, (B 08:55), C 09:20"
    assert not links(timetable, "connection")


def test_files_of_other_programs_have_no_ports(tmp_path):
    body = graphic()
    del body["nodes"][1]["transitions"]
    for item in body["trainrunSections"]:
        del item["sourcePortId"], item["targetPortId"]
    assert opened(tmp_path, body).trains == opened(tmp_path, graphic()).trains


def test_time_categories(tmp_path):
    body = graphic()
    body["trainruns"][0]["trainrunTimeCategoryId"] = 2
    body["trainruns"][1]["trainrunTimeCategoryId"] = 1
    timetable = opened(tmp_path, body)
    assert (starts(timetable, "BD"), starts(timetable, "ABC")) == (["S 2 06:00", "S 2 06:30"], [])
    assert noted(timetable, "which the choice 'times' reads: IC 1")
    assert len(opened(tmp_path, body, times="weekend").trains) == 48


def test_stated_figures_are_kept(tmp_path):
    body = graphic()
    body["trainruns"][0]["categoryId"] = 2
    assert not opened(tmp_path, body).category_by_id["X"].passenger
    timetable = opened(tmp_path, graphic())
    assert timetable.category_by_id["S"].colour == "#123456"
    assert {s.headway_s for s in timetable.network.sections} == {150}
    assert timetable.network.station("Cedar").tracks == 4
    assert timetable.train("IC 1 08:40").calls[1].min_dwell_s == 60


def test_turnrounds_and_connections(tmp_path):
    timetable = opened(tmp_path, graphic())
    # S 2 is at D at 12 and 42, and leaves at 18 and 48: six minutes are too few to turn.
    assert {("S 2 08:00", "S 2 08:48"), ("S 2 23:30", "S 2 00:18")} <= links(timetable)
    connections = links(timetable, "connection")
    assert {("IC 1 08:40", "S 2 09:00"), ("S 2 08:48", "IC 1 08:40 (2)")} <= connections
    assert len(connections) == 48


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings_give_the_same_timetable(tmp_path, encoding):
    text = json.dumps(graphic(), ensure_ascii=False).replace("Alder", "Mühlbächli")
    assert opened(tmp_path, text.encode(encoding)).trains == opened(tmp_path, text).trains


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"targetNodeId": 3', '"targetNodeId": 9', r"trainrunSections\[2\].targetNodeId.*'9'"),
        ('"frequency": 30', '"frequency": 0.01', "frequency: expected a number from 1 to 1,440"),
        ('"trainrunSections"', '"other"', "no trainrun with a section"),
    ],
)
def test_faults_name_their_place(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        opened(tmp_path, json.dumps(graphic()).replace(old, new))


def test_too_many_trains_are_refused_before_they_are_built(tmp_path):
    body = graphic()
    body["metadata"]["trainrunFrequencies"][0]["frequency"] = 1
    body["trainrunSections"] += [section(k, 2, 1, 3, (0, 12, 48, 60)) for k in range(4, 104)]
    with pytest.raises(InputError, match="more than 200,000 trains"):
        opened(tmp_path, body)


@settings(max_examples=100, deadline=None, derandomize=True)
@given(damaged_json(graphic()))
def test_random_damage_gives_a_timetable_or_a_message(tmp_path_factory, content):
    assert_opens_or_is_refused(tmp_path_factory.getbasetemp(), content)


@pytest.mark.parametrize(
    ("name", "counts", "train", "start"),
    [
        ("demo_takte", (620, 4), "EC 15 08:01", "BN 08:01, RTR 08:11"),
        ("fernverkehr_2024", (984, 51), "IC 21 09:02", "Lugano 09:02, Bellinz. 09:16"),
        ("olten_luzern_2026", (768, 9), "IR 15 08:00", "BN 08:00, (RTR 08:23)"),
    ],
)
def test_public_files(name, counts, train, start):
    timetable = load(shared_file(f"timetables/netzgrafik/{name}.json"))
    assert (len(timetable.trains), len(timetable.network.stations)) == counts
    assert times(timetable, train).startswith(start)
