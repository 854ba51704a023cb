"""What a stability study found."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from trainpath.engine.simulation.intervals import Estimate, estimate
from trainpath.engine.simulation.stability.checkpoints import order_of, passings
from trainpath.engine.simulation.stability.metrics import Solutions, relative_reorderings
from trainpath.engine.simulation.stability.rolling import Policy, Sample, Trial


@dataclass(frozen=True, kw_only=True)
class Series:
    """At one checkpoint: by day, and then by stage. IDs compare only within a day."""

    ids: list[list[int]]
    nrr: list[list[int]]
    ar_s: list[list[float | None]]

    @property
    def nri(self) -> Estimate:
        return estimate(map(sum, self.nrr))

    @property
    def nrr_by_stage(self) -> list[Estimate]:
        return list(map(estimate, zip(*self.nrr, strict=True)))

    @property
    def ar_s_by_stage(self) -> list[Estimate]:
        return list(map(estimate, zip(*self.ar_s, strict=True)))


@dataclass(frozen=True, kw_only=True)
class Figures:
    """How stable the advice is under one policy, and what delay it leaves."""

    policy: Policy
    checkpoints: tuple[Series, ...] = field(repr=False)
    delays_s: list[float]  # by day: the mean at the destinations, as really run
    unanswered: int  # stages, on all days, without a plan that could be used

    @property
    def nri_by_day(self) -> list[int]:
        """At all checkpoints together."""
        days = zip(*(series.nrr for series in self.checkpoints), strict=True)
        return [sum(map(sum, day)) for day in days]

    @property
    def nri(self) -> Estimate:
        return estimate(self.nri_by_day)

    @property
    def ar_s(self) -> Estimate:
        days = zip(*(series.ar_s for series in self.checkpoints), strict=True)
        return estimate(estimate(ar_s for place in day for ar_s in place).mean for day in days)

    @property
    def delay_s(self) -> Estimate:
        return estimate(self.delays_s)

    def added_delay_s(self, other: "Figures") -> Estimate:
        """Paired by day, which leaves out most of the luck."""
        return estimate(a - b for a, b in zip(self.delays_s, other.delays_s, strict=True))


@dataclass(frozen=True, kw_only=True)
class Stability:
    """How much dispatching advice changes, by horizon and by the price of a reordering."""

    runs: int  # fewer than asked for, if it was stopped
    criterion: str
    stages_s: tuple[int, ...]
    checkpoints: tuple[str, ...]  # their names
    horizons: tuple[Figures, ...]
    prices: tuple[Figures, ...]  # in closed loop at the longest horizon, from a price of 0 up


def tally(
    trial: Trial, policies: Sequence[Policy], days: Sequence[Sequence[Sample]]
) -> dict[Policy, Figures]:
    """Sum the days up by policy. A day's samples, one for each policy, share its Solution IDs."""
    timetabled = [order_of(passings(trial.part, place)) for place in trial.checkpoints]
    solutions = [[Solutions(order) for _ in days] for order in timetabled]

    def series(samples: Sequence[Sample], k: int) -> Series:
        orders = [[stage[k] for stage in sample.orders] for sample in samples]
        return Series(
            ids=[known.ids(day) for known, day in zip(solutions[k], orders, strict=True)],
            nrr=[[0, *(relative_reorderings(*two) for two in pairwise(day))] for day in orders],
            ar_s=[[stage[k] for stage in sample.ar_s] for sample in samples],
        )

    return {
        policy: Figures(
            policy=policy,
            checkpoints=tuple(series(samples, k) for k in range(len(timetabled))),
            delays_s=[sample.delay_s for sample in samples],
            unanswered=sum(sample.unanswered for sample in samples),
        )
        for policy, samples in zip(policies, zip(*days, strict=True), strict=True)
    }
