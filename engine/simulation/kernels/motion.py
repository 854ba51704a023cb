"""One second of one train: the speed that its driver wants, as far as its forces give it."""

from trainpath.engine.physics.traction import AT_ONCE_MS2, KMH
from trainpath.engine.simulation.kernels.driver import wanted_ms
from trainpath.engine.simulation.kernels.limits import permitted_ms, stopping_point_m
from trainpath.engine.simulation.kernels.records import SimulatorState
from trainpath.engine.solving.compiled import inlined, kernel
from trainpath.engine.solving.records import Record

_SHORTEST_S = 0.02


@inlined
def advance(state: SimulatorState, train: Record, time_s: int) -> None:
    """Move a train on by a second, which is cut where the limit or the gradient changes."""
    stop_m, left_s = stopping_point_m(state, train), state.calls[train.call].haste
    haste = left_s
    while left_s > 1e-6 and (train.at_m < stop_m or train.speed_ms > 0):
        while train.piece < train.last_piece and state.pieces[train.piece].to_m <= train.at_m:
            train.piece += 1
        step_s, ahead_m = left_s, state.pieces[train.piece].to_m - train.at_m
        if 0 < ahead_m < train.speed_ms * left_s:
            step_s = min(left_s, max(_SHORTEST_S, ahead_m / train.speed_ms))
        new_ms = min(
            wanted_ms(state, train, time_s + 1 - left_s / haste, step_s),
            permitted_ms(state, train, time_s, step_s, stop_m),
        )
        mean_ms = (train.speed_ms + new_ms) / 2
        pull_ms2 = _pull_ms2(state, train, mean_ms)
        if train.speed_ms + (pull_ms2 - _drag_ms2(state, train, mean_ms)) * step_s < new_ms:
            new_ms = _full_power_ms(state, train, new_ms, step_s)
        # An ideal train has its speed from the beginning of the step.
        sudden = new_ms > train.speed_ms and pull_ms2 > AT_ONCE_MS2 / 2
        run_m = step_s * (new_ms if sudden else (train.speed_ms + new_ms) / 2)
        to_m, left_s = train.at_m + run_m, left_s - step_s
        # Times are whole seconds, so a train that is under half a second from rest is there.
        if stop_m - to_m < (0.0 if left_s > 1e-6 else new_ms / 4) + 0.001:
            to_m, new_ms = max(stop_m, train.at_m), 0.0
        _move(state, train, to_m, new_ms)


@kernel
def _full_power_ms(state: SimulatorState, train: Record, wanted: float, step_s: float) -> float:
    """The speed after a step, by the forces halfway through it; no more than is wanted."""
    speed = train.speed_ms
    gain = _gain_ms2(state, train, speed)
    for _ in range(12):
        better = _gain_ms2(state, train, max(0.0, min(wanted, speed + gain * step_s / 2)))
        if abs(better - gain) < 0.01:
            gain = better
            break
        gain = (gain + better) / 2
    return float(max(0.0, min(wanted, speed + gain * step_s)))


@inlined
def _gain_ms2(state: SimulatorState, train: Record, speed_ms: float) -> float:
    """Under full power. As in the physics, it is helped up a climb where it could not crawl."""
    gain = _pull_ms2(state, train, speed_ms) - _drag_ms2(state, train, speed_ms)
    helped = (train.banked_ms - speed_ms) * train.banking_per_s
    if gain < helped and _pull_ms2(state, train, 0.3) - _drag_ms2(state, train, 0.3) <= 0.002:
        return float(helped)
    return gain


@inlined
def _move(state: SimulatorState, train: Record, to_m: float, new_ms: float) -> None:
    """Count what the change of speed, the resistance and the slope take from the supply."""
    run_m, mean_ms = to_m - train.at_m, (train.speed_ms + new_ms) / 2
    work = (new_ms**2 - train.speed_ms**2) / 2 + _drag_ms2(state, train, mean_ms) * run_m
    if work > 0:
        train.work_j += train.inertia_kg * work / train.efficiency
    elif train.regeneration > 0:
        low, share = _effort_at(train, mean_ms)
        one, other = state.efforts[low].electric_ms2, state.efforts[low + 1].electric_ms2
        won = min(-work, (one + share * (other - one)) * max(run_m, 0.01))
        train.work_j -= train.inertia_kg * won * train.regeneration
    train.at_m, train.speed_ms = to_m, new_ms


@inlined
def _drag_ms2(state: SimulatorState, train: Record, speed_ms: float) -> float:
    level = train.drag_a + (train.drag_b + train.drag_c * speed_ms) * speed_ms
    return float(level + train.gravity_ms2 * state.pieces[train.piece].gradient_permille)


@inlined
def _pull_ms2(state: SimulatorState, train: Record, speed_ms: float) -> float:
    low, share = _effort_at(train, speed_ms)
    one, other = state.efforts[low].pull_ms2, state.efforts[low + 1].pull_ms2
    return float(one + share * (other - one))


@inlined
def _effort_at(train: Record, speed_ms: float) -> tuple[int, float]:
    """The row of its efforts below a speed, and the share of the way to the next."""
    kmh = min(speed_ms * KMH, train.last_effort - train.first_effort - 0.001)
    return train.first_effort + int(kmh), kmh - int(kmh)
