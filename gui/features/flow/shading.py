"""Intensive periods as bands on the diagram, slanted like the trains of their direction."""

from collections.abc import Sequence

import numpy as np

from trainpath.engine.analysis.flow.periods import Direction
from trainpath.engine.rules.index import days_touching
from trainpath.gui.diagram.scene import Frame, Layer
from trainpath.gui.widgets.canvas import Canvas, translucent

_INTENSIVE, _ECONOMY = ("intensive period", "caution", 0.24), ("economy period", "good", 0.09)


def period_layer(directions: Sequence[Direction]) -> Layer:
    """For one direction its economy periods are tinted too; with two they would cover all."""

    def paint(canvas: Canvas, frame: Frame) -> None:
        axis, viewport, theme = frame.scene.axis, frame.viewport, frame.scene.theme
        in_view_s = round(viewport.times_s[0]), round(viewport.times_s[1])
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
                span_s = period.from_s, period.until_s + way.offsets_s[-1]
                edge_s = np.r_[period.from_s + offsets_s, period.until_s + offsets_s[::-1]]
                for shift_s in days_touching(frame.scene.timetable.daily, span_s, in_view_s):
                    corners = viewport.to_px(edge_s + shift_s, np.r_[places, places[::-1]])
                    canvas.polygon(np.column_stack(corners), ink)

    return Layer(
        under=paint, tints=(_INTENSIVE,) if len(directions) > 1 else (_INTENSIVE, _ECONOMY)
    )
