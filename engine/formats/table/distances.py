"""The unit of a table's distances."""

import re
from collections.abc import Sequence
from itertools import accumulate, pairwise
from statistics import median

from trainpath.engine.formats.options import ReadOptions
from trainpath.engine.formats.table.reading import TableRun
from trainpath.engine.model import DAY_S, fold

_UNITS = {"km": "Kilometres", "mi": "Miles", "m": "Metres", "none": "Do not use the distances"}
_KM = {"km": 1.0, "mi": 1.609344, "m": 0.001}
_STATED = {
    "km": re.compile(r"km|kilom|chilom|\bpk\b|公里|キロ"),
    "mi": re.compile(r"(?<![a-z])(mi|miles?|milepost)\b"),
    "m": re.compile(r"(?<![a-z])(m|metres|meters?)\b"),
}
_USUAL_KMH = 5, 380


def choose_unit(
    heading: str, runs: Sequence[TableRun], options: ReadOptions
) -> tuple[float | None, list[str]]:
    """The km in one unit of the calls' distances, or None if they are of no use; and notes."""
    stated = next((unit for unit, word in _STATED.items() if word.search(fold(heading))), None)
    guess = stated
    if guess is None:
        speed = _units_an_hour(runs)
        # "Mileage" is also said of kilometres, but no railway measured in miles is that fast.
        in_miles = "mileage" in fold(heading) and (speed or 0) < 130
        fitting = (
            unit
            for unit in ("mi",) * in_miles + ("km", "m")
            if not speed or _USUAL_KMH[0] <= speed * _KM[unit] <= _USUAL_KMH[1]
        )
        guess = next(fitting, "none")
    unit = options.choose("unit", "Distances", _UNITS, guess)
    if unit == "none":
        why = " In km, miles or metres they would give no usual speed." * (guess == "none")
        return None, [f"The distances were not used.{why}"]
    if stated is None and unit == guess:
        return _KM[unit], [f"The distances have no unit, and are read as {_UNITS[unit].lower()}."]
    return _KM[unit], [f"Distances in {_UNITS[unit].lower()} were turned into km."] * (unit != "km")


def from_the_start(values: Sequence[float | None]) -> list[float | None]:
    """Distances along a line. Figures that go up and down are each from the station before."""
    steps = [value for value in values[1:] if value is not None and value > 0]
    turns = sum((b - a) * (c - b) < 0 for (a, b), (_, c) in pairwise(pairwise(steps)))
    falls = sum(b < a for a, b in pairwise(steps))
    if (
        not values
        or values[0]
        or len(steps) < len(values) - 1
        or falls < 2
        or 3 * turns < len(steps)
    ):
        return list(values)
    return list(accumulate(steps, initial=0.0))


def _units_an_hour(runs: Sequence[TableRun]) -> float | None:
    speeds = []
    for run in runs:
        known = [(c.km, c.times_s[0]) for c in run.calls if c.km is not None and c.times_s]
        length = sum(abs(b[0] - a[0]) for a, b in pairwise(known))
        if length and (duration_s := (known[-1][1] - known[0][1]) % DAY_S):
            speeds.append(length * 3600 / duration_s)
    return median(speeds) if speeds else None
