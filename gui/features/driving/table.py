"""The lines of an advice sheet as a table, with the coasting picked out."""

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor

from trainpath.engine.analysis.advice_sheet import HEADINGS, AdviceLine
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.widgets.basics import literal_tip
from trainpath.gui.widgets.canvas import translucent

Index = QModelIndex | QPersistentModelIndex
Role, _ROOT = Qt.ItemDataRole, QModelIndex()
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter


class AdviceModel(QAbstractTableModel):
    def __init__(self, state: DiagramState) -> None:
        super().__init__()
        self._state = state
        self.lines: tuple[AdviceLine, ...] = ()

    def show_lines(self, lines: tuple[AdviceLine, ...]) -> None:
        self.beginResetModel()
        self.lines = lines
        self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.lines)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(HEADINGS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> object:
        if orientation == Qt.Orientation.Horizontal and role == Role.DisplayRole:
            return HEADINGS[section]
        return _LEFT if role == Role.TextAlignmentRole else None

    def data(self, index: Index, role: int = 0) -> object:
        line, theme = self.lines[index.row()], self._state.theme
        if role == Role.DisplayRole:
            return line.cells[index.column()]
        if role == Role.ToolTipRole:
            return literal_tip(f"{line.place}: {line.text}")
        if role == Role.BackgroundRole and line.action == "coast":
            return translucent(theme.good, 0.2)
        if role == Role.ForegroundRole and line.action in ("pass", "limit"):
            return QColor(theme.muted)
        return None
