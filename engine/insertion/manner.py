"""How a train is driven over each leg, in the few figures that an explanation needs."""

from typing import NamedTuple

import numpy as np

from trainpath.engine.physics.driving import Drive

# Less pull than this, in m/s² over the whole leg, is none.
_NO_POWER_MS2 = 1e-3


class Manner(NamedTuple):
    entry_kmh: float  # 0 from rest
    exit_kmh: float
    speed_kmh: float  # the mean; beside a stop, the highest
    unpowered: bool


def manners_of(run: Drive) -> list[Manner]:
    """Sum up how a train is driven over each leg."""
    first, last = run.legs.T
    entry_kmh, exit_kmh = run.speed_kmh[first], run.speed_kmh[last]
    length_m = run.at_m[last] - run.at_m[first]
    mean_kmh = 3.6 * length_m / (run.time_s[last] - run.time_s[first])
    top_kmh = np.maximum(np.maximum.reduceat(run.speed_kmh, first), exit_kmh)
    pulled_kwh = np.cumsum(run.wheel_kwh.clip(0))
    unpowered = pulled_kwh[last] - pulled_kwh[first] < _NO_POWER_MS2 * length_m * run.traction.kwh
    speed_kmh = np.where(entry_kmh * exit_kmh > 0, mean_kmh, top_kmh)
    columns = entry_kmh, exit_kmh, speed_kmh, unpowered
    return [Manner(*row) for row in zip(*(column.tolist() for column in columns), strict=True)]
