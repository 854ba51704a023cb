"""The other trains that use each section of a run at about the same time."""

from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

from trainpath.engine.model import Call, Timetable, Train
from trainpath.engine.rules.headway import TrainKind, headway_s
from trainpath.engine.rules.scope import Scope, days_touching

_MARGIN_S = 3600


class Encounter(NamedTuple):
    entry_s: int
    exit_s: int
    train: Train
    position: int  # of the call from which it enters the section
    shift_s: int
    same_way: bool
    same_track: bool
    old: Train  # the same train before the change

    @property
    def call(self) -> Call:
        return self.train.calls[self.position]

    @property
    def was(self) -> Call:
        return self.old.calls[self.position]

    @property
    def held_s(self) -> int:
        """How much later than before it leaves, beyond any lateness that it came with."""
        came_late_s = self.call.arrival_s - self.was.arrival_s
        return self.call.departure_s - self.was.departure_s - came_late_s

    @property
    def late_s(self) -> int:
        exit_s = self.old.calls[self.position + 1].arrival_s + self.shift_s
        return max(self.call.departure_s - self.was.departure_s, self.exit_s - exit_s)


class Encounters:
    def __init__(self, before: Timetable, after: Timetable, own: Train) -> None:
        self._timetable, self._own = after, own
        self._by_leg: dict[int, list[Encounter]] = defaultdict(list)
        legs: dict[tuple[str, str], list[int]] = defaultdict(list)
        for k, (here, there) in enumerate(pairwise(own.route)):
            legs[here, there].append(k)
            legs[there, here].append(k)
        for train in Scope(after, [own.id]).nearby_trains():
            if train is not own:
                old = before.train_by_id.get(train.id, train)
                for position, pair in enumerate(pairwise(train.route)):
                    for k in legs.get(pair, ()):
                        self._note(k, train, old, position)
        for encounters in self._by_leg.values():
            encounters.sort(key=lambda encounter: encounter.entry_s)

    def _note(self, k: int, train: Train, old: Train, position: int) -> None:
        own, call = self._own.calls[k], train.calls[position]
        span_s = call.departure_s, train.calls[position + 1].arrival_s
        window_s = own.arrival_s - _MARGIN_S, self._own.calls[k + 1].arrival_s + _MARGIN_S
        for shift_s in days_touching(self._timetable.daily, span_s, window_s):
            section = self._timetable.network.section(*self._own.route[k : k + 2])
            tracks = {c.line_track or section.usual_track(c.station) for c in (own, call)}
            entry_s, exit_s = span_s[0] + shift_s, span_s[1] + shift_s
            same_way = call.station == own.station
            self._by_leg[k].append(
                Encounter(
                    entry_s, exit_s, train, position, shift_s, same_way, len(tracks) == 1, old
                )
            )

    def on_leg(self, k: int) -> list[Encounter]:
        """In order of entry."""
        return self._by_leg[k]

    def slack_behind_s(self, other: Encounter, k: int) -> int:
        """How much earlier the run could be in this section and still come after the other."""
        entry_s, exit_s = self._own.calls[k].departure_s, self._own.calls[k + 1].arrival_s
        if other.same_way:
            gap_s = min(entry_s - other.entry_s, exit_s - other.exit_s)
        else:
            gap_s = entry_s - other.exit_s
        return gap_s - self._needed_s(k, other.train, self._own, other.same_way)

    def slack_ahead_s(self, other: Encounter, k: int) -> int:
        """How much later the run could be in this section and still come before the other."""
        entry_s, exit_s = self._own.calls[k].departure_s, self._own.calls[k + 1].arrival_s
        if other.same_way:
            gap_s = min(other.entry_s - entry_s, other.exit_s - exit_s)
        else:
            gap_s = other.entry_s - exit_s
        return gap_s - self._needed_s(k, self._own, other.train, other.same_way)

    def _needed_s(self, k: int, first: Train, second: Train, same_way: bool) -> int:
        section = self._timetable.network.section(*self._own.route[k : k + 2])
        if not same_way:
            return section.crossing_s
        kinds = (TrainKind(t.category, self._timetable.stock_of(t)) for t in (first, second))
        return headway_s(section, *kinds)
