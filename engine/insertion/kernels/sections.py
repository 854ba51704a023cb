"""When a train can use a section, given headways, opposing trains and works."""

from trainpath.engine.insertion.kernels.neighbours import gather
from trainpath.engine.insertion.kernels.paces import additions_s
from trainpath.engine.insertion.kernels.records import DAY, World
from trainpath.engine.solving.compiled import inlined, kernel
from trainpath.engine.solving.records import NEVER, NOBODY, Record


@kernel
def find_blocks(world: World, index: int, track: int, start: int, end: int, all_of: bool) -> int:
    """Fill `world.blocks` with all that bears on a passage between two times; returns the count."""
    call = world.calls[index]
    place, train = world.places[call.section], world.trains[call.train]
    count, state = 0, world.state[0]
    near = gather(world, index, True, start - place.reach_s, end + place.reach_s, all_of)
    load = call.share
    for n in range(near):
        other = world.calls[world.neighbours[n].call]
        load += other.share * (other.track == track and other.forward == call.forward)
    for n in range(near):
        shift, other_index = world.neighbours[n].shift, world.neighbours[n].call
        other, other_next = world.calls[other_index], world.calls[other_index + 1]
        if other.track != track:
            continue
        block, other_train = world.blocks[count], world.trains[other.train]
        count += 1
        same_way, new = other.forward == call.forward, train.new or other_train.new
        block.train, block.slow_s = other.train, 0
        block.per_thin_s = new * state.per_thin_s * (place.following_weight if same_way else 1.0)
        if same_way:
            ahead_s, behind_s = _headway_s(world, call, other), _headway_s(world, other, call)
        else:
            least_s = max(place.crossing_s, state.least_crossing_s * new)
            ahead_s, behind_s = max(least_s, other.crossing_s), max(least_s, call.crossing_s)
        if not new:
            entry, exit_ = other.base_departure + shift, other_next.base_arrival + shift
            _bound(block, same_way, entry - ahead_s, exit_ - ahead_s, ahead_s + behind_s)
            ahead_short_s, behind_short_s = _inherited_s(world, index, block)
            ahead_s, behind_s = ahead_s - ahead_short_s, behind_s - behind_short_s
        entry, exit_ = other.departure + shift, other_next.arrival + shift
        _bound(block, same_way, entry - ahead_s, exit_ - ahead_s, ahead_s + behind_s)
        # Mostly all the trains near would fit into the section at once.
        if load > 1 and same_way and entry < end and exit_ > start:
            count = _add_crowd(world, index, n, near, count)
    for position in range(place.first_works, place.end_works):
        works = world.works[position]
        if works.track == 0 or works.track == track:
            count = _add_works(world, index, works, start, end, count)
    return count


@kernel
def _headway_s(world: World, leader: Record, follower: Record) -> int:
    least_s = world.headways[leader.row + follower.kind]
    return int(max(least_s, leader.clearing_s + follower.approach_s, follower.arrival_s))


@inlined
def _add_crowd(world: World, index: int, last: int, near: int, count: int) -> int:
    """If there is no room for it once the neighbour `last` has entered, a block until there is."""
    call, entering = world.calls[index], world.calls[world.neighbours[last].call]
    new = world.trains[call.train].new
    full_at = free_at = entering.departure + world.neighbours[last].shift
    first, end = 0, near
    if new:
        # It meets many, but in order of their base times, so most need no looking at.
        first, end, moved_s = last, last + 1, world.state[0].longest_shift_s
        since = full_at - world.places[call.section].longest_s - moved_s
        while first and _base_entry(world, first - 1) >= since:
            first -= 1
        while end < near and _base_entry(world, end) <= full_at:
            end += 1
    as_in_base = not new
    while True:
        load, next_exit = call.share, NEVER
        for n in range(first, end):
            other_index, shift = world.neighbours[n].call, world.neighbours[n].shift
            other, out = world.calls[other_index], world.calls[other_index + 1]
            inside = other.departure + shift <= full_at and free_at < out.arrival + shift
            if inside and other.track == entering.track and other.forward == call.forward:
                load, next_exit = load + other.share, min(next_exit, out.arrival + shift)
                as_in_base &= other.departure == other.base_departure
                as_in_base &= out.arrival == out.base_arrival
        if load <= 1 + 1e-9 or next_exit == NEVER:
            break
        free_at = next_exit
    if free_at == full_at:
        return count
    block = world.blocks[count]
    block.train, block.slow_s, block.per_thin_s = entering.train, 0, 0.0
    _bound(block, False, full_at, free_at, 0)
    if (
        as_in_base
        and call.base_departure < free_at
        and world.calls[index + 1].base_arrival > full_at
    ):
        # An inherited conflict may stay just as it is.
        block.before_entry = call.base_departure
        block.before_exit = world.calls[index + 1].base_arrival
    return count + 1


@kernel
def _base_entry(world: World, n: int) -> int:
    return int(world.calls[world.neighbours[n].call].base_departure + world.neighbours[n].shift)


@kernel
def _bound(block: Record, same_way: bool, entry: int, exit_: int, width_s: int) -> None:
    """From the other train's times less the gap ahead of it, and both gaps together."""
    if same_way:
        block.before_entry, block.before_exit = entry, exit_
        block.after_entry, block.after_exit = entry + width_s, exit_ + width_s
    else:
        block.before_entry, block.before_exit = NEVER, entry
        block.after_entry, block.after_exit = exit_ + width_s, -NEVER


@kernel
def _inherited_s(world: World, index: int, block: Record) -> tuple[int, int]:
    """By how much the base times already fall short ahead of a block, and behind it.

    An inherited conflict may stay as bad as it is, on the side where the train already was.
    """
    entry, exit_ = world.calls[index].base_departure, world.calls[index + 1].base_arrival
    ahead_s = max(0, entry - block.before_entry, exit_ - block.before_exit)
    behind_s = max(0, block.after_entry - entry, block.after_exit - exit_)
    return (ahead_s if ahead_s <= behind_s else 0), (behind_s if behind_s <= ahead_s else 0)


@inlined
def _add_works(world: World, index: int, works: Record, start: int, end: int, count: int) -> int:
    call, following = world.calls[index], world.calls[index + 1]
    train = world.trains[call.train]
    first_day = last_day = 0
    if world.state[0].daily:
        first_day, last_day = -((works.end - start) // DAY), (end - works.start) // DAY
    for day in range(first_day, last_day + 1):
        block = world.blocks[count]
        count += 1
        block.train, block.slow_s, block.per_thin_s = NOBODY, works.slow_s, 0.0
        _bound(block, False, works.start + day * DAY, works.end + day * DAY, 0)
        ahead_s, behind_s = (0, 0) if train.new else _inherited_s(world, index, block)
        if works.slow_s == 0:
            block.before_exit += ahead_s
            block.after_entry -= behind_s
        elif ahead_s or behind_s:
            taken_s = following.base_arrival - call.base_departure
            taken_s -= call.start_s * call.base_stands + call.stop_s * following.base_stands
            block.slow_s = min(works.slow_s, taken_s) or -1
    return count


@kernel
def clears(block: Record, entry: int, exit_: int, additions_s: int) -> bool:
    """Whether a passage is wholly before or after a block, or slow enough for its restriction."""
    return bool(
        (entry <= block.before_entry and exit_ <= block.before_exit)
        or (entry >= block.after_entry and exit_ >= block.after_exit)
        or (block.slow_s != 0 and exit_ - entry >= block.slow_s + additions_s)
    )


@kernel
def earliest_passage(
    world: World, index: int, track: int, entry: int, exit_: int, deadline: int
) -> tuple[int, int]:
    """The first legal entry and exit no earlier than those given.

    Whatever it cannot precede it must follow. That only ever makes both times later, so the
    first pair that clears everything is the earliest.
    """
    call = world.calls[index]
    extra_s = additions_s(world, index)
    exit_ = max(exit_, entry + call.run_s + extra_s)
    moved = True
    while moved and entry <= deadline:
        moved = False
        for n in range(find_blocks(world, index, track, entry, exit_, False)):
            block = world.blocks[n]
            if clears(block, entry, exit_, extra_s):
                continue
            moved = True
            if block.slow_s != 0:
                exit_ = entry + block.slow_s + extra_s
            else:
                entry = max(entry, block.after_entry)
                exit_ = max(exit_, block.after_exit, entry + call.run_s + extra_s)
        if not moved and exit_ - entry > call.crawl_s + extra_s:
            entry, moved = exit_ - call.crawl_s - extra_s, True
    return entry, exit_


@kernel
def first_breach(world: World, index: int, exit_: int, all_of: bool) -> int:
    """The block that the leg as laid, but with this exit, does not clear; or NOBODY."""
    call = world.calls[index]
    extra_s = additions_s(world, index)
    for n in range(find_blocks(world, index, call.track, call.departure, exit_, all_of)):
        if not clears(world.blocks[n], call.departure, exit_, extra_s):
            return n
    return NOBODY
