"""Making a network of loose lines, whose ends only come near each other."""

from collections.abc import Iterator

import numpy as np
from networkx.utils import UnionFind
from scipy.spatial import KDTree

from trainpath.engine.formats.maps.drawing import Drawing, Track
from trainpath.engine.formats.maps.globe import Floats, Ints, headings, lengths_m
from trainpath.engine.formats.maps.segments import Segments

# A branch's centre line begins beside the main line's, or on the outer one of several tracks.
_TOUCHING_M = 60.0
# One that stops further short must be heading for it, since a terminus may lie beside a line.
_APPROACHING_M, _CONVERGING = 200.0, 0.2
_SAME_PLACE_M = 2.0
# A gap between two ends that point at each other is a piece that the map has left out.
_GAP_M, _IN_LINE = 500.0, 0.85


def joined(lines: list[Floats], tracks: list[Track]) -> Drawing:
    """Join loose lines: each end gets a node in common with every line that it touches."""
    bridges = list(_bridges(lines))
    lines, tracks = [*lines, *bridges], [*tracks, *[Track()] * len(bridges)]
    points, owners, ends = _flat(lines)
    segments = Segments(points, owners)
    places = np.arange(len(points), dtype=float)  # vertex numbers; a new one has a fraction
    pairs = np.array(list(_touches(segments, owners, ends, _outward(lines)))).reshape(-1, 2)
    places = np.union1d(places, pairs[:, 1])
    before = places.astype(np.int64)
    after = np.minimum(before + 1, len(points) - 1)
    points = points[before] + (places - before)[:, None] * (points[after] - points[before])
    nodes = np.unique(points.round(2), axis=0, return_inverse=True)[1].ravel()
    same: UnionFind[int] = UnionFind()
    for one, other in nodes[places.searchsorted(pairs)].tolist():
        same.union(one, other)
    renamed = np.arange(len(points))
    for group in same.to_sets():
        renamed[list(group)] = min(group)
    return Drawing(points=points, nodes=renamed[nodes], lines=owners[before], tracks=tracks)


def _flat(lines: list[Floats]) -> tuple[Floats, Ints, Ints]:
    counts = np.array([len(line) for line in lines])
    lasts = np.cumsum(counts) - 1
    ends = np.stack([lasts - counts + 1, lasts], axis=1).ravel()
    return np.concatenate(lines), np.repeat(np.arange(len(lines)), counts), ends


def _touches(
    segments: Segments, owners: Ints, ends: Ints, outward: Floats
) -> Iterator[tuple[float, float]]:
    points = segments.points
    for end, heading in zip(ends.tolist(), outward, strict=True):
        feet = segments.feet(points[end], _APPROACHING_M)
        _, nearest = np.unique(owners[feet.segments], return_index=True)
        others = np.sort(nearest[owners[feet.segments[nearest]] != owners[end]])
        touched = others[feet.offsets_m[others] <= _TOUCHING_M]
        if not touched.size:
            towards = segments.at(feet.segments[others], feet.shares[others]) - points[end]
            touched = others[headings(towards) @ heading > _CONVERGING][:1]
        for segment, share in zip(feet.segments[touched], feet.shares[touched], strict=True):
            span_m = lengths_m(points[segment + 1] - points[segment])
            at_vertex = min(share, 1 - share) * span_m < _SAME_PLACE_M
            yield end, segment + (round(share) if at_vertex else share)


def _outward(lines: list[Floats]) -> Floats:
    """The heading at each end of each line, as of a train that runs off it."""
    return headings(
        np.array([line[::way][0] - _inside(line[::way]) for line in lines for way in (1, -1)])
    )


def _bridges(lines: list[Floats]) -> Iterator[Floats]:
    ends = np.array([line[end] for line in lines for end in (0, -1)])
    outward, tree = _outward(lines), KDTree(ends)
    loose = np.ones(len(ends), bool)
    for one, other in tree.query_pairs(_TOUCHING_M):
        if one // 2 != other // 2 and outward[one] @ outward[other] < 0:
            loose[[one, other]] = False
    pairs = (pair for pair in tree.query_pairs(_GAP_M) if loose[pair[0]] and loose[pair[1]])
    for one, other in sorted(pairs, key=lambda p: (lengths_m(ends[p[0]] - ends[p[1]]), p)):
        across = headings(ends[other] - ends[one])
        in_line = min(across @ outward[one], -across @ outward[other]) > _IN_LINE
        if in_line and loose[one] and loose[other]:
            loose[[one, other]] = False
            yield ends[[one, other]]


def _inside(line: Floats) -> Floats:
    """The first vertex that is far enough from the line's start to give its direction."""
    far = np.flatnonzero(lengths_m(line - line[0]) > _TOUCHING_M)
    point: Floats = line[far[0] if far.size else -1]
    return point
