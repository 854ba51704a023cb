"""What a map would change, before it is applied: taken, outranked and not found."""

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QHeaderView, QLineEdit, QTableView, QTabWidget, QWidget

from trainpath.engine.formats.maps import MapReport
from trainpath.engine.model import fold
from trainpath.gui.widgets.basics import column, literal_tip, set_up_as_list
from trainpath.gui.widgets.list_model import ROLE, ListModel
from trainpath.gui.widgets.rows import Index

_WRAP = Qt.TextFlag.TextWordWrap
_ROW_PX, _MARGINS_PX, _PADDING_PX, _MOST_FIGURE_PX = 24, 10, 14, 150
_FILTER_PX = 130
_ROWS_A_SCREEN = 50
# Each tab's columns, with their shares of the width that the figures (0) leave.
_TABS = {
    "Taken": {"Place": 1, "What": 0, "Before": 0, "After": 0},
    "Outranked": {"Place": 1, "What": 0, "Before": 0, "After": 0, "Map": 0, "Why": 2},
    "Not on the map": {"Place": 2, "Why": 3},
}


class _ChangesModel(ListModel[tuple[str, ...]]):
    def data(self, index: Index, role: int = ROLE.DisplayRole) -> object:
        text = self.rows[index.row()][index.column()]
        if role == ROLE.ToolTipRole:
            return literal_tip(text)
        return text if role == ROLE.DisplayRole else None


class _ChangesTable(QTableView):
    """Nothing is cut: figures get the width that they need, and places and reasons wrap."""

    def __init__(self, title: str, model: _ChangesModel) -> None:
        super().__init__()
        self._shares, self._model = _TABS[title], model
        self._figures_px: dict[int, int] = {}
        self._fitted: set[int] = set()
        self.setModel(model)
        set_up_as_list(self, title, _ROW_PX)
        self.setWordWrap(True)
        self.setVerticalScrollMode(QTableView.ScrollMode.ScrollPerItem)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalScrollBar().valueChanged.connect(self._fit_rows)
        model.modelReset.connect(self._measure)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_columns()

    def _measure(self) -> None:
        width_px = self.fontMetrics().horizontalAdvance
        for k, (heading, share) in enumerate(self._shares.items()):
            if not share:
                texts = {heading, *(row[k] for row in self._model.rows)}
                self._figures_px[k] = min(max(map(width_px, texts)) + _PADDING_PX, _MOST_FIGURE_PX)
        self._fit_columns()

    def _fit_columns(self) -> None:
        width_px, shares = self.viewport().width(), self._shares.values()
        # In a narrow dialog the figures wrap too, rather than squeeze the words out.
        wanted_px = sum(self._figures_px.values())
        scale = min(1.0, 0.55 * width_px / max(1, wanted_px))
        share_px = (width_px - scale * wanted_px) / sum(shares)
        for k, share in enumerate(shares):
            self.setColumnWidth(k, int(share * share_px + scale * self._figures_px.get(k, 0)))
        self._fitted.clear()
        self._fit_rows()

    def _fit_rows(self) -> None:
        """Of thousands, only those about the view, and the last, which set how far it scrolls."""
        top, count = self.verticalScrollBar().value(), len(self._model.rows)
        near = range(top - _ROWS_A_SCREEN, top + 2 * _ROWS_A_SCREEN)
        for row in {*near, *range(count - _ROWS_A_SCREEN, count)} - self._fitted:
            if 0 <= row < count:
                self._fitted.add(row)
                self.setRowHeight(row, self._height_px(row))

    def _height_px(self, row: int) -> int:
        metrics, lines_px = self.fontMetrics(), 0
        for k, text in enumerate(self._model.rows[row]):
            room = QRect(0, 0, self.columnWidth(k) - _MARGINS_PX, 0)
            lines_px = max(lines_px, metrics.boundingRect(room, _WRAP, text).height())
        return max(_ROW_PX, lines_px + _MARGINS_PX)


class _ChangesTab(QWidget):
    def __init__(self, title: str) -> None:
        super().__init__()
        self.model = _ChangesModel()
        self.model.headings = list(_TABS[title])
        self.view = _ChangesTable(title, self.model)
        column(self, 10).addWidget(self.view)


class MapTables(QTabWidget):
    def __init__(self) -> None:
        super().__init__(documentMode=True)
        self.pages = [_ChangesTab(title) for title in _TABS]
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
            model.show_rows(
                [row for row in rows if not wanted or wanted in fold(" ".join(row[:2]))]
            )
            self.setTabText(k, f"{title} ({len(model.rows):,})")
