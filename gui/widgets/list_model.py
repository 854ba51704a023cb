"""The Qt model of a table that has one item to a row."""

from collections.abc import Sequence
from typing import Generic, TypeVar

from PySide6.QtCore import QAbstractTableModel, Qt

from trainpath.gui.widgets.rows import Index

Item = TypeVar("Item")

ROLE = Qt.ItemDataRole
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class ListModel(QAbstractTableModel, Generic[Item]):
    """A subclass gives the `headings`, and the `data` of the cells."""

    headings: Sequence[str] = ()
    rows: Sequence[Item] = ()

    def show_rows(self, rows: Sequence[Item]) -> None:
        self.beginResetModel()
        self.rows = rows
        self.endResetModel()

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.rows)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(self.headings)

    def headerData(self, k: int, side: Qt.Orientation, role: int = ROLE.DisplayRole) -> object:
        shown = role == ROLE.DisplayRole and side == Qt.Orientation.Horizontal
        return self.headings[k] if shown else None
