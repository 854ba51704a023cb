"""Made-up spreadsheets for tests, and a short way to write what was read."""

import zipfile
from xml.sax.saxutils import escape

import openpyxl

from trainpath.engine.formats import load
from trainpath.engine.model import format_time, validate

DOWN = {
    "101": "Alder 08:00, Birch 08:10-08:12, Cedar 08:20, Dale 08:30",
    "103": "Alder 12:50, Cedar 13:05, Dale 13:15",
    "105": "Birch 23:50, Cedar 23:58, Dale 24:08",
}
UP = {
    "102": "Dale 09:00, Cedar 09:10, Birch 09:18-09:20, Alder 09:30",
    "104": "Dale 15:00, Cedar 15:10, Alder 15:25",
}
GRID = """\
Station,,101,103,105
Alder,dep,8:00,12:50,
Birch,arr,8:10,|,
,dep,8:12,|,23:50
Cedar,dep,8:20,13:05,23:58
Dale,arr,8:30,13:15,0:08
"""
UP_GRID = """\
Station,,102,104
Dale,dep,9:00,15:00
Cedar,dep,9:10,15:10
Birch,arr,9:18,
,dep,9:20,
Alder,arr,9:30,15:25
"""
CALLS = """\
train,station,arrival,departure
101,Alder,,8:00
101,Birch,8:10,8:12
101,Cedar,8:20,
101,Dale,8:30,
103,Alder,,12:50
103,Cedar,13:05,
103,Dale,13:15,
105,Birch,,23:50
105,Cedar,23:58,
105,Dale,0:08,
"""


def read_text(folder, text, encoding="utf-8", **choices):
    (folder / "table.txt").write_bytes(text.encode(encoding))
    timetable = load(folder / "table.txt", choices=choices)
    validate(timetable)
    return timetable


def rows_of(text):
    return [line.split(",") for line in text.splitlines()]


def turned(text):
    rows = rows_of(text)
    width = max(map(len, rows))
    columns = zip(*(row + [""] * (width - len(row)) for row in rows), strict=True)
    return "".join(",".join(column) + "\n" for column in columns)


def write_xlsx(path, sheets, hidden=()):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows_of(rows) if isinstance(rows, str) else rows:
            sheet.append([None if cell == "" else cell for cell in row])
    book.save(path)
    return path


def ods_cell(text):
    if ":" in text:
        hours, minutes = text.split(":")
        value = f'office:value-type="time" office:time-value="PT{hours:0>2}H{minutes}M00S"'
    else:
        value = 'office:value-type="string"' * bool(text)
    return f"<table:table-cell {value}><text:p>{escape(text)}</text:p></table:table-cell>"


def write_ods(path, text, last_rows=""):
    rows = "".join(
        f"<table:table-row>{''.join(map(ods_cell, row))}"
        '<table:table-cell table:number-columns-repeated="1000"/></table:table-row>'
        for row in rows_of(text)
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Down">{rows}{last_rows}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return path


def shown(timetable):
    """Each train's published times, with passes in brackets: "Alder 08:00, Birch (08:10)"."""

    def call_text(call):
        times_s = sorted({call.arrival_s, call.departure_s})
        text = "-".join(format_time(t, seconds=bool(t % 60)) for t in times_s)
        return f"{timetable.network.place_name(call.station)} {text if call.stop else f'({text})'}"

    return {
        train.id: ", ".join(call_text(call) for call in train.calls if not call.estimated)
        for train in timetable.trains
    }


def noted(timetable, words):
    return any(words in note for note in timetable.notes)
