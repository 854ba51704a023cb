"""Dispatching in the abstract: trains as graphs of operations that hold resources.

An event starts an operation and ends the train's previous one. Times are whole seconds.
"""

from typing import NamedTuple


class Hold(NamedTuple):
    resource: str
    release_s: int = 0  # from the end of the operation until another train may have the resource
    kind: int = 0  # its row in the resource's spacing, if that has one
    instant: bool = False  # the release runs from the operation's start
    clash: int = 0  # holds with the same number, other than 0, do not bind each other


class DelayCost(NamedTuple):
    """Charged on an operation's start: by the second past the threshold, and a step from it on."""

    threshold_s: int = 0
    per_s: float = 0
    step: float = 0

    def at(self, time_s: int) -> float:
        late_s = time_s - self.threshold_s
        return self.per_s * late_s + self.step if late_s >= 0 else 0


class Operation(NamedTuple):
    """A train may stay in it for as long as it likes, and keeps its resources meanwhile."""

    least_s: int = 0
    earliest_s: int = 0
    latest_s: int | None = None
    holds: tuple[Hold, ...] = ()
    successors: tuple[int, ...] = ()  # later operations of the same train: its choice of routes
    costs: tuple[DelayCost, ...] = ()
    # DISPLIB has none of the following.
    approach_s: int = 0  # added to the least time of the operation before
    ends_by_s: int | None = None
    past: bool = False  # it began at `earliest_s`, whatever others were doing
    price: float = 0.0  # for taking it at all
    planned_s: int | None = None  # a later start makes the train pay its fee
    peak_from_s: int | None = None  # of all starts past this, the furthest is charged
    pace: tuple[tuple[int, float], ...] = ()  # the cost of its duration, linear between the points
    nominal_s: int | None = None  # for a run, the duration that spare time is spread around


# Each train runs from its first operation to its last, which never ends.
Trains = tuple[tuple[Operation, ...], ...]


class Event(NamedTuple):
    """In a list of events, order matters: within one second it says who leaves before who comes."""

    time_s: int
    train: int
    operation: int
