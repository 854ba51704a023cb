"""Each trip's calls. It is the one long table, so each distinct cell is parsed only once."""

from collections.abc import Collection, Container
from functools import cache, partial
from itertools import groupby, pairwise
from operator import itemgetter
from typing import NamedTuple

from trainpath.engine.formats import limits
from trainpath.engine.formats.gtfs.feed import Feed
from trainpath.engine.formats.wording import quoted, remark


class TripCall(NamedTuple):
    """A row without its trip and its times."""

    sequence: int
    stop: str
    boarding: bool
    alighting: bool
    along: float | None  # shape_dist_traveled
    exact: bool


class Timing(NamedTuple):
    """Times count from `start_s`. Trips share one object for equal visits, and for equal times."""

    start_s: int = 0
    visits: tuple[TripCall, ...] = ()
    times_s: tuple[int | None, ...] = ()  # an arrival and a departure for each visit


def read_stop_times(feed: Feed, trips: Container[str], stops: Collection[str]) -> dict[str, Timing]:
    """Read the calls and times of these trips, in running order."""
    arrival_s = cache(partial(feed.time_s, "arrival_time"))
    departure_s = cache(partial(feed.time_s, "departure_time"))
    visit = cache(partial(_visit, feed, stops))
    listed: dict[str, tuple[list[TripCall], list[int | None]]] = {}
    skipped: set[str] = set()
    count = 0
    rows = feed.rows(
        "stop_times.txt",
        ("trip_id", "arrival_time", "departure_time", "stop_id", "stop_sequence"),
        ("pickup_type", "drop_off_type", "shape_dist_traveled", "timepoint"),
    )
    for trip, group in groupby(rows, itemgetter(0)):
        if trip.strip() not in trips:
            skipped.add(trip.strip())
            continue
        visits, times_s = listed.setdefault(trip.strip(), ([], []))
        for row in group:
            visits.append(visit(row[3:]))
            time_s = arrival_s(row[1])
            times_s += time_s, time_s if row[1] == row[2] else departure_s(row[2])
            count += 1
            if count > limits.CALLS:
                limits.require_at_most(count, limits.CALLS, "stop times on these routes")
    if skipped:
        _note_strays(feed, skipped)
    in_order = cache(_in_order)
    shared: dict[tuple[int | None, ...], tuple[int | None, ...]] = {}
    timings = {}
    while listed:
        trip, (visits, times_s) = listed.popitem()
        ordered, order = in_order(tuple(visits))
        if order:
            times_s = [time_s for k in order for time_s in times_s[2 * k : 2 * k + 2]]
        start_s = next((t for t in (times_s[1], *times_s) if t is not None), 0)
        from_start_s = tuple([None if t is None else t - start_s for t in times_s])
        timings[trip] = Timing(start_s, ordered, shared.setdefault(from_start_s, from_start_s))
    return timings


def _note_strays(feed: Feed, skipped: set[str]) -> None:
    listed = (trip.strip() for trip, _ in feed.rows("trips.txt", ("trip_id", "route_id")))
    strays = [quoted(trip) for trip in sorted(skipped.difference(listed))]
    feed.notes += remark("Left out the stop times of {} that trips.txt lacks: {}.", "trip", strays)


def _visit(feed: Feed, stops: Collection[str], cells: tuple[str, ...]) -> TripCall:
    stop, sequence, pickup, drop_off, distance, timepoint = map(str.strip, cells)
    if stop not in stops:
        raise feed.fault(f"stop_id {quoted(stop)} is not in stops.txt.")
    return TripCall(
        feed.whole_number("stop_sequence", sequence),
        stop,
        pickup not in ("1", "1.0"),
        drop_off not in ("1", "1.0"),
        feed.number("shape_dist_traveled", distance),
        timepoint not in ("0", "0.0"),
    )


def _in_order(visits: tuple[TripCall, ...]) -> tuple[tuple[TripCall, ...], list[int]]:
    """The visits by their sequence, and if that moves them, where each one was."""
    if all(visit.sequence <= following.sequence for visit, following in pairwise(visits)):
        return visits, []
    order = sorted(range(len(visits)), key=lambda k: visits[k].sequence)
    return tuple(visits[k] for k in order), order
