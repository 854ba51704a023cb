"""A train's least times section by section, and what starting and stopping add to them.

A leg is one section of one train's run. Its time is that of the run flat out between the booked
stops, so a heavy train that takes three sections to get up to speed is slow in all three.
"""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import NamedTuple

from trainpath.engine.model import Call, Timetable, Train
from trainpath.engine.physics.fastest import PieceRun, flat_out, from_speed, least_times_s, to_rest
from trainpath.engine.physics.track import Stretch, Way, stretches, traction_for, ways_along
from trainpath.engine.physics.traction import Traction

# An ideal train's hundredths of a second are not rounded up to a whole one.
_HAIR_S = 0.02


class Leg(NamedTuple):
    """Whole seconds, with the supplement. The solvers add them up; `needed_s` is the rule.

    A stop that the train does not make yet is charged in full to the two legs beside it, even if
    the loss spreads further. So the sums never promise a time that the train cannot keep.
    """

    free_s: int  # the least time, less what its ends add
    start_s: int  # added if it stands at the near end
    stop_s: int  # and at the far one
    floor_s: int  # the least with its booked stops alone, rounded down
    unbooked_start_s: int  # what another stop adds within this leg
    unbooked_stop_s: int
    booked_s: int  # the part of `floor_s` that its booked stops add
    stalls: bool  # if it has to start from the near end
    length_m: float
    gradient_permille: float  # the mean
    limit_kmh: float  # the highest

    def additions_s(self, starts: bool, stops: bool) -> int:
        return self.start_s * starts + self.stop_s * stops

    def unbooked_s(self, starts: bool, stops: bool) -> int:
        return self.unbooked_start_s * starts + self.unbooked_stop_s * stops

    def moving_s(self, call: Call, following: Call) -> int:
        """The time between two calls, less what starting and stopping add."""
        lost_s = self.start_s * call.stands + self.stop_s * following.stands
        return following.arrival_s - call.departure_s - lost_s


def legs_of(timetable: Timetable, train: Train) -> tuple[Leg, ...]:
    """The legs of a train, by its stops and its stock. Its times play no part."""
    calls = train.calls
    return _route_legs(
        traction_for(timetable, train),
        ways_along(timetable.network, train.route),
        tuple([call.stop for call in calls]),
        tuple([call.stop or call.departure_s > call.arrival_s for call in calls]),
        supplements_percent(train),
    )


def supplements_percent(train: Train) -> tuple[float, ...]:
    """The running-time supplement of each leg: that of the booked stop before it."""
    found, percent = [], train.supplement_percent
    for k, call in enumerate(train.calls[:-1]):
        if call.stop or k == 0:
            own = call.supplement_percent
            percent = train.supplement_percent if own is None else own
        found.append(percent)
    return tuple(found)


def whole_seconds(times_s: Sequence[float]) -> list[int]:
    """Each leg's time, rounded up along the way so that many legs lose no more than one."""
    passing_s = [math.ceil(time_s - _HAIR_S) for time_s in accumulate(times_s, initial=0.0)]
    return [after - before for before, after in pairwise(passing_s)]


def time_at_speed_s(length_km: float, speed_kmh: float) -> int:
    """The time from pass to pass at a steady speed, rounded up to whole seconds."""
    # The small allowance keeps an exact 300.0 that floats make 300.00000001 at 300.
    return math.ceil(length_km * 3600 / speed_kmh - 1e-6)


@lru_cache(maxsize=8192)
def _route_legs(
    traction: Traction,
    ways: tuple[Way, ...],
    booked: tuple[bool, ...],
    stands: tuple[bool, ...],
    supplements: tuple[float, ...],
) -> tuple[Leg, ...]:
    """The legs of a run from its parts, with a flag for each call and a supplement for each leg."""
    legs: list[Leg] = []
    for stretch in stretches(traction, ways, booked):
        first = len(legs)
        own = stands[first : first + len(stretch.ways) + 1]
        legs += _stretch_legs(stretch, own, 1 + supplements[first] / 100)
    return tuple(legs)


@lru_cache(maxsize=32_768)
def _stretch_legs(stretch: Stretch, stands: tuple[bool, ...], factor: float) -> tuple[Leg, ...]:
    times_s = [factor * time_s for time_s in least_times_s(stretch)]
    plain, losses_s = _plain_legs(stretch, factor)
    if not any(stands[k + way] for k, way in losses_s):
        return plain
    legs = list(plain)
    for (k, far), lost_s in losses_s.items():
        # The loss of an unbooked stop that it makes is spread over the legs that bear it.
        if stands[k + far]:
            leg = legs[k]
            within = {"stop_s": leg.unbooked_stop_s} if far else {"start_s": leg.unbooked_start_s}
            legs[k] = leg._replace(**within)  # type: ignore[arg-type]
            for further, each_s in enumerate(lost_s[1:], 1):
                times_s[k - further if far else k + further] += each_s
    return tuple(
        leg if leg.free_s + leg.booked_s == total_s else leg._replace(free_s=total_s - leg.booked_s)
        for leg, total_s in zip(legs, whole_seconds(times_s), strict=True)
    )


@lru_cache(maxsize=32_768)
def _plain_legs(
    stretch: Stretch, factor: float
) -> tuple[tuple[Leg, ...], dict[tuple[int, int], list[float]]]:
    """The legs without unbooked stops, and the losses of one at each near (0) and far end (1)."""
    by_leg, legs, losses_s = flat_out(stretch), [], {}
    times_s = [factor * time_s for time_s in least_times_s(stretch)]
    for k, (way, total_s) in enumerate(zip(stretch.ways, whole_seconds(times_s), strict=True)):
        added_s, within_s, booked_s, stalls = [0, 0], [0, 0], 0, False
        is_booked = k == 0 and stretch.starts, k == len(by_leg) - 1 and stretch.stops
        for far, step in enumerate((1, -1)):
            if is_booked[far]:
                added_s[far] = round(factor * _booked_loss_s(by_leg[k], step))
                booked_s += added_s[far]
                continue
            lost_s, stalled = _losses_s(stretch.traction, by_leg[k::step], step)
            losses_s[k, far] = lost_s = [factor * each_s for each_s in lost_s]
            added_s[far] = math.ceil(sum(lost_s) - _HAIR_S)
            within_s[far] = math.floor(lost_s[0] + 1e-6)
            stalls |= stalled and not far
        length_m = round(sum(piece[0] for piece in way), 4)
        legs.append(
            Leg(
                free_s=total_s - booked_s,
                start_s=added_s[0],
                stop_s=added_s[1],
                floor_s=min(total_s, math.floor(times_s[k] + 1e-6)),
                unbooked_start_s=within_s[0],
                unbooked_stop_s=within_s[1],
                booked_s=booked_s,
                stalls=stalls,
                length_m=length_m,
                gradient_permille=sum(piece[0] * piece[2] for piece in way) / length_m,
                limit_kmh=max(piece[1] for piece in way),
            )
        )
    return tuple(legs), losses_s


def _losses_s(
    traction: Traction, by_leg: Sequence[Sequence[PieceRun]], way: int
) -> tuple[list[float], bool]:
    """What a start (`way` 1) or a stop (-1) costs each leg from there, and whether it stalls."""
    owners = [k for k, passages in enumerate(by_leg) for _ in passages]
    passages = [passage for leg in by_leg for passage in leg[::way]]
    again = from_speed(traction, passages, 0.0) if way > 0 else to_rest(traction, passages)
    losses_s = [0.0] * (owners[max(0, len(again) - 1)] + 1)
    for owner, was, now in zip(owners, passages, again, strict=False):
        losses_s[owner] += max(0.0, now.time_s - was.time_s)
    return losses_s, any(passage.stalls for passage in again)


def _booked_loss_s(passages: Sequence[PieceRun], way: int) -> float:
    """The time lost in a leg while the speed rises from rest, or with `way` -1 falls to it."""
    lost_s = run_m = peak_ms = 0.0
    for step_m, low_ms, high_ms in _steps(passages, way):
        if high_ms <= low_ms:
            break
        lost_s, run_m, peak_ms = lost_s + 2 * step_m / (low_ms + high_ms), run_m + step_m, high_ms
    return lost_s - run_m / peak_ms if peak_ms else 0.0


def _steps(passages: Sequence[PieceRun], way: int) -> Iterator[tuple[float, float, float]]:
    for passage in passages[::way]:
        points = [(0.0, passage.entry_ms), *passage.points][::way]
        for (from_m, from_ms), (to_m, to_ms) in pairwise(points):
            yield abs(to_m - from_m), from_ms, to_ms
