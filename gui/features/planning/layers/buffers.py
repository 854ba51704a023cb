"""The time that a proposed path has to spare at each crossing, and wherever that is thin."""

from trainpath.gui.diagram.scene import Frame, Overlay
from trainpath.gui.diagram.spacing import Spacing
from trainpath.gui.widgets.canvas import Canvas, Face, Label, text_width
from trainpath.gui.wording import signed

_ASIDE_PX = 13.0


def paint(canvas: Canvas, frame: Frame, overlay: Overlay, spacing: Spacing) -> None:
    """A label that finds no room is left out. The thinnest get theirs first."""
    if (preview := overlay.preview) is None:
        return
    scene, viewport, theme = frame.scene, frame.viewport, frame.scene.theme
    for buffer in sorted(preview.buffers, key=lambda each: each.buffer_s):
        index = scene.axis.index.get(preview.trains[0].route[buffer.call])
        if index is None or not (buffer.thin or buffer.kind == "crossing"):
            continue
        colour, face = theme.caution if buffer.thin else theme.good, Face(10, bold=buffer.thin)
        label = Label(signed(buffer.buffer_s), colour, theme.paper, face, framed=buffer.thin)
        width = text_width(label.text, face) + 4
        for x, y in frame.points(buffer.time_s, float(scene.axis.places[index])):
            aside = width / 2 + _ASIDE_PX
            for at in (x + aside, y), (x - aside, y), (x, y + _ASIDE_PX + 4):
                inside = all(viewport.box.contains(at[0] + dx, at[1]) for dx in (-aside, 0, aside))
                if inside and spacing.claim(*at, width, face.size_px + 2):
                    canvas.label(*at, label)
                    break
