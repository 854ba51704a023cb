"""Why there is no path: the place that cannot be passed, and the trains in the way."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPen

from trainpath.gui.diagram.layers import numbers
from trainpath.gui.diagram.scene import Frame, Overlay, Preview
from trainpath.gui.diagram.viewport import patch
from trainpath.gui.features.planning.questions import timed_s
from trainpath.gui.widgets.canvas import Canvas, Label, translucent

_MARGIN_PX = 5


def paint(canvas: Canvas, frame: Frame, overlay: Overlay) -> None:
    """Mark where a refused path comes to a halt, and the trains in its way."""
    preview = overlay.preview
    if preview is None or (blockage := preview.blockage) is None:
        return
    axis, viewport, theme = frame.scene.axis, frame.viewport, frame.scene.theme
    ends = blockage.stations[0], blockage.stations[-1]
    if all(station in axis.index for station in ends):
        near, far = (float(axis.places[axis.index[station]]) for station in ends)
        box = patch(viewport, _hours_s(preview, ends), (near, far))
        if viewport.swap(box.width, box.height)[0]:
            canvas.painter.setPen(QPen(QColor(theme.conflict), 1.5))
            canvas.painter.setBrush(translucent(theme.conflict, 0.2))
            grown = QRectF(*box).adjusted(-_MARGIN_PX, -_MARGIN_PX, _MARGIN_PX, _MARGIN_PX)
            canvas.painter.drawRoundedRect(grown, 4, 4)
    lines = frame.lines.where(frame.lines.of(blockage.trains))
    canvas.lines(lines.xy, theme.conflict, 2.4)
    for spot in numbers.place(lines, viewport.box, frame.spacing.copy(), numbers.BOLD):
        label = Label(spot.text, theme.conflict, theme.paper, numbers.BOLD)
        canvas.label(spot.x, spot.y, label, spot.degrees)


def _hours_s(preview: Preview, stations: tuple[str, str]) -> tuple[int, int]:
    """When the train would be there, whichever time in its window it took."""
    train, request = preview.trains[0], preview.request
    calls = [call for call in train.calls if call.station in stations] or list(train.calls)
    from_s, until_s = calls[0].arrival_s, calls[-1].departure_s + 1
    if request is None:
        return from_s, until_s
    time_s = timed_s(request, train)
    return from_s + min(0, request.earliest_s - time_s), until_s + max(0, request.latest_s - time_s)
