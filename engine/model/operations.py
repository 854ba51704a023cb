"""Dispatching in the abstract: trains as graphs of operations that hold exclusive resources.

An event starts an operation and ends the train's previous one. Times are whole seconds.
"""

from dataclasses import dataclass
from typing import NamedTuple


class Hold(NamedTuple):
    resource: str
    release_s: int = 0  # from the end of the operation until another train may have the resource


class DelayCost(NamedTuple):
    """Charged on an operation's start: by the second past the threshold, and a step from it on."""

    threshold_s: int = 0
    per_s: int = 0
    step: int = 0

    def at(self, time_s: int) -> int:
        late_s = time_s - self.threshold_s
        return self.per_s * late_s + self.step if late_s >= 0 else 0


@dataclass(frozen=True, slots=True, kw_only=True)
class Operation:
    """A train may stay in it for as long as it likes, and keeps its resources meanwhile."""

    least_s: int = 0
    earliest_s: int = 0
    latest_s: int | None = None
    holds: tuple[Hold, ...] = ()
    successors: tuple[int, ...] = ()  # later operations of the same train: its choice of routes
    costs: tuple[DelayCost, ...] = ()


# Each train runs from its first operation to its last, which never ends.
Trains = tuple[tuple[Operation, ...], ...]


class Event(NamedTuple):
    """In a list of events, order matters: within one second it says who leaves before who comes."""

    time_s: int
    train: int
    operation: int
