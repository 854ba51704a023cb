"""The key to the diagram, in rows that wrap."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF

from trainpath.gui.diagram.layers import (
    conflicts,
    outlook,
    reliances,
    trains,
    turnrounds,
    wrong_line,
)
from trainpath.gui.diagram.scene import Scene
from trainpath.gui.diagram.strip_bars import NO_PATH, bars
from trainpath.gui.diagram.traces import BOOKED_STOP, EXTRA_STOP, KIND, WRONG_LINE
from trainpath.gui.diagram.turnrounds import GUESSED, STABLED, turnrounds_of
from trainpath.gui.widgets.canvas import Canvas, Face, text_width
from trainpath.gui.widgets.geometry import Box
from trainpath.gui.widgets.theme import Theme

ROW_PX = 20
_FACE = Face(11)
_SAMPLE_PX, _GAP_PX = 18, 16

Sample = Callable[[Canvas, float, float], None]


def layout(scene: Scene, width_px: float) -> list[tuple[float, float, str, Sample]]:
    """Place the legend's entries in rows, from its top left corner."""
    placed, x, y = [], 0.0, ROW_PX / 2
    for text, sample in _entries(scene):
        needed = _SAMPLE_PX + 6 + text_width(text, _FACE)
        if x and x + needed > width_px:
            x, y = 0.0, y + ROW_PX
        placed.append((x, y, text, sample))
        x += needed + _GAP_PX
    return placed


def height_px(scene: Scene, width_px: float) -> int:
    """The room that the legend's rows need at that width."""
    return round(max((y + ROW_PX / 2 for _, y, _, _ in layout(scene, width_px)), default=0))


def paint(canvas: Canvas, scene: Scene, box: Box) -> None:
    """Draw the legend: a sample of each line, mark and tint, with its meaning."""
    for x, y, text, sample in layout(scene, box.width):
        sample(canvas, box.left + x, box.top + y)
        canvas.text(box.left + x + _SAMPLE_PX + 6, box.top + y, text, scene.theme.muted, _FACE)


def _entries(scene: Scene) -> list[tuple[str, Sample]]:
    """Only what this corridor has, or may get during a drag: the view must not slide then."""
    theme, muted, categories = scene.theme, scene.theme.muted, scene.timetable.categories
    axis, traces, dispatching = scene.axis, scene.traces, scene.dispatching
    entries: list[tuple[str, Sample]] = []

    def add(present: object, text: str, sample: Sample) -> None:
        if present:
            entries.append((text, sample))

    def tint(colour: str, strength: float) -> Sample:
        return partial(_area, theme.faded(colour, strength), None)

    for k in sorted(set(traces.category_index.tolist())):
        add(True, categories[k].id, partial(_line, scene.ink(k), categories[k].line_weight, False))
    booked, extra = ((traces.pieces[:, KIND] == kind).any() for kind in (BOOKED_STOP, EXTRA_STOP))
    add(booked, "booked stop", partial(_stop, muted, muted, 1.6))
    add(dispatching or extra, "extra stop", partial(_stop, muted, theme.paper, 3))
    add(dispatching or traces.plans.trains, "plan", partial(_line, muted, 1, True))
    tracks = {section.tracks for section in axis.sections}
    wrong = (dispatching and tracks - {1}) or traces.pieces[:, WRONG_LINE].any()
    add(wrong, "single-line working", partial(_sleepers, muted))
    guessed, stabled = (turnrounds_of(traces).rows[:, k] > 0 for k in (GUESSED, STABLED))
    light = theme.faded(muted, turnrounds.GUESSED_STRENGTH)
    add((~guessed & ~stabled).any(), "turnround", partial(_bracket, muted, False))
    add(guessed.any(), "guessed turnround", partial(_bracket, light, False))
    add(stabled.any(), "stabled", partial(_bracket, muted, True))
    connections = any(link.kind == "connection" for link in scene.timetable.links)
    add(dispatching and connections, "broken connection", partial(_cross, theme.conflict))
    add(1 in tracks, "single track", partial(_area, theme.single_track, theme.border))
    add(scene.conflicts.span_s, "conflict", tint(theme.conflict, conflicts.STRENGTH))
    pale = tint(theme.conflict, conflicts.INHERITED_STRENGTH)
    add(scene.inherited.span_s, "inherited conflict", pale)
    inferred = any(s.inferred for s in axis.stations) or any(s.inferred for s in axis.sections)
    rings = scene.relying or (inferred and (scene.strip or dispatching))
    add(rings, "inferred fact", partial(_ring, muted))
    add(rings, "doubtful fact", partial(_ring, theme.caution))
    add(scene.strip, "cheap to dear departure", partial(_bars, theme, 1, 0))
    add(scene.strip, "no free path", partial(_bars, theme, NO_PATH, NO_PATH))
    for layer in scene.layers:
        add(layer.dashed, layer.dashed, partial(_line, muted, 1, True))
    for text, colour, strength in (each for layer in scene.layers for each in layer.tints):
        add(True, text, tint(getattr(theme, colour), strength))
    return entries


def _line(colour: str, weight: int, dashed: bool, canvas: Canvas, x: float, y: float) -> None:
    xy = np.array([[x, y, x + _SAMPLE_PX, y]])
    canvas.stroke(xy, colour, trains.width_px(weight), dashed=dashed)


def _stop(edge: str, fill: str, radius_px: float, canvas: Canvas, x: float, y: float) -> None:
    _line(edge, 1, False, canvas, x, y)
    canvas.dots(np.array([[x + _SAMPLE_PX / 2, y]]), radius_px, edge, fill)


def _sleepers(colour: str, canvas: Canvas, x: float, y: float) -> None:
    _line(colour, 1, False, canvas, x, y)
    canvas.lines(wrong_line.sleepers(np.array([[x, y, x + _SAMPLE_PX, y]])), colour, 1.4)


def _bracket(colour: str, stabled: bool, canvas: Canvas, x: float, y: float) -> None:
    corners = np.array([(0, 4), (3, -3), (_SAMPLE_PX - 3, -3), (_SAMPLE_PX, 4)]) + np.array([x, y])
    turnrounds.stroke(canvas, np.hstack([corners[:-1], corners[1:]]), colour, 1.2, stabled)


def _cross(colour: str, canvas: Canvas, x: float, y: float) -> None:
    outlook.cross(canvas, x + _SAMPLE_PX / 2, y, colour)


def _ring(colour: str, canvas: Canvas, x: float, y: float) -> None:
    canvas.painter.save()
    reliances.ring(canvas, x + _SAMPLE_PX / 2, y, colour, 6)
    canvas.painter.restore()


def _bars(theme: Theme, first: float, last: float, canvas: Canvas, x: float, y: float) -> None:
    merits = np.linspace(first, last, round(_SAMPLE_PX * canvas.ratio))
    canvas.painter.drawImage(QPointF(x, y - 6), bars(merits, 12, theme, canvas.ratio, False))


def _area(colour: str, edge: str | None, canvas: Canvas, x: float, y: float) -> None:
    canvas.fill(Box(x, y - 6, _SAMPLE_PX, 12), edge or colour)
    canvas.fill(Box(x + 1, y - 5, _SAMPLE_PX - 2, 10), colour)
