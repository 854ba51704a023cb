"""Painting a run's curves against distance, on a screen or on paper."""

import math

import numpy as np
from PySide6.QtGui import QColor

from trainpath.gui.widgets.canvas import Canvas, Face, elided, text_width, translucent
from trainpath.gui.widgets.geometry import Box, Floats
from trainpath.gui.widgets.speed_curves import SpeedCurves
from trainpath.gui.widgets.theme import Theme, mix

_FACE = Face(10)
_LEFT_PX, _TOP_PX, _BOTTOM_PX, _GAP_PX = 30, 19, 16, 6
_SLOPES_SHARE = 0.2  # of the height
_NAMES_FROM_PX = 520  # a plot this wide names the stations


class SpeedChart:
    """Where the curves fall in some room, and the painting of them."""

    def __init__(
        self,
        curves: SpeedCurves,
        room: Box,
        theme: Theme,
        span_km: tuple[float, float] | None = None,
    ) -> None:
        self._curves, self._room, self._theme = curves, room, theme
        self.span_km = span_km or (0.0, curves.length_km)
        self._steepest = float(np.abs(curves.gradients[:, 1]).max())
        self._named = room.width >= _NAMES_FROM_PX
        top = room.top + _TOP_PX + 12 * self._named
        height = room.bottom - _BOTTOM_PX - top
        slopes_px = round(_SLOPES_SHARE * height) * (self._steepest > 0)
        width, gap_px = room.width - _LEFT_PX - 5, _GAP_PX * bool(slopes_px)
        self.box = Box(room.left + _LEFT_PX, top, width, height - slopes_px - gap_px)
        self._slopes = self.box._replace(top=self.box.bottom + gap_px, height=slopes_px)
        self._rules = 4 if self.box.height > 100 else 2
        self._step_kmh = 10 * math.ceil((curves.limits[:, 1].max() + 1) / 10 / self._rules)

    def km_at(self, x: float) -> float:
        return float(np.interp(x, (self.box.left, self.box.right), self.span_km))

    def to_px(self, corners: Floats) -> Floats:
        """What lies beyond the span comes to lie on its edge."""
        box = self.box
        x = np.interp(corners[:, 0], self.span_km, (box.left, box.right))
        y = box.bottom - corners[:, 1] * box.height / (self._rules * self._step_kmh)
        return np.column_stack([x, y])

    def paint(self, canvas: Canvas, beside: SpeedCurves | None = None) -> None:
        """All but the top line, which is the key or a read-out."""
        curves, theme = self._curves, self._theme
        self._paint_axes(canvas)
        if self._steepest:
            self._paint_slopes(canvas)
        canvas.polygon(self._area(curves.speeds), translucent(theme.accent, 0.1))
        coasts = [curves.between(p.from_km, p.to_km) for p in curves.phases if p.action == "coast"]
        for coast in coasts:
            canvas.polygon(self._area(coast), translucent(theme.good, 0.35))
        canvas.stroke(self._joined(curves.limits), theme.muted, 1.2, dashed=True)
        if beside is not None:
            canvas.lines(self._joined(beside.speeds), mix(theme.panel, theme.muted, 0.6), 1)
        canvas.lines(self._joined(curves.speeds), theme.accent, 1.6)
        for wanted, radius_px, fill in (True, 2.0, theme.accent), (False, 3.2, theme.panel):
            stops = [
                (km, 0.0) for km, _, booked in curves.stops if booked == wanted and self._shows(km)
            ]
            canvas.dots(self.to_px(np.array(stops).reshape(-1, 2)), radius_px, theme.accent, fill)
        if self._named:
            self._paint_names(canvas)

    def paint_key(self, canvas: Canvas) -> None:
        theme, x, y = self._theme, self.box.right, self._room.top + 6
        canvas.text(self._room.left, y, "Speed, km/h", theme.muted, _FACE)
        swatches = {"coasting": translucent(theme.good, 0.45), "limit": None}
        if self._steepest:
            swatches = {f"gradient, to {self._steepest:.3g} ‰": self._ground} | swatches
        for text, colour in swatches.items():
            canvas.text(x, y, text, theme.muted, _FACE, align=1)
            x -= text_width(text, _FACE) + 15
            if colour is None:
                dash = np.array([[x - 2, y + 0.5, x + 12, y + 0.5]])
                canvas.stroke(dash, theme.muted, 1.2, dashed=True)
            else:
                canvas.fill(Box(x + 3, y - 4, 8, 8), colour)
            x -= 6

    def paint_read_out(self, canvas: Canvas, km: float) -> None:
        theme, room = self._theme, self._room
        point = self.to_px(np.array([[km, self._curves.speed_at(km)]]))
        upright = [point[0, 0], self.box.top, point[0, 0], self._slopes.bottom]
        canvas.rules(np.array([upright]), theme.ink)
        canvas.dots(point, 2.6, theme.ink, theme.panel)
        text = elided(self._curves.read_out(km), _FACE, room.width)
        canvas.text(room.left, room.top + 6, text, theme.ink, _FACE)

    def paint_band(self, canvas: Canvas, from_km: float, to_km: float) -> None:
        left, right = self.to_px(np.array([[from_km, 0], [to_km, 0]]))[:, 0]
        band = Box(left - 1, self.box.top, right - left + 2, self._slopes.bottom - self.box.top)
        canvas.fill(band, translucent(self._theme.ink, 0.14))

    @property
    def _ground(self) -> QColor:
        return translucent(self._theme.muted, 0.5)

    def _shows(self, km: float) -> bool:
        return self.span_km[0] <= km <= self.span_km[1]

    def _x(self, km: float) -> float:
        return float(np.interp(km, self.span_km, (self.box.left, self.box.right)))

    def _paint_axes(self, canvas: Canvas) -> None:
        theme, box, (from_km, to_km) = self._theme, self.box, self.span_km
        for k in range(self._rules + 1):
            y = box.bottom - k * box.height / self._rules
            canvas.rules(np.array([[box.left, y, box.right, y]]), theme.border)
            canvas.text(box.left - 6, y, str(k * self._step_kmh), theme.muted, _FACE, align=1)
        y, last = self._slopes.bottom + 10, f"{to_km:.{int(to_km - from_km < 20)}f} km"
        canvas.text(box.right, y, last, theme.muted, _FACE, align=1)
        step_km = round_step((to_km - from_km) * 50 / box.width)
        first_km = math.ceil(from_km / step_km) * step_km
        for km in np.arange(first_km, self.km_at(box.right - 55), step_km).tolist():
            canvas.text(self._x(km), y, f"{km:g}", theme.muted, _FACE, align=0.5)

    def _paint_slopes(self, canvas: Canvas) -> None:
        """Climbs stand on a line, and descents hang from it."""
        box, theme, most = self._slopes, self._theme, max(5.0, self._steepest)
        y = box.top + box.height / 2
        corners = np.vstack([[0, 0], self._curves.gradients, [self._curves.length_km, 0]])
        heights = y - corners[:, 1] * box.height / 2 / most
        canvas.rules(np.array([[box.left, y, box.right, y]]), theme.border)
        canvas.polygon(np.column_stack([self.to_px(corners)[:, 0], heights]), self._ground)
        canvas.text(box.left - 3, y, "0 ‰", theme.muted, _FACE, align=1)

    def _paint_names(self, canvas: Canvas) -> None:
        """As many as fit: first its ends, then its stops, then the stations that it passes."""
        box, curves, y = self.box, self._curves, self.box.top - 7
        stops = [stop[:2] for stop in curves.stops]
        taken: list[tuple[float, float]] = []
        for km, name in stops[-1:] + stops[:-1] + curves.stations:
            if not self._shows(km):
                continue
            name, x = elided(name, _FACE, 130), self._x(km)
            width = text_width(name, _FACE)
            left = min(max(x - width / 2, box.left), box.right - width)
            if all(left > until + 8 or left + width < since - 8 for since, until in taken):
                taken.append((left, left + width))
                canvas.text(left, y, name, self._theme.muted, _FACE)
                canvas.rules(np.array([[x, box.top, x, box.top + 4]]), self._theme.muted)

    def _within(self, corners: Floats) -> Floats:
        """A curve, cut off at the ends of the span."""
        km, values = corners.T
        ends_km = np.clip(self.span_km, km[0], km[-1])
        first, last = np.column_stack([ends_km, np.interp(ends_km, km, values)])
        return np.vstack([first, corners[(km > first[0]) & (km < last[0])], last])

    def _area(self, corners: Floats) -> Floats:
        corners = self._within(corners)
        return self.to_px(np.vstack([[corners[0, 0], 0], corners, [corners[-1, 0], 0]]))

    def _joined(self, corners: Floats) -> Floats:
        points = self.to_px(self._within(corners))
        return np.hstack([points[:-1], points[1:]])


def round_step(least: float) -> float:
    """The step between the marks of an axis: 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)
