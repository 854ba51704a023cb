"""Each trip with its calls at stations, and the times at which it starts."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from trainpath.engine.formats.gtfs.distances import Chainage, measure
from trainpath.engine.formats.gtfs.feed import Feed
from trainpath.engine.formats.gtfs.frequencies import read_frequencies
from trainpath.engine.formats.gtfs.stations import FeedStop, merge_platforms
from trainpath.engine.formats.gtfs.stop_times import Timing, TripCall, read_stop_times
from trainpath.engine.formats.gtfs.trips import Trip
from trainpath.engine.formats.inference import RawCall, RawStation
from trainpath.engine.formats.inference.cleaning import after_midnight
from trainpath.engine.model import DAY_S
from trainpath.engine.model.names import counted


@dataclass(frozen=True, eq=False)
class TripWay:
    """What trips that list the same stops share."""

    visits: tuple[TripCall, ...]
    stations: tuple[str, ...]
    stops: tuple[bool, ...]
    marks: tuple[Chainage, ...]


@dataclass(frozen=True, eq=False)
class TripTimes:
    """A way with its times, which count from each start."""

    way: TripWay
    times_s: tuple[int | None, ...]

    @cached_property
    def calls(self) -> tuple[RawCall, ...]:
        way, times_s = self.way, self.times_s
        columns = way.stations, times_s[::2], times_s[1::2], way.stops, way.marks, way.visits
        return tuple(
            [
                RawCall(station, in_s, out_s, stop, km, None, not visit.exact, None, None, corners)
                for station, in_s, out_s, stop, (km, corners), visit in zip(*columns, strict=True)
            ]
        )

    @cached_property
    def duration_s(self) -> int:
        last_s = 0
        for time_s in filter(None, self.times_s):
            last_s = time_s if time_s >= last_s else after_midnight(time_s, last_s)
        return last_s


class TripSchedule(NamedTuple):
    trip: Trip
    course: TripTimes
    starts_s: list[int]
    repeats: bool


def read_schedules(
    feed: Feed, trips: Mapping[str, Trip], stops: Mapping[str, FeedStop]
) -> tuple[dict[str, TripSchedule], dict[tuple[str, str], RawStation]]:
    """Read each trip's calls and starts, and the station of each stop and mode in use."""
    timings = dict.fromkeys(trips, Timing()) | read_stop_times(feed, trips, stops)
    repeats = read_frequencies(feed, trips)

    def kind(trip: Trip) -> tuple[int, str, str, bool]:
        return id(timings[trip.id].visits), trip.route.mode, trip.shape, trip.route.ours

    examples = {kind(trip): (trip, timings[trip.id].visits) for trip in trips.values()}
    used = dict.fromkeys(
        (visit.stop, trip.route.mode) for trip, visits in examples.values() for visit in visits
    )
    stations = merge_platforms(stops, used)
    measured = measure(feed, list(examples.values()), stops)
    ways = {
        key: _way(trip, visits, stations, marks)
        for (key, (trip, visits)), marks in zip(examples.items(), measured, strict=True)
    }
    courses: dict[tuple[TripWay, int], TripTimes] = {}
    schedules = {}
    for trip in trips.values():
        way, (start_s, _, times_s) = ways[kind(trip)], timings[trip.id]
        course = courses.setdefault((way, id(times_s)), TripTimes(way, times_s))
        starts_s = repeats.get(trip.id) or [start_s - trip.service.days_early * DAY_S]
        schedules[trip.id] = TripSchedule(trip, course, starts_s, trip.id in repeats)
    if (distinct := len({station.id for station in stations.values()})) < len(used):
        merged = f"{counted(len(used), 'stop')} into {counted(distinct, 'station')}"
        feed.notes.append(f"Merged {merged}, by parent station or by name and place.")
    if repeats:
        feed.notes.append("Trips given by their frequency became one train for each departure.")
    return schedules, stations


def _way(
    trip: Trip,
    visits: tuple[TripCall, ...],
    stations: Mapping[tuple[str, str], RawStation],
    marks: list[Chainage],
) -> TripWay:
    # Only in our own feeds may a run begin or end at speed.
    ends = () if trip.route.ours else (0, len(visits) - 1)
    return TripWay(
        visits,
        tuple(stations[visit.stop, trip.route.mode].id for visit in visits),
        tuple(v.boarding or v.alighting or k in ends for k, v in enumerate(visits)),
        tuple(marks),
    )
