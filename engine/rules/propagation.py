"""How lateness spreads: the earliest times of events that are tied to each other by arcs.

An arc keeps one event at least a gap after another. How long trains take, and how far apart they
keep, is not known here: whoever asks gives the arcs.
"""

from collections.abc import Callable, Container, Iterable, Sequence
from heapq import heappop, heappush
from typing import Any, Generic, TypeVar

import numpy as np

Reason = TypeVar("Reason")
Line = TypeVar("Line", bound="Timeline[Any]")
Time = TypeVar("Time")  # seconds, or an array of them with one for each sample

# The events whose arcs are yet to be followed, as a heap: rank, event, name and timeline.
Agenda = list[tuple[int, int, str, Line]]

# An event that is put off more often than this is going round in a circle.
_MOST_VISITS = 40


class Timeline(Generic[Reason]):
    """The times of a row of events, most often one train's. They only ever get later.

    Events are visited by `ranks`, so an order in which most come after all that they wait for is
    the quickest. Those that are `pinned` have happened, and keep their times.
    """

    __slots__ = ("_agenda", "_name", "_queued", "_ranks", "_visits", "causes", "pinned", "times_s")

    def __init__(
        self, agenda: Agenda[Any], name: str, times_s: Sequence[Any], ranks: Sequence[int]
    ) -> None:
        self._agenda, self._name, self._ranks = agenda, name, ranks
        self._queued, self._visits = [False] * len(ranks), [0] * len(ranks)
        self.times_s: list[int] = list(times_s)
        self.causes: dict[int, Reason | None] = {}  # of the events that have been put off
        self.pinned: Container[int] = ()

    def put_off(self, event: int, time_s: int, cause: Reason | None = None) -> None:
        """Make an event no earlier than this."""
        if time_s > self.times_s[event] and event not in self.pinned:
            self.times_s[event], self.causes[event] = time_s, cause
            self.revisit(event)

    def revisit(self, event: int) -> None:
        """Have an event's arcs followed, even if its time has not changed."""
        if not self._queued[event] and self._visits[event] < _MOST_VISITS:
            self._queued[event] = True
            heappush(self._agenda, (self._ranks[event], event, self._name, self))


class _SampledTimeline(Timeline[None]):
    """Many random days at once."""

    def put_off(self, event: int, time_s: int, cause: None = None) -> None:
        if event not in self.pinned and np.any(time_s > self.times_s[event]):
            self.times_s[event] = np.maximum(self.times_s[event], time_s)
            self.revisit(event)


def propagate(
    agenda: Agenda[Line], arcs: Callable[[Line, int], Iterable[tuple[Line, int, int, Any]]]
) -> None:
    """Put events off until every arc holds. Each arc is a timeline, an event, a gap and a cause.

    An event's arcs are asked for when it is visited, so they may depend on the times so far.
    """
    while agenda:
        _, event, _, line = heappop(agenda)
        line._queued[event] = False
        line._visits[event] += 1
        for other, other_event, gap_s, cause in arcs(line, event):
            other.put_off(other_event, line.times_s[event] + gap_s, cause)


def earliest_times_s(
    floors_s: Sequence[Time],
    arcs: Callable[[Sequence[Time], int], Iterable[tuple[int, Any]]],
    pinned: Container[int] = (),
) -> list[Time]:
    """Propagate through one row of events, each no earlier than its floor.

    Given the times so far and an event, `arcs` names those that wait for it, each with its gap.
    """
    agenda: Agenda[Any] = []
    kind = _SampledTimeline if floors_s and isinstance(floors_s[0], np.ndarray) else Timeline
    line: Any = kind(agenda, "", floors_s, range(len(floors_s)))
    line.pinned = pinned
    for event in range(len(floors_s)):
        line.revisit(event)
    propagate(agenda, lambda _, e: [(line, to, gap_s, None) for to, gap_s in arcs(line.times_s, e)])
    return list(line.times_s)
