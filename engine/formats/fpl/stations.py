"""The stations of a line or a network, and the sections between them."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from trainpath.engine.formats import limits
from trainpath.engine.formats.grouping import grouped
from trainpath.engine.formats.inference import RawSection, RawStation
from trainpath.engine.formats.markup import Element
from trainpath.engine.formats.options import MOST_LINE_TRACKS
from trainpath.engine.model import Corridor, InputError

_ONLY_ROUTE = "0"


@dataclass(frozen=True, kw_only=True, eq=False)
class FplStation:
    element: Element
    id: str
    name: str
    km: dict[str, tuple[float, float]]  # on each route: towards the station before, and the next
    tracks: dict[str, int]  # the number of each name
    on_request: bool

    def usual_track(self, forward: bool) -> str:
        return self.element.get("dTi" if forward else "dTa")


class FplNetwork:
    def __init__(self, root: Element) -> None:
        elements = root.all("stations", "sta")
        limits.require_at_most(len(elements), limits.STATIONS, "stations")
        if len(elements) < 2:
            raise InputError("It has fewer than two stations, so no train can run.")
        self.is_network = (root.number("version") or 0) >= 100
        self.places = list(_places(elements, self.is_network))
        # Trains and transitions name a station by its id in a network, else by its position.
        self.by_key: dict[str, FplStation] = {}
        for position, place in enumerate(self.places):
            key = place.element.required("fpl-id") if self.is_network else str(position)
            if self.by_key.setdefault(key, place) is not place:
                raise place.element.fault(f"another station has the fpl-id {key} too.")
        self._routes = self._order_routes()

    def _order_routes(self) -> dict[str, list[FplStation]]:
        if not self.is_network:
            return {_ONLY_ROUTE: self.places}
        routes = grouped((route, place) for place in self.places for route in place.km)
        return {route: sorted(on, key=lambda p: p.km[route]) for route, on in routes.items()}

    def stations(self) -> tuple[RawStation, ...]:
        # A line whose km nobody has entered has 0 everywhere.
        measured = any(km != (0, 0) for place in self.places for km in place.km.values())
        return tuple(
            RawStation(
                id=place.id,
                name=place.name,
                km=next((km[0] for km in place.km.values() if measured), None),
                least_tracks=max(1, len(place.tracks)),
            )
            for place in self.places
        )

    def sections(self) -> Iterator[RawSection]:
        for route, places in self._routes.items():
            for start, end in pairwise(places):
                length_km = 0.0
                if route in start.km and route in end.km:
                    length_km = abs(end.km[route][0] - start.km[route][1])
                tracks = start.element.whole("tr", _by_route(start.element, "tr").get(route, ""))
                if tracks is not None and not 0 <= tracks <= MOST_LINE_TRACKS:
                    raise start.element.not_a("tr", f"1 to {MOST_LINE_TRACKS} tracks")
                yield RawSection(
                    start=start.id,
                    end=end.id,
                    length_km=length_km or None,
                    # The programs write 1 until somebody changes it.
                    tracks=tracks if tracks and tracks > 1 else None,
                )

    def lines(self) -> tuple[Corridor, ...]:
        routes = self._routes.values()
        return tuple(Corridor(name="", stations=tuple(p.id for p in places)) for places in routes)


def _places(elements: list[Element], is_network: bool) -> Iterator[FplStation]:
    names = [e.get("name", "fpl-cd") or f"Station {k}" for k, e in enumerate(elements, 1)]
    uses = Counter(names)
    for position, (element, name) in enumerate(zip(elements, names, strict=True), 1):
        station_id = name
        while station_id in uses and (station_id != name or uses[name] > 1):
            station_id += f" ({position})"
        yield FplStation(
            element=element,
            id=station_id,
            name=name,
            km=_network_km(element) if is_network else _line_km(element),
            tracks=_track_numbers(element),
            on_request=element.flag("fpl-rq"),
        )


def _line_km(station: Element) -> dict[str, tuple[float, float]]:
    sides = [km for key in ("kml", "kmr") if (km := station.number(key)) is not None]
    if not sides and (km := station.number("km")) is not None:
        sides = [km]
    return {_ONLY_ROUTE: (sides[0], sides[-1])} if sides else {}


def _network_km(station: Element) -> dict[str, tuple[float, float]]:
    # A station keeps the km of a route that it has been taken off.
    routes = {route.strip() for route in station.get("fpl-rt").split(",")} - {""}
    return {
        route: (km, km)
        for route, text in _by_route(station, "km").items()
        if (not routes or route in routes) and (km := station.number("km", text)) is not None
    }


def _by_route(station: Element, key: str) -> dict[str, str]:
    """A value such as `0:12.5;1:0.0`. A plain one is the first route's."""
    parts = (part.rpartition(":") for part in station.get(key).split(";") if part)
    return {route.strip() or _ONLY_ROUTE: value for route, _, value in parts}


def _track_numbers(station: Element) -> dict[str, int]:
    """Tracks named 1, 2, 3 and so on keep their numbers; others count as listed."""
    names = list(dict.fromkeys(track.get("name") for track in station.all("track")))
    plain = [str(number) for number in range(1, len(names) + 1)]
    order = plain if set(plain) == set(names) else names
    return {name: number for number, name in enumerate(order, 1)}
