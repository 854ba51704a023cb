"""The layers that features add."""

from trainpath.gui.diagram.scene import Frame, Overlay
from trainpath.gui.widgets.canvas import Canvas


def paint_under(canvas: Canvas, frame: Frame) -> None:
    """Draw what features put under the trains, such as the heat map."""
    for layer in frame.scene.layers:
        if layer.under:
            layer.under(canvas, frame)


def paint_over(canvas: Canvas, frame: Frame) -> None:
    """Draw what features put over the trains, such as simulated runs."""
    for layer in frame.scene.layers:
        if layer.over:
            layer.over(canvas, frame)


def paint_under_preview(canvas: Canvas, frame: Frame, overlay: Overlay) -> None:
    """Draw what features put under a preview, such as what blocks a path."""
    for layer in overlay.layers:
        layer.under(canvas, frame, overlay)
