"""The unknowns: by how many seconds each time moves. Bounds are on differences of two of them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from trainpath.engine.model import Timetable, Train

FIXED = 0  # the unknown of every time that stays


class Arc(NamedTuple):
    """`pusher` may move later than `pushed` by no more than `slack_s`."""

    pusher: int
    pushed: int
    slack_s: int


class OpenOrder(NamedTuple):
    """Two trains that may change places: the arcs of one side or of the other must hold."""

    kept: list[Arc]
    swapped: list[Arc]


class Shifts:
    """Times with a fixed span between them share an unknown, and a train's are numbered in a row.

    Event 2k of a run is its arrival at call k, and 2k + 1 its departure.
    """

    def __init__(self, trains: Iterable[Train]) -> None:
        self.trains = {train.id: train for train in trains}
        self.unknowns: dict[str, list[int]] = {}
        self.previous = [FIXED]  # in the same run
        self._slacks_s: dict[tuple[int, int], int] = {}
        self.orders: list[OpenOrder] = []

    @property
    def count(self) -> int:
        return len(self.previous)

    @property
    def arcs(self) -> list[Arc]:
        return [Arc(*pair, slack_s) for pair, slack_s in self._slacks_s.items()]

    def add_run(self, train: str, allowances_s: Sequence[tuple[int, int]]) -> None:
        """By how much each span from one event to the next may change, at least and at most."""
        own = self.unknowns[train] = [self._new(FIXED)]
        for least_s, most_s in allowances_s:
            own.append(self._new(own[-1]) if least_s or most_s else own[-1])
            self.bound(own[-2], own[-1], least_s, most_s)

    def arrival(self, train: str, call: int) -> int:
        own = self.unknowns.get(train)
        return own[2 * call] if own else FIXED

    def departure(self, train: str, call: int) -> int:
        own = self.unknowns.get(train)
        return own[2 * call + 1] if own else FIXED

    def bound(self, earlier: int, later: int, least_s: int, most_s: int) -> None:
        """The span between two times changes by at least and at most so much."""
        self.add(Arc(earlier, later, -least_s))
        self.add(Arc(later, earlier, most_s))

    def add(self, arc: Arc) -> None:
        pair = arc.pusher, arc.pushed
        if arc.pusher != arc.pushed and arc.slack_s < self._slacks_s.get(pair, arc.slack_s + 1):
            self._slacks_s[pair] = arc.slack_s

    def retimed(self, by_s: Sequence[int]) -> tuple[Train, ...]:
        """The trains that move. Their new times are their plan."""
        return tuple(
            _retimed(self.trains[train], [by_s[unknown] for unknown in own])
            for train, own in self.unknowns.items()
            if any(by_s[own[0] : own[-1] + 1])
        )

    def read(self, timetable: Timetable) -> list[int]:
        """The shifts that give these times."""
        by_s = [0] * self.count
        for train, own in self.unknowns.items():
            calls = zip(self.trains[train].calls, timetable.train(train).calls, strict=True)
            for k, (was, now) in enumerate(calls):
                by_s[own[2 * k]] = now.arrival_s - was.arrival_s
                by_s[own[2 * k + 1]] = now.departure_s - was.departure_s
        return by_s

    def _new(self, previous: int) -> int:
        self.previous.append(previous)
        return self.count - 1


def _retimed(train: Train, by_s: list[int]) -> Train:
    calls = (
        replace(c, arrival_s=c.arrival_s + by_s[2 * k], departure_s=c.departure_s + by_s[2 * k + 1])
        for k, c in enumerate(train.calls)
    )
    return replace(train, calls=tuple(calls))
