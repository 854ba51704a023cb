"""A list of short entries, painted rather than built from widgets, so that it fills in no time."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from PySide6.QtCore import (
    QAbstractListModel,
    QModelIndex,
    QPersistentModelIndex,
    QRect,
    QSize,
    Qt,
)
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QResizeEvent
from PySide6.QtWidgets import (
    QListView,
    QSizePolicy,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
)

from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.panels.widgets import MARGIN_PX
from trainpath.gui.theme import mix

Index = QModelIndex | QPersistentModelIndex

_BADGE_PX, _BADGE_GAP_PX = 18, 8
_WRAP = Qt.TextFlag.TextWordWrap.value
_RIGHT = Qt.AlignmentFlag.AlignRight.value


@dataclass(frozen=True)
class Row:
    title: str
    value: str = ""  # at the right of the title
    text: str = ""  # under it
    badge: str = ""
    tone: str = "muted"  # the theme's colour for the badge
    heading: bool = False
    go: Callable[[], None] | None = None


class _Model(QAbstractListModel):
    rows: Sequence[Row] = ()

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.rows)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> str | None:
        if role not in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.AccessibleTextRole):
            return None
        row = self.rows[index.row()]
        return " ".join(filter(None, (row.title, row.value, row.badge, row.text)))


class RowList(QListView):
    """A click on a row, or an arrow key that reaches it, goes to what the row is about."""

    def __init__(self, state: DiagramState) -> None:
        super().__init__()
        self.diagram = state
        self._model = _Model(self)
        self.setObjectName("rows")
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.setModel(self._model)
        self.setItemDelegate(_Painter(self))
        self.setLayoutMode(QListView.LayoutMode.Batched)
        self.setBatchSize(60)
        self.setVerticalScrollMode(QListView.ScrollMode.ScrollPerPixel)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        bar = self.verticalScrollBar()
        bar.setSingleStep(14)
        # The bar keeps its room but is not seen while there is nothing to scroll.
        bar.setEnabled(False)
        bar.rangeChanged.connect(self._range_changed)
        self.clicked.connect(self._go)
        self.selectionModel().selectionChanged.connect(self._chosen)

    @property
    def rows(self) -> Sequence[Row]:
        return self._model.rows

    def show_rows(self, rows: Sequence[Row]) -> None:
        self._model.beginResetModel()
        self._model.rows = rows
        self._model.endResetModel()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        # Qt would keep the heights that the rows had at the old width.
        if event.size().width() != event.oldSize().width():
            self.scheduleDelayedItemsLayout()

    def _range_changed(self, low: int, high: int) -> None:
        self.verticalScrollBar().setEnabled(high > low)

    def _chosen(self) -> None:
        for index in self.selectedIndexes():
            self._go(index)

    def _go(self, index: QModelIndex) -> None:
        if index.isValid() and (go := self.rows[index.row()].go):
            go()


class ShortList(RowList):
    """No taller than its rows."""

    def __init__(self, state: DiagramState) -> None:
        super().__init__(state)
        self.setLayoutMode(QListView.LayoutMode.SinglePass)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)

    def show_rows(self, rows: Sequence[Row]) -> None:
        super().show_rows(rows)
        self.updateGeometry()

    def sizeHint(self) -> QSize:
        return QSize(100, sum(map(self.sizeHintForRow, range(len(self.rows)))) + 2)

    def minimumSizeHint(self) -> QSize:
        return QSize(100, min(70, self.sizeHint().height()))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.updateGeometry()


class _Painter(QStyledItemDelegate):
    def __init__(self, view: RowList) -> None:
        super().__init__(view)
        self._view = view

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        _, text = self._places(self._view.rows[index.row()])
        return QSize(self._view.viewport().width(), text.bottom() + 4)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        row, theme = self._view.rows[index.row()], self._view.diagram.theme
        title, text = (place.translated(option.rect.topLeft()) for place in self._places(row))
        painter.save()
        if row.go and option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(option.rect, QColor(mix(theme.panel, theme.accent, 0.12)))
        elif row.go and option.state & QStyle.StateFlag.State_MouseOver:
            painter.fillRect(option.rect, QColor(mix(theme.panel, theme.ink, 0.05)))
        painter.setFont(self._font(row.heading))
        painter.setPen(QColor(theme.ink))
        painter.drawText(title, _WRAP, row.title)
        painter.drawText(
            QRect(text.left(), title.top(), text.width(), title.height()), _RIGHT, row.value
        )
        painter.setFont(self._font(False))
        painter.setPen(QColor(theme.muted))
        painter.drawText(text, _WRAP, row.text)
        if row.badge:
            badge, tone = (
                QRect(MARGIN_PX, title.top() - 1, _BADGE_PX, _BADGE_PX),
                getattr(theme, row.tone),
            )
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(mix(theme.panel, tone, 0.17)))
            if row.badge.isascii():  # a letter gets a tile; a symbol stands alone
                painter.drawRoundedRect(badge, 4, 4)
            painter.setFont(self._font(True))
            painter.setPen(QColor(tone))
            painter.drawText(badge, Qt.AlignmentFlag.AlignCenter, row.badge)
        painter.restore()

    def _font(self, bold: bool) -> QFont:
        font = self._view.font()
        font.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
        return font

    def _places(self, row: Row) -> tuple[QRect, QRect]:
        """Of the title and of the text, within the row."""
        left = MARGIN_PX + (_BADGE_PX + _BADGE_GAP_PX if row.badge else 0)
        width = self._view.viewport().width() - left - 4
        metrics = QFontMetrics(self._font(row.heading))

        def place(text: str, top: int, width: int) -> QRect:
            height = metrics.boundingRect(0, 0, width, 0, _WRAP, text).height() if text else 0
            return QRect(left, top, width, height)

        value_px = metrics.horizontalAdvance(row.value) + 8 if row.value else 0
        title = place(row.title, 12 if row.heading else 3, width - value_px)
        return title, place(row.text, title.top() + title.height() + bool(row.text), width)
