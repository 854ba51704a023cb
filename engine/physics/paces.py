"""A new train's tables for the searches: a few paces, and what it takes to change between them.

A pace is one least-energy run over the whole route, from flat out down to the slowest speed. A
search gives each leg a pace. To take up a quicker one costs time. To drop to a slower one costs the
energy that goes into the brakes, which is what must be bought again to regain the speed.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from trainpath.engine.physics.driving import StretchRun
from trainpath.engine.physics.fastest import PieceRun, flat_out, from_speed
from trainpath.engine.physics.timing import HURRY, Course, alone, leg_times_s
from trainpath.engine.physics.track import capped
from trainpath.engine.physics.traction import KMH, Floats

PACES = 6
STALLS_S = 6 * 3600  # stands for the time to regain a speed that cannot be regained
_OVERSPEED = 1.1  # a pace may run so much faster than it holds, downhill


class Paces(NamedTuple):
    """By leg and pace, the quickest first; the last two by leg, pace before it and its own."""

    times_s: Floats
    kwh: Floats  # without the speed that it gains or loses, which adds up to nothing
    stop_kwh: Floats  # for an unbooked stop at its end
    regain_s: Floats
    change_kwh: Floats
    kwh_per_s: Floats  # by pace alone: the most that a second more can save
    economical: int  # the pace that is cheapest on an empty line


@lru_cache(maxsize=64)
def paces_of(course: Course, per_s: float) -> Paces:
    """The tables of a train for which a second is worth so much."""
    traction = course.traction
    runs, prices, economical = _runs(course, per_s)

    def by_leg(values: list[Floats]) -> Floats:
        pairs = zip(values, runs, strict=True)
        return np.column_stack([np.add.reduceat(each, run.mesh.calls[:-1]) for each, run in pairs])

    at_calls = np.column_stack([run.energy[run.mesh.calls] for run in runs])
    entering, leaving = at_calls[:-1], at_calls[1:]
    lost = 1 / traction.efficiency - traction.regeneration
    kwh = by_leg([run.supply for run in runs]) - (leaving - entering) / traction.efficiency
    # Speed that it can coast off, in place of pulling, is not lost.
    pulled = by_leg([run.wheel.clip(0) for run in runs])
    braked = (entering[:, :, None] - entering[:, None, :] - pulled[:, None, :] / 2).clip(0)
    braked[0] = 0
    return Paces(
        times_s=np.maximum.accumulate(by_leg([run.run_s for run in runs]), axis=1),
        kwh=traction.kwh * kwh,
        stop_kwh=traction.kwh * lost * leaving,
        regain_s=_regain_s(course, runs, np.sqrt(2 * entering)),
        change_kwh=traction.kwh * lost * braked,
        kwh_per_s=traction.kwh * np.array(prices),
        economical=economical,
    )


def _runs(course: Course, per_s: float) -> tuple[list[StretchRun], list[float], int]:
    """Evenly spread in the logarithm of speed, each with its price of time; and the economical."""
    traction, quickest = course.traction, alone(course, HURRY)
    top_ms = float(np.sqrt(2 * quickest.energy.max()))
    speeds_ms = np.geomspace(top_ms, min(course.slowest_kmh / KMH, top_ms * 2 / 3), PACES)
    runs, prices = [quickest], [HURRY]
    for speed_ms in speeds_ms[1:].tolist():
        cap_kmh = round(speed_ms * KMH * _OVERSPEED, 1)
        slowed = tuple(
            stretch._replace(ways=tuple(capped(way, cap_kmh) for way in stretch.ways))
            for stretch in course.stretches
        )
        # The price of time at which that is the best speed to hold.
        holds = speed_ms**2 * (traction.drag_b + 2 * traction.drag_c * speed_ms)
        price = max(holds / traction.efficiency, per_s * (speed_ms / top_ms) ** 3)
        stalls = any(p.stalls for each in slowed for leg in flat_out(each) for p in leg)
        runs.append(alone(course if stalls else course._replace(stretches=slowed), price))
        prices.append(price)
    best = alone(course, per_s)
    totals_s = np.array([run.run_s.sum() for run in runs])
    nearest = int(np.argmin(np.abs(np.log(totals_s / best.run_s.sum()))))
    if best.run_s.sum() > 1.005 * totals_s[0]:
        nearest = max(1, nearest)
    runs[nearest], prices[nearest] = best, per_s
    order = sorted(range(PACES), key=lambda n: round(float(leg_times_s(runs[n]).sum()), 1))
    return [runs[n] for n in order], [prices[n] for n in order], order.index(nearest)


def _regain_s(course: Course, runs: list[StretchRun], entry_ms: Floats) -> Floats:
    """How far a train that enters at one pace falls behind another, pulling as hard as it can."""
    lags_s = np.zeros((*entry_ms.shape, PACES))
    places_m = [np.append(0.0, np.cumsum(run.mesh.cells.length_m)) for run in runs]
    clocks_s = [np.append(0.0, np.cumsum(run.run_s)) for run in runs]
    k = 0
    for stretch in course.stretches:
        by_leg = flat_out(stretch)
        for n in range(1, len(by_leg)):
            ahead = [passage for passages in by_leg[n:] for passage in passages]
            for before, speed_ms in enumerate(entry_ms[k + n].tolist()):
                quicker = np.flatnonzero(entry_ms[k + n] > speed_ms + 0.3).tolist()
                again = from_speed(course.traction, ahead, speed_ms) if quicker else []
                if any(passage.stalls for passage in again):
                    lags_s[k + n, before] = STALLS_S
                    continue
                at_m, time_s = _timed(again)
                for pace in quicker:
                    node = runs[pace].mesh.calls[k + n]
                    own_s = np.interp(at_m + places_m[pace][node], places_m[pace], clocks_s[pace])
                    lags_s[k + n, before, pace] = np.max(time_s - own_s) + clocks_s[pace][node]
        k += len(by_leg)
    return lags_s


def _timed(passages: list[PieceRun]) -> tuple[Floats, Floats]:
    points, begun_m = [(0.0, passages[0].entry_ms if passages else 1.0)], 0.0
    for passage in passages:
        points += [(begun_m + at_m, speed_ms) for at_m, speed_ms in passage.points]
        begun_m += passage.piece[0]
    at_m, speed_ms = np.array(points).T
    return at_m, np.append(0.0, np.cumsum(2 * np.diff(at_m) / (speed_ms[1:] + speed_ms[:-1])))
