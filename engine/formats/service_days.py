"""Choosing the day to read, by date or by weekday, and where that day lies in world time."""

import datetime
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from zoneinfo import ZoneInfo

from trainpath.engine.formats.markup import Element
from trainpath.engine.formats.options import ReadOptions
from trainpath.engine.formats.wording import left_out
from trainpath.engine.model import InputError

EVERY_DAY = "1111111"
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_MOST_TYPICAL_FIRST = (2, 1, 3, 0, 4, 5, 6)


def week_of(element: Element, key: str) -> str:
    """Read the days of running, as seven flags from Monday on. Without any, every day."""
    week = element.get(key) or EVERY_DAY
    if len(week) != 7 or week.strip("01"):
        raise element.not_a(key, "seven days as 0 or 1")
    return week


def choose_weekday(
    trains: Sequence[tuple[str, str]], options: ReadOptions, varied: bool = False
) -> tuple[int, list[str]]:
    """Choose the weekday to read, with Monday as 0, and note the trains left out.

    Trains come by name and week. `varied` says that the days differ in more than which trains run.
    """
    varied = varied or any(week != EVERY_DAY for _, week in trains)
    if not varied and "day" not in options.choices:
        return 0, []
    counts = [sum(week[day] == "1" for _, week in trains) for day in range(7)]
    if not any(counts):
        raise InputError("None of its trains runs on any day of the week.")
    days = {name: name.title() for name, count in zip(WEEKDAYS, counts, strict=True) if count}
    guess = WEEKDAYS[max(_MOST_TYPICAL_FIRST, key=counts.__getitem__)]
    if options.date is not None:
        guess = WEEKDAYS[options.date.weekday()]
    chosen = options.choose("day", "Day of the week", days, guess)
    if chosen not in days:
        raise InputError(
            f"No train runs on {options.date}, a {chosen.title()}. "
            f"The file has trains on: {', '.join(days.values())}."
        )
    day = WEEKDAYS.index(chosen)
    notes = [f"The trains are those of a {days[chosen]}, and are taken to run daily."]
    others = [name for name, week in trains if week[day] == "0"]
    return day, notes + left_out(others, "train", "of other days")


def typical_date(trains: Mapping[datetime.date, int]) -> datetime.date:
    """Pick a date to read: the first midweek one with the commonest count among the busy days."""
    most = max(trains.values())
    busy = [date for date in sorted(trains) if trains[date] >= 0.6 * most]
    days = [date for date in busy if date.weekday() in (1, 2, 3)] or busy
    usual, _ = Counter(trains[date] for date in days).most_common(1)[0]
    days = [date for date in days if trains[date] == usual]
    known = {date.toordinal() for date in trains}
    inside = [date for date in days if {date.toordinal() - 1, date.toordinal() + 1} <= known]
    return (inside or days)[0]


def no_service_on(
    date: datetime.date, reason: str, source: str, dates: Collection[datetime.date]
) -> InputError:
    """The refusal of a date without trains, which names the nearest with some."""
    nearest = min(dates, key=lambda other: abs(other - date))
    return InputError(
        f"No train runs on {date}{reason}. The {source} has trains from {min(dates)} to "
        f"{max(dates)}; the nearest date with some is {nearest}."
    )


def find_zone(name: str | None) -> ZoneInfo | None:
    """The time zone of that name, if it is known."""
    try:
        return ZoneInfo(name) if name else None
    except (KeyError, ValueError, OSError):
        return None


def day_start_s(date: datetime.date, zone: datetime.tzinfo) -> int:
    """When a service day starts in POSIX time: 12 h before noon, even when the clocks change."""
    return int(datetime.datetime.combine(date, datetime.time(12), zone).timestamp()) - 12 * 3600
