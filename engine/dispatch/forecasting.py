"""How disturbances spread if nobody acts: longest paths through the timetable's own order.

It is plain Python that touches only the events which become late, so it can follow a drag, and
never waits for a compiler.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from heapq import heappop, heappush

from trainpath.engine.cost.pricing import broken_connections
from trainpath.engine.dispatch.answers import Cause, Forecast
from trainpath.engine.dispatch.runs import Run, disturbed, held_to
from trainpath.engine.dispatch.traffic import Traffic, traffic_of
from trainpath.engine.dispatch.works import Works
from trainpath.engine.model import DAY_S, Timetable, Train
from trainpath.engine.model.validation import validate_disturbances
from trainpath.engine.rules import Conflict
from trainpath.engine.rules.checker import unanswered_conflicts
from trainpath.engine.solving.interrupts import Tick, carry_on
from trainpath.engine.solving.memory import collector_paused

LONGEST_SIGNAL_WAIT_S = 180  # on the open line, for a train that could have waited in a station
_EVENTS_PER_TICK = 4
_MARKED, _RESTRICTED = Cause("disturbance"), Cause("speed-restriction")
# An event that is put off more often than this is going round in a circle.
_MOST_VISITS = 40
# In a daily timetable, a disturbance further than this from the others is on the next or last day.
_SAME_DAY_S = 18 * 3600


def forecast(timetable: Timetable) -> Forecast:
    """The knock-on of the timetable's delays, slow trains, closures and speed restrictions."""
    with collector_paused():
        spread = Spread(timetable)
    trains = spread.trains()
    connections = any(link.kind == "connection" for link in timetable.links)
    return Forecast(
        base=timetable,
        trains=trains,
        broken=broken_connections(timetable, timetable.with_trains(trains)) if connections else (),
        now_s=spread.now_s,
        _causes={train.id: spread.courses[train.id].causes for train in trains},
    )


def prepare(timetable: Timetable, train: str) -> Iterator[None]:
    """Work out ahead, in short steps, what the first forecast for this train would have to."""
    traffic, run = traffic_of(timetable), timetable.train(train)
    for event in range(2 * len(run.calls)):
        traffic.arcs(run, event)
        yield


class Course:
    """A run's times as they stand in the forecast. Adding `shift_s` puts them on now's day."""

    __slots__ = ("causes", "queued", "run", "shift_s", "stands", "stirred", "times_s", "visits")

    def __init__(self, run: Run, shift_s: int) -> None:
        self.run, self.shift_s = run, shift_s
        self.times_s = list(run.times_s)
        self.stands = [c.stands or stop for c, stop in zip(run.train.calls, run.stops, strict=True)]
        self.causes: dict[int, Cause | None] = {}  # None: its own event before
        self.stirred: set[int] = set()  # events that bind others even if they are not put off
        self.queued = [False] * len(run.times_s)
        self.visits = [0] * len(run.times_s)


class Spread:
    """With `alone`, no train hinders another, and a closure does so only if it leaves no track."""

    def __init__(self, timetable: Timetable, *, alone: bool = False, tick: Tick = carry_on) -> None:
        validate_disturbances(timetable)
        self._prepare(timetable, traffic_of(timetable), alone=alone, tick=tick)
        conflicts = unanswered_conflicts(timetable)
        self.struck = {conflict.parties[0].train for conflict in conflicts}
        if conflicts:
            self._begin(conflicts)
            self._propagate()

    def _prepare(self, timetable: Timetable, traffic: Traffic, *, alone: bool, tick: Tick) -> None:
        self._timetable, self._alone, self._tick = timetable, alone, tick
        self._traffic, self._works = traffic, Works(timetable)
        self._restricted = bool(self._works)
        self._queue: list[tuple[int, int, str]] = []
        self.courses: dict[str, Course] = {}
        self.now_s = timetable.now_s
        self.waits_on_line = False  # some train has to, for long, to make room for another

    def trains(self) -> tuple[Train, ...]:
        return tuple(
            retimed(course.run.train, course.times_s)
            for course in self.courses.values()
            if course.causes
        )

    def _begin(self, conflicts: list[Conflict]) -> None:
        timetable = self._timetable
        begins = [(_begins_s(timetable, conflict), conflict.parties[0]) for conflict in conflicts]
        anchor_s = min(begins)[0] if self.now_s is None else self.now_s
        times_s = []
        for time_s, party in sorted(begins):
            course = self._course(party.train, day_shift_s(timetable, time_s, anchor_s))
            times_s.append(time_s + course.shift_s)
            for event in range(max(0, 2 * party.call - 1), 2 * party.call + 2):
                self._enqueue(course, event)
            for event in course.run.marked if course.run.limits_kmh else ():
                self._enqueue(course, max(0, event - 1))
            for event, floor_s in course.run.floors_s.items():
                self._put_off(course, event, floor_s, _MARKED)
        if self.now_s is None:
            self.now_s = min(times_s)

    def _course(self, train_id: str, shift_s: int) -> Course:
        if train_id not in self.courses:
            run = disturbed(self._timetable, self._traffic.run(train_id))
            self.courses[train_id] = Course(run, shift_s)
        return self.courses[train_id]

    def _enqueue(self, course: Course, event: int) -> None:
        if not course.queued[event] and course.visits[event] < _MOST_VISITS:
            course.queued[event] = True
            run = course.run
            heappush(self._queue, (run.times_s[event] + course.shift_s, event, run.train.id))

    def _put_off(self, course: Course, event: int, time_s: int, cause: Cause | None) -> None:
        if time_s > course.times_s[event]:
            course.times_s[event], course.causes[event] = time_s, cause
            self._enqueue(course, event)

    def _propagate(self) -> None:
        """In the timetable's order, in which nearly every event comes after all it waits for."""
        courses, traffic = self.courses, self._traffic
        while self._queue:
            _, event, train_id = heappop(self._queue)
            course = courses[train_id]
            course.queued[event] = False
            course.visits[event] += 1
            if event % _EVENTS_PER_TICK == 0:
                self._tick()
            (self._leave if event % 2 else self._arrive)(course, event // 2)
            time_s = course.times_s[event]
            if self._alone or (event not in course.causes and event not in course.stirred):
                continue
            for other_id, other_event, gap_s, shift_s, cause, _ in traffic.arcs(
                course.run.train, event
            ):
                other, ready_s = courses.get(other_id), time_s + gap_s - shift_s
                if other is None and ready_s > traffic.run(other_id).times_s[other_event]:
                    other = self._course(other_id, course.shift_s + shift_s)
                if other is not None:
                    self._put_off(other, other_event, ready_s, cause)

    def _arrive(self, course: Course, k: int) -> None:
        run = course.run
        if k and self._restricted:
            self._keep_restrictions(course, k - 1)
        if k:
            self._hold_back(course, k - 1)
        dwell_s = run.dwells_s[k] or int(course.stands[k] and not run.stops[k])
        cause = _MARKED if 2 * k + 1 in run.marked else None
        self._put_off(course, 2 * k + 1, course.times_s[2 * k] + dwell_s, cause)

    def _hold_back(self, course: Course, k: int) -> None:
        """A train that would stand long before the next station waits at this one instead."""
        run, (leaves_s, arrives_s) = course.run, course.times_s[2 * k + 1 : 2 * k + 3]
        added_s = self._additions_s(course, k)
        moving_s = arrives_s - leaves_s - added_s
        if moving_s <= run.least_s[k] + LONGEST_SIGNAL_WAIT_S or self._is_past(course, 2 * k + 1):
            return
        roll_s = max(run.least_s[k], self._traffic.longest_roll_s(run.train.id, k))
        marked = arrives_s <= run.floors_s.get(2 * k + 2, arrives_s - 1)
        if moving_s <= roll_s + LONGEST_SIGNAL_WAIT_S or marked:
            return
        if self._waits_for_itself(course, 2 * k + 2):
            self.waits_on_line = True
        else:
            cause = course.causes.get(2 * k + 2)
            self._put_off(course, 2 * k + 1, arrives_s - added_s - roll_s, cause)

    def _waits_for_itself(self, course: Course, arrival: int) -> bool:
        """Whether what keeps it from arriving goes back to its own leaving the station before."""
        at, event, seen = course, arrival, set()
        while event in at.causes and (id(at), event) not in seen:
            seen.add((id(at), event))
            if (cause := at.causes[event]) is None:
                event -= 1
            elif cause.train is None or cause.train not in self.courses:
                return False
            else:
                at, event = self.courses[cause.train], cause.event
                if at is course and event == arrival - 1:
                    return True
        return False

    def _is_past(self, course: Course, event: int) -> bool:
        return self.now_s is not None and course.times_s[event] + course.shift_s < self.now_s

    def _leave(self, course: Course, k: int) -> None:
        run, times_s = course.run, course.times_s
        if k == len(run.sections):
            return
        if times_s[2 * k + 1] - times_s[2 * k] > run.dwells_s[k]:
            self._wait(course, k)
        cause = _RESTRICTED if 2 * k + 2 in run.restricted else None
        cause = _MARKED if 2 * k + 2 in run.marked else cause
        least_s = max(0, run.least_s[k] + self._additions_s(course, k))
        self._put_off(course, 2 * k + 2, times_s[2 * k + 1] + least_s, cause)
        if self._restricted:
            self._keep_restrictions(course, k)

    def _wait(self, course: Course, k: int) -> None:
        """A train that cannot leave stops at the station, or else comes in later."""
        run, times_s, arrival = course.run, course.times_s, 2 * k
        outside_s, cause = times_s[arrival + 1] - run.dwells_s[k], course.causes.get(arrival + 1)
        if k == 0:
            there = run.dwells_s[0] > 0 and times_s[0] + course.shift_s < (self.now_s or 0)
            if not there:
                self._put_off(course, 0, outside_s, cause)
        elif run.times_s[arrival + 1] == run.times_s[arrival] and not run.dwells_s[k]:
            brief = not course.stands[k] and outside_s - times_s[arrival] <= run.legs[k - 1].stop_s
            if brief or self._traffic.yard(run.train.route[k]).fouls(run.train):
                self._put_off(course, arrival, outside_s, cause)
            elif not course.stands[k]:
                course.stands[k] = True
                self._enqueue(course, arrival - 1)

    @staticmethod
    def _additions_s(course: Course, k: int) -> int:
        return course.run.legs[k].additions_s(course.stands[k], course.stands[k + 1])

    def _keep_restrictions(self, course: Course, k: int) -> None:
        run = course.run
        section, (entry_s, exit_s) = run.sections[k], course.times_s[2 * k + 1 : 2 * k + 3]
        for work in self._works.on(section, run.line_tracks[k], entry_s, exit_s):
            if not work.binds(entry_s, exit_s):
                continue
            if work.least_s is not None:
                slow_s = entry_s + work.least_s + self._additions_s(course, k)
                self._put_off(course, 2 * k + 2, slow_s, _RESTRICTED)
                if work.speed_kmh and work.speed_kmh < course.run.limits_kmh.get(k, math.inf):
                    self._hold_to(course, k, work.speed_kmh)
            elif not self._alone or self._works.all_closed(section, entry_s, exit_s):
                self._put_off(course, 2 * k + 1, work.until_s, Cause("closure"))

    def _hold_to(self, course: Course, k: int, speed_kmh: float) -> None:
        was_s, course.run = course.run.least_s, held_to(self._timetable, course.run, {k: speed_kmh})
        for other, (then_s, now_s) in enumerate(zip(was_s, course.run.least_s, strict=True)):
            if now_s > then_s:
                self._enqueue(course, 2 * other + 1)


def day_shift_s(timetable: Timetable, time_s: int, now_s: int) -> int:
    far = timetable.daily and abs(time_s - now_s) > _SAME_DAY_S
    return round((now_s - time_s) / DAY_S) * DAY_S if far else 0


def _begins_s(timetable: Timetable, conflict: Conflict) -> int:
    """The first moment at which the train does not run as the timetable has it."""
    train_id, k, _ = conflict.parties[0]
    calls = timetable.train(train_id).calls
    times_s = [calls[k].departure_s]
    if conflict.kind == "closure":
        times_s.append(calls[_last_way_out(timetable, timetable.train(train_id), k)].departure_s)
    for delay in timetable.delays if conflict.kind == "disturbance" else ():
        if (delay.train, delay.call) == (train_id, k) and delay.shortfall_s(calls[k]) > 0:
            if delay.kind == "arrival" and k:
                # It loses the time on the way, so it has left the station before.
                times_s.append(min(calls[k - 1].departure_s + 1, calls[k].arrival_s))
            elif delay.kind != "departure":
                times_s.append(calls[k].arrival_s)
    return min(times_s)


def _last_way_out(timetable: Timetable, train: Train, k: int) -> int:
    """The call at which it can still be kept out of planned works on the track after call `k`."""
    shut = {
        frozenset((item.start, item.end))
        for item in timetable.restrictions
        if item.speed_kmh is None and item.track is not None and item.known_s is None
    }
    while k and timetable.network.is_plain_halt(train.route[k]):
        if not shut >= {frozenset(train.route[n : n + 2]) for n in (k - 1, k)}:
            break
        k -= 1
    return k


def retimed(train: Train, times_s: list[int]) -> Train:
    calls = tuple(
        call
        if arrival_s == call.arrival_s and departure_s == call.departure_s
        else call.moved_to(arrival_s, departure_s)
        for call, arrival_s, departure_s in zip(
            train.calls, times_s[::2], times_s[1::2], strict=True
        )
    )
    return replace(train, calls=calls)
