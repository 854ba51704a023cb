"""The other trains that use each section of a run at about the same time."""

from itertools import pairwise
from typing import NamedTuple

from trainpath.engine.model import Call, Timetable, Train
from trainpath.engine.model.train import track_of
from trainpath.engine.rules.headway import reach_s
from trainpath.engine.rules.index import Uses
from trainpath.engine.rules.occupation import Occupation, apart_s, passage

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
        self._occupation, self._own = Occupation(after), own
        self._new = own.id not in before.train_by_id
        # A new path pays to keep a buffer, so it is held up that much further away.
        self.close_s = CLOSE_S + after.prices.buffer_s * self._new
        others = Uses(after, apart_from=[own.id])
        self._slacks_s: dict[tuple[str, int, int, int], int] = {}
        self._by_leg: list[list[Encounter]] = []
        for call, following in pairwise(own.calls):
            section = after.network.section(call.station, following.station)
            track = track_of(section, call)
            margin_s = max(reach_s(section), Occupation.longest_kept_s(section)) + self.close_s
            from_s, until_s = call.arrival_s - margin_s, following.arrival_s + margin_s
            # Also those that it passes at the station, however long they then stay.
            for use in others.at(call.station, call.departure_s, call.departure_s):
                until_s = max(until_s, use.until_s)
                from_s = min(from_s, use.from_s)
            if call is own.calls[0]:
                from_s = min(from_s, call.due_departure_s - margin_s)
            met = []
            for use in others.between(call.station, following.station, from_s, until_s):
                entered = use.train.calls[use.position]
                same_track = track_of(section, entered) == track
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
        earlier = passage(other.train, position, other.shift_s)
        return other._replace(entry_s=earlier.from_s, exit_s=earlier.until_s, position=position)

    def slack_behind_s(self, other: Encounter, k: int) -> int:
        """How much earlier the run could be in this section and still come after the other."""
        key = other.train.id, other.position, other.shift_s, k
        if key not in self._slacks_s:
            pair = passage(other.train, other.position, other.shift_s), passage(self._own, k)
            self._slacks_s[key] = apart_s(*pair) - self._occupation.kept_gap_s(*pair, new=self._new)
        return self._slacks_s[key]

    def slack_ahead_s(self, other: Encounter, k: int) -> int:
        """How much later the run could be in this section and still come before the other."""
        pair = passage(self._own, k), passage(other.train, other.position, other.shift_s)
        return apart_s(*pair) - self._occupation.kept_gap_s(*pair, new=self._new)
