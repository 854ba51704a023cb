"""How fast a train may run its sections: as the physics allows, or as it has been seen to."""

import math
from collections.abc import Mapping
from itertools import pairwise

from trainpath.engine.model import Call, Timetable, Train
from trainpath.engine.physics.fastest import PieceRun, flat_out, least_times_s
from trainpath.engine.physics.legs import (
    Leg,
    legs_of,
    supplements_percent,
    time_at_speed_s,
    whole_seconds,
)
from trainpath.engine.physics.track import (
    capped,
    free_stretches,
    stretches,
    traction_for,
    ways_along,
)
from trainpath.engine.rules.occupation import is_due_to_stand


def needed_s(leg: Leg, call: Call, following: Call) -> int:
    """The rule: the least time from one call to the next, as the train stands or passes at each."""
    least_s = leg.floor_s if call.proven_run_s is None else min(leg.floor_s, call.proven_run_s)
    return least_s + leg.unbooked_s(call.stands, following.stands)


def restricted_s(leg: Leg, call: Call, following: Call, speed_kmh: float) -> int:
    """The least time from one call to the next at no more than some speed."""
    moving_s = time_at_speed_s(leg.length_m / 1000, speed_kmh)
    return moving_s + leg.additions_s(call.stands, following.stands)


def losses_around_s(
    timetable: Timetable, train: Train, limits_kmh: Mapping[int, float]
) -> list[int]:
    """What the other legs lose in braking for the limits on some legs, and in regaining speed.

    All the braking is charged to the leg just before, since the train may have run the others.
    """
    free, stops = ways_along(timetable.network, train.route), tuple(c.stop for c in train.calls)
    held = tuple(capped(way, limits_kmh.get(k)) for k, way in enumerate(free))
    traction = traction_for(timetable, train)
    pairs: list[tuple[tuple[PieceRun, ...], ...]] = []
    for stretch, slowed in zip(*(stretches(traction, w, stops) for w in (free, held)), strict=True):
        pairs += zip(flat_out(stretch), flat_out(slowed), strict=True)
    losses_s, braking_s = [], 0.0
    for k, (was, now) in enumerate(pairs):
        lost_s = sum(p.time_s for p in now) - sum(p.time_s for p in was)
        if k in limits_kmh:
            lost_s = 0.0
        elif k + 1 in limits_kmh:
            lost_s, braking_s = lost_s + braking_s, 0.0
        elif now[-1].ceiling_ms < was[-1].ceiling_ms and now[-1].exit_ms >= now[-1].ceiling_ms:
            lost_s, braking_s = 0.0, braking_s + lost_s
        losses_s.append(max(0, round(lost_s)))
    return losses_s


def pass_to_pass_s(leg: Leg, call: Call) -> int:
    """The least time that a solver gives a leg, without any start or stop.

    It may be negative, where a published time is shorter than the stock's additions alone.
    """
    if call.proven_run_s is None:
        return leg.free_s
    return min(leg.free_s, call.proven_run_s - leg.booked_s)


def quickest_s(timetable: Timetable, train: Train) -> list[int]:
    """The time of each leg when the train runs flat out between its stands, with its supplement."""
    supplements, times_s = iter(supplements_percent(train)), []
    for stretch in free_stretches(timetable, train):
        times_s += whole_seconds(
            [s * (1 + next(supplements) / 100) for s in least_times_s(stretch)]
        )
    found = []
    for time_s, leg, calls in zip(
        times_s, legs_of(timetable, train), pairwise(train.calls), strict=True
    ):
        proven_s = calls[0].proven_run_s
        beaten = proven_s is not None and proven_s <= leg.floor_s
        found.append(max(0 if beaten else time_s, needed_s(leg, *calls)))
    return found


def catching_up_s(leg: Leg, train: Train, call: Call, following: Call) -> int:
    """The least time from pass to pass of a late train. One that is already too short may stay."""
    least_s = pass_to_pass_s(leg, call)
    if train.recovery_percent is not None:
        starts, stops = is_due_to_stand(call), is_due_to_stand(following)
        due_s = following.due_arrival_s - call.due_departure_s - leg.additions_s(starts, stops)
        least_s = max(least_s, math.ceil(due_s * (1 - train.recovery_percent / 100)))
    return min(least_s, leg.moving_s(call, following))
