"""What "best" can mean for a response. Formula numbers are Davydov and Mishra's."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from trainpath.engine.cost.passengers import Travellers, alighting, timed_calls
from trainpath.engine.cost.pricing import Cost, broken_connections, late_s
from trainpath.engine.cost.signal_stops import signal_stops
from trainpath.engine.model import DAY_S, InputError, Timetable, Train
from trainpath.engine.model.references import kept_calls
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
        """The score under one criterion, named as on the command line."""
        require_criterion(criterion)
        return float(getattr(self, CRITERIA[criterion].field))


def require_criterion(name: str) -> None:
    """Refuse a criterion that there is not, naming those that there are."""
    if name not in CRITERIA:
        raise InputError(f"There is no criterion '{name}'. Choose from: {', '.join(CRITERIA)}.")


def thresholds_s(timetable: Timetable, train: Train) -> dict[int, int]:
    """The least delay that counts as late, at each call where lateness counts."""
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
        least_s = min(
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
            least_s = min(least_s, criteria.feeder_late_s)
        found[k] = math.ceil(least_s / train.priority)  # (7)
    return found


def _within(time_s: int, from_s: int, until_s: int) -> bool:
    return (time_s - from_s) % DAY_S < until_s - from_s


def delay_weight(timetable: Timetable, train: Train) -> float:
    """What a minute of a train's delay weighs, by its category and priority (2)."""
    return timetable.category_of(train).lateness_per_min * train.priority


def stop_kwh(timetable: Timetable, train: Train) -> float:
    """The field figure for the energy of one unplanned stop (13)."""
    criteria, passenger = timetable.criteria, timetable.category_of(train).passenger
    return criteria.passenger_stop_kwh if passenger else criteria.freight_stop_kwh


def income_per_passenger(timetable: Timetable) -> float:
    """The income lost on each passenger who arrives late (10)."""
    return timetable.criteria.fare * timetable.criteria.elasticity


def score(before: Timetable, after: Timetable, cost: Cost, alone: Mapping[str, Train]) -> Scores:
    """Judge a change by every criterion.

    `cost` is its price, and `alone` has each disturbed train on an empty line.
    """
    criteria = after.criteria
    missed = sum(link.passengers for link in broken_connections(before, after))
    weighted_s, passenger_s, late = 0.0, float(missed * criteria.missed_wait_s), float(missed)
    deviation_kwh, consecutive_s = 0.0, 0
    travellers = Travellers(before, after)
    for train_id in [each.train for each in cost.affected] + [e.train for e in cost.cancelled]:
        old, new = before.train(train_id), after.train_by_id.get(train_id)
        kept, staying = kept_calls(old, new), alighting(before, old)
        thresholds, unhindered = thresholds_s(before, old), alone.get(old.id, old)
        trips = travellers.lost_trips(old)
        for trip in trips:
            staying[trip.alights] = max(0.0, staying[trip.alights] - trip.passengers)
        # As with a missed connection, they count as late however soon the next train comes.
        if lost := [trip for trip in trips if not trip.replaced]:
            passenger_s += sum(trip.passengers * trip.wait_s for trip in lost)
            late += sum(
                t.passengers for t in lost if late_s(old, t.alights) < thresholds[t.alights]
            )
            longest_s = max(trip.wait_s for trip in lost)
            weighted_s += delay_weight(before, old) * longest_s
            consecutive_s = max(consecutive_s, longest_s)
            deviation_kwh += stop_kwh(before, old)
        if new is None:
            continue
        if (last := len(old.calls) - 1) in kept:
            weighted_s += delay_weight(after, new) * (late_s(new, kept[last]) - late_s(old, last))
        for k in filter(kept.__contains__, staying):
            was_s, now_s = late_s(old, k), late_s(new, kept[k])
            passenger_s += staying[k] * (now_s - was_s)
            late += staying[k] * ((now_s >= thresholds[k]) - (was_s >= thresholds[k]))
            behind_s = new.calls[kept[k]].arrival_s - unhindered.calls[k].arrival_s
            consecutive_s = max(consecutive_s, behind_s)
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


def _deviation_kwh(before: Timetable, old: Train, new: Train) -> float:
    """Each stop that it did not make before, and one catch-up run if it is anywhere faster."""
    if old.route != new.route:
        stood = {now for was, now in kept_calls(old, new).items() if old.calls[was].stands}
        stops = sum(call.stands and k not in stood for k, call in enumerate(new.calls[1:-1], 1))
        return stops * stop_kwh(before, old)
    stops = sum(
        now.stands and not was.stands for was, now in zip(old.calls, new.calls, strict=True)
    )
    stops += len(signal_stops(before, old, new))
    legs = zip(legs_of(before, old), pairwise(old.calls), pairwise(new.calls), strict=True)
    hurries = any(leg.moving_s(*now) < leg.moving_s(*was) for leg, was, now in legs)
    return stops * stop_kwh(before, old) + hurries * before.criteria.catch_up_kwh
