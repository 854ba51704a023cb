"""Routes and trips, of which only the rail ones are kept."""

from collections import Counter
from typing import NamedTuple

from trainpath.engine.formats.gtfs import fields
from trainpath.engine.formats.gtfs.feed import Feed
from trainpath.engine.formats.wording import counted, quoted, some_of
from trainpath.engine.model import InputError

# By route_type, basic and extended. None: plain rail, whose category the trains must show.
_CATEGORIES: dict[int, str | None] = {
    **dict.fromkeys((2, *range(100, 118))),
    **dict.fromkeys((0, *range(900, 907)), "tram"),
    **dict.fromkeys((1, 12, *range(400, 406)), "metro"),
    **dict.fromkeys((102, 103, 104, 105, 114), "intercity"),
    **dict.fromkeys((106, 107, 108, 109, 116), "regional"),
    101: "high-speed",
}


class Route(NamedTuple):
    id: str
    name: str
    category: str | None

    @property
    def mode(self) -> str:
        """Trains of different modes never share a track."""
        return self.category if self.category in ("tram", "metro") else "rail"


class Trip(NamedTuple):
    id: str
    route: Route
    service: str
    short_name: str
    headsign: str
    shape: str


def read_trips(feed: Feed) -> dict[str, Trip]:
    rail, others = _read_routes(feed)
    trips: dict[str, Trip] = {}
    left_out: Counter[str] = Counter()
    unknown = []
    for row in feed.rows(
        "trips.txt",
        ("trip_id", "route_id", "service_id"),
        ("trip_short_name", "trip_headsign", "shape_id"),
    ):
        trip_id, route_id, *rest = map(str.strip, row)
        if route_id in others:
            left_out[others[route_id]] += 1
        elif route_id not in rail:
            unknown.append(trip_id)
        else:
            trip = Trip(trip_id, rail[route_id], *rest)
            if not trip_id:
                raise feed.fault("trip_id is empty.")
            if trips.setdefault(trip_id, trip) != trip:
                raise feed.fault(f"trip_id {quoted(trip_id)} is used for a second trip.")
    if left_out:
        kinds = ", ".join(f"{count:,} by {kind}" for kind, count in left_out.most_common())
        feed.notes.append(f"Left out the feed's trips that are not rail: {kinds}.")
    if unknown:
        feed.notes.append(
            f"Left out {counted(len(unknown), 'trip')} of routes that routes.txt lacks: "
            f"{some_of(unknown)}."
        )
    if not trips:
        raise InputError("trips.txt has no trip on a rail route of routes.txt.")
    return trips


def _read_routes(feed: Feed) -> tuple[dict[str, Route], dict[str, str]]:
    """The rail routes, and the kind of vehicle of each other one."""
    rail, others = {}, {}
    for row in feed.rows(
        "routes.txt", ("route_id", "route_type"), ("route_short_name", "route_long_name")
    ):
        route_id, type_text, short_name, long_name = map(str.strip, row)
        route_type = fields.whole_number(feed, "route_type", type_text)
        if route_type in _CATEGORIES:
            name = short_name or long_name or route_id
            rail[route_id] = Route(route_id, name, _CATEGORIES[route_type])
        else:
            others[route_id] = _vehicle(route_type)
    if not rail:
        kinds = ", ".join(f"{n:,} by {kind}" for kind, n in Counter(others.values()).most_common())
        raise InputError(
            f"The feed has no rail routes: routes.txt lists {kinds or 'no route at all'}. "
            "Only railways, metros and trams are read."
        )
    return rail, others


def _vehicle(route_type: int) -> str:
    if route_type in (3, 11) or route_type // 100 in (2, 7, 8):
        return "bus"
    if route_type == 4 or route_type // 100 in (10, 12):
        return "ferry"
    return f"route_type {route_type}"
