"""What a worker is told of the days that it is to simulate."""

from dataclasses import dataclass

from trainpath.engine.simulation import Randomness


@dataclass(frozen=True, kw_only=True)
class Conditions:
    span_s: tuple[int, int] | None
    seed: int
    randomness: Randomness


@dataclass(frozen=True, kw_only=True)
class ManyDayConditions(Conditions):
    """Of many days."""

    runs: int
    late_s: int
