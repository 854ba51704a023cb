import contextlib
import datetime
import re
import zipfile
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from railway import line, train, with_call
from spreadsheets import (
    CALLS,
    DOWN,
    GRID,
    UP,
    UP_GRID,
    noted,
    rows_of,
    shown,
    turned,
    write_ods,
    write_xlsx,
)

from trainpath.engine.formats import load, sample_names, save
from trainpath.engine.formats.table import workbook_checks
from trainpath.engine.model import Corridor, InputError, Section, parse_time

# GRID with time cells, as the xlwt library writes it.
XLS = Path(__file__).resolve().parents[1] / "fixtures" / "made_up_line.xls"


@pytest.fixture
def book(tmp_path):
    return tmp_path / "book.xlsx"


def with_times(text, cell):
    return [
        [cell(parse_time(t)) if ":" in t else int(t) if t.isdigit() else t for t in row]
        for row in rows_of(text.replace(",0:08", ",24:08"))
    ]


def rewritten(path, change):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in parts.items():
            archive.writestr(name, change(data) if name.endswith("sheet1.xml") else data)
    return path


CELLS = {
    "time": lambda s: datetime.time(s // 3600 % 24, s // 60 % 60),
    "duration": lambda s: datetime.timedelta(seconds=s),
    "date and time": lambda s: datetime.datetime(2030, 1, 8) + datetime.timedelta(seconds=s),
    "fraction": lambda s: s / 86_400,
}


@pytest.mark.parametrize("cell", CELLS)
@pytest.mark.parametrize("table", [GRID, CALLS], ids=["grid", "calls"])
def test_time_cells(book, table, cell):
    assert shown(load(write_xlsx(book, {"Down": with_times(table, CELLS[cell])}))) == DOWN


def test_xls_and_ods_are_told_by_content(tmp_path):
    empty = '<table:table-row table:number-rows-repeated="1048000"><table:table-cell/>'
    empty += "</table:table-row>"
    assert shown(load(write_ods(tmp_path / "book.csv", GRID, empty))) == DOWN
    assert shown(load(XLS)) == DOWN


def test_sheets_make_one_timetable(book):
    sheets = {
        "Notes": "Made up for a test",
        "Down": GRID,
        "Up": turned(UP_GRID).replace("Cedar", "CEDAR"),
        "Down again": CALLS,
        "Draft": GRID.replace(":0", ":1").replace(":5", ":4"),
        "Saturdays": GRID.replace(",10", ",70").replace("8:", "7:"),
        "Old": UP_GRID.replace(",10", ",90"),
        "Distances": "Station,Miles\nAlder,0\nBirch,5\nCedar,10\nDale,15",
    }
    timetable = load(write_xlsx(book, sheets, hidden=["Old"]))
    assert shown(timetable) == DOWN | UP
    assert timetable.network.station("Dale").km == 24.14
    for words in "'Notes'", "'Down again': its trains are all", "'Draft'", "hidden", "701":
        assert noted(timetable, words)
    assert shown(load(book, choices={"sheets": "Down;Down again"})) == DOWN
    assert list(shown(load(book, choices={"sheets": "Saturdays"}))) == ["701", "703", "705"]


def test_a_train_is_followed_from_sheet_to_sheet_but_not_back(book):
    sheets = {
        "West": "Station,km,1\nAlder,0,8:00\nBirch,10,8:10",
        "East": "Station,km,1\nBirch,0,8:12\nCedar,8,8:20",
        "Back": "Station,km,1\nCedar,0,8:40\nBirch,8,8:48",
    }
    timetable = load(write_xlsx(book, sheets))
    assert list(shown(timetable).values()) == [
        "Alder 08:00, Birch 08:10-08:12, Cedar 08:20",
        "Cedar 08:40, Birch 08:48",
    ]
    assert timetable.network.distances_km(timetable.trains[0].route) == [0, 10, 18]


def test_a_fault_is_named_with_its_sheet_and_cell(book):
    write_xlsx(book, {"Down": GRID, "Up": UP_GRID.replace("9:10", "9:70")})
    with pytest.raises(InputError, match=r"Sheet 'Up', cell C3: '9:70'.*set 'sheets'"):
        load(book)
    assert shown(load(book, choices={"sheets": "Down"})) == DOWN


def test_cells_without_a_value_are_reported(book):
    write_xlsx(book, {"Down": GRID.replace("8:20", "=C4+1/180").replace("13:05", "#REF!")})
    assert noted(load(book), "2 cells with an error, or with a formula")


def test_workbooks_past_a_limit_are_refused(book, tmp_path, monkeypatch):
    far = b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'
    rewritten(write_xlsx(book, {"Down": GRID}), lambda xml: xml.replace(b"</sheetData>", far))
    endless = (
        '<table:table-row table:number-rows-repeated="1000000"><table:table-cell office:value="1" '
        'office:value-type="float" table:number-columns-repeated="1000"/></table:table-row>'
    )
    for path in book, write_ods(tmp_path / "book.ods", GRID, endless):
        with pytest.raises(InputError, match="more than 10,000,000 cells"):
            load(path)
    monkeypatch.setattr(workbook_checks, "MOST_UNPACKED_BYTES", 1_000_000)
    rewritten(write_xlsx(book, {"Down": GRID}), lambda xml: xml + b" " * 1_000_000)
    with pytest.raises(InputError, match="bytes when unpacked"):
        load(book)


def test_a_sheet_that_only_claims_to_be_huge_is_read(book):
    claim = b'<dimension ref="A1:XFD1048576"'
    rewritten(
        write_xlsx(book, {"Down": GRID}), lambda x: re.sub(b'<dimension ref="[^"]*"', claim, x)
    )
    assert shown(load(book)) == DOWN


@settings(
    max_examples=16,
    deadline=None,
    derandomize=True,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(st.sampled_from(["xls", "ods", "zip", "sheet"]), st.floats(0, 1), st.binary(max_size=6))
def test_a_damaged_workbook_gives_a_timetable_or_a_message(book, kind, where, filler):
    def damaged(data):
        start = int(where * len(data))
        return data[:start] + filler + data[start + 4 :]

    (write_ods if kind == "ods" else write_xlsx)(book, GRID if kind == "ods" else {"Down": GRID})
    if kind == "sheet":
        rewritten(book, damaged)
    else:
        book.write_bytes(damaged((XLS if kind == "xls" else book).read_bytes()))
    with contextlib.suppress(InputError):
        assert load(book).trains


def runs(timetable):
    name = timetable.network.place_name
    return sorted(
        (
            t.name,
            t.category,
            [(name(c.station), c.arrival_s, c.departure_s, c.stands) for c in t.calls],
        )
        for t in timetable.trains
        if t.day == 0
    )


def lengths_km(timetable):
    name, sections = timetable.network.place_name, timetable.network.sections
    return {frozenset((name(s.start), name(s.end))): round(s.length_km, 3) for s in sections}


def assert_reads_back(timetable, book):
    save(timetable, book)
    back = load(book)
    assert runs(back) == runs(timetable)
    assert lengths_km(back) == lengths_km(timetable)


@pytest.mark.parametrize("name", sample_names())
def test_samples_read_back(book, name):
    assert_reads_back(load(f"sample:{name}"), book)


def test_a_network_reads_back(book):
    plain = line(
        [3] * 5,
        train("Ring", "A 8:00, B 8:10, C 8:20, A 8:35-8:35, B 8:45, C 8:55-8:56, A 9:10"),
        train("Shuttle", "C 10:00, D 10:10, E 10:20-10:20, D 10:30, C 10:40, D 10:50"),
        train("Night", "E 23:40-23:45, D 23:55, C 24:05:30, A 24:20-24:30"),
        train("Coupled", "A 8:35, B 8:45, C 8:55-8:56"),
        train("Twin", "A 12:00, B 12:10"),
        replace(train("Twin 2", "A 12:00, B 12:10"), name="Twin"),
        with_call(train("Early", "B 0:00, C 0:05"), 0, arrival_s=-300, departure_s=-300),
    )
    sections = (*plain.network.sections, Section(start="A", end="C", length_km=20))
    corridors = tuple(Corridor(name=way, stations=tuple(way)) for way in ("ABCD", "BCDE"))
    network = replace(plain.network, sections=sections)
    assert_reads_back(replace(plain, network=network, corridors=corridors), book)


def test_passes_read_back_where_no_train_has_an_arrival(book):
    stopper = train("1", "A 8:00, B 8:10-8:10, C 8:20-8:20, D 8:30-8:30, E 8:40-8:40, F 8:50")
    through = with_call(train("3", "A 9:00, B 9:10, C 9:20, D 9:30, E 9:40, F 9:50"), 0, stop=False)
    assert_reads_back(line([2] * 6, stopper, through), book)


NAMES = [
    *("=1+1", "'=x", "007", "8:05", "https://a.example", "<r>x</r>", "Train", "km", "Sunday"),
    *("Same", "Same", "a/b[c]*'", "dep", "-", "Station", "_x0041_", "Total"),
]


def test_names_stay_text(book):
    route = "ABCDEFGHIJKLMNOPQ"
    run = ", ".join(f"{station} {{0}}:{3 * k:02}" for k, station in enumerate(route))
    trains = [replace(train(str(k), run.format(k)), name=name) for k, name in enumerate(NAMES)]
    plain = line([2] * len(route), *trains)
    stations = tuple(replace(s, name=n) for s, n in zip(plain.network.stations, NAMES, strict=True))
    assert_reads_back(replace(plain, network=replace(plain.network, stations=stations)), book)
    sheets = openpyxl.load_workbook(book)
    assert not any(c.data_type == "f" or c.hyperlink for s in sheets for r in s.rows for c in r)
    assert [cell.data_type for cell in sheets.worksheets[0][3][3:]] == ["s"] * len(NAMES)


def test_the_written_timetable_is_for_people(book):
    trains = (
        train("Stopper", "A 8:00, B 8:10-8:12, C 8:22"),
        train("Express", "A 7:00, B 7:05, C 7:10", "fast"),
        train("Back", "C 9:00, B 9:10, A 9:20"),
    )
    save(line([2, 2, 2], *trains), book)
    sheets = openpyxl.load_workbook(book)
    assert sheets.sheetnames == ["A – C", "C – A", "Stations", "Sections"]
    down = sheets.worksheets[0]

    def at(time):
        return datetime.timedelta(seconds=parse_time(time))

    assert list(down.iter_rows(min_row=3, max_row=9, values_only=True)) == [
        ("Train", None, None, "Express", "Stopper"),
        ("Category", None, None, "fast", "slow"),
        ("Station", "km", None, None, None),
        ("A", 0, "dep", at("7:00"), at("8:00")),
        ("B", 10, "arr", "|", at("8:10")),
        (None, None, "dep", at("7:05"), at("8:12")),
        ("C", 20, "arr", at("7:10"), at("8:22")),
    ]
    assert (down["D8"].font.italic, down["E8"].font.italic) == (True, False)
    assert (down.freeze_panes, down.print_title_cols) == ("D6", "$A:$C")
