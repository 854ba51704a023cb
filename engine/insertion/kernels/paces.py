"""The paces of a new train's legs. Every other train has one, and loses time only by stopping."""

from trainpath.engine.insertion.kernels.records import FROM_REST, World
from trainpath.engine.solving.compiled import kernel


@kernel
def pace_before(world: World, index: int) -> int:
    """How the train enters the leg after a call."""
    call = world.calls[index]
    if call.stands:
        return FROM_REST
    return 0 if index == world.trains[call.train].first else int(world.calls[index - 1].pace)


@kernel
def paces_before(world: World, index: int) -> int:
    """In how many ways it can come running up to a call."""
    first = index == world.trains[world.calls[index].train].first
    return 1 if first else int(world.calls[index - 1].paces)


@kernel
def getting_up_s(world: World, index: int, before: int, pace: int) -> int:
    """The time lost in reaching a pace, from rest or from another."""
    call = world.calls[index]
    if before == FROM_REST:
        return int(call.start_s)
    if call.paces == 1:
        return 0
    return int(world.changes[index - world.trains[call.train].first, before, pace].regain_s)


@kernel
def additions_s(world: World, index: int) -> int:
    """What the leg as laid loses at its two ends."""
    call = world.calls[index]
    lost_s = getting_up_s(world, index, pace_before(world, index), call.pace)
    return int(lost_s + call.stop_s * world.calls[index + 1].stands)


@kernel
def moving_s(world: World, index: int) -> int:
    """The time that the leg as laid takes from pass to pass."""
    return int(
        world.calls[index + 1].arrival - world.calls[index].departure - additions_s(world, index)
    )


@kernel
def pace_range_s(world: World, index: int, pace: int) -> tuple[int, int]:
    """The least and the most time from pass to pass. The range may be empty."""
    call = world.calls[index]
    if call.paces == 1:
        return int(call.least_s), int(call.crawl_s)
    row = world.paces[index - world.trains[call.train].first, pace]
    return int(max(call.least_s, row.least_s)), int(min(call.crawl_s, row.most_s))


@kernel
def take_pace(world: World, index: int) -> None:
    """Give a leg the pace of the running time that it asks for."""
    call = world.calls[index]
    call.pace = 0
    while call.pace + 1 < call.paces and pace_range_s(world, index, call.pace)[1] < call.run_s:
        call.pace += 1


@kernel
def settle_pace(world: World, index: int) -> None:
    """Lower a leg's pace until it covers the time that the leg has come to take."""
    call = world.calls[index]
    while call.pace + 1 < call.paces:
        most_s = pace_range_s(world, index, call.pace)[1]
        if moving_s(world, index) <= most_s or most_s == call.crawl_s:
            return
        call.pace += 1
