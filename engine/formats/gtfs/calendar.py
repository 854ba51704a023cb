"""On which dates each service runs."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Iterable

from trainpath.engine.formats import limits
from trainpath.engine.formats.gtfs.feed import Feed
from trainpath.engine.formats.gtfs.trips import FeedService, Trip
from trainpath.engine.formats.service_days import WEEKDAYS
from trainpath.engine.formats.wording import some_of
from trainpath.engine.model import InputError
from trainpath.engine.model.names import counted

_LAST_DAY = datetime.date.max.toordinal()


class FeedCalendar:
    """Days are ordinals, as `datetime.date.toordinal` gives them."""

    def __init__(self, feed: Feed, trips: Iterable[Trip]) -> None:
        if not feed.has("calendar.txt") and not feed.has("calendar_dates.txt"):
            raise InputError("The feed has neither calendar.txt nor calendar_dates.txt.")
        self._trips = Counter(trip.service for trip in trips)
        self._ids = {service.id for service in self._trips}
        # For each service, a range of days in steps of a week for each of its weekdays.
        self._weekly: dict[str, list[range]] = defaultdict(list)
        self._exceptions: dict[str, dict[int, bool]] = defaultdict(dict)
        self._read_weeks(feed)
        self._read_exceptions(feed)
        listed = {*self._weekly, *self._exceptions}
        if lost := [service for service in self._trips if service.id not in listed]:
            trips_lost = counted(sum(self._trips[service] for service in lost), "trip")
            ids = some_of(service.id for service in lost)
            feed.notes.append(f"Left out {trips_lost} of services that no calendar lists: {ids}.")

    def services_on(self, day: int) -> set[FeedService]:
        return {s for s in self._trips if self._runs(s.id, day - s.days_early)}

    def trips_by_date(self) -> dict[datetime.date, int]:
        trips: Counter[int] = Counter()
        for (service, days_early), count in self._trips.items():
            days = set(self._exceptions.get(service, ()))
            for weekly in self._weekly.get(service, ()):
                # Some feeds run "for ever", to the year 9999.
                days.update(weekly[: limits.CALENDAR_DAYS // 7])
            days -= {day for day, runs in self._exceptions.get(service, {}).items() if not runs}
            for day in days:
                trips[min(day + days_early, _LAST_DAY)] += count
        if not trips:
            raise InputError("The feed's calendar has no date on which a train runs.")
        return {datetime.date.fromordinal(day): trips[day] for day in sorted(trips)}

    def _runs(self, service: str, day: int) -> bool:
        exception = self._exceptions.get(service, {}).get(day)
        if exception is not None:
            return exception
        return any(day in weekly for weekly in self._weekly.get(service, ()))

    def _read_weeks(self, feed: Feed) -> None:
        columns = ("service_id", "start_date", "end_date", *WEEKDAYS)
        for service, start, end, *flags in feed.rows("calendar.txt", columns):
            if service.strip() not in self._ids:
                continue
            first = feed.date("start_date", start)
            last = feed.date("end_date", end).toordinal()
            weeks = self._weekly[service.strip()]
            for weekday, flag in enumerate(flags):
                if flag.strip() not in ("0", "1", ""):
                    raise feed.not_a(WEEKDAYS[weekday], flag, "0 or 1")
                if flag.strip() == "1":
                    day = first.toordinal() + (weekday - first.weekday()) % 7
                    weeks.append(range(day, last + 1, 7))

    def _read_exceptions(self, feed: Feed) -> None:
        columns = ("service_id", "date", "exception_type")
        for service, date, kind in feed.rows("calendar_dates.txt", columns):
            if service.strip() not in self._ids:
                continue
            if kind.strip() not in ("1", "2"):
                raise feed.not_a("exception_type", kind, "1 or 2")
            day = feed.date("date", date).toordinal()
            self._exceptions[service.strip()][day] = kind.strip() == "1"
