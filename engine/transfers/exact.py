"""The model for CP-SAT: a legal start, the bound at fault if there is none, and proofs.

Passengers pick one of the trains that they can reach. Minimising makes that the next one, so no
constraint has to say so, and no large constant is needed.
"""

import math
import threading
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ortools.sat.python import cp_model

from trainpath.engine.solving.interrupts import Tick
from trainpath.engine.transfers.model import EVENING_S, Model
from trainpath.engine.transfers.shifts import Arc


class SolveLimits(NamedTuple):
    seconds: float
    effort: float | None  # in CP-SAT's deterministic time, for an answer that repeats
    seed: int
    stop: Callable[[], bool]


class ExactResult(NamedTuple):
    by_s: list[int] | None
    bound: float = 0.0
    proven: bool = False  # optimal, or without `by_s` impossible
    culprit: int | None = None  # the regularity that cannot hold


def regular_start(model: Model, limits: SolveLimits, tick: Tick) -> ExactResult:
    """Find any shifts that keep the arcs and the regularities, or the regularity at fault."""
    for name_fault in False, True:
        sat, shifts = _bounds(model, tick)
        holds = _regularities(model, sat, shifts)
        for shift in shifts:
            sat.add_hint(shift, 0)
        # Assumptions tell which is at fault, but slow the search.
        if name_fault:
            sat.add_assumptions(holds)
        else:
            sat.add_bool_and(holds)
        solver, status = _solve(sat, limits)
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return ExactResult([solver.value(shift) for shift in shifts])
        if status != cp_model.INFEASIBLE:
            return ExactResult(None, proven=name_fault)
    core = set(solver.sufficient_assumptions_for_infeasibility())
    return ExactResult(
        None, proven=True, culprit=next(k for k, h in enumerate(holds) if h.index in core)
    )


def solve_exactly(
    model: Model, hint_s: Sequence[int], limits: SolveLimits, tick: Tick
) -> ExactResult:
    """Find the shifts with the least waiting and prove it, or else bound it."""
    sat, shifts = _bounds(model, tick)
    sat.add_bool_and(_regularities(model, sat, shifts))
    terms = []
    for choice in model.choices:
        tick()
        ranges_s = list(model.waits_s(choice))
        most_s = max(most_s for _, most_s in ranges_s)
        most_s = most_s if choice.longest_s is None else min(most_s, choice.longest_s)
        least_s, now_s = model.least_wait_s(choice), model.wait_s(choice, hint_s)
        wait = sat.new_int_var(least_s, max(least_s, most_s), "")
        sat.add_hint(wait, now_s or 0)
        picks = [sat.new_bool_var("") for _ in choice.onward]
        sat.add_exactly_one(picks)
        picked = False
        for pick, (unknown, wait_s) in zip(picks, choice.onward, strict=True):
            sat.add(wait == wait_s + shifts[unknown] - shifts[choice.arrival]).only_enforce_if(pick)
            hinted = not picked and wait_s + hint_s[unknown] - hint_s[choice.arrival] == now_s
            sat.add_hint(pick, hinted)
            picked |= hinted
        terms.append(choice.feeder.passengers * wait)
        if model.settings.even:
            square = sat.new_int_var(0, max(least_s, most_s) ** 2, "")
            sat.add_multiplication_equality(square, wait, wait)
            sat.add_hint(square, (now_s or 0) ** 2)
            terms.append(choice.feeder.passengers / EVENING_S * square)
    for shift, by_s in zip(shifts, hint_s, strict=True):
        sat.add_hint(shift, by_s)
    sat.minimize(cp_model.LinearExpr.sum(terms))
    solver, status = _solve(sat, limits)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return ExactResult(None, proven=status == cp_model.INFEASIBLE)
    bound = solver.best_objective_bound
    found = [solver.value(shift) for shift in shifts]
    return ExactResult(found, bound if math.isfinite(bound) else 0.0, status == cp_model.OPTIMAL)


def _bounds(model: Model, tick: Tick) -> tuple[cp_model.CpModel, list[cp_model.IntVar]]:
    sat = cp_model.CpModel()
    ranges_s = zip(model.earliest_s.tolist(), model.latest_s.tolist(), strict=True)
    shifts = [sat.new_int_var(least_s, most_s, "") for least_s, most_s in ranges_s]

    def keep(arc: Arc) -> cp_model.Constraint:
        tick()
        return sat.add(shifts[arc.pusher] - shifts[arc.pushed] <= arc.slack_s)

    for arc in model.arcs:
        keep(arc)
    for order in model.shifts.orders:
        swapped = sat.new_bool_var("")
        for arc in order.kept:
            keep(arc).only_enforce_if(~swapped)
        for arc in order.swapped:
            keep(arc).only_enforce_if(swapped)
    return sat, shifts


def _regularities(
    model: Model, sat: cp_model.CpModel, shifts: Sequence[cp_model.IntVar]
) -> list[cp_model.IntVar]:
    """For each, a literal that makes it hold."""
    holds = []
    for group in model.regular:
        holds.append(sat.new_bool_var(""))
        spans_s, reach_s = [span_s for *_, span_s in group.spans], 2 * model.settings.shift_s
        least = sat.new_int_var(min(spans_s) - reach_s - group.width_s, max(spans_s) + reach_s, "")
        for earlier, later, span_s in group.spans:
            over = span_s + shifts[later] - shifts[earlier] - least
            sat.add_linear_constraint(over, 0, group.width_s).only_enforce_if(holds[-1])
    return holds


def _solve(sat: cp_model.CpModel, limits: SolveLimits) -> tuple[cp_model.CpSolver, object]:
    solver, ended = cp_model.CpSolver(), threading.Event()
    parameters = solver.parameters
    parameters.num_workers, parameters.random_seed = 1, limits.seed % 2**31
    parameters.max_time_in_seconds, parameters.catch_sigint_signal = max(0, limits.seconds), False
    if limits.effort is not None:
        parameters.max_deterministic_time = limits.effort

    def watch() -> None:
        while not ended.wait(0.02):
            if limits.stop():
                solver.stop_search()

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        return solver, solver.solve(sat)
    finally:
        ended.set()
        watcher.join()
