"""Simulated annealing on the shifts. Every state keeps all arcs.

A move shifts some times one way, and these push others the same way just as far as the arcs need.
Only the waits that those times have a part in are priced again.
"""

import math

from trainpath.engine.solving.chance import between, nudge_s, uniform
from trainpath.engine.solving.compiled import entry_point, kernel
from trainpath.engine.solving.records import NOBODY, Records
from trainpath.engine.transfers.kernels.records import RUN_UNREST, ShiftWorld

_FEW_PUSHED, _MOST_PUSHED = 50, 1500
_STRANDED_S = 100_000


@entry_point
def price_all(world: ShiftWorld) -> None:
    """Price every wait anew, at the present shifts."""
    state = world.state[0]
    state.cost = 0.0
    for k in range(len(world.choices) - 1):
        choice = world.choices[k]
        _price(world, k)
        choice.cost, choice.caught = choice.new_cost, choice.new_caught
        state.cost += choice.cost


@entry_point
def anneal(
    world: ShiftWorld, targets: Records, moves: int, temperature: float, reach_s: int
) -> None:
    """Make some moves, aimed at the choices in `targets`. The best state at the end is kept."""
    state = world.state[0]
    for _ in range(moves):
        state.move += 1
        state.moved = state.priced = 0
        # The last group has all the arcs that never change.
        regroup = len(world.groups) > 1 and uniform(state) < 0.05
        number = between(state, 0, len(world.groups) - 2) if regroup else len(world.groups) - 1
        was = world.groups[number].value
        if regroup:
            legal = _regroup(world, number)
        else:
            legal = _aim(world, targets[between(state, 0, len(targets) - 1)], reach_s)
        if not _settle(world, legal, -temperature * math.log(1.0 - uniform(state)), math.inf):
            world.groups[number].value = was
    _keep_if_best(world)


@entry_point
def tidy(world: ShiftWorld, first: int, end: int) -> int:
    """Take back of these unknowns' changes what no wait needs. Returns how many moves did."""
    state, unknowns, taken = world.state[0], world.unknowns, 0
    for number in range(first, end):
        unknown = unknowns[number]
        for onwards in True, False:
            by_s = unknowns[unknown.previous].shift_s - unknown.shift_s
            while by_s != 0 and (onwards or number > unknown.head):
                state.move += 1
                state.moved = state.priced = 0
                step_s = by_s if onwards else -by_s
                if onwards:
                    _shift(world, number, unknown.tail, step_s)
                else:
                    _shift(world, unknown.head, number - 1, step_s)
                if _settle(world, _push(world, 1 if step_s > 0 else -1, False), -1e-12, 1e-9):
                    taken += 1
                    by_s = unknowns[unknown.previous].shift_s - unknown.shift_s
                else:
                    by_s = int(by_s / 2)
    _keep_if_best(world)
    return taken


@kernel
def _settle(world: ShiftWorld, legal: bool, most: float, most_for_waits: float) -> bool:
    """Keep the move if it costs no more than that, with and without its unrest; else undo it."""
    state = world.state[0]
    if legal:
        rise = _reprice(world)
        if rise <= most_for_waits and rise + _unrest(world) <= most:
            state.cost += rise
            for k in range(state.priced):
                choice = world.choices[world.priced[k]]
                choice.cost, choice.caught = choice.new_cost, choice.new_caught
            return True
    for k in range(state.moved):
        unknown = world.unknowns[world.moved[k]]
        unknown.shift_s, unknown.queued = unknown.before_s, False
    return False


@kernel
def _keep_if_best(world: ShiftWorld) -> None:
    state = world.state[0]
    if state.cost <= state.best_cost + 1e-6:
        state.best_cost = state.cost
        for k in range(len(world.unknowns)):
            world.unknowns[k].best_s = world.unknowns[k].shift_s
        for k in range(len(world.groups)):
            world.groups[k].best_value = world.groups[k].value


@kernel
def _shift(world: ShiftWorld, first: int, last: int, by_s: int) -> None:
    for k in range(first, last + 1):
        each = world.unknowns[k]
        if each.moved_in != world.state[0].move:
            _set(world, k, min(max(each.shift_s + by_s, each.earliest_s), each.latest_s))


@kernel
def _aim(world: ShiftWorld, target: int, reach_s: int) -> bool:
    """Move a feeder or its connection: to meet exactly, back towards the plan, or at random."""
    state, choice = world.state[0], world.choices[target]
    row = max(choice.first_onward, choice.caught - between(state, 0, 1))
    onward = world.onward[row]
    wait_s = onward.wait_s + world.unknowns[onward.unknown].shift_s
    wait_s -= world.unknowns[choice.arrival].shift_s
    number, by_s = (choice.arrival, wait_s) if uniform(state) < 0.5 else (onward.unknown, -wait_s)
    unknown, luck = world.unknowns[number], uniform(state)
    if luck < 0.25:
        number = between(state, unknown.head, unknown.tail)
        unknown = world.unknowns[number]
    if luck < 0.1:
        by_s = world.unknowns[unknown.previous].shift_s - unknown.shift_s
    elif luck < 0.65 or by_s == 0:
        by_s = nudge_s(state, reach_s)
    by_s = min(max(by_s, unknown.earliest_s - unknown.shift_s), unknown.latest_s - unknown.shift_s)
    if by_s == 0:
        return False
    part, trains = uniform(state), 1 if uniform(state) < 0.85 else between(state, 2, 12)
    backwards = uniform(state) < 0.5
    first = number if part < 0.35 else unknown.head
    last = number if 0.2 < part < 0.5 else unknown.tail
    for _ in range(trains):
        _shift(world, first, last, by_s)
        head = world.unknowns[world.unknowns[first].head]
        first = head.leader if backwards else head.follower
        if first == NOBODY:
            break
        last = world.unknowns[first].tail
    return _push(world, 1 if by_s > 0 else -1, uniform(state) < 0.15)


@kernel
def _regroup(world: ShiftWorld, number: int) -> bool:
    """Let two trains change places, or give a regular dwell or headway another value."""
    state, group = world.state[0], world.groups[number]
    group.value = 1 - group.value if group.is_order else group.value + nudge_s(state, 5)
    way = 1 if uniform(state) < 0.5 else -1
    for k in range(group.first_arc, world.groups[number + 1].first_arc):
        arc = world.group_arcs[k]
        start = arc.pusher if way > 0 else arc.pushed
        _set(world, start, world.unknowns[start].shift_s)
    return _push(world, way, False)


@kernel
def _set(world: ShiftWorld, number: int, shift_s: int) -> None:
    state, unknown = world.state[0], world.unknowns[number]
    if unknown.moved_in != state.move:
        unknown.moved_in, unknown.before_s = state.move, unknown.shift_s
        world.moved[state.moved] = number
        state.moved += 1
    unknown.shift_s = shift_s


@kernel
def _push(world: ShiftWorld, way: int, keep_connections: bool) -> bool:
    """Restore the arcs by moving others the same way. False if one would leave its range."""
    state, unknowns, size = world.state[0], world.unknowns, len(world.queue)
    half = len(world.arcs) // 2
    front, back = 0, 0
    # A move that pushes many is slow to price and seldom good, so most are given up early.
    most = state.moved + _FEW_PUSHED * (_MOST_PUSHED / _FEW_PUSHED) ** (uniform(state) ** 3)
    for k in range(state.moved):
        world.queue[back] = world.moved[k]
        unknowns[world.moved[k]].queued = True
        back += 1
    while front < back:
        number = world.queue[front % size]
        front += 1
        unknown = unknowns[number]
        unknown.queued = False
        # The second half of the table lists the same unknowns' arcs from their other end.
        row = number if way > 0 else number + len(unknowns) // 2
        for k in range(unknowns[row].first_arc, unknowns[row + 1].first_arc):
            arc = world.arcs[k]
            slack_s = arc.slack_s + arc.gain * world.groups[arc.group].value
            other = arc.pushed if k < half else arc.pusher
            back = _need(world, other, unknown.shift_s - way * slack_s, way, back)
            if back < 0:
                return False
        for k in range(unknown.first_use, unknowns[number + 1].first_use * keep_connections):
            choice = world.choices[world.uses[k]]
            caught = world.onward[choice.caught]
            if (choice.arrival if way > 0 else caught.unknown) == number:
                other = caught.unknown if way > 0 else choice.arrival
                shift_s = unknown.shift_s - way * caught.wait_s
                if unknowns[other].earliest_s <= shift_s <= unknowns[other].latest_s:
                    back = _need(world, other, shift_s, way, back)
        if state.moved > most or front > 8 * most:
            return False
    return True


@kernel
def _need(world: ShiftWorld, number: int, shift_s: int, way: int, back: int) -> int:
    """Move an unknown at least that far. The queue's new end, or -1 if it cannot go there."""
    unknown = world.unknowns[number]
    if way * (shift_s - unknown.shift_s) <= 0:
        return back
    if not unknown.earliest_s <= shift_s <= unknown.latest_s:
        return -1
    _set(world, number, shift_s)
    if unknown.queued:
        return back
    unknown.queued = True
    world.queue[back % len(world.queue)] = number
    return back + 1


@kernel
def _reprice(world: ShiftWorld) -> float:
    state, rise = world.state[0], 0.0
    for k in range(state.moved):
        number = world.moved[k]
        for use in range(world.unknowns[number].first_use, world.unknowns[number + 1].first_use):
            choice = world.choices[world.uses[use]]
            if choice.priced_in != state.move:
                choice.priced_in = state.move
                world.priced[state.priced] = world.uses[use]
                state.priced += 1
                _price(world, world.uses[use])
                rise += choice.new_cost - choice.cost
    return rise


@kernel
def _price(world: ShiftWorld, number: int) -> None:
    state, choice = world.state[0], world.choices[number]
    ready_s, wait_s = world.unknowns[choice.arrival].shift_s, _STRANDED_S
    for k in range(choice.first_onward, world.choices[number + 1].first_onward):
        onward = world.onward[k]
        choice.new_caught = k
        if onward.wait_s + world.unknowns[onward.unknown].shift_s >= ready_s:
            wait_s = onward.wait_s + world.unknowns[onward.unknown].shift_s - ready_s
            break
    choice.new_cost = choice.passengers * wait_s * (1.0 + state.evening * wait_s)
    if wait_s > choice.longest_s:
        choice.new_cost += state.breach * (30 + wait_s - choice.longest_s)


@kernel
def _unrest(world: ShiftWorld) -> float:
    """A very small price on every change, so that nothing is moved for nothing."""
    state, unknowns, rise = world.state[0], world.unknowns, 0
    for k in range(state.moved):
        number = world.moved[k]
        unknown = unknowns[number]
        previous = unknowns[unknown.previous]
        was_s = previous.before_s if previous.moved_in == state.move else previous.shift_s
        change_s = abs(unknown.shift_s - previous.shift_s) - abs(unknown.before_s - was_s)
        rise += change_s if number == unknown.head else RUN_UNREST * change_s
        if number < unknown.tail and unknowns[number + 1].moved_in != state.move:
            next_s = unknowns[number + 1].shift_s
            rise += RUN_UNREST * (abs(next_s - unknown.shift_s) - abs(next_s - unknown.before_s))
    return float(state.unrest * rise)
