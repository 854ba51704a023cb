"""Who is near a call, and who of them is in its way."""

from trainpath.engine.insertion.kernels.records import DAY, PENDING, SETTLED, World
from trainpath.engine.solving.compiled import inlined, kernel
from trainpath.engine.solving.records import NOBODY, Record, Records


@inlined
def gather(world: World, index: int, on_section: bool, start: int, end: int, all_of: bool) -> int:
    """Fill `world.neighbours` with the calls that hold this call's place between two times.

    Unless `all_of`, trains that would give way to this one are left out. Returns the count.
    """
    call, state = world.calls[index], world.state[0]
    place = world.places[call.section if on_section else call.station]
    count = 0
    # The index is by base time, so look back by as much as any train has moved.
    margin_s = 0 if on_section else place.reach_s
    earliest, latest = start - margin_s - place.longest_s - state.longest_shift_s, end + margin_s
    first_day, last_day = (earliest // DAY, latest // DAY) if state.daily else (0, 0)
    for day in range(first_day, last_day + 1):
        position = _first_from(
            world.entries, place.first_entry, place.end_entry, earliest - day * DAY
        )
        while position < place.end_entry and world.entries[position].time + day * DAY <= latest:
            entry = world.entries[position]
            shift = entry.shift + day * DAY
            if _meets(world, index, entry.call, on_section, start - shift, end - shift, all_of):
                world.neighbours[count].call, world.neighbours[count].shift = entry.call, shift
                count += 1
            position += 1

    # A new train has no base times, so its calls hang on the place in a chain of their own.
    other = place.new_call
    while other != NOBODY and not world.trains[call.train].new:
        visitor = world.calls[other]
        leaves = world.calls[other + 1].arrival if on_section else held_s(world, other)[1]
        if state.daily:
            first_day, last_day = -((leaves - start) // DAY), (latest - visitor.arrival) // DAY
        for day in range(first_day, last_day + 1):
            shift = day * DAY
            if _meets(world, index, other, on_section, start - shift, end - shift, all_of):
                world.neighbours[count].call, world.neighbours[count].shift = other, shift
                count += 1
        other = visitor.next_on_section if on_section else visitor.next_at_station
    return count


@kernel
def _first_from(entries: Records, low: int, high: int, time: int) -> int:
    while low < high:
        middle = (low + high) // 2
        if entries[middle].time < time:
            low = middle + 1
        else:
            high = middle
    return low


@kernel
def _meets(
    world: World, index: int, other: int, on_section: bool, start: int, end: int, all_of: bool
) -> bool:
    call, visitor = world.calls[index], world.calls[other]
    if on_section:
        if visitor.departure > end or world.calls[other + 1].arrival < start:
            return False
    else:
        taken, free_at, _ = held_s(world, other)
        if taken > end or free_at <= start or is_onward(world, other) or other == call.turn:
            return False
    if visitor.train == call.train or world.trains[visitor.train].status == PENDING:
        return False
    if all_of or (not on_section and is_awaited(world, other)):
        return True
    return not _gives_way(world, index, visitor.train, on_section)


@kernel
def held_s(world: World, index: int) -> tuple[int, int, bool]:
    """From when until when a call has its track, with its margins, and whether it waits there."""
    call = world.calls[index]
    leaves = call.departure
    if call.turn != NOBODY:
        leaves = max(call.arrival, world.calls[call.turn].departure + call.turn_shift)
    before_s, after_s = margins_s(call, leaves > call.arrival)
    return call.arrival - before_s, leaves + after_s, leaves > call.arrival


@kernel
def margins_s(call: Record, waits: bool) -> tuple[int, int]:
    """How long a call needs its track before its stay, and after it."""
    if waits:
        return call.standing_before_s, call.standing_after_s
    return call.before_s, call.after_s


@kernel
def is_onward(world: World, index: int) -> bool:
    """Whether it is the start of a run whose stock turns. The feeder's call holds the track."""
    call = world.calls[index]
    return bool(call.turn != NOBODY and call.section != NOBODY)


@kernel
def is_awaited(world: World, index: int) -> bool:
    """Whether its stock goes on as a train that has been laid, so that it cannot come later."""
    turn = world.calls[index].turn
    return bool(turn != NOBODY and world.trains[world.calls[turn].train].status == SETTLED)


@kernel
def _gives_way(world: World, index: int, other_train: int, on_section: bool) -> bool:
    """Whether the train of this call may push another off its path.

    The pass matrix decides for the subject, and priority among the others. A train that has been
    laid in this trial never gives way again, so knock-on cannot go round in a circle.
    """
    state, other = world.state[0], world.trains[other_train]
    own_train = world.calls[index].train
    if other.fixed or other.status == SETTLED:
        return False
    if own_train != state.subject:
        own = world.trains[own_train]
        return bool((own.rank, own.priority) >= (other.rank, other.priority))
    # A held train cannot leave the place where it stands, nor undo how it got there.
    held = state.first_free_call > world.trains[own_train].first
    if held and index + on_section <= state.first_free_call:
        return True
    leg = index - world.trains[own_train].first
    if other.yield_from >= other.yield_until or leg < other.yield_from:
        return False
    return bool(leg < other.yield_until or (leg == other.yield_until and not on_section))
