"""A request spelt out: ids in place of names, and all that it takes from the train it is like."""

from dataclasses import replace
from itertools import count

from trainpath.engine.model import (
    DAY_S,
    Call,
    Request,
    RollingStock,
    Stop,
    Timetable,
    Train,
    find_category,
    find_train,
)
from trainpath.engine.model.names import find_stock, station_id
from trainpath.engine.model.routes import (
    closed_sections,
    find_route,
    route_with_stops,
    routing_for,
    vias_for,
)


def spelt_out(timetable: Timetable, request: Request, category: str | None = None) -> Request:
    """The same request with nothing left to look up.

    `category` is for a caller who knows that one was chosen, even if it is the default.
    """
    if category is not None:
        request = replace(request, category=category)
    if request.like:
        model = timetable.train_by_id.get(request.like) or find_train(timetable, request.like)
        if category is None and request.category == Request.category:
            request = replace(request, category=model.category)
        request = _with_its_train(timetable, _with_its_way(timetable, request, model), model)
    network = timetable.network
    return replace(
        request,
        origin=station_id(network, request.origin),
        destination=station_id(network, request.destination),
        via=tuple(station_id(network, station) for station in request.via),
        stops=tuple(replace(s, station=station_id(network, s.station)) for s in request.stops),
        category=find_category(timetable, request.category).id,
        stock=_stock(timetable, request.stock),
    )


def route_of(timetable: Timetable, request: Request) -> tuple[str, ...]:
    """Every station on the way of a request that is spelt out."""
    network = timetable.network
    if request.like:
        # No via can ask for a section that has a quicker bypass, but its model may take one.
        whole = timetable.train(request.like).route
        own = tuple(whole[k] for k in _between(whole, request.origin, request.destination))
        is_open = not closed_sections(network, own, request.category)
        if own and is_open and vias_for(network, own) == request.via:
            return own
    waypoints = request.origin, *request.via, request.destination
    stops = [stop.station for stop in request.stops]
    return route_with_stops(network, waypoints, stops, routing_for(timetable, request))


def _with_its_train(timetable: Timetable, request: Request, model: Train) -> Request:
    """A train of another category shares only its way."""
    if find_category(timetable, request.category).id != model.category:
        return replace(request, like="")
    if model.request and request.supplement_percent == Request.supplement_percent:
        request = replace(request, supplement_percent=model.supplement_percent)
    if request.stock not in (None, model.stock):
        return replace(request, like=model.id)
    return replace(
        request,
        like=model.id,
        stock=model.stock,
        mass_t=request.mass_t or model.mass_t,
        length_m=request.length_m or model.length_m,
        top_speed_kmh=request.top_speed_kmh or model.top_speed_kmh,
    )


def _with_its_way(timetable: Timetable, request: Request, model: Train) -> Request:
    network, route = timetable.network, model.route
    origin = station_id(network, request.origin or route[0])
    destination = station_id(network, request.destination or route[-1])
    via = tuple(station_id(network, station) for station in request.via)
    positions = [] if via else _between(route, origin, destination)
    if positions:
        via = vias_for(network, [route[k] for k in positions])
    else:
        routing = routing_for(timetable, replace(request, stock=model.stock))
        way = find_route(network, (origin, *via, destination), routing)
        positions = [route.index(station) if station in route else 0 for station in way]
    calls = (model.calls[k] for k in positions[1:-1] if 0 < k < len(route) - 1)
    stops = tuple(_stop_like(model, call) for call in calls if call.stop)
    return replace(
        request, origin=origin, destination=destination, via=via, stops=request.stops or stops
    )


def _stop_like(model: Train, call: Call) -> Stop:
    # An inserted train may stand longer than it asked to, but only for other trains.
    if model.request is not None:
        return Stop(station=call.station, dwell_s=call.min_dwell_s)
    # A stop that is published as one time still takes some, which is left to be found.
    if dwell_s := call.due_departure_s - call.due_arrival_s:
        return Stop(station=call.station, dwell_s=min(dwell_s, DAY_S))
    return Stop(station=call.station, usual=True)


def _between(route: tuple[str, ...], origin: str, destination: str) -> list[int]:
    """The positions from one station of a route to another, either way; none if it lacks one."""
    if origin not in route or destination not in route:
        return []
    first, last = route.index(origin), len(route) - 1 - route[::-1].index(destination)
    return list(range(first, last + 1) if first <= last else range(first, last - 1, -1))


def _stock(timetable: Timetable, stock: str | RollingStock | None) -> str | RollingStock | None:
    """An id if the timetable has it. A different train of the same name gets a number."""
    if not isinstance(stock, RollingStock):
        return find_stock(timetable, stock).id if stock else None
    numbered = (replace(stock, id=f"{stock.id} {k}") if k > 1 else stock for k in count(1))
    named = next(each for each in numbered if timetable.stock_by_id.get(each.id, each) == each)
    return named.id if named.id in timetable.stock_by_id else named
