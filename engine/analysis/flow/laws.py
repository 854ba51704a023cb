"""How long an unscheduled stop lasts. Scipy is imported only for a gamma law."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]


@dataclass(frozen=True, kw_only=True)
class StopLaw:
    """The law of how long a stop lasts. A "sample" is the records as they are.

    An exponential law is a Weibull law of shape 1.
    """

    kind: str
    scale_s: float = 0.0
    shape: float = 1.0
    sample_s: tuple[float, ...] = field(default=(), repr=False)  # ascending

    @classmethod
    def exponential(cls, rate_per_min: float) -> "StopLaw":
        return cls(kind="exponential", scale_s=60 / rate_per_min)

    def longer_than(self, durations_s: ArrayLike) -> Floats:
        """The probability of a longer stop than each."""
        times_s = np.asarray(durations_s, float)
        if self.kind == "sample":
            shorter = np.searchsorted(self.sample_s, times_s, "right")
            return np.asarray(1 - shorter / len(self.sample_s))
        if self.kind == "gamma":
            from scipy.special import gammaincc

            return np.array(gammaincc(self.shape, times_s / self.scale_s), np.float64)
        with np.errstate(over="ignore"):
            return np.asarray(np.exp(-((times_s / self.scale_s) ** self.shape)))

    def outlasted_s(self, risks: ArrayLike) -> Floats:
        """The least duration that a stop exceeds with no more than each probability."""
        shares = np.asarray(risks, float)
        if self.kind == "sample":
            longer = np.floor(shares * len(self.sample_s) + 1e-9).astype(int)
            return np.asarray(np.take(self.sample_s, len(self.sample_s) - 1 - longer, mode="clip"))
        if self.kind == "gamma":
            from scipy.special import gammainccinv

            return np.asarray(self.scale_s * gammainccinv(self.shape, shares))
        return np.asarray(self.scale_s * (-np.log(shares)) ** (1 / self.shape))

    def draw_s(self, chance: np.random.Generator, count: int) -> Floats:
        return self.outlasted_s(1 - chance.random(count))

    @property
    def mean_s(self) -> float:
        if self.kind == "sample":
            return float(np.mean(self.sample_s))
        factor = self.shape if self.kind == "gamma" else math.gamma(1 + 1 / self.shape)
        return self.scale_s * factor

    @property
    def text(self) -> str:
        if self.kind == "sample":
            return f"the {len(self.sample_s):,} records as they are"
        if self.kind == "exponential":
            return f"exponential, λ = {60 / self.scale_s:.3g} /min"
        name = "Weibull" if self.kind == "weibull" else self.kind
        return f"{name}, shape {self.shape:.3g}, scale {self.scale_s / 60:.3g} min"
