"""What "best" can mean for a response. Formula numbers are Davydov and Mishra's."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from trainpath.engine.cost.pricing import Cost, broken_connections
from trainpath.engine.cost.signal_stops import signal_stops
from trainpath.engine.model import DAY_S, InputError, Timetable, Train
from trainpath.engine.physics.legs import legs_of


class Criterion(NamedTuple):
    field: str  # of `Scores`
    label: str
    unit: str  # empty for money


CRITERIA = {
    "cost": Criterion("cost", "General cost", ""),
    "delay": Criterion("weighted_delay_min", "Weighted delay", "min"),
    "passenger-delay": Criterion("passenger_delay_min", "Passenger delay", "min"),
    "late-passengers": Criterion("late_passengers", "Late passengers", "people"),
    "blend": Criterion("blend", "Income and energy", ""),
    "energy": Criterion("deviation_kwh", "Energy of deviations", "kWh"),
    "consecutive": Criterion("consecutive_delay_min", "Largest knock-on delay", "min"),
}


@dataclass(frozen=True, kw_only=True)
class Scores:
    """What a response loses against the timetable, by every criterion. Lower is better."""

    cost: float = 0.0
    weighted_delay_min: float = 0.0  # (2), at the destinations
    passenger_delay_min: float = 0.0  # (1)
    late_passengers: float = 0.0  # (6), (8)
    lost_income: float = 0.0  # (10)
    blend: float = 0.0  # (12)
    deviation_kwh: float = 0.0  # (13)
    consecutive_delay_min: float = 0.0

    def by(self, criterion: str) -> float:
        require_criterion(criterion)
        return float(getattr(self, CRITERIA[criterion].field))


def require_criterion(name: str) -> None:
    if name not in CRITERIA:
        raise InputError(f"There is no criterion '{name}'. Choose from: {', '.join(CRITERIA)}.")


def timed_calls(train: Train) -> list[int]:
    """Where lateness counts: each booked stop after the first call, and the destination."""
    last = len(train.calls) - 1
    return [k for k in range(1, last + 1) if train.calls[k].stop or k == last]


def alighting(timetable: Timetable, train: Train) -> dict[int, float]:
    """By call. Those whom no call accounts for get off evenly at the other stops."""
    total = (
        timetable.category_of(train).passengers if train.passengers is None else train.passengers
    )
    stops = {k: train.calls[k].alighting for k in timed_calls(train)}
    known = [count for count in stops.values() if count is not None]
    share = max(0, total - sum(known)) / max(1, len(stops) - len(known))
    return {k: share if count is None else count for k, count in stops.items()}


def thresholds_s(timetable: Timetable, train: Train) -> dict[int, int]:
    """By call, the least delay that counts as late."""
    criteria, category = timetable.criteria, timetable.category_of(train)
    feeds = {
        link.from_call
        for link in timetable.links
        if link.from_train == train.id and link.kind == "connection"
    }
    found = {}
    for k in timed_calls(train):
        call = train.calls[k]
        peak = any(_within(call.due_arrival_s, *span_s) for span_s in criteria.peaks_s)
        late_s = min(
            (
                rule.late_s
                for rule in criteria.thresholds
                if rule.category in (None, category.id)
                and rule.station in (None, call.station)
                and _within(call.due_arrival_s, rule.from_s, rule.until_s)
            ),
            default=category.peak_late_s if peak else category.late_s,
        )
        if k in feeds:
            late_s = min(late_s, criteria.feeder_late_s)
        found[k] = math.ceil(late_s / train.priority)  # (7)
    return found


def _within(time_s: int, from_s: int, until_s: int) -> bool:
    return (time_s - from_s) % DAY_S < until_s - from_s


def delay_weight(timetable: Timetable, train: Train) -> float:
    return timetable.category_of(train).lateness_per_min * train.priority


def stop_kwh(timetable: Timetable, train: Train) -> float:
    criteria, passenger = timetable.criteria, timetable.category_of(train).passenger
    return criteria.passenger_stop_kwh if passenger else criteria.freight_stop_kwh


def income_per_passenger(timetable: Timetable) -> float:
    return timetable.criteria.fare * timetable.criteria.elasticity


def score(before: Timetable, after: Timetable, cost: Cost, alone: Mapping[str, Train]) -> Scores:
    """`cost` is the change's price; `alone` has each disturbed train on an empty line."""
    criteria = after.criteria
    missed = sum(link.passengers for link in broken_connections(before, after))
    weighted_s, passenger_s, late = 0.0, float(missed * criteria.missed_wait_s), float(missed)
    deviation_kwh, consecutive_s = 0.0, 0
    for affected in cost.affected:
        old, new = before.train(affected.train), after.train(affected.train)
        weighted_s += delay_weight(after, new) * (_late_s(new, -1) - _late_s(old, -1))
        thresholds, unhindered = thresholds_s(before, old), alone.get(old.id, old)
        for k, count in alighting(before, old).items():
            passenger_s += count * (_late_s(new, k) - _late_s(old, k))
            late += count * (
                (_late_s(new, k) >= thresholds[k]) - (_late_s(old, k) >= thresholds[k])
            )
            consecutive_s = max(
                consecutive_s, new.calls[k].arrival_s - unhindered.calls[k].arrival_s
            )
        deviation_kwh += _deviation_kwh(before, old, new)
    lost_income = late * income_per_passenger(after)
    energy = sum(train.extra_kwh for train in cost.affected) * after.prices.energy_per_kwh
    return Scores(
        cost=cost.total,
        weighted_delay_min=weighted_s / 60,
        passenger_delay_min=passenger_s / 60,
        late_passengers=late,
        lost_income=lost_income,
        blend=criteria.income_weight * lost_income + (1 - criteria.income_weight) * energy,
        deviation_kwh=deviation_kwh,
        consecutive_delay_min=consecutive_s / 60,
    )


def _late_s(train: Train, call: int) -> int:
    return max(0, train.calls[call].arrival_s - train.calls[call].due_arrival_s)


def _deviation_kwh(before: Timetable, old: Train, new: Train) -> float:
    """Each stop that it did not make before, and one catch-up run if it is anywhere faster."""
    stops = sum(
        now.stands and not was.stands for was, now in zip(old.calls, new.calls, strict=True)
    )
    stops += len(signal_stops(before, old, new))
    legs = zip(legs_of(before, old), pairwise(old.calls), pairwise(new.calls), strict=True)
    hurries = any(leg.moving_s(*now) < leg.moving_s(*was) for leg, was, now in legs)
    return stops * stop_kwh(before, old) + hurries * before.criteria.catch_up_kwh
