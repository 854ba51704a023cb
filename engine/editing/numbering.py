"""Numbers for new trains. Odd and even tell the direction, so a series goes up in twos."""

import re
from collections.abc import Collection
from itertools import count

from trainpath.engine.model import Timetable

FIRST_NUMBER = "101"


def names_in_use(timetable: Timetable, day: int = 0) -> set[str]:
    """The numbers and names that one day's trains have."""
    return {train.name for train in timetable.trains if train.day == day}


def first_free(name: str, taken: Collection[str], step: int = 2) -> str:
    """The first number of a series that no train has."""
    while name in taken:
        name = stepped(name, step)
    return name


def stepped(name: str, step: int) -> str:
    """A later number of a series: "RE 0101" gives "RE 0103", and "Shuttle" "Shuttle 2"."""
    number = _number_in(name)
    if number is None:
        return f"{name} 2"
    digits = str(int(number[0]) + step).zfill(len(number[0]))
    return name[: number.start()] + digits + name[number.end() :]


def of_return(name: str) -> str:
    """The number of a train's return working."""
    return stepped(name, 1) if _number_in(name) else f"{name} return"


def free_id(name: str, taken: Collection[str]) -> str:
    """An id for a new train: its name, with a count if that is taken."""
    ids = (name if k == 1 else f"{name}#{k}" for k in count(1))
    return next(candidate for candidate in ids if candidate not in taken)


def _number_in(name: str) -> re.Match[str] | None:
    """The longest run of digits, so that "S1 2041" keeps its line."""
    numbers = list(re.finditer(r"[0-9]{1,18}", name))
    return max(reversed(numbers), key=lambda number: len(number[0]), default=None)
