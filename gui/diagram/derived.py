"""Geometry that is worked out once, and kept for as long as it holds."""

from collections.abc import Callable, Sequence
from operator import is_, is_not
from typing import Generic, TypeVar

Value = TypeVar("Value")


def same_objects(these: Sequence[object], those: Sequence[object]) -> bool:
    """Whether nothing has been replaced. Comparing timetables by value would be slow."""
    return len(these) == len(those) and all(map(is_, these, those))


class Derived(Generic[Value]):
    """A value that is made again only when one of the objects it comes from is another."""

    def __init__(self) -> None:
        self._sources: tuple[object, ...] = ()
        self.last: Value | None = None

    def get(self, make: Callable[[], Value], *sources: object) -> Value:
        if self.last is None or any(map(is_not, sources, self._sources)):
            self.last, self._sources = make(), sources
        return self.last
