"""Many days on the diagram: each train's median run, in the band of its outer percentiles."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from trainpath.engine.simulation import Band
from trainpath.gui.diagram.derived import Derived
from trainpath.gui.diagram.scene import Frame, Layer
from trainpath.gui.diagram.traces import CALL, STATIONS, STROKE, TRAIN, Traces, runs_among
from trainpath.gui.widgets.canvas import Canvas, translucent
from trainpath.gui.widgets.geometry import Floats

_PLAN_STRENGTH = 0.5


class Ribbon(NamedTuple):
    """An unbroken part of a band on the axis."""

    train: str
    category: int
    times_s: Floats  # a row a percentile
    places: Floats


class BandLayer:
    def __init__(self, bands: Sequence[Band]) -> None:
        self._bands, self._ribbons = bands, Derived[list[Ribbon]]()

    def layer(self) -> Layer:
        return Layer(under=self._paint_bands, over=self._paint_medians, strength=_PLAN_STRENGTH)

    def ribbons(self, frame: Frame) -> list[Ribbon]:
        """Those in view."""
        traces, (from_s, until_s) = frame.scene.traces, frame.viewport.times_s
        ribbons = self._ribbons.get(lambda: list(_ribbons(self._bands, traces)), traces)
        return [r for r in ribbons if r.times_s[0, 0] < until_s and r.times_s[-1, -1] > from_s]

    def _paint_bands(self, canvas: Canvas, frame: Frame) -> None:
        scene = frame.scene
        for train, category, times_s, places in self.ribbons(frame):
            opacity = 0.4 if train == scene.selected else 0.12 if scene.selected else 0.22
            corners = frame.viewport.band_px(times_s[0], times_s[-1], places)
            canvas.polygon(corners, translucent(scene.ink(category), opacity))

    def _paint_medians(self, canvas: Canvas, frame: Frame) -> None:
        scene = frame.scene
        for train, category, times_s, places in self.ribbons(frame):
            if scene.selected in (None, train):
                median_s = times_s[len(times_s) // 2]
                xy = frame.viewport.lines_px(median_s[:-1], places[:-1], median_s[1:], places[1:])
                canvas.lines(xy, scene.theme.ink if scene.selected else scene.ink(category), 1)


def _ribbons(bands: Sequence[Band], traces: Traces) -> Iterator[Ribbon]:
    starts = np.searchsorted(traces.pieces[:, TRAIN], range(len(traces.trains) + 1))
    for band in (band for band in bands if band.train in traces.index):
        number = traces.index[band.train]
        runs = runs_among(traces.pieces[starts[number] : starts[number + 1]])
        breaks = np.flatnonzero(np.diff(runs[:, STROKE])) + 1
        for stroke in np.split(runs, breaks) if len(runs) else ():
            calls, places = stroke[:, CALL], traces.axis.places[stroke[:, STATIONS]].ravel()
            times_s = np.dstack([band.departures_s[:, calls], band.arrivals_s[:, calls + 1]])
            category = int(traces.category_index[number])
            yield Ribbon(band.train, category, times_s.reshape(-1, len(places)), places)
