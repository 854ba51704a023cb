"""The order in which trains use one track, and the gaps that keep them in it."""

import math
from collections.abc import Callable, Collection, Iterator, Sequence
from typing import NamedTuple

from trainpath.engine.dispatch.answers import Cause, HoldupKind
from trainpath.engine.model import DAY_S, Section
from trainpath.engine.model.network import LONGEST_HEADWAY_S
from trainpath.engine.rules.headway import TrainKind, headway_table_s, varies
from trainpath.engine.rules.index import Use, later
from trainpath.engine.rules.occupation import first_left_out

# Past a pair that the timetable has too close, this many more trains are kept behind as well.
_BEYOND_A_CONFLICT = 3


class KnockOnArc(NamedTuple):
    """Another train's event is at least `gap_s` after the cause, once `shift_s` is added to it.

    A gap that the timetable cuts short may stay as short. Below the least, it is `cramped`.
    """

    train: str
    event: int
    gap_s: int
    shift_s: int
    cause: Cause
    cramped: bool


class InheritedClash(NamedTuple):
    resource: str
    number: int  # from 1, and its own on this resource
    uses: list[Use]


def arc(
    kind: HoldupKind, first: Use, own: int, second: Use, other: int, gap_s: int, cramped: bool
) -> KnockOnArc:
    """Tie an event of one train to one of another. Each counts from the arrival at its call."""
    cause = Cause(kind, first.train.id, 2 * first.position + own)
    event, shift_s = 2 * second.position + other, second.shift_s - first.shift_s
    return KnockOnArc(second.train.id, event, gap_s, shift_s, cause, cramped)


class Queue:
    """Each use binds the next `most`, and more wherever some are too close."""

    def __init__(
        self,
        name: str,
        uses: list[Use],
        between: Callable[[Use, Use], list[KnockOnArc]],
        most: int,
        daily: bool,
    ) -> None:
        if daily:
            uses = [later(use, -(use.from_s // DAY_S) * DAY_S) for use in uses]
        self.name, self.uses = name, sorted(uses, key=lambda use: use[:2])
        self._between, self._most, self._daily = between, most, daily
        self._left_out: list[int] = []
        self._nearest: dict[int, list[KnockOnArc]] = {}

    def arcs(self, n: int) -> Iterator[KnockOnArc]:
        """Those from the use at that place in the queue."""
        first, end = self._at(n), n + len(self.uses) + 1 if self._daily else len(self.uses)
        ahead = range(n, min(end - 1, n + self._most + 1))
        close = any(item.cramped for m in ahead for item in self._next(m))
        left = self._most + _BEYOND_A_CONFLICT * close
        for m in range(n + 1, end):
            second = self._at(m)
            if _same_run(first, second):
                continue
            found = self._next(n) if m == n + 1 else self._between(first, second)
            yield from found
            left -= not any(item.cramped for item in found)
            if not left:
                return

    def ahead_of(self, n: int) -> list[Use]:
        """Those that can bind a use directly."""
        first = n - self._most if self._daily else max(0, n - self._most)
        since_s = self.uses[n].from_s - LONGEST_HEADWAY_S
        return [use for m in range(first, n) if (use := self._at(m)).until_s > since_s]

    def first_left_out(self, n: int, share: Callable[[Use], float]) -> Use | None:
        """The first behind a use that does not fit in with it and all between them."""
        if not self._left_out:
            self._left_out = first_left_out(list(map(share, self.uses)) * (1 + self._daily))
        return self._at(m) if (m := self._left_out[n]) < len(self._left_out) else None

    def clash(self, n: int) -> InheritedClash | None:
        """The row of uses that are too close to each other, if this is in one."""
        if not self._is_cramped(n):
            return None
        first, last, count = n, n, len(self.uses)
        while last - first + 1 < count and (self._daily or first) and self._is_cramped(first - 1):
            first -= 1
        while (
            last - first + 1 < count
            and (self._daily or last + 1 < count)
            and self._is_cramped(last + 1)
        ):
            last += 1
        places = [m % count for m in range(first, last + 1)]
        return InheritedClash(self.name, 1 + min(places), [self.uses[m] for m in places])

    def _is_cramped(self, n: int) -> bool:
        """Whether the use is too close to its neighbour on either side."""
        pairs = (m for m in (n - 1, n) if self._daily or 0 <= m < len(self.uses) - 1)
        return any(item.cramped for m in pairs for item in self._next(m)) or self._is_spanned(n)

    def _is_spanned(self, n: int) -> bool:
        """Or to one before that, which is rare unless these two are too close themselves."""
        earlier = range(n - self._most - _BEYOND_A_CONFLICT, n - 1)
        return any(
            item.cramped
            for m in earlier
            if (m >= 0 or self._daily) and any(item.cramped for item in self._next(m))
            if not _same_run(self._at(m), self._at(n))
            for item in self._between(self._at(m), self._at(n))
        )

    def _at(self, n: int) -> Use:
        days, place = divmod(n, len(self.uses))
        return later(self.uses[place], days * DAY_S)

    def _next(self, n: int) -> list[KnockOnArc]:
        if n not in self._nearest:
            first, second = self._at(n), self._at(n + 1)
            self._nearest[n] = [] if _same_run(first, second) else self._between(first, second)
        return self._nearest[n]


def _same_run(one: Use, other: Use) -> bool:
    return one.train is other.train and one.shift_s == other.shift_s


def depth(section: Section, ways: Collection[Sequence[TrainKind]]) -> int:
    """How many trains ahead on a line track can bind one directly, by each direction's kinds."""
    both_ways = len(ways) > 1
    if not varies(section):
        return 1 + both_ways
    tables_s = [headway_table_s(section, kinds, kinds) for kinds in ways if kinds]
    longest_s, shortest_s = max(t.max() for t in tables_s), min(t.min() for t in tables_s)
    return math.ceil(float(longest_s / shortest_s)) + both_ways
