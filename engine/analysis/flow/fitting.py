"""Fitting laws to recorded stops by maximum likelihood, with Pearson's chi-squared test."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from trainpath.engine.analysis.flow.laws import Floats, StopLaw
from trainpath.engine.model.errors import InputError
from trainpath.engine.model.freight import require_stop_records

LEVEL = 0.05
_LEAST_EXPECTED = 5  # records in a class of the test


@dataclass(frozen=True, kw_only=True)
class ChiSquared:
    statistic: float
    degrees: int  # of freedom
    critical: float
    p_value: float

    @property
    def rejects(self) -> bool:
        return self.statistic > self.critical


@dataclass(frozen=True, kw_only=True)
class Fit:
    law: StopLaw
    test: ChiSquared | None  # None: too few records, or too few different ones
    information: float  # the Bayesian criterion; lower is better

    @property
    def verdict(self) -> str:
        if (test := self.test) is None:
            return "too few records to test"
        sign, word = (">", "rejected") if test.rejects else ("≤", "fits")
        return f"χ² {test.statistic:.2f} {sign} {test.critical:.2f} ({test.degrees} df): {word}"


def fit_laws(records_s: Sequence[float]) -> tuple[Fit, ...]:
    """Fit exponential, Weibull and gamma laws to stops; only the first if nearly all are alike."""
    from scipy import stats

    require_stop_records(records_s)
    recorded_s = np.array(records_s, float)
    # The two-parameter laws have no likelihood at 0, which stands for a stop too short to record.
    times_s = np.maximum(recorded_s, recorded_s[recorded_s > 0].min() / 4)
    mean_s = float(recorded_s.mean())
    found = [(StopLaw(kind="exponential", scale_s=mean_s), 1)]
    if times_s.std() > 0.01 * mean_s:
        for kind, family in ("weibull", stats.weibull_min), ("gamma", stats.gamma):
            shape, _, scale = family.fit(times_s / mean_s, floc=0)
            law = StopLaw(kind=kind, shape=float(shape), scale_s=float(scale * mean_s))
            found.append((law, 2))
    return tuple(
        Fit(
            law=law,
            test=chi_squared(recorded_s, law, parameters),
            information=parameters * math.log(len(times_s)) - 2 * _likelihood(recorded_s, law),
        )
        for law, parameters in found
    )


def _likelihood(records_s: Floats, law: StopLaw) -> float:
    """Its logarithm, with each record standing for all that would be rounded to it."""
    half_s = _resolution_s(records_s) / 2
    shares = law.longer_than(np.maximum(0, records_s - half_s)) - law.longer_than(
        records_s + half_s
    )
    return float(np.log(np.maximum(shares, 1e-300)).sum())


def choose_law(records_s: Sequence[float], fits: Sequence[Fit], kind: str) -> StopLaw:
    """Pick the law of stops. "auto" is the most telling that the test lets stand, or the sample."""
    if kind == "auto":
        fitting = [fit for fit in fits if fit.test is not None and not fit.test.rejects]
        if fitting:
            return min(fitting, key=lambda fit: fit.information).law
    if kind in ("auto", "sample"):
        return StopLaw(kind="sample", sample_s=tuple(sorted(records_s)))
    for fit in fits:
        if fit.law.kind == kind:
            return fit.law
    raise InputError(f"The records are too nearly alike to fit a {kind} law. Use the sample.")


def chi_squared(records_s: Floats, law: StopLaw, parameters: int) -> ChiSquared | None:
    """Test a law against records, on about equally likely classes: more for more records."""
    from scipy import stats

    count = len(records_s)
    classes = min(count // _LEAST_EXPECTED, 1 + int(math.log2(count)))
    edges_s = law.outlasted_s(np.arange(classes - 1, 0, -1) / classes)
    # Records in whole minutes would otherwise crowd one class and leave the next empty.
    step_s = _resolution_s(records_s)
    edges_s = np.unique((np.floor(edges_s / step_s) + 0.5) * step_s)
    if records_s.min() >= step_s:
        edges_s = edges_s[edges_s > step_s]
    degrees = len(edges_s) - parameters
    if degrees < 1:
        return None
    expected = -count * np.diff([1.0, *law.longer_than(edges_s), 0.0])
    observed = np.bincount(np.searchsorted(edges_s, records_s), minlength=len(expected))
    statistic = float(np.sum((observed - expected) ** 2 / np.maximum(expected, 1e-9)))
    return ChiSquared(
        statistic=statistic,
        degrees=degrees,
        critical=float(stats.chi2.isf(LEVEL, degrees)),
        p_value=float(stats.chi2.sf(statistic, degrees)),
    )


def _resolution_s(records_s: Floats) -> float:
    """The step in which the records were written down, to a tenth of a second."""
    return max(1, int(np.gcd.reduce(np.round(records_s * 10).astype(np.int64)))) / 10


def histogram(records_s: Sequence[float]) -> tuple[Floats, Floats]:
    """Count stops by length for a chart: edges in s, and counts. Of many, the longest 1 % go."""
    times_s = np.array(records_s, float)
    step_s, longest_s = _resolution_s(times_s), np.quantile(times_s, 0.99, method="higher")
    bars = min(30, math.ceil(1.5 * math.sqrt(len(times_s))))
    width_s = step_s * max(1, math.ceil(longest_s / bars / step_s))
    edges_s = width_s * np.arange(math.ceil(longest_s / width_s) + 1 or 2)
    # A bar holds its upper edge, as a stop recorded as 3 min lasted up to that.
    counts = np.histogram(np.maximum(times_s - step_s / 2, 0), edges_s)[0]
    return edges_s.astype(float), counts.astype(float)
