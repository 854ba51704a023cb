"""Showing a row's place on the diagram."""

from itertools import pairwise

from trainpath.gui.diagram.scene import Frame, Layer
from trainpath.gui.diagram.viewport import patch
from trainpath.gui.widgets.canvas import Canvas, translucent
from trainpath.gui.widgets.tables.sheet import Spot

_MARGIN_PX, _OPACITY = 5, 0.22


def spot_layer(spot: Spot) -> Layer:
    """The layer that shades the stations, sections and hours of a row."""

    def paint(canvas: Canvas, frame: Frame) -> None:
        axis, viewport = frame.scene.axis, frame.viewport
        spans = [axis.ends[ends] for ends in pairwise(spot.stations) if ends in axis.ends]
        margin = 0.0
        if len(spot.stations) == 1 and (k := axis.index.get(spot.stations[0])) is not None:
            spans, margin = [(k, k)], _MARGIN_PX / viewport.px_per_place
        from_s, until_s = spot.times_s or viewport.times_s
        margin_s = _MARGIN_PX / viewport.px_per_s
        for span in spans:
            places = axis.places[min(span)] - margin, axis.places[max(span)] + margin
            box = patch(viewport, (from_s - margin_s, until_s + margin_s), places)
            canvas.fill(box, translucent(frame.scene.theme.accent, _OPACITY))

    return Layer(under=paint)
