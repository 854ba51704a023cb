"""Finding the straight pieces of drawn lines that lie near a point."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from trainpath.engine.formats.maps.globe import Floats, Ints, lengths_m

_SAMPLE_M = 100.0
_MOST_SAMPLES = 5_000_000


class Feet(NamedTuple):
    """On each of some segments, the place nearest to a point."""

    segments: Ints
    shares: Floats  # of the way along the segment
    offsets_m: Floats


class Segments:
    """A segment has the index of its first vertex."""

    def __init__(self, points: Floats, lines: Ints) -> None:
        self.points = points
        firsts = np.flatnonzero(lines[:-1] == lines[1:])
        spans_m = lengths_m(points[firsts + 1] - points[firsts])
        self._sample_m = max(_SAMPLE_M, spans_m.sum() / _MOST_SAMPLES)
        counts = (spans_m // self._sample_m).astype(np.int64) + 1
        self._owners = np.repeat(firsts, counts)
        ranks = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
        samples = self.at(self._owners, (ranks + 0.5) / np.repeat(counts, counts))
        self._tree = KDTree(samples, balanced_tree=False)

    def at(self, segments: Ints, shares: Floats) -> Floats:
        return self.points[segments] + shares[:, None] * self.spans(segments)

    def spans(self, segments: Ints) -> Floats:
        return self.points[segments + 1] - self.points[segments]

    def around(self, point: Floats, radius_m: float) -> Ints:
        """All within the radius, and perhaps some more."""
        return np.unique(
            self._owners[self._tree.query_ball_point(point, radius_m + self._sample_m)]
        )

    def feet(self, point: Floats, radius_m: float) -> Feet:
        """The nearest first."""
        segments = self.around(point, radius_m)
        spans = self.spans(segments)
        along = ((point - self.points[segments]) * spans).sum(axis=1)
        shares = np.clip(along / np.maximum((spans * spans).sum(axis=1), 1e-9), 0, 1)
        offsets_m = lengths_m(self.at(segments, shares) - point)
        order = np.argsort(offsets_m, kind="stable")[: np.count_nonzero(offsets_m <= radius_m)]
        return Feet(segments[order], shares[order], offsets_m[order])

    def distance_m(self, point: Floats) -> float:
        """To the nearest line."""
        return float(self.feet(point, float(self._tree.query(point)[0]) + 1).offsets_m[0])
