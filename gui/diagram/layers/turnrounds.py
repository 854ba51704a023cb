"""A bracket for each turnround: lighter if it is guessed, and dashed if the stock is stabled."""

import numpy as np

from trainpath.gui.diagram.scene import Frame, Overlay, Scene
from trainpath.gui.diagram.turnrounds import (
    CATEGORY,
    GUESSED,
    LINK,
    STABLED,
    Brackets,
    turnrounds_of,
)
from trainpath.gui.widgets.canvas import Canvas
from trainpath.gui.widgets.geometry import Floats

GUESSED_STRENGTH = 0.45


def paint(canvas: Canvas, frame: Frame) -> None:
    """Draw the turnrounds' brackets, the selected train's bolder."""
    scene = frame.scene
    turnrounds = turnrounds_of(scene.traces)
    if not turnrounds.links:
        return
    rows, xy = brackets = turnrounds.in_view(frame.viewport, scene.replaced)
    _draw(canvas, scene, brackets, scene.strength, 1.2)
    if scene.selected:
        own = turnrounds.of([scene.selected])[rows[:, LINK]]
        _draw(canvas, scene, Brackets(rows[own], xy[own]), 1.0, 2.0)


def paint_moved(canvas: Canvas, frame: Frame, overlay: Overlay) -> None:
    """Draw the brackets of the trains that a preview moves, where it has them."""
    if overlay.traces is not None and frame.scene.replaced:
        _draw(canvas, frame.scene, turnrounds_of(overlay.traces).in_view(frame.viewport), 1.0, 1.2)


def stroke(canvas: Canvas, xy: Floats, colour: str, width_px: float, stabled: bool) -> None:
    """Draw brackets of one style."""
    if stabled:
        canvas.stroke(xy, colour, 1, dashed=True)
    else:
        canvas.lines(xy, colour, width_px)


def _draw(
    canvas: Canvas, scene: Scene, brackets: Brackets, strength: float, width_px: float
) -> None:
    rows, xy = brackets
    styles = rows[:, CATEGORY] * 4 + rows[:, GUESSED] * 2 + rows[:, STABLED]
    for style in np.unique(styles).tolist():
        ink = scene.ink(style // 4, strength * (GUESSED_STRENGTH if style & 2 else 1))
        stroke(canvas, xy[styles == style], ink, width_px, bool(style & 1))
