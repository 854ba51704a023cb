"""When a station has a track for a train.

Other trains are counted with their margins. Callers ask with the train's own bare times: a stay is
from its arrival to a second after its departure.
"""

from trainpath.engine.insertion.kernels.neighbours import gather, held_s, is_onward, margins_s
from trainpath.engine.insertion.kernels.records import World
from trainpath.engine.solving.compiled import kernel
from trainpath.engine.solving.records import NEVER, NOBODY, Record

# The pools of tracks, as bits: all of them, and those for its side of arrival and of departure.
ALL, FROM, TO = 1, 2, 4


@kernel
def first_full(
    world: World, index: int, start: int, end: int, waits: bool, all_of: bool
) -> tuple[int, int]:
    """The first span that touches [start, end) and in which it has no track, or (NEVER, NEVER)."""
    call = world.calls[index]
    waits = waits or call.turn != NOBODY
    time, until = first_crowd(world, index, start, end, waits, all_of)
    if time == NEVER:
        return NEVER, NEVER
    before_s, after_s = margins_s(call, waits)
    full_at, free_at = time - after_s + 1, until + before_s
    # Stock that turns cannot leave to make room, and then come back.
    if is_onward(world, index):
        free_at = NEVER // 2
    elif call.turn != NOBODY and full_at <= world.calls[call.turn].departure + call.turn_shift:
        full_at = start
    return full_at, free_at


@kernel
def first_crowd(
    world: World, index: int, start: int, end: int, waits: bool, all_of: bool
) -> tuple[int, int]:
    """When a call, with its margins and its turnround, first finds a pool full, and until when."""
    call = world.calls[index]
    if is_onward(world, index):
        start = world.calls[call.turn].arrival + call.turn_shift
    elif call.turn != NOBODY:
        end = max(end, world.calls[call.turn].departure + call.turn_shift + 1)
    if start >= end:
        return NEVER, NEVER
    before_s, after_s = margins_s(call, waits)
    time, end = start - before_s, end - 1 + after_s
    count = gather(world, index, False, time, end, all_of)
    while count and time < end:
        pools, until = full_pools(world, index, count, time, waits)
        if pools:
            return time, until
        time = until
    return NEVER, NEVER


@kernel
def free_span(world: World, index: int, start: int, end: int, waits: bool) -> tuple[int, int]:
    """The first longest span within [start, end) in which the call has a track. It may be empty."""
    time = start
    while time < end:
        # In pieces, so that only a few neighbours are counted at a time.
        full_at, free_at = first_full(world, index, time, min(end, time + 1800), waits, True)
        if full_at == NEVER:
            time += 1800
        elif full_at > start:
            return start, full_at
        else:
            start = time = free_at
    return min(start, end), end


@kernel
def full_pools(world: World, index: int, count: int, time: int, waits: bool) -> tuple[int, int]:
    """The pools that the gathered neighbours leave no room in at a time, and when that may change.

    A pool is not full if the base timetable already has all its trains there at that time.
    """
    call = world.calls[index]
    tracks = world.places[call.station].tracks
    until = _next_change(call.base_from, call.base_until, time, NEVER)
    use_all, use_from, use_to = _use(call, call, waits, tracks)
    new = 0 if _as_in_base(call, time, waits) else ALL | FROM | TO
    for n in range(count):
        other, shift = world.calls[world.neighbours[n].call], world.neighbours[n].shift
        taken, free_at, other_waits = held_s(world, world.neighbours[n].call)
        until = _next_change(taken + shift, free_at + shift, time, until)
        if not taken <= time - shift < free_at:
            continue
        until = _next_change(other.base_from + shift, other.base_until + shift, time, until)
        in_all, in_from, in_to = _use(call, other, other_waits, tracks)
        use_all, use_from, use_to = use_all + in_all, use_from + in_from, use_to + in_to
        if not _as_in_base(other, time - shift, other_waits):
            new |= shared_pools(call, other)
    full = ALL * (use_all > tracks)
    full |= FROM * (use_from > call.from_tracks) | TO * (use_to > call.to_tracks)
    return full & new, until


@kernel
def shared_pools(call: Record, other: Record) -> int:
    """The pools of station tracks that two calls compete for, as bits."""
    same_from = call.from_side != NOBODY and other.from_side == call.from_side
    same_to = call.to_side != NOBODY and other.to_side == call.to_side
    return int(ALL | FROM * same_from | TO * same_to)


@kernel
def _use(call: Record, other: Record, waits: bool, tracks: int) -> tuple[int, int, int]:
    """How many tracks `other` takes in each pool of `call`."""
    shared, fouls = shared_pools(call, other), waits and other.overhangs
    return (
        tracks if fouls and other.fouls_all else 1,
        (call.from_tracks if fouls else 1) if shared & FROM else 0,
        (call.to_tracks if fouls else 1) if shared & TO else 0,
    )


@kernel
def _as_in_base(call: Record, time: int, waits: bool) -> bool:
    newly_fouls = waits and call.overhangs and not call.base_waits
    return bool(call.base_from <= time < call.base_until and not newly_fouls)


@kernel
def _next_change(start: int, end: int, time: int, until: int) -> int:
    if start > time:
        return min(until, start)
    return min(until, end) if end > time else until
