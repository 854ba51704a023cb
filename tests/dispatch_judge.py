"""An independent judge: the best response to a disturbance, by any criterion, in CP-SAT.

It is written from the rules and the criteria. Of the dispatching code it uses only the forecast,
which says what has already happened, and where a train brakes for a restriction or regains its
speed. Energy enters as straight lines just below its curve, so
`bound` is a true lower bound; `value` is the judge's own response scored by the real criteria.

It takes timetables without inherited conflicts, close calls, inferred gaps, untouchable trains,
orders or named station tracks, whose trains all run within some hours of each other. One limit is
its own: no train loses over `HORIZON_S` more than the latest train of the forecast does.
"""

import math
import random
import time
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise, permutations, product
from typing import NamedTuple

import numpy as np
from disturbances import disturb
from judging import Run, link_margin_s, lower_hull, nearest_day_s, share_the_line
from ortools.sat.python import cp_model
from random_lines import random_case, with_room_to_turn

from trainpath.engine import Link, Train, check, forecast, price_change
from trainpath.engine.cost import criteria
from trainpath.engine.cost.pricing import is_broken
from trainpath.engine.cost.signal_stops import longest_roll_s
from trainpath.engine.dispatch.forecasting import LONGEST_SIGNAL_WAIT_S, Spread
from trainpath.engine.model import validate
from trainpath.engine.physics.legs import time_at_speed_s
from trainpath.engine.physics.steady import leg_kwh, signal_stop_kwh
from trainpath.engine.rules import added_conflicts
from trainpath.engine.rules.checker import close_calls
from trainpath.engine.rules.running import losses_around_s, pass_to_pass_s
from trainpath.engine.rules.runs import makes_it_stop
from trainpath.engine.rules.ways import changes_track

HORIZON_S = 4 * 3600
TOLERANCE = 0.0005  # of the value, by "cost" and "blend"; the other criteria are exact
TRIFLE = 0.001  # in the criterion's unit
_BY_ENERGY = ("cost", "blend")
_STEPS = 4  # energy is counted in whole steps, so many to the error aimed at on one section


class Verdict(NamedTuple):
    trains: tuple[Train, ...]  # those that it changes, some perhaps needlessly where that is free
    value: float  # infinite if it found no response
    bound: float  # infinite if there is none
    proven: bool


def judge_response(timetable, criterion="cost", time_limit_s=60.0):
    criteria.require_criterion(criterion)
    assert not timetable.inherited, "the judge knows nothing of inherited conflicts"
    assert not timetable.orders, "the judge takes no orders"
    assert not any(t.untouchable or any(c.track for c in t.calls) for t in timetable.trains)
    ahead = forecast(timetable)
    if not ahead.trains:
        return Verdict((), 0.0, 0.0, True)
    deadline_s = time.monotonic() + time_limit_s
    error_kwh, start = 0.1, ahead.trains
    best = Verdict((), math.inf, -math.inf, False)
    while True:
        left_s = max(0.0, deadline_s - time.monotonic())
        found = _Problem(timetable, ahead, criterion, error_kwh).solve(start, left_s)
        bound = max(best.bound, found.bound)
        best = min(found, best, key=lambda verdict: verdict.value)
        close = best.value <= bound + _allowance(criterion, bound)
        if close or not found.proven:
            return Verdict(best.trains, best.value, bound, close)
        assert criterion in _BY_ENERGY, (best.value, bound)
        # The lines lie too far below the energy's curve for so small a total.
        best, error_kwh, start = best._replace(bound=bound), error_kwh / 8, best.trains


def real_value(timetable, trains, criterion):
    """What the criteria make of these changed trains."""
    after = timetable.with_trains(trains)
    cost = price_change(timetable, after)
    return criteria.score(timetable, after, cost, _alone(timetable)).by(criterion)


def faults(timetable, trains):
    """Conflicts of the changed trains, and disturbances that an unchanged one ignores."""
    after = timetable.with_trains(trains)
    return added_conflicts(timetable, after, responding=True) or check(after)


def _alone(timetable):
    return {train.id: train for train in Spread(timetable, alone=True).trains()}


def _allowance(criterion, value):
    return max(TRIFLE, TOLERANCE * value * (criterion in _BY_ENERGY))


class _Problem:
    def __init__(self, timetable, ahead, criterion, error_kwh):
        self.timetable, self.criterion, self.error_kwh = timetable, criterion, error_kwh
        self.model, self.runs = cp_model.CpModel(), []
        expected = timetable.with_trains(ahead.trains)
        self.hold_s = HORIZON_S + max(
            late.arrival_s - timetable.train(late.id).arrival_s for late in ahead.trains
        )
        to_beat = math.inf
        runs = {train_id: course.run for train_id, course in Spread(timetable).courses.items()}
        if criterion == "cost" and not faults(timetable, ahead.trains):
            to_beat = real_value(timetable, ahead.trains, criterion)
        for train in timetable.trains:
            # No part of the cost is negative, so no train can lose more than doing nothing costs.
            per_s = timetable.stock_of(train).cost_per_hour / 3600
            per_s += timetable.category_of(train).lateness_per_min / 60
            hold_s = math.ceil(min(self.hold_s, to_beat / per_s)) if per_s else self.hold_s
            late, run = expected.train(train.id), runs.get(train.id)
            self.runs.append(_Run(self.model, timetable, train, late, ahead.now_s, hold_s, run))
        share_the_line(self.model, timetable, self.runs, margins=True)
        self.model.minimize(self._objective())

    def solve(self, start, time_limit_s):
        """`proven` says only that this model is solved."""
        hinted = self.timetable.with_trains(start)
        for run in self.runs:
            run.hint(hinted.train(run.train.id))
        solver = cp_model.CpSolver()
        solver.parameters.max_time_in_seconds = time_limit_s
        solver.parameters.num_workers = 1
        solver.parameters.absolute_gap_limit = TRIFLE / 4
        solver.parameters.relative_gap_limit = TOLERANCE / 4 * (self.criterion in _BY_ENERGY)
        status = solver.solve(self.model)
        assert status != cp_model.MODEL_INVALID, self.model.validate()
        if status == cp_model.INFEASIBLE:
            return Verdict((), math.inf, math.inf, True)
        if status == cp_model.UNKNOWN:
            return Verdict((), math.inf, 0.0, False)
        solved = (run.solved(solver) for run in self.runs)
        trains = tuple(train for train in solved if train != self.timetable.train(train.id))
        assert not (conflicts := faults(self.timetable, trains)), conflicts[0].text
        value = real_value(self.timetable, trains, self.criterion)
        bound, modelled = max(0.0, solver.best_objective_bound), solver.objective_value
        most = modelled + self._most_error()
        assert bound - TRIFLE <= value <= most + TRIFLE, (bound, value, most)
        return Verdict(trains, value, min(bound, value), status == cp_model.OPTIMAL)

    def _most_error(self):
        if self.criterion not in _BY_ENERGY:
            return 0.0
        sections = sum(len(run.sections) for run in self.runs)
        most_kwh = (2 * _STEPS + 2) * self.error_kwh / _STEPS
        return sections * most_kwh * self.timetable.prices.energy_per_kwh

    def _objective(self):
        prices, figures, runs = self.timetable.prices, self.timetable.criteria, self.runs
        match self.criterion:
            case "cost":
                missed = self._missed_passengers() * prices.per_missed_connection
                return self._energy_cost() + missed + sum(run.time_cost() for run in runs)
            case "delay":
                return sum(run.weighted_delay_min() for run in runs)
            case "passenger-delay":
                waiting_min = self._missed_passengers() * (figures.missed_wait_s / 60)
                return waiting_min + sum(run.passenger_delay_min() for run in runs)
            case "late-passengers":
                return self._late_passengers()
            case "blend":
                income = self._late_passengers() * criteria.income_per_passenger(self.timetable)
                weight = figures.income_weight
                return weight * income + (1 - weight) * self._energy_cost()
            case "energy":
                return sum(run.deviation_kwh() for run in runs)
            case "consecutive":
                return self._knock_on_s() * (1 / 60)
        raise NotImplementedError(self.criterion)

    def _energy_cost(self):
        kwh = sum(run.extra_kwh(self.error_kwh) for run in self.runs)
        return kwh * self.timetable.prices.energy_per_kwh

    def _late_passengers(self):
        return self._missed_passengers() + sum(run.late_passengers() for run in self.runs)

    def _missed_passengers(self):
        return sum(
            link.passengers * _unless(self.model, link_margin_s(link, self.runs) >= 0)
            for link in self.timetable.links
            if not link.binds and not is_broken(self.timetable, link)
        )

    def _knock_on_s(self):
        longest_s, alone = self.model.new_int_var(0, self.hold_s, ""), _alone(self.timetable)
        for run in self.runs:
            calls = alone.get(run.train.id, run.train).calls
            for k in criteria.timed_calls(run.train):
                self.model.add(longest_s >= run.arrival[k] - run.shift_s - calls[k].arrival_s)
        return longest_s


def _unless(model, *rules):
    """A literal that is true if any of the rules is broken."""
    broken = model.new_bool_var("")
    for rule in rules:
        model.add(rule).only_enforce_if(~broken)
    return broken


class _Run(Run):
    """A train from now on, which arrives at most `hold_s` late. `expected` is its forecast."""

    def __init__(self, model, timetable, train, expected, now_s, hold_s, run):
        self.expected, self.now_s = expected, now_s
        self.beside_s = {}  # the least times of the legs around a limit
        if run is not None and run.limits_kmh:
            losses_s = losses_around_s(timetable, train, run.limits_kmh)
            self.beside_s = {k: run.least_s[k] for k, lost_s in enumerate(losses_s) if lost_s}
        self.delays = [delay for delay in timetable.delays if delay.train == train.id]
        shift_s = nearest_day_s(timetable, train.departure_s, now_s)
        last_dwell_s = expected.calls[-1].departure_s - expected.arrival_s
        self.latest_s = train.arrival_s + shift_s + hold_s + last_dwell_s
        super().__init__(model, timetable, train, shift_s)
        for k in range(len(self.sections)):
            self._keep_off_the_wrong_line(k)

    def _past(self, k, event):
        return getattr(self.expected.calls[k], event) + self.shift_s < self.now_s

    def _time_range_s(self, k, event):
        if self._past(k, event):
            return (getattr(self.expected.calls[k], event) + self.shift_s,) * 2
        call = self.train.calls[k]
        kinds = ("departure",) if event == "departure_s" else ("arrival", "entry")
        marks_s = [d.shortfall_s(call) for d in self.delays if d.call == k and d.kind in kinds]
        earliest_s = getattr(call, event) + max([0, *marks_s]) + self.shift_s
        return max(self.now_s, earliest_s), self.latest_s

    def _dwell(self, k):
        call, dwell = self.train.calls[k], self.departure[k] - self.arrival[k]
        stood_s, at_an_end = call.departure_s - call.arrival_s, k in (0, len(self.sections))
        least_s = stood_s if at_an_end else call.min_dwell_s * call.stop
        for delay in self.delays:
            if (delay.call, delay.kind) == (k, "stop"):
                least_s = max(least_s, stood_s + delay.shortfall_s(call))
            if delay.call == k and makes_it_stop(self.timetable, delay) and not call.stop:
                least_s = max(least_s, 1)
        held_at_origin = k == 0 and self._past(0, "arrival_s")
        self.model.add(dwell == least_s if at_an_end and not held_at_origin else dwell >= least_s)

    def _moving_range_s(self, k):
        train, section = self.train, self.sections[k]
        call, following = train.calls[k : k + 2]
        least_s = pass_to_pass_s(self.legs[k], call)
        if train.recovery_percent is not None:
            due_stands = (c.stop or c.due_departure_s > c.due_arrival_s for c in (call, following))
            due_s = following.due_arrival_s - call.due_departure_s
            due_s -= self.legs[k].additions_s(*due_stands)
            least_s = max(least_s, math.ceil(due_s * (1 - train.recovery_percent / 100)))
        least_s = self.beside_s.get(k, min(least_s, self._booked_moving_s(k)))
        for slow in self.timetable.slow_trains:
            if slow.train == train.id and slow.covers(k):
                least_s = max(least_s, time_at_speed_s(section.length_km, slow.speed_kmh))
        most_s = self._time_range_s(k + 1, "arrival_s")[1] - self._time_range_s(k, "departure_s")[0]
        marked = any((d.call, d.kind) == (k + 1, "arrival") for d in self.delays)
        if self._past(k, "departure_s") or marked:
            return least_s, most_s
        # Else it waits in a station, if it has to wait long.
        rolling_s = max(least_s, longest_roll_s(self.timetable, train, k, self.legs[k]))
        return least_s, min(most_s, rolling_s + LONGEST_SIGNAL_WAIT_S)

    def _open_tracks(self, k):
        return {self._booked_track(k), *self.sections[k].tracks_from(self.train.route[k])}

    def _closures(self, k):
        """The margins of each closure of its own track."""
        return [margins_s for item, margins_s in self._works(k) if self._closes(item, k)]

    def _closures_on(self, k):
        return [item for item, _ in self._works(k) if self._closes(item, k)]

    def _closes(self, item, k):
        return item.speed_kmh is None and item.track in (None, self._booked_track(k))

    def _has_crossover(self, k):
        """Where that is not known, a plain halt has one only at the end of a closed track."""
        network, (before, here, after) = self.timetable.network, self.train.route[k - 1 : k + 2]
        if len(network.sections_at[here]) > 2 or changes_track(network, self.train, k):
            return True
        if network.onward_track(before, here, after, 1) is None:
            return True
        if (stated := network.station(here).crossover) is not None:
            return stated
        sides = [
            {(i.from_s, i.until_s) for i, _ in self._works(n) if i.track and not i.speed_kmh}
            for n in (k - 1, k)
        ]
        return sides[0] != sides[1] or before == after or not network.is_plain_halt(here)

    def _stretch(self, k):
        """The sections between the crossovers on either side."""
        ends = [0, *filter(self._has_crossover, range(1, len(self.sections))), len(self.sections)]
        return range(max(n for n in ends if n <= k), min(n for n in ends if n > k))

    def _line_tracks(self, k):
        if self._past(k, "departure_s"):
            return (self._booked_track(k),)
        if any(self._closures_on(n) for n in self._stretch(k)):
            return range(1, self.sections[k].tracks + 1)
        return sorted(self._open_tracks(k))

    def _keep_off_the_wrong_line(self, k):
        """Unless the same run on its own track would be in a closure before the next crossover."""
        for track in self.tracks[k].keys() - self._open_tracks(k):
            clear = [
                _unless(self.model, *(margin_s < 0 for margin_s in margins_s))
                for n in self._stretch(k)
                for margins_s in self._closures(n)
            ]
            self.model.add_bool_or(~c for c in clear).only_enforce_if(self.tracks[k][track])

    def _lost_s(self, k):
        return self.arrival[k] - self.shift_s - self.train.calls[k].arrival_s

    def time_cost(self):
        """Stock and crew, lateness, and the fee for being moved."""
        model, calls = self.model, self.train.calls
        moved = _unless(
            model,
            *(self._lost_s(k) <= 0 for k in range(len(calls))),
            *(self.departure[k] <= c.departure_s + self.shift_s for k, c in enumerate(calls)),
            *(tracks[self._booked_track(k)] == 1 for k, tracks in enumerate(self.tracks)),
        )
        late_s = sum(self._lost_s(k) for k in criteria.timed_calls(self.train))
        return (
            self.stock.cost_per_hour / 3600 * self._lost_s(-1)
            + self.timetable.category_of(self.train).lateness_per_min / 60 * late_s
            + self.timetable.prices.per_train_moved * moved
        )

    def weighted_delay_min(self):
        return criteria.delay_weight(self.timetable, self.train) / 60 * self._lost_s(-1)

    def passenger_delay_min(self):
        alighting = criteria.alighting(self.timetable, self.train)
        return sum(count / 60 * self._lost_s(k) for k, count in alighting.items())

    def late_passengers(self):
        late, thresholds_s = 0, criteria.thresholds_s(self.timetable, self.train)
        for k, count in criteria.alighting(self.timetable, self.train).items():
            call = self.train.calls[k]
            spare_s = call.due_arrival_s + thresholds_s[k] - call.arrival_s
            if spare_s > 0:
                late += count * _unless(self.model, self._lost_s(k) < spare_s)
        return late

    def _signal_stop(self, k):
        rolling_s = longest_roll_s(self.timetable, self.train, k, self.legs[k])
        return _unless(self.model, self.moving_s[k] <= rolling_s)

    def deviation_kwh(self):
        legs = range(len(self.sections))
        stops = sum(self.waits[k] for k, call in enumerate(self.train.calls) if not call.stands)
        stops += sum(self._signal_stop(k) for k in legs)
        hurries = _unless(self.model, *(self.moving_s[k] >= self._booked_moving_s(k) for k in legs))
        stop_kwh = criteria.stop_kwh(self.timetable, self.train)
        return stop_kwh * stops + self.timetable.criteria.catch_up_kwh * hurries

    def extra_kwh(self, error_kwh):
        return sum(
            self._leg_kwh(k, error_kwh / _STEPS)
            + signal_stop_kwh(self.stock, self.timetable.prices, leg) * self._signal_stop(k)
            for k, leg in enumerate(self.legs)
        )

    def _leg_kwh(self, k, step_kwh):
        """What the section after a call takes beyond its plan, rounded down."""
        call, (least_s, most_s) = self.train.calls[k], self._moving_range_s(k)
        booked_s = self._booked_moving_s(k)
        tables_kwh = _energy_tables_kwh(
            self.stock,
            self.timetable.prices,
            self.legs[k],
            max(most_s, booked_s),
        )
        planned_kwh = tables_kwh[call.stands][max(0, booked_s)]
        times_s = np.arange(least_s, most_s + 1).clip(0)
        curves = [(table_kwh[times_s] - planned_kwh) / step_kwh for table_kwh in tables_kwh]
        steps = self.model.new_int_var(0, max(0, math.ceil(curves[True].max())), "")
        # A start only adds energy, so the curve without one always holds.
        for starts in (True,) if call.stop else (False, True):
            when = [self.waits[k]] if starts and not call.stop else []
            corners = [(least_s + x, y) for x, y in _corners_below(curves[starts])]
            _keep_above(self.model, self.moving_s[k], steps, corners, when)
        return step_kwh * steps

    def hint(self, train):
        for k, call in enumerate(train.calls):
            self.model.add_hint(self.arrival[k], call.arrival_s + self.shift_s)
            self.model.add_hint(self.departure[k], call.departure_s + self.shift_s)

    def solved(self, solver):
        calls = []
        for k, call in enumerate(self.train.calls):
            times_s = (solver.value(t[k]) - self.shift_s for t in (self.arrival, self.departure))
            call = call.moved_to(*times_s)
            for track, used in self.tracks[k].items() if k < len(self.tracks) else ():
                if solver.value(used) and track != self._booked_track(k):
                    call = replace(call, line_track=track)
            calls.append(call)
        return replace(self.train, calls=tuple(calls))


@lru_cache(maxsize=128)
def _energy_tables_kwh(stock, prices, leg, most_s):
    """By the time on the move: the energy without a start, and with one."""
    return [
        np.array([leg_kwh(stock, prices, leg, time_s, starts) for time_s in range(most_s + 1)])
        for starts in (False, True)
    ]


def _corners_below(curve):
    """Whole-number corners of a line that is below the curve by 1 to 2 × `_STEPS` + 2, wherever
    the line is positive. Being 1 below lets the solver round up.
    """
    xs, spans = {0, len(curve) - 1}, [(0, len(curve) - 1)]
    while spans:
        a, b = spans.pop()
        part = curve[a : b + 1]
        chord = np.linspace(part[0], part[-1], len(part))
        off = chord.clip(0) - part.clip(0)
        if off.max() - off.min() > _STEPS:
            middle = a + int(np.abs(chord - part).argmax())
            xs.add(middle)
            spans += (a, middle), (middle, b)
    return [(x, math.floor(curve[x]) - _STEPS - 1) for x in sorted(xs)]


def _keep_above(model, x, y, corners, when):
    """y is at or above the line through the corners.

    Energy is not convex: a hauled train may use more uphill when it is slower, and no speed is
    priced above the permitted one. So where the line is above its hull, x chooses the stretch.
    """

    def above(left, right):
        (x0, y0), (x1, y1) = left, right
        return model.add((x1 - x0) * (y - y0) >= (y1 - y0) * (x - x0))

    model.add(y >= min(height for _, height in corners)).only_enforce_if(when)
    hull = list(pairwise(lower_hull(corners)))
    for left, right in hull:
        if max(left[1], right[1]) > 0:
            above(left, right).only_enforce_if(when)
    beyond = {}
    for left, right in pairwise(corners):
        if (left, right) in hull or max(left[1], right[1]) <= 0:
            continue
        for edge in left[0] - 1, right[0] - (right != corners[-1]):
            if edge not in beyond:
                beyond[edge] = model.new_bool_var("")
                model.add(x > edge).only_enforce_if(beyond[edge])
                model.add(x <= edge).only_enforce_if(~beyond[edge])
        within = beyond[left[0] - 1], ~beyond[right[0] - (right != corners[-1])]
        above(left, right).only_enforce_if([*when, *within])


def small_disturbed_case(seed, *, most_tracks=2):
    """A crowded hour of 5 to 8 trains on 4 to 7 stations, with one or two disturbances.

    If nobody acts, they make at least one train late that they do not touch themselves.
    """
    chance = random.Random(seed)
    while True:
        timetable, _, _ = random_case(
            chance.getrandbits(32), most_trains=8, spread_s=3600, tidy=True
        )
        network = timetable.network
        if (
            len(timetable.trains) < 5
            or len(network.stations) < 4
            or any(section.tracks > most_tracks for section in network.sections)
        ):
            continue
        trains = tuple(
            replace(train, untouchable=False, recovery_percent=chance.choice((None, None, 5)))
            for train in timetable.trains
        )
        timetable = replace(timetable, trains=trains, links=tuple(_links(chance, trains)))
        timetable = with_room_to_turn(timetable)
        if close_calls(timetable, timetable.train_by_id):
            continue
        timetable = disturb(timetable, chance.getrandbits(32), count=chance.randint(1, 2))
        validate(timetable)
        touched = {train for conflict in check(timetable) for train in conflict.trains}
        if any(train.id not in touched for train in forecast(timetable).trains):
            return timetable


def _links(chance, trains):
    """Turnrounds and connections that the timetable keeps, each at one station."""
    worked_on, worked_from = set(), set()
    for feeder, onward in permutations(trains, 2):
        last = len(feeder.calls) - 1
        for i, j in product(criteria.timed_calls(feeder), range(len(onward.calls) - 1)):
            arrives, leaves = feeder.calls[i], onward.calls[j]
            slack_s = leaves.departure_s - arrives.arrival_s
            if arrives.station != leaves.station or not leaves.stop or not 120 <= slack_s <= 1800:
                continue
            ends = {"from_train": feeder.id, "from_call": i, "to_train": onward.id, "to_call": j}
            free = feeder.id not in worked_on and onward.id not in worked_from
            if (i, j) == (last, 0) and free and slack_s >= 240 and chance.random() < 0.7:
                worked_on.add(feeder.id)
                worked_from.add(onward.id)
                yield Link(kind="turnround", **ends)
            elif chance.random() < 0.5:
                yield Link(
                    kind="connection",
                    min_s=120,
                    guaranteed=chance.random() < 0.25,
                    passengers=chance.choice((5, 20, 60)),
                    **ends,
                )
