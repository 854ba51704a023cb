"""What a new train is booked to do: its stops, their dwells, and its margins between them."""

from collections.abc import Iterator
from dataclasses import replace

from trainpath.engine.insertion.likeness import Likeness
from trainpath.engine.insertion.published import published, services_of
from trainpath.engine.insertion.remembering import Memory
from trainpath.engine.model import Call, InputError, Network, Request, Stop, Timetable, Train
from trainpath.engine.model.reversing import reversal_s, reversals, usual_reversal_s

_BOOKED = Memory[tuple[Call, ...]]()


def booked_calls(
    timetable: Timetable, train: Train, request: Request, route: tuple[str, ...]
) -> list[Call]:
    """A new train's calls, with dwells and supplements but no times. `request` is spelt out."""
    timeless = replace(request, earliest_s=0, latest_s=0, wanted_s=None, pins=())
    return list(_BOOKED.get(timetable, timeless, lambda: _calls(timetable, train, request, route)))


def _calls(
    timetable: Timetable, train: Train, request: Request, route: tuple[str, ...]
) -> tuple[Call, ...]:
    stops = dict(_stop_positions(timetable.network, route, request.stops))
    category, model = timetable.category_of(train), _published_model(timetable, request)
    dwells_s = {0: 0, len(route) - 1: 0} | _reversals_s(timetable, train, route, model)
    booked = [k in stops or k in dwells_s for k in range(len(route))]
    # Stock of its own is stated, so the trains of its category say nothing about its speed.
    alike = model is not None or (category.as_published and request.stock is None)
    services = []
    if model is not None:
        services = services_of([model])
    elif alike or any(stop.usual for stop in stops.values()):
        services = published(timetable, category.id)
    likeness = Likeness(timetable, services, route, booked)
    for k, stop in stops.items():
        dwell_s = stop.dwell_s
        if stop.usual and k in likeness.dwells:
            dwell_s = round(likeness.dwells[k].time_s)
        elif stop.usual and category.dwell_s is not None:
            dwell_s = category.dwell_s
        dwells_s[k] = max(dwell_s, dwells_s.get(k, 0))
    calls = [
        Call(station, 0, dwells_s.get(k, 0), booked[k], dwells_s.get(k, 0))
        for k, station in enumerate(route)
    ]
    if alike:
        timed = replace(train, calls=tuple(calls))
        plain = model or replace(train, mass_t=None, length_m=None, top_speed_kmh=None)
        for k, percent in likeness.supplements_percent(timed, plain).items():
            calls[k] = replace(calls[k], supplement_percent=percent)
    return tuple(calls)


def _reversals_s(
    timetable: Timetable, train: Train, route: tuple[str, ...], model: Train | None
) -> dict[int, int]:
    """The least stop at each call where it changes direction."""
    network, proven_s = timetable.network, {}
    usual_s = usual_reversal_s(timetable.category_of(train), timetable.stock_of(train))
    if model is not None:
        # What the published train takes there says more than what is usual.
        calls = (model.calls[k] for k in reversals(network, model.route))
        proven_s = {c.station: c.due_departure_s - c.due_arrival_s for c in calls if c.stop}
    return {
        k: reversal_s(network.station(route[k]), min(usual_s, proven_s.get(route[k], usual_s)))
        for k in reversals(network, route)
    }


def _published_model(timetable: Timetable, request: Request) -> Train | None:
    """An inserted train's times hold its waits for others, so it stands for what it was like."""
    model, seen = timetable.train_by_id.get(request.like), set()
    while model is not None and model.request is not None and model.id not in seen:
        seen.add(model.id)
        model = timetable.train_by_id.get(model.request.like)
    return model


def _stop_positions(
    network: Network, route: tuple[str, ...], stops: tuple[Stop, ...]
) -> Iterator[tuple[int, Stop]]:
    """Where a station is visited twice, a stop goes to the first visit after the stop before."""
    previous = 0
    for stop in stops:
        visits = [k for k in range(1, len(route) - 1) if route[k] == stop.station]
        if not visits:
            name, ends = network.place_name(stop.station), network.place_name(route[0], route[-1])
            if stop.station in (route[0], route[-1]):
                raise InputError(f"{name} is an end of the run, so it needs no stop.")
            raise InputError(f"The stop at {name} is not on the route {ends}. Add it as a via.")
        previous = next((k for k in visits if k > previous), visits[0])
        yield previous, stop
