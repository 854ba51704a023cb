"""A feed's routes, and which of them are read."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from trainpath.engine.formats.gtfs import own_columns
from trainpath.engine.formats.gtfs.feed import Feed
from trainpath.engine.formats.options import SEPARATOR, ReadOptions
from trainpath.engine.formats.table import cells
from trainpath.engine.formats.wording import some_of
from trainpath.engine.model import InputError, fold

# By route_type, basic and extended. None: plain rail, whose category the trains must show.
_RAIL: dict[int, str | None] = {
    **dict.fromkeys((2, *range(100, 118))),
    **dict.fromkeys((0, *range(900, 907)), "tram"),
    **dict.fromkeys((1, 12, *range(400, 406), 500, 600), "metro"),
    **dict.fromkeys((102, 103, 104, 105, 114), "intercity"),
    **dict.fromkeys((106, 107, 108, 109, 116, 300), "regional"),
    101: "high-speed",
}
_OTHERS = {
    **dict.fromkeys((3, 11, *range(200, 300), *range(700, 900)), "bus"),
    **dict.fromkeys((4, *range(1000, 1100), *range(1200, 1300)), "ferry"),
    **dict.fromkeys((6, *range(1300, 1400)), "aerial lift"),
    **dict.fromkeys((7, *range(1400, 1500)), "funicular"),
    5: "cable tram",
}
RAIL_MODES = ("rail", "metro", "tram")


class FeedRoute(NamedTuple):
    id: str
    name: str
    label: str
    category: str | None
    mode: str  # vehicles of different modes never share a track
    ours: bool  # written by trainpath

    @property
    def on_rails(self) -> bool:
        return self.mode in RAIL_MODES


def read_routes(feed: Feed) -> dict[str, FeedRoute]:
    """Read the routes by id, each with its mode and the category that its type implies."""
    routes = {}
    for row in feed.rows(
        "routes.txt",
        ("route_id", "route_type"),
        ("route_short_name", "route_long_name", own_columns.CATEGORY),
    ):
        route_id, route_type = row[0].strip(), feed.whole_number("route_type", row[1])
        short_name, long_name, stated = map(cells.name, row[2:])
        label = " ".join(dict.fromkeys((short_name, long_name))).strip() or route_id
        category: str | None
        if stated:
            category, mode = stated, "rail"
        elif route_type in _RAIL:
            category = _RAIL[route_type]
            mode = category if category in RAIL_MODES else "rail"
        else:
            category = mode = _OTHERS.get(route_type, f"route_type {route_type}")
            label += f" ({mode})"
        name = short_name or long_name or route_id
        routes[route_id] = FeedRoute(route_id, name, label, category, mode, bool(stated))
    return routes


def choose_routes(routes: Mapping[str, FeedRoute], options: ReadOptions) -> Collection[str]:
    """The ids of the routes to read: those on rails, unless others are chosen."""
    guess = [route.id for route in routes.values() if route.on_rails]
    if not routes:
        raise InputError("routes.txt lists no route at all.")
    if (wanted := options.choices.get("routes")) is not None:
        named = {**options.choices, "routes": SEPARATOR.join(_ids(wanted, routes))}
        options = replace(options, choices=named)
    labels = {route.id: route.label for route in routes.values()}
    if chosen := options.choose_many("routes", "Routes", labels, guess):
        return frozenset(chosen)
    way_on = f"Set 'routes' to 'all', or to some of: {some_of(routes)}."
    if guess:
        raise InputError(f"No route is chosen. {way_on}")
    kinds = by_mode(route.mode for route in routes.values())
    raise InputError(
        f"The feed has no rail routes: routes.txt lists {kinds}. Only railways, metros and trams "
        f"are read unless others are chosen. {way_on}"
    )


def by_mode(modes: Iterable[str]) -> str:
    """Count modes for a note, as in "12 by bus, 3 by ferry"."""
    return ", ".join(f"{count:,} by {mode}" for mode, count in Counter(modes).most_common())


def _ids(wanted: str, routes: Mapping[str, FeedRoute]) -> Iterable[str]:
    """People know a route by its name, which several may share. A mode or "all" does too."""
    for part in [wanted] if wanted in routes else wanted.split(SEPARATOR):
        if part in routes:
            yield part
        else:
            named = (r for r in routes.values() if fold(part) in (fold(r.name), r.mode, "all"))
            yield from [route.id for route in named] or [part]
