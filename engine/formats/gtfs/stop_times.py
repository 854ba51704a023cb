"""Each trip's calls, and the departures of trips that repeat."""

from collections import defaultdict
from collections.abc import Collection, Container
from functools import cache, partial
from operator import itemgetter
from typing import NamedTuple

from trainpath.engine.formats import limits
from trainpath.engine.formats.gtfs import fields
from trainpath.engine.formats.gtfs.feed import Feed
from trainpath.engine.formats.wording import quoted
from trainpath.engine.model import DAY_S

# The stop, arrival and departure, whether passengers get on or off, and shape_dist_traveled.
StopTime = tuple[str, int | None, int | None, bool, float | None]

_LEAST_INTERVAL_S = 20


class Timing(NamedTuple):
    """Times count from `start_s`, so that trips with the same running times compare equal."""

    start_s: int
    calls: tuple[StopTime, ...]


def read_stop_times(feed: Feed, trips: Container[str], stops: Collection[str]) -> dict[str, Timing]:
    arrival_s = cache(partial(fields.time_s, feed, "arrival_time"))
    departure_s = cache(partial(fields.time_s, feed, "departure_time"))
    place = cache(partial(fields.whole_number, feed, "stop_sequence"))
    stop_ids = {stop: stop for stop in stops}  # one string for all the rows of a stop
    rows: dict[str, list[tuple[int, StopTime]]] = defaultdict(list)
    count = 0
    for trip, stop, sequence, arrival, departure, pickup, drop_off, distance in feed.rows(
        "stop_times.txt",
        ("trip_id", "stop_id", "stop_sequence", "arrival_time", "departure_time"),
        ("pickup_type", "drop_off_type", "shape_dist_traveled"),
    ):
        trip = trip.strip()
        if trip not in trips:
            continue
        stop_id = stop_ids.get(stop.strip())
        if stop_id is None:
            raise feed.fault(f"stop_id {quoted(stop)} is not in stops.txt.")
        served = pickup.strip() != "1" or drop_off.strip() != "1"
        along = fields.number(feed, "shape_dist_traveled", distance) if distance else None
        call = stop_id, arrival_s(arrival), departure_s(departure), served, along
        rows[trip].append((place(sequence), call))
        count += 1
        if count > limits.CALLS:
            limits.require_at_most(count, limits.CALLS, "rail stop times")
    shared: dict[tuple[StopTime, ...], tuple[StopTime, ...]] = {}
    timings = {}
    for trip in list(rows):
        start_s, calls = _from_start(
            [call for _, call in sorted(rows.pop(trip), key=itemgetter(0))]
        )
        timings[trip] = Timing(start_s, shared.setdefault(calls, calls))
    return timings


def _from_start(calls: list[StopTime]) -> Timing:
    start_s = next((t for call in calls for t in (call[2], call[1]) if t is not None), 0)
    return Timing(
        start_s,
        tuple(
            (
                stop,
                None if arrival_s is None else arrival_s - start_s,
                None if departure_s is None else departure_s - start_s,
                served,
                along,
            )
            for stop, arrival_s, departure_s, served, along in calls
        ),
    )


def read_frequencies(feed: Feed, trips: Container[str]) -> dict[str, list[int]]:
    """The times at which each repeating trip starts."""
    starts_s: dict[str, set[int]] = defaultdict(set)
    if not feed.has("frequencies.txt"):
        return {}
    count = 0
    for trip, start, end, headway, exact in feed.rows(
        "frequencies.txt", ("trip_id", "start_time", "end_time", "headway_secs"), ("exact_times",)
    ):
        if trip.strip() not in trips:
            continue
        from_s = fields.time_s(feed, "start_time", start)
        until_s = fields.time_s(feed, "end_time", end)
        headway_s = fields.whole_number(feed, "headway_secs", headway)
        if from_s is None or until_s is None:
            raise feed.fault("start_time and end_time are both needed.")
        if headway_s < _LEAST_INTERVAL_S:
            raise feed.fault(f"headway_secs is {headway_s}, too short for any railway.")
        if until_s < from_s:
            until_s += DAY_S
        departures_s = range(from_s, max(until_s, from_s + 1), headway_s)
        count += len(departures_s)
        if count > limits.TRAINS:
            raise feed.fault(f"the trips repeat more than {limits.TRAINS:,} times in all.")
        times_s = list(departures_s)
        if exact.strip() != "1" and len(times_s) > 1 and until_s - times_s[-1] < headway_s / 2:
            # Only the interval is promised, so the last train need not crowd the next period.
            times_s[-1] = (times_s[-2] + until_s) // 2
        starts_s[trip.strip()].update(times_s)
    return {trip: sorted(times_s) for trip, times_s in starts_s.items()}
