"""Closures and speed restrictions, hatched."""

from collections.abc import Iterator
from dataclasses import replace

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPen

from trainpath.gui.diagram.flags import WorksArea, blocks
from trainpath.gui.diagram.scene import Frame
from trainpath.gui.document.mark_phrases import state_of_line
from trainpath.gui.document.marks import Works
from trainpath.gui.widgets.canvas import (
    LABEL_HEIGHT_PX,
    Canvas,
    Face,
    Label,
    elided,
    text_width,
    translucent,
)

_FACE = Face(10)


def paint(canvas: Canvas, frame: Frame) -> None:
    """Draw works hatched: grey if closed, crossed if all tracks are, and amber if slowed."""
    theme = frame.scene.theme
    for works, _, _, box in _in_view(frame):
        closed = works.speed_kmh is None
        colour = theme.muted if closed else theme.caution
        whole = closed and works.track is None
        hatch = Qt.BrushStyle.DiagCrossPattern if whole else Qt.BrushStyle.BDiagPattern
        canvas.fill(box, translucent(colour, 0.14))
        canvas.painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        canvas.painter.setPen(QPen(QColor(theme.faded(colour, 0.7)), 1))
        canvas.painter.setBrush(QBrush(QColor(theme.faded(colour, 0.4)), hatch))
        canvas.painter.drawRect(QRectF(*box))


def paint_captions(canvas: Canvas, frame: Frame) -> None:
    """Write in each closure or speed restriction what it is, where that fits."""
    theme = frame.scene.theme
    for works, _, _, box in _in_view(frame):
        if box.height >= 13 and box.width >= 44:
            text = elided(_caption(frame, works), _FACE, round(box.width - 10))
            x, y = box.left + box.width / 2, box.top + box.height / 2
            if frame.spacing.claim(x, y, text_width(text, _FACE) + 4, LABEL_HEIGHT_PX):
                canvas.label(x, y, Label(text, theme.ink, theme.paper, _FACE))


def _in_view(frame: Frame) -> Iterator[WorksArea]:
    timetable, in_hand = frame.scene.timetable, frame.scene.restrictions_in_hand
    return blocks(frame, timetable if in_hand is None else replace(timetable, restrictions=in_hand))


def _caption(frame: Frame, works: Works) -> str:
    text = state_of_line(frame.scene.timetable, works)
    text = text[0].upper() + text[1:]
    return f"{text}: {works.reason}" if works.reason else text
