"""When a station has a track for a train."""

from trainpath.engine.insertion.kernels.neighbours import gather
from trainpath.engine.insertion.kernels.records import World
from trainpath.engine.solving.compiled import kernel
from trainpath.engine.solving.records import NEVER, NOBODY, Record

# The pools of tracks, as bits: all of them, and those for its side of arrival and of departure.
ALL, FROM, TO = 1, 2, 4


@kernel
def first_full(
    world: World, index: int, start: int, end: int, waits: bool, all_of: bool
) -> tuple[int, int]:
    """The first span within [start, end) in which the call finds no track, or (NEVER, NEVER)."""
    gap_s = world.places[world.calls[index].station].gap_s
    count = gather(world, index, False, start - gap_s, end, all_of)
    time = start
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
    place = world.places[call.station]
    until = _next_change(call.base_arrival, call.base_departure + place.gap_s, time, NEVER)
    use_all, use_from, use_to = _use(call, call, waits, place.tracks)
    new = 0 if _as_in_base(call, time, waits, place.gap_s) else ALL | FROM | TO
    for n in range(count):
        other, shift = world.calls[world.neighbours[n].call], world.neighbours[n].shift
        arrival, free_at = other.arrival + shift, other.departure + shift + place.gap_s
        until = _next_change(arrival, free_at, time, until)
        if not arrival <= time < free_at:
            continue
        base_free_at = other.base_departure + shift + place.gap_s
        until = _next_change(other.base_arrival + shift, base_free_at, time, until)
        other_waits = other.departure > other.arrival
        in_all, in_from, in_to = _use(call, other, other_waits, place.tracks)
        use_all, use_from, use_to = use_all + in_all, use_from + in_from, use_to + in_to
        if not _as_in_base(other, time - shift, other_waits, place.gap_s):
            new |= shared_pools(call, other)
    full = ALL * (use_all > place.tracks)
    full |= FROM * (use_from > call.from_tracks) | TO * (use_to > call.to_tracks)
    return full & new, until


@kernel
def shared_pools(call: Record, other: Record) -> int:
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
def _as_in_base(call: Record, time: int, waits: bool, gap_s: int) -> bool:
    newly_fouls = waits and call.overhangs and call.base_departure == call.base_arrival
    return bool(call.base_arrival <= time < call.base_departure + gap_s and not newly_fouls)


@kernel
def _next_change(start: int, end: int, time: int, until: int) -> int:
    if start > time:
        return min(until, start)
    return min(until, end) if end > time else until
