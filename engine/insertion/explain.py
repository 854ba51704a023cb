"""What happens to a train in each section, read off the timetables before and after."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from trainpath.engine.insertion.encounters import CLOSE_S, Encounter, Encounters
from trainpath.engine.insertion.manner import Manner, manners_of
from trainpath.engine.model import Timetable, format_duration
from trainpath.engine.model.names import listed
from trainpath.engine.model.reversing import reverses_at
from trainpath.engine.model.train import planned_at
from trainpath.engine.physics.driving import drive
from trainpath.engine.physics.legs import legs_of, supplements_percent
from trainpath.engine.physics.timing import alone, course_of, economical_price, leg_times_s
from trainpath.engine.rules.works import LineWorks
from trainpath.engine.solving import Situation, Step

# A running time this much over the train's own choice means that something is in its way.
_SLOWED = 1.02
_NOTABLE_KMH = 8
_PLAIN_MARGIN_PERCENT = 10

Finding = tuple[Situation, str, Encounter | None]


def explain(before: Timetable, after: Timetable, train_id: str) -> tuple[Step, ...]:
    """Tell a train's path step by step: whom it waits for, follows, passes and holds up."""
    return tuple(_Story(before, after, train_id).steps())


class _Story:
    def __init__(self, before: Timetable, after: Timetable, train_id: str) -> None:
        self._after, self._works = after, LineWorks(after)
        self._train = after.train(train_id)
        self._old = before.train_by_id.get(train_id)
        self._manners = manners_of(drive(after, self._train))
        self._calls = self._train.calls
        # A larger margin than was asked for comes from the published trains.
        asked = self._train.supplement_percent
        self._margins_percent = [each - asked for each in supplements_percent(self._train)]
        self._sections = [after.network.section(*pair) for pair in pairwise(self._train.route)]
        self._met = Encounters(before, after, self._train)
        self._buffer_s = self._met.close_s - CLOSE_S
        self._slowed = self._find_slowed()
        self._obstacles = self._find_obstacles()
        self._leaders = self._find_leaders()
        self._follows_until: dict[int, int] = {}
        for k, leader in self._leaders.items():
            goes_on = k + 1 in self._leaders and self._leaders[k + 1].train is leader.train
            self._follows_until[k] = self._follows_until[k + 1] if goes_on else k + 1
        self._named: set[str] = set()

    def steps(self) -> Iterator[Step]:
        # Of a delayed train, what lies before its first changed call is no news.
        was = self._old.calls if self._old else ()
        first = next((k for k, call in enumerate(was) if call != self._calls[k]), len(was))
        for k, (call, following) in enumerate(pairwise(self._calls[first:]), start=first):
            findings = [*self._waits(k), *self._passes(k), *self._follows(k), *self._holds(k)]
            if not findings:
                findings.append(self._runs(k, self._manners[k]))
            if reverses_at(self._after.network, self._train.route, k):
                stop = format_duration(call.departure_s - call.arrival_s)
                text = f"Reverses at {self._station(k)}, in a stop of {stop}."
                findings.insert(0, (Situation.FREE, text, None))
            for situation, text, other in findings:
                yield Step(
                    call=k,
                    place=self._after.network.place_name(call.station, following.station),
                    situation=situation,
                    speed_kmh=self._manners[k].speed_kmh,
                    text=text,
                    other_train=other and other.train.id,
                )

    def _station(self, k: int) -> str:
        return self._after.network.place_name(self._calls[k].station)

    def _runs(self, k: int, manner: Manner) -> Finding:
        speed = f"{manner.speed_kmh:.0f} km/h"
        change = f"from {manner.entry_kmh:.0f} to {manner.exit_kmh:.0f} km/h"
        gains_kmh = manner.exit_kmh - manner.entry_kmh
        # What kept it from entering the section is no reason to go slowly in it.
        cause = self._obstacle(k, ahead=True) or self._obstacles[k + 1]
        why = "having time in hand" if cause is None else f"because of {cause} further on"
        if self._old is not None and self._old.calls[k : k + 2] == self._calls[k : k + 2]:
            text = "Keeps its times."
        elif self._slowed[k] and self._under_restriction(k):
            text = f"Runs at {speed} through a speed restriction."
        elif manner.unpowered and gains_kmh > -_NOTABLE_KMH and manner.exit_kmh:
            text = f"Rolls downhill {change if gains_kmh > _NOTABLE_KMH else f'at {speed}'}"
            text += ", with no power."
        elif gains_kmh > _NOTABLE_KMH and manner.entry_kmh:
            text = f"Gathers speed {change}."
        elif self._slowed[k]:
            text = f"Eases to {speed}, {why}."
        elif manner.unpowered and manner.exit_kmh:
            text = f"Coasts {change}."
        elif self._margins_percent[k] > _PLAIN_MARGIN_PERCENT:
            text = f"Runs at {speed}, with the margin that trains like it have here."
        elif manner.entry_kmh and manner.exit_kmh:
            text = f"Runs free at {speed}."
        else:
            text = f"Runs free at up to {speed}."
        return Situation.FREE, text, None

    def _under_restriction(self, k: int) -> bool:
        passage_s = self._calls[k].departure_s, self._calls[k + 1].arrival_s
        return any(work.speed_kmh for work in self._works.on(self._sections[k], None, *passage_s))

    def _find_slowed(self) -> list[bool]:
        """For each leg, whether it takes longer than it did, or than it would on an empty line."""
        plan = self._old
        if plan is None:
            passing = (c if c.stop == c.stands else planned_at(c, 0, 0) for c in self._calls)
            plan = replace(self._train, calls=tuple(passing))
            course, per_s = course_of(self._after, plan), economical_price(self._after, plan)
            free_s = leg_times_s(alone(course, per_s)).tolist()
        else:
            free_s = [b.arrival_s - a.departure_s for a, b in pairwise(plan.calls)]
        slowed = []
        for k, leg in enumerate(legs_of(self._after, plan)):
            usual_s = free_s[k] - leg.additions_s(plan.calls[k].stands, plan.calls[k + 1].stands)
            slowed.append(leg.moving_s(*self._calls[k : k + 2]) > usual_s * _SLOWED + 1)
        return slowed

    def _waits(self, k: int) -> Iterator[Finding]:
        """Why it stands at the start of the section."""
        call, station = self._calls[k], self._station(k)
        ready_s = call.arrival_s + call.min_dwell_s
        if self._old is not None:
            was = self._old.calls[k]
            ready_s = max(ready_s, was.departure_s, call.held_until_s or ready_s)
            if call.held_until_s != was.held_until_s:
                late = format_duration(ready_s - was.departure_s)
                yield Situation.WAITS, f"Is held {late} at {station}.", None
            if k == 0:
                ready_s = max(was.departure_s, call.held_until_s or was.departure_s)
        wait_s = call.departure_s - ready_s
        if not call.stands:
            yield from self._runs_past(k)
        if not call.stands or (k == 0 and wait_s <= 0):
            return
        opening = (
            f"Waits {format_duration(wait_s)} at {station}" if wait_s > 0 else f"Stops at {station}"
        )
        since_s = call.arrival_s if k else ready_s
        ahead = [e for e in self._met.on_leg(k) if e.entry_s < call.departure_s and e.same_track]
        passing = [
            e for e in ahead if e.same_way and e.entry_s >= since_s and self._was_behind(e, k)
        ]
        crossing = [
            e
            for e in ahead
            if not e.same_way
            and self._met.slack_behind_s(e, k) - (call.departure_s - since_s) < self._buffer_s
        ]
        if wait_s <= 0 and (call.stop or call.held_until_s is not None):
            # It would stand here anyway, so they cost it nothing.
            if passing or crossing:
                names = _names(sorted(passing + crossing, key=lambda other: other.entry_s))
                text = f"Meets {names} while it stands at {station}."
                yield Situation.FREE, text, (passing + crossing)[0]
            return
        if passing:
            yield Situation.LETS_PASS, f"{opening} for {_names(passing)} to pass.", passing[0]
        if crossing:
            text = f"{opening} to cross {_names(crossing)}."
            yield Situation.WAITS_FOR_CROSSING, text, crossing[0]
        if wait_s > 0 and not passing and not crossing:
            cause = self._obstacles[k]
            why = "for a clear way ahead" if cause is None else f"because of {cause}"
            yield Situation.WAITS, f"{opening} {why}.", None

    def _runs_past(self, k: int) -> Iterator[Finding]:
        """Opposing trains that stand in the station as it passes, but for those that it holds."""
        time_s = self._calls[k].departure_s
        for other in self._met.on_leg(k):
            there = other.train.calls[other.position + 1]
            waits = other.exit_s <= time_s <= there.departure_s + other.shift_s
            new = other.train.id not in self._named
            if waits and new and other.same_track and not other.same_way:
                text = f"Crosses {other.train.name} at {self._station(k)} without a stop."
                yield Situation.FREE, text, other

    def _was_behind(self, other: Encounter, k: int) -> bool:
        return k == 0 or other.call.arrival_s + other.shift_s >= self._calls[k].arrival_s

    def _find_obstacles(self) -> list[str | None]:
        """For each section, the first thing from there on that keeps it from being any earlier."""
        found: list[str | None] = [None]
        for k in reversed(range(len(self._sections))):
            found.append(self._obstacle(k) or found[-1])
        return found[::-1]

    def _obstacle(self, k: int, *, ahead: bool = False) -> str | None:
        section, entry_s = self._sections[k], self._calls[k].departure_s
        for work in () if ahead else self._works.on(section, None, entry_s - CLOSE_S, entry_s):
            if work.until_s <= entry_s:
                what = "closure" if work.speed_kmh is None else "speed restriction"
                return f"the {what} of {self._after.network.place_name(*work.ends)}"
        for other in self._met.on_leg(k):
            if (ahead and not other.same_way) or other.entry_s > self._calls[k].departure_s:
                continue
            if other.same_track and 0 <= self._met.slack_behind_s(other, k) <= self._met.close_s:
                return other.train.name
        return None

    def _passes(self, k: int) -> Iterator[Finding]:
        """Trains that stand at the start of the section while this one goes by."""
        call, station = self._calls[k], self._station(k)
        for other in self._met.on_leg(k):
            first_in = other.call.arrival_s + other.shift_s < call.arrival_s and other.position > 0
            if not (other.same_way and first_in and other.entry_s > call.departure_s):
                continue
            name, stood_s = other.train.name, other.call.departure_s - other.call.arrival_s
            if not other.was.stands:
                situation, stood = Situation.FORCES_STOP, format_duration(stood_s)
                text = f"Passes {name}, which makes an extra stop of {stood} at {station}."
            elif other.held_s > 0:
                situation, held = Situation.HOLDS_AT_STOP, format_duration(other.held_s)
                text = f"Passes {name} at its stop at {station}, holding it {held} longer."
            else:
                yield Situation.FREE, f"Passes {name} during its stop at {station}.", other
                continue
            self._named.add(other.train.id)
            yield situation, text, other

    def _find_leaders(self) -> dict[int, Encounter]:
        """The slower train that sets its pace in each section.

        It eases off over all the sections before the point where it comes closest, so those
        count as following too.
        """
        leaders: dict[int, Encounter] = {}
        for k in reversed(range(len(self._sections))):
            alike = (other for other in self._met.on_leg(k) if other.same_way and other.same_track)
            ahead = [other for other in alike if other.entry_s < self._calls[k].departure_s]
            leader = leaders.get(k + 1)
            if ahead and self._held_back_by(ahead[-1], k):
                leaders[k] = ahead[-1]
            elif leader and (earlier := self._met.section_before(leader, k)):
                between = ahead and ahead[-1].entry_s > earlier.entry_s
                if earlier.entry_s < self._calls[k].departure_s and not between:
                    leaders[k] = earlier
        return {k: leader for k, leader in leaders.items() if self._slowed[k]}

    def _held_back_by(self, leader: Encounter, k: int) -> bool:
        # Starting close behind a train that then draws away is not following it.
        entry_gap_s = self._calls[k].departure_s - leader.entry_s
        gaining = self._calls[k + 1].arrival_s - leader.exit_s <= entry_gap_s + CLOSE_S
        return gaining and self._met.slack_behind_s(leader, k) <= self._met.close_s

    def _follows(self, k: int) -> Iterator[Finding]:
        leader = self._leaders.get(k)
        if leader is None:
            return
        end = self._follows_until[k]
        alone = end == k + 1 and (
            k - 1 not in self._leaders or self._leaders[k - 1].train is not leader.train
        )
        stop = leader.train.calls[leader.position + 1]
        passed = stop.stop and stop.departure_s + leader.shift_s > self._calls[k + 1].departure_s
        if alone and passed and end < len(self._sections):
            text = (
                f"Follows {leader.train.name}, then passes it at its stop at {self._station(end)}."
            )
            yield Situation.FOLLOWS_THEN_PASSES, text, leader
        else:
            text = f"Follows {leader.train.name} as far as {self._station(end)}."
            yield Situation.FOLLOWS, text, leader

    def _holds(self, k: int) -> Iterator[Finding]:
        """Moved trains that come straight after it in this section, each named once."""
        for other in self._met.on_leg(k):
            if other.late_s <= 0 or other.train.id in self._named or not other.same_track:
                continue
            if not 0 <= self._met.slack_ahead_s(other, k) <= self._met.close_s:
                continue
            self._named.add(other.train.id)
            name, late = other.train.name, format_duration(other.late_s)
            if other.same_way:
                yield Situation.HOLDS_FOLLOWER, f"Goes ahead of {name}, which loses {late}.", other
            else:
                text = f"Crosses {name} at {self._station(k + 1)}, which costs that train {late}."
                yield Situation.HOLDS_OPPOSING, text, other


def _names(encounters: list[Encounter]) -> str:
    return listed(encounter.train.name for encounter in encounters)
