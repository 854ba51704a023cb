"""A simulated day on the diagram: curved trajectories, and blocking-time stairways."""

import math
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPen

from trainpath.engine.simulation.recording import Recording
from trainpath.gui.diagram.picking import REACH_PX
from trainpath.gui.diagram.scene import Frame, Layer
from trainpath.gui.diagram.viewport import Viewport, nearest_on
from trainpath.gui.features.simulating.placing import RunPlaces
from trainpath.gui.widgets.canvas import Canvas, translucent
from trainpath.gui.widgets.geometry import Floats, Ints, clip

_PLAN_STRENGTH = 0.35
_OTHERS_STRENGTH = 0.65
_ALL_STAIRS_PX_PER_S, _ALL_STAIRS_BLOCK_PX = 0.2, 2
_CHORD_PX = 2

# Each item's run, and its row of two times and two places.
Items = tuple[Ints, Floats]


class TrajectoryPoint(NamedTuple):
    train: str
    time_s: int
    speed_kmh: float


class DayLayer:
    def __init__(self, recording: Recording) -> None:
        self._recording = recording
        self._placing: RunPlaces | None = None
        self._chords: dict[int, Items] = {}
        self._blocks: Items | None = None

    def layer(self, *, stairways: bool) -> Layer:
        under = self._paint_stairways if stairways else None
        return Layer(under=under, over=self._paint_trajectories, strength=_PLAN_STRENGTH)

    def trajectories(self, frame: Frame) -> Items:
        """The chords in view, in px."""
        placing = self._placed(frame)
        step_s = 4 ** max(0, int(math.log(_CHORD_PX / frame.viewport.px_per_s, 4)))
        if step_s not in self._chords:
            self._chords[step_s] = self._make_chords(placing, step_s)
        runs, xy = _in_view(self._chords[step_s], frame.viewport)
        xy, inside = clip(xy, frame.viewport.box)
        return runs[inside], xy[inside]

    def stairways(self, frame: Frame) -> Items:
        """Opposite corners of the blocking times in view, in px."""
        placing, recording = self._placed(frame), self._recording
        if self._blocks is None:
            blocks = recording.blockings
            shares = blocks["from_share"], blocks["to_share"]
            places = placing.stretches(blocks["run"], blocks["call"], *shares)
            self._blocks = _on_axis(blocks["run"], blocks["from_s"], blocks["until_s"], places)
        (runs, rows), viewport = self._blocks, frame.viewport
        block_px = np.abs(rows[:, 3] - rows[:, 2]).sum() / max(1, len(rows)) * viewport.px_per_place
        if viewport.px_per_s < _ALL_STAIRS_PX_PER_S or block_px < _ALL_STAIRS_BLOCK_PX:
            own = recording.runs_of(frame.scene.selected)
            near = np.isin(runs, [*own, *(n for k in own for n in recording.runs[k].neighbours)])
            runs, rows = runs[near], rows[near]
        return _in_view((runs, rows), viewport)

    def pick(self, frame: Frame, x: float, y: float) -> TrajectoryPoint | None:
        """On the trajectory under the pointer."""
        viewport, (runs, xy) = frame.viewport, self.trajectories(frame)
        shares, gaps_px = nearest_on(xy, x, y)
        if gaps_px.min(initial=np.inf) > REACH_PX / 2:
            return None
        nearest = gaps_px.argmin()
        start, end = xy[nearest].reshape(2, 2)
        time_s = round(viewport.from_px(*(start + shares[nearest] * (end - start)))[0])
        number = int(runs[nearest])
        points = self._recording.points_of(number)
        speed_kmh = float(np.interp(time_s, points["time_s"], points["speed_kmh"]))
        return TrajectoryPoint(self._recording.runs[number].train, time_s, speed_kmh)

    def _placed(self, frame: Frame) -> RunPlaces:
        if self._placing is None or self._placing.traces is not frame.scene.traces:
            self._placing = RunPlaces(frame.scene.traces, [r.train for r in self._recording.runs])
            self._chords, self._blocks = {}, None
        return self._placing

    def _make_chords(self, placing: RunPlaces, step_s: int) -> Items:
        """Every station keeps its points, so a chord lies within one section."""
        points = self._recording.points
        kept = (points["share"] == 0) | (np.diff(points["time_s"] // step_s, prepend=0) != 0)
        kept &= placing.categories[points["run"]] >= 0
        runs, calls, shares, times_s = (points[n][kept] for n in ("run", "call", "share", "time_s"))
        k = np.flatnonzero(runs[:-1] == runs[1:])
        ends = shares[k + 1] + (calls[k + 1] - calls[k])
        places = placing.stretches(runs[k], calls[k], shares[k], ends)
        return _on_axis(runs[k], times_s[k], times_s[k + 1], places)

    def _paint_trajectories(self, canvas: Canvas, frame: Frame) -> None:
        scene, (runs, xy) = frame.scene, self.trajectories(frame)
        categories = self._placed(frame).categories[runs]
        strength = _OTHERS_STRENGTH if scene.selected else 1.0
        for k in np.unique(categories).tolist():
            canvas.lines(xy[categories == k], scene.ink(k, strength), 1.5)
        own = np.isin(runs, self._recording.runs_of(scene.selected))
        canvas.lines(xy[own], scene.theme.ink, 2.2)

    def _paint_stairways(self, canvas: Canvas, frame: Frame) -> None:
        scene, (runs, xy), painter = frame.scene, self.stairways(frame), canvas.painter
        own = np.isin(runs, self._recording.runs_of(scene.selected))
        categories = self._placed(frame).categories[runs]
        boxes = np.hstack([np.minimum(xy[:, :2], xy[:, 2:]), np.abs(xy[:, 2:] - xy[:, :2])])
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, canvas.exact)
        for k in np.unique(categories).tolist():
            for chosen, opacity in (~own, 0.08), (own, 0.25):
                painter.setBrush(translucent(scene.ink(k), opacity))
                painter.setPen(QPen(translucent(scene.ink(k), 1.5 * opacity), 0))
                painter.drawRects([QRectF(*b) for b in boxes[chosen & (categories == k)].tolist()])


def _on_axis(runs: Ints, from_s: Ints, until_s: Ints, places: Floats) -> Items:
    on = ~np.isnan(places[:, 0])
    return runs[on], np.column_stack([from_s, until_s, places])[on]


def _in_view(items: Items, viewport: Viewport) -> Items:
    runs, rows = items
    (from_s, until_s), (low, high) = viewport.times_s, viewport.places
    seen = np.flatnonzero((rows[:, 0] <= until_s) & (rows[:, 1] >= from_s))
    near, far = rows[seen, 2], rows[seen, 3]
    seen = seen[(np.minimum(near, far) <= high) & (np.maximum(near, far) >= low)]
    first_s, last_s, near, far = rows[seen].T
    return runs[seen], viewport.lines_px(first_s, near, last_s, far)
