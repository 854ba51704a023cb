"""Keeping time for a search, and letting only checked answers out of it."""

import logging
import math
import time
from dataclasses import replace

from trainpath.engine.cost import price_change
from trainpath.engine.insertion.explain import explain
from trainpath.engine.insertion.kernels.records import World
from trainpath.engine.insertion.kernels.trial import FAILED
from trainpath.engine.insertion.problem import Problem
from trainpath.engine.rules import added_conflicts
from trainpath.engine.solving import Options, Proposal

_log = logging.getLogger(__name__)


class Watch:
    def __init__(self, problem: Problem, options: Options, began_s: float) -> None:
        self.options = options
        self.iterations = 0
        self._problem = problem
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

    def offer(self, world: World) -> None:
        """Take the best trial of a world, unless checking has had its share of the time."""
        if self.seconds >= self._quiet_until_s:
            began_s = self.seconds
            self._take(world)
            self._quiet_until_s = self.seconds + 4 * (self.seconds - began_s)

    def result(self, world: World) -> Proposal | None:
        self._take(world)
        return self._best and replace(self._best, seconds=self.seconds, iterations=self.iterations)

    def _take(self, world: World) -> None:
        cost = float(world.state["best_cost"][0])
        if cost >= min(FAILED, self._seen_cost):
            return
        self._seen_cost = cost
        before, trains = self._problem.timetable, self._problem.best_trains(world)
        after = before.with_trains(trains)
        if conflicts := added_conflicts(before, after):
            _log.warning("The checker rejected a path: %s", conflicts[0].text)
            return
        self._best = Proposal(
            status="feasible",
            base=before,
            trains=trains,
            cost=price_change(before, after, subject=trains[0].id),
            steps=explain(before, after, trains[0].id),
            method=self.options.method,
            seconds=self.seconds,
            iterations=self.iterations,
        )
        if self.options.progress is not None:
            self.options.progress(self._best)
