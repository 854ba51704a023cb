"""OuDia and OuDiaSecond files. All but the public ones are made up."""

import pytest
from diagram_files import (
    assert_opens_or_is_refused,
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


def block(name, *lines):
    return "\n".join((f"{name}.", *lines, "."))


def station(name, *lines, tracks=0):
    group = [block("EkiTrack2Cont", *[block("EkiTrack2")] * tracks)] if tracks else []
    return block("Eki", f"Ekimei={name}", *lines, *group)


def train(number, cells, *lines):
    return block("Ressya", f"Ressyabangou={number}", f"EkiJikoku={cells}", *lines)


def dia(down=(), up=(), name="平日"):
    return block("Dia", f"DiaName={name}", block("Kudari", *down), block("Nobori", *up))


def oud(stations, *parts, kind="OuDia.1.02"):
    classes = (
        block("Ressyasyubetsu", f"Syubetsumei={name}", "DiagramSenColor=00FF8000")
        for name in ("普通", "回送", "高速貨物")
    )
    entries = (text if "\n" in text else station(text) for text in stations)
    return (
        f"FileType={kind}\n" + block("Rosen", "Rosenmei=架空線", *entries, *classes, *parts) + "\n"
    )


def sections(timetable):
    return {"".join(sorted((s.start, s.end))) for s in timetable.network.sections}


# A - B - C, and B - D. Train 1 leaves a portion at B for train 3; 2 takes 3 back.
SECOND = oud(
    [
        station("A", tracks=4),
        station("B", tracks=3),
        station("C", tracks=2),
        station("B支線", "BrunchCoreEkiIndex=1", tracks=3),
        station("D", tracks=1),
    ],
    dia(
        [
            train("1", "1;800$3,1;810/815$1,1;825/$0", "Operation1B=2/0$1/", "Operation1B.0A=5/$0"),
            train("3", ",,,1;818$1,1;83030/$0", "Operation3B=5/$", "Operation4A=5/$0"),
            train("5", "1;900$0,1;910/$2,,1;912$2,1;925/$0", "Operation4A=3/930$"),
            train("7", ",1;817$0,1;829/$1", "Operation1B=5/$"),
        ],
        [
            train("2", "1;840$0,1;852/$0", "Operation0B=5/$"),
            train("4", "1;940$0,2$0,,2$0,1;1000/$1"),
        ],
    ),
    "EnableOperation=2",
    kind="OuDiaSecond.1.13",
)


def test_cells_follow_the_direction_of_the_train(tmp_path):
    timetable = opened(
        tmp_path,
        oud(
            "ABCD",
            dia(
                [train("1", "1;500,2,1;51030/512,1;520/"), train("3", ",1;2355,2;000,1;012/")],
                [train("2", "1;1000,1;1005,1;1010/")],
            ),
        ),
    )
    assert times(timetable, "1") == "A 05:00, (B ~), C 05:10:30-05:12, D 05:20"
    assert times(timetable, "3") == "B 23:55, (C 24:00), D 24:12"
    assert times(timetable, "2") == "D 10:00, C 10:05, B 10:10"
    assert [(line.name, line.stations) for line in timetable.corridors] == [
        ("架空線", tuple("ABCD"))
    ]


def test_the_day_starts_at_kitenjikoku(tmp_path):
    trains = [train("1", "1;030,1;040/"), train("3", "1;355,1;405/")]
    timetable = opened(tmp_path, oud("AB", dia(trains), "KitenJikoku=400"))
    assert times(timetable, "1") == "A 24:30, B 24:40"
    assert times(timetable, "3") == "A 03:55, B 04:05"


@pytest.mark.parametrize(
    ("stations", "cells"),
    [
        (["A", "B", station("C", "Kyoukaisen=1"), "B", "D"], "1;900,1;910/,3,1;912,1;920/"),
        (["A", "B", "C", "B", "D"], "1;900,1;910/,,1;912,1;920/"),
        (["A", "B", station("C", "Kyoukaisen=1"), "D"], "1;900,1;910/912,3,1;920/"),
    ],
)
def test_branches_are_unflattened(tmp_path, stations, cells):
    timetable = opened(tmp_path, oud(stations, dia([train("1", cells)])))
    assert sections(timetable) == {"AB", "BC", "BD"}
    assert times(timetable, "1") == "A 09:00, B 09:10-09:12, D 09:20"


def test_a_border_that_trains_cross_is_only_drawn(tmp_path):
    stations = ["A", station("B", "Kyoukaisen=1"), "C"]
    timetable = opened(tmp_path, oud(stations, dia([train("1", "1;900,1;905,1;910/")])))
    assert [line.stations for line in timetable.corridors] == [tuple("ABC")]


def test_a_loop_line_closes(tmp_path):
    stations = [*"ABC", station("A (end)", "LoopOriginEkiIndex=0")]
    timetable = opened(tmp_path, oud(stations, dia([train("1", "1;900,1;905,1;910,1;915/")])))
    assert timetable.train("1").route == tuple("ABCA")


def test_linked_branches_tracks_and_operations(tmp_path):
    timetable = opened(tmp_path, SECOND)
    assert sections(timetable) == {"AB", "BC", "BD"}
    assert {line.stations for line in timetable.corridors} == {tuple("ABC"), tuple("ABD")}
    assert [timetable.network.station(name).tracks for name in "ABD"] == [4, 3, 1]
    assert [call.track for call in timetable.train("1").calls] == [4, 2, 1]
    assert links(timetable) == {("1", "3"), ("3", "2")}


def test_a_shunt_moves_the_stock_to_another_track(tmp_path):
    text = SECOND.replace("Operation1B.0A=5/$0", "Operation1B.0A=0/0$816/$0,5/$0")
    assert links(opened(tmp_path, text)) == {("1", "7"), ("3", "2")}


def test_early_versions_list_tracks_apart(tmp_path):
    stations = [station("A", tracks=3), station("B", tracks=2)]
    text = oud(stations, dia([train("1", "1;900,1;910/", "RessyaTrack=3;2/A,1")]))
    assert [call.track for call in opened(tmp_path, text).train("1").calls] == [3, 1]


def test_a_train_that_waits_to_cross_leaves_the_line_single(tmp_path):
    down = [train("1", "1;800,1;805,1;810/"), train("3", "1;900,1;907,1;912/")]
    timetable = opened(tmp_path, oud("ABC", dia(down, [train("2", "1;901,1;906,1;911/")])))
    assert times(timetable, "3") == "A 09:00, B 09:05-09:07, C 09:12"
    assert timetable.train("3").calls[1].estimated
    assert {section.tracks for section in timetable.network.sections} == {1}


def test_classes_are_categories(tmp_path):
    trains = [train(k, f"1;{k + 7}00,1;{k + 7}10/", f"Syubetsu={k}") for k in range(3)]
    timetable = opened(tmp_path, oud("AB", dia(trains)))
    categories = [timetable.category_by_id[train.category] for train in timetable.trains]
    assert [(c.id, c.passenger) for c in categories] == [
        ("普通", True),
        ("回送", False),
        ("高速貨物", False),
    ]
    assert categories[0].colour.upper() == "#0080FF"


def test_every_train_is_named_or_accounted_for(tmp_path):
    trains = [
        train("", "1;700,1;710/"),
        train("", "1;800,1;810/", "Ressyamei=つばめ", "Gousuu=3"),
        train("9", "1;900,1;910/"),
        train("9", "1;1000,1;1010/"),
        train("11", "1;1100,1;1110/", "Canceled=1"),
        train("13", "1,1"),
        block("Ressya"),
    ]
    timetable = opened(tmp_path, oud("AB", dia(trains)))
    assert [t.name for t in timetable.trains] == ["A 07:00", "つばめ 3", "9 09:00", "9 10:00"]
    assert noted(timetable, "1 train marked as cancelled: 11")
    assert noted(timetable, "1 train without times: 13")


def test_reference_running_times_are_never_guessed(tmp_path):
    diagrams = [
        dia([train(name, "1;900,1;910/")], name=name) for name in ("基準運転時分", "平日", "休日")
    ]
    assert opened(tmp_path, oud("AB", *diagrams)).trains[0].name == "平日"
    assert opened(tmp_path, oud("AB", *diagrams), diagram="休日").trains[0].name == "休日"
    with pytest.raises(InputError, match="Set 'diagram' to one of: 基準運転時分"):
        opened(tmp_path, oud("AB", diagrams[0]))


@pytest.mark.parametrize("encoding", ["cp932", "utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_the_spare_backslash(tmp_path, encoding, line_end):
    text = oud(["十\\条", "能\\", "表山\\n口"], dia([train("1", "1;900,1;905,1;910/")]))
    timetable = opened(tmp_path, text.replace("\n", line_end).encode(encoding))
    assert timetable.train("1").route == ("十条", "能", "表山 口")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SECOND.replace("810/815", "810/875"), r"Line \d+: train 1 at B: '875' is not a time"),
        (SECOND.replace("Index=1", "Index=9"), "'9', and there is no such station"),
        (oud("AB", dia([train("1", "1;900,1;905,1;910")])), "3 cells, and the line 2 stations"),
        (SECOND[: SECOND.index("Nobori")], "cut short: block 'Dia'"),
        (oud("AB", dia()), "no diagram has a train"),
        ("FileType=OuDia.1.02\n" + "Rosen.\n" * 100, "nested more than"),
    ],
)
def test_faults_name_their_place(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        opened(tmp_path, text)


@settings(max_examples=200, deadline=None, derandomize=True)
@given(damaged_text(SECOND))
def test_random_damage_gives_a_timetable_or_a_message(tmp_path_factory, content):
    assert_opens_or_is_refused(tmp_path_factory.getbasetemp(), content)


@pytest.mark.parametrize(
    ("name", "counts", "departure", "arrival", "most_in_conflict"),
    [
        ("obama.oud", (81, 29), "05:42", "06:41", 2),  # two trains that run on different days
        ("utsube.oud", (150, 9), "05:35", "05:43", 2),
        ("toyoko_2013.oud", (1661, 41), "05:00", "05:26", 33),
        ("oudiasecond_sample2.oud2", (23, 53), "00:00", "01:10:30", 0),
    ],
)
def test_public_files(name, counts, departure, arrival, most_in_conflict):
    timetable = load(shared_file(f"timetables/oudia/{name}"))
    assert (len(timetable.trains), len(timetable.network.stations)) == counts
    assert len(timetable.network.sections) == counts[1] - 1
    calls = timetable.trains[0].calls
    assert (calls[0].departure_s, calls[-1].arrival_s) == (
        parse_time(departure),
        parse_time(arrival),
    )
    assert len(in_conflict(timetable)) <= most_in_conflict
    if name == "obama.oud":
        assert {section.tracks for section in timetable.network.sections} == {1}
