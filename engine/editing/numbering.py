"""Numbers for new trains. Odd and even tell the direction, so a series goes up in twos."""

import re
from collections.abc import Collection
from itertools import count

from trainpath.engine.model import Timetable

FIRST_NUMBER = "101"


def names_in_use(timetable: Timetable, day: int = 0) -> set[str]:
    return {train.name for train in timetable.trains if train.day == day}


def first_free(name: str, taken: Collection[str], step: int = 2) -> str:
    while name in taken:
        name = stepped(name, step)
    return name


def stepped(name: str, step: int) -> str:
    """ "RE 0101" gives "RE 0103", and a name without a number "Shuttle 2"."""
    number = _number_in(name)
    if number is None:
        return f"{name} 2"
    digits = str(int(number[0]) + step).zfill(len(number[0]))
    return name[: number.start()] + digits + name[number.end() :]


def of_return(name: str) -> str:
    return stepped(name, 1) if _number_in(name) else f"{name} return"


def free_id(name: str, taken: Collection[str]) -> str:
    ids = (name if k == 1 else f"{name}#{k}" for k in count(1))
    return next(candidate for candidate in ids if candidate not in taken)


def _number_in(name: str) -> re.Match[str] | None:
    """The longest run of digits, so that "S1 2041" keeps its line."""
    numbers = list(re.finditer(r"[0-9]{1,18}", name))
    return max(reversed(numbers), key=lambda number: len(number[0]), default=None)
