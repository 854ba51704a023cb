"""The table itself: its selection, its cell editor and its keys."""

from collections.abc import Hashable, Sequence

from PySide6.QtCore import (
    QAbstractItemModel,
    QEvent,
    QItemSelection,
    QItemSelectionModel,
    Qt,
    Signal,
)
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence, QPalette
from PySide6.QtWidgets import (
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from trainpath.engine.model import InputError
from trainpath.gui.widgets.basics import keeps_key, label
from trainpath.gui.widgets.fields import NameField
from trainpath.gui.widgets.rows import Index
from trainpath.gui.widgets.tables.model import SheetModel
from trainpath.gui.widgets.tables.sheet import Cell
from trainpath.gui.wording import counted

_ROW_PX, _LEAST_WIDTH_PX, _MOST_WIDTH_PX, _PADDING_PX = 24, 84, 320, 22
_MOST_NAME_PX = 460
_ROWS_MEASURED = 60
_ENTER = Qt.Key.Key_Return, Qt.Key.Key_Enter
_COMMAND_KEYS = (
    Qt.KeyboardModifier.ControlModifier
    | Qt.KeyboardModifier.AltModifier
    | Qt.KeyboardModifier.MetaModifier
)


class _CellField(NameField):
    completed = Signal()  # by an Enter in the list of completions, which no delegate sees

    def keyPressEvent(self, event: QKeyEvent) -> None:
        popup = completer.popup() if (completer := self.completer()) else None
        if event.key() in _ENTER and popup is not None and popup.isVisible():
            self.completed.emit()
        super().keyPressEvent(event)


class _CellEditor(QStyledItemDelegate):
    def __init__(self, view: QTableView, model: SheetModel) -> None:
        super().__init__(view)
        self._model = model

    def createEditor(self, parent: QWidget, _: QStyleOptionViewItem, index: Index) -> QWidget:
        column = self._model.column(self._model.cell(index))
        field = _CellField(column.blank)
        field.setParent(parent)
        field.offer(column.choices(self._model.timetable) if column.choices else ())
        field.completed.connect(lambda: self._finish(field), Qt.ConnectionType.QueuedConnection)
        return field

    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        # A refused or inferred value keeps its colour when selected.
        if ink := index.data(Qt.ItemDataRole.ForegroundRole):
            option.palette.setColor(QPalette.ColorRole.HighlightedText, ink)

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        # Only looking into a cell must neither confirm it nor fill the other selected rows.
        if isinstance(editor, QLineEdit):
            text = editor.text()
            if editor.isModified() or text != self._model.text(self._model.cell(index)):
                editor.setModified(False)
                model.setData(index, text)

    def _finish(self, field: QLineEdit) -> None:
        self.commitData.emit(field)
        self.closeEditor.emit(field)


class SheetView(QTableView):
    moved = Signal()  # by the user, to another row
    selected = Signal()

    def __init__(self, model: SheetModel) -> None:
        super().__init__()
        self._model = model
        self._kept: Cell | None = None
        self._kept_row = 0
        self._placing = False
        self.corner = label(role="muted", wrap=False)  # the heading over the rows' names
        self.corner.setParent(self)
        self.corner.setIndent(4)
        self.corner.setAutoFillBackground(True)
        self.setModel(model)
        self.setItemDelegate(_CellEditor(self, model))
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(_ROW_PX)
        self.verticalHeader().setHighlightSections(False)
        self.verticalHeader().setMaximumWidth(_MOST_NAME_PX)
        self.verticalHeader().setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.setCornerButtonEnabled(False)
        self.horizontalScrollBar().valueChanged.connect(self._name_rows)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setSortIndicatorClearable(True)
        header.setSortIndicatorShown(True)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.sectionPressed.disconnect()
        header.sortIndicatorChanged.connect(model.sort)
        model.modelAboutToBeReset.connect(self._keep_place)
        model.modelReset.connect(self._restore_place)
        self.selectionModel().currentRowChanged.connect(self._row_changed)
        self.selectionModel().selectionChanged.connect(self.selected)

    @property
    def current(self) -> Cell | None:
        index = self.currentIndex()
        return self._model.cell(index) if index.isValid() else None

    @property
    def cells(self) -> list[Cell]:
        """The selected ones, row by row."""
        places = {
            (row, k)
            for part in self.selectionModel().selection().toList()
            for row in range(part.top(), part.bottom() + 1)
            for k in range(part.left(), part.right() + 1)
        }
        return [(self._model.keys[row], k) for row, k in sorted(places)]

    @property
    def selected_keys(self) -> list[Hashable]:
        return list(dict.fromkeys(key for key, _ in self.cells))

    def start_afresh(self) -> None:
        """For another sheet: unsorted, at its first cell, with columns that fit."""
        model, metrics = self._model, self.fontMetrics()
        self.setAccessibleName(model.sheet.title)
        naming = model.sheet.columns[: model.sheet.naming_columns]
        self.corner.setText(" – ".join(column.heading for column in naming))
        self.verticalHeader().setMinimumWidth(self.corner.sizeHint().width() + _PADDING_PX)
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        for k, column in enumerate(model.sheet.columns):
            rows = range(0, len(model.keys), 1 + len(model.keys) // _ROWS_MEASURED)
            texts = column.heading, *(str(model.index(row, k).data()) for row in rows)
            wanted_px = max(map(metrics.horizontalAdvance, texts)) + _PADDING_PX
            least_px = _LEAST_WIDTH_PX * (1 if column.numeric or column.flag else 1.5)
            self.setColumnWidth(k, round(min(max(wanted_px, least_px), _MOST_WIDTH_PX)))
        self._place(0, 0)

    def go_to(self, cell: Cell, *, selecting: bool = True) -> None:
        if cell[0] in self._model.keys:
            index = self._model.index(self._model.keys.index(cell[0]), cell[1])
            flags = QItemSelectionModel.SelectionFlag
            way = flags.ClearAndSelect if selecting else flags.NoUpdate
            self.selectionModel().setCurrentIndex(index, way)
            self.scrollTo(index)

    def select_column(self) -> None:
        if (k := self.currentIndex().column()) >= 0:
            ends = self._model.index(0, k), self._model.index(len(self._model.keys) - 1, k)
            way = QItemSelectionModel.SelectionFlag.ClearAndSelect
            self.selectionModel().select(QItemSelection(*ends), way)

    def sort_by_current(self) -> None:
        if (k := self.currentIndex().column()) >= 0:
            order = Qt.SortOrder
            way = order.DescendingOrder if self._model.order == (k, False) else order.AscendingOrder
            self.horizontalHeader().setSortIndicator(k, way)

    def block(self) -> list[list[str]]:
        """The texts of the selected rows and columns."""
        columns = sorted({k for _, k in self.cells})
        return [[self._model.text((key, k)) for k in columns] for key in self.selected_keys]

    def laid_over(self, block: Sequence[Sequence[str]]) -> dict[Cell, str]:
        """From the selection's first cell on. A single row is repeated in every selected one."""
        model, cells = self._model, self.cells
        if not cells:
            raise InputError("Select the cell at which to paste.")
        top, left = model.keys.index(cells[0][0]), min(k for _, k in cells)
        headings = [column.heading for column in model.sheet.columns[left:]]
        if len(block) > 1 and list(block[0]) == headings[: len(block[0])]:
            block = block[1:]
        if len(block) == 1 == len(block[0]):
            return dict.fromkeys(cells, block[0][0])
        keys = self.selected_keys if len(block) == 1 else model.keys[top : top + len(block)]
        width = max(map(len, block))
        if len(keys) < len(block) or width > len(headings):
            raise InputError(
                f"The clipboard has {counted(len(block), 'row')} of {counted(width, 'cell')}, but "
                f"from here the table has only {counted(len(model.keys) - top, 'row')} of "
                f"{counted(len(headings), 'cell')}."
            )
        return {
            (key, left + k): text
            for row, key in enumerate(keys)
            for k, text in enumerate(block[row % len(block)])
        }

    def updateGeometries(self) -> None:
        super().updateGeometries()
        edge, cells = self.frameWidth(), self.viewport().geometry()
        self.corner.setGeometry(edge, edge, cells.left() - edge, cells.top() - edge)

    def event(self, event: QEvent) -> bool:
        return keeps_key(event, self._takes) or super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        editing = self.state() == QTableView.State.EditingState
        if editing:
            event.accept()
        elif command := self._command_for(event):
            command.trigger()
        elif event.key() in _ENTER:
            self.edit(self.currentIndex(), QTableView.EditTrigger.AllEditTriggers, event)
        else:
            super().keyPressEvent(event)

    def _takes(self, event: QKeyEvent) -> object:
        typing = event.text().isprintable() and not event.modifiers() & _COMMAND_KEYS
        select_all = event.matches(QKeySequence.StandardKey.SelectAll)
        return typing or select_all or self._command_for(event)

    def _command_for(self, event: QKeyEvent) -> QAction | None:
        keys = QKeySequence(event.keyCombination())
        offered = (action for action in self.actions() if action.isVisible())
        return next((action for action in offered if keys in action.shortcuts()), None)

    def _name_rows(self, scrolled_px: int) -> None:
        """Rows keep their names in sight when the first column scrolls away."""
        self.verticalHeader().setVisible(scrolled_px > 0)

    def _row_changed(self) -> None:
        if not self._placing:
            self.moved.emit()

    def _keep_place(self) -> None:
        self._kept, self._kept_row = self.current, self.currentIndex().row()

    def _restore_place(self) -> None:
        key, k = self._kept or (None, 0)
        keys = self._model.keys
        self._place(keys.index(key) if key in keys else min(self._kept_row, len(keys) - 1), k)

    def _place(self, row: int, k: int) -> None:
        self._placing = True
        index = self._model.index(max(row, 0), k)
        self.selectionModel().setCurrentIndex(
            index, QItemSelectionModel.SelectionFlag.ClearAndSelect
        )
        self._placing = False
