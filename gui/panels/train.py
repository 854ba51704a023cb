"""The selected train: its times, and whether searches may move it."""

from collections.abc import Callable, Iterator
from functools import partial

from PySide6.QtWidgets import QCheckBox

from trainpath.engine.model import Train, format_duration, format_time
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.panels.page import Page
from trainpath.gui.panels.rows import Row, RowList
from trainpath.gui.panels.widgets import button, label, padded


class TrainPage(Page):
    def __init__(
        self,
        state: DiagramState,
        toggle_untouchable: Callable[[], None],
        repath: Callable[[], None],
    ) -> None:
        super().__init__("")
        self._state = state
        self._shown: Train | None = None
        self.about = label(role="muted")
        self.untouchable = QCheckBox("Untouchable: never made to wait")
        self.calls = RowList(state)
        self.body.addWidget(padded(self.about, self.untouchable))
        self.body.addWidget(self.calls, 1)
        self.repath_button = button("Find a better path", repath)
        self.body.addWidget(padded(self.repath_button))
        self.untouchable.clicked.connect(lambda: toggle_untouchable())
        self.closed.connect(partial(state.select, None))
        state.changed.connect(self._refresh)

    def _refresh(self) -> None:
        train, timetable = self._state.selected, self._state.document.timetable
        if train is None or train is self._shown:
            return
        self._shown, stock = train, timetable.stock_of(train)
        self.title.setText(f"{train.name} · {train.category}")
        self.about.setText(
            f"{timetable.network.place_name(train.route[0], train.route[-1])}\n"
            f"{stock.mass_t:g} t, {stock.length_m:g} m, up to {stock.top_speed_kmh:g} km/h"
        )
        self.untouchable.setChecked(train.untouchable)
        self.calls.show_rows(list(self._rows(train)))

    def _rows(self, train: Train) -> Iterator[Row]:
        network = self._state.document.timetable.network
        for position, call in enumerate(train.calls):
            dwell_s, notes = call.departure_s - call.arrival_s, []
            if dwell_s:
                kind = "Stops" if call.stop else "Extra stop of"
                notes.append(
                    f"{kind} {format_duration(dwell_s)} from {format_time(call.arrival_s)}"
                )
            if (late_s := call.departure_s - call.due_departure_s) > 0:
                notes.append(f"{format_duration(late_s)} late")
            yield Row(
                network.place_name(call.station),
                "≈ " * call.estimated + format_time(call.departure_s),
                ", ".join(notes),
                badge="●" if call.stop else "○" if dwell_s else "·",
                go=partial(self._state.reveal_run, train, slice(position, position + 1)),
            )
