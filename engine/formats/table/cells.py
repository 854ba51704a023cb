"""The values in a table's cells, as people and spreadsheets write them.

Each parser takes trimmed text, gives None for an empty cell, and raises `BadCell` for a wrong one.
"""

import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache
from typing import TypeVar

from trainpath.engine.formats.wording import quoted
from trainpath.engine.model import InputError

Value = TypeVar("Value")
_NOTHING = frozenset(("", "-", "--", "–", "—", "|", "..", "...", "n/a", "na", "null"))
_YES = frozenset(
    ("1", "1.0", "1,0", "true", "yes", "y", "x", "stop", "wahr", "ja", "vrai", "oui", "waar")
) | {"si", "sí", "sì", "verdadero", "vero", "是", "停", "停车", "停車"}
_NO = frozenset(
    ("0", "0.0", "0,0", "false", "no", "n", "pass", "falsch", "nein", "faux", "non", "nee")
) | {"onwaar", "falso", "否", "通过", "通過"}
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d{1,2})?")
_MILES_AND_CHAINS = re.compile(r"(\d{1,4})m(?:i|iles?)?(\d\d?)ch?(?:ains?)?")
_POST = re.compile(r"(?:[dp]?k|km)?(\d{1,5})\+(\d{3})")  # K12+500
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}"
# What a spreadsheet would not leave as it is, also behind apostrophes of the name's own. A plain
# whole number, the usual name of a train, is shown and saved again digit for digit.
_NOT_TEXT = re.compile(
    r"'*([=+\-@].*"
    r"|(?![1-9]\d{0,10}$|0$)[($€£.,]?\d[\d.,:/\- ]*(e[-+]?\d+|[%)€]|(?<= )[ap]|[ap]m)?"
    rf"|\d\d?[-/. ]*{_MONTH}([-/. ]+\d+)?|{_MONTH}[-/. ]*\d[\d,/ -]*"
    r"|true|false|#[a-z/0]+[!?]?|([a-z]+://|www\.|mailto:|\\\\).*|[^\s@]+@[^\s@]+)",
    re.IGNORECASE,
)
_COLOUR_CODE = re.compile(r"\x1b\[[\d;]*m")


class BadCell(ValueError):
    """The message says what the cell should hold."""


def parsed(text: str, parse: Callable[[str], Value]) -> Value:
    """A cell's value. A wrong one is refused with its text and what it should hold."""
    try:
        return parse(text)
    except BadCell as error:
        raise InputError(f"{quoted(text)} is not {error}.") from None


def number(text: str) -> float | None:
    """Read a number, with a decimal point or comma."""
    if text.lower() in _NOTHING:
        return None
    digits = re.sub(r"[\s'’]", "", narrow(text).lower()).replace("−", "-")
    # Of a point and a comma, the later one is the decimal mark.
    grouping = "." if digits.rfind(",") > digits.rfind(".") else ","
    digits = digits.replace(grouping, "").replace(",", ".")
    if len(digits) > 40 or not _NUMBER.fullmatch(digits) or abs(float(digits)) > 1e8:
        raise BadCell("a number")
    return float(digits)


def amount(text: str) -> float | None:
    """Read money, tonnes or people, where 1,500 and 1.500 both mean fifteen hundred."""
    grouped = re.fullmatch(r"[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*", narrow(text))
    return number(text.replace(grouped[1], "") if grouped else text)


@lru_cache(maxsize=4096)
def distance(text: str) -> float | None:
    """Read a distance, in the table's unit, whichever that is."""
    if text.lower() in _NOTHING:
        return None
    bare = narrow(text).lower().replace(" ", "")
    if match := _MILES_AND_CHAINS.fullmatch(bare):
        return int(match[1]) + int(match[2]) / 80
    if match := _POST.fullmatch(bare):
        return int(match[1]) + int(match[2]) / 1000
    part = {"¼": 0.25, "½": 0.5, "¾": 0.75}.get(bare[-1:], 0.0)
    try:
        return (number(re.sub(r"^km|(km|mi|miles?|m|[¼½¾])$", "", bare)) or 0.0) + part
    except BadCell:
        raise BadCell("a distance like 12.5") from None


def count(text: str, most: int) -> int | None:
    """Read a whole number from 1 to `most`."""
    if text.lower() in _NOTHING:
        return None
    match = re.fullmatch(r"(\d{1,9})([.,]0+)?", narrow(text))
    if match is None or not 1 <= int(match[1]) <= most:
        raise BadCell(f"a whole number from 1 to {most}")
    return int(match[1])


def flag(text: str) -> bool | None:
    """Read yes or no, in any of several languages."""
    word = narrow(text).lower()
    if word in _NOTHING:
        return None
    if word not in _YES and word not in _NO:
        raise BadCell("1 or 0")
    return word in _YES


@lru_cache(maxsize=4096)
def name(text: str) -> str:
    """Read a name, undoing `protected` and `kept_as_text`."""
    text = tidy(text)
    return text[1:] if text.startswith("'") and _NOT_TEXT.fullmatch(text) else text


def train(text: str) -> str:
    """Read a train's name. Data frames write the train 101 as 101.0."""
    return text[:-2] if re.fullmatch(r"\d+\.0", text) else name(text)


def protected(text: str) -> str:
    """The name with an apostrophe in front if a spreadsheet would otherwise calculate it."""
    text = tidy(text)
    return kept_as_text(text) if text.startswith(tuple("'=+-@")) else text


def kept_as_text(text: str) -> str:
    """Protect a name from being calculated, and also from becoming a number, a date or a link."""
    text = tidy(text)
    return "'" + text if _NOT_TEXT.fullmatch(text) else text


def tidy(text: str) -> str:
    """Rid a text of surplus spaces and of invisible characters."""
    if text.isascii() and text.isprintable():
        return " ".join(text.split())
    visible = re.sub("[\0\u200b\ufeff]", "", _COLOUR_CODE.sub("", text))
    return " ".join(unicodedata.normalize("NFC", visible).split())


def narrow(text: str) -> str:
    """Tidy a text, and turn its full-width digits and signs into ordinary ones."""
    return tidy(text).translate(_FULL_WIDTH)
