"""Writing a timetable as a GTFS feed."""

import csv
import datetime
import io
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from trainpath.engine.formats.gtfs import own_columns
from trainpath.engine.formats.gtfs.placing import place_stations
from trainpath.engine.formats.gtfs.stations import without_platform
from trainpath.engine.formats.gtfs.transfer_rules import Kind
from trainpath.engine.formats.service_days import WEEKDAYS, day_start_s, find_zone
from trainpath.engine.formats.table.cells import protected
from trainpath.engine.model import DAY_S, InputError, Timetable, Train, fold, format_time, validate

_Table = Iterator[Iterable[object]]  # the header, then the rows

# GTFS requires these, and a timetable does not have them.
_URL = "https://example.org"
_ZONE = "Etc/UTC"
_EVERY_DAY = "20200101", "20991231"
_ROUTE_TYPES = {"tram": 0, "metro": 1, "bus": 3}
_RAIL = 2


class _Listing(NamedTuple):
    """How a train is listed: under which service, and with what added to its times."""

    service: str
    days_early: int
    shift_s: int


def encode(timetable: Timetable) -> bytes:
    """Write the timetable as a zipped feed."""
    validate(timetable)
    if not timetable.trains:
        raise InputError("A GTFS feed needs at least one train, and the timetable has none.")
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, table in _Writer(timetable).tables().items():
            text = io.StringIO()
            csv.writer(text).writerows(table)
            # With no date in it, the same timetable gives the same file.
            member = zipfile.ZipInfo(name)
            member.external_attr = 0o644 << 16
            archive.writestr(member, text.getvalue().encode(errors="replace"), zipfile.ZIP_DEFLATED)
    return data.getvalue()


class _Writer:
    def __init__(self, timetable: Timetable) -> None:
        self._timetable, self._network = timetable, timetable.network
        self._name = protected(timetable.name) or "Railway"
        self._zone = find_zone(timetable.feed.time_zone) if timetable.feed else None
        self._points = place_stations(
            self._network, [c.stations[0] for c in timetable.corridors[:1]]
        )
        self._station_ids = _ids(self._network.station_by_id)
        self._stop_ids = self._station_ids | self._platform_ids()
        self._trip_ids = _ids(timetable.train_by_id)
        self._route_ids = _ids(dict.fromkeys(train.category for train in timetable.trains))
        routes = dict.fromkeys(train.route for train in timetable.trains)
        self._shape_ids = {route: number for number, route in enumerate(routes, start=1)}
        self._metres = {route: self._measured(route) for route in routes}
        # A reader would take a guess for a fact.
        self._links = [link for link in timetable.links if not link.guessed]
        self._listings = {train.id: self._listing(train) for train in timetable.trains}

    def tables(self) -> dict[str, _Table]:
        daily = self._timetable.daily
        return {
            "agency.txt": self._agency(),
            "feed_info.txt": self._feed_info(),
            "calendar.txt" if daily else "calendar_dates.txt": self._calendar(),
            "stops.txt": self._stops(),
            "routes.txt": self._routes(),
            "trips.txt": self._trips(),
            "stop_times.txt": self._stop_times(),
            "shapes.txt": self._shapes(),
            **({"transfers.txt": self._transfers()} if self._links else {}),
        }

    def _platform_ids(self) -> dict[str, str]:
        """A station that readers would merge with another by its name becomes a parent station."""
        stations = self._network.stations
        names = {station.id: protected(station.name) for station in stations}
        counts = Counter(fold(without_platform(name)) for name in names.values())
        parents = {
            station: f"{self._station_ids[station]}:stop"
            for station, name in names.items()
            if counts[fold(name)] != 1 or without_platform(name) != name
        }
        free = _ids(parents.values(), taken=self._station_ids.values())
        return {station: free[wanted] for station, wanted in parents.items()}

    def _measured(self, route: tuple[str, ...]) -> list[str]:
        """GTFS wants each distance greater than the one before."""
        decimetres = [0]
        for pair in pairwise(route):
            step = round(self._network.section(*pair).length_km * 10_000)
            decimetres.append(decimetres[-1] + max(1, step))
        return [f"{length / 10:.1f}" for length in decimetres]

    def _listing(self, train: Train) -> _Listing:
        date, offset_s = self._timetable.date, 0
        if date is not None:
            zone = self._zone or datetime.UTC
            offset_s = day_start_s(_after(date, train.day), zone) - day_start_s(date, zone)
        early = max(0, -((train.calls[0].arrival_s - offset_s) // DAY_S))
        service = "daily" if date is None else _stamp(_after(date, train.day - early))
        return _Listing(service, early, early * DAY_S - offset_s)

    def _agency(self) -> _Table:
        yield "agency_id", "agency_name", "agency_url", "agency_timezone"
        yield 1, self._name, _URL, self._zone.key if self._zone else _ZONE

    def _feed_info(self) -> _Table:
        date = self._timetable.date
        yield (
            *("feed_publisher_name", "feed_publisher_url", "feed_lang"),
            *("feed_start_date", "feed_end_date"),
        )
        yield self._name, _URL, "en", *(_EVERY_DAY if date is None else [_stamp(date)] * 2)

    def _calendar(self) -> _Table:
        if self._timetable.daily:
            yield "service_id", *WEEKDAYS, "start_date", "end_date"
            yield "daily", *[1] * len(WEEKDAYS), *_EVERY_DAY
        else:
            yield "service_id", "date", "exception_type"
            for service in sorted({listing.service for listing in self._listings.values()}):
                yield service, service, 1

    def _stops(self) -> _Table:
        yield (
            *("stop_id", "stop_name", "stop_lat", "stop_lon", "location_type", "parent_station"),
            own_columns.MADE_UP,
        )
        for station in self._network.stations:
            own_id, stop_id = self._station_ids[station.id], self._stop_ids[station.id]
            point = (f"{degrees:.6f}" for degrees in self._points[station.id])
            place = protected(station.name) or own_id, *point
            made_up = int(station.latitude is None or station.longitude is None)
            yield own_id, *place, int(stop_id != own_id), "", made_up
            if stop_id != own_id:
                yield stop_id, *place, 0, own_id, made_up

    def _routes(self) -> _Table:
        yield (
            *("route_id", "agency_id", "route_long_name", "route_type", "route_color"),
            own_columns.CATEGORY,
        )
        for name, route_id in self._route_ids.items():
            category = self._timetable.category_by_id[name]
            route_type = _ROUTE_TYPES.get(name, _ROUTE_TYPES.get(category.stock, _RAIL))
            yield route_id, 1, route_id, route_type, category.colour[1:], route_id

    def _trips(self) -> _Table:
        yield (
            *("route_id", "service_id", "trip_id", "trip_short_name", "trip_headsign"),
            *("block_id", "shape_id", own_columns.DAYS_EARLY),
        )
        blocks = self._blocks()
        for train in self._timetable.trains:
            listing = self._listings[train.id]
            yield (
                self._route_ids[train.category],
                listing.service,
                self._trip_ids[train.id],
                protected(train.name),
                protected(self._network.place_name(train.route[-1])),
                blocks.get(train.id, ""),
                self._shape_ids[train.route],
                listing.days_early,
            )

    def _blocks(self) -> dict[str, int]:
        """Chains of plain turnrounds within a service day. transfers.txt has these and the rest."""
        timetable = self._timetable
        following: dict[str, str] = {}
        followers = set()
        for link in self._links:
            one, other = timetable.train(link.from_train), timetable.train(link.to_train)
            if (
                link.kind == "turnround"
                and (link.from_call, link.to_call, link.days_later) == (len(one.calls) - 1, 0, 0)
                and self._listings[one.id] == self._listings[other.id]
                and one.calls[-1].departure_s <= other.calls[0].arrival_s
                and one.id not in following
                and other.id not in followers
            ):
                following[one.id] = other.id
                followers.add(other.id)
        blocks = {}
        for number, first in enumerate((t for t in following if t not in followers), start=1):
            train: str | None = first
            while train is not None:
                blocks[train] = number
                train = following.get(train)
        return blocks

    def _stop_times(self) -> _Table:
        yield (
            *("trip_id", "arrival_time", "departure_time", "stop_id", "stop_sequence"),
            *("pickup_type", "drop_off_type", "shape_dist_traveled", "timepoint"),
        )
        for train in self._timetable.trains:
            shift_s, metres = self._listings[train.id].shift_s, self._metres[train.route]
            for position, call in enumerate(train.calls):
                yield (
                    self._trip_ids[train.id],
                    format_time(call.arrival_s + shift_s),
                    format_time(call.departure_s + shift_s),
                    self._stop_ids[call.station],
                    position + 1,
                    *[int(not call.stop)] * 2,
                    metres[position],
                    int(not call.estimated),
                )

    def _shapes(self) -> _Table:
        yield "shape_id", "shape_pt_sequence", "shape_pt_lat", "shape_pt_lon", "shape_dist_traveled"
        for route, shape_id in self._shape_ids.items():
            for position, station in enumerate(route):
                point = (f"{degrees:.6f}" for degrees in self._points[station])
                yield shape_id, position + 1, *point, self._metres[route][position]

    def _transfers(self) -> _Table:
        yield (
            *("from_stop_id", "to_stop_id", "from_trip_id", "to_trip_id"),
            *("transfer_type", "min_transfer_time"),
        )
        # GTFS allows one row for two trips at two stops, so the strictest link comes last.
        rows: dict[tuple[str, ...], tuple[int, int]] = {}
        train = self._timetable.train
        for link in sorted(self._links, key=lambda link: (link.binds, link.kind)):
            ends = (link.from_train, link.from_call), (link.to_train, link.to_call)
            stops = (self._stop_ids[train(train_id).route[call]] for train_id, call in ends)
            key = *stops, self._trip_ids[link.from_train], self._trip_ids[link.to_train]
            kind = Kind.TIMED if link.guaranteed else Kind.LEAST_TIME
            rows[key] = int(Kind.SAME_VEHICLE if link.kind == "turnround" else kind), link.min_s
        yield from ((*key, *rule) for key, rule in rows.items())


def _ids(keys: Iterable[str], taken: Iterable[str] = ()) -> dict[str, str]:
    """For each key an id that is one line of plain text, and no other's."""
    used = set(taken)
    ids = {}
    for key in keys:
        ids[key] = protected(key) or "_"
        while ids[key] in used:
            ids[key] += "_"
        used.add(ids[key])
    return ids


def _after(date: datetime.date, days: int) -> datetime.date:
    try:
        return date + datetime.timedelta(days)
    except OverflowError:
        raise InputError(f"A train runs {days} days from {date}, which is no date.") from None


def _stamp(date: datetime.date) -> str:
    return date.isoformat().replace("-", "")
