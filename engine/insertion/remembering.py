"""Keeping what was worked out from a timetable, since a drag asks many times a second."""

import weakref
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

from trainpath.engine.model import Timetable

Value = TypeVar("Value")

_MOST_VALUES = 256


class Memory(Generic[Value]):
    """Values go with their timetable, so none may refer to it."""

    def __init__(self) -> None:
        # By identity, as a timetable is too large to hash.
        self._known: dict[int, dict[Hashable, Value]] = {}

    def get(self, timetable: Timetable, key: Hashable, work_out: Callable[[], Value]) -> Value:
        """The value for this key, worked out if it is not known."""
        if id(timetable) not in self._known:
            weakref.finalize(timetable, self._known.pop, id(timetable), None)
        known = self._known.setdefault(id(timetable), {})
        if (value := known.get(key)) is None:
            if len(known) >= _MOST_VALUES:
                known.clear()
            value = known[key] = work_out()
        return value
