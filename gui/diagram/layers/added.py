"""The layers that features add."""

from trainpath.gui.diagram.canvas import Canvas
from trainpath.gui.diagram.scene import Frame


def paint_under(canvas: Canvas, frame: Frame) -> None:
    for layer in frame.scene.layers:
        if layer.under:
            layer.under(canvas, frame)


def paint_over(canvas: Canvas, frame: Frame) -> None:
    for layer in frame.scene.layers:
        if layer.over:
            layer.over(canvas, frame)
