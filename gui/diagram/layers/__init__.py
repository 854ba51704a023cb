"""What the diagram is drawn from, one file a layer. A layer paints a frame and keeps no state."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF

from trainpath.gui.diagram.layers import (
    added,
    conflicts,
    grid,
    headways,
    marks,
    minutes,
    numbers,
    outlook,
    plan,
    pointer,
    preview,
    restrictions,
    rulers,
    stops,
    trains,
    turnrounds,
    wrong_line,
)
from trainpath.gui.diagram.scene import Frame, Overlay, Paint
from trainpath.gui.widgets.canvas import Canvas

# From the bottom up.
SHEET = (
    grid.paint,
    added.paint_under,
    restrictions.paint,
    headways.paint,
    conflicts.paint,
    plan.paint,
    turnrounds.paint,
    trains.paint,
    wrong_line.paint,
    stops.paint,
    added.paint_over,
    # Of the labels, the earlier get their room first.
    numbers.paint_selected,
    minutes.paint_selected,
    restrictions.paint_captions,
    numbers.paint,
    minutes.paint,
)
OVERLAY = (
    marks.paint_past,
    conflicts.paint_live,
    added.paint_under_preview,
    outlook.paint_chain,
    marks.paint_bars,
    turnrounds.paint_moved,
    preview.paint,
    pointer.paint_train,
    outlook.paint_holdups,
    outlook.paint_spot,
)


def paint_sheet(canvas: Canvas, frame: Frame) -> None:
    """Draw the still picture with its rulers."""
    paint_layers(canvas, frame)
    rulers.paint(canvas, frame)


def paint_layers(canvas: Canvas, frame: Frame) -> None:
    """Draw the still picture inside the rulers, from the grid up to the labels."""
    frame.spacing.clear()
    canvas.painter.save()
    canvas.painter.setClipRect(QRectF(*frame.viewport.box))
    for layer in SHEET:
        layer(canvas, frame)
    canvas.painter.restore()


def paint_overlay(
    canvas: Canvas, frame: Frame, overlay: Overlay, tools: Sequence[Paint] = ()
) -> None:
    """Draw what follows the pointer or a search: marks, the preview, handles and the tag."""
    for each in overlay.layers:
        each.margin(canvas, frame, overlay)
    marks.paint_now_tab(canvas, frame, overlay)
    canvas.painter.save()
    canvas.painter.setClipRect(QRectF(*frame.viewport.box))
    for layer in OVERLAY:
        layer(canvas, frame, overlay)
    for paint in tools:
        paint(canvas, frame)
    pointer.paint(canvas, frame, overlay)
    canvas.painter.restore()
