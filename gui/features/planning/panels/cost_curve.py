"""The cost of the best path so far, against the time searched."""

from collections.abc import Sequence

import pyqtgraph as pg
from PySide6.QtCore import Qt

from trainpath.gui.widgets.canvas import Face, font, translucent
from trainpath.gui.widgets.theme import Theme


class CostCurve(pg.PlotWidget):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(background=None, enableMenu=False)
        self.setFixedHeight(48)
        self.setAccessibleName("Cost of the best path against search time")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMouseEnabled(False, False)
        self.hideButtons()
        self.disableAutoRange()
        self.curve = pg.PlotCurveItem(antialias=True)
        self.addItem(self.curve)
        self._theme: Theme | None = None
        for side in "left", "bottom":
            self.getAxis(side).setStyle(
                tickFont=font(Face(10)), tickLength=0, hideOverlappingLabels=False
            )
        self.getAxis("left").setWidth(40)

    def show_curve(
        self, points: Sequence[tuple[float, float]], until_s: float, theme: Theme
    ) -> None:
        if theme is not self._theme:
            self._dress(theme)
        costs = [cost for _, cost in points] or [0.0]
        until_s = max(until_s, 0.01, *(seconds for seconds, _ in points))
        low, high = min(costs), max(costs)
        # A gain of a few cents must not look like a cliff.
        room = max(0.2 * (high - low), 0.005 * abs(high), 0.5)
        # Each cost holds until the next is found.
        times_s = [seconds for seconds, _ in points for _ in range(2)][1:] + [until_s] * bool(
            points
        )
        steps = [cost for _, cost in points for _ in range(2)]
        self.curve.setData(times_s, steps, fillLevel=low - room, antialias=True)
        self.setRange(xRange=(0, 1.16 * until_s), yRange=(low - room, high + room), padding=0)
        ends = (high, low) if high - low > room else (low,)
        labelled = {f"{cost:,.0f}": cost for cost in ends} if points else {}
        self.getAxis("left").setTicks([[(cost, text) for text, cost in labelled.items()]])
        self.getAxis("bottom").setTicks([[(0, "0"), (until_s, f"{until_s:.1f} s")] * bool(points)])

    def _dress(self, theme: Theme) -> None:
        self._theme = theme
        self.setBackground(theme.panel)
        self.curve.setPen(pg.mkPen(theme.accent, width=1.6))
        self.curve.setBrush(translucent(theme.accent, 0.13))
        for side in "left", "bottom":
            self.getAxis(side).setPen(theme.border)
            self.getAxis(side).setTextPen(theme.muted)
