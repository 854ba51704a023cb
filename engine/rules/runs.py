"""Rules 4 to 6, which need no second train on the track: times, restrictions and links."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from trainpath.engine.model import (
    DAY_S,
    Delay,
    Restriction,
    Timetable,
    Train,
    format_duration,
    format_time,
)
from trainpath.engine.model.train import track_of
from trainpath.engine.physics.legs import legs_of
from trainpath.engine.rules.conflict import Conflict, ConflictKind, Party
from trainpath.engine.rules.index import days_touching
from trainpath.engine.rules.pools import overhangs
from trainpath.engine.rules.running import needed_s, restricted_s
from trainpath.engine.rules.scope import Scope
from trainpath.engine.rules.turnrounds import link_gap_s

_ON_A_SECTION = ("running-time", "closure", "speed-restriction", "closed-line")


def running_conflicts(scope: Scope) -> Iterator[Conflict]:
    """Find the sections that a train runs faster than it can."""
    timetable = scope.timetable
    for train in scope.trains:
        calls = train.calls
        for k, leg in enumerate(legs_of(timetable, train)):
            call, following = calls[k], calls[k + 1]
            taken_s = following.arrival_s - call.departure_s
            if taken_s < (least_s := needed_s(leg, call, following)):
                text = f"has {format_duration(taken_s)} and needs {format_duration(least_s)}"
                yield conflict_alone(timetable, "running-time", train, k, least_s - taken_s, text)


def dwell_conflicts(scope: Scope) -> Iterator[Conflict]:
    """Find the stops that are too short, or are left too early."""
    timetable = scope.timetable
    for train in scope.trains:
        passenger = timetable.category_of(train).passenger
        for position, call in enumerate(train.calls):
            dwell_s = call.departure_s - call.arrival_s
            if call.stop and dwell_s < call.min_dwell_s:
                text = f"stops {format_duration(dwell_s)} of {format_duration(call.min_dwell_s)}"
                yield conflict_alone(
                    timetable, "dwell", train, position, call.min_dwell_s - dwell_s, text
                )
            boards = passenger and call.stop and position < len(train.calls) - 1
            allowed_s = call.due_departure_s if boards else call.departure_s
            if call.held_until_s is not None:
                allowed_s = max(allowed_s, call.held_until_s)
            if call.departure_s < allowed_s:
                early_s = allowed_s - call.departure_s
                text = f"leaves {format_duration(early_s)} before {format_time(allowed_s)}"
                yield conflict_alone(timetable, "early-departure", train, position, early_s, text)


def restriction_conflicts(scope: Scope) -> Iterator[Conflict]:
    """Find the trains that run in a closure, or too fast in a speed restriction."""
    by_stations: dict[tuple[str, str], list[Restriction]] = defaultdict(list)
    for restriction in scope.timetable.restrictions:
        by_stations[restriction.start, restriction.end].append(restriction)
        by_stations[restriction.end, restriction.start].append(restriction)
    for train in scope.trains if by_stations else ():
        for position, stations in enumerate(pairwise(train.route)):
            for restriction in by_stations.get(stations, ()):
                yield from _breaches(scope.timetable, train, position, restriction)


def _breaches(
    timetable: Timetable, train: Train, position: int, restriction: Restriction
) -> Iterator[Conflict]:
    call, following = train.calls[position : position + 2]
    section = timetable.network.section(call.station, following.station)
    if restriction.track not in (None, track_of(section, call)):
        return
    entry_s, exit_s = call.departure_s, following.arrival_s
    # Leaving as it begins, or entering as it ends, is allowed.
    inside_s = restriction.from_s + 1, restriction.until_s - 1
    for shift_s in days_touching(timetable.daily, inside_s, (entry_s, exit_s))[:1]:
        if restriction.known_s is not None and entry_s < restriction.known_s + shift_s:
            continue
        from_s, until_s = restriction.from_s + shift_s, restriction.until_s + shift_s
        if restriction.speed_kmh is None:
            text = f"runs in the closure from {format_time(from_s)} to {format_time(until_s)}"
            short_s = min(exit_s - from_s, until_s - entry_s)
            yield conflict_alone(timetable, "closure", train, position, short_s, text)
            continue
        if (short_s := _too_quick_s(timetable, train, position, restriction.speed_kmh)) > 0:
            text = f"runs faster than the restriction to {restriction.speed_kmh:g} km/h"
            yield conflict_alone(timetable, "speed-restriction", train, position, short_s, text)


def disturbance_conflicts(scope: Scope) -> Iterator[Conflict]:
    """Find the trains whose times ignore their marked delay or slow running."""
    timetable = scope.timetable
    for delay in timetable.delays:
        train = timetable.train(delay.train)
        if not scope.covers(train.id):
            continue
        if (short_s := delay.shortfall_s(train.calls[delay.call])) > 0:
            text = f"is {format_duration(short_s)} ahead of its marked delay"
            yield conflict_alone(timetable, "disturbance", train, delay.call, short_s, text)
        elif not train.calls[delay.call].stands and makes_it_stop(timetable, delay):
            yield conflict_alone(
                timetable, "disturbance", train, delay.call, 1, "passes where it is held"
            )
    for slow in timetable.slow_trains:
        train = timetable.train(slow.train)
        for position in range(len(train.calls) - 1) if scope.covers(train.id) else ():
            if not slow.covers(position):
                continue
            if (short_s := _too_quick_s(timetable, train, position, slow.speed_kmh)) > 0:
                text = f"leaves faster than the {slow.speed_kmh:g} km/h that it can do"
                yield conflict_alone(timetable, "disturbance", train, position, short_s, text)


def marked_trains(timetable: Timetable) -> list[str]:
    """The ids of the trains that have a delay or slow running marked."""
    return [mark.train for marks in (timetable.delays, timetable.slow_trains) for mark in marks]


def makes_it_stop(timetable: Timetable, delay: Delay) -> bool:
    """Whether a delay stops a passing train: it outlasts the braking, and the train fits."""
    train = timetable.train(delay.train)
    stock = timetable.stock_of(train)
    return (
        delay.kind == "departure"
        and delay.call > 0
        and delay.delay_s > legs_of(timetable, train)[delay.call - 1].stop_s
        and not overhangs(timetable.network, train.route[delay.call], stock.length_m)
    )


def _too_quick_s(timetable: Timetable, train: Train, k: int, speed_kmh: float) -> int:
    call, following = train.calls[k : k + 2]
    least_s = restricted_s(legs_of(timetable, train)[k], call, following, speed_kmh)
    return least_s - (following.arrival_s - call.departure_s)


def link_conflicts(scope: Scope) -> Iterator[Conflict]:
    """Find the turnrounds and guaranteed connections that have too little time."""
    timetable = scope.timetable
    for link in timetable.links:
        if not link.binds or not (scope.covers(link.from_train) or scope.covers(link.to_train)):
            continue
        if (short_s := link.min_s - link_gap_s(timetable, link)) > 0:
            feeder, onward = timetable.train(link.from_train), timetable.train(link.to_train)
            ready_s = feeder.calls[link.from_call].arrival_s + link.min_s
            leaving, shift_s = onward.calls[link.to_call], link.days_later * DAY_S
            yield Conflict(
                kind=link.kind,
                parties=(Party(feeder.id, link.from_call), Party(onward.id, link.to_call, shift_s)),
                stations=(leaving.station,),
                place=timetable.network.place_name(leaving.station),
                time_s=ready_s - short_s,
                until_s=ready_s,
                shortfall_s=short_s,
                text=(
                    f"{onward.name} leaves {format_duration(short_s)} too soon for its "
                    f"{link.kind} from {feeder.name}"
                ),
            )


def conflict_alone(
    timetable: Timetable, kind: ConflictKind, train: Train, position: int, short_s: int, text: str
) -> Conflict:
    """A conflict of one train, whose name goes before the text."""
    call = train.calls[position]
    if kind in _ON_A_SECTION:
        stations = train.route[position : position + 2]
        time_s, until_s = call.departure_s, train.calls[position + 1].arrival_s
    else:
        stations = (call.station,)
        time_s, until_s = call.departure_s, call.departure_s + short_s
    return Conflict(
        kind=kind,
        parties=(Party(train.id, position),),
        stations=stations,
        place=timetable.network.place_name(*stations),
        time_s=time_s,
        until_s=until_s,
        shortfall_s=short_s,
        text=f"{train.name} {text}",
    )
