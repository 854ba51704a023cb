"""Blocking times: from when a train needs a block clear until it has left it, after Pachl.

A train is taken to run a section at one speed, but for starting and stopping at its ends.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from trainpath.engine.model import RollingStock, Section
from trainpath.engine.physics.traction import KMH, Floats, traction_of

# Releasing and setting the route, and the driver's sight of the signal.
SIGNALLING_S = 20
SETTING_S = 8  # the part of that until the next signal clears
_STATION_M = 400.0  # a station's block ends where trains stop, and is at most 40 % of the section
_HOME_M = 1200.0  # a signal this near the end of a section is the station's home signal
_SHORTEST_M = 100.0  # also the steps of a moving block
_WEAKEST_MS2 = 0.05
_SPEED_STEP = 1.05
_USUAL_SHARE = 0.75  # of its top speed, that a train keeps up over a long approach


class SectionRun(NamedTuple):
    """How a train is planned to run a section. Speeds go in steps, so that many run alike."""

    forward: bool
    starts: bool
    stops: bool
    speed_step: int


class Stairway(NamedTuple):
    """For each block, in seconds from entering the section."""

    needed_s: Floats
    cleared_s: Floats
    run_s: float


def length_m(section: Section) -> float:
    """A section's length as its signals and blocks are laid out on it."""
    return sum([piece[0] for piece in section.pieces_from(section.start)])


def speed_step(section: Section, run_s: float) -> int:
    """Class a running time by its mean speed, so that like runs share their blocking times."""
    return math.floor(math.log(max(1.0, length_m(section) / max(1.0, run_s)), _SPEED_STEP))


def station_block_m(section: Section) -> float:
    """The length of the block at either end of a section, where no signal says otherwise."""
    return min(_STATION_M, 0.4 * length_m(section))


@lru_cache(maxsize=4096)
def block_edges_m(section: Section, forward: bool) -> tuple[float, ...] | None:
    """Where a section's blocks begin and end, the station's last. None if not known."""
    whole_m = length_m(section)
    home_m = whole_m - station_block_m(section)
    if signals_km := section.signals_km if forward else section.signals_back_km:
        edges_m = [0.0]
        for at_m in sorted(1000 * km if forward else whole_m - 1000 * km for km in signals_km):
            if edges_m[-1] + _SHORTEST_M <= at_m <= whole_m - _SHORTEST_M:
                edges_m.append(at_m)
        has_home = len(edges_m) > 1 and edges_m[-1] >= whole_m - _HOME_M
        return (*edges_m, *([] if has_home else [home_m]), whole_m)
    if section.block_length_m is None:
        return None
    return even_edges_m(section, math.ceil(home_m / max(_SHORTEST_M, section.block_length_m)))


def even_edges_m(section: Section, count: int) -> tuple[float, ...]:
    """Divide a section into so many equal blocks before the station's."""
    whole_m = length_m(section)
    home_m = whole_m - station_block_m(section)
    return (*(home_m * n / count for n in range(count + 1)), whole_m)


def has_cab_signals(section: Section, forward: bool) -> bool:
    """Whether a driver knows at all times how far the line is clear, and not only at signals."""
    signals_km = section.signals_km if forward else section.signals_back_km
    return not signals_km and not section.block_length_m


def _starting_ms2(stock: RollingStock, speed_ms: float, gradient_permille: float = 0.0) -> float:
    """The mean acceleration up to some speed."""
    traction = traction_of(stock)
    gain_ms2 = traction.pull_ms2(speed_ms / 2) - traction.drag_ms2(speed_ms / 2, gradient_permille)
    return max(_WEAKEST_MS2, gain_ms2)


@lru_cache(maxsize=65_536)
def stairway(section: Section, stock: RollingStock, run: SectionRun) -> Stairway:
    """A run's blocking times, in a section whose blocks are known in that direction."""
    edges_m = np.array(block_edges_m(section, run.forward))
    whole_m, braking = edges_m[-1], traction_of(stock).braking_ms2
    mean_ms = _SPEED_STEP**run.speed_step
    gradient = section.gradient_from(section.start if run.forward else section.end)
    starting = _starting_ms2(stock, mean_ms, gradient)
    # The time is length / speed + speed * lost. Where no speed gives it, it never runs steadily.
    lost = run.starts / (2 * starting) + run.stops / (2 * braking)
    run_s = whole_m / mean_ms
    root = math.sqrt(max(0.0, run_s**2 - 4 * lost * whole_m))
    speed_ms = min(2 * whole_m / (run_s + root), math.sqrt(whole_m / lost) if lost else math.inf)

    def time_s(at_m: Floats) -> Floats:
        found_s = at_m / speed_ms
        if run.starts:
            early_m = np.clip(at_m, 0, speed_ms**2 / (2 * starting))
            found_s = np.maximum(0, found_s) + np.sqrt(2 * early_m / starting) - early_m / speed_ms
        if run.stops:
            left_m = np.clip(whole_m - at_m, 0, speed_ms**2 / (2 * braking))
            found_s += speed_ms / (2 * braking) - np.sqrt(2 * left_m / braking) + left_m / speed_ms
        return found_s

    braking_from_m = edges_m[:-1] - speed_ms**2 / (2 * braking)
    if run.starts:
        braking_from_m = np.maximum(braking_from_m, edges_m[:-1] / (1 + starting / braking))
    if not has_cab_signals(section, run.forward):
        braking_from_m = _last_signal_m(edges_m, braking_from_m)
    tail_m = edges_m[1:] + stock.length_m
    cleared_s = time_s(np.minimum(tail_m, whole_m) if run.stops else tail_m)
    if run.stops:
        cleared_s[-1] = -math.inf  # how long it then holds the platform is the station's rule
    return Stairway(time_s(braking_from_m), cleared_s, float(time_s(edges_m[-1:])[0]))


def _last_signal_m(edges_m: Floats, at_m: Floats) -> Floats:
    """The signal at or before each place. The line before the section is taken to be like it."""
    laps, within_m = np.divmod(at_m + 0.01, edges_m[-1])
    return np.asarray(laps * edges_m[-1] + edges_m[np.searchsorted(edges_m, within_m, "right") - 1])


def headways_s(leaders: list[Stairway], followers: list[Stairway]) -> Floats:
    """Headways by leader and follower: the gap at the nearer end when their stairways touch."""
    cleared_s = np.array([each.cleared_s for each in leaders])
    needed_s = np.array([each.needed_s for each in followers])
    entry_s = np.max(cleared_s[:, None] - needed_s[None], axis=2)
    gains_s = np.subtract.outer([each.run_s for each in leaders], [f.run_s for f in followers])
    return np.asarray(np.ceil(entry_s - np.maximum(0, gains_s) - 1e-6) + SIGNALLING_S)


class Clearance(NamedTuple):
    """The blocking time of a train at a station, around its stay."""

    approach_s: int  # before it leaves: from when it needs the line ahead clear
    arrival_s: int  # before it arrives: from when it needs its track
    clearing_s: int  # after it leaves: until its tail is off that track


@lru_cache(maxsize=65_536)
def clearance(section: Section, forward: bool, stock: RollingStock, stands: bool) -> Clearance:
    """A train's blocking time at a section's end: the longest for any speed that a search gives."""
    braking = traction_of(stock).braking_ms2
    top_ms = min(section.speed_kmh, stock.top_speed_kmh) / KMH
    home_m, braking_m = station_block_m(section), top_ms**2 / (2 * braking)
    if edges_m := block_edges_m(section, forward):
        home_m = edges_m[-1] - edges_m[-2]
        if not has_cab_signals(section, forward):
            # The driver has to be told at the last signal before braking for the home signal.
            told_m = _last_signal_m(np.array(edges_m), np.array([edges_m[-2] - braking_m]))
            home_m = edges_m[-1] - float(told_m[0]) - braking_m
    slow_ms = min(top_ms, max(top_ms / 2, stock.slowest_kmh / KMH))
    speeds_ms = (slow_ms, top_ms) if home_m <= _HOME_M else (_USUAL_SHARE * top_ms, top_ms)
    arrival_s = max(home_m / ms + ms / (2 * braking) * (1 + stands) for ms in speeds_ms)
    starting, clearing_s = _starting_ms2(stock, slow_ms), stock.length_m / slow_ms
    if stands:
        # It may have had to wait at the home signal.
        lost, last_m = 1 / (2 * starting) + 1 / (2 * braking), station_block_m(section)
        peak_ms = min(top_ms, math.sqrt(last_m / lost))
        arrival_s = max(arrival_s, last_m / peak_ms + peak_ms * lost + SETTING_S)
        early_m = min(stock.length_m, top_ms**2 / (2 * starting))
        clearing_s = math.sqrt(2 * early_m / starting) + (stock.length_m - early_m) / top_ms
    approach_s = 0 if stands else top_ms / (2 * braking)
    return Clearance(*(math.ceil(s) for s in (approach_s, arrival_s, clearing_s + SETTING_S)))
