"""The rows of the train list. A cell is worked out only when it is drawn."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor

from trainpath.engine.model import Train
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.features.finding.sieve import Sieve, latest_min
from trainpath.gui.widgets.basics import literal_tip
from trainpath.gui.widgets.list_model import ROLE, ListModel
from trainpath.gui.widgets.rows import Index
from trainpath.gui.wording import folded, minute, natural_order

NAME, TIME, RUN = range(3)


class TrainTable(ListModel[Train]):
    headings = "Train", "Leaves", "From – to"

    def __init__(self, state: DiagramState) -> None:
        super().__init__()
        self._state, self._timetable = state, state.document.timetable
        self._sieve, self._in_conflict = Sieve(), set[str]()
        self._column, self._falling = TIME, False

    def show(self, trains: Sequence[Train], sieve: Sieve, in_conflict: set[str]) -> None:
        self.headings = "Train", "There" if sieve.station else "Leaves", "From – to"
        self._timetable = self._state.document.timetable
        self._sieve, self._in_conflict = sieve, in_conflict
        keys: dict[int, Callable[[Train], Any]] = {
            NAME: lambda train: natural_order(train.name),
            TIME: sieve.time_s,
            RUN: lambda train: (folded(self._run(train)), train.departure_s),
        }
        self.show_rows(sorted(trains, key=keys[self._column], reverse=self._falling))

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._column, self._falling = column, order == Qt.SortOrder.DescendingOrder
        self.show(self.rows, self._sieve, self._in_conflict)

    def data(self, index: Index, role: int = ROLE.DisplayRole) -> object:
        train, column, theme = self.rows[index.row()], index.column(), self._state.theme
        troubled = train.id in self._in_conflict
        if role == ROLE.DisplayRole:
            if column == NAME:
                late = latest_min(train)
                return "! " * troubled + train.name + (f" +{late}" if late else "")
            time = minute(self._sieve.time_s(train))
            return time if column == TIME else self._run(train)
        if role == ROLE.ToolTipRole:
            about = train.name, train.category, self._run(train), *["in conflict"] * troubled
            return literal_tip(" · ".join(about))
        if role == ROLE.DecorationRole and column == NAME:
            return QColor(theme.train_ink(self._timetable.category_of(train).colour))
        if role == ROLE.ForegroundRole and column == NAME and troubled:
            return QColor(theme.conflict)
        return None

    def _run(self, train: Train) -> str:
        return self._timetable.network.place_name(train.calls[0].station, train.calls[-1].station)
