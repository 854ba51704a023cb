"""The state of the line at now, and the trains that a response may move.

Times here are on now's day: a daily train's own times plus its `shift_s`.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from trainpath.engine.dispatch.crossovers import Crossovers
from trainpath.engine.dispatch.forecasting import Spread, day_shift_s
from trainpath.engine.dispatch.runs import FreeRun, disturbed, event_s, stopping_at
from trainpath.engine.dispatch.traffic import Wait, link_wait, traffic_of
from trainpath.engine.model import DAY_S, Order, Timetable, Train
from trainpath.engine.model.validation import validate_disturbances
from trainpath.engine.rules import Conflict, added_conflicts, check
from trainpath.engine.rules.headway import reach_s
from trainpath.engine.rules.index import Uses
from trainpath.engine.rules.occupation import Occupation, line_track
from trainpath.engine.rules.turnrounds import Turnrounds, link_gap_s
from trainpath.engine.rules.works import LineWorks
from trainpath.engine.solving.interrupts import Tick, carry_on

# A train is drawn in if it is at a place up to this long after a late one: one span for each step
# away from the late trains. The soonest come first, until they have this many calls between them.
_MARGINS_S = (1800, 900)
_MOST_CALLS = 1000


class Mover(NamedTuple):
    run: FreeRun
    shift_s: int
    forecast_s: list[int]  # by event
    first: int  # its first event that is not past


class DispatchScene:
    def __init__(
        self,
        timetable: Timetable,
        orders: Sequence[Order],
        tick: Tick = carry_on,
        keeping: Timetable | None = None,
        giving_way: Collection[str] = (),
    ) -> None:
        """With `keeping`, the timetable is a state whose conflicts from now on are all to be
        cleared. The order to keep is then that other timetable's, but for the trains `giving_way`.
        """
        validate_disturbances(timetable, orders)
        self.timetable, self.orders, self.tick = timetable, tuple(orders), tick
        self.traffic, self.works = traffic_of(timetable), LineWorks(timetable)
        self.keeping, self.giving_way = keeping, giving_way
        self.crossovers = Crossovers(timetable)
        self.turnrounds = Turnrounds(timetable, at_any_times=keeping is not None)
        spread = Spread(timetable, alone=keeping is not None, tick=tick)
        self.late, self.struck = spread.trains(), spread.struck
        self._runs = {train_id: course.run for train_id, course in spread.courses.items()}
        self.forecast = timetable.with_trains(self.late)
        ordered_s = (timetable.train(o.train).calls[o.call].arrival_s for o in orders)
        self.now_s = min(ordered_s, default=0) if spread.now_s is None else spread.now_s
        self.shifts_s = {train.id: spread.courses[train.id].shift_s for train in self.late}
        if keeping is not None:
            self.late, self.forecast = (), timetable
            self.shifts_s = dict.fromkeys(timetable.train_by_id, 0)
        for order in orders:
            time_s = self.forecast.train(order.train).calls[order.call].departure_s
            self.shifts_s.setdefault(order.train, day_shift_s(timetable, time_s, self.now_s))
        self.ordered_waits = [self._ordered_wait(o, o.wait_for) for o in orders if o.wait_for]
        for wait in self.ordered_waits:
            self.shifts_s.setdefault(wait.other, self.shifts_s[wait.train] - wait.shift_s)

    @cached_property
    def uses(self) -> Uses:
        """As in the forecast."""
        return Uses(self.forecast)

    @cached_property
    def occupation(self) -> Occupation:
        """Likewise."""
        return Occupation(self.forecast)

    def orders_at(self, train_id: str, k: int) -> list[Order]:
        """What a train is told to do at one of its calls."""
        return [order for order in self.orders if (order.train, order.call) == (train_id, k)]

    def turns_anywhere(self, train: Train, k: int) -> bool:
        """Whether its stock turns at a call, on whichever track is free: nobody has named one."""
        if k < len(train.calls) - 1 or train.calls[k].track or not self.turnrounds.after(train.id):
            return False
        return not self.orders_at(train.id, k)

    def shift_s(self, train: Train) -> int:
        """What puts a train that a response has changed on now's day."""
        if train.id in self.shifts_s or not self.timetable.daily:
            return self.shifts_s.get(train.id, 0)
        pairs = zip(train.calls, self.timetable.train(train.id).calls, strict=True)
        changed_s = next((call.departure_s for call, was in pairs if call != was), self.now_s)
        return -((changed_s - self.now_s + DAY_S // 4) // DAY_S) * DAY_S

    @cached_property
    def alone(self) -> dict[str, Train]:
        """The disturbed trains, each on an empty line."""
        return {train.id: train for train in Spread(self.timetable, alone=True).trains()}

    @cached_property
    def waits(self) -> list[Wait]:
        waits = list(self.ordered_waits)
        for link in self.timetable.links:
            gap_s = link.min_s if self.keeping is not None else link_gap_s(self.timetable, link)
            if link.binds or gap_s >= link.min_s:
                waits.append(link_wait(link, gap_s))
        return waits

    def forecast_s(self, train_id: str, event: int) -> int:
        """On the train's own day."""
        return event_s(self.forecast.train(train_id), event)

    def is_past(self, train_id: str, time_s: int) -> bool:
        return time_s + self.shifts_s.get(train_id, 0) < self.now_s

    def clashes(self, train_id: str, event: int, *, sparing: bool) -> dict[str, int]:
        """By resource: the timetable's own, if the forecast leaves all their trains in place.

        When `sparing`, it is enough that no disturbance of their own moves them.
        """
        if self.keeping is not None:
            return {}
        moved = self.alone if sparing else self.forecast.train_by_id

        def is_in_place(train: Train, k: int) -> bool:
            calls = moved.get(train.id, train).calls
            n = k + event % 2
            times_s = calls[k].departure_s, calls[n].arrival_s
            return times_s == (train.calls[k].departure_s, train.calls[n].arrival_s)

        return {
            clash.resource: clash.number
            for clash in self.traffic.clashes(self.timetable.train(train_id), event)
            if all(is_in_place(use.train, use.position) for use in clash.uses)
        }

    def upsets_a_clash(self) -> bool:
        """Whether knock-on alone moves trains that the timetable has too close to each other."""
        return any(
            self.clashes(train.id, event, sparing=True)
            != self.clashes(train.id, event, sparing=False)
            for train in self.late
            for event in range(2 * len(train.calls) - 1)
        )

    def kept(self, train: Train) -> Train:
        """The run whose place in the order it is to keep."""
        return train if self.keeping is None else self.keeping.train_by_id.get(train.id, train)

    def faults(self, trains: Iterable[Train]) -> list[Conflict]:
        """What stands against a response with these trains."""
        after = self.timetable.with_trains(trains)
        if self.keeping is None:
            return added_conflicts(self.timetable, after, responding=True)
        return [conflict for conflict in check(after) if conflict.time_s >= self.now_s]

    def has_moved(self, train_id: str) -> bool:
        """Whether it has already run other than as the timetable has it."""
        return any(
            self.is_past(train_id, time_s) and time_s != planned_s
            for event, planned_s in enumerate(self.traffic.run(train_id).times_s)
            for time_s in [self.forecast_s(train_id, event)]
        )

    def run(self, train_id: str) -> FreeRun:
        """With its disturbances, and the speed restrictions that it meets in the forecast."""
        return self._runs.get(train_id) or disturbed(self.timetable, self.traffic.run(train_id))

    def mover(self, train_id: str, shift_s: int) -> Mover:
        run = self.run(train_id)
        times_s = [self.forecast_s(train_id, e) + shift_s for e in range(len(run.times_s))]
        first = next((e for e, time_s in enumerate(times_s) if time_s >= self.now_s), len(times_s))
        for order in self.orders:
            if order.train == train_id and (order.wait_for or order.until_s is not None):
                run = stopping_at(run, order.call)
                if order.until_s is not None:
                    event = 2 * order.call + 1
                    floor_s = max(order.until_s, run.floors_s.get(event, order.until_s))
                    run = replace(run, floors_s=run.floors_s | {event: floor_s})
        return Mover(run, shift_s, times_s, first)

    def obeys_anyway(self) -> bool:
        """Whether the forecast does all that the orders say."""
        for order in self.orders:
            train = self.forecast.train(order.train)
            call = train.calls[order.call]
            if order.until_s is not None and call.departure_s < order.until_s:
                return False
            if order.track not in (None, self.traffic.berth(train, order.call).track):
                return False
        return all(wait.is_kept(self.forecast) for wait in self.ordered_waits)

    def too_late(self) -> Iterator[str]:
        """Why an order cannot be followed any more."""
        for order in () if self.obeys_anyway() else self.orders:
            train = self.forecast.train(order.train)
            waits = order.wait_for is not None or order.until_s is not None
            call = train.calls[order.call]
            time_s = call.departure_s if waits else call.arrival_s
            if self.is_past(train.id, time_s):
                station = self.timetable.network.place_name(call.station)
                yield f"{train.name} has already {'left' if waits else 'reached'} {station}."

    def movers(self, untouchable: set[str], steps: int = len(_MARGINS_S)) -> dict[str, Mover]:
        """The late and the ordered trains, those that they meet, and those that these meet."""
        chosen = {train: self.mover(train, shift_s) for train, shift_s in self.shifts_s.items()}
        newest = list(chosen.values())
        room = _MOST_CALLS
        for margin_s in _MARGINS_S[:steps]:
            met = sorted(found for mover in newest for found in self._met(mover, margin_s))
            newest, seen = [], set(untouchable)
            for _, train_id, shift_s in met:
                if room <= 0 or train_id in chosen or train_id in seen:
                    continue
                self.tick()
                seen.add(train_id)
                mover = self.mover(train_id, shift_s)
                if is_under_way(mover) and not self._in_conflict(mover):
                    chosen[train_id] = mover
                    newest.append(mover)
                    room -= (len(mover.forecast_s) - mover.first) // 2
        return {train_id: mover for train_id, mover in chosen.items() if is_under_way(mover)}

    def _met(self, mover: Mover, margin_s: int) -> Iterator[tuple[int, str, int]]:
        """When, which train, and its shift."""
        run, train = mover.run, mover.run.train
        for k in range(max(0, mover.first - 1) // 2, len(run.sections)):
            self.tick()
            section, ends = run.sections[k], train.route[k : k + 2]
            from_s = max(self.now_s, run.times_s[2 * k + 1] + mover.shift_s) - reach_s(section)
            until_s = mover.forecast_s[2 * k + 2] + margin_s
            diverted = bool(self.works) and any(
                any(self.works.on(run.sections[n], run.line_tracks[n], from_s, until_s))
                for n in self.crossovers.stretch(run, k)
            )
            for use in self.uses.between(ends[0], ends[1], from_s, until_s):
                shared = line_track(section, use) == run.line_tracks[k]
                if shared or diverted or use.train.route[use.position] == ends[0]:
                    yield use.from_s, use.train.id, use.shift_s
            # Trains of other lines and directions matter where they may want the same track.
            tracks = {berth.track for berth in self.traffic.choices(train, k + 1, waits=True)}
            for use in self.occupation.stays(self.uses, ends[1], from_s, until_s):
                if self.traffic.berth(use.train, use.position).track in tracks:
                    yield use.from_s, use.train.id, use.shift_s
        for wait in self.waits:
            if wait.other == train.id:
                ready_s = mover.forecast_s[wait.other_event] + wait.gap_s + margin_s
                shift_s = mover.shift_s + wait.shift_s
                if self.forecast_s(wait.train, wait.event) + shift_s < ready_s:
                    yield ready_s - margin_s, wait.train, shift_s

    def _in_conflict(self, mover: Mover) -> bool:
        """The solver would mend such a conflict, and so move a train that nothing has disturbed."""
        run = mover.run
        for k in range(mover.first // 2, len(run.sections)) if self.works else ():
            times_s = run.times_s[2 * k + 1], run.times_s[2 * k + 2]
            for work in self.works.on(run.sections[k], run.line_tracks[k], *times_s):
                if work.binds(*times_s) and (work.least_s is None or work.least_s > run.least_s[k]):
                    return True
        return any(wait.train == run.train.id and wait.gap_s < 0 for wait in self.waits)

    def _ordered_wait(self, order: Order, other_id: str) -> Wait:
        train, other = self.forecast.train(order.train), self.forecast.train(other_id)
        leaves_s = train.calls[order.call].departure_s

        def shift_s(k: int) -> int:
            days = round((other.calls[k].arrival_s - leaves_s) / DAY_S)
            return days * DAY_S * self.timetable.daily

        visits = [k for k, here in enumerate(other.route) if here == train.route[order.call]]
        k = min(visits, key=lambda k: abs(other.calls[k].arrival_s - leaves_s - shift_s(k)))
        ahead = other.route[k + 1 : k + 2] == train.route[order.call + 1 : order.call + 2]
        changing_s = (
            link.min_s
            for link in self.timetable.links
            if (link.from_train, link.from_call, link.to_train) == (other_id, k, train.id)
        )
        gap_s = 0 if ahead else max(changing_s, default=0)
        return Wait(train.id, 2 * order.call + 1, other_id, 2 * k + ahead, gap_s, shift_s(k))


def is_under_way(mover: Mover) -> bool:
    """Whether a train has yet to reach its destination, even if it has not started."""
    return mover.first < len(mover.forecast_s) - 1
