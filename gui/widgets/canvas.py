"""The few strokes that layers draw with: batched on a screen, exact in a vector file."""

import math
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from pyqtgraph.functions import create_qpolygonf, ndarray_from_qpolygonf
from pyqtgraph.Qt.internals import PrimitiveArray
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QFontMetricsF, QImage, QPainter, QPen

from trainpath.gui.widgets.geometry import Box, Floats

_SMOOTH = QPainter.RenderHint.Antialiasing
LABEL_HEIGHT_PX = 12.0


class Face(NamedTuple):
    size_px: int = 11
    bold: bool = False


class Label(NamedTuple):
    text: str
    colour: str
    backing: str | None
    face: Face = Face()
    framed: bool = False


@cache
def font(face: Face) -> QFont:
    """The application's font in a size and weight."""
    result = QFont()
    result.setPixelSize(face.size_px)
    result.setWeight(QFont.Weight.DemiBold if face.bold else QFont.Weight.Normal)
    return result


@lru_cache(maxsize=8192)
def text_width(text: str, face: Face) -> float:
    """How wide a text is drawn, in pixels."""
    return QFontMetricsF(font(face)).horizontalAdvance(text)


@lru_cache(maxsize=2048)
def elided(text: str, face: Face, width_px: float) -> str:
    """A text cut short with an ellipsis, to fit a width."""
    return QFontMetricsF(font(face)).elidedText(text, Qt.TextElideMode.ElideRight, width_px + 1)


def translucent(colour: str, opacity: float) -> QColor:
    """A colour that lets what lies under it show through."""
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result


class Canvas:
    def __init__(self, painter: QPainter, *, exact: bool = False) -> None:
        self.painter = painter
        self.exact = exact
        self.ratio = painter.device().devicePixelRatioF()
        self._batch = PrimitiveArray(QLineF, 4)

    def fill(self, box: Box, colour: str | QColor) -> None:
        self.painter.setRenderHint(_SMOOTH, False)
        self.painter.fillRect(QRectF(*box), QColor(colour))

    def rules(self, xy: Floats, colour: str) -> None:
        """Level or upright hairlines, on whole pixels."""
        self._draw(np.floor(xy), QPen(QColor(colour), 0.7 if self.exact else 0), smooth=False)

    def stroke(
        self, xy: Floats, colour: str | QColor, width_px: float, *, dashed: bool = False
    ) -> None:
        """With a true pen: for a few lines."""
        pen = QPen(QColor(colour), width_px, c=Qt.PenCapStyle.RoundCap)
        if dashed:
            pen.setCapStyle(Qt.PenCapStyle.FlatCap)
            pen.setDashPattern([4, 3])
        self._draw(xy, pen, smooth=True)

    def lines(self, xy: Floats, colour: str, width_px: float, *, smooth: bool = True) -> None:
        """For many lines. Qt's wide pens are ten times slower than hairlines side by side."""
        if self.exact:
            self.stroke(xy, colour, width_px)
            return
        width = width_px * self.ratio
        passes = math.ceil(width) if smooth else round(width)
        if passes > 1:
            dx, dy = np.abs(xy[:, 2] - xy[:, 0]), np.abs(xy[:, 3] - xy[:, 1])
            sideways = np.where((dx > dy)[:, None], [0.0, 1, 0, 1], [1.0, 0, 1, 0]) / self.ratio
            offsets = np.linspace(-0.5, 0.5, passes) * ((width if smooth else passes) - 1)
            xy = np.concatenate([xy + offset * sideways for offset in offsets])
        self._draw(xy, QPen(QColor(colour), 0), smooth=smooth)

    def polygon(self, corners: Floats, brush: QBrush | QColor, edge: QPen | None = None) -> None:
        polygon = create_qpolygonf(len(corners))
        ndarray_from_qpolygonf(polygon)[:] = corners
        self.painter.setRenderHint(_SMOOTH, edge is not None or self.exact)
        self.painter.setPen(edge or QPen(Qt.PenStyle.NoPen))
        self.painter.setBrush(brush)
        self.painter.drawPolygon(polygon)

    def rounded_box(self, box: Box, radius_px: float, edge: str, fill: str | QColor) -> None:
        self.painter.setRenderHint(_SMOOTH)
        self.painter.setPen(QPen(QColor(edge), 1))
        self.painter.setBrush(QColor(fill))
        self.painter.drawRoundedRect(QRectF(*box), radius_px, radius_px)

    def ring(self, x: float, y: float, radius_px: float, pen: QPen) -> None:
        self.painter.setRenderHint(_SMOOTH)
        self.painter.setPen(pen)
        self.painter.setBrush(Qt.BrushStyle.NoBrush)
        self.painter.drawEllipse(QPointF(x, y), radius_px, radius_px)

    def dots(self, points: Floats, radius_px: float, edge: str, fill: str) -> None:
        if self.exact:
            for x, y in points.tolist():
                _dot(self.painter, QPointF(x, y), radius_px, edge, fill)
        else:
            sprite = _dot_sprite(radius_px, edge, fill, self.ratio)
            corners = np.round(points * self.ratio - sprite.width() / 2) / self.ratio
            for x, y in corners.tolist():
                self.painter.drawImage(QPointF(x, y), sprite)

    def squares(self, points: Floats, side_px: int, edge: str, fill: str) -> None:
        self.painter.setRenderHint(_SMOOTH, False)
        self.painter.setPen(QPen(QColor(edge), 1))
        self.painter.setBrush(QColor(fill))
        for x, y in np.floor(points - side_px / 2).tolist():
            self.painter.drawRect(QRectF(x, y, side_px, side_px))

    def text(
        self, x: float, y: float, text: str, colour: str, face: Face, align: float = 0
    ) -> None:
        """Centred on y; `align` is 0 to start at x, 0.5 to centre on it and 1 to end there."""
        self.painter.setFont(font(face))
        self.painter.setPen(QColor(colour))
        start = QPointF(x - align * text_width(text, face), y + 0.36 * face.size_px)
        self.painter.drawText(start, text)

    def label(self, x: float, y: float, label: Label, degrees: float = 0) -> None:
        """Centred on the point. Turned text is slow to set, so it is kept as small images."""
        if self.exact:
            self.painter.save()
            self.painter.translate(x, y)
            _label(self.painter, label, degrees)
            self.painter.restore()
        else:
            self._blit(_label_sprite(label, 2 * round(degrees / 2), self.ratio), x, y)

    def _blit(self, sprite: QImage, x: float, y: float) -> None:
        ratio = self.ratio
        left, top = round(x * ratio - sprite.width() / 2), round(y * ratio - sprite.height() / 2)
        self.painter.drawImage(QPointF(left / ratio, top / ratio), sprite)

    def _draw(self, xy: Floats, pen: QPen, *, smooth: bool) -> None:
        if len(xy):
            self._batch.resize(len(xy))
            self._batch.ndarray()[:] = xy
            self.painter.setRenderHint(_SMOOTH, smooth or self.exact)
            self.painter.setPen(pen)
            self.painter.drawLines(*self._batch.drawargs())


def _dot(painter: QPainter, centre: QPointF, radius_px: float, edge: str, fill: str) -> None:
    painter.setRenderHint(_SMOOTH)
    painter.setPen(QPen(QColor(edge), 1.4))
    painter.setBrush(QColor(fill))
    painter.drawEllipse(centre, radius_px, radius_px)


def _label(painter: QPainter, label: Label, degrees: float) -> None:
    width, height = text_width(label.text, label.face), label.face.size_px + 1
    painter.setRenderHint(_SMOOTH)
    painter.rotate(degrees)
    if label.backing:
        painter.setPen(QPen(QColor(label.colour), 1) if label.framed else QPen(Qt.PenStyle.NoPen))
        painter.setBrush(translucent(label.backing, 0.82))
        painter.drawRoundedRect(QRectF(-width / 2 - 2, -height / 2, width + 4, height), 2, 2)
    painter.setFont(font(label.face))
    painter.setPen(QColor(label.colour))
    painter.drawText(QPointF(-width / 2, 0.36 * label.face.size_px), label.text)


def _blank(width: float, height: float, ratio: float) -> tuple[QImage, QPainter]:
    size = math.ceil(width * ratio), math.ceil(height * ratio)
    image = QImage(*size, QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(ratio)
    image.fill(0)
    painter = QPainter(image)
    painter.translate(size[0] / ratio / 2, size[1] / ratio / 2)
    return image, painter


@lru_cache(maxsize=256)
def _dot_sprite(radius_px: float, edge: str, fill: str, ratio: float) -> QImage:
    side = 2 * math.ceil(radius_px) + 3
    image, painter = _blank(side, side, ratio)
    _dot(painter, QPointF(), radius_px, edge, fill)
    painter.end()
    return image


@lru_cache(maxsize=2048)
def _label_sprite(label: Label, degrees: float, ratio: float) -> QImage:
    width, height = text_width(label.text, label.face) + 6, label.face.size_px + 5
    cos, sin = abs(math.cos(math.radians(degrees))), abs(math.sin(math.radians(degrees)))
    image, painter = _blank(width * cos + height * sin, width * sin + height * cos, ratio)
    _label(painter, label, degrees)
    painter.end()
    return image
