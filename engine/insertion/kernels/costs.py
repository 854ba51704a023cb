"""The cost function of `engine.cost` once more, for speed. A property test keeps the two equal."""

from trainpath.engine.insertion.kernels.records import World
from trainpath.engine.insertion.kernels.sections import additions_s
from trainpath.engine.solving.compiled import kernel
from trainpath.engine.solving.records import NEVER, Record


@kernel
def leg_kwh(train: Record, call: Record, run_s: int, starts: bool) -> float:
    """Energy for the leg after a call, in a given time from pass to pass."""
    speed_kmh = min(call.length_km * 3600 / max(1, run_s), call.ceiling_kmh)
    resistance = train.a + (train.b + train.c * speed_kmh) * speed_kmh
    if train.hauled:
        usual = train.a + (train.b + train.c * 60) * 60
        climb = (0.705 - 0.00452 * 60) * call.gradient * (train.hauled_g + train.hauled_m * usual)
        kwh = train.weather * max(0.0, train.hauled_g + train.hauled_m * resistance + climb) / 3440
    else:
        kwh = 9.81 * (resistance * train.weather + call.gradient) / 3600
        kwh = kwh / train.efficiency if kwh > 0 else kwh * train.regeneration
    kwh *= call.length_km
    if starts:
        kwh += _start_kwh_per_t(train, max(speed_kmh, call.regained_kmh))
    return float(kwh * train.mass_t)


@kernel
def leg_cost(world: World, index: int, run_s: int, starts: bool) -> float:
    """The same in money. A displaced train gets no credit for using less than it was to."""
    call = world.calls[index]
    kwh = leg_kwh(world.trains[call.train], call, run_s, starts)
    return float(max(kwh, call.floor_kwh) * world.state[0].energy_price)


@kernel
def moving_s(world: World, index: int) -> int:
    return int(
        world.calls[index + 1].arrival - world.calls[index].departure - additions_s(world, index)
    )


@kernel
def _start_kwh_per_t(train: Record, speed_kmh: float) -> float:
    if train.hauled:
        resistance = train.a + (train.b + train.c * speed_kmh) * speed_kmh
        fuel_kg = 0.515e-7 * speed_kmh**2 * max(0.0, 102 * train.inertia - resistance / 0.22)
        return float(fuel_kg / 0.4902 / train.efficiency)
    kinetic_kwh = train.inertia * (speed_kmh / 3.6) ** 2 / 7200
    return float(kinetic_kwh * (1 / train.efficiency - train.regeneration))


@kernel
def run_cost(world: World, train_index: int) -> float:
    """The general cost of a train at its present times."""
    train, state = world.trains[train_index], world.state[0]
    energy = lateness = 0.0
    for index in range(train.first, train.last):
        following = world.calls[index + 1]
        energy += leg_cost(world, index, moving_s(world, index), world.calls[index].stands)
        lateness += following.lateness_per_s * max(0, following.arrival - following.due_arrival)
    departure, arrival = world.calls[train.first].departure, world.calls[train.last].arrival
    if train.new:
        lateness += off_wanted(state, state.wanted_departure, departure)
        lateness += off_wanted(state, state.wanted_arrival, arrival)
    on_duty_s = arrival - min(departure, train.due_departure)
    return float(energy + on_duty_s * train.cost_per_s + lateness)


@kernel
def off_wanted(state: Record, wanted: int, time: int) -> float:
    return 0.0 if wanted == NEVER else float(abs(time - wanted) * state.off_wanted_per_s)
