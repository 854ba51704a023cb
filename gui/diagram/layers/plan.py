"""The plan, dashed, under trains that have been moved or that a preview would move."""

from trainpath.gui.diagram.scene import Frame
from trainpath.gui.widgets.canvas import Canvas


def paint(canvas: Canvas, frame: Frame) -> None:
    """Draw the published paths of moved trains, and the present ones of a preview's."""
    scene = frame.scene
    dashed = [scene.traces.plans.in_view(frame.viewport)]
    if scene.replaced:
        dashed.append(frame.all_lines.where(frame.all_lines.of(scene.replaced)))
    for lines in dashed:
        for category, own in lines.by_category():
            canvas.stroke(own.xy, scene.ink(category, 0.8), 1, dashed=True)
