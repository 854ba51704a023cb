"""The one cost function: what a change of timetable costs."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from trainpath.engine.cost.energy import running_kwh, start_kwh
from trainpath.engine.cost.speeds import cruising_kmh, longest_roll_s, moving_s, regained_kmh
from trainpath.engine.model import DAY_S, Link, Prices, RollingStock, Section, Timetable, Train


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
class Cost:
    own: RunCost
    affected: tuple[AffectedTrain, ...] = ()
    connections: float = 0.0  # those that it breaks

    @property
    def others(self) -> float:
        return sum((train.cost for train in self.affected), 0.0)

    @property
    def total(self) -> float:
        return self.own.total + self.others + self.connections


def price_change(before: Timetable, after: Timetable, *, subject: str | None = None) -> Cost:
    """The cost of going from one timetable to the other.

    Trains added or removed, and the train with the id `subject`, make up the change's own cost;
    every other train that differs is affected by it.
    """
    own = RunCost()
    affected = []
    for train_id in before.train_by_id | after.train_by_id:
        old, new = before.train_by_id.get(train_id), after.train_by_id.get(train_id)
        if old is new or old == new:
            continue
        if old is not None and new is not None and train_id != subject:
            if _way(old) != _way(new):
                affected.append(_affected(before, old, after, new))
            continue
        old_cost = RunCost() if old is None else price_run(before, old)
        new_cost = RunCost() if new is None else price_run(after, new)
        own -= old_cost - new_cost
    affected.sort(key=lambda train: -train.cost)
    missed = sum(link.passengers for link in broken_connections(before, after))
    connections = missed * after.prices.per_missed_connection
    return Cost(own=own, affected=tuple(affected), connections=connections)


def _way(train: Train) -> list[tuple[str, int, int, int | None]]:
    """Another track in a station costs nothing."""
    return [(c.station, c.arrival_s, c.departure_s, c.line_track) for c in train.calls]


def is_broken(timetable: Timetable, link: Link) -> bool:
    arrival_s = timetable.train(link.from_train).calls[link.from_call].arrival_s
    departure_s = timetable.train(link.to_train).calls[link.to_call].departure_s
    return departure_s + link.days_later * DAY_S < arrival_s + link.min_s


def broken_connections(before: Timetable, after: Timetable) -> tuple[Link, ...]:
    """Those that passengers could make before the change, and cannot after it."""
    kept = set(before.links)
    return tuple(
        link
        for link in after.links
        if link.kind == "connection"
        and link in kept
        and is_broken(after, link)
        and not is_broken(before, link)
    )


def price_run(timetable: Timetable, train: Train) -> RunCost:
    prices, stock = timetable.prices, timetable.stock_of(train)
    running, starts = map(sum, zip(*_legs_kwh(timetable, train), strict=True))
    late_s = sum(max(0, c.arrival_s - c.due_arrival_s) for c in train.calls[1:-1] if c.stop)
    late_s += max(0, train.arrival_s - train.calls[-1].due_arrival_s)
    lateness = late_s / 60 * timetable.category_of(train).lateness_per_min
    lateness += _off_wanted_s(train) / 60 * prices.off_wanted_per_min
    # Stock and crew are on duty from when the train is due out, even if it is held there.
    on_duty_s = train.arrival_s - min(train.departure_s, train.calls[0].due_departure_s)
    return RunCost(
        running=running * prices.energy_per_kwh,
        starts=starts * prices.energy_per_kwh,
        time=on_duty_s / 3600 * stock.cost_per_hour,
        lateness=lateness,
        energy_kwh=running + starts,
    )


def price_so_far(timetable: Timetable, train: Train, plan: Train) -> list[float]:
    """What the run has cost as it leaves each call, stops at signals that `plan` lacks included."""
    prices, stock, last = timetable.prices, timetable.stock_of(train), len(train.calls) - 1
    halts = signal_stops(timetable, plan, train)
    costs, halted = [], 0.0
    for k, call in enumerate(train.calls):
        if k - 1 in halts:
            section = timetable.network.section(*train.route[k - 1 : k + 1])
            halted += signal_stop_kwh(stock, prices, section) * prices.energy_per_kwh
        # Lateness counts only where the train is booked to stop.
        end = call if call.stop or k == last else replace(call, planned_arrival_s=None)
        part = replace(train, calls=(*train.calls[:k], end), request=None)
        cost = price_run(timetable, part).total if k else 0.0
        since_s = call.arrival_s if k else min(call.departure_s, call.due_departure_s)
        standing_s = (call.departure_s - since_s) * (k < last)
        costs.append(cost + halted + standing_s / 3600 * stock.cost_per_hour)
    return costs


def _legs_kwh(timetable: Timetable, train: Train) -> Iterator[tuple[float, float]]:
    """For each section, the energy to run it and the energy to start into it."""
    prices, stock = timetable.prices, timetable.stock_of(train)
    for call, following in pairwise(train.calls):
        section = timetable.network.section(call.station, following.station)
        speed_kmh = cruising_kmh(stock, section, call, following)
        yield leg_kwh(stock, prices, section, call.station, speed_kmh, call.stands)


def leg_kwh(
    stock: RollingStock,
    prices: Prices,
    section: Section,
    entered_at: str,
    speed_kmh: float,
    starts: bool,
) -> tuple[float, float]:
    gradient = section.gradient_from(entered_at)
    running = running_kwh(stock, speed_kmh, section.length_km, gradient, prices.temperature_c)
    if not starts:
        return running, 0.0
    return running, start_kwh(stock, max(speed_kmh, regained_kmh(stock, section, prices)))


def signal_stop_kwh(stock: RollingStock, prices: Prices, section: Section) -> float:
    return start_kwh(stock, regained_kmh(stock, section, prices))


def signal_stops(before: Timetable, old: Train, new: Train) -> list[int]:
    """The calls after which the train now takes so long that it must have stopped on the line."""
    stock = before.stock_of(old)
    legs = zip(pairwise(old.calls), pairwise(new.calls), strict=True)
    return [
        position
        for position, (was, now) in enumerate(legs)
        if (taken_s := moving_s(stock, *now)) > moving_s(stock, *was)
        and taken_s > longest_roll_s(before, old, position)
    ]


def _off_wanted_s(train: Train) -> int:
    """Judged on the path as it was granted; being moved later counts as lateness instead."""
    request = train.request
    if request is None or request.wanted_s is None:
        return 0
    if request.timed == "arrival":
        return abs(train.calls[-1].due_arrival_s - request.wanted_s)
    return abs(train.calls[0].due_departure_s - request.wanted_s)


def _affected(before: Timetable, old: Train, after: Timetable, new: Train) -> AffectedTrain:
    extra = price_run(after, new) - price_run(before, old)
    extra_kwh, halts = extra.energy_kwh, []
    if old.route == new.route:
        # No credit for a section run more slowly, or holding a train up could pay for itself.
        legs = zip(_legs_kwh(before, old), _legs_kwh(after, new), strict=True)
        extra_kwh = sum(max(0.0, sum(now) - sum(was)) for was, now in legs)
        halts = signal_stops(before, old, new)
        for position in halts:
            section = after.network.section(*new.route[position : position + 2])
            extra_kwh += signal_stop_kwh(after.stock_of(new), after.prices, section)
    cost = extra_kwh * after.prices.energy_per_kwh + extra.time + extra.lateness
    stands = sum(c.stands for c in new.calls) - sum(c.stands for c in old.calls)
    delays_s = (
        max(now.arrival_s - was.arrival_s, now.departure_s - was.departure_s)
        for was, now in zip(old.calls, new.calls, strict=False)
    )
    return AffectedTrain(
        train=new.id,
        name=new.name,
        longest_delay_s=max(delays_s),
        arrival_delay_s=new.arrival_s - old.arrival_s,
        extra_stops=len(halts) + stands,
        extra_kwh=extra_kwh,
        cost=cost + after.prices.per_train_moved,
    )
