"""The paper's mixed-integer programme, corrected, and its heuristic: the baseline.

α says whether a feeder's passengers can reach a connecting train. The heuristic rounds the α of
the linear relaxation, fixes them, and releases those at the border between 0 and 1 until the rest
can be solved. With time left it goes on releasing more, which the paper does not.

HiGHS cannot be interrupted, so it runs in a process of its own.
"""

import datetime
import logging
import time
from bisect import bisect_left
from collections.abc import Callable, Generator, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

from trainpath.engine.solving.processes import NoAnswerError, in_process
from trainpath.engine.transfers.model import Model, TrainChoice
from trainpath.engine.transfers.service_bounds import Regularity
from trainpath.engine.transfers.shifts import Arc, OpenOrder

if TYPE_CHECKING:
    from ortools.math_opt.python import mathopt

_HORIZON_S = 1800  # each feeder has an α for every train that leaves within this of it
_REWARD = 1e-3  # for each α of 1, so that the relaxation's α tell something


class _ProgrammeInput(NamedTuple):
    ranges_s: list[tuple[int, int]]
    arcs: list[Arc]
    orders: list[OpenOrder]
    regular: list[Regularity]
    choices: list[TrainChoice]
    seconds: float


def round_and_release(
    model: Model, seconds: float, stop: Callable[[], bool]
) -> Iterator[tuple[list[int], bool]]:
    """Retime trains by the paper's heuristic: each set of shifts, and whether it is optimal."""
    ranges_s = list(zip(model.earliest_s.tolist(), model.latest_s.tolist(), strict=True))
    choices = [_with_all_trains(model, choice) for choice in model.choices]
    problem = _ProgrammeInput(
        ranges_s, model.arcs, model.shifts.orders, model.regular, choices, seconds
    )
    try:
        with in_process(_solutions, problem, stop=stop) as ask:
            yield from iter(ask, None)
    except NoAnswerError as error:
        if not stop():
            logging.getLogger(__name__).warning("The paper's method ended early: %s.", error)


def _with_all_trains(model: Model, choice: TrainChoice) -> TrainChoice:
    transfer, visit = model.demand.transfers[choice.feeder.transfer], choice.feeder.visit
    departures = model.demand.streams.departures[transfer.leaving]
    ready_s = visit.time_s + transfer.walk_s
    from_s = ready_s + min(-_HORIZON_S, choice.onward[0][1])
    until_s = ready_s + max(_HORIZON_S, choice.onward[-1][1]) + 1
    onward = [
        (model.shifts.departure(other.train, other.call), other.time_s - ready_s)
        for other in departures[
            bisect_left(departures, (from_s,)) : bisect_left(departures, (until_s,))
        ]
        if (other.train, other.day_s) != (visit.train, visit.day_s)
    ]
    return choice._replace(onward=onward)


def _solutions(problem: _ProgrammeInput) -> Generator[tuple[list[int], bool], None, None]:
    from ortools.math_opt.python import mathopt

    end_s = time.monotonic() + problem.seconds
    mip, shifts, alphas, waiting = _programme(problem)
    integers = [variable for variable in mip.variables() if variable.integer]

    def solve(hint: Any = None) -> mathopt.SolveResult:
        # A little early, for the answer to arrive in time.
        left = datetime.timedelta(seconds=max(0.01, 0.97 * (end_s - time.monotonic()) - 0.5))
        hints = [mathopt.SolutionHint(variable_values=hint)] if hint else []
        return mathopt.solve(
            mip,
            mathopt.SolverType.HIGHS,
            params=mathopt.SolveParameters(time_limit=left, relative_gap_tolerance=0),
            model_params=mathopt.ModelSolveParameters(solution_hints=hints),
        )

    for variable in integers:
        variable.integer = False
    mip.minimize(waiting - _REWARD * mathopt.fast_sum(a for row in alphas for a in row))
    if not (relaxed := solve()).has_primal_feasible_solution():
        return
    values, hint = relaxed.variable_values(), None
    for variable in integers:
        variable.integer = True
    mip.minimize(waiting)
    for released in range(max(map(len, alphas)) + 1):
        for row in alphas:
            border = sum(values[alpha] < 1 - 1e-6 for alpha in row[:-1])
            for k, alpha in enumerate(row[:-1]):
                alpha.lower_bound = float(k >= border + released)
                alpha.upper_bound = float(k >= border - released)
        if (result := solve(hint)).has_primal_feasible_solution():
            values = hint = result.variable_values()
            whole = all(a.lower_bound < a.upper_bound for row in alphas for a in row[:-1])
            proven = whole and result.termination.reason == mathopt.TerminationReason.OPTIMAL
            yield [round(values[shift]) for shift in shifts], proven
            if proven:
                return
        if time.monotonic() > end_s - 1:
            return


def _programme(
    problem: _ProgrammeInput,
) -> "tuple[mathopt.Model, list[mathopt.Variable], list[list[mathopt.Variable]], Any]":
    from ortools.math_opt.python import mathopt

    mip = mathopt.Model()
    shifts = [mip.add_integer_variable(lb=low_s, ub=high_s) for low_s, high_s in problem.ranges_s]
    reach_s = 2 * max(max(-low_s, high_s) for low_s, high_s in problem.ranges_s) + 1
    for arc in problem.arcs:
        mip.add_linear_constraint(shifts[arc.pusher] - shifts[arc.pushed] <= arc.slack_s)
    for order in problem.orders:
        # (9a) and (9b), with the signs that make them an either-or.
        beta = mip.add_binary_variable()
        for side, lifted in (order.kept, beta), (order.swapped, 1 - beta):
            for arc in side:
                lift = (reach_s + abs(arc.slack_s)) * lifted
                mip.add_linear_constraint(
                    shifts[arc.pusher] - shifts[arc.pushed] - lift <= arc.slack_s
                )
    for group in problem.regular:
        least = mip.add_integer_variable()
        for earlier, later, span_s in group.spans:
            over = span_s + shifts[later] - shifts[earlier] - least
            mip.add_linear_constraint(lb=0, ub=group.width_s, expr=over)
    alphas, terms = [], []
    for choice in problem.choices:
        large = reach_s + max(abs(wait_s) for _, wait_s in choice.onward)
        row: list[mathopt.Variable] = []
        for unknown, wait_s in choice.onward:
            spare = wait_s + shifts[unknown] - shifts[choice.arrival]
            alpha = mip.add_binary_variable()
            wait = mip.add_variable(
                lb=0, ub=large if choice.longest_s is None else choice.longest_s
            )
            # (7), where a train that is reached to the second counts as reached.
            mip.add_linear_constraint(lb=-large, ub=-1, expr=spare - large * alpha)
            # (8), with the α of the train before: as printed, every wait would be 0.
            mip.add_linear_constraint(spare - (large * row[-1] if row else 0) <= wait)
            row.append(alpha)
            terms.append(choice.feeder.passengers * wait)
        row[-1].lower_bound = 1
        alphas.append(row)
    return mip, shifts, alphas, mathopt.fast_sum(terms)
