"""Intensive periods as bands on the diagram, slanted like the trains of their direction."""

from collections.abc import Sequence

import numpy as np

from trainpath.engine.analysis.flow.periods import Direction
from trainpath.gui.diagram.scene import Frame, Layer
from trainpath.gui.widgets.canvas import Canvas, translucent

_INTENSIVE, _ECONOMY = ("intensive period", "caution", 0.24), ("economy period", "good", 0.09)


def period_layer(directions: Sequence[Direction]) -> Layer:
    """Tint the intensive periods; for a single direction, its economy periods too."""

    def paint(canvas: Canvas, frame: Frame) -> None:
        axis, viewport, theme = frame.scene.axis, frame.viewport, frame.scene.theme
        for way in directions:
            if axis.corridor.stations not in (way.stations, way.stations[::-1]):
                continue
            places = axis.places if way.stations == axis.corridor.stations else axis.places[::-1]
            offsets_s = np.array(way.offsets_s, float)
            for period in way.periods:
                if not period.intensive and len(directions) > 1:
                    continue
                _, colour, strength = _INTENSIVE if period.intensive else _ECONOMY
                ink = translucent(getattr(theme, colour), strength)
                early_s, late_s = period.from_s + offsets_s, period.until_s + offsets_s
                for day_s in frame.shifts_s(period.from_s, period.until_s + way.offsets_s[-1]):
                    canvas.polygon(viewport.band_px(early_s + day_s, late_s + day_s, places), ink)

    tints = (_INTENSIVE,) if len(directions) > 1 else (_INTENSIVE, _ECONOMY)
    return Layer(under=paint, tints=tints)
