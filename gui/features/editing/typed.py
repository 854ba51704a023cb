"""Times and spans as planners type them."""

import re

from trainpath.engine.model import DAY_S, InputError, parse_time
from trainpath.gui.widgets.fields import parse_number

_NEAR_S = 6 * 3600
_UNITS_S = {"h": 3600, "min": 60, "m": 60, "s": 1}
_PART = re.compile(r"(\d+(?:[.,]\d+)?) ?(h|min|m|s) ?")


def time_s(text: str, near_s: int | None = None) -> int:
    """Read a time of day: "8:05", "0805" or "8".

    Beside a time, "+2" counts from it and 00:10 follows 23:50.
    """
    text = text.strip()
    if near_s is not None and text[:1] in ("+", "-") and not re.fullmatch(r"-\d\d:.*", text):
        return near_s + span_s(text, "A change of time")
    if digits := re.fullmatch(r"(\d\d?)(?:([0-5]\d)([0-5]\d)?)?", text):
        text = f"{digits[1]}:{digits[2] or '00'}:{digits[3] or '00'}"
    typed_s = parse_time(text)
    if near_s is None or not 0 <= typed_s < DAY_S:
        return typed_s
    nearest_s = typed_s + DAY_S * round((near_s - typed_s) / DAY_S)
    return nearest_s if abs(nearest_s - near_s) <= _NEAR_S else typed_s


def span_s(text: str, what: str) -> int:
    """Read a duration: minutes such as "2", "-1.5" or "1:30", or "45 s" or "1 h 30 min"."""
    text = text.strip().replace("−", "-")
    sign, rest = -1 if text.startswith("-") else 1, text.lstrip("+- ").lower()
    if clock := re.fullmatch(r"(\d{1,6}):([0-5]\d)", rest):
        return sign * (60 * int(clock[1]) + int(clock[2]))
    parts = _PART.findall(rest) if not _PART.sub("", rest) else [(rest, "min")]
    try:
        spans_s = [(parse_number(number, what) or 0) * _UNITS_S[unit] for number, unit in parts]
    except InputError:
        spans_s = []
    if not spans_s:
        raise InputError(f"{what} must be minutes, such as 2 or 1:30, not '{text}'.")
    return sign * round(sum(spans_s))


def span_text(duration_s: int) -> str:
    """A duration as `span_s` reads it."""
    minutes, rest_s = divmod(duration_s, 60)
    return f"{minutes}:{rest_s:02d}" if rest_s else str(minutes)


def whole(text: str, what: str) -> int | None:
    """Read a whole number, or None from an empty field."""
    number = parse_number(text, what)
    if number is not None and number != int(number):
        raise InputError(f"{what} must be a whole number, not '{text.strip()}'.")
    return None if number is None else int(number)


def needed(text: str, what: str) -> float:
    """Read a number from a field that may not be empty."""
    if (number := parse_number(text, what)) is None:
        raise InputError(f"{what} is missing.")
    return number
