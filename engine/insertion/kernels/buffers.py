"""What it costs for a new path to come close to other trains, as in `engine.cost.buffers`."""

from trainpath.engine.insertion.kernels.records import World
from trainpath.engine.insertion.kernels.sections import find_blocks
from trainpath.engine.solving.compiled import inlined, kernel
from trainpath.engine.solving.records import NOBODY, Records


@kernel
def buffers_cost(world: World, train_index: int) -> float:
    """Price the new path's thin buffers; for any other train, those between the two."""
    train, cost = world.trains[train_index], 0.0
    for index in range(train.first, train.last):
        call, exit_ = world.calls[index], world.calls[index + 1].arrival
        if meets_new_path(world, index):
            blocks = find_blocks(world, index, call.track, call.departure, exit_, True)
            cost += passage_cost(world, blocks, call.departure, exit_)
    return cost


@kernel
def meets_new_path(world: World, index: int) -> bool:
    """Whether buffers are priced on the section after a call, as the new path uses it."""
    place = world.places[world.calls[index].section]
    return bool(place.new_call != NOBODY and world.state[0].buffer_s > 0)


@kernel
def passage_cost(world: World, blocks: int, entry: int, exit_: int) -> float:
    """Price the thin buffers of a passage against the blocks that have been found."""
    wanted_s, cost = world.state[0].buffer_s, 0.0
    for n in range(blocks):
        block = world.blocks[n]
        for buffer_s in (
            block.before_entry - entry,
            block.before_exit - exit_,
            entry - block.after_entry,
            exit_ - block.after_exit,
        ):
            if 0 <= buffer_s < wanted_s:
                cost += block.per_thin_s * (wanted_s - buffer_s)
    return cost


@inlined
def charge_nodes(
    world: World,
    blocks: int,
    values: Records,
    grid_s: tuple[int, int],
    at_exit: bool,
    sign: float,
) -> None:
    """Add the cost of entering, or leaving, to rows of a grid with this first time and step."""
    (zero, step_s), wanted_s = grid_s, world.state[0].buffer_s
    last_s = (values.shape[1] - 1) * step_s
    for n in range(blocks):
        block = world.blocks[n]
        for way in (-1, 1):
            if way < 0:
                edge = (block.before_exit if at_exit else block.before_entry) - zero
            else:
                edge = (block.after_exit if at_exit else block.after_entry) - zero
            low = max(0, min(edge, edge + way * wanted_s))
            high = min(last_s, max(edge, edge + way * wanted_s))
            if block.per_thin_s == 0 or low > high:
                continue
            for k in range(-(-low // step_s), high // step_s + 1):
                cost = sign * block.per_thin_s * (wanted_s - abs(k * step_s - edge))
                for row in range(len(values)):
                    values[row, k] += cost
