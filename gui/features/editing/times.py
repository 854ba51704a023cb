"""The selected train's timetable as a table that can be typed in."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QEvent, QModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QShowEvent
from PySide6.QtWidgets import QCheckBox, QHeaderView, QTableView, QWidget

from trainpath.engine.editing.runs import Event
from trainpath.engine.model import InputError, Train, format_duration, format_time
from trainpath.engine.model.reversing import reversals
from trainpath.gui.features.editing import edits, typed
from trainpath.gui.features.editing.editor import Editor
from trainpath.gui.features.editing.edits import Edit
from trainpath.gui.widgets.basics import keeps_key, label, literal_tip, padded, show_text, stack
from trainpath.gui.widgets.list_model import ROLE, ListModel
from trainpath.gui.widgets.rows import Index

STATION, ARRIVES, LEAVES, STOP, TRACK = range(5)
_WIDEST = {ARRIVES: "≈00:00:00", LEAVES: "≈00:00:00", STOP: "(00:00)", TRACK: "Track"}
_CELL_KEYS = Qt.Key.Key_Delete, Qt.Key.Key_F2


class _CallsModel(ListModel[str]):
    """A row for each call. Its item is the name of the station."""

    headings = "Station", "Arrives", "Leaves", "Stop", "Track"
    refused = Signal(str)

    def __init__(self, editor: Editor, parent: QWidget, later: Callable[[], bool]) -> None:
        super().__init__(parent)
        self._editor, self._later = editor, later
        self.train: Train | None = None
        self._reversals: list[int] = []

    def follow(self) -> None:
        old, new, network = self.train, self._editor.on_show, self._editor.timetable.network
        names = [network.place_name(station) for station in new.route] if new else []
        turns = reversals(network, new.route) if new else []
        if old is new and (names, turns) == (list(self.rows), self._reversals):
            return
        self._reversals = turns
        if old and new and (old.id, old.route) == (new.id, new.route):
            self.train, self.rows = new, names
            self.dataChanged.emit(self.index(0, 0), self.index(len(names) - 1, TRACK))
        else:
            self.beginResetModel()
            self.train, self.rows = new, names
            self.endResetModel()

    def flags(self, index: Index) -> Qt.ItemFlag:
        usual, last = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable, len(self.rows) - 1
        fixed = {0: (ARRIVES, STOP), last: (LEAVES, STOP)}.get(index.row(), ())
        return usual if index.column() in (STATION, *fixed) else usual | Qt.ItemFlag.ItemIsEditable

    def data(self, index: Index, role: int = ROLE.DisplayRole) -> object:
        if self.train is None:
            return None
        position, kind = index.row(), index.column()
        call = self.train.calls[position]
        if role in (ROLE.DisplayRole, ROLE.EditRole):
            text = self._text(self.train, position, kind)
            if role == ROLE.EditRole or not text:
                return text
            if kind == STATION and position in self._reversals:
                return f"↩ {text}"
            if kind == STOP and not call.stop:
                return f"({text})"
            return "≈" + text if call.estimated and kind in (ARRIVES, LEAVES) else text
        if role == ROLE.ForegroundRole:
            theme = self._editor.state.theme
            if kind in (ARRIVES, LEAVES) and call.departure_s > call.due_departure_s:
                return QColor(theme.caution)
            return None if call.stands else QColor(theme.muted)
        if role == ROLE.ToolTipRole:
            late_s = call.departure_s - call.due_departure_s
            notes = [
                self.rows[position],
                *["the train reverses"] * (position in self._reversals),
                *["extra stop"] * (call.stands and not call.stop),
                *["times estimated by the import"] * call.estimated,
                *[f"{format_duration(late_s)} late"] * (late_s > 0),
            ]
            return literal_tip(", ".join(notes))
        return None

    def setData(self, index: Index, value: Any, role: int = ROLE.EditRole) -> bool:
        train, text = self._editor.state.selected, str(value).strip()
        position, kind = index.row(), index.column()
        if train is None or train is not self.train or text == self._text(train, position, kind):
            return False
        try:
            self._editor.commit(self._edit(train, position, kind, text))
        except InputError as error:
            place = self.rows[position]
            self.refused.emit(str(error) if place in str(error) else f"{place}: {error}")
            return False
        return True

    def _text(self, train: Train, position: int, kind: int) -> str:
        call, last = train.calls[position], len(train.calls) - 1
        if kind == STATION:
            return self.rows[position]
        if kind == ARRIVES:
            shown = position == last or (position > 0 and call.stands)
            return format_time(call.arrival_s) if shown else ""
        if kind == LEAVES:
            return format_time(call.departure_s) if position < last else ""
        if kind == STOP:
            shown = call.stands and 0 < position < last
            return typed.span_text(call.departure_s - call.arrival_s) if shown else ""
        return str(call.track or "")

    def _edit(self, train: Train, position: int, kind: int, text: str) -> Edit:
        timetable, call = self._editor.timetable, train.calls[position]
        if kind == STOP:
            dwell_s = typed.span_s(text, "A stop") if text else None
            return edits.stop(timetable, train, position, dwell_s)
        if kind == TRACK:
            return edits.track(timetable, train, position, typed.whole(text, "The track"))
        old_s = call.arrival_s if kind == ARRIVES else call.departure_s
        by_s, later = typed.time_s(text, old_s) - old_s, self._later()
        event: Event = "arrival" if kind == ARRIVES else "departure"
        # Most imports give a stop a single time, and an earlier one is meant for both.
        single = call.arrival_s == call.departure_s and (by_s < 0) == (kind == LEAVES)
        if single or not call.stands:
            event = "both"
        return edits.move_time(timetable, train, position, event, by_s, later=later)


class TimesTable(QTableView):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Times of the train")
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(24)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.horizontalHeader().setHighlightSections(False)

    def event(self, event: QEvent) -> bool:
        # Here these keys are for the cell, and not for the whole train.
        return keeps_key(event, lambda key: key.key() in _CELL_KEYS) or super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        index, key = self.currentIndex(), event.key()
        editable = index.isValid() and bool(index.flags() & Qt.ItemFlag.ItemIsEditable)
        idle = editable and self.state() != QTableView.State.EditingState
        if idle and key in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            if index.column() in (STOP, TRACK):
                self.model().setData(index, "")
        elif idle and key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.edit(index)
        else:
            super().keyPressEvent(event)


class Times(QWidget):
    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self._editor, self._following = editor, False
        self.table, self.error = TimesTable(), label(role="error")
        self.later = QCheckBox("Later times follow a typed one")
        self.later.setChecked(True)
        self._model = _CallsModel(editor, self, self.later.isChecked)
        self.table.setModel(self._model)
        header = self.table.horizontalHeader()
        header.setSectionResizeMode(STATION, QHeaderView.ResizeMode.Stretch)
        for kind, text in _WIDEST.items():
            header.resizeSection(kind, self.fontMetrics().horizontalAdvance(text) + 9)
        stack(self, self.table, padded(self.error, self.later), grows=self.table)
        self._complain("")
        self._model.refused.connect(self._complain)
        for changed in self._model.modelReset, self._model.dataChanged:
            changed.connect(lambda *_: self._complain(""))
        self.table.selectionModel().currentRowChanged.connect(self._row_chosen)
        editor.state.changed.connect(self._follow)
        editor.call_changed.connect(self._follow)

    def begin(self) -> None:
        """Take the keyboard, at the current call."""
        position, last = self._editor.call or 0, self._model.rowCount() - 1
        self.table.setCurrentIndex(self._model.index(position, LEAVES - (position == last)))
        self.table.setFocus()

    def showEvent(self, event: QShowEvent) -> None:
        self._follow()

    def _follow(self) -> None:
        self._following = True
        try:
            self._model.follow()
            position, current = self._editor.call, self.table.currentIndex()
            if position is not None and position != current.row():
                kind = current.column() if current.isValid() else LEAVES
                self.table.setCurrentIndex(self._model.index(position, kind))
        finally:
            self._following = False

    def _row_chosen(self, index: QModelIndex) -> None:
        train, axis = self._editor.state.selected, self._editor.state.axis
        if self._following or not index.isValid() or train is None:
            return
        self._editor.choose_call(index.row())
        if axis is not None and train.route[index.row()] in axis.index:
            self._editor.state.reveal_run(train, slice(index.row(), index.row() + 1))

    def _complain(self, text: str) -> None:
        show_text(self.error, text)
