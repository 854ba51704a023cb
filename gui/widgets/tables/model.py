"""A sheet of the open timetable as a Qt model. Cells are worked out only when asked for."""

import math
from collections.abc import Hashable
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QFont

from trainpath.engine.model import fold
from trainpath.gui.widgets.basics import literal_tip
from trainpath.gui.widgets.list_model import LEFT, RIGHT, ROLE
from trainpath.gui.widgets.rows import Index
from trainpath.gui.widgets.tables.columns import ColumnSpec
from trainpath.gui.widgets.tables.sheet import Cell, Edited, Refused, Rows, SheetSpec
from trainpath.gui.wording import folded, natural_order

_INFERRED = "Inferred by the import, not stated in the file. Correct it, or confirm it."


class SheetModel(QAbstractTableModel):
    typed = Signal(QModelIndex, str)

    def __init__(self, state: Edited, sheet: SheetSpec) -> None:
        super().__init__()
        self._state, self.sheet = state, sheet
        self.timetable = state.document.timetable
        self.rows: Rows = {}
        self.keys: list[Hashable] = []  # of the rows on show, in their order
        self.refused: Refused | None = None
        self.order: tuple[int, bool] | None = None  # the column, and whether it descends
        self._wanted: list[str] = []
        self._words: dict[Hashable, str] = {}  # of each row, kept while a filter is typed

    def show_sheet(self, sheet: SheetSpec) -> None:
        self.beginResetModel()
        self.sheet, self.order, self._wanted, self.refused = sheet, None, [], None
        self.timetable = self._state.document.timetable
        self.rows, self._words = sheet.rows(self.timetable), {}
        self.keys = list(self.rows)
        self.endResetModel()

    def follow(self) -> None:
        """Rows stay put during edits, even if the order or the filter would move them."""
        self.timetable, self.refused = self._state.document.timetable, None
        rows, self.rows, self._words = self.rows, self.sheet.rows(self.timetable), {}
        if rows.keys() == self.rows.keys():
            self._repaint()
        else:
            self._arrange()

    def filter(self, text: str) -> None:
        self._wanted = fold(text).split()
        self._arrange()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self.order = (column, order == Qt.SortOrder.DescendingOrder) if column >= 0 else None
        self._arrange()

    def refuse(self, refused: Refused | None) -> None:
        self.refused = refused
        self._repaint()

    def cell(self, index: Index) -> Cell:
        return self.keys[index.row()], index.column()

    def text(self, cell: Cell) -> str:
        return self.sheet.text(self.timetable, self.rows[cell[0]], cell[1])

    def column(self, cell: Cell) -> ColumnSpec:
        return self.sheet.column(self.rows[cell[0]], cell[1])

    def editable(self, cell: Cell) -> bool:
        column = self.column(cell)
        return column.read is not None and column.applies(self.rows[cell[0]])

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.keys)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(self.sheet.columns)

    def headerData(self, k: int, side: Qt.Orientation, role: int = ROLE.DisplayRole) -> object:
        if side == Qt.Orientation.Vertical:
            named = role == ROLE.DisplayRole and k < len(self.keys)
            naming = range(self.sheet.naming_columns)
            return " – ".join(self.text((self.keys[k], n)) for n in naming) if named else None
        if k >= self.columnCount():
            return None
        column = self.sheet.columns[k]
        answers: dict[int, object] = {
            ROLE.DisplayRole: column.heading,
            ROLE.ToolTipRole: column.tip or None,
            ROLE.TextAlignmentRole: RIGHT if column.numeric else LEFT,
        }
        return answers.get(role)

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = Qt.ItemFlag
        usual = flags.ItemIsEnabled | flags.ItemIsSelectable
        if not index.isValid() or not self.editable(cell := self.cell(index)):
            return usual
        return usual | (
            flags.ItemIsUserCheckable if self.column(cell).flag else flags.ItemIsEditable
        )

    def data(self, index: Index, role: int = ROLE.DisplayRole) -> object:
        answer = _ANSWERS.get(role)
        return answer(self, self.cell(index)) if answer and index.isValid() else None

    def setData(self, index: Index, value: Any, role: int = ROLE.EditRole) -> bool:
        if role == ROLE.CheckStateRole:
            value = "yes" if Qt.CheckState(value) == Qt.CheckState.Checked else "no"
        self.typed.emit(index, str(value))
        return True

    def _arrange(self) -> None:
        self.beginResetModel()
        self.keys = [key for key in self.rows if not self._wanted or self._fits(key)]
        if self.order is not None:
            k, descending = self.order
            rank = _by_number if self.sheet.columns[k].numeric else natural_order
            self.keys.sort(key=lambda key: rank(self.text((key, k))), reverse=descending)
        self.endResetModel()

    def _fits(self, key: Hashable) -> bool:
        if (words := self._words.get(key)) is None:
            cells = [(key, k) for k in range(self.sheet.filtered_columns or self.columnCount())]
            words = " ".join([folded(self.text(cell)) for cell in cells])
            if self.sheet.confirm and any(map(self._inferred, cells)):
                words += " inferred"
            self._words[key] = words
        return all(wanted in words for wanted in self._wanted)

    def _repaint(self) -> None:
        if self.keys:
            last = self.index(len(self.keys) - 1, self.columnCount() - 1)
            self.dataChanged.emit(self.index(0, 0), last)
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, last.row())

    def _inferred(self, cell: Cell) -> bool:
        return self.sheet.inferred(self.rows[cell[0]], cell[1])

    def _refusal(self, cell: Cell) -> Refused | None:
        return self.refused if self.refused and self.refused.cell == cell else None

    def _in_editor(self, cell: Cell) -> str:
        return refusal.typed if (refusal := self._refusal(cell)) else self.text(cell)

    def _on_show(self, cell: Cell) -> str:
        column = self.column(cell)
        if self._refusal(cell):
            return self._in_editor(cell)
        return (
            "≈" * self._inferred(cell)
            if column.flag
            else "≈ " * self._inferred(cell) + (self.text(cell) or column.blank)
        )

    def _tick(self, cell: Cell) -> Qt.CheckState | None:
        if not (self.column(cell).flag and self.editable(cell)):
            return None
        return Qt.CheckState.Checked if self.text(cell) == "yes" else Qt.CheckState.Unchecked

    def _ink(self, cell: Cell) -> QColor | None:
        theme = self._state.theme
        if self._refusal(cell):
            return QColor(theme.conflict)
        if self._inferred(cell):
            return QColor(theme.caution)
        return None if self.text(cell) else QColor(theme.muted)

    def _font(self, cell: Cell) -> QFont | None:
        if not self._inferred(cell):
            return None
        font = QFont()
        font.setItalic(True)
        return font

    def _tip(self, cell: Cell) -> str | None:
        if refusal := self._refusal(cell):
            return literal_tip(str(refusal))
        return _INFERRED if self._inferred(cell) else None

    def _swatch(self, cell: Cell) -> QColor | None:
        return QColor(self.text(cell)) if self.column(cell).field == "colour" else None

    def _alignment(self, cell: Cell) -> Qt.AlignmentFlag:
        return RIGHT if self.column(cell).numeric else LEFT


_ANSWERS: dict[int, Any] = {
    ROLE.DisplayRole: SheetModel._on_show,
    ROLE.EditRole: SheetModel._in_editor,
    ROLE.CheckStateRole: SheetModel._tick,
    ROLE.ForegroundRole: SheetModel._ink,
    ROLE.FontRole: SheetModel._font,
    ROLE.ToolTipRole: SheetModel._tip,
    ROLE.DecorationRole: SheetModel._swatch,
    ROLE.TextAlignmentRole: SheetModel._alignment,
}


def _by_number(text: str) -> float:
    return float(text) if text else math.inf
