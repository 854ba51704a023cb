"""The cost strip: the cheaper a departure, the taller and stronger its bar; no path is hatched."""

from functools import lru_cache

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QImage

from trainpath.gui.diagram.canvas import Canvas, Face, elided
from trainpath.gui.diagram.scene import Frame, Overlay
from trainpath.gui.diagram.strip import THICKNESS_PX, Strip, strip_box
from trainpath.gui.diagram.viewport import Box, Floats, Viewport
from trainpath.gui.theme import Theme
from trainpath.gui.wording import money

_GRADES = 16
# The height of the dearest bar, and the range of ink: the trains must stay the strongest.
_LOWEST, _PALEST, _STRONGEST = 0.25, 0.38, 0.64
_HATCH_PX = 5
NO_PATH, UNKNOWN = -1.0, -2.0


def paint(canvas: Canvas, frame: Frame, overlay: Overlay) -> None:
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


def bars(merits: Floats, thickness_px: int, theme: Theme, ratio: float, down: bool) -> QImage:
    """A column of device pixels for each merit. The bars stand on the side of the sheet."""
    across = np.arange(round(thickness_px * ratio))[::-1, None]
    strengths = np.linspace(_PALEST, _STRONGEST, _GRADES).tolist()
    inks = np.array([QColor(theme.faded(theme.accent, s)).rgb() for s in strengths], np.uint32)
    paper, ground, hatch = (
        np.uint32(QColor(theme.faded(theme.grid, strength)).rgb()) for strength in (0, 0.08, 0.5)
    )
    grades = np.round(merits.clip(0) * (_GRADES - 1)).astype(int)
    heights = (_LOWEST + (1 - _LOWEST) * merits) * len(across)
    pixels = np.where(across < heights, inks[grades], ground)
    stripes = (np.arange(len(merits)) - across) % round(_HATCH_PX * ratio) < ratio
    pixels = np.where(merits < 0, np.where(stripes & (merits == NO_PATH), hatch, paper), pixels)
    pixels = np.ascontiguousarray(pixels.T if down else pixels, np.uint32)
    height, width = pixels.shape
    image = QImage(pixels.data, int(width), int(height), QImage.Format.Format_RGB32).copy()
    image.setDevicePixelRatio(ratio)
    return image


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
