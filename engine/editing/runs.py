"""Changing one run by hand.

A hand edit changes the plan. A train that runs late stays just as late: its published times and
the time until which it is held move along.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal

from trainpath.engine.model import Call, InputError, Timetable, Train, format_time
from trainpath.engine.model.clock import DAY_S
from trainpath.engine.model.errors import require_range
from trainpath.engine.model.reversing import reversal_s, reverses_at, usual_reversal_s
from trainpath.engine.model.train import planned_at
from trainpath.engine.physics.legs import legs_of
from trainpath.engine.physics.stalling import require_climbs
from trainpath.engine.rules.running import needed_s, quickest_s

Event = Literal["arrival", "departure", "both"]


def shifted(train: Train, by_s: int) -> Train:
    """The whole run so much later."""
    return _at_times(train, [time_s + by_s for time_s in _times_s(train)])


def leeway_s(train: Train, position: int, event: Event, *, later: bool) -> tuple[float, float]:
    """The least and the most by which a time can move before it passes one that stays."""
    times_s, (first, last) = _times_s(train), _moving(train, position, event)
    before, after = _fixed_around(train, first, last)
    return (
        float("-inf") if before is None else times_s[before] - times_s[first],
        float("inf") if after is None or later else times_s[after] - times_s[last],
    )


def with_time_moved(
    timetable: Timetable, train: Train, position: int, event: Event, by_s: int, *, later: bool
) -> Train:
    """One time moved, or with `later` that and all after it.

    Estimated passing times next to it are spread anew, since nobody chose them.
    """
    old_s, (first, last) = _times_s(train), _moving(train, position, event)
    before, after = _fixed_around(train, first, last)
    if later:
        last, after = len(old_s) - 1, None
    times_s = [time_s + by_s * (first <= k <= last) for k, time_s in enumerate(old_s)]
    for start, end in (before, first), (last, after):
        if start is None or end is None:
            continue
        if times_s[end] < times_s[start]:
            first_text, then = (_told(timetable, train, k, times_s[k]) for k in (end, start))
            raise InputError(f"{train.name} cannot {first_text}, as it is to {then}.")
        scale = (times_s[end] - times_s[start]) / max(1, old_s[end] - old_s[start])
        for k in range(start + 1, end):
            times_s[k] = times_s[start] + round((old_s[k] - old_s[start]) * scale)
    return with_call(_at_times(train, times_s), position, estimated=False)


def with_dwell(timetable: Timetable, train: Train, position: int, dwell_s: int | None) -> Train:
    """The run with a booked stop of that length, or with None a pass. Later times follow.

    The sections around it gain or lose the time for stopping and starting.
    """
    call, place = train.calls[position], timetable.network.place_name(train.route[position])
    if position in (0, len(train.calls) - 1):
        raise InputError(f"{place} is an end of the run of {train.name}. Change its route instead.")
    if dwell_s is None and reverses_at(timetable.network, train.route, position):
        raise InputError(f"{train.name} reverses at {place}, so it must stop there.")
    stops = dwell_s is not None
    require_range(place, "the stop in minutes", (dwell_s or 0) / 60, 0, DAY_S / 60)
    least_s = min(call.min_dwell_s, dwell_s or 0) if call.stop else dwell_s or 0
    changed = with_call(
        train,
        position,
        stop=stops,
        departure_s=call.arrival_s + (dwell_s or 0),
        min_dwell_s=least_s,
        alighting=call.alighting if stops else None,
    )
    return _relaid(timetable, train, list(changed.calls), {k: k for k in range(len(train.calls))})


def on_route(
    timetable: Timetable, train: Train, route: Sequence[str], kept: Mapping[int, int]
) -> Train:
    """The train on another route. `kept` gives the new positions of the calls that stay.

    It passes the new stations, and the first call that stays keeps its departure.
    """
    old_at, last = {new: old for old, new in kept.items()}, len(route) - 1
    calls = []
    for position, station in enumerate(route):
        call = train.calls[old_at[position]] if position in old_at else Call(station, 0, 0)
        if position in (0, last):
            was_end = old_at.get(position) == (len(train.calls) - 1 if position else 0)
            if not was_end:
                call = replace(call, stop=True, departure_s=call.arrival_s, min_dwell_s=0)
        elif reverses_at(timetable.network, route, position) and not (
            position in old_at and reverses_at(timetable.network, train.route, old_at[position])
        ):
            call = reversing(timetable, train, call)
        calls.append(call)
    return _relaid(timetable, train, calls, old_at)


def with_call(train: Train, position: int, **changes: Any) -> Train:
    """The run with some fields of one call changed."""
    call = replace(train.calls[position], **changes)
    return replace(train, calls=(*train.calls[:position], call, *train.calls[position + 1 :]))


def stop_at(station: str, dwell_s: int) -> Call:
    """A booked stop that has yet to be timed."""
    return Call(station, 0, dwell_s, True, dwell_s)


def reversing(timetable: Timetable, train: Train, call: Call) -> Call:
    """The call as a booked stop that is long enough for the train to change direction."""
    usual_s = usual_reversal_s(timetable.category_of(train), timetable.stock_of(train))
    least_s = reversal_s(timetable.network.station(call.station), usual_s)
    return replace(
        call,
        stop=True,
        departure_s=max(call.departure_s, call.arrival_s + least_s),
        min_dwell_s=max(call.min_dwell_s, least_s),
    )


def timed(timetable: Timetable, train: Train, departure_s: int, *, whole_minutes: bool) -> Train:
    """The train as quick as the rules and its supplement allow, with every dwell kept.

    With `whole_minutes`, it leaves each stop on the next whole minute.
    """
    first = train.calls[0]
    early_s = first.departure_s - first.arrival_s
    calls = [replace(call, proven_run_s=None, estimated=False) for call in train.calls]
    times_s = [departure_s - early_s, departure_s]
    train = replace(train, calls=tuple(calls))
    require_climbs(timetable, train)
    for following, run_s in zip(calls[1:], quickest_s(timetable, train), strict=True):
        arrival_s = times_s[-1] + max(1, run_s)
        leaves_s = arrival_s + following.departure_s - following.arrival_s
        if whole_minutes and following.stop and following is not calls[-1]:
            leaves_s += -leaves_s % 60
        times_s += arrival_s, leaves_s
    return _at_times(train, times_s)


def _relaid(
    timetable: Timetable, train: Train, calls: list[Call], old_at: Mapping[int, int]
) -> Train:
    """Changed calls joined up again. Sections that the train ran before keep their spare time."""
    times_s = [0, calls[0].departure_s - calls[0].arrival_s]
    changed = replace(train, calls=tuple(calls))
    needs_s, legs = _calculated_s(timetable, changed), legs_of(timetable, changed)
    needed_before_s, old_legs = _calculated_s(timetable, train), legs_of(timetable, train)
    for position, following in enumerate(calls[1:]):
        call, was = calls[position], old_at.get(position)
        if was is not None and old_at.get(position + 1) == was + 1:
            old, old_following = train.calls[was : was + 2]
            taken_s = old_following.arrival_s - old.departure_s
            gained_s = needed_before_s[was] - needs_s[position]
            # A tight published time did not hold the whole loss, so it cannot give all of it back.
            run_s = max(taken_s - gained_s, min(taken_s, needs_s[position]))
            spare_s = taken_s - needed_s(old_legs[was], old, old_following)
            if spare_s >= 0 and old.proven_run_s is None:
                run_s = max(run_s, needed_s(legs[position], call, following))
            if old.proven_run_s is not None:
                unbooked_s = legs[position].unbooked_s(call.stands, following.stands)
                calls[position] = replace(call, proven_run_s=max(0, run_s - spare_s - unbooked_s))
        else:
            calls[position] = replace(call, proven_run_s=None, line_track=None)
            run_s = max(1, needs_s[position])
        arrival_s = times_s[-1] + run_s
        times_s += arrival_s, arrival_s + following.departure_s - following.arrival_s
    calls[-1] = replace(calls[-1], proven_run_s=None, line_track=None)
    anchor = min(old_at, default=0)
    by_s = train.calls[old_at.get(anchor, 0)].departure_s - times_s[2 * anchor + 1]
    for position, was in old_at.items():
        # Lateness is measured from the times that the call had.
        old = train.calls[was]
        calls[position] = replace(
            calls[position], arrival_s=old.arrival_s, departure_s=old.departure_s
        )
    relaid = replace(train, calls=tuple(calls), request=None)
    return _at_times(relaid, [time_s + by_s for time_s in times_s])


def _calculated_s(timetable: Timetable, train: Train) -> list[int]:
    """The quickest legs by its stock alone."""
    bare = tuple(replace(call, proven_run_s=None) for call in train.calls)
    return quickest_s(timetable, replace(train, calls=bare))


def _times_s(train: Train) -> list[int]:
    """Each call's arrival and departure in turn."""
    return [time_s for call in train.calls for time_s in (call.arrival_s, call.departure_s)]


def _moving(train: Train, position: int, event: Event) -> tuple[int, int]:
    """The first and last of `_times_s` that an event stands for."""
    if event == "both" or position in (0, len(train.calls) - 1):
        return 2 * position, 2 * position + 1
    return (2 * position + (event == "departure"),) * 2


def _fixed_around(train: Train, first: int, last: int) -> tuple[int | None, int | None]:
    def fixed(k: int) -> bool:
        call = train.calls[k // 2]
        chosen = k // 2 in (0, first // 2, len(train.calls) - 1)
        return chosen or call.stands or not call.estimated

    return (
        next(filter(fixed, range(first - 1, -1, -1)), None),
        next(filter(fixed, range(last + 1, 2 * len(train.calls))), None),
    )


def _told(timetable: Timetable, train: Train, k: int, time_s: int) -> str:
    place = timetable.network.place_name(train.route[k // 2])
    return f"{'leave' if k % 2 else 'reach'} {place} at {format_time(time_s)}"


def _at_times(train: Train, times_s: Sequence[int]) -> Train:
    calls, due_s = [], min(times_s) - 30 * DAY_S
    for call, arrival_s, departure_s in zip(train.calls, times_s[::2], times_s[1::2], strict=True):
        by_s = departure_s - call.departure_s
        due_arrival_s = max(due_s, call.due_arrival_s + arrival_s - call.arrival_s)
        due_departure_s = max(due_arrival_s, call.due_departure_s + by_s)
        if call.planned_arrival_s is None:
            due_arrival_s = arrival_s
        if call.planned_departure_s is None:
            due_departure_s = departure_s
        # The plan must not run backwards either.
        due_s = due_departure_s
        if call.held_until_s is not None:
            call = replace(call, held_until_s=call.held_until_s + by_s)
        planned = planned_at(call, due_arrival_s, due_departure_s)
        calls.append(planned.moved_to(arrival_s, departure_s))
    request = train.request and replace(train.request, pins=())
    return replace(train, calls=tuple(calls), request=request)
