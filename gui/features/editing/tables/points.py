"""A grid of numbers that grows as it is typed into, and takes blocks from a spreadsheet."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractItemDelegate, QHeaderView, QTableView, QWidget

from trainpath.engine.model import InputError
from trainpath.engine.model.curves import Curve
from trainpath.engine.model.errors import require_range
from trainpath.gui.widgets.fields import parse_number
from trainpath.gui.widgets.list_model import RIGHT, ROLE
from trainpath.gui.widgets.rows import Index
from trainpath.gui.widgets.tables.clipboard import block_text, read_block
from trainpath.gui.wording import counted, decimal

_ROW_PX = 24


class Quantity(NamedTuple):
    """A column of the grid."""

    heading: str
    least: float
    most: float
    known_by: str  # a pattern that finds it among pasted headings
    other_units: Mapping[str, float] = {}  # that a pasted heading may name, with their factors


class _PointsModel(QAbstractTableModel):
    """Texts, so that a slip stays to be corrected. The last row is always empty."""

    edited = Signal()

    def __init__(self, quantities: Sequence[Quantity]) -> None:
        super().__init__()
        self.quantities = quantities
        self.rows: list[list[str]] = []

    def fill(self, rows: Sequence[Sequence[str]]) -> None:
        self.beginResetModel()
        self.rows = [[*row, *[""] * (len(self.quantities) - len(row))] for row in rows if any(row)]
        self.endResetModel()
        self.edited.emit()

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.rows) + 1

    def columnCount(self, parent: Index | None = None) -> int:
        return len(self.quantities)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable

    def headerData(self, k: int, side: Qt.Orientation, role: int = ROLE.DisplayRole) -> object:
        if role == ROLE.DisplayRole:
            return self.quantities[k].heading if side == Qt.Orientation.Horizontal else k + 1
        return RIGHT if role == ROLE.TextAlignmentRole else None

    def data(self, index: Index, role: int = ROLE.DisplayRole) -> object:
        if role in (ROLE.DisplayRole, ROLE.EditRole):
            return self.rows[index.row()][index.column()] if index.row() < len(self.rows) else ""
        return RIGHT if role == ROLE.TextAlignmentRole else None

    def setData(self, index: Index, value: Any, role: int = ROLE.EditRole) -> bool:
        if (text := str(value).strip()) == self.data(index):
            return True
        if (row := index.row()) == len(self.rows):
            self.beginInsertRows(index.parent(), row + 1, row + 1)
            self.rows.append([""] * len(self.quantities))
            self.endInsertRows()
        self.rows[row][index.column()] = text
        self.dataChanged.emit(index, index)
        self.edited.emit()
        return True


class PointsView(QTableView):
    """The first column is the place or the speed; each other one is a curve over it."""

    edited = Signal()
    refused = Signal(str)

    def __init__(self, title: str, quantities: Sequence[Quantity]) -> None:
        super().__init__()
        self._points = _PointsModel(quantities)
        self.setModel(self._points)
        self.setAccessibleName(title)
        self.setCornerButtonEnabled(False)
        self.setTabKeyNavigation(False)
        self.verticalHeader().setDefaultSectionSize(_ROW_PX)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        for header in self.verticalHeader(), self.horizontalHeader():
            header.setHighlightSections(False)
        self._points.edited.connect(self.edited)

    @property
    def texts(self) -> list[list[str]]:
        return [list(row) for row in self._points.rows]

    def show_curves(self, *curves: Curve) -> None:
        tables = [dict(curve) for curve in curves]
        places = sorted({place for table in tables for place in table})
        self._fill([[_text(at), *(_text(table.get(at)) for table in tables)] for at in places])

    def curves(self) -> list[Curve]:
        """For each column after the first, its points in order. InputError names a faulty row."""
        quantities = self._points.quantities
        points: list[dict[float, float]] = [{} for _ in quantities[1:]]
        for number, row in enumerate(self._points.rows, 1):
            owner = f"Row {number}"
            place, *values = (_number(*cell, owner) for cell in zip(row, quantities, strict=True))
            for found, value, quantity in zip(points, values, quantities[1:], strict=True):
                if value is None:
                    continue
                if place is None:
                    raise InputError(f"{owner}: “{quantities[0].heading}” needs a number.")
                if found.setdefault(place, value) != value:
                    raise InputError(
                        f"{owner}: an earlier row has another “{quantity.heading}” for {place:g}."
                    )
        return [tuple(sorted(found.items())) for found in points]

    def keyPressEvent(self, event: QKeyEvent) -> None:
        keys, row = QKeySequence.StandardKey, self.currentIndex().row()
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            # Enter that ends the typing in a cell must not also close the dialog.
            event.setAccepted(self.state() == QTableView.State.EditingState)
        elif event.matches(keys.Paste):
            try:
                self._paste(QGuiApplication.clipboard().text())
            except InputError as error:
                self.refused.emit(str(error))
        elif event.matches(keys.Copy):
            self._copy()
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            rows = self.texts
            for index in self.selectedIndexes():
                if index.row() < len(rows):
                    rows[index.row()][index.column()] = ""
            self._fill(rows, row, self.currentIndex().column())
        else:
            super().keyPressEvent(event)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        super().closeEditor(editor, hint)
        if hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache:  # by Enter
            here = self.currentIndex()
            self._place(here.row() + 1, here.column())

    def _fill(self, rows: Sequence[Sequence[str]], row: int = 0, column: int = 0) -> None:
        self._points.fill(rows)
        self._place(row, column)

    def _place(self, row: int, column: int) -> None:
        row = min(max(row, 0), len(self._points.rows))
        self.setCurrentIndex(self._points.index(row, max(column, 0)))

    def _copy(self) -> None:
        cells = [(index.row(), index.column()) for index in self.selectedIndexes()]
        rows, columns = (sorted({cell[k] for cell in cells}) for k in (0, 1))
        texts = self._points.rows
        block = ([texts[row][k] for k in columns] for row in rows if row < len(texts))
        QGuiApplication.clipboard().setText(block_text(block))

    def _paste(self, text: str) -> None:
        """Several rows and columns at the first cell are a new table; else they lie over it."""
        quantities, selected = self._points.quantities, self.selectedIndexes()
        top = min((index.row() for index in selected), default=0)
        left = min((index.column() for index in selected), default=0)
        block = _block(text)
        if block and not any(map(_is_number, block[0])):
            block, left = _under_headings(block, quantities), 0
        if not block:
            raise InputError("The clipboard holds no rows of numbers.")
        if left + (width := max(map(len, block))) > len(quantities):
            raise InputError(
                f"The clipboard has {counted(width, 'column')}, but from here the table has only "
                f"{len(quantities) - left}. With their headings, the right ones are picked."
            )
        rows = [] if top == left == 0 and width > 1 and len(block) > 1 else self.texts
        rows += ([""] * len(quantities) for _ in range(top + len(block) - len(rows)))
        for row, cells in zip(rows[top:], block, strict=False):
            row[left : left + len(cells)] = cells
        self._fill(rows, top, left)


def _text(value: float | None) -> str:
    return "" if value is None else decimal(value)


def _number(text: str, quantity: Quantity, owner: str) -> float | None:
    value = parse_number(text, f"{owner}: “{quantity.heading}”")
    require_range(owner, f"“{quantity.heading}”", value, quantity.least, quantity.most)
    return value


def _is_number(text: str) -> bool:
    return re.fullmatch(r"[-+]?[.,]?\d[\d.,eE+-]*", text) is not None


def _block(text: str) -> list[list[str]]:
    """Cells from a spreadsheet, or from the text of a CSV file."""
    text = text.replace("−", "-")
    if "\t" not in text:
        # A lone comma may be a decimal one.
        commas = any(line.count(",") > 1 or {",", "."} <= set(line) for line in text.splitlines())
        text = text.replace(";" if ";" in text or not commas else ",", "\t")
    block = [[cell.strip() for cell in row] for row in read_block(text)]
    while block and not any(block[-1]):
        block.pop()
    return block


def _under_headings(block: list[list[str]], quantities: Sequence[Quantity]) -> list[list[str]]:
    """The columns that the first row names, in the grid's order and units."""
    headings, *rows = block
    found: dict[int, tuple[int, float]] = {}
    for source, heading in enumerate(headings):
        # The later quantities are the more particular: a limit back is also a limit.
        for k, quantity in reversed(list(enumerate(quantities))):
            if re.search(quantity.known_by, heading, re.IGNORECASE):
                units = (quantity.other_units.get(w) for w in re.split(r"[\s,()\[\]_]+", heading))
                found.setdefault(k, (source, next(filter(None, units), 1.0)))
                break
    if 0 not in found or len(found) < 2:
        wanted = ", ".join(f"“{quantity.heading}”" for quantity in quantities)
        raise InputError(
            f"The clipboard's first row has no numbers, and no headings like {wanted}. "
            "Copy the numbers alone, in that order."
        )

    def cell(row: list[str], k: int) -> str:
        source, factor = found.get(k, (len(row), 1.0))
        text = row[source] if source < len(row) else ""
        if factor == 1 or not _is_number(text):
            return text
        return _text(factor * (parse_number(text, f"“{headings[source]}”") or 0.0))

    return [[cell(row, k) for k in range(len(quantities))] for row in rows]
