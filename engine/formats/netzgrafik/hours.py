"""When the periodic trains run: the hours of service, and the file's time categories."""

from collections.abc import Mapping

from trainpath.engine.formats.netzgrafik.graphic import seconds
from trainpath.engine.formats.netzgrafik.patterns import PeriodicRun
from trainpath.engine.formats.options import ReadOptions
from trainpath.engine.formats.records import Record
from trainpath.engine.formats.wording import told_apart
from trainpath.engine.model import DAY_S, InputError
from trainpath.engine.model.clock import parse_window

_USUAL_HOURS = ("00:00-24:00", "05:00-24:00", "06:00-22:00", "06:00-09:00")
_WEDNESDAY = 3


def choose_hours(options: ReadOptions) -> tuple[int, int]:
    """Ask for the hours of service. Any span can be typed; the usual ones are offered."""
    spans = (*_USUAL_HOURS, options.choices.get("hours", _USUAL_HOURS[0]))
    chosen = options.choose("hours", "Hours of service", {s: s for s in spans}, _USUAL_HOURS[0])
    try:
        from_s, until_s = parse_window(chosen)
    except InputError:
        from_s = until_s = 0
    if not (0 <= from_s < DAY_S and 0 < until_s - from_s <= DAY_S):
        raise InputError("Set 'hours' to a span of at most one day, such as 05:00-24:00.")
    return from_s, until_s


def choose_time_categories(used: Mapping[str, Record], options: ReadOptions) -> set[str]:
    """Ask which time categories to read, by id: unless chosen, all that allow the weekday."""
    weekday = str(options.date.isoweekday() if options.date else _WEDNESDAY)
    names = told_apart(record.text("shortName") or key for key, record in used.items())
    records = dict(zip(names, used.values(), strict=True))
    guess = [name for name, r in records.items() if weekday in (r.texts("weekday") or [weekday])]
    chosen = tuple(records)
    if len(records) > 1 or "times" in options.choices:
        labels = {name: record.text("name") or name for name, record in records.items()}
        chosen = options.choose_many("times", "Time categories", labels, guess or chosen)
    return {key for key, name in zip(used, names, strict=True) if name in chosen}


def starts_s(pattern: PeriodicRun, hours_s: tuple[int, int], time_category: Record) -> list[int]:
    """The first departures that lie in the hours of service and in those of the category."""
    from_s, until_s = hours_s
    every_s = range(
        from_s + (pattern.phase_s - from_s) % pattern.period_s, until_s, pattern.period_s
    )
    spans_s = [
        (seconds(span, "from"), seconds(span, "to"))
        for span in time_category.records("dayTimeInterval")
    ]
    return [
        start_s
        for start_s in every_s
        if not spans_s
        or any((start_s - a) % DAY_S < ((b - a) % DAY_S or DAY_S) for a, b in spans_s)
    ]
