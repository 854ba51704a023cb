"""One second of one train: what its driver wants, and what its traction and brakes allow."""

import math

from trainpath.engine.simulation.kernels.records import Field
from trainpath.engine.solving.compiled import kernel
from trainpath.engine.solving.records import Record

# A train that would stall on a climb is taken to be helped up it at this speed.
_BANKED_MS, _BANKED_MS2 = 10 / 3.6, 0.02
_AHEAD_S = 15  # this close to passing a station, the driver aims at the next
_EARLY_S = 3
_GENTLE = 0.3  # of the braking rate, for losing time
_SLOWEST_MS = 4.0


@kernel
def advance(field: Field, train: Record, time_s: int) -> None:
    call, speed = field.calls[train.call], train.speed_ms
    per_weight = train.drag_a + speed * (train.drag_b + speed * train.drag_c) + call.gradient
    drag_n = train.weight_n * per_weight
    pull_n = min(train.force_n, train.power_w / max(speed, 0.1))
    fastest = speed + (pull_n - drag_n) / train.inertia_kg
    fastest = max(fastest, min(_BANKED_MS, speed + _BANKED_MS2))
    wanted = max(_timekeeping_ms(field, train, time_s), speed - _GENTLE * train.braking_ms2)
    stop_m = stopping_point_m(field, train)
    new = min(fastest, wanted, _limit_ms(field, train, time_s), _curve_ms(train, stop_m, 0.0))
    run_m = (speed + new) / 2
    if train.at_m + run_m >= stop_m - 1e-6 or (new < 0.05 and stop_m - train.at_m < 1):
        run_m, new = stop_m - train.at_m, 0.0
    work_j = train.inertia_kg * (new**2 - speed**2) / 2 + drag_n * run_m
    train.work_j += work_j / train.efficiency if work_j > 0 else work_j * train.regeneration
    train.at_m, train.speed_ms = stop_m if new == 0 and run_m else train.at_m + run_m, new


@kernel
def stopping_point_m(field: Field, train: Record) -> float:
    """The red signal, the end of the run, or where an unscheduled stop is to be."""
    stop_m = field.calls[train.last_call].at_m
    if train.authority < train.end_block:
        stop_m = field.blocks[train.authority].from_m
    for k in range(train.call, min(train.call + 2, train.last_call)):
        if field.calls[k].halt_s:
            return float(min(stop_m, field.calls[k].halt_at_m))
    return float(stop_m)


@kernel
def _curve_ms(train: Record, at_m: float, then_ms: float) -> float:
    """The highest speed after this second from which it can brake to `then_ms` by that place."""
    rate = train.braking_ms2
    room = rate**2 / 4 + then_ms**2 + 2 * rate * (at_m - train.at_m - train.speed_ms / 2)
    return max(then_ms, math.sqrt(max(0.0, room)) - rate / 2)


@kernel
def _limit_ms(field: Field, train: Record, time_s: int) -> float:
    """Its section's limit, and braking in time for a lower one in the next."""
    limit = max(_section_limit_ms(field, train.call, time_s), train.speed_ms - train.braking_ms2)
    if train.call + 1 < train.last_call:
        ahead = _section_limit_ms(field, train.call + 1, time_s)
        if ahead < limit:
            limit = min(limit, _curve_ms(train, field.calls[train.call + 1].at_m, ahead))
    return float(limit)


@kernel
def _section_limit_ms(field: Field, k: int, time_s: int) -> float:
    call = field.calls[k]
    limit = call.limit_ms
    for n in range(call.first_work, call.end_work):
        work = field.works[n]
        known = work.known_s <= min(time_s, call.departure_s)
        if work.limit_ms > 0 and known and work.from_s <= time_s < work.until_s:
            limit = min(limit, work.limit_ms)
    return float(limit)


@kernel
def _timekeeping_ms(field: Field, train: Record, time_s: int) -> float:
    """The steady speed that brings it to the next station on time."""
    target = field.calls[train.call + 1]
    left_s = max(target.planned_arrival_s - _EARLY_S, target.ready_s) - time_s
    if left_s < _AHEAD_S and not target.stands and train.call + 1 < train.last_call:
        target = field.calls[train.call + 2]
        left_s = max(target.planned_arrival_s - _EARLY_S, target.ready_s) - time_s
    left_m, rate = target.at_m - train.at_m, train.braking_ms2
    if left_s <= 0 or (target.stands and left_s**2 <= 2 * left_m / rate):
        return math.inf
    if target.stands:
        steady = rate * (left_s - math.sqrt(left_s**2 - 2 * left_m / rate))
    else:
        steady = left_m / left_s
    return float(max(_SLOWEST_MS, steady))
