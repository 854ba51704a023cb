"""The cost strip: the cheaper a departure, the taller and stronger its bar; no path is hatched."""

from functools import lru_cache

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QImage

from trainpath.gui.diagram.scene import Frame, Overlay
from trainpath.gui.diagram.strip import THICKNESS_PX, Strip, strip_box
from trainpath.gui.diagram.strip_bars import UNKNOWN, bars
from trainpath.gui.diagram.viewport import Viewport
from trainpath.gui.widgets.canvas import Canvas, Face, elided
from trainpath.gui.widgets.geometry import Box
from trainpath.gui.widgets.theme import Theme
from trainpath.gui.wording import money


def paint(canvas: Canvas, frame: Frame, overlay: Overlay) -> None:
    """Draw the cost of leaving at each minute, along the time axis."""
    scene, viewport, strip = frame.scene, frame.viewport, overlay.strip
    if not scene.strip:
        return
    box, theme = strip_box(viewport), scene.theme
    if strip is None:
        canvas.fill(box, theme.faded(theme.grid, 0.08))
    else:
        image = _image(strip, viewport, theme, scene.timetable.daily, canvas.ratio)
        canvas.painter.drawImage(QPointF(box.left, box.top), image)
    if not viewport.time_down:
        text = "Cost of leaving"
        if strip is not None:
            least = strip.least
            text = "No path all day" if least is None else f"from {money(least, scene.timetable)}"
        text, y = elided(text, Face(11), box.left - 10), box.top + box.height / 2
        canvas.text(box.left - 7, y, text, theme.muted, Face(11), align=1)
    if overlay.preview is not None and overlay.preview.request is not None:
        _mark(canvas, frame, box, overlay.preview.trains[0].departure_s)


@lru_cache(maxsize=1)
def _image(strip: Strip, viewport: Viewport, theme: Theme, daily: bool, ratio: float) -> QImage:
    minutes = strip.minutes_at(viewport, np.arange(*viewport.time_edges_px, 1 / ratio), 1 / ratio)
    merits = strip.merits[minutes % len(strip.merits)]
    merits = np.where(strip.covers(minutes, daily), merits, UNKNOWN)
    return bars(merits, THICKNESS_PX, theme, ratio, viewport.time_down)


def _mark(canvas: Canvas, frame: Frame, box: Box, departure_s: int) -> None:
    """Where the path on show leaves."""
    viewport, theme = frame.viewport, frame.scene.theme
    if viewport.times_s[0] <= departure_s <= viewport.times_s[1]:
        at_px, near_px = viewport.time_px(float(departure_s)), viewport.swap(box.left, box.top)[1]
        ends = viewport.swap(at_px, near_px - 1), viewport.swap(at_px, near_px + THICKNESS_PX + 1)
        xy = np.array([[*ends[0], *ends[1]]])
        canvas.stroke(xy, theme.paper, 5)
        canvas.stroke(xy, theme.ink, 2)
