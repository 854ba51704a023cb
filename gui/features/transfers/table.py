"""The waits as a table: each interchange, and under it each pair of lines and directions."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QAbstractTableModel, Qt, Signal
from PySide6.QtGui import QColor, QFont
from PySide6.QtWidgets import QHeaderView, QTableView

from trainpath.engine.transfers.demand import Transfer
from trainpath.engine.transfers.waits import Figures, Waits
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.widgets.basics import set_up_as_list
from trainpath.gui.widgets.rows import Index

_ROLE = Qt.ItemDataRole
_FIELDS = "mean_s", "longest_s", "just_missed_percent"
_HEADINGS = "Mean wait, s", "Longest, s", "Just miss, %"


class WaitsRow(NamedTuple):
    text: str
    before: Figures
    after: Figures | None
    transfers: tuple[Transfer, ...]
    heading: bool


def _lines(before: Waits, after: Waits | None) -> list[WaitsRow]:
    at: dict[str, list[Transfer]] = {place: [] for place in before.by_place}
    for transfer in before.by_transfer:
        at[transfer.place].append(transfer)
    lines = [
        WaitsRow("All interchanges", before.overall, after.overall if after else None, (), True)
    ]
    for place, transfers in at.items():
        now = after.by_place[place] if after else None
        lines.append(WaitsRow(place, before.by_place[place], now, tuple(transfers), True))
        for each in transfers:
            text = f"    {each.feeders}  →  {each.onward}"
            now = after.by_transfer[each] if after else None
            lines.append(WaitsRow(text, before.by_transfer[each], now, (each,), False))
    return lines if at else []


class _WaitsModel(QAbstractTableModel):
    def __init__(self, state: DiagramState) -> None:
        super().__init__()
        self._state = state
        self.lines: Sequence[WaitsRow] = ()
        self.counted = "Passengers"

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.lines)

    def columnCount(self, parent: Index | None = None) -> int:
        return 2 + len(_FIELDS)

    def headerData(self, k: int, side: Qt.Orientation, role: int = _ROLE.DisplayRole) -> object:
        if side == Qt.Orientation.Horizontal and role == _ROLE.DisplayRole:
            return ("Change", self.counted, *_HEADINGS)[k]
        return _alignment(k) if role == _ROLE.TextAlignmentRole else None

    def data(self, index: Index, role: int = _ROLE.DisplayRole) -> object:
        line, k = self.lines[index.row()], index.column()
        both = [each for each in (line.before, line.after) if each]
        values = [round(getattr(each, _FIELDS[k - 2])) for each in both] if k > 1 else []
        if role == _ROLE.DisplayRole:
            figures = " → ".join(f"{value:,}" for value in values)
            return (line.text, f"{line.before.passengers:,.0f}", figures)[min(k, 2)]
        if role == _ROLE.ForegroundRole and len(set(values)) > 1:
            theme = self._state.theme
            return QColor(theme.good if values[1] < values[0] else theme.conflict)
        if role == _ROLE.FontRole and line.heading:
            font = QFont()
            font.setWeight(QFont.Weight.DemiBold)
            return font
        return _alignment(k) if role == _ROLE.TextAlignmentRole else None


def _alignment(column: int) -> Qt.AlignmentFlag:
    side = Qt.AlignmentFlag.AlignRight if column else Qt.AlignmentFlag.AlignLeft
    return side | Qt.AlignmentFlag.AlignVCenter


class WaitsTable(QTableView):
    chosen = Signal()

    def __init__(self, state: DiagramState) -> None:
        super().__init__()
        self._model = _WaitsModel(state)
        self.setModel(self._model)
        set_up_as_list(self, "Waits by interchange and direction", 22)
        header = self.horizontalHeader()
        header.setDefaultSectionSize(116)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.selectionModel().selectionChanged.connect(self.chosen)

    @property
    def lines(self) -> Sequence[WaitsRow]:
        return self._model.lines

    @property
    def transfers(self) -> tuple[Transfer, ...]:
        """Those of the chosen row."""
        rows = self.selectionModel().selectedRows()
        return self.lines[rows[0].row()].transfers if rows else ()

    def show_waits(self, before: Waits, after: Waits | None) -> None:
        """The row that is chosen stays so, as better answers come."""
        model, lines = self._model, _lines(before, after)
        same = [line.transfers for line in lines] == [line.transfers for line in model.lines]
        if not same:
            model.beginResetModel()
        model.lines, model.counted = lines, "Changes" if before.equal_weights else "Passengers"
        if not same:
            model.endResetModel()
        self.viewport().update()
