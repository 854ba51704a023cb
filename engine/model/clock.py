"""Times are whole seconds from the start of the service day; they may be negative or pass 24:00."""

import datetime
import re

from trainpath.engine.model.errors import InputError

DAY_S = 86_400
# Far beyond any real run, and small enough for the kernels' 32-bit times.
TIME_LIMIT_S = 30 * DAY_S

_TIME = re.compile(r"(-?)(\d{1,3})[:.]([0-5]\d)(?::([0-5]\d))?")
_WINDOW = re.compile(r"(-?[^-–]+)[-–](.+)")


def parse_time(text: str) -> int:
    """Read a time such as "9:05", "09:05:30", "25:10" or "-00:20", in seconds."""
    match = _TIME.fullmatch(text.strip())
    if match is None:
        raise InputError(f"'{text}' is not a time. Write HH:MM or HH:MM:SS, such as 09:30.")
    sign, hours, minutes, seconds = match.groups()
    total_s = int(hours) * 3600 + int(minutes) * 60 + int(seconds or 0)
    return -total_s if sign else total_s


def parse_window(text: str) -> tuple[int, int]:
    """Read "09:00-11:00" or a single time, in seconds. "23:30-00:30" ends on the next day."""
    match = _WINDOW.fullmatch(text.strip())
    if match is None:
        return parse_time(text), parse_time(text)
    from_s, until_s = parse_time(match[1]), parse_time(match[2])
    return from_s, until_s + DAY_S if until_s < from_s else until_s


def within_window_s(time_s: int, from_s: int, until_s: int) -> int:
    """A time as meant for a window: in 23:30-00:30, 00:10 is the one after midnight."""
    return time_s + DAY_S if time_s < from_s <= time_s + DAY_S <= until_s else time_s


def format_time(time_s: float, *, seconds: bool = True) -> str:
    """Write a time as HH:MM:SS, or HH:MM with the seconds cut off, going on past 24:00."""
    time_s = round(time_s)
    if not seconds:
        time_s -= time_s % 60
    minutes, rest_s = divmod(abs(time_s), 60)
    text = f"{'-' if time_s < 0 else ''}{minutes // 60:02d}:{minutes % 60:02d}"
    return f"{text}:{rest_s:02d}" if seconds else text


def format_duration(duration_s: int) -> str:
    """A span for people: "45 s", "6 min", "2 min 30 s", "3 h 05 min"."""
    if duration_s < 0:
        return "-" + format_duration(-duration_s)
    if duration_s >= 3600:
        hours, minutes = divmod(round(duration_s / 60), 60)
        return f"{hours} h {minutes:02d} min"
    minutes, rest_s = divmod(duration_s, 60)
    if not minutes:
        return f"{rest_s} s"
    return f"{minutes} min {rest_s} s" if rest_s else f"{minutes} min"


def parse_date(date: datetime.date | str) -> datetime.date:
    """Read a date, or the day of a time stamp."""
    try:
        return datetime.datetime.fromisoformat(str(date)).date()
    except ValueError:
        raise InputError(f"'{date}' is not a date. Write it as YYYY-MM-DD.") from None
