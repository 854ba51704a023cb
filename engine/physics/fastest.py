"""The run in the least time: full power, hold the limit, and brake at the last moment.

It is plain Python, since the checker and the editors need it in the window's own process. A speed
is carried as `energy`, half its square, which changes linearly with distance at a steady force.
"""

import math
from functools import lru_cache
from typing import NamedTuple

from trainpath.engine.model.network import Piece
from trainpath.engine.physics.track import Stretch
from trainpath.engine.physics.traction import AT_ONCE_MS2, KMH, Traction

# A step changes the speed by about this much, and takes at most so long.
_STEP_MS, _STEP_S = 1.0, 15.0
_STALLED_MS = 0.3
# A train that is in a timetable gets up its climbs somehow. If it would stall, it is taken to be
# helped up at this speed.
BANKED_MS, BANKING_PER_S = 10 / KMH, 0.02

Point = tuple[float, float]  # metres into a piece, and the speed there


class PieceRun(NamedTuple):
    """Flat out over one piece. Between two points the acceleration is steady."""

    piece: Piece
    entry_ms: float
    ceiling_ms: float  # at its end, so that the train can brake for what lies ahead
    time_s: float
    points: list[Point]
    stalls: bool

    @property
    def exit_ms(self) -> float:
        return self.points[-1][1]


@lru_cache(maxsize=32_768)
def flat_out(stretch: Stretch) -> tuple[tuple[PieceRun, ...], ...]:
    """Run a stretch in the least time, section by section and piece by piece."""
    traction, pieces = stretch.traction, [piece for way in stretch.ways for piece in way]
    ceilings_ms, speed_ms = [], 0.0 if stretch.stops else math.inf
    for length_m, kmh, _ in reversed(pieces):
        ceilings_ms.append(speed_ms := min(speed_ms, kmh / KMH))
        speed_ms = min(kmh / KMH, math.sqrt(speed_ms**2 + 2 * traction.braking_ms2 * length_m))
    speed_ms *= not stretch.starts
    found = []
    for way in stretch.ways:
        passages = []
        for piece in way:
            passages.append(passage := cross(traction, piece, speed_ms, ceilings_ms.pop()))
            speed_ms = passage.exit_ms
        found.append(tuple(passages))
    return tuple(found)


@lru_cache(maxsize=32_768)
def least_times_s(stretch: Stretch) -> tuple[float, ...]:
    """The least running time in each section of a stretch."""
    return tuple([sum([passage.time_s for passage in leg]) for leg in flat_out(stretch)])


@lru_cache(maxsize=32_768)
def cross(
    traction: Traction, piece: Piece, entry_ms: float, ceiling_ms: float, banked: bool = False
) -> PieceRun:
    """Run one piece flat out, to leave it at no more than `ceiling_ms`."""
    length_m, kmh, permille = piece
    limit_ms, braking = kmh / KMH, traction.braking_ms2
    top, last = limit_ms**2 / 2, ceiling_ms**2 / 2
    brake_from_m = length_m - (top - last) / braking
    pulls, drag_b, drag_c = traction.pulls_ms2, traction.drag_b, traction.drag_c
    steady = traction.drag_a + traction.gravity_ms2 * permille

    def gain_ms2(speed_ms: float) -> float:
        whole = int(speed_ms * KMH)
        if whole < 0 or whole + 1 >= len(pulls):
            own = traction.pull_ms2(max(0.0, speed_ms))
        else:
            own = pulls[whole] + (speed_ms * KMH - whole) * (pulls[whole + 1] - pulls[whole])
        own -= steady + (drag_b + drag_c * speed_ms) * speed_ms
        return max(own, (BANKED_MS - speed_ms) * BANKING_PER_S) if banked else own

    at_m, speed, time_s = 0.0, entry_ms, 0.0
    points: list[Point] = []
    while (left_m := length_m - at_m) > 1e-9 or not points:
        energy, gain = speed * speed / 2, gain_ms2(speed)
        under_curve = last + braking * left_m - energy
        if under_curve < 1e-6 and gain > -braking:
            run_m, new = left_m, ceiling_ms
        elif energy > top - 1e-6 and gain >= 0:
            run_m, new = min(left_m, brake_from_m - at_m), limit_ms
        elif speed < _STALLED_MS and gain_ms2(_STALLED_MS) <= 0.002 and not banked:
            return cross(traction, piece, entry_ms, ceiling_ms, True)
        else:
            gain = gain if speed > 0 else max(gain, 0.002)
            if gain > AT_ONCE_MS2 / 2:
                run_m = left_m
            else:
                step_s = _STEP_MS / max(abs(gain), _STEP_MS / _STEP_S)
                if gain < 0:
                    step_s = min(step_s, max(speed, 0.1) / -gain / 3)
                if speed < 6:
                    # At a crawl the effort may fall so steeply that a long step would overshoot.
                    step_s = min(step_s, 0.15 / (abs(gain_ms2(speed + 0.3) - gain) + 1e-9))
                step_s = min(step_s, left_m / (speed + 1e-9))
                gain = gain_ms2(speed + gain * step_s / 2)
                gain = gain if speed > 0 else max(gain, 0.002)
                run_m = (speed + gain * step_s / 2) * step_s
                run_m = left_m if run_m > 0.9 * left_m else run_m
            if gain > 0:
                run_m = min(run_m, max(1e-9, (top - energy) / gain))
            if gain > -braking:
                run_m = min(run_m, max(1e-9, under_curve / (gain + braking)))
            energy = min(energy + gain * run_m, top, last + braking * (left_m - run_m))
            new = math.sqrt(2 * max(energy, 1e-4 * (run_m < left_m or last > 0)))
        at_m += run_m
        time_s += 2 * run_m / (speed + new or 1.0)
        points.append((at_m, speed := new))
    return PieceRun(piece, entry_ms, ceiling_ms, time_s, points, banked)


def from_speed(traction: Traction, ahead: list[PieceRun], speed_ms: float) -> list[PieceRun]:
    """Run pieces again from a lower speed, as far as that makes a difference."""
    again = []
    for passage in ahead:
        if speed_ms > passage.entry_ms - 0.01:
            break
        again.append(cross(traction, passage.piece, speed_ms, passage.ceiling_ms))
        speed_ms = again[-1].exit_ms
    return again


def to_rest(traction: Traction, behind: list[PieceRun]) -> list[PieceRun]:
    """Run pieces again, the last one first, so as to stop at its end."""
    again, ceiling_ms = [], 0.0
    for passage in behind:
        if ceiling_ms >= passage.exit_ms:
            break
        entry_ms = math.sqrt(ceiling_ms**2 + 2 * traction.braking_ms2 * passage.piece[0])
        again.append(cross(traction, passage.piece, min(entry_ms, passage.entry_ms), ceiling_ms))
        ceiling_ms = entry_ms
    return again
