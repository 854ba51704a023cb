"""How disturbances spread if nobody acts: longest paths through the timetable's own order.

It is plain Python that touches only the events which become late, so it can follow a drag, and
never waits for a compiler.
"""

import math
from collections.abc import Iterator

from trainpath.engine.cost.pricing import broken_connections
from trainpath.engine.dispatch.answers import Cause, Forecast
from trainpath.engine.dispatch.crossovers import Crossovers
from trainpath.engine.dispatch.runs import FreeRun, disturbed, held_to, retimed
from trainpath.engine.dispatch.traffic import OrderedTraffic, traffic_of
from trainpath.engine.model import DAY_S, Timetable, Train
from trainpath.engine.model.validation import validate_disturbances
from trainpath.engine.rules import Conflict
from trainpath.engine.rules.checker import unanswered_conflicts
from trainpath.engine.rules.propagation import Agenda, Timeline, propagate
from trainpath.engine.rules.works import LineWorks
from trainpath.engine.solving.interrupts import Tick, carry_on
from trainpath.engine.solving.memory import collector_paused

LONGEST_SIGNAL_WAIT_S = 180  # on the open line, for a train that could have waited in a station
_EVENTS_PER_TICK = 4
_MARKED, _RESTRICTED = Cause("disturbance"), Cause("speed-restriction")
# In a daily timetable, a disturbance further than this from the others is on the next or last day.
_SAME_DAY_S = 18 * 3600


def forecast(timetable: Timetable) -> Forecast:
    """Predict how delays, slow trains, closures and speed restrictions spread if nobody acts."""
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


class TrainCourse(Timeline[Cause]):
    """A run's times as they stand in the forecast. Adding `shift_s` puts them on now's day.

    An event whose cause is None is late because of the train's own event before it.
    """

    __slots__ = ("run", "shift_s", "stands", "stirred")

    def __init__(self, agenda: Agenda["TrainCourse"], run: FreeRun, shift_s: int) -> None:
        # In the timetable's order, nearly every event comes after all that it waits for.
        ranks = [time_s + shift_s for time_s in run.times_s] if shift_s else run.times_s
        super().__init__(agenda, run.train.id, run.times_s, ranks)
        self.run, self.shift_s = run, shift_s
        self.stands = [c.stands or stop for c, stop in zip(run.train.calls, run.stops, strict=True)]
        self.stirred: set[int] = set()  # events that bind others even if they are not put off

    def additions_s(self, k: int) -> int:
        return self.run.legs[k].additions_s(self.stands[k], self.stands[k + 1])


class Spread:
    """The knock-on of disturbances. A `FreeRun` says how long a train takes, the traffic says who
    waits for whom, and this class where a train that is held up does its waiting.

    With `alone`, no train hinders another, and a closure does so only if it leaves no track.
    """

    def __init__(self, timetable: Timetable, *, alone: bool = False, tick: Tick = carry_on) -> None:
        validate_disturbances(timetable)
        self._alone = alone
        self._prepare(timetable, traffic_of(timetable), tick)
        conflicts = unanswered_conflicts(timetable)
        self.struck = {conflict.parties[0].train for conflict in conflicts}
        if conflicts:
            self._begin(conflicts)
            propagate(self._agenda, self._visit)

    def _prepare(self, timetable: Timetable, traffic: OrderedTraffic, tick: Tick) -> None:
        self._timetable, self._tick = timetable, tick
        self._traffic, self._works = traffic, LineWorks(timetable)
        self._restricted = bool(self._works)
        self._agenda: Agenda[TrainCourse] = []
        self.courses: dict[str, TrainCourse] = {}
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
        crossovers = Crossovers(timetable)
        begins = [(_begins_s(timetable, crossovers, c), c.parties[0]) for c in conflicts]
        anchor_s = min(begins)[0] if self.now_s is None else self.now_s
        times_s = []
        for time_s, party in sorted(begins):
            course = self._course(party.train, day_shift_s(timetable, time_s, anchor_s))
            times_s.append(time_s + course.shift_s)
            for event in range(max(0, 2 * party.call - 1), 2 * party.call + 2):
                course.revisit(event)
            for event in course.run.marked if course.run.limits_kmh else ():
                course.revisit(max(0, event - 1))
            for event, floor_s in course.run.floors_s.items():
                course.put_off(event, floor_s, _MARKED)
        if self.now_s is None:
            self.now_s = min(times_s)

    def _course(self, train_id: str, shift_s: int) -> TrainCourse:
        if train_id not in self.courses:
            run = disturbed(self._timetable, self._traffic.run(train_id))
            self.courses[train_id] = TrainCourse(self._agenda, run, shift_s)
        return self.courses[train_id]

    def _visit(self, course: TrainCourse, event: int) -> list[tuple[TrainCourse, int, int, Cause]]:
        """Take the train on to its next event, and give the arcs to the trains that it holds up."""
        if event % _EVENTS_PER_TICK == 0:
            self._tick()
        (self._leave if event % 2 else self._arrive)(course, event // 2)
        if self._alone or (event not in course.causes and event not in course.stirred):
            return []
        traffic, time_s, held = self._traffic, course.times_s[event], []
        for other_id, then, gap_s, shift_s, cause, _ in traffic.arcs(course.run.train, event):
            other = self.courses.get(other_id)
            if time_s + gap_s - shift_s > (other or traffic.run(other_id)).times_s[then]:
                other = other or self._course(other_id, course.shift_s + shift_s)
                held.append((other, then, gap_s - shift_s, cause))
        return held

    def _arrive(self, course: TrainCourse, k: int) -> None:
        run = course.run
        if k and self._restricted:
            self._keep_restrictions(course, k - 1)
        if k:
            self._hold_back(course, k - 1)
        dwell_s = run.dwells_s[k] or int(course.stands[k] and not run.stops[k])
        cause = _MARKED if 2 * k + 1 in run.marked else None
        course.put_off(2 * k + 1, course.times_s[2 * k] + dwell_s, cause)

    def _hold_back(self, course: TrainCourse, k: int) -> None:
        """A train that would stand long before the next station waits at this one instead."""
        run, (leaves_s, arrives_s) = course.run, course.times_s[2 * k + 1 : 2 * k + 3]
        added_s = course.additions_s(k)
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
            course.put_off(2 * k + 1, arrives_s - added_s - roll_s, cause)

    def _waits_for_itself(self, course: TrainCourse, arrival: int) -> bool:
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

    def _is_past(self, course: TrainCourse, event: int) -> bool:
        return self.now_s is not None and course.times_s[event] + course.shift_s < self.now_s

    def _leave(self, course: TrainCourse, k: int) -> None:
        run, times_s = course.run, course.times_s
        if k == len(run.sections):
            return
        if times_s[2 * k + 1] - times_s[2 * k] > run.dwells_s[k]:
            self._wait(course, k)
        cause = _RESTRICTED if 2 * k + 2 in run.restricted else None
        cause = _MARKED if 2 * k + 2 in run.marked else cause
        least_s = run.running_s(k, course.stands[k], course.stands[k + 1])
        course.put_off(2 * k + 2, times_s[2 * k + 1] + least_s, cause)
        if self._restricted:
            self._keep_restrictions(course, k)

    def _wait(self, course: TrainCourse, k: int) -> None:
        """A train that cannot leave stops at the station, or else comes in later."""
        run, times_s, arrival = course.run, course.times_s, 2 * k
        outside_s, cause = times_s[arrival + 1] - run.dwells_s[k], course.causes.get(arrival + 1)
        if k == 0:
            there = run.dwells_s[0] > 0 and times_s[0] + course.shift_s < (self.now_s or 0)
            if not there:
                course.put_off(0, outside_s, cause)
        elif run.times_s[arrival + 1] == run.times_s[arrival] and not run.dwells_s[k]:
            brief = not course.stands[k] and outside_s - times_s[arrival] <= run.legs[k - 1].stop_s
            if brief or self._traffic.tracks_at(run.train.route[k]).fouls(run.train):
                course.put_off(arrival, outside_s, cause)
            elif not course.stands[k]:
                course.stands[k] = True
                course.revisit(arrival - 1)

    def _keep_restrictions(self, course: TrainCourse, k: int) -> None:
        run = course.run
        section, (entry_s, exit_s) = run.sections[k], course.times_s[2 * k + 1 : 2 * k + 3]
        for work in self._works.on(section, run.line_tracks[k], entry_s, exit_s):
            if not work.binds(entry_s, exit_s):
                continue
            if work.least_s is not None:
                slow_s = entry_s + work.least_s + course.additions_s(k)
                course.put_off(2 * k + 2, slow_s, _RESTRICTED)
                if work.speed_kmh and work.speed_kmh < course.run.limits_kmh.get(k, math.inf):
                    self._hold_to(course, k, work.speed_kmh)
            elif not self._alone or self._works.all_closed(section, entry_s, exit_s):
                course.put_off(2 * k + 1, work.until_s, Cause("closure"))

    def _hold_to(self, course: TrainCourse, k: int, speed_kmh: float) -> None:
        was_s, course.run = course.run.least_s, held_to(self._timetable, course.run, {k: speed_kmh})
        for other, (then_s, now_s) in enumerate(zip(was_s, course.run.least_s, strict=True)):
            if now_s > then_s:
                course.revisit(2 * other + 1)


def day_shift_s(timetable: Timetable, time_s: int, now_s: int) -> int:
    """The whole days that put a daily timetable's time on now's day."""
    far = timetable.daily and abs(time_s - now_s) > _SAME_DAY_S
    return round((now_s - time_s) / DAY_S) * DAY_S if far else 0


def _begins_s(timetable: Timetable, crossovers: Crossovers, conflict: Conflict) -> int:
    """The first moment at which the train does not run as the timetable has it."""
    train_id, k, _ = conflict.parties[0]
    calls = timetable.train(train_id).calls
    times_s = [calls[k].departure_s]
    if conflict.kind == "closure":
        times_s.append(calls[crossovers.last_way_out(timetable.train(train_id), k)].departure_s)
    for delay in timetable.delays if conflict.kind == "disturbance" else ():
        if (delay.train, delay.call) == (train_id, k) and delay.shortfall_s(calls[k]) > 0:
            if delay.kind == "arrival" and k:
                # It loses the time on the way, so it has left the station before.
                times_s.append(min(calls[k - 1].departure_s + 1, calls[k].arrival_s))
            elif delay.kind != "departure":
                times_s.append(calls[k].arrival_s)
    return min(times_s)
