"""Bands before and behind each train, inside which no other may run the same way."""

from functools import cache

import numpy as np

from trainpath.engine.rules.headway import TrainKind, headway_s
from trainpath.gui.diagram.scene import Frame
from trainpath.gui.diagram.traces import (
    FROM_S,
    FROM_STATION,
    KIND,
    RUN,
    STROKE,
    TO_STATION,
    TRAIN,
    UNTIL_S,
)
from trainpath.gui.widgets.canvas import Canvas, translucent
from trainpath.gui.widgets.geometry import Floats


def paint(canvas: Canvas, frame: Frame) -> None:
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

    pieces = frame.unselected.pieces[frame.unselected.pieces[:, KIND] == RUN]
    sections = np.minimum(pieces[:, FROM_STATION], pieces[:, TO_STATION])
    ways = pieces[:, TO_STATION] - pieces[:, FROM_STATION]
    opposing = ways == -way
    # An opposing train is in the way only on a single line, and there for the crossing interval.
    kept = ~opposing | np.array([section.tracks == 1 for section in axis.sections])[sections]
    crossings_s = np.array([(section.crossing_s,) * 2 for section in axis.sections], dtype=float)
    pieces, sections, ways, opposing = pieces[kept], sections[kept], ways[kept], opposing[kept]
    if not len(pieces):
        return
    breaks = (pieces[1:, STROKE:] != pieces[:-1, STROKE:]).any(axis=1) | (ways[1:] != ways[:-1])
    breaks |= pieces[1:, FROM_STATION] != pieces[:-1, TO_STATION]
    for band in np.split(np.arange(len(pieces)), np.flatnonzero(breaks) + 1):
        index = pieces[band[0], TRAIN]
        train = scene.traces.trains[index]
        kind = TrainKind(train.category, timetable.stock_of(train))
        margins = (crossings_s if opposing[band[0]] else margins_s(kind))[sections[band]]
        margins = margins.repeat(2, axis=0)
        times_s = pieces[band][:, [FROM_S, UNTIL_S]].ravel()
        places = axis.places[pieces[band][:, [FROM_STATION, TO_STATION]].ravel()]
        outline = viewport.to_px(
            np.concatenate([times_s - margins[:, 0], (times_s + margins[:, 1])[::-1]]),
            np.concatenate([places, places[::-1]]),
        )
        ink = scene.ink(int(scene.traces.category_index[index]))
        canvas.polygon(np.column_stack(outline), translucent(ink, 0.13))
