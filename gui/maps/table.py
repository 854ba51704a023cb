"""What a map would change, before it is applied: taken, outranked and not found."""

from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtWidgets import QLineEdit, QTableView, QTabWidget

from trainpath.engine.formats.maps import MapReport
from trainpath.engine.model import fold
from trainpath.gui.panels.rows import Index
from trainpath.gui.panels.widgets import literal_tip, set_up_as_list

_ROLE = Qt.ItemDataRole
_ROW_PX = 24
# Each tab's columns with their widths. The last takes the rest.
_TABS = {
    "Taken": {"Place": 300, "What": 120, "Before": 150, "After": 150},
    "Outranked": {"Place": 220, "What": 110, "Before": 90, "After": 110, "Map": 110, "Why": 200},
    "Not on the map": {"Place": 300, "Why": 200},
}


class _Rows(QAbstractTableModel):
    def __init__(self, headings: list[str]) -> None:
        super().__init__()
        self._headings = headings
        self.rows: list[tuple[str, ...]] = []

    def show(self, rows: list[tuple[str, ...]]) -> None:
        self.beginResetModel()
        self.rows = rows
        self.endResetModel()

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.rows)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(self._headings)

    def headerData(
        self, section: int, way: Qt.Orientation, role: int = _ROLE.DisplayRole
    ) -> object:
        shown = role == _ROLE.DisplayRole and way == Qt.Orientation.Horizontal
        return self._headings[section] if shown else None

    def data(self, index: Index, role: int = _ROLE.DisplayRole) -> object:
        text = self.rows[index.row()][index.column()]
        if role == _ROLE.ToolTipRole:
            return literal_tip(text)
        return text if role == _ROLE.DisplayRole else None


class MapTables(QTabWidget):
    def __init__(self) -> None:
        super().__init__(documentMode=True)
        self.models = [_Rows(list(columns)) for columns in _TABS.values()]
        self._rows: list[list[tuple[str, ...]]] = [[] for _ in _TABS]
        for (title, columns), model in zip(_TABS.items(), self.models, strict=True):
            view = QTableView()
            view.setModel(model)
            set_up_as_list(view, title, _ROW_PX)
            view.horizontalHeader().setStretchLastSection(True)
            view.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
            for k, width_px in enumerate(columns.values()):
                view.setColumnWidth(k, width_px)
            self.addTab(view, title)
        self.filter = QLineEdit(placeholderText="Filter", clearButtonEnabled=True)
        self.filter.setAccessibleName("Filter the map's changes")
        self.filter.textChanged.connect(self._narrow)
        self.setCornerWidget(self.filter)

    def show_report(self, report: MapReport | None) -> None:
        self._rows = [[] for _ in _TABS]
        if report is not None:
            self._rows = [
                [(c.place, c.what, c.before, c.after) for c in report.taken],
                [(c.place, c.what, c.before, c.after, c.on_map, c.why) for c in report.outranked],
                [(miss.place, miss.why) for miss in report.misses],
            ]
        self._narrow()

    def _narrow(self) -> None:
        wanted = fold(self.filter.text())
        for k, (title, model, rows) in enumerate(zip(_TABS, self.models, self._rows, strict=True)):
            model.show([row for row in rows if not wanted or wanted in fold(" ".join(row[:2]))])
            self.setTabText(k, f"{title} ({len(model.rows):,})")
