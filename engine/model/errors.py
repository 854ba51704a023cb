"""The one error that users are meant to see."""

import math


class InputError(ValueError):
    """Bad input. The message names the cause and the place, and can be shown as it is."""


def require_range(owner: str, what: str, value: float | None, low: float, high: float) -> None:
    """Refuse a value outside [low, high]; None stands for "not given" and passes."""
    if value is not None and not (math.isfinite(value) and low <= value <= high):
        raise InputError(f"{owner}: {what} must be from {low:g} to {high:g}, not {value:g}.")
