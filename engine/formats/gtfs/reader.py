"""A feed's rail trips on one date, as a timetable."""

import datetime
from collections.abc import Iterator, Mapping

from trainpath.engine.formats.gtfs.calendar import WEEKDAYS, Calendar, typical_date
from trainpath.engine.formats.gtfs.days import Days, Schedule
from trainpath.engine.formats.gtfs.distances import read_shapes, stated_km
from trainpath.engine.formats.gtfs.feed import Feed
from trainpath.engine.formats.gtfs.stations import merge_platforms, read_stops
from trainpath.engine.formats.gtfs.stop_times import Timing, read_frequencies, read_stop_times
from trainpath.engine.formats.gtfs.trips import Trip, read_trips
from trainpath.engine.formats.inference import RawCall, RawRun, RawStation, RawTimetable, infer
from trainpath.engine.formats.options import ReadOptions
from trainpath.engine.formats.source import Source
from trainpath.engine.formats.wording import counted
from trainpath.engine.model import InputError, Timetable


def recognises(source: Source) -> bool:
    return source.is_folder or source.head.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def trains_by_date(source: Source) -> dict[datetime.date, int]:
    feed = Feed(source, ReadOptions().progress)
    return Calendar(feed, read_trips(feed).values()).trips_by_date()


def read(source: Source, options: ReadOptions) -> Timetable:
    feed = Feed(source, options.progress)
    trips = read_trips(feed)
    calendar = Calendar(feed, trips.values())
    date = options.date or typical_date(calendar.trips_by_date())
    if not calendar.services_on(date.toordinal()):
        raise _no_service(date, list(calendar.trips_by_date()))
    schedules, stations = _read_schedules(feed, trips)
    options.progress("Choosing the day's trains")
    runs, known_s = Days(schedules, calendar, date).runs()
    # One run for each order of stops is enough to show a line that the date does not use.
    in_use = {id(run.calls) for run in runs}
    others = {
        tuple(call.station for call in s.calls): RawRun(id=trip, name=trip, calls=s.calls)
        for trip, s in schedules.items()
        if id(s.calls) not in in_use
    }
    name = _agencies(feed) or source.title
    notes = (
        f"The service day is {WEEKDAYS[date.weekday()].title()} {date}"
        + ("." if options.date else ", a typical day of the feed, since no date was given."),
        *_empty_days(date, calendar),
        *feed.notes,
    )
    raw = RawTimetable(
        name=name,
        stations=stations,
        runs=tuple(runs),
        other_runs=tuple(others.values()),
        date=date,
        known_s=known_s,
        notes=notes,
    )
    return infer(raw, options)


def _no_service(date: datetime.date, dates: list[datetime.date]) -> InputError:
    nearest = min(dates, key=lambda other: abs(other - date))
    return InputError(
        f"No train runs on {date}. The feed has trains from {dates[0]} to {dates[-1]}; "
        f"the nearest date with some is {nearest}."
    )


def _read_schedules(
    feed: Feed, trips: Mapping[str, Trip]
) -> tuple[dict[str, Schedule], tuple[RawStation, ...]]:
    stops = read_stops(feed)
    timings = read_stop_times(feed, trips, stops)
    repeats = read_frequencies(feed, trips)
    untimed = Timing(0, ())

    def kind(trip: Trip) -> tuple[int, str, str]:
        return id(timings.get(trip.id, untimed).calls), trip.route.mode, trip.shape

    kinds = {kind(trip): timings.get(trip.id, untimed).calls for trip in trips.values()}
    used = dict.fromkeys((call[0], mode) for (_, mode, _), calls in kinds.items() for call in calls)
    stations = merge_platforms(stops, used)
    stated = {key: stated_km(calls, stops) for key, calls in kinds.items()}
    shapes = read_shapes(feed, {key[2] for key, km in stated.items() if key[2] and km is None})
    patterns = {}
    for key, calls in kinds.items():
        _, mode, shape_id = key
        shape = shapes.get(shape_id)
        km = stated[key] or [shape.km_at(stops[c[0]].point) if shape else None for c in calls]
        patterns[key] = tuple(
            RawCall(
                stations[stop, mode].id,
                arrival_s,
                departure_s,
                stop=served or position in (0, len(calls) - 1),
                km=km[position],
            )
            for position, (stop, arrival_s, departure_s, served, _) in enumerate(calls)
        )
    distinct = {station.id: station for station in stations.values()}
    if len(distinct) < len(used):
        merged = f"{counted(len(used), 'stop')} into {counted(len(distinct), 'station')}"
        feed.notes.append(f"Merged {merged}, by parent station or by name and place.")
    if repeats:
        feed.notes.append("Trips given by their frequency became one train for each departure.")
    schedules = {
        trip.id: Schedule(
            trip,
            patterns[kind(trip)],
            repeats.get(trip.id) or [timings.get(trip.id, untimed).start_s],
            trip.id in repeats,
        )
        for trip in trips.values()
    }
    return schedules, tuple(distinct.values())


def _agencies(feed: Feed) -> str:
    """The operator's name, if the feed has only one."""
    if not feed.has("agency.txt"):
        return ""
    names = {name.strip() for (name,) in feed.rows("agency.txt", (), ("agency_name",))}
    return names.pop() if len(names) == 1 else ""


def _empty_days(date: datetime.date, calendar: Calendar) -> Iterator[str]:
    for day, word in (-1, "before"), (1, "after"):
        if not calendar.services_on(date.toordinal() + day):
            yield f"The feed has no trains on the day {word}, so the line looks empty then."
