"""The driver, who follows the advised run while on time, hurries when late and eases when early.

To make up time, each metre is run at a pace between the advised one and flat out. The share of
the way to flat out is then also the share of the spare time that is won.
"""

import math

from trainpath.engine.simulation.kernels.records import SimulatorState
from trainpath.engine.solving.compiled import inlined
from trainpath.engine.solving.records import Record

_ON_TIME_S = 0.25
_FLAT_OUT_S = 30.0  # so late, nothing is kept in hand
_EASING_S = 60.0  # to lose the time by which it is early
_GENTLE = 0.3  # of the braking rate, for losing time
_HARD_EASE = 0.9
_KEEN = 1.25  # so much faster than advised, it can always ease back in time
_CLEARING_MS = 10.0
_CRAWL_MS, _CREEP_MS = 4.0, 0.002  # the slowest that it eases to from speed, and moves at all


@inlined
def wanted_ms(state: SimulatorState, train: Record, time_s: float, step_s: float) -> float:
    """The speed that the driver wants at the end of a step; infinite for flat out."""
    call, corners = state.calls[train.call], state.corners
    at_m, speed = train.at_m - call.start_m, train.speed_ms
    if not call.first_corner <= train.corner < call.last_corner:
        train.corner = call.first_corner
    while train.corner + 1 < call.last_corner and corners[train.corner + 1].at_m <= at_m:
        train.corner += 1
    hurry, ease, most_ms = _urgency(state, train, time_s)
    if call.held and train.at_m - call.at_m < train.length_m and hurry < 1:
        # It has time to lose further on, but first gets clear of the platform.
        left_m = state.calls[train.call + 1].at_m - train.at_m
        if left_m > 2 * train.length_m:
            return _CLEARING_MS
    if hurry >= 1:
        return float(most_ms)
    # The step ends before the first corner that it would not pass at that corner's speed.
    near_ms, braking = _blended_ms(corners[train.corner], hurry, ease), 0.0
    for n in range(train.corner, call.last_corner):
        near, far = corners[n], corners[n + 1]
        far_ms = _blended_ms(far, hurry, ease)
        gain = (far_ms**2 - near_ms**2) / (2 * max(1e-9, far.at_m - near.at_m))
        braking = max(braking, -gain)
        if at_m + step_s * (speed + far_ms) / 2 <= far.at_m:
            half = gain * step_s / 2
            room = half**2 + near_ms**2 + 2 * gain * (at_m + speed * step_s / 2 - near.at_m)
            # Well ahead of time, it brakes as hard as it must.
            gentle = _GENTLE if ease > _HARD_EASE else 1.0
            braking = min(train.braking_ms2, braking + gentle * train.braking_ms2)
            aim_ms = min(most_ms, half + math.sqrt(max(0.0, room)))
            return float(max(aim_ms, speed - braking * step_s, _CREEP_MS))
        near_ms = far_ms
    return float(max(speed, _CREEP_MS))


@inlined
def _urgency(state: SimulatorState, train: Record, time_s: float) -> tuple[float, float, float]:
    """The share of the way to flat out, the share of the advised speed, and the highest speed
    that is of any use.
    """
    call, following = state.calls[train.call], state.calls[train.call + 1]
    near, far = state.corners[train.corner], state.corners[train.corner + 1]
    into_m = max(0.0, train.at_m - call.start_m - near.at_m)
    share = min(1.0, into_m / max(1e-9, far.at_m - near.at_m))
    there_ms = math.sqrt((1 - share) * near.speed_ms**2 + share * far.speed_ms**2)
    advised_s = min(far.time_s, near.time_s + 2 * into_m / max(1e-9, near.speed_ms + there_ms))
    late_s, within_s = (time_s - call.start_s) * call.haste - advised_s, _EASING_S
    # By a marked delay.
    held_s = (following.ready_s - call.start_s) * call.haste - call.advised_run_s
    if held_s > 0:
        late_s, within_s = late_s - held_s, call.advised_run_s - advised_s
    if late_s > _ON_TIME_S:
        spare_s = near.spare_s + share * (far.spare_s - near.spare_s)
        most_ms = math.inf
        if spare_s > late_s + _FLAT_OUT_S:
            most_ms = max(_KEEN * max(there_ms, far.speed_ms), _enough_ms(state, train, time_s))
        return (late_s - _ON_TIME_S) / max(0.01, min(_FLAT_OUT_S, spare_s)), 1.0, most_ms
    within_s = max(1.0, min(within_s, state.corners[call.last_corner].time_s - advised_s))
    return 0.0, within_s / (within_s + max(0.0, -late_s - _ON_TIME_S)), math.inf


@inlined
def _enough_ms(state: SimulatorState, train: Record, time_s: float) -> float:
    """The steady speed that brings it to the next call on time."""
    call, following = state.calls[train.call], state.calls[train.call + 1]
    left_m, left_s = (
        following.at_m - train.at_m,
        (following.planned_arrival_s - time_s) * call.haste,
    )
    if not following.stands:
        return left_m / left_s if left_s > 0 else math.inf
    reach_ms = train.braking_ms2 * left_s
    room = reach_ms**2 - 2 * train.braking_ms2 * left_m
    return reach_ms - math.sqrt(room) if left_s > 0 and room > 0 else math.inf


@inlined
def _blended_ms(corner: Record, hurry: float, ease: float) -> float:
    advised, fastest = corner.speed_ms, corner.fastest_ms
    if hurry > 0 and advised > 0:
        return float(advised * fastest / ((1 - hurry) * fastest + hurry * advised))
    return float(max(ease * advised, _CRAWL_MS if advised > 2 * _CRAWL_MS else advised / 4))
