"""A run as plain data: its speed along the line, its energy and its driver's advice."""

from dataclasses import dataclass, field

import numpy as np

from trainpath.engine.physics.advice import Phase, phases_of, running_times_s
from trainpath.engine.physics.driving import Drive

# Under 100 m, so that points are no further apart than that once they are rounded to the metre.
_APART_M = 98.0


@dataclass(frozen=True, slots=True)
class ProfilePoint:
    """The front of the train at one moment. The limit and gradient are those on its way there."""

    km: float  # from the origin
    time_s: float
    speed_kmh: float
    limit_kmh: float  # the line's under the whole train, or the train's own if that is lower
    gradient_permille: float


@dataclass(frozen=True, kw_only=True)
class SpeedProfile:
    """One continuous run. Its points are at most 100 m apart, with steady acceleration between.

    A stop on the way is two points at one place: the arrival and the departure.
    """

    traction_kwh: float  # at the wheel, while pulling
    energy_kwh: float  # from the supply, less what is regenerated
    points: tuple[ProfilePoint, ...] = field(repr=False)
    advice: tuple[Phase, ...] = field(repr=False)


def profile_of(drive: Drive) -> SpeedProfile:
    """A drive with its own corners, and more points between those that are far apart."""
    at_m, times_s, kmh = drive.at_m, running_times_s(drive), drive.speed_kmh
    counts = np.ceil(np.diff(at_m, prepend=0.0) / _APART_M).clip(1).astype(np.int64)
    far = np.repeat(np.arange(len(at_m)), counts)
    near = (far - 1).clip(0)
    share = 1 - (np.cumsum(counts)[far] - 1 - np.arange(len(far))) / counts[far]
    speed_kmh = np.sqrt((1 - share) * kmh[near] ** 2 + share * kmh[far] ** 2)
    mean_kmh, so_far_kmh = kmh[near] + kmh[far], kmh[near] + speed_kmh
    time_share = np.where(share < 1, share * mean_kmh / so_far_kmh.clip(1e-9), 1.0)
    # A start has no way that leads to it, so it takes the line ahead.
    way = far + (drive.limit_kmh[far] == 0)
    columns = (
        (at_m[near] + share * (at_m[far] - at_m[near])) / 1000,
        times_s[near] + time_share * (times_s[far] - times_s[near]),
        speed_kmh,
        drive.limit_kmh[way],
        drive.gradient_permille[way],
    )
    return SpeedProfile(
        traction_kwh=drive.traction_kwh,
        energy_kwh=drive.energy_kwh,
        points=tuple(map(ProfilePoint, *(column.tolist() for column in columns))),
        advice=phases_of(drive),
    )
