"""An independent judge: the whole insertion problem, other trains' waiting included, in CP-SAT.

It is written from the rules, the cost function and the physics' tables of paces, and shares no
code with the kernels. Energy enters as the lower convex hull of its curve over the running time,
so `bound` is a true lower bound on the cost by those tables. `cost` is the judge's own timetable
priced by the cost function, with one continuous run. It takes timetables without conflicts,
close calls, inferred gaps or limits on recovery, whose trains all run within some hours of each
other.
"""

import math
import time
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from judging import Run, lower_hull, nearest_day_s, share_the_line
from ortools.sat.python import cp_model

from trainpath.engine import Call, Timetable, check, price_change
from trainpath.engine.insertion import draft_path
from trainpath.engine.insertion.draft import crawl_s
from trainpath.engine.insertion.headways import possible_runs
from trainpath.engine.insertion.pacing import tables_of
from trainpath.engine.insertion.problem import insertion_problem
from trainpath.engine.insertion.solver import search
from trainpath.engine.insertion.watch import PathWatch
from trainpath.engine.model import DAY_S
from trainpath.engine.physics.legs import legs_of
from trainpath.engine.physics.paces import PACES, STALLS_S
from trainpath.engine.physics.steady import leg_kwh
from trainpath.engine.physics.timing import course_of, economical_price
from trainpath.engine.rules.running import pass_to_pass_s

HORIZON_S = 4 * 3600  # the most that any train can lose
LEAST_EXTRA_STOP_S = 30
UNIT = 1000  # cost units in one of money
PER_S = 3600  # prices by the second are kept exact by scaling the objective


@dataclass(frozen=True)
class Verdict:
    status: str  # optimal, feasible, none or unknown
    bound: float = math.inf
    value: float = math.inf  # of its own timetable, by the tables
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
    lacking = share_the_line(model, timetable, runs, margins=True)
    per_thin_s = timetable.prices.per_thin_buffer_min * 60 * UNIT
    buffers = sum(round(weight * per_thin_s) * short_s for short_s, weight in lacking)
    model.minimize(buffers + sum(run.cost() for run in runs))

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
        solver.objective_value / UNIT / PER_S,
        price_change(timetable, after).total,
        after,
    )


def searched(timetable, request, options):
    """A search's proposal or None, and its least cost by the tables, as `bound` is."""
    problem = insertion_problem(timetable, request, options)
    watch = PathWatch(timetable, options, time.perf_counter())
    search(problem, watch)
    return watch.result(), watch.least_estimate


class _Run(Run):
    """The new train, or another that may have to wait for it."""

    def __init__(self, model, timetable, train, *, request=None, shift_s=0, hold_s=0):
        self.request, self.movable = request, bool(request or hold_s)
        self.new = request is not None
        self.earlier_s, self.later_s = 0, hold_s
        if request:
            window_s = request.latest_s - request.earliest_s
            self.earlier_s = self.later_s = window_s + HORIZON_S
            booked_s = tuple(leg.booked_s for leg in legs_of(timetable, train))
            self.table, self.changes, self.economical = tables_of(
                course_of(timetable, train), economical_price(timetable, train), booked_s
            )
            self.paces = [[model.new_bool_var("") for _ in range(PACES)] for _ in train.calls[1:]]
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
            for event, on_grid_s, applies in (
                (self.arrival[k], arrival_s, self.stands[k] if k else 0),
                (self.departure[k], departure_s, k < len(self.sections)),
            ):
                steps = self.model.new_int_var(-DAY_S, DAY_S, "")
                self.model.add(event == on_grid_s + step_s * steps).only_enforce_if(applies)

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
        slowest_s = crawl_s(self.timetable, self.stock, self.sections[k], self.legs[k])
        least_s = pass_to_pass_s(self.legs[k], self.train.calls[k])
        least_s = min(least_s, self._booked_moving_s(k))
        nominal_s = round(self.table["run_s"][k, self.economical]) if self.request else 0
        return least_s, max(slowest_s, self._booked_moving_s(k), nominal_s)

    def _after_change(self, k, amounts):
        """The amount for the pace before a leg and its own, unless it starts from rest."""
        taken = self.model.new_int_var(0, max(STALLS_S, int(amounts.max())), "")
        if k and not self.train.calls[k].stop:
            self.model.add(taken == 0).only_enforce_if(self.waits[k])
            for before, row in zip(self.paces[k - 1], amounts.astype(int).tolist(), strict=True):
                amount = sum(each * pace for each, pace in zip(row, self.paces[k], strict=True))
                self.model.add(taken == amount).only_enforce_if([before, ~self.waits[k]])
            return taken
        return 0

    def _regain_s(self, k):
        if not self.request:
            return 0
        if self.legs[k].stalls:
            self.model.add(self.waits[k] == 0)
        return self._after_change(k, self.changes["regain_s"][k])

    def kinds(self, k):
        """A search does not know yet how a new train will run, and allows for every way."""
        (kind,), leg = super().kinds(k), self.legs[k]
        if not self.request or kind.run is None:
            return [kind]
        booked = tuple(call.stop for call in self.train.calls[k : k + 2])
        times_s = *self._moving_range_s(k), leg.start_s, leg.stop_s
        runs = possible_runs(self.sections[k], kind.run.forward, booked, times_s)
        return [kind._replace(run=run) for run in runs]

    def _line_tracks(self, k):
        if self.request:
            free = self._has_crossover(k) and self._has_crossover(k + 1)
            return self.sections[k].tracks_from(self.train.route[k])[: None if free else 1]
        return (self._booked_track(k),)

    def cost(self):
        if not self.movable:
            return 0
        prices, calls = self.timetable.prices, self.train.calls
        leg_energy = self._paced_energy if self.request else self._extra_energy
        energy = PER_S * sum(leg_energy(k) for k in range(len(self.sections)))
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

    def _units(self, kwh):
        return np.floor(kwh * self.timetable.prices.energy_per_kwh * UNIT).astype(int)

    def _above(self, units, k, times_s, curve, when):
        hull = lower_hull(list(zip(times_s, curve.tolist(), strict=True)))
        self.model.add(units >= min(y for _, y in hull)).only_enforce_if(when)
        for (x0, y0), (x1, y1) in pairwise(hull):
            cut = (x1 - x0) * (units - y0) >= (y1 - y0) * (self.moving_s[k] - x0)
            self.model.add(cut).only_enforce_if(when)

    def _paced_energy(self, k):
        """The new train's: its pace, the change to it, and an unbooked stop at the end."""
        model, (least_s, most_s) = self.model, self._moving_range_s(k)
        units, stop = model.new_int_var(-(10**7), 10**7, ""), model.new_int_var(0, 10**7, "")
        model.add_exactly_one(self.paces[k])
        for row, pace in zip(self.table[k], self.paces[k], strict=True):
            times_s = range(max(least_s, row["least_s"]), min(most_s, row["most_s"]) + 1)
            if not times_s:
                model.add(pace == 0)
                continue
            model.add_linear_constraint(self.moving_s[k], times_s[0], times_s[-1]).only_enforce_if(
                pace
            )
            beyond = np.array(times_s) ** -2.0 - row["run_s"] ** -2
            curve = row["kwh"] + beyond * np.where(beyond > 0, row["quicker"], row["slower"])
            self._above(units, k, times_s, self._units(curve), pace)
            braked = int(self._units(row["stop_kwh"]))
            model.add(stop >= braked).only_enforce_if([pace, self.waits[k + 1]])
        return units + stop + self._after_change(k, self._units(self.changes["kwh"][k]))

    def _extra_energy(self, k):
        """Another train's: what it uses beyond its plan."""
        call, (least_s, most_s) = self.train.calls[k], self._moving_range_s(k)
        leg, times_s = (self.stock, self.timetable.prices, self.legs[k]), range(least_s, most_s + 1)
        planned_kwh = leg_kwh(*leg, self._booked_moving_s(k), call.stands)
        units = self.model.new_int_var(0, 10**7, "")
        for starts in (True,) if call.stop else (False, True):
            kwh = np.array([leg_kwh(*leg, time_s, starts) for time_s in times_s]) - planned_kwh
            self._above(units, k, times_s, self._units(kwh), self.stands[k] if starts else 1)
        return units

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
