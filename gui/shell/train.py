"""The selected train: what it is, its times, and whether searches may move it."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QVBoxLayout

from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.widgets.basics import button, label, padded, row
from trainpath.gui.widgets.page import Page


class TrainPage(Page):
    advice_wanted = Signal()
    repath_wanted = Signal()
    least_px = 384

    def __init__(self, state: DiagramState) -> None:
        super().__init__("")
        self._state = state
        self.about = label(role="muted")
        self.untouchable = QCheckBox("Untouchable: never made to wait")
        self.times = QVBoxLayout()  # editing puts its table here
        self.body.addWidget(padded(self.about))
        self.body.addLayout(self.times, 1)
        self.repath_button = button("Find a better path", self.repath_wanted.emit)
        self.advice_button = button("Driver's advice", self.advice_wanted.emit)
        self.body.addWidget(padded(self.untouchable, row(self.advice_button, self.repath_button)))
        self.untouchable.clicked.connect(self.toggle_untouchable)
        self.closed.connect(partial(state.select, None))
        state.changed.connect(self._refresh)

    def toggle_untouchable(self) -> None:
        if train := self._state.selected:
            document, marked = (
                self._state.document,
                replace(train, untouchable=not train.untouchable),
            )
            text = f"Make {train.name} {'untouchable' if marked.untouchable else 'movable'}"
            document.edit(text, document.timetable.with_trains([marked]))

    def _refresh(self) -> None:
        train, timetable = self._state.selected, self._state.document.timetable
        if train is None:
            return
        stock = timetable.stock_of(train)
        day = {0: "", -1: " · the day before", 1: " · the day after"}.get(
            train.day, " · another day"
        )
        self.title.setText(f"{train.name} · {train.category}{day}")
        self.about.setText(
            f"{timetable.network.place_name(train.route[0], train.route[-1])}\n"
            f"{stock.mass_t:g} t, {stock.length_m:g} m, up to {stock.top_speed_kmh:g} km/h"
        )
        self.untouchable.setChecked(train.untouchable)
