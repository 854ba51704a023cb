"""The trains' lines, in one batch a category."""

from trainpath.gui.diagram.scene import Frame
from trainpath.gui.widgets.canvas import Canvas

# With more ink than this in view, first the lines get thinner and then they lose their smoothing.
_FULL_WIDTH_UP_TO_PX = 150_000
_SMOOTH_UP_TO_PX = 450_000


def width_px(line_weight: int) -> float:
    """The full width of a category's line."""
    return 0.5 + 0.9 * line_weight


def pen(frame: Frame, line_weight: int, thin_px: float = 1.0) -> tuple[float, bool]:
    """Choose a line's width in px, and whether to smooth it, by how crowded the view is."""
    ink_px = frame.crowding.ink_px
    width = width_px(line_weight) if ink_px <= _FULL_WIDTH_UP_TO_PX else line_weight * thin_px
    return width, ink_px <= _SMOOTH_UP_TO_PX


def paint(canvas: Canvas, frame: Frame) -> None:
    """Draw the trains in their categories' colours, the selected one bolder and on top."""
    scene = frame.scene
    categories = scene.timetable.categories
    # A page can draw lines finer than a pixel.
    thin_px = 0.6 if canvas.exact else 1.0
    batches = [
        (lines.xy, scene.ink(k, scene.strength), *pen(frame, categories[k].line_weight, thin_px))
        for k, lines in frame.unselected.by_category()
    ]

    def draw(canvas: Canvas) -> None:
        for xy, ink, width, smooth in batches:
            canvas.lines(xy, ink, width, smooth=smooth)

    if frame.film is None:
        draw(canvas)
    else:
        frame.film.paint(canvas, [(xy.tobytes(), *rest) for xy, *rest in batches], draw)
    for k, lines in frame.selected.by_category():
        canvas.stroke(lines.xy, scene.ink(k), width_px(categories[k].line_weight) + 1.4)
