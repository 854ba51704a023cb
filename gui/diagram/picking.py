"""What lies under the pointer."""

from typing import NamedTuple

import numpy as np

from trainpath.engine.model import Train
from trainpath.gui.diagram.traces import (
    CALL,
    FROM_STATION,
    KIND,
    RUN,
    SHIFT_S,
    TO_STATION,
    TRAIN,
    Lines,
    ends_px,
)
from trainpath.gui.diagram.viewport import Viewport

REACH_PX = 7.0


class Hit(NamedTuple):
    train: Train
    call: int  # the nearest one along the line
    shift_s: int  # which day's repeat
    station: int  # that call's index on the axis


def pick(
    lines: Lines, viewport: Viewport, x: float, y: float, *, departures: bool = False
) -> Hit | None:
    """With `departures`, never a train's last call."""
    if departures:
        lines = lines.where(lines.pieces[:, KIND] == RUN)
    if not len(lines):
        return None
    point = np.array([x, y])
    start, step = lines.xy[:, :2], lines.xy[:, 2:] - lines.xy[:, :2]
    share = ((point - start) * step).sum(axis=1) / np.maximum(lines.lengths_px**2, 1e-9)
    gaps_px = np.hypot(*(start + share.clip(0, 1)[:, None] * step - point).T)
    nearest = int(gaps_px.argmin())
    if gaps_px[nearest] > REACH_PX:
        return None
    piece = lines.pieces[nearest]
    ends = ends_px(piece[None], lines.traces.axis, viewport).reshape(2, 2)
    far_end = int(piece[KIND] == RUN and np.hypot(*(ends - point).T).argmin())
    train = lines.traces.trains[piece[TRAIN]]
    if departures and piece[CALL] + 2 == len(train.calls):
        far_end = 0
    return Hit(
        train,
        int(piece[CALL]) + far_end,
        int(piece[SHIFT_S]),
        int(piece[TO_STATION if far_end else FROM_STATION]),
    )
