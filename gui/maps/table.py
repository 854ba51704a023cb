"""What a map would change, before it is applied: taken, outranked and not found."""

from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QLineEdit, QTableView, QTabWidget, QWidget

from trainpath.engine.formats.maps import MapReport
from trainpath.engine.model import fold
from trainpath.gui.panels.rows import Index
from trainpath.gui.panels.widgets import column, label, literal_tip, set_up_as_list

_ROLE = Qt.ItemDataRole
_ROW_PX = 24
_FILTER_PX = 130
# Each tab's columns, with their shares of the width in per cent.
_TABS = {
    "Taken": {"Place": 36, "What": 20, "Before": 20, "After": 24},
    "Outranked": {"Place": 22, "What": 13, "Before": 11, "After": 12, "Map": 12, "Why": 30},
    "Not on the map": {"Place": 40, "Why": 60},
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


class _Page(QWidget):
    """A table over the chosen row in full, since a reason seldom fits its cell."""

    def __init__(self, title: str) -> None:
        super().__init__()
        self._shares = _TABS[title]
        self.model, self.view, self.detail = _Rows(list(self._shares)), QTableView(), label()
        self.view.setModel(self.model)
        set_up_as_list(self.view, title, _ROW_PX)
        self.view.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.view.horizontalHeader().setStretchLastSection(True)
        self.view.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.view.selectionModel().currentRowChanged.connect(self._spell_out)
        self.model.modelReset.connect(self.detail.hide)
        self.detail.setContentsMargins(0, 0, 0, 6)
        layout = column(self, 10)
        layout.addWidget(self.view, 1)
        layout.addWidget(self.detail)

    def resizeEvent(self, event: QResizeEvent) -> None:
        for k, percent in enumerate(self._shares.values()):
            self.view.setColumnWidth(k, self.view.viewport().width() * percent // 100)

    def _spell_out(self, index: Index) -> None:
        if index.isValid():
            cells = zip(self._shares, self.model.rows[index.row()], strict=True)
            self.detail.setText("  ·  ".join(f"{heading}: {text}" for heading, text in cells))
        self.detail.setVisible(index.isValid())


class MapTables(QTabWidget):
    def __init__(self) -> None:
        super().__init__(documentMode=True)
        self.pages = [_Page(title) for title in _TABS]
        self.models = [page.model for page in self.pages]
        self._rows: list[list[tuple[str, ...]]] = [[] for _ in _TABS]
        for title, page in zip(_TABS, self.pages, strict=True):
            self.addTab(page, title)
        self.filter = QLineEdit(placeholderText="Filter", clearButtonEnabled=True)
        self.filter.setAccessibleName("Filter the map's changes")
        self.filter.setFixedWidth(_FILTER_PX)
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
