"""The trains of the chosen date, and those of the days around it that run in the same hours."""

import datetime
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from trainpath.engine.formats import limits
from trainpath.engine.formats.gtfs.calendar import FeedCalendar
from trainpath.engine.formats.gtfs.names import name_trains
from trainpath.engine.formats.gtfs.schedules import TripSchedule, TripTimes
from trainpath.engine.formats.gtfs.trips import Trip
from trainpath.engine.formats.inference import RawRun
from trainpath.engine.formats.service_days import day_start_s
from trainpath.engine.model import DAY_S, format_time
from trainpath.engine.model.clock import TIME_LIMIT_S

_HOUR_S = 3600
# Beyond this many calls a day, fewer hours of the neighbouring days are read.
_HUGE_CALLS = 100_000


class DatedTrip(NamedTuple):
    """One departure of a trip on one day."""

    id: str
    name: str
    trip: Trip
    course: TripTimes
    start_s: int
    day: int
    repeats: bool

    @property
    def end_s(self) -> int:
        return self.start_s + self.course.duration_s

    def run(self) -> RawRun:
        return RawRun(
            id=self.id,
            name=self.name,
            calls=self.course.calls,
            offset_s=self.start_s,
            category=self.trip.route.category,
            service=self.trip.route.id,
            line="" if self.trip.route.ours else self.trip.route.name,
            day=self.day,
        )


@dataclass(frozen=True)
class Days:
    schedules: Mapping[str, TripSchedule]
    calendar: FeedCalendar
    date: datetime.date
    zone: datetime.tzinfo

    def workings(self) -> tuple[list[DatedTrip], tuple[int, int]]:
        """The workings, and the span in which there are no others."""
        workings = list(self._workings_of(0))
        last_s = max((w.end_s for w in workings if w.end_s <= TIME_LIMIT_S), default=0)
        last_s += -last_s % _HOUR_S
        if sum(len(working.course.way.visits) for working in workings) > _HUGE_CALLS:
            from_s, until_s = -2 * _HOUR_S, max(28 * _HOUR_S, last_s)
        else:
            from_s, until_s = -6 * _HOUR_S, max(36 * _HOUR_S, last_s + 3 * _HOUR_S)
        first_s = min(working.start_s for working in workings)
        from_s = max(-TIME_LIMIT_S, min(from_s, first_s - first_s % _HOUR_S))
        until_s = min(until_s, TIME_LIMIT_S)
        for day in self._days_within(from_s, until_s):
            workings += [
                w for w in self._workings_of(day) if w.end_s >= from_s and w.start_s <= until_s
            ]
            limits.require_at_most(len(workings), limits.TRAINS, "trains around that date")
        return workings, (from_s, until_s)

    def offset_s(self, day: int) -> int:
        """From the start of the service day to that of another: not whole days if clocks change."""
        other = self.date + datetime.timedelta(day)
        return day_start_s(other, self.zone) - day_start_s(self.date, self.zone)

    def _days_within(self, from_s: int, until_s: int) -> Iterator[int]:
        schedules = self.schedules.values()
        earliest_s = min(schedule.starts_s[0] for schedule in schedules)
        latest_s = min(TIME_LIMIT_S, max(s.starts_s[-1] + s.course.duration_s for s in schedules))
        first = -((latest_s + _HOUR_S - from_s) // DAY_S)
        for day in range(first, (until_s + _HOUR_S - earliest_s) // DAY_S + 1):
            if day and 0 < self.date.toordinal() + day <= datetime.date.max.toordinal():
                yield day

    def _workings_of(self, day: int) -> Iterator[DatedTrip]:
        services = self.calendar.services_on(self.date.toordinal() + day)
        running = [s for s in self.schedules.values() if s.trip.service in services]
        limits.require_at_most(sum(len(s.starts_s) for s in running), limits.TRAINS, "trains a day")
        departures = [(schedule, start_s) for schedule in running for start_s in schedule.starts_s]
        departures.sort(key=lambda departure: departure[1])
        names = name_trains([(s.trip, start_s, s.repeats) for s, start_s in departures])
        offset_s = self.offset_s(day)
        for ((trip, course, _, repeats), start_s), name in zip(departures, names, strict=True):
            run_id = f"{trip.id}@{format_time(start_s)}" if repeats else trip.id
            run_id += f"@{day:+d}" if day else ""
            while run_id != trip.id and run_id in self.schedules:
                run_id += "@"
            yield DatedTrip(run_id, name, trip, course, start_s + offset_s, day, repeats)
