"""How two plans differ at a checkpoint, after Quaglietta, Corman and Goverde (2013), 4.2."""

from collections.abc import Iterable, Sequence
from itertools import accumulate, combinations


def relative_reorderings(before: Sequence[str], after: Sequence[str]) -> int:
    """NRR: the trains that now follow one which they used to lead. Both plans must have them."""
    places = {train: place for place, train in enumerate(before)}
    numbers = [places[train] for train in after if train in places]
    return sum(n < highest for n, highest in zip(numbers, accumulate(numbers, max), strict=True))


class Solutions:
    """The orders met so far at a checkpoint, each with its Solution ID. The timetable's is 0."""

    def __init__(self, timetabled: Sequence[str]) -> None:
        self._known = [set(combinations(timetabled, 2))]  # as (leader, follower)

    def ids(self, orders: Iterable[Sequence[str]]) -> list[int]:
        """Of successive stages. An order that is a known one but for missing trains has its ID:
        that of the stage before if it can, so that passing or coming into view is no change.
        """
        known, ids = self._known, [0]
        for order in orders:
            swapped = set(combinations(order[::-1], 2))
            fitting = (n for n in (ids[-1], *range(len(known))) if known[n].isdisjoint(swapped))
            ids.append(next(fitting, len(known)))
            if ids[-1] == len(known):
                known.append(set())
            known[ids[-1]].update(combinations(order, 2))
        return ids[1:]


def average_retiming_s(passings_s: Iterable[tuple[int, int]], until_s: int) -> float | None:
    """AR, of (planned, timetabled) times. None if no train is planned to pass by then."""
    shifts_s = [time_s - due_s for time_s, due_s in passings_s if time_s <= until_s]
    return sum(shifts_s) / len(shifts_s) if shifts_s else None
