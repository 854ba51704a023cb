"""The part of a timetable that a check must read, with daily trains laid out over midnight."""

from collections.abc import Collection, Iterator

from trainpath.engine.model import DAY_S, Timetable, Train
from trainpath.engine.model.network import LONGEST_HEADWAY_S


def days_touching(daily: bool, span_s: tuple[int, int], window_s: tuple[int, int]) -> range:
    """The shifts, in seconds of whole days, with which a span overlaps or touches a window."""
    if not daily:
        return range(1 if span_s[0] <= window_s[1] and window_s[0] <= span_s[1] else 0)
    first_day = -((span_s[1] - window_s[0]) // DAY_S)
    last_day = (window_s[1] - span_s[0]) // DAY_S
    return range(first_day * DAY_S, last_day * DAY_S + 1, DAY_S)


class Scope:
    """All trains, or those in focus and whatever comes near them."""

    def __init__(self, timetable: Timetable, focus: Collection[str] | None) -> None:
        self.timetable = timetable
        self._focus = None if focus is None else set(focus)
        known = timetable.train_by_id
        self.trains = (
            timetable.trains
            if focus is None
            else tuple(known[train] for train in dict.fromkeys(focus) if train in known)
        )

    def covers(self, train_id: str) -> bool:
        return self._focus is None or train_id in self._focus

    def nearby_trains(self) -> Iterator[Train]:
        """Every train that can be in a conflict with one in focus."""
        if self._focus is None:
            yield from self.trains
        elif self.trains:
            stations = {station for train in self.trains for station in train.route}
            window_s = (
                min(train.calls[0].arrival_s for train in self.trains) - LONGEST_HEADWAY_S,
                max(train.calls[-1].departure_s for train in self.trains) + LONGEST_HEADWAY_S,
            )
            for train in self.timetable.trains:
                span_s = train.calls[0].arrival_s, train.calls[-1].departure_s
                near = days_touching(self.timetable.daily, span_s, window_s)
                if near and not stations.isdisjoint(train.route):
                    yield train

    def shifts_s(self, from_s: int, until_s: int) -> range:
        """Where to lay an occupation so that one day, 00:00 to 24:00, holds all its repeats."""
        if not self.timetable.daily:
            return range(1)
        return days_touching(True, (from_s, until_s), (0, DAY_S - 1))

    def reports(self, time_s: int) -> bool:
        """A daily conflict is reported once: on the day shown, when its last train comes."""
        return not self.timetable.daily or time_s >= 0


class Windows:
    """For each place, the time in which the trains in focus are there."""

    def __init__(self, daily: bool) -> None:
        self._daily = daily
        self._spans_s: dict[object, tuple[int, int]] = {}

    def widen(self, place: object, from_s: int, until_s: int) -> None:
        known_from_s, known_until_s = self._spans_s.get(place, (from_s, until_s))
        self._spans_s[place] = min(from_s, known_from_s), max(until_s, known_until_s)

    def touches(self, place: object, from_s: int, until_s: int) -> bool:
        window_s = self._spans_s.get(place)
        if window_s is None:
            return False
        if self._daily:
            return (until_s - window_s[0]) % DAY_S <= until_s - from_s + window_s[1] - window_s[0]
        return from_s <= window_s[1] and window_s[0] <= until_s
