"""Transfers on the diagram: a bar along the station's line from the feeder to its connection."""

from collections.abc import Collection

import numpy as np

from trainpath.engine.transfers.demand import Transfer
from trainpath.engine.transfers.waits import Waits
from trainpath.gui.diagram.scene import Frame, Layer
from trainpath.gui.widgets.canvas import Canvas
from trainpath.gui.widgets.geometry import clip

_WAIT, _MISS = ("transfer wait", "good", 0.9), ("wait after a just-miss", "conflict", 0.9)
_ROW_PX, _MOST_ROWS = 5, 3


def transfer_layer(waits: Waits, chosen: Collection[Transfer]) -> Layer:
    """Draw waits as bars: a station's three busiest chosen transfers, or else its busiest."""
    rows: dict[int, int] = {}
    taken: dict[str, int] = {}
    numbers = {transfer: number for number, transfer in enumerate(waits.transfers)}
    for transfer in sorted(waits.by_transfer, key=lambda t: -waits.by_transfer[t].passengers):
        if transfer in chosen or not chosen:
            row = taken[transfer.place] = taken.get(transfer.place, -1) + 1
            if row < (_MOST_ROWS if chosen else 1):
                rows[numbers[transfer]] = row
    shown = [meeting for meeting in waits.meetings if meeting.transfer in rows]
    times_s = np.array([(m.arrival_s, m.departure_s) for m in shown], float).reshape(-1, 2)
    missed = np.array([meeting.just_missed for meeting in shown], bool)
    # Rows alternate either side of the station's line.
    aside_px = np.array([(rows[m.transfer] + 1) // 2 * (-1) ** rows[m.transfer] for m in shown])
    ends = [waits.transfers[meeting.transfer] for meeting in shown]

    def paint(canvas: Canvas, frame: Frame) -> None:
        axis, viewport, theme = frame.scene.axis, frame.viewport, frame.scene.theme
        at = [
            axis.index.get(t.arriving.station, axis.index.get(t.leaving.station, -1)) for t in ends
        ]
        here = np.array(at, int) >= 0
        if not here.any():
            return
        across_px = viewport.place_px(axis.places[at]) + _ROW_PX * aside_px
        for day_s in frame.shifts_s(round(times_s.min()), round(times_s.max())):
            corners = (viewport.swap(viewport.time_px(t + day_s), across_px) for t in times_s.T)
            xy = np.column_stack([column for corner in corners for column in corner])
            for kind, (_, colour, strength) in (~missed, _WAIT), (missed, _MISS):
                bars, inside = clip(xy[here & kind], viewport.box)
                ink = theme.faded(getattr(theme, colour), strength)
                canvas.stroke(bars[inside], ink, 3)
                canvas.dots(xy[here & kind][inside, :2], 2.4, ink, theme.paper)

    return Layer(over=paint, strength=0.6, tints=(_WAIT, _MISS))
