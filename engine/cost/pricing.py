"""The one cost function: what a change of timetable costs."""

from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from trainpath.engine.cost.buffers import price_buffers
from trainpath.engine.cost.passengers import (
    LostTrip,
    Travellers,
    has_own_load,
    timed_calls,
)
from trainpath.engine.cost.signal_stops import signal_stops
from trainpath.engine.model import DAY_S, Link, Timetable, Train, change_between
from trainpath.engine.model.references import References, kept_calls
from trainpath.engine.physics.driving import Drive, TimedStretch, drive, run_in_time, schedules_of
from trainpath.engine.physics.legs import legs_of
from trainpath.engine.physics.steady import leg_kwh, signal_stop_kwh

# Where its load is only a guess, a published run is worth this many times what it costs to run.
_LEAST_WORTH = 1.25


@dataclass(frozen=True)
class RunCost:
    """The general cost of a run, or the difference of two. All but `energy_kwh` is money."""

    running: float = 0.0
    starts: float = 0.0
    time: float = 0.0  # stock and crew
    lateness: float = 0.0  # and, for an inserted train, distance from the wanted time
    energy_kwh: float = 0.0

    @property
    def total(self) -> float:
        """The money parts together."""
        return self.running + self.starts + self.time + self.lateness

    def __add__(self, other: "RunCost") -> "RunCost":
        return RunCost(**{name: value + getattr(other, name) for name, value in vars(self).items()})

    def __sub__(self, other: "RunCost") -> "RunCost":
        return RunCost(**{name: value - getattr(other, name) for name, value in vars(self).items()})


@dataclass(frozen=True, kw_only=True)
class AffectedTrain:
    """What a change does to a train that it was not about."""

    train: str
    name: str
    longest_delay_s: int
    arrival_delay_s: int
    extra_stops: int
    extra_kwh: float
    cost: float


@dataclass(frozen=True, kw_only=True)
class Cancellation:
    """What is lost where a published train is removed, cut short or runs past a stop."""

    train: str
    name: str
    passengers: float  # whose trip it no longer serves
    passenger_delay_min: float
    cost: float
    saved: float  # in energy, time and lateness, which the change's own cost is credited with


@dataclass(frozen=True, kw_only=True)
class Cost:
    """The price of a change, part by part, in the timetable's currency."""

    own: RunCost
    affected: tuple[AffectedTrain, ...] = ()
    connections: float = 0.0  # those that it breaks
    buffers: float = 0.0  # for those of a new path that are thin
    cancelled: tuple[Cancellation, ...] = ()

    @property
    def others(self) -> float:
        """What it costs the trains that it was not about."""
        return sum((train.cost for train in self.affected), 0.0)

    @property
    def cancellations(self) -> float:
        """What passengers and loads lose by the runs and stops that it takes away."""
        return sum((train.cost for train in self.cancelled), 0.0)

    @property
    def total(self) -> float:
        """All parts together. Below zero, the change is a gain."""
        return self.own.total + self.others + self.connections + self.buffers + self.cancellations


def price_change(before: Timetable, after: Timetable, *, subject: str | None = None) -> Cost:
    """The cost of going from one timetable to the other.

    Trains added, removed or cut short, and the train with the id `subject`, make up the change's
    own cost; every other train that differs is affected by it.
    """
    change, travellers = change_between(before, after), Travellers(before, after)
    own = RunCost()
    affected, cancelled = [], []
    gone: list[Train] = []
    come: list[Train] = []
    for train_id in (*change.removed, *(train.id for train in change.trains)):
        old, new = before.train_by_id.get(train_id), after.train_by_id.get(train_id)
        if old == new:
            continue
        lost = travellers.lost_trips(old) if old else []
        if old is not None and new is not None and train_id != subject and not lost:
            if _way(old) != _way(new):
                affected.append(_affected(before, old, after, new))
            continue
        own += (run := _own_change(before, old, after, new))
        if old and lost:
            cancelled.append(_cancellation(before, old, lost, run))
        if old is None or new is None or _is_as_granted(new):
            gone += [old] if old else []
            come += [new] if new else []
    missed = sum(link.passengers for link in broken_connections(before, after))
    return Cost(
        own=own,
        affected=tuple(sorted(affected, key=lambda train: -train.cost)),
        connections=missed * after.prices.per_missed_connection,
        buffers=price_buffers(after, come) - price_buffers(before, gone),
        cancelled=tuple(sorted(cancelled, key=lambda train: -train.cost)),
    )


def _cancellation(
    timetable: Timetable, train: Train, trips: list[LostTrip], run: RunCost
) -> Cancellation:
    prices, category = timetable.prices, timetable.category_of(train)
    lost = [trip for trip in trips if not trip.replaced]
    passengers = sum(trip.passengers for trip in lost)
    delay_min = sum(trip.passengers * trip.wait_s for trip in lost) / 60
    if category.passenger:
        cost = passengers * prices.per_missed_connection
        cost += delay_min / 60 * prices.per_passenger_hour
    else:
        cost = trips[0].wait_s / 60 * category.lateness_per_min
    if not has_own_load(train):
        spared = -(run.running + run.starts + run.time)
        cost = max(cost, _LEAST_WORTH * spared * len(lost) / len(trips))
    return Cancellation(
        train=train.id,
        name=train.name,
        passengers=passengers,
        passenger_delay_min=delay_min,
        # Those whom a late train leaves behind are no less late for it.
        cost=cost + max(0.0, -run.lateness),
        saved=-run.total,
    )


def _is_as_granted(train: Train) -> bool:
    """A train that is merely late has no path of its own to be judged by its buffers."""
    return all(c.planned_arrival_s is None and c.planned_departure_s is None for c in train.calls)


def _way(train: Train) -> list[tuple[str, int, int, int | None]]:
    """Another track in a station costs nothing."""
    return [(c.station, c.arrival_s, c.departure_s, c.line_track) for c in train.calls]


def is_broken(timetable: Timetable, link: Link) -> bool:
    """Whether the onward train leaves too soon for a link to be made."""
    arrival_s = timetable.train(link.from_train).calls[link.from_call].arrival_s
    departure_s = timetable.train(link.to_train).calls[link.to_call].departure_s
    return departure_s + link.days_later * DAY_S < arrival_s + link.min_s


def broken_connections(before: Timetable, after: Timetable) -> tuple[Link, ...]:
    """The connections that passengers could make before a change, and cannot after it."""
    changed = {train.id for train in change_between(before, after).trains}
    references, kept = References(before, after, changed, {}), set(after.links)
    both = before.train_by_id.keys() & after.train_by_id.keys()
    return tuple(
        now
        for link in before.links
        if link.kind == "connection"
        and not changed.isdisjoint(trains := {link.from_train, link.to_train})
        and trains <= both
        and (now := references.link(link))
        # A script may have cut a run short and left the links as they were.
        and (now in kept or link in kept)
        and is_broken(after, now)
        and not is_broken(before, link)
    )


def price_run(timetable: Timetable, train: Train) -> RunCost:
    """The general cost of one train. Its energy is that of `drive`."""
    return _time_cost(timetable, train) + _energy_cost(timetable, drive(timetable, train))


def _own_change(
    before: Timetable, old: Train | None, after: Timetable, new: Train | None
) -> RunCost:
    """Stretches that are run as before cancel out, so a small edit is quick to price."""
    was, now = _schedules(before, old), _schedules(after, new)
    if before.prices == after.prices:
        was, now = was - now, now - was
    costs = []
    for timetable, train, schedules in (before, old, was), (after, new, now):
        cost = RunCost() if train is None else _time_cost(timetable, train)
        for schedule in schedules.elements():
            alone = Drive(schedule.stretch.traction, (run_in_time(*schedule),), (0,))
            cost += _energy_cost(timetable, alone)
        costs.append(cost)
    return costs[1] - costs[0]


def _schedules(timetable: Timetable, train: Train | None) -> Counter[TimedStretch]:
    return Counter(each for _, each in schedules_of(timetable, train)) if train else Counter()


def _energy_cost(timetable: Timetable, run: Drive) -> RunCost:
    per_kwh, kwh, starts_kwh = timetable.prices.energy_per_kwh, run.energy_kwh, run.starts_kwh
    return RunCost(
        running=(kwh - starts_kwh) * per_kwh, starts=starts_kwh * per_kwh, energy_kwh=kwh
    )


def _time_cost(timetable: Timetable, train: Train) -> RunCost:
    lateness = (
        sum(late_s(train, k) for k in timed_calls(train))
        / 60
        * timetable.category_of(train).lateness_per_min
    )
    lateness += _off_wanted_s(train) / 60 * timetable.prices.off_wanted_per_min
    on_duty_s = train.arrival_s - _on_duty_from_s(train)
    return RunCost(
        time=on_duty_s / 3600 * timetable.stock_of(train).cost_per_hour, lateness=lateness
    )


def late_s(train: Train, call: int) -> int:
    """How late a train arrives at one of its calls; 0 if it is early."""
    return max(0, train.calls[call].arrival_s - train.calls[call].due_arrival_s)


def _on_duty_from_s(train: Train) -> int:
    """Stock and crew are on duty from when the train is due out, even if it is held there."""
    return min(train.departure_s, train.calls[0].due_departure_s)


def price_so_far(timetable: Timetable, train: Train, plan: Train) -> list[float]:
    """What the run has cost as it leaves each call, stops at signals that `plan` lacks included."""
    prices, stock, last = timetable.prices, timetable.stock_of(train), len(train.calls) - 1
    run, legs = drive(timetable, train), legs_of(timetable, plan)
    legs_kwh = np.diff(np.cumsum(run.supply_kwh)[run.legs]).ravel()
    for k in signal_stops(timetable, plan, train):
        legs_kwh[k] += signal_stop_kwh(stock, prices, legs[k])
    costs, so_far_s = [], 0
    for k, call in enumerate(train.calls):
        if k and (call.stop or k == last):
            so_far_s += late_s(train, k)
        on_duty_s = (call.departure_s if k < last else call.arrival_s) - _on_duty_from_s(train)
        cost = float(legs_kwh[:k].sum()) * prices.energy_per_kwh
        cost += so_far_s / 60 * timetable.category_of(train).lateness_per_min
        costs.append(cost + on_duty_s / 3600 * stock.cost_per_hour)
    return costs


def _off_wanted_s(train: Train) -> int:
    """Judged on the path as it was granted; being moved later counts as lateness instead."""
    request = train.request
    if request is None or request.wanted_s is None:
        return 0
    if request.timed == "arrival":
        return abs(train.calls[-1].due_arrival_s - request.wanted_s)
    return abs(train.calls[0].due_departure_s - request.wanted_s)


def _affected(before: Timetable, old: Train, after: Timetable, new: Train) -> AffectedTrain:
    extra, halts = _time_cost(after, new) - _time_cost(before, old), []
    if old.route == new.route:
        halts = signal_stops(before, old, new)
        extra_kwh = _hindered_kwh(before, old, after, new, halts)
    else:
        extra_kwh = drive(after, new).energy_kwh - drive(before, old).energy_kwh
    cost = extra_kwh * after.prices.energy_per_kwh + extra.time + extra.lateness
    stands = sum(c.stands for c in new.calls) - sum(c.stands for c in old.calls)
    same = [(old.calls[was], new.calls[now]) for was, now in kept_calls(old, new).items()]
    delays_s = (max(b.arrival_s - a.arrival_s, b.departure_s - a.departure_s) for a, b in same)
    return AffectedTrain(
        train=new.id,
        name=new.name,
        longest_delay_s=max(delays_s, default=0),
        arrival_delay_s=new.arrival_s - old.arrival_s,
        extra_stops=len(halts) + stands,
        extra_kwh=extra_kwh,
        cost=cost + after.prices.per_train_moved,
    )


def _hindered_kwh(
    before: Timetable, old: Train, after: Timetable, new: Train, halts: list[int]
) -> float:
    """Leg by leg at steady speeds, since a search weighs thousands of ways to move each train.

    A leg run more slowly earns no credit. That pays for regaining the speed, and keeps holding a
    train up from paying for itself.
    """
    legs, stock = legs_of(before, old), after.stock_of(new)
    kwh = sum(signal_stop_kwh(stock, after.prices, legs[k]) for k in halts)
    for leg, was, now in zip(legs, pairwise(old.calls), pairwise(new.calls), strict=True):
        then = before.stock_of(old), before.prices, leg, leg.moving_s(*was), was[0].stands
        asked = stock, after.prices, leg, leg.moving_s(*now), now[0].stands
        if asked != then:
            kwh += max(0.0, leg_kwh(*asked) - leg_kwh(*then))
    return kwh
