"""What the core is asked to solve."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from trainpath.engine.model.operations import Trains


class HoldGap(NamedTuple):
    """From one hold to a later one. If it `follows`, it is kept between their starts and between
    their ends; else from the first's end to the second's start.
    """

    gap_s: int = 0
    follows: bool = False


class HoldSpacing(NamedTuple):
    gaps: Sequence[Sequence[HoldGap]]  # by the kinds of the earlier and of the later hold
    depth: int = 1  # how many trains ahead can bind a hold directly
    ordered: bool = False  # the hold of kind 0 has to come before that of kind 1


@dataclass(frozen=True, kw_only=True)
class DispatchProblem:
    trains: Trains
    # Holds that cannot move: each is two operations with fixed starts, the first of them holding.
    bookings: Trains = ()
    spacings: Mapping[str, HoldSpacing] = field(default_factory=dict)  # the rest are exclusive
    fees: Sequence[float] = ()  # by train
    # By train, roughly what a second of delay costs. Without them, the steepest cost of all serves.
    rates: Sequence[float] = ()
    peak_per_s: float = 0.0
    comfort: float = 0.0  # the weight of even speeds, in smoothing
