"""Several requests, to be inserted together. It lies under the diagram, where there is width."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QHBoxLayout, QWidget

from trainpath.engine.insertion import draft_path
from trainpath.engine.model import InputError, Request
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.features.planning import tasks
from trainpath.gui.features.planning.panels.request_table import RequestTable, cells_of, pasted_rows
from trainpath.gui.features.planning.planner import Planner
from trainpath.gui.features.planning.questions import Several
from trainpath.gui.features.planning.search import Search
from trainpath.gui.jobs.lane import Job, Lane
from trainpath.gui.widgets import dialogs
from trainpath.gui.widgets.basics import MARGIN_PX, button, column, cross, label, link, show_text
from trainpath.gui.widgets.fields import SearchFields


class SeveralPane(QWidget):
    toggled = Signal()

    def __init__(
        self, state: DiagramState, planner: Planner, lane: Lane, example: Callable[[], Request]
    ) -> None:
        """`example` gives the request that a new row starts from."""
        super().__init__()
        self._state, self._planner, self._lane, self._example = state, planner, lane, example
        self._folder = Path.cwd()
        self._sent: list[list[str]] = []
        self._offered: list[str] = []  # a first row that nobody has typed
        self.table, self.search, self.error = RequestTable(), SearchFields(), label(role="error")
        self.search.may_yield.setText("Others may wait")
        self.open_button = link("Open CSV…", self._open)
        self.paste_button = link("Paste", lambda: self._try(self._paste))
        self.add_button = link("Add row", self._add)
        self.remove_button = link("Remove rows", self._remove)
        self.find_button = button("Find paths", lambda: self._try(self._find), primary=True)
        close = cross("Close requests", self.toggle)
        bar = QHBoxLayout()
        bar.setSpacing(12)
        bar.addWidget(label("Requests", "title", wrap=False))
        for widget in self.open_button, self.paste_button, self.add_button, self.remove_button:
            bar.addWidget(widget)
        bar.addStretch()
        for control in self.search.may_yield, self.find_button, close:
            bar.addWidget(control)
        layout = column(self)
        layout.setContentsMargins(MARGIN_PX, 7, MARGIN_PX, 9)
        layout.addLayout(bar)
        layout.addWidget(self.error)
        layout.addWidget(self.table, 1)
        self.setFocusProxy(self.table)
        self._complain = partial(show_text, self.error)
        self._complain("")
        self.hide()
        planner.applied.connect(self._applied)

    def toggle(self) -> None:
        self.setVisible(self.isHidden())
        if not self.isHidden() and not self.table.rowCount():
            self._add()
        self.toggled.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            self._try(self._paste)
        else:
            super().keyPressEvent(event)

    def _try(self, work: Callable[[], None]) -> None:
        self._complain("")
        try:
            work()
        except InputError as error:
            self._complain(str(error))

    def _open(self) -> None:
        def done(requests: tuple[Request, ...]) -> None:
            self._complain("")
            self.table.setRowCount(0)
            self.table.put([cells_of(request) for request in requests], 0)

        if path := dialogs.ask_file(self, "Open requests", self._folder, dialogs.TABLES):
            self._folder = Path(path).parent
            self._lane.submit(Job(tasks.read_requests, (path,), done=done, failed=self._complain))

    def _paste(self) -> None:
        rows, whole = pasted_rows(QGuiApplication.clipboard().text())
        table = self.table
        if not rows:
            raise InputError("There is no text to paste.")
        if whole:
            if table.rowCount() == 1 and table.cells(0) == self._offered:
                table.setRowCount(0)
            table.drop_blank_rows()
            table.put(rows, table.rowCount())
        elif table.currentRow() < 0:
            table.put(rows, table.rowCount())
        else:
            table.put(rows, table.currentRow(), table.currentColumn())

    def _add(self) -> None:
        """Like the row before, or the first like the form's request."""
        row, stations = self.table.rowCount(), self._state.document.timetable.network.station_by_id
        if row:
            cells = ["", *self.table.cells(row - 1)[1:]]
        else:
            try:
                request = self._example()
                origin, destination = stations[request.origin], stations[request.destination]
                named = replace(request, origin=origin.name, destination=destination.name)
                cells = cells_of(replace(named, via=(), stops=()))
            except InputError:
                cells = [""]
        self.table.put([cells], row)
        self._offered = [] if row else self.table.cells(0)
        self.table.setCurrentCell(row, 0)

    def _remove(self) -> None:
        rows = {index.row() for index in self.table.selectedIndexes()}
        for row in sorted(rows, reverse=True):
            self.table.removeRow(row)

    def _find(self) -> None:
        # A cell that is still being edited counts as typed.
        self.find_button.setFocus()
        requests, timetable = self.table.requests(), self._state.document.timetable
        for row, request in enumerate(requests):
            try:
                draft_path(timetable, request)
            except InputError as error:
                self.table.selectRow(row)
                raise InputError(f"Row {row + 1}: {error}") from None
        self._planner.start(Several(requests), self.search.options())
        self._sent = [self.table.cells(row) for row in range(self.table.rowCount())]

    def _applied(self, search: Search) -> None:
        """Requests that have their train leave the table, so that none is inserted twice."""
        if search.batch is None:
            return
        rows = [self.table.cells(row) for row in range(self.table.rowCount())]
        for cells, outcome in zip(self._sent, search.batch.outcomes, strict=True):
            if outcome.train is not None and cells in rows:
                self.table.removeRow(rows.index(cells))
                rows.remove(cells)
        if not rows and not self.isHidden():
            self.toggle()
