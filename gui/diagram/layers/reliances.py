"""A numbered ring wherever a proposal needs an inferred fact; amber if the evidence is thin."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPen

from trainpath.engine.model import Train
from trainpath.engine.solving.reliances import Moment
from trainpath.gui.diagram.scene import Frame, Preview
from trainpath.gui.diagram.spacing import Spacing
from trainpath.gui.widgets.canvas import Canvas, Face, Label, text_width

_RADIUS_PX, _ASIDE_PX, _APART_PX = 8.0, 15.0, 10.0
_FACE = Face(10, bold=True)


def paint(canvas: Canvas, frame: Frame, preview: Preview, spacing: Spacing) -> None:
    """Draw the rings of a proposal's inferred facts, numbered as in its list."""
    if not preview.reliances:
        return
    scene, viewport, theme = frame.scene, frame.viewport, frame.scene.theme
    moved = {train.id: train for train in preview.trains}
    # Several facts are often needed at one crossing, and share its ring.
    rings: list[tuple[float, float, bool, list[int]]] = []
    for number, fact in enumerate(preview.reliances, 1):
        # What is well proven is marked only where it is first needed.
        for moment in fact.moments if fact.thin else [min(fact.moments, key=lambda m: m.time_s)]:
            train = moved.get(moment.train) or scene.timetable.train(moment.train)
            if (place := _place(frame, train, moment)) is None:
                continue
            for x, y in frame.points(moment.time_s, place):
                near = (r for r in rings if np.hypot(r[0] - x, r[1] - y) < 1.5 * _RADIUS_PX)
                if shared := next(near, None):
                    shared[3].append(number)
                elif viewport.box.contains(x, y):
                    rings.append((x, y, fact.thin, [number]))
    own = Spacing()
    for x, y, thin, numbers in rings:
        colour = theme.caution if thin else theme.muted
        ring(canvas, x, y, colour)
        # Facts that are folded away in the list are named only where a ring has no other.
        listed = [n for n in dict.fromkeys(numbers) if n <= preview.numbered] or numbers[:1]
        text = ", ".join(map(str, listed[:3])) + "…" * (len(listed) > 3)
        width_px = text_width(text, _FACE)
        # Side by side, the numbers of two rings would read as one.
        for at in (y + step * _ASIDE_PX for step in (-1, 1, -2, 2)):
            inside = viewport.box.top + _FACE.size_px / 2 < at < viewport.box.bottom
            if inside and own.claim(x, at, width_px + _APART_PX, _FACE.size_px):
                spacing.claim(x, at, width_px + 4, _FACE.size_px)
                canvas.label(x, at, Label(text, colour, theme.paper, _FACE))
                break


def ring(canvas: Canvas, x: float, y: float, colour: str, radius_px: float = _RADIUS_PX) -> None:
    """Draw the sign of an inferred fact."""
    dotted = QPen(QColor(colour), 1.8, Qt.PenStyle.DotLine, Qt.PenCapStyle.RoundCap)
    canvas.ring(x, y, radius_px, dotted)


def _place(frame: Frame, train: Train, moment: Moment) -> float | None:
    axis, call = frame.scene.axis, train.calls[moment.call]
    if not moment.running:
        index = axis.index.get(call.station)
        return None if index is None else float(axis.places[index])
    following = train.calls[moment.call + 1]
    if (ends := axis.ends.get((call.station, following.station))) is None:
        return None
    share = (moment.time_s - call.departure_s) / max(1, following.arrival_s - call.departure_s)
    return float(np.interp(share, (0, 1), axis.places[list(ends)]))
