"""Bands before and behind each train, inside which no other may run the same way."""

from functools import cache

import numpy as np

from trainpath.engine.rules.headway import TrainKind, headway_s
from trainpath.gui.diagram.scene import Frame
from trainpath.gui.diagram.traces import STATIONS, STROKE, TIMES_S, TRAIN, runs_among, ways_of
from trainpath.gui.widgets.canvas import Canvas, translucent
from trainpath.gui.widgets.geometry import Floats


def paint(canvas: Canvas, frame: Frame) -> None:
    """Draw the headways around the trains, as the selected or proposed train must keep them."""
    scene, viewport = frame.scene, frame.viewport
    if not scene.look.headways:
        return
    timetable, axis = scene.timetable, scene.axis
    newcomer, way = None, 0
    if scene.newcomer:
        category, way = timetable.category_by_id[scene.newcomer[0]], scene.newcomer[1]
        newcomer = TrainKind(category.id, timetable.stock_by_id[category.stock])

    @cache
    def margins_s(kind: TrainKind) -> Floats:
        other = newcomer or kind
        return np.array(
            [(headway_s(s, other, kind), headway_s(s, kind, other)) for s in axis.sections], float
        )

    pieces = runs_among(frame.unselected.pieces)
    sections, ways = pieces[:, STATIONS].min(axis=1), ways_of(pieces)
    opposing = ways == -way
    # An opposing train is in the way only on a single line, and there for the crossing interval.
    kept = ~opposing | np.array([section.tracks == 1 for section in axis.sections])[sections]
    crossings_s = np.array([(section.crossing_s,) * 2 for section in axis.sections], dtype=float)
    pieces, sections, ways, opposing = pieces[kept], sections[kept], ways[kept], opposing[kept]
    if not len(pieces):
        return
    breaks = (pieces[1:, STROKE:] != pieces[:-1, STROKE:]).any(axis=1) | (ways[1:] != ways[:-1])
    stations = pieces[:, STATIONS]
    breaks |= stations[1:, 0] != stations[:-1, 1]
    for band in np.split(np.arange(len(pieces)), np.flatnonzero(breaks) + 1):
        index = pieces[band[0], TRAIN]
        train = scene.traces.trains[index]
        kind = TrainKind(train.category, timetable.stock_of(train))
        margins = (crossings_s if opposing[band[0]] else margins_s(kind))[sections[band]]
        before_s, behind_s = margins.repeat(2, axis=0).T
        times_s, places = pieces[band][:, TIMES_S].ravel(), axis.places[stations[band].ravel()]
        outline = viewport.band_px(times_s - before_s, times_s + behind_s, places)
        ink = scene.ink(int(scene.traces.category_index[index]))
        canvas.polygon(outline, translucent(ink, 0.13))
