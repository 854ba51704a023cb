"""Choosing one day from a timetable that knows days of the week, and no dates."""

from collections.abc import Sequence

from trainpath.engine.formats.markup import Element
from trainpath.engine.formats.options import ReadOptions
from trainpath.engine.formats.wording import counted, some_of
from trainpath.engine.model import InputError

EVERY_DAY = "1111111"
_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_MOST_TYPICAL_FIRST = (2, 1, 3, 0, 4, 5, 6)


def week_of(element: Element, key: str) -> str:
    """Seven flags from Monday on. Without any, every day."""
    week = element.get(key) or EVERY_DAY
    if len(week) != 7 or week.strip("01"):
        raise element.not_a(key, "seven days as 0 or 1")
    return week


def choose_weekday(
    trains: Sequence[tuple[str, str]], options: ReadOptions, varied: bool = False
) -> tuple[int, list[str]]:
    """For trains by name and week: the day, with Monday as 0, and notes on the trains left out.

    `varied` says that the days differ in more than which trains run.
    """
    varied = varied or any(week != EVERY_DAY for _, week in trains)
    if not varied and "day" not in options.choices:
        return 0, []
    counts = [sum(week[day] == "1" for _, week in trains) for day in range(7)]
    if not any(counts):
        raise InputError("None of its trains runs on any day of the week.")
    days = {name: name.title() for name, count in zip(_WEEKDAYS, counts, strict=True) if count}
    guess = _WEEKDAYS[max(_MOST_TYPICAL_FIRST, key=counts.__getitem__)]
    if options.date is not None:
        guess = _WEEKDAYS[options.date.weekday()]
    chosen = options.choose("day", "Day of the week", days, guess)
    if chosen not in days:
        raise InputError(
            f"No train runs on {options.date}, a {chosen.title()}. "
            f"The file has trains on: {', '.join(days.values())}."
        )
    day = _WEEKDAYS.index(chosen)
    notes = [f"The trains are those of a {days[chosen]}, and are taken to run daily."]
    if others := [name for name, week in trains if week[day] == "0"]:
        notes.append(f"Left out {counted(len(others), 'train')} of other days: {some_of(others)}.")
    return day, notes
