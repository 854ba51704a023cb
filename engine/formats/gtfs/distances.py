"""Distances along a trip: shape_dist_traveled in whatever unit, else measured on its shape."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise
from statistics import median

import numpy as np
from numpy.typing import NDArray

from trainpath.engine.formats.gtfs import fields
from trainpath.engine.formats.gtfs.feed import Feed
from trainpath.engine.formats.gtfs.stations import Stop
from trainpath.engine.formats.gtfs.stop_times import StopTime
from trainpath.engine.formats.inference.geometry import KM_PER_DEGREE, Point, straight_km

_UNITS_KM = (0.0003048, 0.001, 1.0, 1.609344)  # feet, metres, km, miles
_OFF_THE_SHAPE_KM = 0.5


def stated_km(calls: Sequence[StopTime], stops: Mapping[str, Stop]) -> list[float | None] | None:
    """shape_dist_traveled in km. The unit is the least that makes the line no shorter than air."""
    marked = [(stops[call[0]].point, call[4]) for call in calls if call[4] is not None]
    if len(marked) < 2 or marked[-1][1] <= marked[0][1]:
        return None
    ratios = [
        straight_km(here, there) / (reached - left)
        for (here, left), (there, reached) in pairwise(marked)
        if here and there and here != there and reached > left
    ]
    if ratios:
        least_km = median(ratios)
        fitting = (unit for unit in _UNITS_KM if 0.9 <= unit / least_km <= 2.5)
        unit_km = next(fitting, 1.05 * least_km)
    else:
        # Without coordinates only metres can be told, by the size of the steps.
        unit_km = 0.001 if (marked[-1][1] - marked[0][1]) / (len(marked) - 1) > 250 else 1.0
    return [None if call[4] is None else call[4] * unit_km for call in calls]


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

    def _in_km(self, degrees: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.column_stack((degrees[:, 0], degrees[:, 1] * self._shrink)) * KM_PER_DEGREE


def read_shapes(feed: Feed, wanted: Collection[str]) -> dict[str, Shape]:
    if not wanted or not feed.has("shapes.txt"):
        return {}
    points: dict[str, list[tuple[int, float, float]]] = defaultdict(list)
    for shape, sequence, latitude, longitude in feed.rows(
        "shapes.txt", ("shape_id", "shape_pt_sequence", "shape_pt_lat", "shape_pt_lon")
    ):
        if shape.strip() in wanted:
            north = fields.number(feed, "shape_pt_lat", latitude)
            east = fields.number(feed, "shape_pt_lon", longitude)
            place = fields.whole_number(feed, "shape_pt_sequence", sequence)
            if north is not None and east is not None and abs(north) <= 90 and abs(east) <= 180:
                points[shape.strip()].append((place, north, east))
    return {
        shape: Shape([(north, east) for _, north, east in sorted(listed)])
        for shape, listed in points.items()
        if len(listed) > 1
    }
