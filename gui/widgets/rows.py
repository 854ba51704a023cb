"""A list of short entries, painted rather than built from widgets, so that it fills in no time."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from PySide6.QtCore import (
    QAbstractListModel,
    QEvent,
    QModelIndex,
    QPersistentModelIndex,
    QPoint,
    QRect,
    QSize,
    Qt,
)
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetrics,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QResizeEvent,
)
from PySide6.QtWidgets import (
    QListView,
    QSizePolicy,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QToolTip,
)

from trainpath.gui.widgets.basics import MARGIN_PX, keeps_key, literal_tip
from trainpath.gui.widgets.theme import Themed, mix

Index = QModelIndex | QPersistentModelIndex

_BADGE_PX, _BADGE_GAP_PX = 18, 8
_BUTTON_PX, _BUTTON_GAP_PX = 22, 6
_WRAP = Qt.TextFlag.TextWordWrap.value
_RIGHT = Qt.AlignmentFlag.AlignRight.value


class RowButton(NamedTuple):
    """A small button under a row. In the current row, the key of its first letter pushes it."""

    text: str
    run: Callable[[], None]
    tip: str = ""


@dataclass(frozen=True)
class Row:
    title: str
    value: str = ""  # at the right of the title
    text: str = ""  # under it
    badge: str = ""
    tone: str = "muted"  # the theme's colour for the badge
    heading: bool = False
    go: Callable[[], None] | None = None
    commands: tuple[RowButton, ...] = ()


class _RowListModel(QAbstractListModel):
    rows: Sequence[Row] = ()

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.rows)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> str | None:
        if role not in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.AccessibleTextRole):
            return None
        row = self.rows[index.row()]
        keys = (f"{command.text}: key {command.text[0]}." for command in row.commands)
        return " ".join(filter(None, (row.title, row.value, row.badge, row.text, *keys)))


class RowList(QListView):
    """A click on a row, or an arrow key that reaches it, goes to what the row is about."""

    def __init__(self, state: Themed) -> None:
        super().__init__()
        self.themed = state
        self._model = _RowListModel(self)
        self.setObjectName("rows")
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.setModel(self._model)
        self._painter = _RowPainter(self)
        self._pushed: RowButton | None = None
        self.setItemDelegate(self._painter)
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

    def show_rows(self, rows: Sequence[Row], *, in_place: bool = False) -> None:
        """With `in_place` they tell more of the same thing, so the list stays where it is."""
        scrolled_px = self.verticalScrollBar().value()
        self._model.beginResetModel()
        self._model.rows, self._pushed = rows, None
        self._model.endResetModel()
        if in_place and scrolled_px:
            self._lay_out_now()
            self.verticalScrollBar().setValue(scrolled_px)

    def go_to(self, title: str) -> None:
        """Scroll that heading to the top, and give the keyboard to the row after it."""
        number = next((k for k, row in enumerate(self.rows) if row.title == title), None)
        if number is not None:
            self._lay_out_now()
            self.setCurrentIndex(self._model.index(number + 1))
            self.scrollTo(self._model.index(number), QListView.ScrollHint.PositionAtTop)
            self.setFocus()

    def buttons(self, number: int) -> list[tuple[QRect, RowButton]]:
        """Of a row, in the viewport."""
        corner = self.visualRect(self._model.index(number)).topLeft()
        return [
            (box.translated(corner), each) for box, each in self._painter.buttons(self.rows[number])
        ]

    def mousePressEvent(self, event: QMouseEvent) -> None:
        # A button does not select its row, which would move the diagram.
        left = event.button() == Qt.MouseButton.LeftButton
        self._pushed = self._command_at(event.position().toPoint()) if left else None
        if self._pushed is None:
            super().mousePressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        # By the second click, another fact's button may lie under the pointer.
        if self._command_at(event.position().toPoint()) is None:
            super().mouseDoubleClickEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pushed is None:
            super().mouseMoveEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pushed, self._pushed = self._pushed, None
        if pushed is None:
            super().mouseReleaseEvent(event)
        elif pushed is self._command_at(event.position().toPoint()):
            pushed.run()

    def event(self, event: QEvent) -> bool:
        return keeps_key(event, self._command_for) or super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if command := self._command_for(event):
            command.run()
        else:
            super().keyPressEvent(event)

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip and isinstance(event, QHelpEvent):
            command = self._command_at(event.pos())
            tip = literal_tip(command.tip) if command and command.tip else ""
            QToolTip.showText(event.globalPos(), tip, self)
            return True
        return super().viewportEvent(event)

    def _command_at(self, at: QPoint) -> RowButton | None:
        index = self.indexAt(at)
        buttons = self.buttons(index.row()) if index.isValid() else ()
        return next((command for box, command in buttons if box.contains(at)), None)

    def _command_for(self, event: QKeyEvent) -> RowButton | None:
        index = self.currentIndex()
        if not index.isValid() or event.modifiers() or event.isAutoRepeat():
            return None
        commands = self.rows[index.row()].commands
        return next((each for each in commands if ord(each.text[0]) == event.key()), None)

    def _lay_out_now(self) -> None:
        mode = self.layoutMode()
        self.setLayoutMode(QListView.LayoutMode.SinglePass)
        self.doItemsLayout()
        self.setLayoutMode(mode)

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

    def __init__(self, state: Themed) -> None:
        super().__init__(state)
        self.setLayoutMode(QListView.LayoutMode.SinglePass)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)

    def show_rows(self, rows: Sequence[Row], *, in_place: bool = False) -> None:
        super().show_rows(rows, in_place=in_place)
        self.updateGeometry()

    def sizeHint(self) -> QSize:
        return QSize(100, sum(map(self.sizeHintForRow, range(len(self.rows)))) + 2)

    def minimumSizeHint(self) -> QSize:
        return QSize(100, min(70, self.sizeHint().height()))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.updateGeometry()


class _RowPainter(QStyledItemDelegate):
    def __init__(self, view: RowList) -> None:
        super().__init__(view)
        self._view = view

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        row = self._view.rows[index.row()]
        buttons_px = (_BUTTON_PX + _BUTTON_GAP_PX) * bool(row.commands)
        return QSize(self._view.viewport().width(), self._places(row)[1].bottom() + 4 + buttons_px)

    def buttons(self, row: Row) -> list[tuple[QRect, RowButton]]:
        """Within the row."""
        if not row.commands:
            return []
        text, metrics, found = self._places(row)[1], QFontMetrics(self._font(False)), []
        left = text.left()
        for command in row.commands:
            width = metrics.horizontalAdvance(command.text) + 20
            found.append((QRect(left, text.bottom() + 4, width, _BUTTON_PX), command))
            left += width + _BUTTON_GAP_PX
        return found

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        row, theme = self._view.rows[index.row()], self._view.themed.theme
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
        for box, command in self.buttons(row):
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(theme.border))
            painter.setBrush(QColor(theme.field))
            box.translate(option.rect.topLeft())
            painter.drawRoundedRect(box, 4, 4)
            painter.setPen(QColor(theme.accent))
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, command.text)
        if row.badge:
            badge = QRect(MARGIN_PX, title.top() - 1, _BADGE_PX, _BADGE_PX)
            tone = getattr(theme, row.tone)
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
