"""What goes with a forecast or a response: its name, broken connections, and chains of causes."""

import numpy as np
from PySide6.QtGui import QColor, QPen

from trainpath.engine.dispatch import Holdup
from trainpath.gui.diagram.flags import on_show
from trainpath.gui.diagram.layers.marks import write_beside
from trainpath.gui.diagram.scene import Frame, Overlay
from trainpath.gui.diagram.spacing import Spacing
from trainpath.gui.widgets.canvas import Canvas, Face, Label, translucent
from trainpath.gui.widgets.geometry import clip

_SMALL = Face(10, bold=True)
_CROSS_PX = 4.5 * np.array([(-1, -1, 1, 1), (-1, 1, 1, -1)])


def paint_chain(canvas: Canvas, frame: Frame, overlay: Overlay) -> None:
    """Draw a glow under the train in question, and under those that held it."""
    if overlay.outlook is None:
        return
    trains = {_in_question(frame, overlay) or "", overlay.spot.train if overlay.spot else ""}
    for holdup in _holdups(frame, overlay):
        trains |= {holdup.train, holdup.other_train or ""}
    for lines in overlay.lines_of(frame, trains - {""}):
        for category, own in lines.by_category():
            canvas.stroke(own.xy, translucent(frame.scene.ink(category), 0.25), 9)


def paint_labels(canvas: Canvas, frame: Frame, overlay: Overlay, spacing: Spacing) -> None:
    """Draw a cross at each broken connection, and name the train that is missed."""
    if (outlook := overlay.outlook) is None:
        return
    theme, box = frame.scene.theme, frame.viewport.box
    for link in outlook.broken:
        feeder = on_show(frame, overlay, link.from_train).calls[link.from_call]
        leaves_s = on_show(frame, overlay, link.to_train).calls[link.to_call].departure_s
        gap_px = (leaves_s - feeder.arrival_s) * frame.viewport.px_per_s * (not link.days_later)
        dx, dy = frame.viewport.swap(gap_px, 0.0)
        for x, y in _points(frame, feeder.station, feeder.arrival_s):
            xy, inside = clip(np.array([[x, y, x + dx, y + dy]]), box)
            canvas.stroke(xy[inside], theme.conflict, 1.6, dashed=True)
            cross(canvas, x, y, theme.conflict)
            text = f"misses {frame.scene.timetable.train(link.to_train).name}"
            label = Label(text, theme.conflict, theme.paper, _SMALL)
            write_beside(canvas, frame, spacing, x, y, label)


def paint_holdups(canvas: Canvas, frame: Frame, overlay: Overlay) -> None:
    """Draw a dot where the train in question was held, numbered as in the tag and the panel."""
    theme = frame.scene.theme
    for number, holdup in enumerate(_holdups(frame, overlay), 1):
        station = frame.scene.timetable.train(holdup.train).route[holdup.call]
        for x, y in _points(frame, station, holdup.time_s):
            canvas.dots(np.array([[x, y]]), 7.5, theme.paper, theme.ink)
            canvas.text(x, y, str(number), theme.paper, _SMALL, 0.5)


def paint_spot(canvas: Canvas, frame: Frame, overlay: Overlay) -> None:
    """Draw a ring round the call that a row of a list is about."""
    spot = overlay.spot
    for x, y in _points(frame, spot.station, spot.time_s) if spot else ():
        canvas.ring(x, y, 16, QPen(QColor(frame.scene.theme.accent), 2.5))


def cross(canvas: Canvas, x: float, y: float, colour: str) -> None:
    """Draw the sign of a broken connection."""
    canvas.stroke(np.add(_CROSS_PX, (x, y, x, y)), colour, 2.2)


def _in_question(frame: Frame, overlay: Overlay) -> str | None:
    return (overlay.pointer and overlay.pointer.train) or frame.scene.selected


def _holdups(frame: Frame, overlay: Overlay) -> tuple[Holdup, ...]:
    """None in a response, where the trains are no longer held in those places."""
    outlook, pointer, train = overlay.outlook, overlay.pointer, _in_question(frame, overlay)
    if outlook is None or outlook.acts or train is None:
        return ()
    return outlook.causes(train, pointer.call if pointer and pointer.train else None)


def _points(frame: Frame, station: str, time_s: int) -> list[tuple[float, float]]:
    axis = frame.scene.axis
    if station not in axis.index:
        return []
    points = frame.points(time_s, float(axis.places[axis.index[station]]))
    return [point for point in points if frame.viewport.box.contains(*point)]
