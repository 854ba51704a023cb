"""The trains that wait for a path, and the hours in which to send them."""

from collections.abc import Callable

from PySide6.QtWidgets import QLineEdit, QWidget

from trainpath.engine.analysis.flow.periods import Direction
from trainpath.engine.model import InputError, parse_window
from trainpath.engine.model.routes import find_route
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.features.flow.waiting_sheet import WAITING
from trainpath.gui.widgets.basics import button, form, row, scrolling, side_by_side
from trainpath.gui.widgets.fields import StationField
from trainpath.gui.widgets.tables.panel import TablesPanel
from trainpath.gui.wording import minute


class WaitingPage(QWidget):
    def __init__(
        self, state: DiagramState, load: Callable[[], None], order: Callable[[], None]
    ) -> None:
        super().__init__()
        self._state = state
        network = state.document.timetable.network
        self.table = TablesPanel(state, {WAITING.title: WAITING})
        self.origin, self.destination = StationField(network), StationField(network)
        self.span = QLineEdit(placeholderText="14:00-16:00")
        self.load_button = button("Load…", load)
        self.order_button = button("Best order", order, primary=True)
        self._suggested = ("", "", "")
        fields = form(("From", self.origin), ("To", self.destination), ("Leaving", self.span))
        side = scrolling(fields, row(self.load_button, self.order_button), top_px=4)
        side.setFixedWidth(270)
        side_by_side(self, (0, 2, 0, 0), (self.table, 1), (side, 0)).setSpacing(0)
        for field in self.origin, self.destination, self.span:
            field.returnPressed.connect(order)
        state.document.opened.connect(self._start_afresh)

    def suggest(self, way: Direction) -> None:
        """The direction on show and its first intensive period, unless something else is typed."""
        for field in self.origin, self.destination:
            field.follow(self._state.document.timetable.network)
        if self._typed()[:2] == self._suggested[:2]:
            self.origin.set_station(way.stations[0])
            self.destination.set_station(way.stations[-1])
            self._suggested = (*self._typed()[:2], self._suggested[2])
        if self.span.text() == self._suggested[2]:
            spans = (f"{minute(p.from_s)}-{minute(p.until_s)}" for p in way.periods if p.intensive)
            self.span.setText(next(spans, ""))
            self._suggested = (*self._suggested[:2], self.span.text())

    def read(self) -> tuple[tuple[str, ...], tuple[int, int]]:
        """The route and the hours. Raises InputError."""
        timetable = self._state.document.timetable
        if not timetable.waiting:
            raise InputError("No train is waiting. Add some, or load a table of them.")
        if not self.span.text().strip():
            raise InputError("Say between which hours they may leave, such as 14:00-16:00.")
        ends = self.origin.station(), self.destination.station()
        if ends[0] == ends[1]:
            raise InputError("From and To are the same station.")
        return find_route(timetable.network, ends), parse_window(self.span.text())

    def _typed(self) -> tuple[str, str, str]:
        return self.origin.text(), self.destination.text(), self.span.text()

    def _start_afresh(self) -> None:
        for field in self.origin, self.destination, self.span:
            field.clear()
        self._suggested = self._typed()
