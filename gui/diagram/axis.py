"""A corridor laid out as the diagram's distance axis."""

from collections import Counter
from enum import StrEnum
from functools import lru_cache, partial
from itertools import pairwise

import numpy as np

from trainpath.engine.model import Corridor, Timetable
from trainpath.gui.diagram.viewport import Viewport
from trainpath.gui.widgets.geometry import Floats

# Two points at the same km still get a line each.
_LEAST_SHARE_OF_MEAN = 0.12


class Scale(StrEnum):
    KM = "km"
    EVEN = "even"
    RUNNING_TIME = "running-time"


class Axis:
    """Places a corridor's stations. They are known by their index along it; km are only labels."""

    def __init__(self, timetable: Timetable, corridor: Corridor, scale: Scale = Scale.KM) -> None:
        network = timetable.network
        self.network, self.corridor, self.scale = network, corridor, scale
        self.stations = tuple(map(network.station, corridor.stations))
        self.sections = tuple(network.section(*pair) for pair in pairwise(corridor.stations))
        self.index = {station: k for k, station in reversed(list(enumerate(corridor.stations)))}
        self.ends: dict[tuple[str, str], tuple[int, int]] = {}
        for k, (one, other) in enumerate(pairwise(corridor.stations)):
            self.ends.setdefault((one, other), (k, k + 1))
            self.ends.setdefault((other, one), (k + 1, k))

        posted = [station.km for station in self.stations if station.km is not None]
        complete = len(posted) == len(self.stations)
        self.km = posted if complete else network.distances_km(corridor.stations)
        gaps = self._gaps(timetable)
        gaps = np.maximum(gaps, _LEAST_SHARE_OF_MEAN * gaps.mean() or 1.0)
        self.places: Floats = np.concatenate([[0.0], np.cumsum(gaps)]) / gaps.sum()
        self._apart = lru_cache(maxsize=4)(
            partial(_kept_apart, self.places, self._ranked(timetable))
        )

    def route(self, first: int, last: int) -> tuple[str, ...]:
        """The stations from one index to another, in either direction."""
        stations = self.corridor.stations[min(first, last) : max(first, last) + 1]
        return stations if first < last else stations[::-1]

    def spaced(self, viewport: Viewport, gap_px: float) -> list[int]:
        """The stations in view that keep a gap between them; the more important ones win."""
        (low, high), at_px = viewport.place_edges_px, viewport.place_px(self.places).tolist()
        # Those out of view compete too, so that panning does not reshuffle the names.
        kept = self._apart(round(gap_px / viewport.px_per_place, 9))
        return [k for k in kept if low <= at_px[k] <= high]

    def _gaps(self, timetable: Timetable) -> Floats:
        if self.scale is Scale.EVEN:
            return np.ones(len(self.sections))
        if self.scale is Scale.KM:
            return np.array([section.length_km for section in self.sections], dtype=float)
        runs_s: list[list[float]] = [[] for _ in self.sections]
        for train in timetable.trains:
            for call, following in pairwise(train.calls):
                if ends := self.ends.get((call.station, following.station)):
                    runs_s[min(ends)].append(following.arrival_s - call.departure_s)
        return np.array(
            [
                np.median(times_s) if times_s else section.length_km / section.speed_kmh * 3600
                for section, times_s in zip(self.sections, runs_s, strict=True)
            ]
        )

    def _ranked(self, timetable: Timetable) -> list[int]:
        stops = Counter(c.station for train in timetable.trains for c in train.calls if c.stop)

        def importance(k: int) -> tuple[bool, int, int]:
            station = self.stations[k]
            return k in (0, len(self.stations) - 1), stops[station.id], station.tracks

        return sorted(range(len(self.stations)), key=importance, reverse=True)


def _kept_apart(places: Floats, by_importance: list[int], gap: float) -> list[int]:
    crowded, kept = np.zeros(len(places), dtype=bool), []
    for k in by_importance:
        if not crowded[k]:
            crowded |= np.abs(places - places[k]) < gap
            kept.append(k)
    return sorted(kept)
