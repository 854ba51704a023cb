"""The one error that users are meant to see."""

import math
from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Bad input. The message names the cause and the place, and can be shown as it is."""


def require_range(owner: str, what: str, value: float | None, low: float, high: float) -> None:
    """Refuse a value outside [low, high]; None stands for "not given" and passes."""
    if value is not None and not (math.isfinite(value) and low <= value <= high):
        raise InputError(f"{owner}: {what} must be from {low:g} to {high:g}, not {value:g}.")


@contextmanager
def faults_at(place: str) -> Iterator[None]:
    """Put a place, such as a row or a flag, before whatever is refused inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
