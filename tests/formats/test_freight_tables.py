"""Records of stops and lists of waiting trains, as people save them."""

import datetime
from dataclasses import replace

import openpyxl
import pytest

from trainpath.engine import InputError, load, load_stop_records, load_waiting_trains, save


@pytest.mark.parametrize(
    ("heading", "row"),
    [
        ("", "4.5"),
        ("", "4,5"),
        ("minutes\n", "4.5"),
        ("Standzeit in s\n", "270"),
        ("Stops of May\n\ntrain;Duration (min)\n", "2041;4,5"),
        ("train,duration_s,cause\n", "2041,270,hot box"),
        ("date\tDauer [Sekunden]\n", "2026-01-02\t270"),
        ("train,duration\n", "2041,4:30"),
        ("train,duration\n", "2041,00:04:30"),
        ("train,duration\n", "2041,270 s"),
        ("train,start,end\n", "2041,23:58:00,00:02:30"),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_records_are_read(tmp_path, heading, row, encoding):
    (path := tmp_path / "stops.csv").write_text(heading + f"{row}\r\n" * 12, encoding)
    assert load_stop_records(path) == (270,) * 12


def test_records_in_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    sheet = book.create_sheet("Stops")
    for row in [["Train", "Duration"], *[[1, datetime.time(0, 4, 30)]] * 12]:
        sheet.append(row)
    book.save(path := tmp_path / "stops.xlsx")
    assert load_stop_records(path) == (270,) * 12


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"minutes\n3\n4\n", "at least 10 records of stops, and there are 2"),
        (b"minutes\n3\n-4\n", "Line 3, column duration: '-4' is not a duration: it is negative"),
        (b"-3\n4\n", "Line 1: '-3' is not a duration: it is negative"),
        (b"3\nsoon\n", "Line 2: 'soon' is not a duration like 4.5 or 4:30"),
        (b"minutes\n3\nnan\n", "Line 3, column duration: 'nan' is not a duration"),
        (b"start,end\n9:00,8:50\n", "Line 2: The stop ends before it starts"),
        (b"a;b;c\n1;2;3\n", "Give the stops a column 'minutes'"),
        (b"", "The file is empty"),
        (bytes(range(9)) * 50, "It is not a table"),
    ],
)
def test_bad_records_name_the_cause_and_the_place(tmp_path, content, message):
    (path := tmp_path / "stops.csv").write_bytes(content)
    with pytest.raises(InputError, match=f"stops.csv: .*{message}"):
        load_stop_records(path)


def test_waiting_trains_are_read_and_saved_with_the_timetable(tmp_path):
    path = tmp_path / "yard.csv"
    path.write_text(
        "Train;Income;Deadline;Penalty (per min);Ready;Notes\nCoal;1.500;25:10;2;;wet\n"
    )
    (coal,) = trains = load_waiting_trains(path)
    assert (coal.income, coal.deadline_s, coal.ready_s) == (1500, 90_600, None)
    timetable = replace(load("sample:single"), waiting=trains, unscheduled_stops_s=(61.5,) * 10)
    save(timetable, tmp_path / "kept.trainpath")
    assert load(tmp_path / "kept.trainpath") == timetable
    for row, message in ("Coal,,9:00,1", "income: It is empty"), ("Coal,-1,9:00,1", "from 0"):
        path.write_text(f"name,income,deadline,penalty\n{row}\n")
        with pytest.raises(InputError, match=f"Line 2.*{message}"):
            load_waiting_trains(path)
