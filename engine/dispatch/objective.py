"""A criterion as costs on one train's operations. General cost breaks its ties."""

from functools import lru_cache
from typing import NamedTuple

from trainpath.engine.cost import criteria
from trainpath.engine.cost.passengers import alighting
from trainpath.engine.cost.signal_stops import longest_roll_s
from trainpath.engine.dispatch.runs import FreeRun
from trainpath.engine.dispatch.scene import DispatchScene, Mover
from trainpath.engine.model import Prices, RollingStock, Timetable
from trainpath.engine.model.operations import DelayCost
from trainpath.engine.physics.legs import Leg
from trainpath.engine.physics.steady import leg_kwh, signal_stop_kwh

# In money, so that the timetable's tracks are kept unless another gains something.
_OTHER_TRACK = 0.2
_COMFORT = 1e-4
_UNTOUCHABLE_PER_S = 1e5
# The time to win back a second that only a step or a peak prices, for weighing who pushes whom.
_STEP_SPREAD_S = 300


class Weights(NamedTuple):
    """What a criterion gives for one unit of each quantity."""

    money: float
    weighted_s: float = 0.0
    passenger_s: float = 0.0
    late_passenger: float = 0.0
    kwh: float = 0.0
    deviation_kwh: float = 0.0
    peak_s: float = 0.0

    @property
    def comfort(self) -> float:
        return self.money * _COMFORT

    @property
    def other_track(self) -> float:
        return self.money * _OTHER_TRACK

    @property
    def prizes_calm(self) -> bool:
        """Whether a late train may do better not to catch up."""
        return bool(self.kwh or self.deviation_kwh)


def weights_of(timetable: Timetable, criterion: str) -> Weights:
    """What a criterion gives for money, delay and energy in this timetable."""
    share = timetable.criteria.income_weight
    return {
        "cost": Weights(1.0),
        "delay": Weights(1e-4, weighted_s=1 / 60),
        "passenger-delay": Weights(1e-3, passenger_s=1 / 60),
        "late-passengers": Weights(1e-4, late_passenger=1.0),
        "blend": Weights(
            1e-5,
            late_passenger=share * criteria.income_per_passenger(timetable),
            kwh=(1 - share) * timetable.prices.energy_per_kwh,
        ),
        "energy": Weights(1e-4, deviation_kwh=1.0),
        "consecutive": Weights(1e-6, peak_s=1 / 60),
    }[criterion]


def missed_cost(timetable: Timetable, weights: Weights, passengers: int) -> float:
    """What it costs that so many passengers miss a connection."""
    each = weights.money * timetable.prices.per_missed_connection + weights.late_passenger
    return passengers * (each + weights.passenger_s * timetable.criteria.missed_wait_s)


class TrainObjective:
    """What one train's lateness, stops and speeds cost by a criterion, on now's day."""

    def __init__(
        self, scene: DispatchScene, weights: Weights, mover: Mover, untouchable: bool
    ) -> None:
        timetable, run, shift_s = scene.timetable, mover.run, mover.shift_s
        self._timetable, self.weights, self._run = timetable, weights, run
        train, guard = run.train, untouchable * weights.money * _UNTOUCHABLE_PER_S
        self.fee = weights.money * timetable.prices.per_train_moved + guard
        self.stop = weights.deviation_kwh * criteria.stop_kwh(timetable, train)
        self.catch_up = weights.deviation_kwh * timetable.criteria.catch_up_kwh
        lateness = weights.money * timetable.category_of(train).lateness_per_min / 60
        thresholds_s = criteria.thresholds_s(timetable, train) if weights.late_passenger else {}
        self.arrivals: dict[int, tuple[DelayCost, ...]] = {}
        for k, count in alighting(timetable, train).items():
            due_s = train.calls[k].due_arrival_s + shift_s
            per_s = lateness + weights.passenger_s * count + guard
            if k == len(train.calls) - 1:
                per_s += weights.money * run.stock.cost_per_hour / 3600
                per_s += weights.weighted_s * criteria.delay_weight(timetable, train)
            costs = [DelayCost(due_s, per_s)]
            if weights.late_passenger and count:
                costs.append(DelayCost(due_s + thresholds_s[k], 0, weights.late_passenger * count))
            self.arrivals[k] = tuple(costs)

    def rate(self, first_call: int) -> float:
        """Of a second lost halfway through what is left of the run."""
        ahead = [costs for k, costs in self.arrivals.items() if k >= first_call]
        later = (cost for costs in ahead[len(ahead) // 2 :] for cost in costs)
        stops = self.stop + self.catch_up + self.weights.kwh * 100
        steady = self.weights.peak_s + stops / _STEP_SPREAD_S + self.weights.money * 1e-3
        return steady + sum(cost.per_s + cost.step / _STEP_SPREAD_S for cost in later)

    def pace(self, k: int, starts: bool, added_s: int) -> tuple[tuple[int, float], ...]:
        """For the section after a call, by its time with `added_s` for starting and stopping."""
        run, train, prices = self._run, self._run.train, self._timetable.prices
        per_kwh = self.weights.money * prices.energy_per_kwh + self.weights.kwh
        halt = self.stop + per_kwh * _signal_stop_kwh(run.stock, prices, run.legs[k])
        times_s = (
            run.least_s[k],
            nominal_s(run, k),
            longest_roll_s(self._timetable, train, k, run.legs[k]),
        )
        leg = run.stock, prices, run.legs[k]
        return _pace(leg, (train.calls[k].stands, starts), times_s, added_s, per_kwh, halt)


def nominal_s(run: FreeRun, k: int) -> int:
    """The timetable's time for the section after a call, without starting and stopping."""
    return run.legs[k].moving_s(*run.train.calls[k : k + 2])


_signal_stop_kwh = lru_cache(maxsize=4096)(signal_stop_kwh)


@lru_cache(maxsize=16_384)
def _pace(
    leg: tuple[RollingStock, Prices, Leg],
    starts: tuple[bool, bool],
    times_s: tuple[int, int, int],
    added_s: int,
    per_kwh: float,
    halt: float,
) -> tuple[tuple[int, float], ...]:
    """`starts` is for the timetable and for now; the times are the least, the timetable's, and the
    longest without a stop at a signal.
    """
    least_s, planned_s, longest_s = times_s

    def kwh(time_s: int, start: bool) -> float:
        return leg_kwh(*leg, time_s, start)

    planned_kwh = kwh(planned_s, starts[0])
    points_s = {planned_s, longest_s, *(least_s + (planned_s - least_s) * n // 4 for n in range(4))}
    if starts[1] > starts[0]:
        points_s |= {planned_s + (longest_s - planned_s) * n // 16 for n in (1, 2, 4, 8)}
    points = [
        (time_s + added_s, per_kwh * max(0.0, kwh(time_s, starts[1]) - planned_kwh))
        for time_s in sorted(points_s)
        if time_s <= longest_s
    ]
    return (*points, (longest_s + added_s + 1, points[-1][1] + halt))
