"""The list of trains, with its search and filters. It follows the selection, and leads it."""

from PySide6.QtCore import QItemSelectionModel, QSize, Qt
from PySide6.QtGui import QKeyEvent, QShowEvent
from PySide6.QtWidgets import QHeaderView, QLineEdit, QTableView, QWidget

from trainpath.engine.model import InputError, Network, parse_window
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.features.finding.sieve import Sieve
from trainpath.gui.features.finding.train_table import NAME, TIME, TrainTable
from trainpath.gui.widgets.basics import (
    Fold,
    form,
    label,
    link,
    padded,
    row,
    set_up_as_list,
    show_text,
    stack,
)
from trainpath.gui.widgets.fields import Choice, StationField
from trainpath.gui.widgets.list_model import LEFT
from trainpath.gui.wording import counted, folded

_TROUBLES = {
    "Any": "",
    "Late": "late",
    "In a new conflict": "conflict",
    "In an inherited conflict": "inherited",
}


class TrainList(QWidget):
    def __init__(self, state: DiagramState) -> None:
        super().__init__()
        self._state = state
        self._listed: tuple[object, ...] = ()
        self._following = False
        self.search = QLineEdit(placeholderText="Number, category or terminus")
        self.search.setAccessibleName("Search")
        self.category, self.way, self.trouble = Choice(), Choice(), Choice()
        self.trouble.set_entries(_TROUBLES)
        self.station, self.hours = StationField(Network()), QLineEdit(placeholderText="07:00-09:00")
        self.station.setPlaceholderText("Stops or passes")
        self.filters = Fold(
            "Filters",
            form(
                ("Category", self.category),
                ("Direction", self.way),
                ("Station", self.station),
                ("Time", self.hours),
                ("State", self.trouble),
            ),
        )
        self.error, self.count = label(role="error"), label(role="muted", wrap=False)
        self.clear_button = link("Show all", self._clear)
        self.trains = TrainTable(state)
        self.table = _table(self.trains)
        top = padded(self.search, self.filters, self.error)
        foot = padded(row(self.count, self.clear_button))
        stack(self, top, self.table, foot, grows=self.table).setContentsMargins(0, 2, 0, 4)
        self.setFocusProxy(self.search)
        for field in self.search, self.station, self.hours:
            field.textChanged.connect(self._refresh)
            field.returnPressed.connect(self._take_best)
        for choice in self.category, self.way, self.trouble:
            choice.activated.connect(self._refresh)
        self.table.selectionModel().selectionChanged.connect(self._chosen)
        self.table.clicked.connect(self._chosen)
        self.table.horizontalHeader().sortIndicatorChanged.connect(self._follow_selection)
        state.changed.connect(self._refresh)
        state.document.opened.connect(self._clear)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Down and self.search.hasFocus():
            self._take_best()
        else:
            event.ignore()

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        scene, ledger = self._state.scene(), self._state.checker.ledger
        traces = scene.traces if scene else None
        if self._listed[:1] != (traces,):
            self._offer()
        sieve = self._sieve()
        if self._listed != (listed := (traces, ledger, sieve, self._state.theme)):
            self._listed, timetable = listed, self._state.document.timetable
            trains = sieve.sift(traces, ledger) if traces else []
            scrolled = self.table.verticalScrollBar().value()
            self.trains.show(trains, sieve, ledger.new.trains_among(timetable.train_by_id))
            self.table.verticalScrollBar().setValue(scrolled)
            own = sum(train.day == 0 for train in timetable.trains)
            some = f"{len(trains):,} of " * (sieve != Sieve())
            self.count.setText(some + counted(own, "train"))
            self.clear_button.setVisible(bool(some))
        self._follow_selection()

    def _offer(self) -> None:
        timetable, corridor = self._state.document.timetable, self._state.corridor
        self.station.follow(timetable.network)
        self.category.set_entries({"Any": None} | {c.id: c.id for c in timetable.categories})
        ways: dict[str, object] = {"Any": None}
        if corridor is not None:
            first, last = (timetable.network.place_name(corridor.stations[k]) for k in (0, -1))
            back = f"Towards {first}" if first != last else "The other way round"
            ways |= {"Either way on this corridor": 0, f"Towards {last}": 1, back: -1}
        self.way.set_entries(ways)

    def _sieve(self) -> Sieve:
        """A filter that cannot be read is left out, with the reason."""
        station, hours_s, faults = None, None, []
        try:
            station = self.station.station() if self.station.text().strip() else None
        except InputError as error:
            faults.append(str(error))
        try:
            hours_s = parse_window(self.hours.text()) if self.hours.text().strip() else None
        except InputError as error:
            faults.append(str(error))
        show_text(self.error, "\n".join(faults))
        return Sieve(
            text=self.search.text().strip(),
            category=self.category.currentData(),
            way=self.way.currentData(),
            station=station,
            hours_s=hours_s,
            trouble=self.trouble.currentData(),
        )

    def _clear(self) -> None:
        for choice in self.category, self.way, self.trouble:
            choice.setCurrentIndex(0)
        for field in self.station, self.hours, self.search:
            field.blockSignals(True)
            field.clear()
            field.blockSignals(False)
        self._refresh()

    def _follow_selection(self) -> None:
        selected, trains, rows = self._state.selected, self.trains.rows, self.table.selectionModel()
        if [trains[index.row()] for index in rows.selectedRows()] == [selected]:
            return
        self._following = True
        rows.clearSelection()
        number = next((k for k, train in enumerate(trains) if train is selected), None)
        if number is not None:
            self._select(number)
        self._following = False

    def _select(self, number: int) -> None:
        flags, index = QItemSelectionModel.SelectionFlag, self.trains.index(number, NAME)
        self.table.selectionModel().setCurrentIndex(index, flags.ClearAndSelect | flags.Rows)
        self.table.scrollTo(index)

    def _take_best(self) -> None:
        """The train of just that name, or else the first."""
        if trains := self.trains.rows:
            wanted = folded(self.search.text())
            self._select(next((k for k, t in enumerate(trains) if folded(t.name) == wanted), 0))
            self._chosen()
            self.table.setFocus()

    def _chosen(self) -> None:
        if not self._following:
            for index in self.table.selectionModel().selectedRows():
                train = self.trains.rows[index.row()]
                self._state.select(train.id)
                self._state.reveal_train(train)


def _table(rows: TrainTable) -> QTableView:
    table = QTableView()
    table.setModel(rows)
    set_up_as_list(table, "Trains", table.fontMetrics().height() + 8)
    table.setIconSize(QSize(8, 8))
    table.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
    header = table.horizontalHeader()
    header.setDefaultAlignment(LEFT)
    header.setStretchLastSection(True)
    header.resizeSection(NAME, 88)
    header.resizeSection(TIME, 64)
    header.setSortIndicator(TIME, Qt.SortOrder.AscendingOrder)
    table.setSortingEnabled(True)
    return table
