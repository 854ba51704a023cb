"""Keeping time for a search, and letting only checked answers out of it."""

import logging
import math
import time
from dataclasses import replace

from trainpath.engine.cost import price_change
from trainpath.engine.insertion.explain import explain
from trainpath.engine.insertion.problem import Problem
from trainpath.engine.model import Timetable
from trainpath.engine.rules import added_conflicts
from trainpath.engine.solving import Options, Proposal

_log = logging.getLogger(__name__)


class Watch:
    def __init__(self, base: Timetable, options: Options, began_s: float) -> None:
        self.base, self.options = base, options
        self.iterations = 0
        self.bound: float | None = None
        self.proven = False
        self._began_s = began_s
        self._best: Proposal | None = None
        self._seen_cost = math.inf
        self._quiet_until_s = 0.0

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._began_s

    @property
    def stopped(self) -> bool:
        return self.options.stop is not None and self.options.stop()

    def over(self) -> bool:
        return self.stopped or self.seconds >= self.options.time_limit_s

    def offer(self, problem: Problem) -> None:
        """Report a problem's best trial, unless checking has had its share of the time."""
        if self.options.progress is not None and self.seconds >= self._quiet_until_s:
            began_s = self.seconds
            self.take(problem)
            self._quiet_until_s = self.seconds + 4 * (self.seconds - began_s)

    def result(self) -> Proposal | None:
        return self._best and replace(
            self._best,
            status="optimal" if self.proven else "feasible",
            seconds=self.seconds,
            iterations=self.iterations,
        )

    def take(self, problem: Problem) -> None:
        cost = problem.best_cost
        if cost >= self._seen_cost:
            return
        self._seen_cost = cost
        trains = problem.best_trains()
        after = self.base.with_trains(trains)
        if conflicts := added_conflicts(self.base, after):
            _log.warning("The checker rejected a path: %s", conflicts[0].text)
            self.proven = False
            return
        price = price_change(self.base, after, subject=trains[0].id)
        self._best = Proposal(
            status="feasible",
            base=self.base,
            trains=trains,
            cost=price,
            bound=None if self.bound is None else price.total - max(0.0, cost - self.bound),
            steps=explain(problem.timetable, after, trains[0].id),
            method=self.options.method,
            seconds=self.seconds,
            iterations=self.iterations,
        )
        if self.options.progress is not None:
            self.options.progress(self._best)
