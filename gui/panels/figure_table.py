"""Tables and forms of figures. They keep what is typed as text until it is asked for."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QApplication, QHeaderView, QLineEdit, QTableView, QWidget

from trainpath.engine.model import InputError
from trainpath.gui.dispatching.figures import Figure
from trainpath.gui.panels.rows import Index
from trainpath.gui.panels.widgets import column, form

_ROLE = Qt.ItemDataRole


class Entry(NamedTuple):
    key: Hashable
    item: Any  # of the model
    labels: tuple[str, ...]  # the cells before its figures
    name: str  # in a complaint


class Refused(InputError):
    """It knows the widget, and in a table the cell, that holds the bad input."""

    def __init__(self, text: str, widget: QWidget, cell: tuple[Entry, int] | None = None) -> None:
        super().__init__(text)
        self.widget, self.cell = widget, cell


class _Model(QAbstractTableModel):
    def __init__(self, parent: QWidget, labels: Sequence[str], figures: Sequence[Figure]) -> None:
        super().__init__(parent)
        self.labels, self.figures = labels, figures
        self.entries: Sequence[Entry] = ()
        # By key, so that it outlasts a change of the rows on show.
        self.typed: dict[Hashable, tuple[Entry, dict[int, str]]] = {}

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.entries)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(self.labels) + len(self.figures)

    def headerData(self, k: int, side: Qt.Orientation, role: int = _ROLE.DisplayRole) -> str | None:
        if side != Qt.Orientation.Horizontal or role != _ROLE.DisplayRole:
            return None
        return [*self.labels, *(figure.heading for figure in self.figures)][k]

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags, k = Qt.ItemFlag, index.column() - len(self.labels)
        usual = flags.ItemIsEnabled | flags.ItemIsSelectable
        if k < 0:
            return usual
        return usual | (flags.ItemIsUserCheckable if self.figures[k].flag else flags.ItemIsEditable)

    def data(self, index: Index, role: int = _ROLE.DisplayRole) -> object:
        entry, k = self.entries[index.row()], index.column() - len(self.labels)
        if k < 0:
            return entry.labels[index.column()] if role == _ROLE.DisplayRole else None
        figure = self.figures[k]
        text = self.typed.get(entry.key, (entry, {}))[1].get(k, figure.show(entry.item))
        if figure.flag:
            state = Qt.CheckState.Checked if text else Qt.CheckState.Unchecked
            return state if role == _ROLE.CheckStateRole else None
        if role == _ROLE.ForegroundRole and not text:
            return QApplication.palette().color(QPalette.ColorRole.PlaceholderText)
        shown: dict[int, str] = {_ROLE.DisplayRole: text or figure.blank, _ROLE.EditRole: text}
        return shown.get(role)

    def setData(self, index: Index, value: Any, role: int = _ROLE.EditRole) -> bool:
        entry, k = self.entries[index.row()], index.column() - len(self.labels)
        if role == _ROLE.CheckStateRole:
            value = "yes" * (Qt.CheckState(value) == Qt.CheckState.Checked)
        self.typed.setdefault(entry.key, (entry, {}))[1][k] = str(value).strip()
        self.dataChanged.emit(index, index)
        return True


class FigureTable(QTableView):
    def __init__(self, name: str, labels: Sequence[str], figures: Sequence[Figure]) -> None:
        super().__init__()
        self._model = _Model(self, labels, figures)
        self.setModel(self._model)
        self.setAccessibleName(name)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(24)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)

    @property
    def entries(self) -> Sequence[Entry]:
        return self._model.entries

    @property
    def current(self) -> Entry | None:
        return self.entries[self.currentIndex().row()] if self.currentIndex().isValid() else None

    def show_entries(self, entries: Sequence[Entry]) -> None:
        self._model.beginResetModel()
        self._model.entries = entries
        self._model.endResetModel()

    def forget(self, entry: Entry) -> None:
        self._model.typed.pop(entry.key, None)
        self.show_entries([other for other in self.entries if other.key != entry.key])

    def go_to(self, key: Hashable, figure: int = 0) -> None:
        if key in (keys := [entry.key for entry in self.entries]):
            self.setCurrentIndex(
                self._model.index(keys.index(key), len(self._model.labels) + figure)
            )

    def changed_items(self) -> dict[Hashable, Any]:
        """By key. Raises Refused for the first cell that cannot be taken."""
        if (editor := self.indexWidget(self.currentIndex())) is not None:
            self.commitData(editor)
        changed = {}
        for entry, texts in self._model.typed.values():
            item = entry.item
            for k, text in texts.items():
                try:
                    item = _with(item, self._model.figures[k], text)
                except InputError as error:
                    raise Refused(_named(entry.name, error), self, (entry, k)) from None
            if item != entry.item:
                changed[entry.key] = item
        return changed


class FigureForm(QWidget):
    def __init__(self, figures: Sequence[Figure], item: Any) -> None:
        super().__init__()
        self._figures = figures
        self.fields = {
            figure.heading: QLineEdit(figure.show(item), placeholderText=figure.blank)
            for figure in figures
        }
        column(self).addWidget(form(*self.fields.items()))

    def changed(self, item: Any) -> Any:
        for figure in self._figures:
            field = self.fields[figure.heading]
            try:
                item = _with(item, figure, field.text().strip())
            except InputError as error:
                raise Refused(str(error), field) from None
        return item


def _with(item: Any, figure: Figure, text: str) -> Any:
    """A figure that is shown rounded stays exact unless it is retyped."""
    return item if text == figure.show(item) else replace(item, **figure.read(text))


def _named(name: str, error: InputError) -> str:
    """The model's own complaints begin with what they are about."""
    text = str(error)
    return text if text.startswith(name) else f"{name}: {text.removeprefix('Threshold: ')}"
