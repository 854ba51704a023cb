"""A run's speed, limits, gradients and coasting against distance."""

import math
from bisect import bisect_right
from functools import cached_property

import numpy as np

from trainpath.engine.model import Timetable, Train, format_time
from trainpath.engine.physics.advice import Phase, phases_of, running_times_s
from trainpath.engine.physics.driving import Drive
from trainpath.gui.widgets.geometry import Floats


class SpeedCurves:
    """Corners are pairs of km and value. Nothing is worked out before it is drawn."""

    def __init__(self, timetable: Timetable, train: Train, drive: Drive) -> None:
        self._network, self.train, self.drive = timetable.network, train, drive

    @cached_property
    def speeds(self) -> Floats:
        return np.column_stack([self.drive.at_m / 1000, self.drive.speed_kmh])

    @cached_property
    def limits(self) -> Floats:
        return self._steps(self.drive.limit_kmh)

    @cached_property
    def gradients(self) -> Floats:
        return self._steps(self.drive.gradient_permille)

    @cached_property
    def phases(self) -> tuple[Phase, ...]:
        return phases_of(self.drive)

    @cached_property
    def stations(self) -> list[tuple[float, str]]:
        """The km and name of each call."""
        km = self.speeds[[0, *self.drive.legs[:, 1]], 0].tolist()
        return list(zip(km, map(self._network.place_name, self.train.route), strict=True))

    @cached_property
    def stops(self) -> list[tuple[float, str, bool]]:
        """Those where it stands, and whether that is booked."""
        calls = zip(self.stations, self.train.calls, strict=True)
        return [(*station, call.stop) for station, call in calls if call.stands]

    @property
    def length_km(self) -> float:
        return float(self.speeds[-1, 0])

    def between(self, from_km: float, to_km: float) -> Floats:
        """The corners of the speed from one place to another."""
        km = self.speeds[:, 0]
        return self.speeds[np.searchsorted(km, from_km) : np.searchsorted(km, to_km, "right")]

    def speed_at(self, km: float) -> float:
        """Under steady acceleration, it is the square that changes evenly with distance."""
        return math.sqrt(np.interp(km, self.speeds[:, 0], self.speeds[:, 1] ** 2))

    def read_out(self, km: float) -> str:
        """All that holds at one place, in a line."""
        drive, speed_kmh = self.drive, self.speed_at(km)
        far = min(int(np.searchsorted(self.speeds[:, 0], km, "right")), len(self.speeds) - 1)
        near_km, near_kmh = self.speeds[far - 1]
        time_s = running_times_s(drive)[far - 1]
        time_s += 7200 * (km - near_km) / max(1e-9, near_kmh + speed_kmh)
        phase = self.phases[bisect_right(self.phases, km, key=lambda each: each.from_km) - 1]
        permille = round(float(drive.gradient_permille[far]), 1)
        slope = f"{permille:+g} ‰" if permille else "level"
        return (
            f"{km:.1f} km · {format_time(round(time_s))} · {phase.action} · "
            f"{speed_kmh:.0f} of {drive.limit_kmh[far]:.0f} km/h · {slope}"
        )

    def _steps(self, values: Floats) -> Floats:
        """With no corners inside a level stretch, at each of which dashes would begin anew."""
        moving = self.drive.limit_kmh > 0
        to_km, values = self.speeds[moving, 0], values[moving]
        ends = np.append(np.diff(values) != 0, True)
        km = np.append(0.0, np.repeat(to_km[ends], 2)[:-1])
        return np.column_stack([km, np.repeat(values[ends], 2)])
