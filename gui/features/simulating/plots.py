"""A simulated train's speed and energy against distance."""

import math

import numpy as np
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from trainpath.engine.simulation.recording import Recording
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.widgets.canvas import Canvas, Face, text_width, translucent
from trainpath.gui.widgets.geometry import Box, Floats
from trainpath.gui.widgets.speed_chart import round_step

_FACE = Face(10)
_LEFT_PX, _TOP_PX, _BOTTOM_PX = 40, 20, 18


def curves(recording: Recording, number: int) -> tuple[Floats, Floats, Floats]:
    """A simulated run's speed, speed limit and energy, each as corners of km and value."""
    run, points = recording.runs[number], recording.points_of(number)
    along = points["call"] + points["share"]
    km = np.interp(along, range(len(run.stations_km)), run.stations_km)
    return (
        np.column_stack([km, points["speed_kmh"]]),
        run.limits,
        np.column_stack([km, points["energy_kwh"]]),
    )


class RunPlot(QWidget):
    def __init__(self, state: DiagramState, title: str) -> None:
        super().__init__()
        self._state, self._title = state, title
        self.curve: Floats | None = None
        self.limit: Floats | None = None
        self.setFixedHeight(128)
        self.setAccessibleName(f"{title}, against distance")

    def show_curve(self, curve: Floats, limit: Floats | None = None) -> None:
        self.curve, self.limit = curve, limit
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.curve is not None:
            with QPainter(self) as painter:
                self._paint(Canvas(painter), self.curve)

    def _paint(self, canvas: Canvas, curve: Floats) -> None:
        theme = self._state.theme
        width, height = self.width() - _LEFT_PX - 2, self.height() - _TOP_PX - _BOTTOM_PX
        box, length_km = Box(_LEFT_PX, _TOP_PX, width, height), float(curve[-1, 0])
        values = (curve if self.limit is None else np.vstack([curve, self.limit]))[:, 1]
        # Braking downhill can give back more energy than was drawn.
        step = round_step(max(4.0, float(values.max() - min(0, values.min()))) / 4)
        low = min(0, math.floor(values.min() / step))
        high = max(1, math.ceil(values.max() / step))

        def to_px(corners: Floats) -> Floats:
            scale = box.width / length_km, -box.height / ((high - low) * step)
            return np.add((corners - (0, low * step)) * scale, (box.left, box.bottom))

        def joined(corners: Floats) -> Floats:
            return np.hstack([to_px(corners[:-1]), to_px(corners[1:])])

        for k in range(low, high + 1):
            rule = joined(np.array([[0, k * step], [length_km, k * step]]))
            canvas.rules(rule, theme.border)
            canvas.text(box.left - 5, rule[0, 1], f"{k * step:,.0f}", theme.muted, _FACE, align=1)
        for km in np.arange(0, 0.9 * length_km, round_step(length_km / 6)).tolist():
            x = box.left + km / length_km * box.width
            canvas.text(x, box.bottom + 10, f"{km:g}", theme.muted, _FACE, align=0.5)
        canvas.text(box.right, box.bottom + 10, "km", theme.muted, _FACE, align=1)
        canvas.text(0, 6, self._title, theme.muted, _FACE)
        if self.limit is not None:
            canvas.text(box.right, 6, "limit", theme.muted, _FACE, align=1)
            x = box.right - text_width("limit", _FACE) - 5
            key = [x - 18, 6.5, x, 6.5]
            canvas.stroke(np.vstack([joined(self.limit), key]), theme.muted, 1.2, dashed=True)
        area = np.vstack([[0, 0], curve, [length_km, 0]])
        canvas.polygon(to_px(area), translucent(theme.accent, 0.12))
        canvas.lines(joined(curve), theme.accent, 1.4)
