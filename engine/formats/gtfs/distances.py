"""Distances along a trip: shape_dist_traveled in whatever unit, else measured on its shape."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise
from statistics import median
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from trainpath.engine.formats.gtfs.feed import Feed
from trainpath.engine.formats.gtfs.stations import FeedStop
from trainpath.engine.formats.gtfs.stop_times import TripCall
from trainpath.engine.formats.gtfs.trips import Trip
from trainpath.engine.formats.inference.geometry import KM_PER_DEGREE, Point, straight_km

_UNITS_KM = (0.0003048, 0.001, 1.0, 1.609344)  # feet, metres, km, miles
_OFF_THE_SHAPE_KM = 0.5
# A shape that is drawn in longer strokes than this, on average, cuts the corners of its line.
_COARSE_KM = 1.5


class Chainage(NamedTuple):
    """Of a visit, as `RawCall` has them."""

    km: float | None
    corners: tuple[Point, ...] = ()


def measure(
    feed: Feed, trips: Sequence[tuple[Trip, Sequence[TripCall]]], stops: Mapping[str, FeedStop]
) -> list[list[Chainage]]:
    """For each trip, how far along it each visit lies."""
    least_km = [_least_unit_km(visits, stops) for _, visits in trips]
    votes = Counter(unit for least in least_km if least for unit in _fitting(least)[:1])
    steps = [step for _, visits in trips if (step := _mean_step(visits))]
    # Without coordinates only metres can be told, by the size of the steps.
    by_size_km = 0.001 if steps and median(steps) > 100 else 1.0
    usual_km = votes.most_common(1)[0][0] if votes else by_size_km
    shapes = _read_shapes(feed, {trip.shape for trip, visits in trips if not _mean_step(visits)})
    measured: list[list[Chainage]] = []
    for (trip, visits), least in zip(trips, least_km, strict=True):
        if _mean_step(visits):
            unit_km = 0.001 if trip.route.ours else _unit_km(least, usual_km)
            measured.append(
                [Chainage(None if v.along is None else v.along * unit_km) for v in visits]
            )
        elif shape := shapes.get(trip.shape):
            km = [shape.km_at(stops[visit.stop].point) for visit in visits]
            measured.append(
                [Chainage(to, shape.corners(since, to)) for since, to in pairwise([None, *km])]
            )
        else:
            measured.append([Chainage(None)] * len(visits))
    return measured


def _mean_step(visits: Sequence[TripCall]) -> float:
    """Of shape_dist_traveled; 0 if the trip has none that is of use."""
    marks = [visit.along for visit in visits if visit.along is not None]
    return max(0.0, (marks[-1] - marks[0]) / (len(marks) - 1)) if len(marks) > 1 else 0.0


def _least_unit_km(visits: Sequence[TripCall], stops: Mapping[str, FeedStop]) -> float | None:
    """The unit in which the line would be as short as the air."""
    marked = [(stops[v.stop].point, v.along) for v in visits if v.along is not None]
    ratios = [
        straight_km(here, there) / (reached - left)
        for (here, left), (there, reached) in pairwise(marked)
        if here and there and here != there and reached > left
    ]
    return median(ratios) if ratios else None


def _fitting(least_km: float) -> list[float]:
    return [unit for unit in _UNITS_KM if 0.9 <= unit / least_km <= 2.5]


def _unit_km(least_km: float | None, usual_km: float) -> float:
    """The feed's usual unit if it fits, since a winding line in miles could pass for km."""
    if not least_km or usual_km in _fitting(least_km):
        return usual_km
    return next(iter(_fitting(least_km)), 1.05 * least_km)


class Shape:
    def __init__(self, points: Sequence[Point]) -> None:
        self._points: NDArray[np.float64] = np.array(points)
        self._shrink = np.cos(np.radians(self._points[:-1, 0]))
        self._steps_km = self._in_km(np.diff(self._points, axis=0))
        self._lengths_km = np.hypot(*self._steps_km.T)
        self._starts_km = np.cumsum(self._lengths_km) - self._lengths_km
        self._found_km: dict[Point, float | None] = {}

    def km_at(self, point: Point | None) -> float | None:
        """How far along the shape a stop lies; None if the shape does not come near it."""
        if point is None:
            return None
        if point not in self._found_km:
            offsets_km = self._in_km(np.array(point) - self._points[:-1])
            along = (offsets_km * self._steps_km).sum(axis=1) / (self._lengths_km**2 + 1e-12)
            along = along.clip(0, 1)
            apart_km = np.hypot(*(offsets_km - along[:, None] * self._steps_km).T)
            best = apart_km.argmin()
            km = float(self._starts_km[best] + along[best] * self._lengths_km[best])
            self._found_km[point] = km if apart_km[best] <= _OFF_THE_SHAPE_KM else None
        return self._found_km[point]

    def corners(self, from_km: float | None, to_km: float | None) -> tuple[Point, ...]:
        """Its points between two places, if they are too few to show the line's curves."""
        if from_km is None or to_km is None or abs(to_km - from_km) < 2 * _COARSE_KM:
            return ()
        low_km, high_km = sorted((from_km, to_km))
        first, end = self._starts_km.searchsorted((low_km + 0.01, high_km - 0.01))
        if high_km - low_km < _COARSE_KM * (end - first + 1):
            return ()
        return tuple((north, east) for north, east in self._points[first:end].tolist())

    def _in_km(self, degrees: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.column_stack((degrees[:, 0], degrees[:, 1] * self._shrink)) * KM_PER_DEGREE


def _read_shapes(feed: Feed, wanted: Collection[str]) -> dict[str, Shape]:
    if not any(wanted):
        return {}
    points: dict[str, list[tuple[int, float, float]]] = defaultdict(list)
    for shape, sequence, latitude, longitude in feed.rows(
        "shapes.txt", ("shape_id", "shape_pt_sequence", "shape_pt_lat", "shape_pt_lon")
    ):
        if shape.strip() in wanted:
            north = feed.number("shape_pt_lat", latitude)
            east = feed.number("shape_pt_lon", longitude)
            place = feed.whole_number("shape_pt_sequence", sequence)
            if north is not None and east is not None and abs(north) <= 90 and abs(east) <= 180:
                points[shape.strip()].append((place, north, east))
    return {
        shape: Shape([(north, east) for _, north, east in sorted(listed)])
        for shape, listed in points.items()
        if len(listed) > 1
    }
