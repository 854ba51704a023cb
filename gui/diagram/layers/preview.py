"""A draft or a proposal: its train in the accent colour, and the trains it moves in their own."""

import numpy as np

from trainpath.gui.diagram.canvas import Canvas, Label
from trainpath.gui.diagram.layers import minutes, numbers, stops
from trainpath.gui.diagram.scene import Frame, Overlay, Preview
from trainpath.gui.diagram.viewport import clip


def paint(canvas: Canvas, frame: Frame, overlay: Overlay) -> None:
    if overlay.preview is None or overlay.traces is None:
        return
    scene, viewport, theme = frame.scene, frame.viewport, frame.scene.theme
    lines = overlay.traces.in_view(viewport)
    is_subject = lines.of([overlay.preview.trains[0].id])
    subject, moved = lines.where(is_subject), lines.where(~is_subject)
    _window(canvas, frame, overlay.preview)
    for category, own in moved.by_category():
        canvas.lines(own.xy, scene.ink(category), 2)
        stops.mark(canvas, own, scene.ink(category), theme.paper, 1.6)
    canvas.stroke(subject.xy, theme.accent, 2 if overlay.preview.draft else 3)
    stops.mark(canvas, subject, theme.accent, theme.paper, 2.6)

    spacing, passes = frame.spacing.copy(), scene.look.all_minutes
    for own in subject, moved:
        for spot in numbers.place(own, viewport.box, spacing, numbers.BOLD):
            category = int(overlay.traces.category_index[spot.train])
            ink = theme.accent if own is subject else scene.ink(category)
            label = Label(spot.text, ink, theme.paper, numbers.BOLD)
            canvas.label(spot.x, spot.y, label, spot.degrees)
        if own is subject and not overlay.preview.draft:
            minutes.write(
                canvas, subject, viewport, spacing, theme.accent, theme.paper, passes=passes
            )


def _window(canvas: Canvas, frame: Frame, preview: Preview) -> None:
    """A bar on the station's line for the times at which the train may leave or arrive."""
    if preview.window_s is None:
        return
    call, from_s, until_s = preview.window_s
    axis, viewport, theme = frame.scene.axis, frame.viewport, frame.scene.theme
    index = axis.index.get(preview.trains[0].calls[call].station)
    if index is not None:
        place = float(axis.places[index])
        bar = [*viewport.to_px(float(from_s), place), *viewport.to_px(float(until_s), place)]
        xy, inside = clip(np.array([bar]), viewport.box)
        canvas.stroke(xy[inside], theme.faded(theme.accent, 0.35), 5)
