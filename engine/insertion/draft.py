"""A request, or a delay, as a train on an empty line: what is shown before any search."""

from dataclasses import replace
from itertools import count

from trainpath.engine.insertion.asking import route_of, spelt_out
from trainpath.engine.insertion.booking import booked_calls
from trainpath.engine.model import (
    Call,
    Delay,
    InputError,
    Request,
    RollingStock,
    Section,
    Timetable,
    Train,
)
from trainpath.engine.model.errors import require_range
from trainpath.engine.model.train import planned_at
from trainpath.engine.physics.fastest import least_times_s
from trainpath.engine.physics.legs import Leg, legs_of, time_at_speed_s, whole_seconds
from trainpath.engine.physics.steady import economical_kmh
from trainpath.engine.physics.track import capped, stretches, traction_for, ways_along
from trainpath.engine.rules.running import quickest_s


def draft_path(timetable: Timetable, request: Request) -> Train:
    """The train on an empty line: at its pin, its wanted time, or else its earliest."""
    request = spelt_out(timetable, request)
    route = route_of(timetable, request)
    if len(route) < 2:
        place = timetable.network.place_name(request.origin)
        raise InputError(f"The train would start and end at {place}. Name another end, or a via.")
    train_id, name = _identity(timetable, request.name.strip())
    train = Train(
        id=train_id,
        name=name,
        category=request.category,
        calls=(),
        stock=request.stock.id if isinstance(request.stock, RollingStock) else request.stock,
        mass_t=request.mass_t,
        length_m=request.length_m,
        top_speed_kmh=request.top_speed_kmh,
        supplement_percent=request.supplement_percent,
        request=request,
    )
    if request.like:
        model = timetable.train(request.like)
        train = replace(train, line=model.line, passengers=model.passengers)
    calls = at_nominal_pace(timetable, train, booked_calls(timetable, train, request, route))
    shift_s = request.earliest_s if request.wanted_s is None else request.wanted_s
    if request.timed == "arrival":
        shift_s -= calls[-1].arrival_s
    for pin in request.pins:
        require_range("Pin", "the call", pin.call, 0, len(calls) - 1)
        shift_s = pin.time_s - calls[pin.call].departure_s
    shifted = (
        planned_at(call, call.arrival_s + shift_s, call.departure_s + shift_s) for call in calls
    )
    return replace(train, calls=tuple(shifted))


def draft_delay(timetable: Timetable, delay: Delay) -> Train:
    """The delayed train keeping its running and stopping times, ignoring all other trains."""
    train = timetable.train(delay.train)
    if delay.kind != "departure":
        raise InputError(f"A path search corrects a late departure, not a late {delay.kind}.")
    if not 0 <= delay.call < len(train.calls) - 1:
        end = timetable.network.place_name(train.route[-1])
        raise InputError(f"Train {train.name} ends at {end}: it can be held only before that.")
    calls, held = list(train.calls), train.calls[delay.call]
    until_s = held.due_departure_s + delay.delay_s
    calls[delay.call] = held = replace(held, held_until_s=until_s)
    if until_s <= held.departure_s:
        return replace(train, calls=tuple(calls))

    legs, arrival_s, extra_s = legs_of(timetable, train), held.arrival_s, 0
    if delay.call == 0:
        arrival_s += until_s - held.departure_s
    elif not held.stands:
        # It now has to brake for this station, and start again.
        arrival_s += legs[delay.call - 1].stop_s
        until_s, extra_s = max(until_s, arrival_s + 1), legs[delay.call].start_s
    late_s = until_s - held.departure_s + extra_s
    calls[delay.call] = held.moved_to(arrival_s, until_s)
    calls[delay.call + 1 :] = (
        call.moved_to(call.arrival_s + late_s, call.departure_s + late_s)
        for call in calls[delay.call + 1 :]
    )
    return replace(train, calls=tuple(calls))


def at_nominal_pace(timetable: Timetable, train: Train, calls: list[Call]) -> list[Call]:
    """Time calls at economical speeds, keeping the first one's times and every dwell."""
    train, timed = replace(train, calls=tuple(calls)), calls[:1]
    best_kmh = economical_kmh(timetable.stock_of(train), timetable.prices)
    ways = tuple(capped(way, best_kmh) for way in ways_along(timetable.network, train.route))
    parts = stretches(traction_for(timetable, train), ways, tuple(call.stands for call in calls))
    nominal_s = (time_s for stretch in parts for time_s in whole_seconds(least_times_s(stretch)))
    for call, *runs_s in zip(calls[1:], nominal_s, quickest_s(timetable, train), strict=True):
        arrival_s = timed[-1].departure_s + max(1, *runs_s)
        dwell_s = call.departure_s - call.arrival_s
        timed.append(planned_at(call, arrival_s, arrival_s + dwell_s))
    return timed


def crawl_s(timetable: Timetable, stock: RollingStock, section: Section, leg: Leg) -> int:
    """The longest that a search lets a train take from pass to pass."""
    speeds_kmh = [stock.slowest_kmh]
    speeds_kmh += (
        item.speed_kmh
        for item in timetable.restrictions
        if item.speed_kmh is not None and {item.start, item.end} == {section.start, section.end}
    )
    # Where the line or the train is slow, there must still be some room to regulate.
    return max(time_at_speed_s(section.length_km, min(speeds_kmh)), leg.free_s * 10 // 7)


def _identity(timetable: Timetable, name: str) -> tuple[str, str]:
    names = {train.name for train in timetable.trains if train.day == 0}
    if name in names:
        raise InputError(f"There is already a train called '{name}'. Choose another name.")
    name = name or next(n for k in count(1) if (n := f"Extra {k}") not in names)
    ids = (name if k == 1 else f"{name}#{k}" for k in count(1))
    return next(i for i in ids if i not in timetable.train_by_id), name
