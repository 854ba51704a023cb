"""A draft or a proposal: its trains in the accent colour, and those it moves in their own."""

from trainpath.gui.diagram.layers import (
    marks,
    minutes,
    numbers,
    outlook,
    reliances,
    stops,
    wrong_line,
)
from trainpath.gui.diagram.scene import Frame, Overlay, Preview
from trainpath.gui.widgets.canvas import Canvas, Label, translucent

_MOST_STRESSED = 30


def paint(canvas: Canvas, frame: Frame, overlay: Overlay) -> None:
    """Draw the preview's trains with their stops and labels, and the handles of the marks."""
    preview = overlay.preview
    if preview is None or overlay.traces is None:
        marks.paint_handles(canvas, frame, overlay, frame.spacing.copy())
        return
    scene, viewport, theme = frame.scene, frame.viewport, frame.scene.theme
    lines, known = overlay.traces.in_view(viewport), scene.timetable.train_by_id
    subjects = {t.id for t in preview.trains if t.id not in known}
    if preview.outlook is None and not preview.alike:
        subjects.add(preview.trains[0].id)
    is_subject = lines.of(subjects)
    subject, moved = lines.where(is_subject), lines.where(~is_subject)
    _window(canvas, frame, preview)
    if overlay.beside is not None:
        canvas.lines(overlay.beside.in_view(viewport).xy, theme.faded(theme.accent, 0.4), 2)
    wrong_line.mark(canvas, frame, lines)
    # Where most trains move, stressing them all would only crowd the picture.
    many = preview.alike and len(preview.trains) > _MOST_STRESSED
    for category, own in moved.by_category():
        canvas.lines(own.xy, scene.ink(category), 1.2 if many else 2)
        stops.mark(canvas, own, scene.ink(category), theme.paper, 1.6)
    if len(subjects) > 1:
        canvas.lines(subject.xy, theme.accent, 2.6)
    else:
        refused = preview.blockage is not None
        canvas.stroke(subject.xy, theme.accent, 2 if preview.draft else 3, dashed=refused)
    stops.mark(canvas, subject, theme.accent, theme.paper, 2.6)

    spacing, passes = frame.spacing.copy(), scene.look.all_minutes
    for layer in overlay.layers:
        layer.handles(canvas, frame, overlay, spacing)
    marks.paint_handles(canvas, frame, overlay, spacing)
    reliances.paint(canvas, frame, preview, spacing)
    for layer in overlay.layers:
        layer.labels(canvas, frame, overlay, spacing)
    outlook.paint_labels(canvas, frame, overlay, spacing)
    for own in subject, moved:
        face = numbers.PLAIN if many else numbers.BOLD
        for spot in numbers.place(own, viewport.box, spacing, face):
            category = int(overlay.traces.category_index[spot.train])
            ink = theme.accent if own is subject else scene.ink(category)
            label = Label(spot.text, ink, theme.paper, face)
            canvas.label(spot.x, spot.y, label, spot.degrees)
        if own is subject and not preview.draft:
            minutes.write(canvas, subject, spacing, theme.accent, theme.paper, passes=passes)


def _window(canvas: Canvas, frame: Frame, preview: Preview) -> None:
    """A bar on the station's line for the times at which the train may leave or arrive."""
    if (request := preview.request) is None:
        return
    timed = preview.trains[0].route[-1 if request.timed == "arrival" else 0]
    if (station := frame.scene.axis.index.get(timed)) is not None:
        ink = translucent(frame.scene.theme.accent, 0.3)
        marks.station_bar(canvas, frame, station, (request.earliest_s, request.latest_s), ink, 5)
