"""The network as a drawing, on which stations are clicked."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from trainpath.engine.model import Network
from trainpath.gui.widgets.canvas import Canvas, Face, Label, elided, text_width
from trainpath.gui.widgets.geometry import Box, Floats
from trainpath.gui.widgets.theme import Theme

_NAME, _CHOSEN = Face(12), Face(12, bold=True)
_MARGINS_PX = np.array([110, 22])
_REACH_PX, _CLICK_PX = 14, 4
_LONGEST_NAME_PX = 190
_MOST_NAMES = 300  # that are tried for room
_MOST_ZOOM = 500


class Schematic(QWidget):
    clicked = Signal(str)

    def __init__(self, network: Network, theme: Theme) -> None:
        super().__init__()
        self._network, self._theme = network, theme
        self._number = {station.id: k for k, station in enumerate(network.stations)}
        self.points: Floats | None = None
        self._route: Sequence[str] = ()
        self._chosen: Sequence[str] = ()
        self._zoom, self._shift_px = 1.0, np.zeros(2)
        self._hovered: int | None = None
        self._held_at: QPointF | None = None
        self._panned = False
        # Ends of lines and junctions are named first.
        rank = [(len(network.sections_at[s.id]) != 2, s.tracks) for s in network.stations]
        self._by_importance = sorted(range(len(rank)), key=rank.__getitem__, reverse=True)
        self.setMouseTracking(True)
        self.setMinimumSize(420, 340)
        self.setAccessibleName("Schematic of the network")

    def show_points(self, points: Floats) -> None:
        self.points = points
        self.update()

    def show_route(self, route: Sequence[str], chosen: Sequence[str]) -> None:
        self._route, self._chosen = route, chosen
        self.update()

    def where(self, station: str) -> QPointF:
        return QPointF(*self._in_px()[self._number[station]])

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, width, height = self._theme, self.width(), self.height()
        with QPainter(self) as painter:
            canvas = Canvas(painter)
            canvas.fill(Box(0, 0, width, height), theme.paper)
            if self.points is None:
                canvas.text(width / 2, height / 2, "Laying out…", theme.muted, _NAME, 0.5)
                return
            at = self._in_px()
            for single, width_px in (True, 1.2), (False, 2.4):
                own = [
                    (s.start, s.end) for s in self._network.sections if (s.tracks == 1) == single
                ]
                canvas.lines(self._lines(at, own), theme.muted, width_px)
            canvas.stroke(self._lines(at, list(pairwise(self._route))), theme.accent, 4.5)
            seen = (at.min(axis=1) >= 0) & (at[:, 0] <= width) & (at[:, 1] <= height)
            canvas.dots(at[seen], 3 if seen.sum() < _MOST_NAMES else 1.6, theme.muted, theme.paper)
            marked = [self._number[station] for station in self._chosen]
            marked += [] if self._hovered is None else [self._hovered]
            canvas.dots(at[marked], 6, theme.paper, theme.accent)
            rest = [k for k in self._by_importance if seen[k] and k not in marked]
            self._write_names(canvas, at, [*reversed(marked), *rest[:_MOST_NAMES]], len(marked))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._held_at, self._panned = event.position(), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        at = event.position()
        if self._held_at is None:
            if (hovered := self._nearest(at)) == self._hovered:
                return
            self._hovered, shapes = hovered, Qt.CursorShape
            self.setCursor(shapes.ArrowCursor if hovered is None else shapes.PointingHandCursor)
        elif self._panned or (at - self._held_at).manhattanLength() > _CLICK_PX:
            self._shift_px += at.x() - self._held_at.x(), at.y() - self._held_at.y()
            self._held_at, self._panned = at, True
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._held_at, station = None, self._nearest(event.position())
        if not self._panned and station is not None:
            self.clicked.emit(self._network.stations[station].id)

    def wheelEvent(self, event: QWheelEvent) -> None:
        zoom = min(max(self._zoom * 1.25 ** (event.angleDelta().y() / 120), 1.0), _MOST_ZOOM)
        at = np.array([event.position().x(), event.position().y()]) - self._size_px() / 2
        self._shift_px = (at + (self._shift_px - at) * zoom / self._zoom) * (zoom > 1)
        self._zoom = zoom
        self.update()

    def _size_px(self) -> Floats:
        return np.array([self.width(), self.height()], dtype=float)

    def _in_px(self) -> Floats:
        if self.points is None:
            return np.zeros((0, 2))
        low, high, size = self.points.min(axis=0), self.points.max(axis=0), self._size_px()
        scale = ((size - 2 * _MARGINS_PX) / np.maximum(high - low, 1e-9)).min() * self._zoom
        at: Floats = (self.points - (low + high) / 2) * scale + size / 2 + self._shift_px
        return at

    def _lines(self, at: Floats, pairs: Sequence[tuple[str, str]]) -> Floats:
        return at[[self._number[station] for pair in pairs for station in pair]].reshape(-1, 4)

    def _nearest(self, to: QPointF) -> int | None:
        away_px = np.hypot(*(self._in_px() - (to.x(), to.y())).T)
        return int(away_px.argmin()) if (away_px <= _REACH_PX).any() else None

    def _write_names(self, canvas: Canvas, at: Floats, stations: list[int], marked: int) -> None:
        """Beside its station, where it covers no other name and, unless marked, no station."""
        taken: list[QRectF] = []
        for rank, k in enumerate(stations):
            if k in stations[: min(rank, marked)]:
                continue
            face = _CHOSEN if rank < marked else _NAME
            name = elided(self._network.stations[k].name, face, _LONGEST_NAME_PX)
            half = text_width(name, face) / 2
            for x, y in at[k] + np.array([(half + 11, 0), (-half - 11, 0), (0, -15), (0, 15)]):
                room = QRectF(x - half - 2, y - 7, 2 * half + 4, 14)
                covers = rank >= marked and (np.abs(at - (x, y)) < (half + 4, 8)).all(axis=1).any()
                inside = QRectF(self.rect()).contains(room)
                if inside and not covers and not any(map(room.intersects, taken)):
                    taken.append(room)
                    canvas.label(x, y, Label(name, self._theme.ink, self._theme.paper, face))
                    break
