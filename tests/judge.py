"""An independent judge: the whole insertion problem, other trains' waiting included, in CP-SAT.

It is written from the rules and the cost function, and shares nothing with the kernels. Energy
enters as the lower convex hull of its curve over the running time, so `bound` is a true lower
bound; `cost` is the judge's own timetable priced by the cost function. It takes timetables
without conflicts or limits on recovery, whose trains all run within some hours of each other.
"""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

from judging import Run, lower_hull, nearest_day_s, share_the_line
from ortools.sat.python import cp_model

from trainpath.engine import Call, Timetable, check, price_change
from trainpath.engine.cost.energy import running_kwh, start_kwh
from trainpath.engine.cost.speeds import ceiling_kmh, regained_kmh
from trainpath.engine.insertion import draft_path
from trainpath.engine.insertion.draft import crawl_s
from trainpath.engine.model import DAY_S
from trainpath.engine.rules.running import pass_to_pass_s

HORIZON_S = 4 * 3600  # the most that any train can lose
LEAST_EXTRA_STOP_S = 30
UNIT = 1000  # cost units in one of money
PER_S = 3600  # prices by the second are kept exact by scaling the objective


@dataclass(frozen=True)
class Verdict:
    status: str  # optimal, feasible, none or unknown
    bound: float = math.inf
    cost: float = math.inf
    timetable: Timetable | None = None


def judge(timetable, request, *, allow_yield=True, grid=None, time_limit_s=60.0, workers=1):
    """`grid` is a step and, for each call, one arrival and one departure time that lie on it."""
    assert not check(timetable), "the judge knows nothing of inherited conflicts"
    model = cp_model.CpModel()
    draft = draft_path(timetable, request)
    subject = _Run(model, timetable, draft, request=request)
    runs = [subject]
    for train in timetable.trains:
        shift_s = nearest_day_s(timetable, train.departure_s, draft.departure_s)
        hold_s = HORIZON_S if allow_yield and not train.untouchable else 0
        runs.append(_Run(model, timetable, train, shift_s=shift_s, hold_s=hold_s))
    if grid is not None:
        subject.keep_to_grid(*grid)
    share_the_line(model, timetable, runs)
    model.minimize(sum(run.cost() for run in runs))

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = time_limit_s
    solver.parameters.num_workers = workers
    solver.parameters.linearization_level = 2
    solver.parameters.absolute_gap_limit = 0.02 * UNIT * PER_S
    status = solver.solve(model)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Verdict("none" if status == cp_model.INFEASIBLE else "unknown")
    after = timetable.with_trains(run.solved(solver) for run in runs)
    assert not check(after), check(after)[0].text
    return Verdict(
        "optimal" if status == cp_model.OPTIMAL else "feasible",
        solver.best_objective_bound / UNIT / PER_S,
        price_change(timetable, after).total,
        after,
    )


class _Run(Run):
    """The new train, or another that may have to wait for it."""

    def __init__(self, model, timetable, train, *, request=None, shift_s=0, hold_s=0):
        self.request, self.movable = request, bool(request or hold_s)
        self.earlier_s, self.later_s = 0, hold_s
        if request:
            window_s = request.latest_s - request.earliest_s
            self.earlier_s = self.later_s = window_s + HORIZON_S
        super().__init__(model, timetable, train, shift_s)
        if request:
            self._keep_window()

    def _time_range_s(self, k, event):
        time_s = getattr(self.train.calls[k], event) + self.shift_s
        return time_s - self.earlier_s, time_s + self.later_s

    def _keep_window(self):
        request = self.request
        self.timed = self.departure[0] if request.timed == "departure" else self.arrival[-1]
        self.model.add_linear_constraint(self.timed, request.earliest_s, request.latest_s)
        for pin in request.pins:
            self.model.add(self.departure[pin.call] == pin.time_s)

    def keep_to_grid(self, step_s, times_s):
        for k, (arrival_s, departure_s) in enumerate(times_s):
            for time, on_grid_s, applies in (
                (self.arrival[k], arrival_s, self.stands[k] if k else 0),
                (self.departure[k], departure_s, k < len(self.sections)),
            ):
                steps = self.model.new_int_var(-DAY_S, DAY_S, "")
                self.model.add(time == on_grid_s + step_s * steps).only_enforce_if(applies)

    def _dwell(self, k):
        call, model = self.train.calls[k], self.model
        dwell, stood_s = self.departure[k] - self.arrival[k], call.departure_s - call.arrival_s
        if k in (0, len(self.sections)):
            model.add(dwell == stood_s)
        elif call.stop:
            model.add(dwell >= call.min_dwell_s)
        else:
            least_s = min(LEAST_EXTRA_STOP_S, stood_s or LEAST_EXTRA_STOP_S)
            model.add(dwell >= least_s).only_enforce_if(self.waits[k])

    def _moving_range_s(self, k):
        call, following = self.train.calls[k : k + 2]
        section, supplement = self.sections[k], self.train.supplement_percent
        slowest_s = crawl_s(self.timetable, self.stock, section, call.station)
        least_s = pass_to_pass_s(self.stock, section, call, following, supplement)
        return least_s, max(slowest_s, self._booked_moving_s(k))

    def _line_tracks(self, k):
        if self.request:
            return self.sections[k].tracks_from(self.train.route[k])
        return (self._booked_track(k),)

    def cost(self):
        if not self.movable:
            return 0
        prices, calls = self.timetable.prices, self.train.calls
        energy = PER_S * sum(self._energy(k) for k in range(len(self.sections)))
        per_s = round(self.stock.cost_per_hour * UNIT)
        if self.request:
            off_s = 0 if self.request.wanted_s is None else self._over(self.request.wanted_s)
            on_duty_s = self.arrival[-1] - self.departure[0]
            return energy + per_s * on_duty_s + round(prices.off_wanted_per_min * 60 * UNIT) * off_s
        late_s = [a - c.arrival_s - self.shift_s for a, c in zip(self.arrival, calls, strict=True)]
        held_s = [
            d - c.departure_s - self.shift_s for d, c in zip(self.departure, calls, strict=True)
        ]
        moved = self.model.new_bool_var("")
        for lost_s in late_s + held_s:
            self.model.add(lost_s == 0).only_enforce_if(~moved)
        at_stops_s = late_s[-1] + sum(late_s[k] for k in range(1, len(calls) - 1) if calls[k].stop)
        lateness = round(self.timetable.category_of(self.train).lateness_per_min * 60 * UNIT)
        fee = round(prices.per_train_moved * UNIT * PER_S)
        return energy + per_s * late_s[-1] + lateness * at_stops_s + fee * moved

    def _over(self, wanted_s):
        off_s = self.model.new_int_var(0, DAY_S, "")
        self.model.add(off_s >= self.timed - wanted_s)
        self.model.add(off_s >= wanted_s - self.timed)
        return off_s

    def _energy(self, k):
        """The leg's energy in cost units; for another train, what it uses beyond its plan."""
        call, (least_s, most_s) = self.train.calls[k], self._moving_range_s(k)
        planned = 0 if self.request else self._leg_units(k, self._booked_moving_s(k), call.stands)
        units = self.model.new_int_var(-(10**7) if self.request else 0, 10**7, "")
        for starts in (True,) if call.stop else (False, True):
            curve = [
                (s, self._leg_units(k, s, starts) - planned) for s in range(least_s, most_s + 1)
            ]
            for (x0, y0), (x1, y1) in pairwise(lower_hull(curve)):
                cut = (x1 - x0) * (units - y0) >= (y1 - y0) * (self.moving_s[k] - x0)
                self.model.add(cut).only_enforce_if(self.stands[k] if starts else 1)
        return units

    def _leg_units(self, k, moving_s, starts):
        stock, section, prices = self.stock, self.sections[k], self.timetable.prices
        speed_kmh = min(section.length_km * 3600 / max(1, moving_s), ceiling_kmh(stock, section))
        gradient = section.gradient_from(self.train.route[k])
        kwh = running_kwh(stock, speed_kmh, section.length_km, gradient, prices.temperature_c)
        if starts:
            kwh += start_kwh(stock, max(speed_kmh, regained_kmh(stock, section, prices)))
        return math.floor(kwh * prices.energy_per_kwh * UNIT)

    def solved(self, solver):
        calls = []
        for k, call in enumerate(self.train.calls):
            times_s = [solver.value(t[k]) - self.shift_s for t in (self.arrival, self.departure)]
            if not self.request:
                calls.append(call.moved_to(*times_s))
                continue
            used = (
                t for leg in self.tracks[k : k + 1] for t, on in leg.items() if solver.value(on)
            )
            calls.append(
                Call(call.station, *times_s, call.stop, call.min_dwell_s, next(used, None))
            )
        return replace(self.train, calls=tuple(calls))
