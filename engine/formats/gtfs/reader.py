"""A feed's trips on one date, as a timetable."""

import contextlib
import datetime
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from trainpath.engine.formats.gtfs.agency import only_date, read_agency
from trainpath.engine.formats.gtfs.archive import FeedLocation, find_feeds
from trainpath.engine.formats.gtfs.blocks import block_turnrounds
from trainpath.engine.formats.gtfs.calendar import FeedCalendar
from trainpath.engine.formats.gtfs.days import DatedTrip, Days
from trainpath.engine.formats.gtfs.feed import Feed
from trainpath.engine.formats.gtfs.keys import station_keys, trip_keys
from trainpath.engine.formats.gtfs.reissues import settle_reissues
from trainpath.engine.formats.gtfs.routes import choose_routes, read_routes
from trainpath.engine.formats.gtfs.schedules import TripSchedule, read_schedules
from trainpath.engine.formats.gtfs.stations import read_stops
from trainpath.engine.formats.gtfs.transfer_rules import read_rules, read_walks
from trainpath.engine.formats.gtfs.transfers import read_transfers
from trainpath.engine.formats.gtfs.trips import read_trips
from trainpath.engine.formats.inference import RawCategory, RawRun, RawSection, RawTimetable, infer
from trainpath.engine.formats.options import Progress, ReadOptions
from trainpath.engine.formats.realtime.message import Message, read_message
from trainpath.engine.formats.realtime.updates import with_message
from trainpath.engine.formats.service_days import WEEKDAYS, no_service_on, typical_date
from trainpath.engine.formats.source import Source, errors_under
from trainpath.engine.formats.wording import some_of
from trainpath.engine.model import DAY_S, InputError, Timetable, format_duration
from trainpath.engine.model.feed_keys import FeedKeys


def recognises(source: Source) -> bool:
    """Whether it is a folder or a zip file, and so may be a feed."""
    return source.is_folder or source.head.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def trains_by_date(source: Source) -> dict[datetime.date, int]:
    """Count each date's trips: of the rail routes, or of all if there are none."""
    feed = _open(source, ReadOptions())
    routes = read_routes(feed)
    chosen = {route.id for route in routes.values() if route.on_rails} or routes
    return _dates(feed, FeedCalendar(feed, read_trips(feed, routes, chosen).values()))


def read(source: Source, options: ReadOptions) -> Timetable:
    """Read the trains of one date, with the delays of any trip updates that are given."""
    feed = _open(source, options)
    updates = options.choose_file("updates", "Trip updates (GTFS-Realtime)")
    if updates is None:
        return _timetable(feed, source.title, options, None)
    with errors_under(updates):
        message = read_message(Source.open(updates))
    timetable = _timetable(feed, source.title, options, message)
    with errors_under(updates):
        return with_message(timetable, message)


def _open(source: Source, options: ReadOptions) -> Feed:
    places = find_feeds(source.path)
    if len(places) == 1:
        return Feed(next(iter(places.values())), options.progress)
    on_rails = (name for name, place in places.items() if _has_rail(place, options.progress))
    guess = next(on_rails, next(iter(places)))
    chosen = options.choose("feed", "Feed", {name: name for name in places}, guess)
    feed = Feed(places[chosen], options.progress)
    others = some_of(name for name in places if name != chosen)
    feed.notes.append(f"Read the feed {chosen}. Set 'feed' to read another: {others}.")
    return feed


def _has_rail(place: FeedLocation, progress: Progress) -> bool:
    with contextlib.suppress(InputError):
        return any(route.on_rails for route in read_routes(Feed(place, progress)).values())
    return False


def _timetable(feed: Feed, title: str, options: ReadOptions, message: Message | None) -> Timetable:
    agency, routes = read_agency(feed), read_routes(feed)
    zone = agency.zone or datetime.UTC
    trips = read_trips(feed, routes, choose_routes(routes, options))
    calendar = FeedCalendar(feed, trips.values())
    date, reason = _service_day(feed, calendar, options.date, message and message.service_day(zone))
    stops = read_stops(feed)
    schedules, stations = read_schedules(feed, trips, stops)
    options.progress("Choosing the day's trains")
    days = Days(schedules, calendar, date, zone)
    listed, known_s = days.workings()
    read_as = settle_reissues(listed, options, feed.notes)
    workings = [working for working in listed if read_as[working.id] is working]
    rules = list(read_rules(feed))
    links = read_transfers(feed, rules, workings, stops, options.progress)
    links += list(block_turnrounds(workings, links, feed.notes))
    modes = dict.fromkeys(trip.route.mode for trip in trips.values() if not trip.route.on_rails)
    raw = RawTimetable(
        name=agency.name or title,
        stations=tuple({station.id: station for station in stations.values()}.values()),
        runs=tuple(working.run() for working in workings),
        sections=_stated_sections(workings),
        other_runs=_other_runs(schedules, workings),
        date=date,
        known_s=known_s,
        notes=(
            f"The service day is {WEEKDAYS[date.weekday()].title()} {date}{reason}.",
            *_neighbours(days),
            *dict.fromkeys(feed.notes),
        ),
        categories=tuple(RawCategory(id=mode, like="tram") for mode in modes),
        links=tuple(links),
    )
    keys = FeedKeys(
        time_zone=agency.zone.key if agency.zone else None,
        stations=station_keys(stations, stops),
        trips=trip_keys(listed, read_as),
    )
    timetable = infer(raw, options)
    return replace(
        timetable, feed=keys, walks=read_walks(rules, stops, stations, timetable.network)
    )


def _dates(feed: Feed, calendar: FeedCalendar) -> dict[datetime.date, int]:
    trains, only = calendar.trips_by_date(), only_date(feed)
    return {only: trains[only]} if only is not None and only in trains else trains


def _service_day(
    feed: Feed, calendar: FeedCalendar, given: datetime.date | None, updated: datetime.date | None
) -> tuple[datetime.date, str]:
    """The date, and why it is that one."""
    date = given or updated
    if date is None:
        dates = _dates(feed, calendar)
        reason = ", a typical day of the feed, since no date was given" if len(dates) > 1 else ""
        return typical_date(dates), reason
    reason = "" if given else ", the day of the trip updates"
    if not calendar.services_on(date.toordinal()):
        raise no_service_on(date, reason, "feed", calendar.trips_by_date())
    return date, reason


def _other_runs(
    schedules: Mapping[str, TripSchedule], workings: Sequence[DatedTrip]
) -> tuple[RawRun, ...]:
    """One run for each order of stops is enough to show a line that the date does not use."""
    in_use = {working.course for working in workings}
    others = {s.course.way.stations: s for s in schedules.values() if s.course not in in_use}
    return tuple(
        RawRun(id=s.trip.id, name=s.trip.id, calls=s.course.calls) for s in others.values()
    )


def _stated_sections(workings: Sequence[DatedTrip]) -> tuple[RawSection, ...]:
    """In our own feeds, a trip's stations are neighbours."""
    sections = {}
    for way in dict.fromkeys(w.course.way for w in workings if w.trip.route.ours):
        for start, end in pairwise(way.stations):
            if start != end and (end, start) not in sections:
                sections[start, end] = RawSection(start=start, end=end)
    return tuple(sections.values())


def _neighbours(days: Days) -> Iterator[str]:
    for day, word in (-1, "before"), (1, "after"):
        if not days.calendar.services_on(days.date.toordinal() + day):
            yield f"The feed has no trains on the day {word}, so the line looks empty then."
        elif (apart_s := abs(days.offset_s(day))) != DAY_S:
            yield f"The clocks change, so the day {word} is {format_duration(apart_s)} away."
