"""Keeping time for a synchronisation, and letting only checked answers out of it."""

import logging
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

from trainpath.engine.cost import price_change
from trainpath.engine.rules import added_conflicts
from trainpath.engine.solving import Options
from trainpath.engine.solving.clock import Stopwatch
from trainpath.engine.solving.memory import collector_paused
from trainpath.engine.transfers.answers import Synchronisation
from trainpath.engine.transfers.model import Model
from trainpath.engine.transfers.streams import Streams
from trainpath.engine.transfers.waits import measure

_log = logging.getLogger(__name__)


class SyncWatch(Stopwatch):
    def __init__(
        self, model: Model, options: Options, nothing: Synchronisation, began_s: float
    ) -> None:
        super().__init__(options, began_s)
        self.model, self._nothing = model, nothing
        self.iterations, self.proven, self.fault = 0, False, ""
        self.bound = sum(
            choice.feeder.passengers * model.counted(model.least_wait_s(choice))
            for choice in model.choices
        )
        self._passengers = sum(choice.feeder.passengers for choice in model.choices)
        unmoved_s = [0] * model.shifts.count
        self._before = sum(
            choice.feeder.passengers * model.counted(model.wait_s(choice, unmoved_s) or 0)
            for choice in model.choices
        )
        self.cost, self.best_s = math.inf, unmoved_s
        self._checked: Synchronisation | None = None
        self._is_checked, self._quiet_until_s = True, 0.0

    @property
    def listening(self) -> bool:
        """Checking and telling an answer get a tenth of the time."""
        return self.options.progress is not None and self.seconds >= self._quiet_until_s

    def offer(self, by_s: Sequence[int]) -> None:
        """Shifts that keep the arcs and regularities."""
        began_s = self.seconds
        cost = self.model.cost(by_s)
        tidier = cost < self.cost + 1e-6 and sum(map(abs, by_s)) < sum(map(abs, self.best_s))
        if cost < self.cost - 1e-6 or tidier:
            self.cost, self.best_s, self._is_checked = cost, list(by_s), False
        if self.listening and self.options.progress is not None:
            if not self._is_checked and (found := self._check()) is not None:
                self.options.progress(found)
            self._quiet_until_s = self.seconds + 9 * (self.seconds - began_s)

    def result(self) -> Synchronisation:
        found = self._checked if self._is_checked else self._check()
        if found is not None and found.trains:
            return self._figured(found, "optimal" if self.proven else "feasible")
        if self.fault or self.cost == math.inf:
            reason = self.fault or "No timetable within the bounds was found in the time given."
            return replace(self._nothing, reason=reason, impossible=True, seconds=self.seconds)
        if not self.model.shifts.trains:
            reason = "The trains are all untouchable, disturbed or already on their way."
        elif self.proven:
            reason = "No change within the bounds shortens the waits."
        else:
            reason = "No change that shortens the waits was found in the time given."
        return self._figured(replace(self._nothing, reason=reason), "none")

    def _check(self) -> Synchronisation | None:
        self._is_checked = True
        base, demand = self._nothing.base, self.model.demand
        if not any(self.best_s):
            self._checked = None
            return None
        with collector_paused():
            trains = self.model.shifts.retimed(self.best_s)
            after = base.with_trains(trains)
            if conflicts := added_conflicts(base, after):
                _log.warning("The checker rejected a synchronisation: %s", conflicts[0].text)
                self.proven = False
                return self._checked
            found = replace(
                self._nothing,
                trains=trains,
                cost=price_change(base, after),
                after=measure(demand, Streams(after, demand.span_s)),
                objective_s=self.cost / self._passengers,
            )
        self._checked = self._figured(found, "feasible")
        return self._checked

    def _figured(
        self, found: Synchronisation, status: Literal["optimal", "feasible", "none"]
    ) -> Synchronisation:
        objective_s = found.objective_s if found.trains else self._before / self._passengers
        return replace(
            found,
            status=status,
            objective_before_s=self._before / self._passengers,
            objective_s=objective_s,
            bound_s=objective_s if self.proven else min(objective_s, self.bound / self._passengers),
            seconds=self.seconds,
            iterations=self.iterations,
        )
