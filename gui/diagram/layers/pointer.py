"""The train under the pointer, the tool's handle, and a tag that says what is there."""

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter, QPen

from trainpath.gui.diagram.canvas import Canvas, Face, elided, text_width, translucent
from trainpath.gui.diagram.scene import Frame, Overlay, Pointer
from trainpath.gui.wording import counted

_ROW_PX, _PADDING_PX, _OFFSET_PX, _WIDEST_PX = 17, 7, 16, 380


def paint(canvas: Canvas, frame: Frame, overlay: Overlay) -> None:
    pointer, scene = overlay.pointer, frame.scene
    if pointer is None:
        return
    if pointer.train is not None:
        for category, lines in frame.lines.where(frame.lines.of([pointer.train])).by_category():
            canvas.stroke(lines.xy, scene.ink(category), 2.6)
    if pointer.handle is not None:
        centre = np.array([frame.viewport.to_px(*pointer.handle)])
        canvas.dots(centre, 5, scene.theme.paper, scene.theme.accent)
    rows = pointer.text.splitlines()
    if pointer.live and (held := overlay.preview) is not None and held.caption:
        verdict = counted(len(held.conflicts), "conflict") if held.conflicts else "No conflicts"
        rows = [*held.caption.splitlines(), *[verdict] * (held.checked is not None), *rows]
    if rows:
        _tag(canvas, frame, pointer, rows)


def _tag(canvas: Canvas, frame: Frame, pointer: Pointer, texts: list[str]) -> None:
    box, theme = frame.viewport.box, frame.scene.theme
    faces = Face(12, bold=True), Face(12)
    rows = [(elided(text, faces[k > 0], _WIDEST_PX), faces[k > 0]) for k, text in enumerate(texts)]
    width = max((text_width(*row) for row in rows), default=0) + 2 * _PADDING_PX
    height = len(rows) * _ROW_PX + _PADDING_PX
    left, top = pointer.x + _OFFSET_PX, pointer.y + _OFFSET_PX
    if pointer.live and box.top <= pointer.y - _OFFSET_PX - height:
        # Above: a path that runs down the sheet would lie under it.
        top = pointer.y - _OFFSET_PX - height
    if left + width > box.right:
        left = min(pointer.x, box.right) - _OFFSET_PX - width
    if top + height > box.bottom:
        top = min(pointer.y, box.bottom) - _OFFSET_PX - height
    left, top = round(max(left, box.left + 2)) + 0.5, round(max(top, box.top + 2)) + 0.5
    canvas.painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    canvas.painter.setPen(QPen(QColor(theme.border), 1))
    canvas.painter.setBrush(translucent(theme.panel, 0.96))
    canvas.painter.drawRoundedRect(QRectF(left, top, round(width), height), 5, 5)
    for k, (text, face) in enumerate(rows):
        y = top + _PADDING_PX / 2 + (k + 0.5) * _ROW_PX
        canvas.text(left + _PADDING_PX, y, text, theme.muted if k else theme.ink, face)
