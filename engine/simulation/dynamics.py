"""The forces on each train and the line under it, as the kernels take them from the physics."""

import math
from typing import Any

import numpy as np

from trainpath.engine.model import Timetable, Train
from trainpath.engine.physics.fastest import BANKED_MS, BANKING_PER_S
from trainpath.engine.physics.track import Way, capped, stretches, traction_for, ways_along
from trainpath.engine.physics.traction import AT_ONCE_MS2, KMH, Traction
from trainpath.engine.simulation.kernels import records
from trainpath.engine.solving.records import Records

Row = dict[str, Any]


class Dynamics:
    """Trains of one stock share their efforts, and on one route their pieces too."""

    def __init__(self, timetable: Timetable) -> None:
        self._timetable = timetable
        self._efforts: list[tuple[float, float]] = []
        self._pieces: list[tuple[float, float, float, float]] = []
        self._forces: dict[Traction, Row] = {}
        self._routes: dict[tuple[Traction, tuple[Way, ...]], tuple[Row, list[float]]] = {}

    def add(self, train: Train) -> tuple[Row, list[float]]:
        """The train's part of its record, and the highest limit in each of its sections."""
        timetable = self._timetable
        traction, ways = traction_for(timetable, train), ways_along(timetable.network, train.route)
        for mark in timetable.slow_trains:
            if mark.train == train.id:
                slow_kmh = (mark.speed_kmh if mark.covers(k) else None for k in range(len(ways)))
                ways = tuple(map(capped, ways, slow_kmh))
        if traction not in self._forces:
            self._forces[traction] = self._add_forces(traction)
        if (route := self._routes.get((traction, ways))) is None:
            route = self._routes[traction, ways] = self._add_route(traction, ways)
        return self._forces[traction] | route[0], route[1]

    def efforts(self) -> Records:
        """The table of all that have been added."""
        return np.array(self._efforts, records.EFFORT)

    def pieces(self) -> Records:
        """Likewise."""
        return np.array(self._pieces, records.PIECE)

    def _add_forces(self, traction: Traction) -> Row:
        first, pulls_ms2 = len(self._efforts), traction.pulls_ms2
        electric_ms2 = traction.electric_ms2 or [2 * AT_ONCE_MS2] * len(pulls_ms2)
        self._efforts += zip(pulls_ms2, electric_ms2, strict=True)
        return {name: getattr(traction, name) for name in records.FORCES.split()} | {
            "first_effort": first,
            "last_effort": len(self._efforts) - 1,
            "banked_ms": BANKED_MS,
            "banking_per_s": BANKING_PER_S,
        }

    def _add_route(self, traction: Traction, ways: tuple[Way, ...]) -> tuple[Row, list[float]]:
        felt = stretches(traction, ways, (False,) * (len(ways) + 1))[0].ways
        pieces = [piece for way in felt for piece in way]
        rows, to_m, ceiling_ms = [], sum(piece[0] for piece in pieces), math.inf
        for length_m, kmh, permille in reversed(pieces):
            ceiling_ms = min(ceiling_ms, kmh / KMH)
            rows.append((to_m, kmh / KMH, ceiling_ms, permille))
            ceiling_ms = math.sqrt(ceiling_ms**2 + 2 * traction.braking_ms2 * length_m)
            ceiling_ms, to_m = min(ceiling_ms, kmh / KMH), to_m - length_m
        first = len(self._pieces)
        self._pieces += reversed(rows)
        row = {"first_piece": first, "last_piece": len(self._pieces) - 1}
        return row, [max(piece[1] for piece in way) / KMH for way in felt]
