"""The cost function of `engine.cost` once more, for speed.

For trains that are moved it is the same, and a property test keeps it so. A new train's energy
comes from its tables of paces, and is within a few per cent of its continuous run's.
"""

from trainpath.engine.insertion.kernels.paces import moving_s, pace_before
from trainpath.engine.insertion.kernels.records import FROM_REST, World
from trainpath.engine.physics import steady
from trainpath.engine.solving.compiled import kernel
from trainpath.engine.solving.records import NEVER, Record

_steady_kwh, _start_kwh = kernel(steady.steady_kwh), kernel(steady.start_kwh)


@kernel
def leg_kwh(train: Record, call: Record, run_s: int, starts: bool) -> float:
    """Energy for the leg after a call of a moved train, in a given time from pass to pass."""
    speed_ms = min(call.length_m / max(1, run_s), call.ceiling_ms)
    kwh = _steady_kwh(train, speed_ms, call.length_m, call.gradient)
    return kwh + (_start_kwh(train, max(speed_ms, call.regained_ms)) if starts else 0.0)


@kernel
def leg_cost(world: World, index: int, pace: int, run_s: int, starts: bool) -> float:
    """Price a leg in money. A displaced train gets no credit for using less than it was to."""
    call = world.calls[index]
    train = world.trains[call.train]
    if call.paces == 1:
        kwh = max(leg_kwh(train, call, run_s, starts), call.floor_kwh)
    else:
        row, time_s = world.paces[index - train.first, pace], max(0.5, run_s)
        slope = row.quicker if time_s < row.run_s else row.slower
        kwh = row.kwh + slope * (1 / (time_s * time_s) - 1 / (row.run_s * row.run_s))
    return float(kwh * world.state[0].energy_price)


@kernel
def change_cost(world: World, index: int, before: int, pace: int) -> float:
    """Price the speed that a new train brakes away as it enters a leg."""
    call = world.calls[index]
    if call.paces == 1 or before == FROM_REST:
        return 0.0
    change = world.changes[index - world.trains[call.train].first, before, pace]
    return float(change.kwh * world.state[0].energy_price)


@kernel
def stop_cost(world: World, index: int, pace: int, stops: bool) -> float:
    """Price the speed that it brakes away at a leg's end. The tables have its booked stops."""
    call = world.calls[index]
    if call.paces == 1 or not stops:
        return 0.0
    row = world.paces[index - world.trains[call.train].first, pace]
    return float(row.stop_kwh * world.state[0].energy_price)


@kernel
def run_cost(world: World, train_index: int) -> float:
    """The general cost of a train at its present times."""
    train, state = world.trains[train_index], world.state[0]
    energy = lateness = 0.0
    for index in range(train.first, train.last):
        call, following = world.calls[index], world.calls[index + 1]
        energy += leg_cost(world, index, call.pace, moving_s(world, index), call.stands)
        if train.new:
            energy += change_cost(world, index, pace_before(world, index), call.pace)
            energy += stop_cost(world, index, call.pace, following.stands)
        lateness += following.lateness_per_s * max(0, following.arrival - following.due_arrival)
    departure, arrival = world.calls[train.first].departure, world.calls[train.last].arrival
    if train.new:
        lateness += off_wanted(state, state.wanted_departure, departure)
        lateness += off_wanted(state, state.wanted_arrival, arrival)
    on_duty_s = arrival - min(departure, train.due_departure)
    return float(energy + on_duty_s * train.cost_per_s + lateness)


@kernel
def off_wanted(state: Record, wanted: int, time: int) -> float:
    """Price a departure or arrival away from its wanted time."""
    return 0.0 if wanted == NEVER else float(abs(time - wanted) * state.off_wanted_per_s)
