"""The rows of the train list. A cell is worked out only when it is drawn."""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtGui import QColor

from trainpath.engine.model import Train, format_time
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.features.finding.sieve import Sieve, folded, latest_min
from trainpath.gui.widgets.basics import literal_tip
from trainpath.gui.widgets.rows import Index

NAME, TIME, RUN = range(3)
_ROLE = Qt.ItemDataRole


class TrainTable(QAbstractTableModel):
    def __init__(self, state: DiagramState) -> None:
        super().__init__()
        self._state, self._timetable = state, state.document.timetable
        self.trains: list[Train] = []
        self._sieve, self._in_conflict = Sieve(), set[str]()
        self._column, self._falling = TIME, False

    def show(self, trains: list[Train], sieve: Sieve, in_conflict: set[str]) -> None:
        self.beginResetModel()
        self._timetable = self._state.document.timetable
        self._sieve, self._in_conflict = sieve, in_conflict
        keys: dict[int, Callable[[Train], Any]] = {
            NAME: lambda train: _natural(train.name),
            TIME: sieve.time_s,
            RUN: lambda train: (folded(self._run(train)), train.departure_s),
        }
        self.trains = sorted(trains, key=keys[self._column], reverse=self._falling)
        self.endResetModel()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._column, self._falling = column, order == Qt.SortOrder.DescendingOrder
        self.show(self.trains, self._sieve, self._in_conflict)

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.trains)

    def columnCount(self, parent: Index | None = None) -> int:
        return 3

    def headerData(
        self, section: int, way: Qt.Orientation, role: int = _ROLE.DisplayRole
    ) -> object:
        if role == _ROLE.DisplayRole and way == Qt.Orientation.Horizontal:
            return ("Train", "There" if self._sieve.station else "Leaves", "From – to")[section]
        return None

    def data(self, index: Index, role: int = _ROLE.DisplayRole) -> object:
        train, column, theme = self.trains[index.row()], index.column(), self._state.theme
        troubled = train.id in self._in_conflict
        if role == _ROLE.DisplayRole:
            if column == NAME:
                late = latest_min(train)
                return "! " * troubled + train.name + (f" +{late}" if late else "")
            time = format_time(self._sieve.time_s(train), seconds=False)
            return time if column == TIME else self._run(train)
        if role == _ROLE.ToolTipRole:
            about = train.name, train.category, self._run(train), *["in conflict"] * troubled
            return literal_tip(" · ".join(about))
        if role == _ROLE.DecorationRole and column == NAME:
            return QColor(theme.train_ink(self._timetable.category_of(train).colour))
        if role == _ROLE.ForegroundRole and column == NAME and troubled:
            return QColor(theme.conflict)
        return None

    def _run(self, train: Train) -> str:
        return self._timetable.network.place_name(train.calls[0].station, train.calls[-1].station)


@lru_cache(maxsize=65536)
def _natural(name: str) -> str:
    """So that G9 comes before G10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), folded(name))
