"""The types of GTFS fields. A bad value is an error that names its row and column."""

import datetime
import math
import re

from trainpath.engine.formats.gtfs.feed import Feed
from trainpath.engine.formats.table import cells
from trainpath.engine.formats.wording import quoted

_TIME = re.compile(r"(\d{1,3}):([0-5]?\d)(?::([0-5]?\d))?")
_DATE = re.compile(r"(\d{4})-?(\d\d)-?(\d\d)")


def name(text: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from taking it for a formula."""
    return cells.name(text)


def time_s(feed: Feed, column: str, text: str) -> int | None:
    if not text.strip():
        return None
    match = _TIME.fullmatch(text.strip())
    if match is None:
        raise feed.fault(f"{column} is {quoted(text)}, not a time like 09:30:00.")
    return int(match[1]) * 3600 + int(match[2]) * 60 + int(match[3] or 0)


def date(feed: Feed, column: str, text: str) -> datetime.date:
    try:
        if match := _DATE.fullmatch(text.strip()):
            return datetime.date(int(match[1]), int(match[2]), int(match[3]))
    except ValueError:
        pass
    raise feed.fault(f"{column} is {quoted(text)}, not a date like 20240131.")


def number(feed: Feed, column: str, text: str) -> float | None:
    if not text.strip():
        return None
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise feed.fault(f"{column} is {quoted(text)}, not a number.")
    return value


def whole_number(feed: Feed, column: str, text: str) -> int:
    try:
        return int(text)
    except ValueError:
        value = number(feed, column, text)
    if value is None or not value.is_integer():
        raise feed.fault(f"{column} is {quoted(text)}, not a whole number.")
    return int(value)
