"""The drawn tracks as a graph on which only a train's moves are possible.

An edge is a piece of one line between two nodes where anything meets. It is run as two arcs:
`2 * edge` the way it is drawn, and `2 * edge + 1` backward, so that `arc ^ 1` turns an arc round.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from trainpath.engine.formats.maps.drawing import Drawing, Mark, Track
from trainpath.engine.formats.maps.globe import Floats, Ints, headings, lengths_m
from trainpath.engine.formats.maps.segments import Segments

# Cosines of the sharpest turn: at a switch, where centre lines meet, and in a line with no branch.
_AT_SWITCH, _AT_JOIN, _AT_BEND = np.cos(np.radians([50, 75, 110])).tolist()
_PARALLEL, _SAME_SIDE = np.cos(np.radians([25, 60])).tolist()
# An arc's direction is taken over this distance, since its very last segment may be a stub.
_SIGHT_M = {True: 10.0, False: 100.0}


class TrackSpot(NamedTuple):
    """A place on a track, facing one way."""

    arc: int
    along_m: float  # from the arc's start
    offset_m: float = 0.0  # from the point that was asked about


class TrackGraph:
    def __init__(self, drawing: Drawing) -> None:
        self.every_track = drawing.every_track
        points, nodes, lines = drawing.points, drawing.nodes, drawing.lines
        self.segments = Segments(points, lines)
        within = lines[:-1] == lines[1:]
        self._vertex_m = np.append(0, np.cumsum(lengths_m(np.diff(points, axis=0)) * within))
        meets = np.bincount(nodes)[nodes] > 1
        firsts = np.flatnonzero(within & (meets[:-1] | np.append(True, ~within[:-1])))
        lasts = np.flatnonzero(within & (meets[1:] | np.append(~within[1:], True))) + 1
        self._firsts = firsts
        spans_m = self._vertex_m[lasts] - self._vertex_m[firsts]
        self.length_m: list[float] = np.repeat(spans_m, 2).tolist()  # by arc
        self._tracks: list[Track] = [drawing.tracks[line] for line in lines[firsts]]
        tails = np.stack([firsts, lasts], axis=1).ravel()
        self.tails: list[int] = nodes[tails].tolist()  # the node at which each arc starts
        self.tail_points = points[tails]
        sight_m = np.minimum(spans_m, _SIGHT_M[self.every_track])
        seen_m = np.stack([self._vertex_m[firsts] + sight_m, self._vertex_m[lasts] - sight_m], 1)
        ahead = self._points_at(seen_m.ravel(), np.repeat(firsts, 2), np.repeat(lasts, 2))
        self._headings = headings(ahead - self.tail_points)
        self._lasts = lasts
        self._leaving: dict[int, list[int]] = defaultdict(list)
        for arc, node in enumerate(self.tails):
            # Joining loose lines leaves stubs that begin and end at one node.
            if node != self.tails[arc ^ 1] or self.length_m[arc] > 3 * _SIGHT_M[self.every_track]:
                self._leaving[node].append(arc)
        self._onward: dict[int, list[int]] = {}
        self._node_marks = drawing.marks
        self._marks: dict[int, list[tuple[float, Mark]]] = defaultdict(list)
        for vertex in np.flatnonzero(np.isin(nodes, list(drawing.marks))).tolist():
            for edge in range(lasts.searchsorted(vertex), firsts.searchsorted(vertex, "right")):
                along_m = float(self._vertex_m[vertex] - self._vertex_m[firsts[edge]])
                self._marks[edge].append((along_m, drawing.marks[nodes[vertex]]))

    def track(self, arc: int) -> Track:
        return self._tracks[arc >> 1]

    def is_running(self, arc: int) -> bool:
        """Whether it is on a running line, and no siding, crossover or yard."""
        return self.track(arc).use == "running"

    def limit_kmh(self, arc: int) -> float | None:
        return self.track(arc).back_kmh if arc & 1 else self.track(arc).kmh

    def head(self, arc: int) -> int:
        """The node at which it ends."""
        return self.tails[arc ^ 1]

    def turned(self, spot: TrackSpot) -> TrackSpot:
        return TrackSpot(spot.arc ^ 1, self.length_m[spot.arc] - spot.along_m, spot.offset_m)

    def onward(self, arc: int) -> list[int]:
        """The arcs that a train can take next without reversing, the straightest first."""
        if (found := self._onward.get(arc)) is None:
            node = self.head(arc)
            others = [other for other in self._leaving[node] if other != arc ^ 1]
            cosines = (self._headings[others] @ -self._headings[arc ^ 1]).tolist()
            least = _AT_BEND if len(others) == 1 else _AT_SWITCH if self.every_track else _AT_JOIN
            ranked = sorted(zip(cosines, others, strict=True), reverse=True)
            found = [other for cosine, other in ranked if cosine >= least]
            if self._node_marks.get(node) == Mark("diamond"):
                found = found[:1]
            self._onward[arc] = found
        return found

    def is_end(self, spot: TrackSpot) -> bool:
        """Whether the track goes no further, either way."""
        return not all(map(self.onward, self._arcs_ending_at(spot)))

    def _arcs_ending_at(self, spot: TrackSpot) -> Iterator[int]:
        return (s.arc for s in (spot, self.turned(spot)) if s.along_m > self.length_m[s.arc] - 0.01)

    def marks(self, arc: int) -> Iterator[tuple[float, Mark]]:
        """Each with its distance along the arc, and facing 1 if it is for trains on the arc."""
        for along_m, mark in self._marks.get(arc >> 1, ()):
            if arc & 1:
                yield self.length_m[arc] - along_m, mark._replace(facing=-mark.facing)
            else:
                yield along_m, mark

    def place(self, spot: TrackSpot) -> tuple[Floats, Floats]:
        """Its point, and the heading of a train there."""
        edge, way = spot.arc >> 1, -1 if spot.arc & 1 else 1
        first, last = self._firsts[edge], self._lasts[edge]
        at_m = self._vertex_m[last if way < 0 else first] + way * spot.along_m
        near_m = at_m + way * _SIGHT_M[self.every_track] * np.array([-1.0, 0.0, 1.0])
        behind, here, ahead = self._points_at(near_m, np.full(3, first), np.full(3, last))
        return here, headings(ahead - behind)

    def face_alike(self, one: TrackSpot, other: TrackSpot) -> bool:
        """Whether two trains that leave a station from these spots go to the same side."""
        return bool(self.place(one)[1] @ self.place(other)[1] > _SAME_SIDE)

    def spots_near(self, point: Floats, radius_m: float) -> list[TrackSpot]:
        """Where each track comes closest to a point, the nearest first."""
        feet = self.segments.feet(point, radius_m)
        _, nearest = np.unique(self._edges(feet.segments), return_index=True)
        nearest.sort()
        spots = self._spots(*(column[nearest] for column in feet))  # type: ignore[arg-type]
        offsets_m = {spot.arc >> 1: spot.offset_m for spot in spots}

        def comes_closer_beyond(spot: TrackSpot) -> bool:
            beyond = (arc for end in self._arcs_ending_at(spot) for arc in self.onward(end))
            return any(offsets_m.get(arc >> 1, radius_m) < spot.offset_m - 0.01 for arc in beyond)

        return [spot for spot in spots if not comes_closer_beyond(spot)]

    def across(self, spot: TrackSpot, half_width_m: float) -> list[TrackSpot]:
        """The tracks that run side by side with a spot's, its own among them, facing as it does."""
        point, heading = self.place(spot)
        # A hair ahead, so that the cut never goes through a node of a neatly drawn map.
        hair_m = 0.013 if spot.along_m < self.length_m[spot.arc] - 0.1 else -0.013
        point = point + hair_m * heading
        segments = self.segments.around(point, half_width_m)
        from_m = (self.segments.points[segments] - point) @ heading
        spans = self.segments.spans(segments)
        run_m = spans @ heading
        cut = ((from_m < 0) != (from_m + run_m < 0)) & (abs(run_m) > _PARALLEL * lengths_m(spans))
        segments, shares, backward = segments[cut], -from_m[cut] / run_m[cut], run_m[cut] < 0
        offsets_m = lengths_m(self.segments.at(segments, shares) - point)
        spots = zip(self._spots(segments, shares, offsets_m), backward, strict=True)
        beside = (self.turned(s) if back else s for s, back in spots if s.offset_m <= half_width_m)
        return sorted(beside, key=lambda each: each.offset_m)

    def _edges(self, segments: Ints) -> Ints:
        return self._firsts.searchsorted(segments, "right") - 1

    def _spots(self, segments: Ints, shares: Floats, offsets_m: Floats) -> list[TrackSpot]:
        edges, vertex_m = self._edges(segments), self._vertex_m
        at_m = vertex_m[segments] + shares * (vertex_m[segments + 1] - vertex_m[segments])
        along_m = at_m - vertex_m[self._firsts[edges]]
        return list(map(TrackSpot, (2 * edges).tolist(), along_m.tolist(), offsets_m.tolist()))

    def _points_at(self, at_m: Floats, firsts: Ints, lasts: Ints) -> Floats:
        vertex_m = self._vertex_m
        segments = np.clip(vertex_m.searchsorted(at_m, "right") - 1, firsts, lasts - 1)
        spans_m = np.maximum(vertex_m[segments + 1] - vertex_m[segments], 1e-9)
        return self.segments.at(segments, np.clip((at_m - vertex_m[segments]) / spans_m, 0, 1))
