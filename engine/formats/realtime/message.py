"""A GTFS-Realtime file as plain data. Times are POSIX times."""

import datetime
import re
from collections import Counter
from typing import Any, NamedTuple

from trainpath.engine.formats import limits
from trainpath.engine.formats.source import Source
from trainpath.engine.formats.wording import quoted
from trainpath.engine.model import InputError, parse_time

MOST_BYTES = 100_000_000
# Field 1, the header, which opens with its own field 1, a version such as "2.0".
_OPENING = re.compile(rb"\n[\x80-\xff]?[\x00-\x7f]\n[\x01-\x08]\d")
_LAST_TIME_S = 32_503_680_000  # the year 3000; a later time was meant in milliseconds
# In the small hours, the trains under way are mostly those of the day before.
_NIGHT_S = 3 * 3600


class StopEvent(NamedTuple):
    time_s: int | None
    delay_s: int | None


class StopUpdate(NamedTuple):
    sequence: int | None
    stop_id: str
    relationship: str  # as the specification spells it
    arrival: StopEvent | None
    departure: StopEvent | None


class TripUpdate(NamedTuple):
    label: str
    trip_id: str
    route_id: str
    direction_id: str
    start_date: datetime.date | None
    start_s: int | None  # in the service day
    relationship: str
    delay_s: int | None
    stops: tuple[StopUpdate, ...]


class Message(NamedTuple):
    time_s: int | None
    trips: tuple[TripUpdate, ...]

    def service_day(self, zone: datetime.tzinfo) -> datetime.date | None:
        if dates := Counter(trip.start_date for trip in self.trips if trip.start_date):
            return dates.most_common(1)[0][0]
        if self.time_s is None:
            return None
        return datetime.datetime.fromtimestamp(self.time_s - _NIGHT_S, zone).date()


def recognises(source: Source) -> bool:
    """Whether it opens as a GTFS-Realtime file does."""
    return _OPENING.match(source.head) is not None


def read_message(source: Source) -> Message:
    """Read the trip updates of a file, and when they were issued."""
    from google.protobuf.message import DecodeError
    from google.transit.gtfs_realtime_pb2 import FeedMessage

    if source.is_folder:
        raise InputError("It is a folder, not a GTFS-Realtime file.")
    limits.require_at_most(source.path.stat().st_size, MOST_BYTES, "bytes")
    feed = FeedMessage()
    try:
        feed.ParseFromString(source.read())
        whole = feed.header.HasField("gtfs_realtime_version")
    except (DecodeError, UnicodeDecodeError):
        whole = False
    if not whole and recognises(source):
        raise InputError("The GTFS-Realtime file is damaged or was not downloaded in full.")
    if not whole:
        raise InputError("It is not a GTFS-Realtime file in the binary form (protocol buffers).")
    limits.require_at_most(len(feed.entity), limits.TRAINS, "updates")
    entities = [entity for entity in feed.entity if entity.HasField("trip_update")]
    if feed.entity and not entities:
        raise InputError(
            "It holds no trip updates, only vehicle positions, alerts or the like. "
            "Get the operator's TripUpdates file."
        )
    stops = sum(len(entity.trip_update.stop_time_update) for entity in entities)
    limits.require_at_most(stops, limits.CALLS, "stop updates")
    time_s = feed.header.timestamp or max((e.trip_update.timestamp for e in entities), default=0)
    if time_s > _LAST_TIME_S:
        raise InputError(f"Its timestamp is {time_s}, not a time in seconds since 1970.")
    return Message(time_s or None, tuple(_trip(e) for e in entities if not e.is_deleted))


def _trip(entity: Any) -> TripUpdate:
    update, trip = entity.trip_update, entity.trip_update.trip
    trip_id, route_id, start = _text(trip.trip_id), _text(trip.route_id), _text(trip.start_time)
    label = trip_id or f"{route_id} {start}".strip() or _text(entity.id)
    date = _text(trip.start_date)
    try:
        start_date = datetime.date.fromisoformat(date) if date else None
        start_s = parse_time(start) if start else None
    except (ValueError, InputError):
        raise InputError(
            f"Trip {quoted(label)} starts at {quoted(f'{date} {start}'.strip())}, not at a date "
            "and time like 20240131 09:30:00."
        ) from None
    return TripUpdate(
        label=label,
        trip_id=trip_id,
        route_id=route_id,
        direction_id=str(trip.direction_id) if trip.HasField("direction_id") else "",
        start_date=start_date,
        start_s=start_s,
        relationship=trip.ScheduleRelationship.Name(trip.schedule_relationship),
        delay_s=update.delay if update.HasField("delay") else None,
        stops=tuple(map(_stop, update.stop_time_update)),
    )


def _stop(stop: Any) -> StopUpdate:
    return StopUpdate(
        stop.stop_sequence if stop.HasField("stop_sequence") else None,
        _text(stop.stop_id),
        stop.ScheduleRelationship.Name(stop.schedule_relationship),
        _event(stop.arrival),
        _event(stop.departure),
    )


def _event(event: Any) -> StopEvent | None:
    # Many feeds write a time of 0 for none.
    found = StopEvent(event.time or None, event.delay if event.HasField("delay") else None)
    return None if found == (None, None) else found


def _text(value: str | bytes) -> str:
    """The library gives bytes for what is not UTF-8."""
    return (value if isinstance(value, str) else value.decode(errors="replace")).strip()
