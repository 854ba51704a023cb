"""The trips of the chosen routes."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from trainpath.engine.formats.gtfs import own_columns
from trainpath.engine.formats.gtfs.feed import Feed
from trainpath.engine.formats.gtfs.routes import FeedRoute, by_mode
from trainpath.engine.formats.table import cells
from trainpath.engine.formats.wording import left_out, quoted, some_of
from trainpath.engine.model import DAY_S, InputError
from trainpath.engine.model.clock import TIME_LIMIT_S


class FeedService(NamedTuple):
    id: str
    days_early: int = 0


class Trip(NamedTuple):
    id: str
    route: FeedRoute
    service: FeedService
    short_name: str
    headsign: str
    shape: str
    block: str
    direction: str


def read_trips(
    feed: Feed, routes: Mapping[str, FeedRoute], chosen: Collection[str]
) -> dict[str, Trip]:
    """Read the trips of the chosen routes, and note those left out."""
    trips: dict[str, Trip] = {}
    unchosen: list[FeedRoute] = []
    unknown = []
    optional = ("trip_short_name", "trip_headsign", "shape_id", "block_id", "direction_id")
    for row in feed.rows(
        "trips.txt", ("trip_id", "route_id", "service_id"), (own_columns.DAYS_EARLY, *optional)
    ):
        trip_id, route_id, service_id, early, name, *rest = map(str.strip, row)
        if route_id not in routes:
            unknown.append(trip_id)
        elif route_id not in chosen:
            unchosen.append(routes[route_id])
        else:
            service = FeedService(service_id, _days_early(feed, early) if early else 0)
            trip = Trip(trip_id, routes[route_id], service, name and cells.name(name), *rest)
            if not trip_id:
                raise feed.fault("trip_id is empty.")
            if trips.setdefault(trip_id, trip) != trip:
                raise feed.fault(f"trip_id {quoted(trip_id)} is used for a second trip.")
    if kinds := by_mode(route.mode for route in unchosen if not route.on_rails):
        feed.notes.append(f"Left out the feed's trips that are not rail: {kinds}.")
    names = [route.name for route in unchosen if route.on_rails]
    feed.notes += left_out(names, "trip", "of routes that were not chosen")
    feed.notes += left_out(unknown, "trip", "of routes that routes.txt lacks")
    if not trips:
        names = [route.name for route in routes.values() if route.id in chosen]
        raise InputError(f"trips.txt has no trip on the routes that are read: {some_of(names)}.")
    return trips


def _days_early(feed: Feed, text: str) -> int:
    days, most = feed.whole_number(own_columns.DAYS_EARLY, text), TIME_LIMIT_S // DAY_S
    if not 0 <= days <= 2 * most:
        raise feed.fault(f"{own_columns.DAYS_EARLY} is {days}, not from 0 to {2 * most}.")
    return days
