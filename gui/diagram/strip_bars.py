"""The bars of the cost strip as an image, for the strip itself and for the legend."""

import numpy as np
from PySide6.QtGui import QColor, QImage

from trainpath.gui.widgets.geometry import Floats
from trainpath.gui.widgets.theme import Theme

_GRADES = 16
# The height of the dearest bar, and the range of ink: the trains must stay the strongest.
_LOWEST, _PALEST, _STRONGEST = 0.25, 0.38, 0.64
_HATCH_PX = 5
NO_PATH, UNKNOWN = -1.0, -2.0


def bars(merits: Floats, thickness_px: int, theme: Theme, ratio: float, down: bool) -> QImage:
    """Draw a column of device pixels for each merit, standing on the side of the sheet."""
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
