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
from trainpath.engine.physics.fastest import Passage, flat_out, from_speed, least_times_s, to_rest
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
    return route_legs(
        traction_for(timetable, train),
        ways_along(timetable.network, train.route),
        tuple([call.stop for call in calls]),
        tuple([call.stop or call.departure_s > call.arrival_s for call in calls]),
        supplements_percent(train),
    )


def supplements_percent(train: Train) -> tuple[float, ...]:
    """For each leg, that of the booked stop before it."""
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
    """Whole seconds, rounded up, from pass to pass."""
    # The small allowance keeps an exact 300.0 that floats make 300.00000001 at 300.
    return math.ceil(length_km * 3600 / speed_kmh - 1e-6)


@lru_cache(maxsize=8192)
def route_legs(
    traction: Traction,
    ways: tuple[Way, ...],
    booked: tuple[bool, ...],
    stands: tuple[bool, ...],
    supplements: tuple[float, ...],
) -> tuple[Leg, ...]:
    """The same from a run's parts, with a flag for each call and a supplement for each leg."""
    legs: list[Leg] = []
    for stretch in stretches(traction, ways, booked):
        first = len(legs)
        own = stands[first : first + len(stretch.ways) + 1]
        legs += _stretch_legs(stretch, own, 1 + supplements[first] / 100)
    return tuple(legs)


@lru_cache(maxsize=32_768)
def _stretch_legs(stretch: Stretch, stands: tuple[bool, ...], factor: float) -> tuple[Leg, ...]:
    by_leg, count = flat_out(stretch), len(stretch.ways)
    times_s = [factor * time_s for time_s in least_times_s(stretch)]
    spread_s = [0.0] * count  # of the unbooked stops that it makes, beyond the legs beside them
    ends = []
    for k in range(count):
        stalls, parts = False, []
        for way, booked in (1, k == 0 and stretch.starts), (-1, k == count - 1 and stretch.stops):
            if booked:
                parts.append((round(factor * _booked_loss_s(by_leg[k], way)), 0, True))
                continue
            losses_s, stalled = _losses_s(stretch.traction, by_leg[k::way], way)
            stalls |= stalled and way > 0
            within_s = math.floor(factor * losses_s[0] + 1e-6)
            if stands[k + (way < 0)]:
                parts.append((within_s, within_s, False))
                for further, lost_s in enumerate(losses_s[1:], 1):
                    spread_s[k + way * further] += factor * lost_s
            else:
                parts.append((math.ceil(factor * sum(losses_s) - _HAIR_S), within_s, False))
        ends.append((*parts, stalls))
    legs = []
    totals_s = whole_seconds([own + more for own, more in zip(times_s, spread_s, strict=True)])
    for k, (start, stop, stalls) in enumerate(ends):
        way, booked_s = stretch.ways[k], start[0] * start[2] + stop[0] * stop[2]
        length_m = sum(piece[0] for piece in way)
        legs.append(
            Leg(
                free_s=totals_s[k] - booked_s,
                start_s=start[0],
                stop_s=stop[0],
                floor_s=min(totals_s[k], math.floor(times_s[k] + 1e-6)),
                unbooked_start_s=start[1],
                unbooked_stop_s=stop[1],
                booked_s=booked_s,
                stalls=stalls,
                length_m=length_m,
                gradient_permille=sum(piece[0] * piece[2] for piece in way) / length_m,
                limit_kmh=max(piece[1] for piece in way),
            )
        )
    return tuple(legs)


def _losses_s(
    traction: Traction, by_leg: Sequence[Sequence[Passage]], way: int
) -> tuple[list[float], bool]:
    """What a start (`way` 1) or a stop (-1) costs each leg from there, and whether it stalls."""
    owners = [k for k, passages in enumerate(by_leg) for _ in passages]
    passages = [passage for leg in by_leg for passage in leg[::way]]
    again = from_speed(traction, passages, 0.0) if way > 0 else to_rest(traction, passages)
    losses_s = [0.0] * (owners[max(0, len(again) - 1)] + 1)
    for owner, was, now in zip(owners, passages, again, strict=False):
        losses_s[owner] += max(0.0, now.time_s - was.time_s)
    return losses_s, any(passage.stalls for passage in again)


def _booked_loss_s(passages: Sequence[Passage], way: int) -> float:
    """The time lost in a leg while the speed rises from rest, or with `way` -1 falls to it."""
    lost_s = run_m = peak_ms = 0.0
    for step_m, low_ms, high_ms in _steps(passages, way):
        if high_ms <= low_ms:
            break
        lost_s, run_m, peak_ms = lost_s + 2 * step_m / (low_ms + high_ms), run_m + step_m, high_ms
    return lost_s - run_m / peak_ms if peak_ms else 0.0


def _steps(passages: Sequence[Passage], way: int) -> Iterator[tuple[float, float, float]]:
    for passage in passages[::way]:
        points = [(0.0, passage.entry_ms), *passage.points][::way]
        for (from_m, from_ms), (to_m, to_ms) in pairwise(points):
            yield abs(to_m - from_m), from_ms, to_ms
