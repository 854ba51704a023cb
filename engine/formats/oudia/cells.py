"""A train's `EkiJikoku`: a cell for each entry of the station list, in its own direction."""

import re
from functools import lru_cache
from typing import NamedTuple

from trainpath.engine.formats.wording import quoted
from trainpath.engine.model import InputError

STOP, PASS, OTHER_ROUTE = "1", "2", "3"

_CELL = re.compile(r"([0-3]?)(?:;([^/$]*)(?:(/)([^/$]*))?)?(?:\$(-?\d{0,9}))?")
_TIME = re.compile(r"(\d{1,2}?):?([0-5]\d)(?::?([0-5]\d))?")


class Cell(NamedTuple):
    code: str
    arrival_s: int | None
    departure_s: int | None
    track: int | None  # from 0


@lru_cache(maxsize=16_384)
def parse_cell(text: str) -> Cell:
    """Read a call, `code;arrival/departure$track`. A time without a slash is the departure."""
    match = _CELL.fullmatch(text.strip())
    if match is None:
        raise InputError(f"{quoted(text)} is not a stop or a pass such as 1;905/907.")
    code, first, slash, second, track = match.groups()
    arrival, departure = (first, second) if slash else ("", first)
    number = int(track) if track and track.isdecimal() else None
    return Cell(code, clock_s(arrival), clock_s(departure), number)


def clock_s(text: str | None) -> int | None:
    """Read a time. Three or four digits are hours and minutes; five or six have seconds too."""
    if not text:
        return None
    match = _TIME.fullmatch(text.strip())
    if match is None or int(match[1]) > 47:
        raise InputError(f"{quoted(text)} is not a time such as 905 or 90530.")
    return int(match[1]) * 3600 + int(match[2]) * 60 + int(match[3] or 0)
