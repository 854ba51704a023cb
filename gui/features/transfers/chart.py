"""The waits of the busiest interchanges as bars, before and after."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QFontMetrics, QResizeEvent
from PySide6.QtWidgets import QWidget

from trainpath.engine.transfers.waits import Waits
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.widgets.basics import row, stack
from trainpath.gui.widgets.canvas import font
from trainpath.gui.widgets.fields import Choice
from trainpath.gui.widgets.plot import FACE, Legend, Plot

_BAR_PX = 84
_FIGURES = {
    "Mean wait, s": "mean_s",
    "Longest wait, s": "longest_s",
    "Just miss, %": "just_missed_percent",
}


class WaitsChart(QWidget):
    def __init__(self, state: DiagramState) -> None:
        super().__init__()
        self._state = state
        self._waits: tuple[Waits, Waits | None] | None = None
        self.figure, self.plot, self._legend = Choice(list(_FIGURES)), Plot("Waits"), Legend()
        self.figure.setAccessibleName("Figure")
        self.figure.setMinimumContentsLength(14)
        self.plot.getAxis("left").setWidth(44)
        head = row(self.figure, self._legend, stretch=True)
        stack(self, head, self.plot, grows=self.plot).setContentsMargins(0, 4, 0, 0)
        self.figure.activated.connect(self.draw)
        state.theme_changed.connect(self.draw)

    def show_waits(self, before: Waits, after: Waits | None) -> None:
        self._waits = before, after
        self.draw()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.draw()

    def draw(self) -> None:
        if self._waits is None:
            return
        (before, after), theme = self._waits, self._state.theme
        places = sorted(before.by_place, key=lambda place: -before.by_place[place].passengers)
        places = places[: max(4, self.width() // _BAR_PX)]
        field, x = _FIGURES[self.figure.currentText()], np.arange(len(places))
        was = np.array([getattr(before.by_place[place], field) for place in places])
        keys = [("Now", theme.faded(theme.muted, 0.7))]
        self.plot.start(theme)
        self.plot.bars(x - 0.19 * bool(after), was, 0.36, keys[0][1])
        now = was
        if after is not None:
            now = np.array([getattr(after.by_place[place], field) for place in places])
            keys += ("Proposed", theme.accent), ("Proposed, and worse", theme.conflict)
            for shown, (_, ink) in zip((now <= was, now > was), keys[1:], strict=True):
                self.plot.bars(x[shown] + 0.19, now[shown], 0.36, ink)
        if left_out := len(before.by_place) - len(places):
            keys.append((f"{left_out} smaller interchanges are only in the table", theme.muted))
        self._legend.show_keys(keys)
        room_px = (self.width() - 60) // max(1, len(places)) - 6
        metrics = QFontMetrics(font(FACE))
        names = (metrics.elidedText(p, Qt.TextElideMode.ElideRight, room_px) for p in places)
        self.plot.getAxis("bottom").setTicks([list(enumerate(names))])
        self.plot.setRange(xRange=(-0.5, len(places) - 0.5), padding=0)
        self.plot.setYRange(0, 1.08 * max([1, *was, *now]), padding=0)
