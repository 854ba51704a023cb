"""A train's profit along its route: planned, actual and adjusted, as in the paper's figure 2."""

from dataclasses import dataclass, field, replace

from trainpath.engine.analysis.flow.economy import spread_spare_time
from trainpath.engine.cost import price_change
from trainpath.engine.cost.pricing import price_so_far
from trainpath.engine.dispatch import forecast, respond
from trainpath.engine.model import InputError, Timetable, Train
from trainpath.engine.model.errors import require_range
from trainpath.engine.rules.checker import unanswered_conflicts
from trainpath.engine.solving import Options

USUAL_MARGIN = 0.25  # made up: without a figure, the income is the planned cost and this much more


@dataclass(frozen=True, kw_only=True)
class Profit:
    """A train's profit at each call: the income for the distance so far, less the cost so far."""

    train: Train = field(repr=False)
    income: float
    distances_km: tuple[float, ...]
    planned: tuple[float, ...]
    actual: tuple[float, ...]
    adjusted: tuple[float, ...]
    adjustment: str  # what was done, in words; empty if nothing could be
    others: float = 0.0  # what that saves the other trains

    @property
    def gain(self) -> float:
        """ΔB of the adjustment, for this train."""
        return self.adjusted[-1] - self.actual[-1]

    @property
    def verdict(self) -> str:
        lost = self.planned[-1] - self.actual[-1]
        text = f"It loses {lost:,.0f} against its plan. " if lost >= 0.5 else ""
        if not self.adjustment:
            return f"{text}No adjustment gains anything."
        text += f"ΔB is {self.gain:+z,.0f} from {self.adjustment}"
        others = f", and {self.others:+,.0f} for other trains" if round(self.others) else ""
        return f"{text}{others}."


def profit_curve(
    timetable: Timetable, train: str, income: float | None = None, options: Options | None = None
) -> Profit:
    """Follow a train's profit along its route: as planned, as it runs, and as adjusted.

    With an unanswered disturbance, actual is the forecast and adjusted the best response.
    Otherwise actual is the train's present times, and adjusted has its spare time spread.
    """
    options, now = replace(options or Options(), progress=None), timetable.train(train)
    require_range(f"Train {now.name}", "the income", income, 0, 1e9)
    calls = tuple(call.moved_to(call.due_arrival_s, call.due_departure_s) for call in now.calls)
    plan = replace(now, calls=calls)
    actual, others = timetable, 0.0
    if unanswered_conflicts(timetable):
        actual = timetable.with_trains(forecast(timetable).trains)
        response = respond(timetable, options)
        if response.status == "none":
            raise InputError(f"There is no response to the disturbances. {response.reason}")
        adjusted, adjustment = response.apply(timetable), "the dispatcher's best response"
        for after, sign in (actual, 1), (adjusted, -1):
            cost = price_change(timetable, after, subject=now.id)
            others += sign * (cost.total - cost.own.total)
    else:
        economy = spread_spare_time(timetable, [now], options)
        adjusted = timetable.with_trains(economy.trains)
        adjustment = "spreading its spare time" if economy.trains else ""
    distances_km = timetable.network.distances_km(now.route)
    if income is None:
        income = (1 + USUAL_MARGIN) * price_so_far(timetable, plan, plan)[-1]
    shares = [km / distances_km[-1] if distances_km[-1] else 1.0 for km in distances_km]

    def curve(run: Train, beside: Train) -> tuple[float, ...]:
        costs = price_so_far(timetable, run, beside)
        return tuple(income * share - cost for share, cost in zip(shares, costs, strict=True))

    # A train that is only eased has not stopped at a signal, however slowly it rolls.
    eased = adjusted.train(now.id) if actual is timetable and now == plan else plan
    return Profit(
        train=now,
        income=income,
        distances_km=tuple(distances_km),
        planned=curve(plan, plan),
        actual=curve(actual.train(now.id), plan),
        adjusted=curve(adjusted.train(now.id), eased),
        adjustment=adjustment,
        others=others,
    )
