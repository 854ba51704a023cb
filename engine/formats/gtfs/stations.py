"""Stops, and the stations that they are platforms of."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from trainpath.engine.formats.gtfs import own_columns
from trainpath.engine.formats.gtfs.feed import Feed
from trainpath.engine.formats.gtfs.routes import RAIL_MODES
from trainpath.engine.formats.inference import RawStation
from trainpath.engine.formats.inference.geometry import Point, straight_km
from trainpath.engine.formats.table import cells
from trainpath.engine.model import fold

# About the length of a long platform.
_SAME_STATION_KM = 0.4
_PLATFORM = re.compile(
    r"[\s,(\-–]{1,9}((platform|track|gleis|voie|spoor|binario|peron)\s+\d\w{0,2}"
    r"|(north|south|east|west|in|out)bound(\s+platform)?)\)?$",
    re.IGNORECASE,
)


class FeedStop(NamedTuple):
    id: str
    name: str
    point: Point | None
    parent: str
    platform: bool  # not a station, an entrance or the like


def read_stops(feed: Feed) -> dict[str, FeedStop]:
    """Read the stops, platforms and parent stations, by id."""
    stops = {}
    columns = ("stop_name", "stop_lat", "stop_lon", "parent_station", "location_type")
    for row in feed.rows("stops.txt", ("stop_id",), (*columns, own_columns.MADE_UP)):
        stop_id, name, latitude, longitude, parent, kind, made_up = map(str.strip, row)
        north = feed.number("stop_lat", latitude)
        east = feed.number("stop_lon", longitude)
        point = None
        # 0, 0 is how many feeds say that they do not know.
        if north is not None and east is not None and (north or east) and made_up != "1":
            point = (north, east) if abs(north) <= 90 and abs(east) <= 180 else None
        stops[stop_id] = FeedStop(
            stop_id, cells.name(name) or stop_id, point, parent, kind in ("", "0")
        )
    return stops


def merge_platforms(
    stops: Mapping[str, FeedStop], used: Iterable[tuple[str, str]]
) -> dict[tuple[str, str], RawStation]:
    """The station of each stop and mode in use. A metro under a railway station stays apart."""
    namesakes: dict[str, list[FeedStop]] = defaultdict(list)
    heads: dict[str, FeedStop] = {}
    modes: dict[str, set[str]] = defaultdict(set)
    uses = list(used)
    # Parent stations first, so that a stray platform finds the one it belongs to.
    for stop_id, mode in sorted(uses, key=lambda use: stops[use[0]].parent not in stops):
        if stop_id not in heads:
            heads[stop_id] = _head(stops[stop_id], stops, namesakes)
        modes[heads[stop_id].id].add(mode)
    stations = {}
    for stop_id, mode in uses:
        head = heads[stop_id]
        chief = next(m for m in (*RAIL_MODES, min(modes[head.id])) if m in modes[head.id])
        suffix = "" if mode == chief else f" ({mode})"
        latitude, longitude = head.point or (None, None)
        stations[stop_id, mode] = RawStation(
            id=head.id + suffix, name=head.name + suffix, latitude=latitude, longitude=longitude
        )
    return stations


def without_platform(name: str) -> str:
    """A stop's name without an ending such as "Platform 2" or "Northbound"."""
    return _PLATFORM.sub("", name) or name


def _head(
    stop: FeedStop, stops: Mapping[str, FeedStop], namesakes: dict[str, list[FeedStop]]
) -> FeedStop:
    """The stop that stands for the whole station."""
    if stop.parent in stops:
        parent = stops[stop.parent]
        parent = stops.get(parent.parent, parent) if parent.parent else parent
        known = namesakes[fold(parent.name)]
        if not any(other.id == parent.id for other in known):
            known.append(parent._replace(point=parent.point or stop.point))
        return next(other for other in known if other.id == parent.id)
    name = without_platform(stop.name)
    known = namesakes[fold(name)]
    for other in known:
        near = (
            stop.point and other.point and straight_km(stop.point, other.point) < _SAME_STATION_KM
        )
        if near or other.id == stop.id or (stop.parent and stop.parent == other.parent):
            return other
    known.append(stop._replace(name=name))
    return known[-1]
