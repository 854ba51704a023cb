"""Drawing a day. Each train has dice of its own, so one more train changes no other's luck."""

import math

import numpy as np

from trainpath.engine.simulation.kernels.records import AWAITED, SimulatorState
from trainpath.engine.solving.chance import uniform
from trainpath.engine.solving.compiled import entry_point, kernel
from trainpath.engine.solving.records import NEVER, Record, Records


@entry_point
def draw_day(state: SimulatorState, laws: Records, dice: Records) -> None:
    """Put every train back before its start, with that day's delays and stops."""
    for index in range(len(state.trains)):
        train, own = state.trains[index], dice[0]
        own.random = own.seed
        uniform(own)
        own.random = np.uint64(uniform(own) * 2.0**53) ^ (np.uint64(train.key) << np.uint64(32))
        train.phase, train.call, train.until_s = AWAITED, train.first_call, -NEVER
        train.head = train.tail = train.authority = train.first_block
        train.piece, train.corner = train.first_piece, 0
        train.at_m = train.speed_ms = train.work_j = 0.0
        for k in range(train.first_call, train.last_call + 1):
            _draw_call(state, train, k, laws[0], own)
    for k in range(len(state.blocks)):
        block = state.blocks[k]
        block.cleared_s = block.entered_s = block.released_s = NEVER


@kernel
def _draw_call(state: SimulatorState, train: Record, k: int, law: Record, dice: Record) -> None:
    call = state.calls[k]
    call.arrival_s = call.departure_s = NEVER
    call.ready_s, call.dwell_s, call.halt_s = call.marked_arrival_s, call.least_dwell_s, 0
    if k == train.first_call:
        is_late, size = uniform(dice) < law.late_share, _exponential(dice)
        late_s = law.entry_scale_s * size ** (1 / law.entry_shape) if is_late else 0.0
        call.late_s = round(late_s)
        call.ready_s = max(call.ready_s, call.planned_arrival_s + call.late_s)
    normal = math.sqrt(2 * _exponential(dice)) * math.cos(2 * math.pi * uniform(dice))
    if call.booked and train.passenger and k < train.last_call:
        call.dwell_s = max(0, round(call.least_dwell_s * (1 + law.dwell_spread * normal)))
    if k < train.last_call:
        following = state.calls[k + 1]
        rate = law.passenger_stops_per_hour if train.passenger else law.freight_stops_per_hour
        hours = (following.at_m - call.at_m) / call.limit_ms / 3600
        chance, where, size = uniform(dice), uniform(dice), _exponential(dice)
        if chance < 1 - math.exp(-rate * hours):
            call.halt_at_m = call.at_m + (0.1 + 0.8 * where) * (following.at_m - call.at_m)
            call.halt_s = 1 + round(law.stop_mean_s * size)


@kernel
def _exponential(dice: Record) -> float:
    return -math.log(1 - uniform(dice))
