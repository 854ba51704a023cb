"""Speed against distance for a proposed path, under the line's limit, with its stops."""

import math
from itertools import pairwise

import numpy as np
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from trainpath.engine.cost.speeds import cruising_kmh
from trainpath.engine.model import Timetable, Train
from trainpath.gui.diagram.canvas import Canvas, Face, text_width, translucent
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.diagram.viewport import Box, Floats

_FACE = Face(10)
_LEFT_PX, _TOP_PX, _BOTTOM_PX = 26, 19, 16


def profile(timetable: Timetable, train: Train) -> Floats:
    """Corners in km and km/h: each section's steady speed, and zero where the train stands."""
    network, stock = timetable.network, timetable.stock_of(train)
    spans_km = pairwise(network.distances_km(train.route))
    corners: list[tuple[float, float]] = []
    for (call, following), (from_km, to_km) in zip(pairwise(train.calls), spans_km, strict=True):
        section = network.section(call.station, following.station)
        speed_kmh = cruising_kmh(stock, section, call, following)
        corners += [(from_km, 0.0)] * call.stands + [(from_km, speed_kmh), (to_km, speed_kmh)]
    return np.array([*corners, (corners[-1][0], 0.0)])


def line_limits(timetable: Timetable, train: Train) -> Floats:
    network = timetable.network
    limits_kmh = [network.section(*pair).speed_kmh for pair in pairwise(train.route)]
    km = np.repeat(network.distances_km(train.route), 2)[1:-1]
    return np.column_stack([km, np.repeat(limits_kmh, 2)])


class SpeedPlot(QWidget):
    def __init__(self, state: DiagramState) -> None:
        super().__init__()
        self._state = state
        self.train: Train | None = None
        self._beside: Train | None = None
        self._timetable = state.document.timetable
        self.setFixedHeight(104)
        self.setAccessibleName("Speed against distance")

    def show_run(self, timetable: Timetable, train: Train, beside: Train | None) -> None:
        if train is not self.train or beside is not self._beside:
            self._timetable, self.train, self._beside = timetable, train, beside
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.train is not None:
            with QPainter(self) as painter:
                self._paint(Canvas(painter), self.train)

    def _paint(self, canvas: Canvas, train: Train) -> None:
        theme, timetable = self._state.theme, self._timetable
        box = Box(
            _LEFT_PX, _TOP_PX, self.width() - _LEFT_PX - 5, self.height() - _TOP_PX - _BOTTOM_PX
        )
        limits = line_limits(timetable, train)
        length_km = max(float(limits[-1, 0]), 0.1)
        step_kmh = 20 * math.ceil((limits[:, 1].max() + 1) / 40)

        def to_px(corners: Floats) -> Floats:
            scale = box.width / length_km, -box.height / (2 * step_kmh)
            return np.add(corners * scale, (box.left, box.bottom))

        def joined(corners: Floats) -> Floats:
            return np.hstack([to_px(corners[:-1]), to_px(corners[1:])])

        for k in range(3):
            y = box.bottom - k * box.height / 2
            canvas.rules(np.array([[box.left, y, box.right, y]]), theme.border)
            canvas.text(box.left - 6, y, str(k * step_kmh), theme.muted, _FACE, align=1)
        for share in 0.5, 1:
            text = f"{share * length_km:.{int(length_km < 20)}f}" + " km" * (share == 1)
            x = box.left + share * box.width
            canvas.text(x, box.bottom + 10, text, theme.muted, _FACE, align=share)
        canvas.text(0, 6, "Speed, km/h", theme.muted, _FACE)
        canvas.text(box.right, 6, "line limit", theme.muted, _FACE, align=1)
        x = box.right - text_width("line limit", _FACE) - 5
        canvas.stroke(np.array([[x - 18, 6.5, x, 6.5]]), theme.muted, 1.2, dashed=True)
        canvas.stroke(joined(_straightened(limits)), theme.muted, 1.2, dashed=True)

        own = profile(timetable, train)
        canvas.polygon(to_px(own), translucent(theme.accent, 0.12))
        if self._beside is not None:
            canvas.lines(joined(profile(timetable, self._beside)), theme.grid, 1)
        canvas.lines(joined(own), theme.accent, 1.8)
        km = timetable.network.distances_km(train.route)
        for booked, radius_px, fill in (True, 2.0, theme.accent), (False, 3.2, theme.panel):
            calls = zip(km, train.calls, strict=True)
            stops = [(at, 0.0) for at, call in calls if call.stands and call.stop == booked]
            canvas.dots(to_px(np.array(stops).reshape(-1, 2)), radius_px, theme.accent, fill)


def _straightened(corners: Floats) -> Floats:
    """Without the corners inside a level stretch, at each of which the dashes would begin anew."""
    heights = corners[:, 1]
    inside = (heights[1:-1] == heights[:-2]) & (heights[1:-1] == heights[2:])
    return np.delete(corners, np.flatnonzero(inside) + 1, axis=0)
