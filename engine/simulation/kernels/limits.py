"""How fast a train may go: the line's limits, speed restrictions, and where it must stop."""

import math

from trainpath.engine.simulation.kernels.records import SimulatorState
from trainpath.engine.solving.compiled import inlined, kernel
from trainpath.engine.solving.records import Record


@inlined
def stopping_point_m(state: SimulatorState, train: Record) -> float:
    """Where a train must stop next: at a red signal, its last stop or an unscheduled one."""
    last = state.calls[train.last_call]
    stop_m = last.at_m if last.stands else math.inf
    if train.authority < train.end_block:
        stop_m = state.blocks[train.authority].from_m
    for k in range(train.call, train.last_call):
        if state.calls[k].at_m >= stop_m:
            break
        if state.calls[k].halt_s:
            return float(min(stop_m, state.calls[k].halt_at_m))
    return float(stop_m)


@inlined
def permitted_ms(
    state: SimulatorState, train: Record, time_s: int, step_s: float, stop_m: float
) -> float:
    """The most speed at the end of a step from which it can brake for whatever lies ahead."""
    piece = state.pieces[train.piece]
    limit = min(piece.limit_ms, _curve_ms(train, step_s, piece.to_m, piece.ceiling_ms))
    if train.restricted:
        limit = min(limit, _restricted_ms(state, train, time_s, step_s))
    # A restriction may begin while the train is in it.
    limit = max(limit, train.speed_ms - train.braking_ms2 * step_s)
    return float(min(limit, _curve_ms(train, step_s, stop_m, 0.0)))


@inlined
def _curve_ms(train: Record, step_s: float, at_m: float, then_ms: float) -> float:
    """The highest speed after a step from which it can brake to `then_ms` by that place."""
    rate, half = train.braking_ms2, train.braking_ms2 * step_s / 2
    room = half**2 + then_ms**2 + 2 * rate * (at_m - train.at_m - train.speed_ms * step_s / 2)
    return float(max(then_ms, math.sqrt(max(0.0, room)) - half))


@kernel
def _restricted_ms(state: SimulatorState, train: Record, time_s: int, step_s: float) -> float:
    """Under the restrictions of the sections from its rear to a braking distance ahead."""
    calls, limit, k = state.calls, math.inf, train.call
    while k > train.first_call and calls[k].at_m + train.length_m > train.at_m:
        k -= 1
    reach_m = train.at_m + (train.speed_ms + 2) * (2 + train.speed_ms / (2 * train.braking_ms2))
    while k < train.last_call and calls[k].at_m < reach_m:
        call = calls[k]
        ahead_s = max(0.0, call.at_m - train.at_m) / max(1.0, train.speed_ms)
        there_s = min(time_s + ahead_s, calls[k + 1].arrival_s)
        for n in range(call.first_work, call.end_work):
            work = state.works[n]
            known = work.known_s <= min(time_s, call.departure_s)
            if work.limit_ms > 0 and known and work.from_s <= there_s < work.until_s:
                limit = min(limit, _curve_ms(train, step_s, call.at_m, work.limit_ms))
        k += 1
    return limit
