"""Closures and speed restrictions, hatched."""

from collections.abc import Iterator

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPen

from trainpath.engine.model import Restriction
from trainpath.gui.diagram.canvas import (
    LABEL_HEIGHT_PX,
    Canvas,
    Face,
    Label,
    elided,
    text_width,
    translucent,
)
from trainpath.gui.diagram.scene import Frame
from trainpath.gui.diagram.traces import shifts_in_view
from trainpath.gui.diagram.viewport import Box, patch

_FACE = Face(10)


def paint(canvas: Canvas, frame: Frame) -> None:
    for restriction, box in _in_view(frame):
        _block(canvas, frame, restriction, box)


def paint_captions(canvas: Canvas, frame: Frame) -> None:
    theme = frame.scene.theme
    for restriction, box in _in_view(frame):
        if box.height >= 13 and box.width >= 44:
            text = elided(_caption(restriction), _FACE, round(box.width - 10))
            x, y = box.left + box.width / 2, box.top + box.height / 2
            if frame.spacing.claim(x, y, text_width(text, _FACE) + 4, LABEL_HEIGHT_PX):
                canvas.label(x, y, Label(text, theme.ink, theme.paper, _FACE))


def _in_view(frame: Frame) -> Iterator[tuple[Restriction, Box]]:
    scene, viewport = frame.scene, frame.viewport
    in_hand = scene.restrictions_in_hand
    for restriction in scene.timetable.restrictions if in_hand is None else in_hand:
        ends = scene.axis.ends.get((restriction.start, restriction.end))
        if ends is None:
            continue
        places = scene.axis.places[ends[0]], scene.axis.places[ends[1]]
        from_s, until_s = restriction.from_s, restriction.until_s
        for shift_s in shifts_in_view(scene.timetable.daily, (from_s, until_s), viewport):
            box = patch(viewport, (from_s + shift_s, until_s + shift_s), places)
            if box.width and box.height:
                yield restriction, box


def _block(canvas: Canvas, frame: Frame, restriction: Restriction, box: Box) -> None:
    theme, closed = frame.scene.theme, restriction.speed_kmh is None
    colour = theme.muted if closed else theme.caution
    whole = closed and restriction.track is None
    hatch = Qt.BrushStyle.DiagCrossPattern if whole else Qt.BrushStyle.BDiagPattern
    canvas.fill(box, translucent(colour, 0.14))
    canvas.painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    canvas.painter.setPen(QPen(QColor(theme.faded(colour, 0.7)), 1))
    canvas.painter.setBrush(QBrush(QColor(theme.faded(colour, 0.4)), hatch))
    canvas.painter.drawRect(QRectF(*box))


def _caption(restriction: Restriction) -> str:
    what = "closed" if restriction.speed_kmh is None else f"{restriction.speed_kmh:g} km/h"
    text = f"Track {restriction.track} {what}" if restriction.track else what.capitalize()
    return f"{text}: {restriction.reason}" if restriction.reason else text
