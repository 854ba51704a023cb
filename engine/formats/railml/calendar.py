"""Operating periods: on which dates, or failing that on which days of the week, a train runs."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass

from trainpath.engine.formats import limits
from trainpath.engine.formats.markup import Element
from trainpath.engine.formats.service_days import EVERY_DAY, week_of

OPERATING_DAYS = 20_000_000  # of all periods together
_LAST_DAY = datetime.date.max.toordinal()


@dataclass(frozen=True, kw_only=True)
class OperatingDays:
    """Days are ordinals, as `datetime.date.toordinal` gives them."""

    first: int | None = None  # None: the mask is a week from Monday on, and repeats
    mask: str = EVERY_DAY
    days_later: int = 0  # added to the times of its trains

    def includes(self, day: int) -> bool:
        if self.first is None:
            return self.mask[(day - 1) % 7] == "1"
        return 0 <= day - self.first < len(self.mask) and self.mask[day - self.first] == "1"

    def dates(self) -> Iterator[int]:
        if self.first is not None:
            yield from (day for day, flag in enumerate(self.mask, self.first) if flag == "1")


class PeriodCalendar:
    def __init__(self, root: Element) -> None:
        self._years = {
            year.get("id"): year
            for year in root.all("timetable", "timetablePeriods", "timetablePeriod")
        }
        self._holidays = {
            year: {_day(day, "holidayDate") or 0 for day in year.all("holidays", "holiday")}
            for year in self._years.values()
        }
        self._stated = {
            period.get("id"): period
            for period in root.all("timetable", "operatingPeriods", "operatingPeriod")
        }
        self._periods: dict[tuple[str, str], OperatingDays] = {}
        self._days_laid = 0

    def named(self, owner: Element, key: str, year_id: str = "") -> OperatingDays:
        """The period that an attribute refers to; without one, every day."""
        period_id = owner.get(key)
        if not period_id:
            return OperatingDays()
        if period_id not in self._stated:
            raise owner.not_a(key, "the id of an operating period")
        if (period_id, year_id) not in self._periods:
            self._periods[period_id, year_id] = self._read(self._stated[period_id], year_id)
        return self._periods[period_id, year_id]

    def of_part(self, part: Element) -> OperatingDays:
        reference = part.first("operatingPeriodRef")
        period = self.named(reference, "ref", part.get("timetablePeriodRef"))
        return self._narrowed(period, reference)

    def _read(self, stated: Element, year_id: str) -> OperatingDays:
        year = self._years.get(stated.get("timetablePeriodRef") or year_id)
        if year is None:
            year = next(iter(self._years.values())) if len(self._years) == 1 else stated
        days_later = stated.whole("dayOffset") or 0
        mask = "".join(stated.get("bitMask").split())
        if mask.strip("01"):
            raise stated.not_a("bitMask", "a row of 0 and 1")
        own, whole = _span(stated), _span(year)
        span = own if own and (not whole or len(mask) in (0, len(own))) else whole
        rules = stated.all("operatingDay")
        if span and mask:
            # The mask is the sum of the rules and exceptions beside it.
            mask = mask[: min(limits.CALENDAR_DAYS, _LAST_DAY + 1 - span.start)]
            self._count(len(mask))
            return OperatingDays(first=span.start, mask=mask, days_later=days_later)
        if not span and any(spans := [_span(rule) for rule in rules]):
            span = range(min(s.start for s in spans if s), max(s.stop for s in spans if s))
        if span and (rules or not _includes_dates(stated)):
            days = self._by_rules(rules, span[: limits.CALENDAR_DAYS], year)
            return self._narrowed(_period_of(days, days_later), stated)
        weeks = [week_of(rule, "operatingCode") for rule in rules]
        if not weeks and _includes_dates(stated):
            return self._narrowed(_period_of(set(), days_later), stated)
        weeks = weeks or [mask if len(mask) == 7 else EVERY_DAY]
        return OperatingDays(
            mask="".join(map(max, zip(*weeks, strict=True))), days_later=days_later
        )

    def _by_rules(self, rules: list[Element], span: range, year: Element) -> set[int]:
        days = set() if rules else set(span)
        holidays = self._holidays.get(year, set())
        self._count(len(span))
        for rule in rules:
            week, within = week_of(rule, "operatingCode"), _span(rule) or span
            deviances = rule.all("operatingDayDeviance")
            self._count(len(span) + len(deviances) * len(holidays))
            # The lowest ranking wins, so it comes last.
            deviances.sort(key=lambda deviance: -(deviance.whole("ranking") or 0))
            weeks = {
                holiday + (deviance.whole("holidayOffset") or 0): week_of(deviance, "operatingCode")
                for deviance in deviances
                for holiday in holidays
            }
            days.update(d for d in span if d in within and weeks.get(d, week)[(d - 1) % 7] == "1")
        return days

    def _narrowed(self, period: OperatingDays, owner: Element) -> OperatingDays:
        """With the dates and special services that an element adds."""
        span, services = _span(owner), owner.all("specialService")
        if not span and not (services and period.first is not None):
            return period
        if period.first is None:
            days = set(filter(period.includes, span[: limits.CALENDAR_DAYS]))
        else:
            days = {day for day in period.dates() if not span or day in span}
        for service in services:
            single = _day(service, "singleDate")
            dates = [single] if single else _span(service)[: limits.CALENDAR_DAYS]
            self._count(len(dates))
            change = days.difference_update if service.get("type") == "exclude" else days.update
            change(dates)
        narrowed = _period_of(days, period.days_later)
        self._count(max(len(period.mask), len(narrowed.mask), len(span[: limits.CALENDAR_DAYS])))
        return narrowed

    def _count(self, days: int) -> None:
        self._days_laid += days
        limits.require_at_most(self._days_laid, OPERATING_DAYS, "days in its operating periods")


def _includes_dates(period: Element) -> bool:
    return any(service.get("type") == "include" for service in period.all("specialService"))


def _period_of(days: set[int], days_later: int) -> OperatingDays:
    first = min(days, default=1)
    span = range(first, max(days, default=0) + 1)[: limits.CALENDAR_DAYS]
    mask = "".join("01"[day in days] for day in span)
    return OperatingDays(first=first, mask=mask, days_later=days_later)


def _span(element: Element) -> range:
    """Empty without a start; without an end, as long as a calendar is read."""
    first, last = _day(element, "startDate"), _day(element, "endDate")
    if first is None:
        return range(0)
    if last is not None and last < first:
        raise element.fault("its endDate lies before its startDate.")
    return range(first, min(_LAST_DAY, last or first + limits.CALENDAR_DAYS) + 1)


def _day(element: Element, key: str) -> int | None:
    text = element.get(key)
    try:
        return datetime.date.fromisoformat(text[:10]).toordinal() if text else None
    except ValueError:
        raise element.not_a(key, "a date such as 2030-01-31") from None
