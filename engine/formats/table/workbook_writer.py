"""Writing an xlsx timetable for people to read, which also reads back."""

import datetime
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from trainpath.engine.formats.table import cells
from trainpath.engine.formats.table.export import Export
from trainpath.engine.formats.table.pages import PageColumn, PrintedPage, lay_out
from trainpath.engine.model import DAY_S, Call, Timetable, format_time, validate

_MARGIN = 3  # columns before the trains: station, km, and arr or dep
_PASS = "|"
_LONGEST_SHEET_NAME = 31
_GREY = "#6B6B6B"
_HEADER = {"bold": True, "bg_color": "#E4EAF1"}
_LEGEND = "Times in italics are passing times. | marks a train that does not stop."


def encode(timetable: Timetable) -> bytes:
    """Write a workbook with a sheet for each line and direction, then stations and sections."""
    # Imported here, as few runs need it.
    from xlsxwriter import Workbook

    validate(timetable)
    data = io.BytesIO()
    with Workbook(data, {"in_memory": True}) as book:
        # With a fixed date, one timetable always gives the same bytes.
        book.set_properties({"created": datetime.datetime(2000, 1, 1)})
        _Writer(book, timetable).write()
    return data.getvalue()


class _Writer:
    def __init__(self, book: Any, timetable: Timetable) -> None:
        self._book, self._timetable, self._export = book, timetable, Export(timetable)
        self._styles: dict[tuple[tuple[str, object], ...], Any] = {}
        self._sheet_names = {"stations", "sections", "history"}  # Excel keeps the last for itself

    def write(self) -> None:
        for page in lay_out(self._timetable, self._export.trains):
            self._write_page(page)
        network, export = self._timetable.network, self._export
        km, labels = export.station_km or {}, export.station_labels
        has_namesakes = any(name for _, name in labels.values())
        self._write_list(
            "Stations",
            ("Station", "km", "Tracks", *["Station name"] * has_namesakes),
            [(labels[s.id][0], km.get(s.id), s.tracks, labels[s.id][1]) for s in network.stations],
        )
        sections = [
            (self._label(s.start), self._label(s.end), s.length_km, s.tracks, export.headways_s[s])
            for s in network.sections
        ]
        self._write_list("Sections", ("From", "To", "Length (km)", "Tracks", "Headway s"), sections)

    def _label(self, station: str) -> str:
        return self._export.station_labels[station][0]

    def _style(self, **properties: object) -> Any:
        key = tuple(sorted(properties.items()))
        if key not in self._styles:
            self._styles[key] = self._book.add_format(properties)
        return self._styles[key]

    def _text(self, sheet: Any, row: int, column: int, text: str, **style: object) -> None:
        text = _writable(cells.protected(text) if text.startswith("'") else text)
        # XlsxWriter would take the one for markup, and our reader the other for a number.
        text += "\u200b" * (text.endswith("</r>") or cells.train(text) != cells.name(text))
        # As text also for Excel, so that editing the cell does not turn it into something else.
        write = sheet.write_string if text else sheet.write_blank
        write(row, column, text, self._style(num_format="@", **style))

    def _add_sheet(self, title: str) -> Any:
        plain = " ".join(re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", _writable(title)).split())
        name, copy = plain, 1
        while name.lower() in self._sheet_names:
            copy += 1
            name = f"{plain[: _LONGEST_SHEET_NAME - len(str(copy)) - 3]} ({copy})"
        self._sheet_names.add(name.lower())
        return self._book.add_worksheet(name)

    def _write_page(self, page: PrintedPage) -> None:
        start, end = self._label(page.stations[0]), self._label(page.stations[-1])
        room = _LONGEST_SHEET_NAME - 3
        short_start = start[: max(room // 2, room - len(end))]
        sheet = self._add_sheet(f"{short_start} – {end[: room - len(short_start)]}")
        self._text(sheet, 0, 0, f"{start} – {end}", bold=True, font_size=14)
        date = self._timetable.date
        self._text(sheet, 1, 0, f"Timetable of {date}" if date else "", font_color=_GREY)
        headings = self._headings(page.columns)
        for row, (margin, texts) in enumerate(headings, 2):
            style = {**_HEADER, "bold": row == 2, "bottom": int(row == len(headings) + 1)}
            for column, text in enumerate([*margin, "", ""][:_MARGIN]):
                self._text(sheet, row, column, text, align="right" if column else "left", **style)
            for column, text in enumerate(texts, _MARGIN):
                self._text(sheet, row, column, text, align="center", text_wrap=True, **style)
        top = len(headings) + 2
        seconds = any(
            (c.arrival_s % 60 or c.departure_s % 60) for k in page.columns for c in k.calls
        )
        bottom = self._write_times(sheet, page, top, "[hh]:mm:ss" if seconds else "[hh]:mm")
        self._text(sheet, bottom + 1, 0, _LEGEND, font_color=_GREY, font_size=9)

        longest = max(
            len(word) for _, texts in headings for t in texts for word in t.split() or [""]
        )
        sheet.set_column(0, 0, min(45, 4 + max(10, *(len(self._label(s)) for s in page.stations))))
        sheet.set_column(1, 1, 7)
        sheet.set_column(2, 2, 5)
        width = min(16, max(9 if seconds else 7, longest + 1))
        sheet.set_column(_MARGIN, _MARGIN + len(page.columns) - 1, width)
        sheet.freeze_panes(top, _MARGIN)
        sheet.hide_gridlines(2)
        sheet.set_landscape()
        sheet.repeat_columns(0, _MARGIN - 1)
        # One page tall while that can still be read, and as many wide as it takes.
        sheet.fit_to_pages(0, 1 + bottom // 70)
        _set_up_printing(sheet, top)

    def _headings(self, columns: Sequence[PageColumn]) -> list[tuple[Sequence[str], list[str]]]:
        labels = [self._export.train_labels[column.train.id] for column in columns]
        origins = [self._label(c.train.route[0]) * c.comes_from_elsewhere for c in columns]
        rows: list[tuple[Sequence[str], list[str]]] = [
            (["Train"], [label for label, _ in labels]),
            (["Train name"], [name for _, name in labels]),
            (["From"], origins),
            (["To"], [self._label(c.train.route[-1]) * c.goes_on for c in columns]),
            (["Category"], [cells.tidy(column.train.category) for column in columns]),
            (["Station", "km"], [""] * len(columns)),
        ]
        return [row for row in rows if any(row[1]) or len(row[0]) > 1]

    def _write_times(self, sheet: Any, page: PrintedPage, row: int, clock: str) -> int:
        """Returns the first row below them."""
        at: list[dict[int, tuple[Call, bool, bool]]] = [{} for _ in page.stations]
        for index, column in enumerate(page.columns, _MARGIN):
            for k, call in enumerate(column.calls):
                position = column.first + k
                is_cut = k in (0, column.length - 1) and 0 < position < len(column.train.calls) - 1
                at[column.top + k][index] = call, is_cut, position == len(column.train.calls) - 1
        km = self._timetable.network.distances_km(page.stations)
        if self._export.station_km:
            km = [self._export.station_km[station] for station in page.stations]
        for station, station_km, calls in zip(page.stations, km, at, strict=True):
            rows = list(_rows_at(calls))
            for k, (event, entries) in enumerate(rows):
                edge = {"bottom": 7} if k == len(rows) - 1 else {}
                label = "" if k else self._label(station)
                self._text(sheet, row, 0, label, bold=len(rows) > 1, **edge)
                km_style = self._style(num_format="0.0", font_color=_GREY, **edge)
                sheet.write(row, 1, None if k else round(station_km, 3), km_style)
                self._text(sheet, row, 2, event, font_color=_GREY, align="right", **edge)
                stands = self._style(num_format=clock, align="center", **edge)
                passes = self._style(
                    num_format=clock, align="center", italic=True, font_color=_GREY, **edge
                )
                sheet.set_row(row, None, stands)
                for index, entry in entries.items():
                    style = stands if calls[index][0].stands else passes
                    if isinstance(entry, int) and entry >= 0:
                        sheet.write_number(row, index, entry / DAY_S, style)
                    else:  # Excel cannot show a negative time
                        text = entry if isinstance(entry, str) else format_time(entry)
                        sheet.write_string(row, index, text, style)
                row += 1
        return row

    def _write_list(
        self, name: str, header: Sequence[str], rows: Sequence[Sequence[str | float | None]]
    ) -> None:
        sheet = self._book.add_worksheet(name)
        for column, heading in enumerate(header):
            values = [row[column] for row in rows]
            texts = [value for value in values if isinstance(value, str)]
            self._text(
                sheet, 0, column, heading, align="left" if texts else "right", bottom=1, **_HEADER
            )
            sheet.set_column(column, column, min(45, 3 + max(9, *map(len, (heading, *texts)))))
            for row, value in enumerate(values, 1):
                if isinstance(value, str):
                    self._text(sheet, row, column, value)
                elif value is not None:
                    digits = "0.000" if "km" in heading else "0"
                    sheet.write_number(row, column, round(value, 3), self._style(num_format=digits))
        sheet.freeze_panes(1, 0)
        sheet.fit_to_pages(1, 0)
        _set_up_printing(sheet, 1)


def _rows_at(
    calls: Mapping[int, tuple[Call, bool, bool]],
) -> Iterator[tuple[str, dict[int, int | str]]]:
    """A station's one or two rows, from each call with whether its run is cut there, or ends.

    Where a run is cut, both of its columns show both times, and so are known for one train.
    """
    arrivals: dict[int, int | str] = {}
    departures: dict[int, int | str] = {}
    for index, (call, is_cut, is_last) in calls.items():
        dwells = call.departure_s > call.arrival_s
        if not call.stands:
            arrivals[index] = _PASS
        elif dwells or is_cut or is_last:
            arrivals[index] = call.arrival_s
        if dwells or not is_last or not call.stands:
            departures[index] = call.departure_s
    if calls and not any(call.stands for call, _, _ in calls.values()):
        yield "pass", departures
        return
    if arrivals:
        yield "arr", arrivals
    if departures or not arrivals:
        yield "dep", departures


def _set_up_printing(sheet: Any, header_rows: int) -> None:
    sheet.set_paper(9)  # A4
    sheet.set_margins(0.4, 0.4, 0.5, 0.7)
    sheet.repeat_rows(0, header_rows - 1)
    sheet.set_footer("&L&A&R&P / &N")


def _writable(text: str) -> str:
    return text.encode(errors="replace").decode()
