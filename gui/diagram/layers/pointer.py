"""The train under the pointer, the tool's handle, and a tag that says what is there."""

from itertools import product

import numpy as np

from trainpath.gui.diagram.scene import Frame, Overlay, Pointer
from trainpath.gui.widgets.canvas import Canvas, Face, elided, text_width, translucent
from trainpath.gui.widgets.geometry import Box, Floats, clip
from trainpath.gui.wording import counted, knock_on

_ROW_PX, _PADDING_PX, _OFFSET_PX, _WIDEST_PX = 17, 7, 16, 600


def paint_train(canvas: Canvas, frame: Frame, overlay: Overlay) -> None:
    """Draw the train under the pointer bolder."""
    if overlay.pointer is not None and overlay.pointer.train is not None:
        for lines in overlay.lines_of(frame, [overlay.pointer.train]):
            for category, own in lines.by_category():
                canvas.stroke(own.xy, frame.scene.ink(category), 2.6)


def paint(canvas: Canvas, frame: Frame, overlay: Overlay) -> None:
    """Draw the tool's handle, and the tag beside the pointer."""
    pointer, scene = overlay.pointer, frame.scene
    if pointer is None:
        return
    if pointer.handle is not None:
        centre = np.array([frame.viewport.to_px(*pointer.handle)])
        canvas.dots(centre, 5, scene.theme.paper, scene.theme.accent)
    rows = pointer.text.splitlines()
    if pointer.live and (held := overlay.preview) is not None and held.caption:
        verdict = counted(len(held.conflicts), "conflict") if held.conflicts else "No conflicts"
        rows = [*held.caption.splitlines(), *[verdict] * (held.checked is not None), *rows]
    if pointer.live and overlay.marks_in_hand and overlay.preview and overlay.outlook:
        rows.append(knock_on(len(overlay.preview.trains), len(overlay.outlook.broken)))
    if rows:
        shown = overlay.traces.in_view(frame.viewport).xy if overlay.traces else np.zeros((0, 4))
        _tag(canvas, frame, pointer, rows, shown)


def _tag(canvas: Canvas, frame: Frame, pointer: Pointer, texts: list[str], held: Floats) -> None:
    box, theme = frame.viewport.box, frame.scene.theme
    faces = Face(12, bold=True), Face(12)
    rows = [(elided(text, faces[k > 0], _WIDEST_PX), faces[k > 0]) for k, text in enumerate(texts)]
    width = max((text_width(*row) for row in rows), default=0) + 2 * _PADDING_PX
    height = len(rows) * _ROW_PX + _PADDING_PX
    roams = pointer.call is not None and len(rows) > 3
    left, top = _corner(box, pointer, width, height, held, roams=roams)
    left, top = round(max(left, box.left + 2)) + 0.5, round(max(top, box.top + 2)) + 0.5
    tag = Box(left, top, round(width), height)
    canvas.rounded_box(tag, 5, theme.border, translucent(theme.panel, 0.96))
    for k, (text, face) in enumerate(rows):
        y = top + _PADDING_PX / 2 + (k + 0.5) * _ROW_PX
        canvas.text(left + _PADDING_PX, y, text, theme.muted if k else theme.ink, face)


def _corner(
    box: Box, pointer: Pointer, width: float, height: float, held: Floats, *, roams: bool
) -> tuple[float, float]:
    """The side of the pointer on which the tag fits and hides least of the paths on show.

    A long explanation `roams`: it may also go to a corner of the sheet.
    """
    x, y = min(max(pointer.x, box.left), box.right), min(max(pointer.y, box.top), box.bottom)
    corners = [
        (left, top)
        for left in (x + _OFFSET_PX, x - _OFFSET_PX - width)
        for top in (y + _OFFSET_PX, y - _OFFSET_PX - height)
    ]
    if roams:
        corners += product(
            (box.left + 4, box.right - 4 - width), (box.top + 4, box.bottom - 4 - height)
        )

    def flaws(corner: tuple[float, float]) -> tuple[bool, int]:
        tag = Box(*corner, width, height)
        fits = box.contains(tag.left, tag.top) and box.contains(tag.right, tag.bottom)
        xy, inside = clip(held, tag)
        hidden_px = np.hypot(*(xy[inside, 2:] - xy[inside, :2]).T).sum()
        return not fits or tag.contains(x, y), round(hidden_px)

    best = next((c for c in corners if not any(flaws(c))), None) or min(corners, key=flaws)
    return min(best[0], box.right - width), min(best[1], box.bottom - height)
