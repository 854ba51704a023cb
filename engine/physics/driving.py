"""The one continuous run with the least energy through a train's timing points."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from trainpath.engine.model import DAY_S, Timetable, Train
from trainpath.engine.model.train import track_of
from trainpath.engine.physics import optimiser
from trainpath.engine.physics.mesh import Mesh, cell_times_s, cell_work, forces_of, mesh_of
from trainpath.engine.physics.optimiser import Ints, Marks
from trainpath.engine.physics.track import Stretch, capped, stretches, traction_for, ways_along
from trainpath.engine.physics.traction import KMH, Floats, Traction

# Times are whole seconds. To hit each exactly, a driver would have to fidget.
PASSING_LEEWAY_S = 1.0
_ESTIMATED_LEEWAY_S = 8.0


class StretchRun(NamedTuple):
    """The run over one stretch. Times count from its start, and work is in J/kg."""

    mesh: Mesh
    energy: Floats  # by node
    run_s: Floats  # by cell
    wheel: Floats
    supply: Floats
    off_s: float  # the furthest that it is from any of its times


@dataclass(frozen=True, eq=False)
class Drive:
    """A train's run as a row of points, between which the acceleration is steady.

    A stop on the way is two points at one place: the arrival and the departure.
    """

    traction: Traction
    parts: tuple[StretchRun, ...]
    departures_s: tuple[int, ...]  # of each part

    @property
    def energy_kwh(self) -> float:
        """From the supply, less what is regenerated."""
        return self.traction.kwh * sum(float(part.supply.sum()) for part in self.parts)

    @property
    def traction_kwh(self) -> float:
        """At the wheel, while pulling."""
        return self.traction.kwh * sum(float(p.wheel.clip(0).sum()) for p in self.parts)

    @property
    def starts_kwh(self) -> float:
        """The part of `energy_kwh` that the speed gained from each start costs."""
        lost, total = 1 / self.traction.efficiency - self.traction.regeneration, 0.0
        for part in self.parts:
            if part.energy[0] == 0:
                rising = np.append(np.diff(part.energy) > 1e-3 * part.mesh.cells.length_m, False)
                gained = lost * float(part.energy[np.argmin(rising)])
                total += min(gained, max(0.0, float(part.supply.sum())))
        return self.traction.kwh * total

    @property
    def off_s(self) -> float:
        """The furthest that it is from any of its times: about a second, if it can keep them."""
        return max(part.off_s for part in self.parts)

    @cached_property
    def at_m(self) -> Floats:
        """By point, from the origin."""
        return np.cumsum(self._by_point([part.mesh.cells.length_m for part in self.parts]))

    @cached_property
    def time_s(self) -> Floats:
        """By point. Each stretch starts on time, even if the one before could not end so."""
        pairs = zip(self.parts, self.departures_s, strict=True)
        return np.concatenate([np.cumsum(np.append(left_s, part.run_s)) for part, left_s in pairs])

    @cached_property
    def speed_kmh(self) -> Floats:
        """By point."""
        return KMH * np.sqrt(2 * np.concatenate([part.energy for part in self.parts]))

    @cached_property
    def wheel_kwh(self) -> Floats:
        """On the way to each point; negative for braking."""
        return self.traction.kwh * self._by_point([part.wheel for part in self.parts])

    @cached_property
    def supply_kwh(self) -> Floats:
        """On the way to each point."""
        return self.traction.kwh * self._by_point([part.supply for part in self.parts])

    @cached_property
    def limit_kmh(self) -> Floats:
        """On the way to each point, as it binds the front of this train; 0 at a start."""
        return self._by_point([part.mesh.limits_kmh for part in self.parts])

    @cached_property
    def gradient_permille(self) -> Floats:
        """On the way to each point."""
        return self._by_point([part.mesh.gradients_permille for part in self.parts])

    @cached_property
    def legs(self) -> Ints:
        """For each leg, its first and its last point."""
        begins = np.cumsum([0, *(len(part.energy) for part in self.parts)])
        pairs = zip(self.parts, begins, strict=False)
        return np.array([ends for part, at in pairs for ends in pairwise(part.mesh.calls + at)])

    @staticmethod
    def _by_point(by_cell: list[Floats]) -> Floats:
        return np.concatenate([each for values in by_cell for each in ([0.0], values)])


class TimedStretch(NamedTuple):
    """All that the run over one stretch depends on."""

    stretch: Stretch
    slowest_kmh: float
    times_s: tuple[float, ...]  # from its start to each further call
    leeways_s: tuple[float, ...]  # at each of those but the last


def drive(timetable: Timetable, train: Train) -> Drive:
    """The run that keeps a train's times with the least energy, or comes as near as it can."""
    departures_s, schedules = zip(*schedules_of(timetable, train), strict=True)
    parts = tuple([run_in_time(*schedule) for schedule in schedules])
    return Drive(traction_for(timetable, train), parts, departures_s)


def schedules_of(timetable: Timetable, train: Train) -> Iterator[tuple[int, TimedStretch]]:
    """The departure and the schedule of each stretch."""
    calls, slowest_kmh, first = train.calls, timetable.stock_of(train).slowest_kmh, 0
    for stretch in stretches_of(timetable, train):
        left_s, timed = calls[first].departure_s, calls[first + 1 : first + 1 + len(stretch.ways)]
        leeways_s = [_ESTIMATED_LEEWAY_S if c.estimated else PASSING_LEEWAY_S for c in timed[:-1]]
        times_s = tuple([call.arrival_s - left_s for call in timed])
        yield left_s, TimedStretch(stretch, slowest_kmh, times_s, tuple(leeways_s))
        first += len(stretch.ways)


def drive_flat_out(timetable: Timetable, train: Train) -> Drive:
    """The run in the least time, without a supplement, from its departure and with its dwells."""
    traction, parts, departures_s, first = traction_for(timetable, train), [], [], 0
    left_s = train.departure_s
    for stretch in stretches_of(timetable, train):
        mesh = mesh_of(stretch, timetable.stock_of(train).slowest_kmh)
        parts.append(part_of(traction, mesh, mesh.flat_out))
        departures_s.append(left_s)
        call = train.calls[first := first + len(stretch.ways)]
        left_s += int(np.ceil(parts[-1].run_s.sum())) + call.departure_s - call.arrival_s
    return Drive(traction, tuple(parts), tuple(departures_s))


def stretches_of(timetable: Timetable, train: Train) -> tuple[Stretch, ...]:
    """A train's run cut from stand to stand, under the speed restrictions that it meets."""
    ways = ways_along(timetable.network, train.route)
    if timetable.restrictions or timetable.slow_trains:
        ways = tuple(map(capped, ways, restrictions_kmh(timetable, train)))
    stands = tuple([call.stands for call in train.calls])
    return stretches(traction_for(timetable, train), ways, stands)


def restrictions_kmh(timetable: Timetable, train: Train) -> list[float | None]:
    """For each leg, the speed that works or a marked fault hold it to, if any."""
    found = []
    slow = [mark for mark in timetable.slow_trains if mark.train == train.id]
    for k, (call, following) in enumerate(pairwise(train.calls)):
        speeds_kmh = [mark.speed_kmh for mark in slow if mark.covers(k)]
        ends = {call.station, following.station}
        for item in timetable.restrictions:
            if item.speed_kmh is None or {item.start, item.end} != ends:
                continue
            days = (call.departure_s - item.until_s) // DAY_S + 1 if timetable.daily else 0
            entry_s, exit_s = call.departure_s - days * DAY_S, following.arrival_s - days * DAY_S
            known = item.known_s is None or entry_s >= item.known_s
            track = track_of(timetable.network.section(*ends), call)
            inside = entry_s < item.until_s and exit_s > item.from_s
            speeds_kmh += [item.speed_kmh] * (inside and known and item.track in (None, track))
        found.append(min(speeds_kmh, default=None))
    return found


@lru_cache(maxsize=2048)
def run_in_time(
    stretch: Stretch, slowest_kmh: float, times_s: Sequence[float], leeways_s: Sequence[float]
) -> StretchRun:
    """One stretch with the least energy, given the time at each call after the first."""
    mesh = mesh_of(stretch, slowest_kmh)
    due_s, leeway_s = np.array([0.0, *times_s]), np.array([1.0, *leeways_s, 0.05])
    least_s = np.append(0.0, np.cumsum(cell_times_s(mesh, mesh.flat_out)))[mesh.calls]
    # No call is reached before flat out from the earliest time at any call before it.
    soonest_s = due_s - leeway_s
    soonest_s[0] = 0.0
    soonest_s = least_s + np.maximum.accumulate(soonest_s - least_s)
    if np.all(due_s[-1] - least_s[-1] < 0.1) and np.all(due_s - leeway_s <= least_s + 0.1):
        energy = mesh.flat_out
    else:
        none = np.zeros(len(due_s))
        latest_s = np.maximum(due_s + leeway_s, soonest_s + 0.1)
        marks = Marks(
            mesh.calls, np.zeros(len(due_s), np.int64), due_s - leeway_s, latest_s, *[none] * 4
        )
        guess, mesh = first_guess(mesh, np.diff(due_s))
        energy, _ = optimiser.solve(forces_of(stretch.traction), mesh.cells, marks, guess, due_s)
    part = part_of(stretch.traction, mesh, energy)
    off_s = np.abs(np.cumsum(part.run_s)[mesh.calls[1:] - 1] - due_s[1:])
    return part._replace(off_s=float(np.max(off_s - (leeway_s[1:] - PASSING_LEEWAY_S).clip(0))))


def part_of(traction: Traction, mesh: Mesh, energy: Floats) -> StretchRun:
    """What it takes to run a mesh with this energy at each node."""
    return StretchRun(
        mesh, energy, cell_times_s(mesh, energy), *cell_work(traction, mesh, energy), 0.0
    )


def first_guess(mesh: Mesh, legs_s: Floats) -> tuple[Floats, Mesh]:
    """A start for the optimiser: flat out, slowed to each leg's time, on a mesh that allows it."""
    most, cells, counts = mesh.flat_out, mesh.cells, np.diff(mesh.calls)
    least_s = np.add.reduceat(cell_times_s(mesh, most), mesh.calls[:-1])
    share = np.repeat(np.minimum(0.95, least_s / np.maximum(1.0, legs_s)) ** 2, counts)
    energy = np.append(most[0], most[1:] * share)
    cells = cells._replace(least_energy=np.minimum(cells.least_energy, 0.9 * energy[1:]))
    return energy, mesh._replace(cells=cells)
