"""Confidence intervals of a mean."""

import math
import statistics
from collections.abc import Iterable
from typing import NamedTuple


class Estimate(NamedTuple):
    mean: float | None  # None: there was nothing to measure on any day
    error: float | None  # half its 95 % confidence interval; None for a single day

    def text(self, digits: int = 2) -> str:
        if self.mean is None:
            return "–"
        error = "" if self.error is None else f" ± {self.error:.{digits}f}"
        return f"{round(self.mean, digits) + 0:.{digits}f}{error}"


def estimate(values: Iterable[float | None]) -> Estimate:
    """The mean of some days' values with its error, leaving out days that have none."""
    known = [value for value in values if value is not None]
    if len(known) < 2:
        return Estimate(known[0] if known else None, None)
    error = _student_95(len(known) - 1) * statistics.stdev(known) / math.sqrt(len(known))
    return Estimate(statistics.fmean(known), error)


def _student_95(freedom: int) -> float:
    """Student's t for a 95 % interval. From 3 degrees of freedom, the expansion is within 0.2 %."""
    terms = 1.960, 2.372, 2.822, 2.556, 1.590
    expansion = sum(term / freedom**power for power, term in enumerate(terms))
    return {1: 12.706, 2: 4.303}.get(freedom, expansion)
