"""The other trains that use each section of a run at about the same time."""

from itertools import pairwise
from typing import NamedTuple

from trainpath.engine.model import Call, Timetable, Train
from trainpath.engine.rules.headway import TrainKind, headway_s, reach_s
from trainpath.engine.rules.index import Uses

# A train this close to its headway behind another is held up by it.
CLOSE_S = 30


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
        others = Uses(after, apart_from=[own.id])
        self._by_leg: list[list[Encounter]] = []
        for call, following in pairwise(own.calls):
            section = after.network.section(call.station, following.station)
            track = call.line_track or section.usual_track(call.station)
            margin_s = reach_s(section) + CLOSE_S
            from_s, until_s = call.arrival_s - margin_s, following.arrival_s + margin_s
            # Also those that it passes at the station, however long they then stay.
            for use in others.at(call.station, call.departure_s, call.departure_s):
                until_s = max(until_s, use.until_s)
            if call is own.calls[0]:
                from_s = min(from_s, call.due_departure_s - margin_s)
            met = []
            for use in others.between(call.station, following.station, from_s, until_s):
                entered = use.train.calls[use.position]
                same_track = (entered.line_track or section.usual_track(entered.station)) == track
                old = before.train_by_id.get(use.train.id, use.train)
                met.append(Encounter(*use, entered.station == call.station, same_track, old))
            self._by_leg.append(sorted(met, key=lambda encounter: encounter.entry_s))

    def on_leg(self, k: int) -> list[Encounter]:
        """In order of entry."""
        return self._by_leg[k]

    def section_before(self, other: Encounter, k: int) -> Encounter | None:
        """A train met after section `k`, as it ran that section; None if it came another way."""
        position = other.position - 1
        if position < 0 or other.train.route[position] != self._own.route[k]:
            return None
        entry_s, exit_s = other.train.calls[position].departure_s, other.call.arrival_s
        return other._replace(
            entry_s=entry_s + other.shift_s, exit_s=exit_s + other.shift_s, position=position
        )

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
