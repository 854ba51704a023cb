"""Local improvement: each moved train in turn takes its cheapest path near where it is."""

from trainpath.engine.insertion.kernels.buffers import buffers_cost
from trainpath.engine.insertion.kernels.costs import run_cost
from trainpath.engine.insertion.kernels.framing import frame_near
from trainpath.engine.insertion.kernels.records import TimeGrid, World
from trainpath.engine.insertion.kernels.sweep import first_free, sweep
from trainpath.engine.insertion.kernels.trace import trace
from trainpath.engine.insertion.kernels.trial import conclude, note_shift, reset_floors
from trainpath.engine.solving.compiled import kernel

COARSEST_S = 25
_MOST_ROUNDS = 8
# A smaller share of a train's cost is not worth another round.
_GAIN = 1e-5


@kernel
def polish(world: World, grid: TimeGrid, coarsest_s: int) -> float:
    """Improve a finished trial on ever finer grids, down to the second; returns its cost."""
    step_s = coarsest_s
    while step_s > 0:
        for _ in range(_MOST_ROUNDS):
            gained = False
            for n in range(world.state[0].touched - 1, -1, -1):
                gained |= _improve(world, grid, world.touched[n], step_s)
            if not gained:
                break
        step_s //= 5
    return conclude(world)


@kernel
def _improve(world: World, grid: TimeGrid, train_index: int, step_s: int) -> bool:
    train = world.trains[train_index]
    before = run_cost(world, train_index) + buffers_cost(world, train_index)
    for index in range(train.first, train.last + 1):
        call, band = world.calls[index], grid.bands[index - train.first]
        band.kept_arrival, band.kept_departure = call.arrival, call.departure
        band.kept_track, band.kept_stands, band.kept_pace = call.track, call.stands, call.pace
    reset_floors(world, train_index)
    frame_near(world, grid, train_index, step_s)
    sweep(world, grid, step_s, train.last, first_free(world, train_index))
    if trace(world, grid, train_index, step_s):
        after = run_cost(world, train_index) + buffers_cost(world, train_index)
        # An equal cost is kept too: ties go to the path with least lateness and fewest stops.
        if after <= before + 1e-11:
            note_shift(world, train_index)
            return after < before - _GAIN * (1 + abs(before))
    for index in range(train.first, train.last + 1):
        call, band = world.calls[index], grid.bands[index - train.first]
        call.arrival, call.departure = band.kept_arrival, band.kept_departure
        call.track, call.stands, call.pace = band.kept_track, band.kept_stands, band.kept_pace
    return False
