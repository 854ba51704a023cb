"""Leaving long stretches of plain Python when a search is told to stop."""

from collections.abc import Callable

# Called every few milliseconds of work. It raises `Interrupted` to end that work.
Tick = Callable[[], None]


class Interrupted(Exception):
    pass


def carry_on() -> None:
    """The tick of work that is never interrupted."""
