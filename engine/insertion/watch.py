"""Keeping time for a search, and letting only checked answers out of it."""

import logging
import math
from dataclasses import replace

from trainpath.engine.cost import Cost, price_change, price_run
from trainpath.engine.cost.buffers import price_buffers
from trainpath.engine.insertion.explain import explain
from trainpath.engine.insertion.fairing import fair, fair_moved
from trainpath.engine.insertion.problem import Problem
from trainpath.engine.model import Timetable, Train
from trainpath.engine.physics.driving import drive
from trainpath.engine.physics.timing import alone, course_of, economical_price
from trainpath.engine.physics.traction import Floats
from trainpath.engine.rules import added_conflicts
from trainpath.engine.rules.checker import close_calls
from trainpath.engine.solving import Options, Proposal
from trainpath.engine.solving.clock import Stopwatch

_log = logging.getLogger(__name__)


class PathWatch(Stopwatch):
    def __init__(self, base: Timetable, options: Options, began_s: float | None = None) -> None:
        super().__init__(options, began_s)
        self.base = base
        self.iterations = 0
        self.bound: float | None = None
        self.proven = False
        self.explains = True
        # What the last path lacked in each leg, if it could not be driven.
        self.short_s: Floats | None = None
        self._best: Proposal | None = None  # of those that do not depend on the clock
        self._shown: Proposal | None = None  # of all
        self._judged: dict[float, tuple[Proposal | None, Floats | None]] = {}
        self._quiet_until_s = 0.0

    @property
    def least_estimate(self) -> float:
        """The lowest cost so far by the search's own tables."""
        return min(self._judged, default=math.inf)

    def offer(self, problem: Problem) -> None:
        """Report a problem's best trial, unless checking has had its share of the time."""
        if self.options.progress is not None and self.seconds >= self._quiet_until_s:
            began_s = self.seconds
            self._judge(problem)
            self._quiet_until_s = self.seconds + 4 * (self.seconds - began_s)

    def take(self, problem: Problem) -> None:
        """Let a problem's best trial compete for the answer, at its true price."""
        proposal, self.short_s = self._judge(problem)
        self._best = (problem.repriced and proposal) or _cheaper(self._best, proposal)
        if self.short_s is not None:
            del self._judged[problem.best_cost]

    def result(self) -> Proposal | None:
        # Which paths were shown on the way depends on the clock, so they count only out of time.
        best = self._shown if self.over() else self._best or self._shown
        return best and replace(
            best,
            status="optimal" if self.proven else "feasible",
            seconds=self.seconds,
            iterations=self.iterations,
        )

    def _judge(self, problem: Problem) -> tuple[Proposal | None, Floats | None]:
        cost = problem.best_cost
        if cost < math.inf and cost not in self._judged:
            searched, *others = problem.best_trains()
            path, short_s = fair(problem, searched) if problem.subject["new"] else (searched, None)
            proposal = None
            if path is not None:
                trains = fair_moved(problem, self._needed(path, others), self.stopped)
                proposal, short_s = self._proposal(problem, trains), None
            self._judged[cost] = proposal, short_s
            if _cheaper(self._shown, proposal) is not self._shown:
                self._shown = proposal
                if self.options.progress is not None and proposal is not None:
                    self.options.progress(proposal)
        return self._judged.get(cost, (None, None))

    def _needed(self, path: Train, others: list[Train]) -> tuple[Train, ...]:
        """The path, and those of the moved trains that could not as well run as they were."""
        if not others:
            return (path,)
        needed = {train.id: train for train in (path, *others)}
        after = self.base.with_trains(needed.values())
        buffers = price_buffers(after, [path])
        for train in reversed(others):
            if self.over():
                break
            back = after.with_trains([self.base.train(train.id)])
            if added_conflicts(after, back):
                continue
            met = {other for c in close_calls(back, [train.id]) for other in c.trains} - {train.id}
            if not met.isdisjoint(needed):
                continue
            if (price := price_buffers(back, [path])) - buffers <= self.base.prices.per_train_moved:
                after, buffers = back, price
                del needed[train.id]
        return tuple(needed.values())

    def _proposal(self, problem: Problem, trains: tuple[Train, ...]) -> Proposal | None:
        after = self.base.with_trains(trains)
        if conflicts := added_conflicts(self.base, after):
            _log.warning("The checker rejected a path: %s", conflicts[0].text)
            self.proven = False
            return None
        price = price_change(self.base, after, subject=trains[0].id)
        return Proposal(
            status="feasible",
            base=self.base,
            trains=trains,
            cost=price,
            bound=self._bound(problem, trains[0], price),
            steps=explain(problem.timetable, after, trains[0].id) if self.explains else (),
            method=self.options.method,
            seconds=self.seconds,
            iterations=self.iterations,
            _drive=drive(after, trains[0]),
        )

    def _bound(self, problem: Problem, path: Train, price: Cost) -> float | None:
        if self.bound is None:
            return None
        if not problem.subject["new"]:
            return price.total - max(0.0, problem.best_cost - self.bound)
        above = price_run(problem.timetable, path).total - _cost_alone(problem)
        return price.own.total - max(0.0, above)


def _cheaper(one: Proposal | None, other: Proposal | None) -> Proposal | None:
    if one is None or one.cost is None:
        return other
    return other if other and other.cost and other.cost.total < one.cost.total - 1e-9 else one


def _cost_alone(problem: Problem) -> float:
    """Of the new train's cheapest run on an empty line."""
    timetable, draft = problem.timetable, problem.draft
    course = course_of(timetable, draft)
    run = alone(course, economical_price(timetable, draft))
    on_duty_s = run.run_s.sum() + sum(c.departure_s - c.arrival_s for c in draft.calls[1:-1])
    energy = course.traction.kwh * run.supply.sum() * timetable.prices.energy_per_kwh
    return float(energy + on_duty_s / 3600 * timetable.stock_of(draft).cost_per_hour)
