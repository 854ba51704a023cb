"""Freight trains that wait in the yard for a path, and records of unscheduled stops."""

from collections.abc import Sequence
from dataclasses import dataclass

from trainpath.engine.model.clock import DAY_S, TIME_LIMIT_S
from trainpath.engine.model.conforming import conform
from trainpath.engine.model.errors import InputError, require_range

FEWEST_RECORDS = 10


@dataclass(frozen=True, kw_only=True)
class WaitingTrain:
    """A freight in the yard. It earns `income`, less a penalty for arriving after `deadline_s`."""

    name: str
    income: float
    deadline_s: int
    penalty_per_min: float
    ready_s: int | None = None  # None: it is there already
    category: str = "freight"
    mass_t: float | None = None  # these two override the category's stock
    length_m: float | None = None

    def __post_init__(self) -> None:
        conform(self)
        if not self.name.strip():
            raise InputError("A waiting train needs a name.")
        owner = f"Waiting train {self.name}"
        require_range(owner, "the income", self.income, 0, 1e9)
        require_range(owner, "the penalty for a minute", self.penalty_per_min, 0, 1e9)
        for time_s in self.deadline_s, self.ready_s:
            require_range(owner, "a time in s", time_s, -TIME_LIMIT_S, TIME_LIMIT_S)
        require_range(owner, "the mass in t", self.mass_t, 1, 100_000)
        require_range(owner, "the length in m", self.length_m, 1, 10_000)


def require_stop_records(durations_s: Sequence[float]) -> None:
    """Refuse records of unscheduled stops that are out of range, or too few for a law."""
    for number, duration_s in enumerate(durations_s, 1):
        if not 0 <= duration_s <= DAY_S:
            require_range(f"Record {number}", "the stop in s", duration_s, 0, DAY_S)
    if (count := sum(duration_s > 0 for duration_s in durations_s)) < FEWEST_RECORDS:
        raise InputError(
            f"A law needs at least {FEWEST_RECORDS} records of stops, and there "
            f"{'is 1' if count == 1 else f'are {count}'}."
        )
