"""Requests as the cells of a table, in the columns of a file of requests."""

import csv
import io
import re
from collections.abc import Sequence

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

from trainpath.engine.formats import parse_requests
from trainpath.engine.model import InputError, Request
from trainpath.gui.widgets.basics import keeps_letter
from trainpath.gui.widgets.fields import number_text
from trainpath.gui.wording import clock

# Each column's heading, an example of what it takes, and its width in px.
COLUMNS = (
    ("Name", "Optional", 90),
    ("From", "A station", 130),
    ("To", "A station", 130),
    ("Depart", "09:00-11:00", 104),
    ("Arrive", "13:00-14:00, in place of Depart", 104),
    ("Wanted", "09:30", 66),
    ("Type", "freight, if left empty", 100),
    ("Via", "Station; Station", 90),
    ("Stops", "Station=minutes; Station, for the usual dwell", 110),
    ("Mass (t)", "Optional", 70),
    ("Length (m)", "Optional", 84),
    ("Top speed (km/h)", "Optional", 124),
)


def cells_of(request: Request) -> list[str]:
    """A request as a row of the table."""
    window = f"{clock(request.earliest_s)}-{clock(request.latest_s)}"
    return [
        request.name,
        request.origin,
        request.destination,
        *(("", window) if request.timed == "arrival" else (window, "")),
        "" if request.wanted_s is None else clock(request.wanted_s),
        request.category,
        "; ".join(request.via),
        "; ".join(
            s.station if s.usual else f"{s.station}={s.dwell_s / 60:g}" for s in request.stops
        ),
        *map(number_text, (request.mass_t, request.length_m, request.top_speed_kmh)),
    ]


def pasted_rows(text: str) -> tuple[list[list[str]], bool]:
    """The cells of some text, and whether it had a header of its own and so is whole requests."""
    first = text.strip().partition("\n")[0]
    words = set(re.findall("[a-z]+", first.lower()))
    if words & {"from", "origin"} and words & {"to", "destination"}:
        return [cells_of(request) for request in parse_requests(text)], True
    separator = "\t" if "\t" in text or text.count(",") < 3 else ","
    try:
        rows = csv.reader(io.StringIO(text, newline=""), delimiter=separator)
        return [[cell.strip() for cell in cells] for cells in rows if cells], False
    except csv.Error as error:
        raise InputError(f"That is not a table: {error}.") from None


class RequestTable(QTableWidget):
    def __init__(self) -> None:
        super().__init__(0, len(COLUMNS))
        self.setAccessibleName("Requests")
        self.setWordWrap(False)
        self.setHorizontalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self.setCornerButtonEnabled(False)
        for column, (heading, example, width_px) in enumerate(COLUMNS):
            item = QTableWidgetItem(heading)
            item.setToolTip(example)
            self.setHorizontalHeaderItem(column, item)
            self.setColumnWidth(column, width_px)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.horizontalHeader().setStretchLastSection(True)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(24)

    def cells(self, row: int) -> list[str]:
        items = (self.item(row, column) for column in range(len(COLUMNS)))
        return [item.text().strip() if item else "" for item in items]

    def put(self, rows: Sequence[Sequence[str]], top: int, left: int = 0) -> None:
        if any(any(cells[len(COLUMNS) - left :]) for cells in rows):
            raise InputError("That has more columns than there is room for.")
        self.setRowCount(max(self.rowCount(), top + len(rows)))
        for row, cells in enumerate(rows, top):
            for column, text in enumerate(cells[: len(COLUMNS) - left], left):
                self.setItem(row, column, QTableWidgetItem(text))

    def drop_blank_rows(self) -> None:
        for row in reversed(range(self.rowCount())):
            if not any(self.cells(row)):
                self.removeRow(row)

    def requests(self) -> tuple[Request, ...]:
        """Read by the reader of files, so that both take the same things."""
        self.drop_blank_rows()
        text = io.StringIO()
        csv.writer(text).writerows(
            [[heading for heading, _, _ in COLUMNS], *map(self.cells, range(self.rowCount()))]
        )
        try:
            return parse_requests(text.getvalue())
        except InputError as error:
            if not (line := re.match(r"Line (\d+)", str(error))):
                raise
            self.selectRow(int(line[1]) - 2)
            raise InputError(f"Row {int(line[1]) - 1}{str(error)[line.end() :]}") from None

    def event(self, event: QEvent) -> bool:
        # A letter begins an edit here, rather than choosing one of the window's tools.
        return keeps_letter(event) or super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Delete):
            for item in self.selectedItems():
                item.setText("")
        elif event.matches(QKeySequence.StandardKey.Paste):
            event.ignore()
        else:
            super().keyPressEvent(event)
