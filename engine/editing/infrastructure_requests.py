"""Keeping saved requests true to a network that changes. They name stations as people type them."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from trainpath.engine.model import InputError, Network, Request, Timetable
from trainpath.engine.model.names import station_id
from trainpath.engine.model.routes import route_with_stops, routing_for


def with_requests_following(before: Network, after: Timetable) -> Timetable:
    """Carry requests over to a changed network. One that loses an end goes."""

    def saved(request: Request) -> Request | None:
        kept = _on(before, after.network, request)
        return kept and _repinned(before, after, request, kept)

    return with_requests(after, saved, lambda request: _on(before, after.network, request))


def with_requests(
    timetable: Timetable,
    saved: Callable[[Request], Request | None],
    granted: Callable[[Request], Request | None],
) -> Timetable:
    """A copy with the timetable's own requests changed, and those that its trains came from."""
    trains = [
        replace(train, request=request)
        for train in timetable.trains
        if train.request and (request := granted(train.request)) != train.request
    ]
    timetable = replace(timetable, requests=tuple(filter(None, map(saved, timetable.requests))))
    return timetable.with_trains(trains) if trains else timetable


def _meant(network: Network, text: str) -> str | None:
    with suppress(InputError):
        return station_id(network, text)
    return None


def _on(before: Network, after: Network, request: Request) -> Request | None:
    def named(text: str) -> str:
        """Empty if the station has gone."""
        station = _meant(before, text)
        if station is None or station == _meant(after, text):
            return text
        return station if station in after.station_by_id else ""

    origin, destination = named(request.origin), named(request.destination)
    # An end that was empty already is that of the train which the request is like.
    if (request.origin and not origin) or (request.destination and not destination):
        return None
    stops = (replace(stop, station=named(stop.station)) for stop in request.stops)
    return replace(
        request,
        origin=origin,
        destination=destination,
        via=tuple(filter(None, map(named, request.via))),
        stops=tuple(stop for stop in stops if stop.station),
    )


def _repinned(before: Network, after: Timetable, old: Request, new: Request) -> Request:
    if not old.pins:
        return new
    then, now = dict(enumerate(_visits(after, before, old))), _visits(after, after.network, new)
    pins = (replace(p, call=now.index(then[p.call])) for p in old.pins if then.get(p.call) in now)
    return replace(new, pins=tuple(pins))


def _visits(timetable: Timetable, network: Network, request: Request) -> list[tuple[str, int]]:
    """Each station of the route, and how often the train has been there before."""
    names = request.origin, *request.via, request.destination
    try:
        waypoints = [station_id(network, name) for name in names]
        stops = [station_id(network, stop.station) for stop in request.stops]
        route = route_with_stops(network, waypoints, stops, routing_for(timetable, request))
    except InputError:
        return []
    return [(station, route[:k].count(station)) for k, station in enumerate(route)]
