"""Times as people and spreadsheets write them."""

import re
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from trainpath.engine.formats.table import words
from trainpath.engine.formats.table.cells import BadCell, narrow
from trainpath.engine.model import DAY_S

HALF_DAY_S = DAY_S // 2
EXAMPLE = "a time like 09:30 or 09:30:00"
_LONGEST = 48
_DATE = r"\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[./-]\d\d?[./-](?:\d{4}|\d\d)"
_NOTE = r"(?:[^\d\s:.,+\-−]{1,3})"
_TIME = re.compile(
    rf"(?P<before>{_NOTE} ?)??"
    rf"(?:(?P<date>{_DATE})(?:,? |T)|(?P<days>\d\d?) days?,? )?(?P<sign>[-−])?"
    r"(?:(?P<hours>\d{1,3})(?P<mark> ?[:hH時时点] ?|[.,u]|(?<=\d\d)[ /a-z])|(?P<digits>\d\d??))"
    r"(?P<minutes>[0-5]\d)分?"
    r"(?:(?(digits)|[:.]?(?<!\d))(?P<seconds>[0-5]\d)秒?(?(digits)|(?:[.,]\d+)?))?"
    r"(?: ?(?P<part>[½¼¾]|1/2)|(?(digits)(?P<h>H)|(?!)))?"
    r"(?: ?(?P<half>[AaPp])(?P<m>\.? ?[Mm]\.?)?)?"
    r"(?: ?(?i:uhr|uur|hrs|h)|Z|(?(date)[+-]\d\d:?\d\d|(?!)))?"
    rf"(?: ?\(?\+(?P<later>\d)d?\)?)?(?P<after> ?{_NOTE}| ?[(\[]\w{{1,2}}[)\]])?"
)
_HOUR = re.compile(r"(\d\d?) ?(?:([ap])\.?m\.?|h)", re.IGNORECASE)
_PAIR = re.compile(r"(.{4,}?) ?[-–/ ] ?(.{4,})")
_DECIMAL = re.compile(r"\d*[.,](\d+)([eE]-\d\d?)?")
_ONLY_DATE = re.compile(_DATE)
_PARTS_S = {"¼": 15, "½": 30, "1/2": 30, "¾": 45}
_HALVES = {"午前": "a", "上午": "a", "午後": "p", "下午": "p"}
_SERIAL_DATES = range(20_000, 80_000)  # days since 1900, as a spreadsheet counts them


class Stamp(NamedTuple):
    """The time in one cell."""

    time_s: int
    plain: bool = True  # it can only be a time, whereas 507 or 5.07 may be a number
    half: bool = False  # it says am or pm
    passes: bool = False
    note: str = ""
    date: str = ""
    until_s: int | None = None  # the departure, if the cell holds both times


class Clock:
    """Reads times by the habits of one table, since 0.25 or 5:07p mean nothing alone."""

    def __init__(self, texts: Iterable[str] = ()) -> None:
        self._known: dict[str, Stamp | None] = {}
        self._numbers = ""
        self._lone_halves = True
        counts = Counter(text for text in texts if 0 < len(text) <= _LONGEST)
        kinds = Counter[str]()
        for text, count in counts.items():
            for kind in _kinds(narrow(text)):
                kinds[kind] += count
        dotted, digits, fractions = kinds["dotted"], kinds["digits"], kinds["fraction"]
        # Train numbers and distances are numbers too, but fewer.
        self.plain = kinds["plain"] > 0 and 4 * kinds["plain"] >= dotted + digits + fractions
        if fractions and 2 * fractions >= dotted:
            self._numbers = "fraction"
        elif not self.plain and dotted + digits:
            self._numbers = "dotted" if 3 * dotted >= 2 * digits else "digits"
        habit = "plain" if self.plain else self._numbers
        self.may_be_twelve_hours = not kinds[f"{habit} of 24"] and habit != "fraction"
        self._lone_halves = self.may_be_twelve_hours and 10 * kinds["half"] >= kinds[habit]

    def stamp(self, text: str) -> Stamp | None:
        """None for anything that is not a time."""
        if text not in self._known:
            short = 0 < len(text) <= _LONGEST
            self._known[text] = self._read(narrow(text)) if short else None
        return self._known[text]

    def required(self, text: str) -> Stamp | None:
        """None only for a cell that is empty, or has a mark in place of a time."""
        stamp = self.stamp(text)
        if stamp is None and not words.is_blank(text) and text.lower() not in words.END_MARKS:
            raise BadCell(EXAMPLE)
        return stamp

    def time_s(self, text: str) -> int | None:
        stamp = self.required(text)
        if stamp is not None and stamp.until_s is not None:
            raise BadCell(EXAMPLE)
        return None if stamp is None else stamp.time_s

    def _read(self, text: str) -> Stamp | None:
        if (number_s := self._number_s(text)) is not None:
            return Stamp(number_s, plain=False)
        if _ONLY_DATE.fullmatch(text) and not _TIME.fullmatch(text):
            # A spreadsheet shows midnight as the date alone.
            days = _days_in_1900(text)
            return Stamp((days or 0) * DAY_S, plain=days is not None, date=text * (days is None))
        if stamp := self._single(text):
            return stamp
        pair = _PAIR.fullmatch(text)
        first, second = map(self._single, pair.groups()) if pair else (None, None)
        return first._replace(until_s=second.time_s) if first and second else None

    def _number_s(self, text: str) -> int | None:
        decimal = _DECIMAL.fullmatch(text)
        if not decimal and not (len(text) <= 2 and text.isdecimal()):
            return None
        value = float(text.replace(",", "."))
        if (decimal and len(decimal[1]) > 2) or self._numbers == "fraction":
            if value < 3 or (decimal and int(value) in _SERIAL_DATES):
                return round((value if value < 3 else value % 1) * DAY_S)
            return None
        # A spreadsheet drops the zeros of 6.00, 6.10 and 0007.
        if self._numbers == "dotted" and value < 30 and round(value % 1 * 100) < 60:
            return int(value) * 3600 + round(value % 1 * 100) * 60
        return int(value) * 60 if self._numbers == "digits" and not decimal and value < 60 else None

    def _single(self, text: str) -> Stamp | None:
        if (hour := _HOUR.fullmatch(text)) and int(hour[1]) <= 24:
            text = f"{hour[1]}:00{hour[2] + 'm' if hour[2] else ''}"
        match = _TIME.fullmatch(text)
        if match is None:
            return None
        hours = int(match["hours"] or match["digits"])
        before, after = (match["before"] or "").strip(), (match["after"] or "").strip()
        half = (match["half"] or _HALVES.get(before, "")).lower()
        if before in _HALVES:
            before, hours = "", hours or 12
        elif half and not match["m"] and not (self._lone_halves and 1 <= hours <= 12):
            half, after = "", match["half"] + after
        if half and not 1 <= hours <= 12:
            return None
        if half:
            hours = hours % 12 + 12 * (half == "p")
        if not _is_plain(match) and (hours >= 48 or (match["sign"] and match["digits"])):
            return None
        time_s = hours * 3600 + int(match["minutes"]) * 60 + int(match["seconds"] or 0)
        time_s += 30 if match["h"] else _PARTS_S.get(match["part"], 0)
        in_1900 = _days_in_1900(match["date"]) if match["date"] else 0
        days = (in_1900 or 0) + int(match["days"] or match["later"] or 0)
        mark = match["mark"] or ""
        bracketed = before + after in ("()", "[]")
        inner = mark if mark.isascii() and mark.islower() and mark.strip() not in "hu" else ""
        return Stamp(
            days * DAY_S + (-time_s if match["sign"] else time_s),
            plain=_is_plain(match),
            half=bool(half),
            passes=bracketed or mark == "/" or (before + after).lower() in words.PASS_MARKS,
            note="" if bracketed else before + inner + after,
            date=match["date"] if in_1900 is None else "",
        )


def time_s(text: str) -> int | None:
    """A time with nothing beside it, read without regard to any table."""
    clock = Clock()
    stamp = clock.stamp(text)
    if stamp is not None and stamp.note:
        raise BadCell(EXAMPLE)
    return clock.time_s(text)


def step_s(from_s: int, to_s: int, period_s: int = DAY_S) -> int:
    """The shorter way round the clock from one time to another; negative if that is back."""
    return (to_s - from_s + period_s // 2) % period_s - period_s // 2


def wraps_at_noon(from_s: int, to_s: int) -> bool:
    """Whether two times show a 12-hour clock, as from 12:55 to 1:05."""
    return 11 <= from_s // 3600 <= 12 and 0 < to_s + HALF_DAY_S - from_s <= 2 * 3600


def _is_plain(match: re.Match[str]) -> bool:
    mark = (match["mark"] or "").strip()
    # 1H23 is a British train number.
    clear = mark in tuple(":h時时点") or (mark == "H" and len(match["hours"]) > 1)
    return clear or bool(match["m"] or match["date"])


def _days_in_1900(date: str) -> int | None:
    """A spreadsheet shows a time past 24:00 as a day in January 1900. None for a real date."""
    fields = [int(field) for field in re.split(r"\D", date)]
    if 1899 in fields:
        return 0
    if 1900 not in fields and 1904 not in fields:
        return None
    rest = [field for field in fields if field < 1900] or [0]
    return (max(rest) if min(rest) else 0) - (1904 in fields)


def _kinds(text: str) -> tuple[str, ...]:
    """The habits that a cell is evidence of."""
    decimal = _DECIMAL.fullmatch(text)
    if decimal and len(decimal[1]) > 3:
        value = float(text.replace(",", "."))
        return ("fraction",) if value < 3 or int(value) in _SERIAL_DATES else ()
    match = _TIME.fullmatch(text)
    if match is None:
        pair = _PAIR.fullmatch(text)
        return _kinds(pair[1]) if pair else ()
    mark = match["mark"] or ""
    kind = "plain" if _is_plain(match) else "dotted" if mark in (".", ",") else "digits"
    if not 1 <= int(match["hours"] or match["digits"]) <= 12:
        return kind, f"{kind} of 24"
    return (kind, "half") if match["half"] else (kind,)
