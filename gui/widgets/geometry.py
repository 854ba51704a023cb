"""Rectangles and arrays of lines, in pixels."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height

    def contains(self, x: float, y: float) -> bool:
        return self.left <= x <= self.right and self.top <= y <= self.bottom


def clip(xy: Floats, box: Box) -> tuple[Floats, Mask]:
    """Cut rows of x0, y0, x1, y1 to a box (Liang and Barsky), and say which have a part in it."""
    x0, y0, x1, y1 = xy.T
    inside = (np.minimum(x0, x1) >= box.left) & (np.maximum(x0, x1) <= box.right)
    inside &= (np.minimum(y0, y1) >= box.top) & (np.maximum(y0, y1) <= box.bottom)
    # Most lines lie wholly inside and need no more work.
    rest, xy = np.flatnonzero(~inside), xy.copy()
    start, step = xy[rest, :2], xy[rest, 2:] - xy[rest, :2]
    safe = np.where(step == 0, 1e-9, step)
    one = (np.array([box.left, box.top]) - start) / safe
    other = (np.array([box.right, box.bottom]) - start) / safe
    near, far = np.minimum(one, other), np.maximum(one, other)
    enters = np.maximum(np.maximum(near[:, 0], near[:, 1]), 0)[:, None]
    leaves = np.minimum(np.minimum(far[:, 0], far[:, 1]), 1)[:, None]
    xy[rest] = np.hstack([start + enters * step, start + leaves * step])
    inside[rest] = (enters <= leaves)[:, 0]
    return xy, inside
