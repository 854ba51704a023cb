"""What lies under the pointer."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from trainpath.engine.model import Link, Train
from trainpath.gui.diagram.scene import Frame
from trainpath.gui.diagram.traces import (
    CALL,
    KIND,
    RUN,
    SHIFT_S,
    STATIONS,
    TRAIN,
    Lines,
    Traces,
    ends_px,
)
from trainpath.gui.diagram.turnrounds import turnrounds_of
from trainpath.gui.diagram.viewport import Viewport, nearest_on
from trainpath.gui.widgets.geometry import Floats

REACH_PX = 7.0
_ON_LINE_PX = 3.0


class Hit(NamedTuple):
    train: Train
    call: int  # the nearest one along the line
    shift_s: int  # which day's repeat
    station: int  # that call's index on the axis


def pick_nearest(sets: Sequence[Lines], viewport: Viewport, x: float, y: float) -> Hit | None:
    """The train under the pointer among several sets of lines; in a tie, the earlier set's."""
    nearest = min(sets, key=lambda lines: _gaps_px(lines, x, y).min(initial=np.inf))
    return pick(nearest, viewport, x, y)


def turnround_at(frame: Frame, x: float, y: float, moved: Traces | None = None) -> Link | None:
    """The turnround whose bracket is under the pointer, unless a train's line is too.

    The brackets of a preview's trains lie where `moved` has them.
    """
    replaced = frame.scene.replaced if moved else ()
    link = turnrounds_of(frame.scene.traces).pick(frame.viewport, x, y, replaced)
    if link is None and moved and replaced:
        link = turnrounds_of(moved).pick(frame.viewport, x, y)
    clear = link is not None and _gaps_px(frame.lines, x, y).min(initial=np.inf) > _ON_LINE_PX
    return link if clear else None


def _gaps_px(lines: Lines, x: float, y: float) -> Floats:
    shares, gaps_px = nearest_on(lines.xy, x, y)
    # Of two trains that stand in a station, the one whose departure is nearer.
    return gaps_px + 1e-4 * (1 - shares) * lines.lengths_px


def pick(lines: Lines, viewport: Viewport, x: float, y: float) -> Hit | None:
    """The train under the pointer, with its nearest call."""
    if not len(lines):
        return None
    point, gaps_px = np.array([x, y]), _gaps_px(lines, x, y)
    nearest = int(gaps_px.argmin())
    if gaps_px[nearest] > REACH_PX:
        return None
    piece = lines.pieces[nearest]
    ends = ends_px(piece[None], lines.traces.axis, viewport).reshape(2, 2)
    far_end = int(piece[KIND] == RUN and np.hypot(*(ends - point).T).argmin())
    train, station = lines.traces.trains[piece[TRAIN]], int(piece[STATIONS[far_end]])
    return Hit(train, int(piece[CALL]) + far_end, int(piece[SHIFT_S]), station)
