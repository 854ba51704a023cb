"""Choosing a train's times: the run that costs least in energy and time, within given windows."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from trainpath.engine.model import Timetable, Train
from trainpath.engine.physics import optimiser
from trainpath.engine.physics.driving import StretchRun, first_guess, part_of
from trainpath.engine.physics.fastest import least_times_s
from trainpath.engine.physics.legs import supplements_percent
from trainpath.engine.physics.mesh import forces_of, joined, mesh_of
from trainpath.engine.physics.optimiser import Marks
from trainpath.engine.physics.track import (
    Stretch,
    free_stretches,
    traction_for,
)
from trainpath.engine.physics.traction import Floats, Traction

# The price of a second, in J/kg, beyond which a train runs flat out; and next to nothing.
HURRY, _IDLE = 100.0, 1e-3
_FAR_S = 6 * 3600


class Course(NamedTuple):
    """A train's way from stand to stand, without any times of day."""

    stretches: tuple[Stretch, ...]
    slowest_kmh: float
    least_s: tuple[float, ...]  # for each leg, with its supplement

    @property
    def traction(self) -> Traction:
        return self.stretches[0].traction


class Windows(NamedTuple):
    """By event: 2k is the arrival at call k, and 2k + 1 the departure."""

    earliest_s: Floats
    latest_s: Floats
    dwells_s: Floats  # by call, the least; negative where it may not wait at all
    wanted_event: int = 1
    wanted_s: float = 0.0
    off_wanted: float = 1.0  # J/kg a second
    late_per_s: Floats | None = None  # by event, likewise


def course_of(timetable: Timetable, train: Train, parts: tuple[Stretch, ...] = ()) -> Course:
    """The course of a train as it stands and passes now; `parts` may add speed restrictions."""
    slowest_kmh = timetable.stock_of(train).slowest_kmh
    course = _course(free_stretches(timetable, train), slowest_kmh, supplements_percent(train))
    return course._replace(stretches=parts) if parts else course


@lru_cache(maxsize=512)
def _course(free: tuple[Stretch, ...], slowest_kmh: float, percents: tuple[float, ...]) -> Course:
    times_s = (time_s for stretch in free for time_s in least_times_s(stretch))
    least_s = (s * (1 + percent / 100) for s, percent in zip(times_s, percents, strict=True))
    return Course(free, slowest_kmh, tuple(least_s))


def time_price(traction: Traction, money_per_s: float, money_per_kwh: float) -> float:
    """What a second is worth in the optimiser's unit of work."""
    return min(HURRY, max(_IDLE, money_per_s / max(1e-12, money_per_kwh * traction.kwh)))


def economical_price(timetable: Timetable, train: Train) -> float:
    """What a second of this train's stock and crew is worth in that unit."""
    per_s = timetable.stock_of(train).cost_per_hour / 3600
    return time_price(traction_for(timetable, train), per_s, timetable.prices.energy_per_kwh)


@lru_cache(maxsize=512)
def alone(course: Course, per_s: float) -> StretchRun:
    """The cheapest run on an empty line, if a second is worth so much. Dwells are left out."""
    least_s = np.array(course.least_s)
    times_s = np.repeat(np.append(0.0, np.cumsum(1.1 * least_s)), 2)
    far_s = _FAR_S + 5 * times_s
    windows = Windows(times_s - far_s, times_s + far_s, np.full(len(least_s) + 1, -1.0))
    return cheapest(course, per_s, windows, times_s)[0]


def cheapest(
    course: Course, per_s: float, windows: Windows, guess_s: Floats
) -> tuple[StretchRun, Floats]:
    """The cheapest run and each event's time. It breaks a window only if it cannot keep it."""
    mesh = joined([mesh_of(stretch, course.slowest_kmh, 2) for stretch in course.stretches])
    last = len(course.least_s)
    waits = windows.dwells_s >= 0
    waits[0] = waits[last] = False
    # A call has a mark of its own for leaving only if the train may wait there.
    own = np.column_stack([np.ones(last + 1, bool), waits]).ravel()
    mark_of, events = np.cumsum(own) - 1, np.flatnonzero(own)
    leaves, calls = events % 2, events // 2
    gaps_s = np.where(leaves, windows.dwells_s[calls], np.append(0.0, course.least_s)[calls])
    leaves[0] = 1
    wanted = np.arange(len(events)) == mark_of[windows.wanted_event]
    prices = np.zeros(len(events))
    prices[0], prices[-1] = -per_s, per_s
    if windows.late_per_s is not None:
        prices += np.add.reduceat(windows.late_per_s, events)
    origin_s = guess_s[1]
    marks = Marks(
        node=mesh.calls[calls],
        leaves=leaves,
        earliest_s=np.maximum.reduceat(windows.earliest_s, events) - origin_s,
        latest_s=np.minimum.reduceat(windows.latest_s, events) - origin_s,
        gap_s=gaps_s,
        wanted_s=np.full(len(events), windows.wanted_s - origin_s),
        off_wanted=wanted * windows.off_wanted,
        per_s=prices,
    )
    guess, mesh = first_guess(mesh, guess_s[2::2] - guess_s[1:-1:2])
    energy, times_s = optimiser.solve(
        forces_of(course.traction), mesh.cells, marks, guess, guess_s[events] - origin_s
    )
    return part_of(course.traction, mesh, energy), times_s[mark_of] + origin_s


def leg_times_s(run: StretchRun) -> Floats:
    """The time in each leg."""
    return np.add.reduceat(run.run_s, run.mesh.calls[:-1])
