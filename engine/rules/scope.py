"""The part of a timetable that a check must read, with daily trains laid out over midnight."""

from collections.abc import Collection, Iterator
from itertools import pairwise

from trainpath.engine.model import DAY_S, Timetable, Train
from trainpath.engine.rules.index import Use, Uses, days_touching, later
from trainpath.engine.rules.occupation import KeptOccupation, Occupation

_UNSHIFTED = range(1)


class Scope:
    """All trains, or those in focus and whatever comes near them."""

    def __init__(
        self, timetable: Timetable, focus: Collection[str] | None, *, kept: bool = False
    ) -> None:
        """With `kept`, the gaps that a search keeps count as the rule."""
        self.timetable, self._daily = timetable, timetable.daily
        self.occupation = KeptOccupation(timetable) if kept else Occupation(timetable)
        self._focus = None if focus is None else set(focus)
        self._others = None if focus is None else Uses(timetable, apart_from=focus)
        known = timetable.train_by_id
        self.trains = (
            timetable.trains
            if focus is None
            else tuple(known[train] for train in dict.fromkeys(focus) if train in known)
        )

    def covers(self, train_id: str) -> bool:
        return self._focus is None or train_id in self._focus

    def stays(self) -> Iterator[Use]:
        """Those of the trains in focus, and all that are at the same station with one."""
        occupation, seen = self.occupation, set()
        for train in self.trains:
            for position, call in enumerate(train.calls):
                stay = occupation.stay(train, position)
                if self._others is None:
                    yield from (stay,) if stay else ()
                    continue
                if stay is None and (turn := occupation.turn(train, position)):
                    stay = occupation.stay(turn.feeder, turn.link.from_call)
                assert stay is not None
                gap_s = occupation.longest_reoccupation_s(call.station)
                span_s = stay.from_s - gap_s, stay.until_s + gap_s
                for use in (stay, *occupation.stays(self._others, call.station, *span_s)):
                    if (key := (use.train.id, use.position)) not in seen:
                        seen.add(key)
                        yield later(use, -use.shift_s)

    def passages(self) -> Iterator[tuple[Train, int]]:
        """The same in sections, each by the call from which the train enters it."""
        near = {}
        for train in self.trains:
            for position, (call, following) in enumerate(pairwise(train.calls)):
                yield train, position
                if self._others is not None:
                    ends = call.station, following.station
                    reach = self.occupation.reach_s(self.timetable.network.section(*ends))
                    span_s = call.departure_s - reach, following.arrival_s + reach
                    for use in self._others.between(*ends, *span_s):
                        near[use.train.id, use.position] = use.train, use.position
        yield from near.values()

    def shifts_s(self, from_s: int, until_s: int) -> range:
        """Where to lay an occupation so that one day, 00:00 to 24:00, holds all its repeats."""
        if not self._daily or 0 <= from_s <= until_s < DAY_S:
            return _UNSHIFTED
        return days_touching(True, (from_s, until_s), (0, DAY_S - 1))

    def reports(self, time_s: int) -> bool:
        """A daily conflict is reported once: on the day shown, when its last train comes."""
        return not self._daily or time_s >= 0
