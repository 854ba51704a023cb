"""A dot for a booked stop, and a ring for an extra one."""

from trainpath.gui.diagram.scene import Frame
from trainpath.gui.diagram.traces import BOOKED_STOP, EXTRA_STOP, KIND, Lines, ends_px
from trainpath.gui.widgets.canvas import Canvas

# More marks than this would hide the lines.
_MOST_MARKS = 800


def paint(canvas: Canvas, frame: Frame) -> None:
    """Draw the selected train's stops, and the others' unless they are too many."""
    scene, others = frame.scene, frame.unselected
    kinds = others.pieces[:, KIND]
    for kind in BOOKED_STOP, EXTRA_STOP:
        if frame.crowding.pieces[kind] <= _MOST_MARKS:
            for category, lines in others.where(kinds == kind).by_category():
                mark(canvas, lines, scene.ink(category, scene.strength), scene.theme.paper, 1.0)
    for category, lines in frame.selected.by_category():
        mark(canvas, lines, scene.ink(category), scene.theme.paper, 2.4)


def mark(canvas: Canvas, lines: Lines, ink: str, paper: str, radius_px: float) -> None:
    """Draw the dots and rings of some lines' stops."""
    # Uncut, or a wait that runs off the sheet would get a mark at the edge.
    xy = ends_px(lines.pieces, lines.traces.axis, lines.viewport)
    middles = (xy[:, :2] + xy[:, 2:]) / 2
    canvas.dots(middles[lines.pieces[:, KIND] == BOOKED_STOP], radius_px, ink, ink)
    # At the start of the wait: in its middle is the train that it waits for.
    canvas.dots(xy[lines.pieces[:, KIND] == EXTRA_STOP, :2], radius_px + 1.8, ink, paper)
