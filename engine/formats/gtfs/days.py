"""The trains of the chosen date, and those of the days around it that run in the same hours."""

import datetime
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from trainpath.engine.formats import limits
from trainpath.engine.formats.gtfs.calendar import Calendar
from trainpath.engine.formats.gtfs.names import name_trains
from trainpath.engine.formats.gtfs.trips import Trip
from trainpath.engine.formats.inference import RawCall, RawRun
from trainpath.engine.formats.inference.cleaning import after_midnight
from trainpath.engine.model import DAY_S, format_time
from trainpath.engine.model.clock import TIME_LIMIT_S

_HOUR_S = 3600
# Beyond this many calls a day, fewer hours of the neighbouring days are read.
_HUGE_CALLS = 100_000


class Schedule(NamedTuple):
    trip: Trip
    calls: tuple[RawCall, ...]  # times count from each start
    starts_s: list[int]
    repeats: bool

    @property
    def duration_s(self) -> int:
        last_s = 0
        for call in self.calls:
            if (time_s := call.departure_s or call.arrival_s) is not None:
                last_s = after_midnight(time_s, last_s)
        return last_s


@dataclass(frozen=True)
class Days:
    schedules: Mapping[str, Schedule]
    calendar: Calendar
    date: datetime.date

    def runs(self) -> tuple[list[RawRun], tuple[int, int]]:
        """The runs, and the span in which there are no others."""
        distinct = {id(schedule.calls): schedule for schedule in self.schedules.values()}
        durations_s = {key: schedule.duration_s for key, schedule in distinct.items()}
        runs = list(self._runs_of(0))
        ends_s = [run.offset_s + durations_s[id(run.calls)] for run in runs]
        last_s = max((end_s for end_s in ends_s if end_s <= TIME_LIMIT_S), default=0)
        last_s += -last_s % _HOUR_S
        if sum(len(run.calls) for run in runs) > _HUGE_CALLS:
            from_s, until_s = -2 * _HOUR_S, max(28 * _HOUR_S, last_s)
        else:
            from_s, until_s = -6 * _HOUR_S, max(36 * _HOUR_S, last_s + 3 * _HOUR_S)
        until_s = min(until_s, TIME_LIMIT_S)
        latest_s = max(s.starts_s[-1] + durations_s[id(s.calls)] for s in self.schedules.values())
        for day in range(-((min(latest_s, TIME_LIMIT_S) - from_s) // DAY_S), until_s // DAY_S + 1):
            runs += [
                run
                for run in (self._runs_of(day) if day else ())
                if from_s - durations_s[id(run.calls)] <= run.offset_s <= until_s
            ]
            limits.require_at_most(len(runs), limits.TRAINS, "trains around that date")
        return runs, (from_s, until_s)

    def _runs_of(self, day: int) -> Iterator[RawRun]:
        services = self.calendar.services_on(self.date.toordinal() + day)
        count = sum(len(s.starts_s) for s in self.schedules.values() if s.trip.service in services)
        limits.require_at_most(count, limits.TRAINS, "trains a day")
        departures = [
            (schedule, start_s)
            for schedule in self.schedules.values()
            if schedule.trip.service in services
            for start_s in schedule.starts_s
        ]
        departures.sort(key=lambda departure: departure[1])
        names = name_trains([(s.trip, start_s, s.repeats) for s, start_s in departures])
        for ((trip, calls, _, repeats), start_s), name in zip(departures, names, strict=True):
            run_id = f"{trip.id}@{format_time(start_s)}" if repeats else trip.id
            run_id += f"@{day:+d}" if day else ""
            while run_id != trip.id and run_id in self.schedules:
                run_id += "@"
            yield RawRun(
                id=run_id,
                name=name,
                calls=calls,
                offset_s=start_s + day * DAY_S,
                category=trip.route.category,
                service=trip.route.id,
                day=day,
            )
