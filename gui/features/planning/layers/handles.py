"""Where a proposal can be taken hold of. Painting and picking both go through here."""

from typing import NamedTuple

import numpy as np
from PySide6.QtGui import QColor, QPen

from trainpath.gui.diagram.scene import Frame, Overlay
from trainpath.gui.diagram.spacing import Spacing
from trainpath.gui.diagram.traces import (
    CALL,
    FROM_S,
    FROM_STATION,
    KIND,
    RUN,
    TO_STATION,
    TRAIN,
    UNTIL_S,
    Lines,
)
from trainpath.gui.widgets.canvas import Canvas

_DIAMOND_PX = 7.5 * np.array([(0, -1), (1, 0), (0, 1), (-1, 0)])


class Handle(NamedTuple):
    call: int
    time_s: int  # with the day's shift
    station: int  # its index on the axis
    x: float
    y: float
    pinned: bool


def movable(frame: Frame, overlay: Overlay) -> Lines | None:
    """The lines of the train on show, if it answers a request."""
    if overlay.preview is None or overlay.preview.request is None or overlay.traces is None:
        return None
    lines = overlay.traces.in_view(frame.viewport)
    return lines.where(lines.of([overlay.preview.trains[0].id]))


def handles(frame: Frame, overlay: Overlay, lines: Lines) -> list[Handle]:
    """At each pin, and unless there is no path, at the ends and at each station that is named."""
    if overlay.preview is None or overlay.preview.request is None:
        return []
    pinned = {pin.call for pin in overlay.preview.request.pins}
    named, viewport, found = set(frame.named_stations), frame.viewport, []
    places = frame.scene.axis.places.tolist()
    for piece in lines.pieces[lines.pieces[:, KIND] == RUN].tolist():
        last = len(lines.traces.trains[piece[TRAIN]].calls) - 1
        ends = [(piece[CALL], piece[FROM_S], piece[FROM_STATION])]
        if piece[CALL] + 1 == last:
            ends.append((last, piece[UNTIL_S], piece[TO_STATION]))
        for call, time_s, station in ends:
            x, y = viewport.to_px(float(time_s), places[station])
            offered = overlay.preview.blockage is None and (station in named or call in (0, last))
            wanted = offered or call in pinned
            if wanted and viewport.box.contains(x, y):
                found.append(Handle(call, time_s, station, x, y, call in pinned))
    return found


def paint(canvas: Canvas, frame: Frame, overlay: Overlay, spacing: Spacing) -> None:
    """Mark where the path can be held: small squares (dots are stops), and a diamond for a pin."""
    theme, lines = frame.scene.theme, movable(frame, overlay)
    found = [] if lines is None else handles(frame, overlay, lines)
    free = np.array([(handle.x, handle.y) for handle in found if not handle.pinned])
    canvas.squares(free.reshape(-1, 2), 6, theme.accent, theme.paper)
    for handle in found:
        if handle.pinned:
            corners = np.add(_DIAMOND_PX, (handle.x, handle.y))
            canvas.polygon(corners, QColor(theme.ink), QPen(QColor(theme.paper), 1.5))
            spacing.claim(handle.x, handle.y, 10, 10)
