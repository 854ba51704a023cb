"""The minute of each arrival and departure, in the sharp angle between train and station line."""

from trainpath.gui.diagram.scene import Frame
from trainpath.gui.diagram.spacing import Spacing
from trainpath.gui.diagram.traces import (
    CALL,
    FROM_S,
    RUN,
    TRAIN,
    UNTIL_S,
    Lines,
    ends_px,
    runs_among,
)
from trainpath.gui.widgets.canvas import Canvas, Face, Label
from trainpath.gui.widgets.geometry import Box

_FACE = Face(10)
_WIDTH_PX, _HEIGHT_PX = 12.0, 8.0
# Beyond this many runs in view hardly a digit would find room.
_MOST_RUNS = 1200


def paint_selected(canvas: Canvas, frame: Frame) -> None:
    """Write the selected train's minutes."""
    scene = frame.scene
    for category, lines in frame.selected.by_category():
        write(canvas, lines, frame.spacing, scene.ink(category), scene.theme.paper)


def paint(canvas: Canvas, frame: Frame) -> None:
    """Write the other trains' minutes, if they are asked for and few enough."""
    scene = frame.scene
    if scene.look.all_minutes and frame.crowding.pieces[RUN] <= _MOST_RUNS:
        for category, lines in frame.unselected.by_category():
            ink = scene.ink(category, scene.strength)
            write(canvas, lines, frame.spacing, ink, None)


def write(
    canvas: Canvas,
    lines: Lines,
    spacing: Spacing,
    ink: str,
    backing: str | None,
    *,
    passes: bool = True,
) -> None:
    """Write the minutes of some lines where they fit; without `passes`, only at stops."""
    runs, viewport = runs_among(lines.pieces), lines.viewport
    ends = ends_px(runs, lines.traces.axis, viewport).tolist()
    half_time, half_place = viewport.swap(_WIDTH_PX / 2, _HEIGHT_PX / 2)
    box = viewport.box
    room = Box(box.left + 7, box.top + 5, box.width - 14, box.height - 10)
    for piece, (x0, y0, x1, y1) in zip(runs.tolist(), ends, strict=True):
        along_time, along_line = viewport.swap(x1 - x0, y1 - y0)
        aside = half_place + 3
        # The flatter the line, the further along the angle is wide enough.
        ahead = half_time + 5 + min(26, (aside + half_place) * along_time / max(1, abs(along_line)))
        dx, dy = viewport.swap(ahead, aside if along_line > 0 else -aside)
        calls, digits = lines.traces.trains[piece[TRAIN]].calls, []
        if passes or calls[piece[CALL]].stands:
            digits.append((x0 + dx, y0 + dy, piece[FROM_S]))
        if calls[piece[CALL] + 1].stands:
            digits.append((x1 - dx, y1 - dy, piece[UNTIL_S]))
        for x, y, time_s in digits:
            if room.contains(x, y) and spacing.claim(x, y, _WIDTH_PX + 3, _HEIGHT_PX):
                canvas.label(x, y, Label(f"{time_s // 60 % 60:02d}", ink, backing, _FACE))
