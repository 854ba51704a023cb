"""Many days on the diagram: each train's median run, in the band of its outer percentiles."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from trainpath.engine.simulation import Band
from trainpath.gui.diagram.scene import Frame, Layer
from trainpath.gui.diagram.traces import (
    CALL,
    FROM_STATION,
    KIND,
    RUN,
    STROKE,
    TO_STATION,
    TRAIN,
    Traces,
)
from trainpath.gui.widgets.canvas import Canvas, translucent
from trainpath.gui.widgets.geometry import Floats, Ints

_PLAN_STRENGTH = 0.5


class Ribbon(NamedTuple):
    """An unbroken part of a band on the axis."""

    train: str
    category: int
    times_s: Floats  # a row a percentile
    places: Floats


class BandLayer:
    def __init__(self, bands: Sequence[Band]) -> None:
        self._bands = bands
        self._traces: Traces | None = None
        self._ribbons: list[Ribbon] = []

    def layer(self) -> Layer:
        return Layer(under=self._paint_bands, over=self._paint_medians, strength=_PLAN_STRENGTH)

    def ribbons(self, frame: Frame) -> list[Ribbon]:
        """Those in view."""
        if self._traces is not frame.scene.traces:
            self._traces = traces = frame.scene.traces
            drawn = (band for band in self._bands if band.train in traces.index)
            starts = np.searchsorted(traces.pieces[:, TRAIN], range(len(traces.trains) + 1))
            self._ribbons = [part for band in drawn for part in _ribbons(band, traces, starts)]
        from_s, until_s = frame.viewport.times_s
        return [
            r for r in self._ribbons if r.times_s[0, 0] < until_s and r.times_s[-1, -1] > from_s
        ]

    def _paint_bands(self, canvas: Canvas, frame: Frame) -> None:
        scene = frame.scene
        for train, category, times_s, places in self.ribbons(frame):
            around = np.append(times_s[0], times_s[-1, ::-1]), np.append(places, places[::-1])
            opacity = 0.4 if train == scene.selected else 0.12 if scene.selected else 0.22
            corners = np.column_stack(frame.viewport.to_px(*around))
            canvas.polygon(corners, translucent(scene.ink(category), opacity))

    def _paint_medians(self, canvas: Canvas, frame: Frame) -> None:
        scene = frame.scene
        for train, category, times_s, places in self.ribbons(frame):
            if scene.selected in (None, train):
                corners = np.column_stack(frame.viewport.to_px(times_s[len(times_s) // 2], places))
                xy = np.hstack([corners[:-1], corners[1:]])
                canvas.lines(xy, scene.theme.ink if scene.selected else scene.ink(category), 1)


def _ribbons(band: Band, traces: Traces, starts: Ints) -> list[Ribbon]:
    number = traces.index[band.train]
    pieces = traces.pieces[starts[number] : starts[number + 1]]
    runs = pieces[pieces[:, KIND] == RUN]
    ribbons = []
    for stroke in np.split(runs, np.flatnonzero(np.diff(runs[:, STROKE])) + 1) if len(runs) else ():
        calls = stroke[:, CALL]
        times_s = np.dstack([band.departures_s[:, calls], band.arrivals_s[:, calls + 1]])
        places = traces.axis.places[stroke[:, [FROM_STATION, TO_STATION]]].ravel()
        category = int(traces.category_index[number])
        ribbons.append(Ribbon(band.train, category, times_s.reshape(-1, len(places)), places))
    return ribbons
