"""The values in a table's cells, as people and spreadsheets write them.

Each parser takes trimmed text, gives None for an empty cell, and raises `BadCell` for a wrong one.
"""

import re
import unicodedata

from trainpath.engine.model import DAY_S

_NOTHING = frozenset(("", "-", "--", "–", "—", "|", "..", "...", "n/a", "na", "null", "--:--"))
_YES = frozenset(("1", "1.0", "1,0", "true", "yes", "y", "x", "stop", "wahr", "ja", "vrai"))
_NO = frozenset(("0", "0.0", "0,0", "false", "no", "n", "pass", "falsch", "nein", "faux"))
# A spreadsheet shows a time past 24:00 as a day in January 1900, or as "1 day, 1:10:00".
_TIME = re.compile(
    r"(?:1900-01-(?P<date>[0-3]\d)[ t]|(?P<days>\d\d?) days?,? )?(?P<sign>[-−])?"
    r"(?P<hours>\d{1,3})[:.h](?P<minutes>[0-5]\d)(?:[:.](?P<seconds>[0-5]\d)(?:[.,]\d+)?)?"
    r" ?(?:(?P<half>[ap])\.? ?m\.?)?"
)
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d{1,2})?")
# What a spreadsheet would take for a formula, also behind apostrophes of the name's own.
_FORMULA = re.compile(r"'*[=+\-@]")


class BadCell(ValueError):
    """The message says what the cell should hold."""


def time_s(text: str) -> int | None:
    text = " ".join(text.lower().split())
    if text in _NOTHING:
        return None
    match = _TIME.fullmatch(text)
    if match is None or (match["half"] and not 1 <= int(match["hours"]) <= 12):
        raise BadCell("a time like 09:30 or 09:30:00")
    hours = int(match["hours"])
    if match["half"]:
        hours = hours % 12 + (12 if match["half"] == "p" else 0)
    total_s = hours * 3600 + int(match["minutes"]) * 60 + int(match["seconds"] or 0)
    days = int(match["date"] or match["days"] or 0)
    return days * DAY_S + (-total_s if match["sign"] else total_s)


def km(text: str) -> float | None:
    if text.lower() in _NOTHING:
        return None
    digits = re.sub(r"[\s'’]|km$", "", text.lower()).replace("−", "-")
    # Of a point and a comma, the later one is the decimal mark.
    grouping = "." if digits.rfind(",") > digits.rfind(".") else ","
    digits = digits.replace(grouping, "").replace(",", ".")
    if not _NUMBER.fullmatch(digits) or abs(float(digits)) > 100_000:
        raise BadCell("a distance like 12.5")
    return float(digits)


def count(text: str, most: int) -> int | None:
    if text.lower() in _NOTHING:
        return None
    match = re.fullmatch(r"(\d{1,9})([.,]0+)?", text)
    if match is None or not 1 <= int(match[1]) <= most:
        raise BadCell(f"a whole number from 1 to {most}")
    return int(match[1])


def flag(text: str) -> bool | None:
    word = text.lower()
    if word in _NOTHING:
        return None
    if word not in _YES and word not in _NO:
        raise BadCell("1 or 0")
    return word in _YES


def name(text: str) -> str:
    """The reverse of `protected`."""
    text = tidy(text)
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def protected(text: str) -> str:
    """The name with an apostrophe in front if a spreadsheet would otherwise calculate it."""
    text = tidy(text)
    return "'" + text if _FORMULA.match(text) else text


def tidy(text: str) -> str:
    visible = text.replace("\0", "").replace("\u200b", "").replace("\ufeff", "")
    return " ".join(unicodedata.normalize("NFC", visible).split())
