"""The searches' entry points. Numba is loaded when one is first called, not on import."""

import time
from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING

from trainpath.engine.model import (
    Delay,
    InputError,
    Network,
    Request,
    Section,
    Station,
    Timetable,
)
from trainpath.engine.solving import Options, Proposal

if TYPE_CHECKING:
    from trainpath.engine.insertion.problem import Problem

METHODS = ("auto", "genetic", "montecarlo")


def insert(timetable: Timetable, request: Request, options: Options | None = None) -> Proposal:
    """The cheapest path found for one more train. The timetable is not changed."""
    from trainpath.engine.insertion.problem import insertion_problem

    chosen = _checked(options)
    return _solve(lambda: insertion_problem(timetable, request, chosen), chosen)


def correct_delay(timetable: Timetable, delay: Delay, options: Options | None = None) -> Proposal:
    """The cheapest way on for a delayed train, from the station where it is held."""
    from trainpath.engine.insertion.problem import delay_problem

    chosen = _checked(options)
    return _solve(lambda: delay_problem(timetable, delay, chosen), chosen)


@cache
def warm_up() -> None:
    """Load the compiled kernels; the very first time on a machine, compile them."""
    from trainpath.engine.insertion.problem import insertion_problem

    network = Network(
        stations=(Station(id="A", name="A"), Station(id="B", name="B")),
        sections=(Section(start="A", end="B", length_km=1),),
    )
    request = Request(origin="A", destination="B", earliest_s=0, latest_s=0)
    for method in METHODS:
        problem = insertion_problem(Timetable(network=network), request, Options())
        _search(problem, Options(method=method, iterations=1), time.perf_counter())


def _checked(options: Options | None) -> Options:
    options = options or Options()
    if options.method not in METHODS:
        raise InputError(
            f"There is no method '{options.method}'. Choose from: {', '.join(METHODS)}."
        )
    return options


def _solve(set_up: Callable[[], "Problem"], options: Options) -> Proposal:
    began_s = time.perf_counter()
    problem = set_up()  # first, so that bad input is refused without waiting for the compiler
    set_up_s = time.perf_counter() - began_s
    warm_up()
    return _search(problem, options, time.perf_counter() - set_up_s)


def _search(problem: "Problem", options: Options, began_s: float) -> Proposal:
    from trainpath.engine.insertion import stochastic
    from trainpath.engine.insertion.refusal import refuse
    from trainpath.engine.insertion.watch import Watch

    watch = Watch(problem, options, began_s)
    run = stochastic.montecarlo if options.method == "montecarlo" else stochastic.genetic
    run(problem, watch)
    return watch.result(problem.world) or refuse(problem, watch)
