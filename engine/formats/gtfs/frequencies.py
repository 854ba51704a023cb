"""The departures of trips that repeat."""

from collections import defaultdict
from collections.abc import Container

from trainpath.engine.formats import limits
from trainpath.engine.formats.gtfs.feed import Feed
from trainpath.engine.model import DAY_S

_LEAST_INTERVAL_S = 20


def read_frequencies(feed: Feed, trips: Container[str]) -> dict[str, list[int]]:
    """The times at which each repeating trip starts."""
    starts_s: dict[str, set[int]] = defaultdict(set)
    count = 0
    for trip, start, end, headway, exact in feed.rows(
        "frequencies.txt", ("trip_id", "start_time", "end_time", "headway_secs"), ("exact_times",)
    ):
        if trip.strip() not in trips:
            continue
        from_s = feed.time_s("start_time", start)
        until_s = feed.time_s("end_time", end)
        headway_s = feed.whole_number("headway_secs", headway)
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
