"""Running one method on one problem."""

import logging
import time
from collections.abc import Callable
from functools import cache

from trainpath.engine.insertion import stochastic
from trainpath.engine.insertion.auto import auto
from trainpath.engine.insertion.exact import exact
from trainpath.engine.insertion.probes import first_possible_s
from trainpath.engine.insertion.problem import NoWayError, Problem, insertion_problem
from trainpath.engine.insertion.refusal import refuse
from trainpath.engine.insertion.watch import PathWatch
from trainpath.engine.model import Network, Request, Section, Station, Timetable
from trainpath.engine.physics.stalling import StallError
from trainpath.engine.solving import Options, Proposal

_log = logging.getLogger(__name__)
# The tables are coarser than the physics, so a very tight path may turn out not to be drivable.
_ATTEMPTS = 5
_METHODS = {
    "auto": auto,
    "exact": exact,
    "genetic": stochastic.genetic,
    "montecarlo": stochastic.montecarlo,
}


def solve(
    set_up: Callable[[], Problem], base: Timetable, options: Options, *, explains: bool = True
) -> Proposal:
    """Set a problem up and search it. `base`, which the answer changes, may have one train more."""
    began_s = time.perf_counter()
    try:
        problem = set_up()  # first, so that bad input is refused without waiting for the compiler
    except (StallError, NoWayError) as error:
        return Proposal(status="none", base=base, reason=str(error), method=options.method)
    # Setting up a process's first search has loaded the physics, which is not the search's time.
    set_up_s = (time.perf_counter() - began_s) * (load_kernels.cache_info().currsize > 0)
    load_kernels(options.method)
    watch = PathWatch(base, options, time.perf_counter() - set_up_s)
    watch.explains = explains
    search(problem, watch)
    return watch.result() or refuse(problem, watch, search)


def search(problem: Problem, watch: PathWatch) -> None:
    """Run the watch's method, and again with longer legs while its path cannot be driven."""
    for attempt in range(_ATTEMPTS):
        _METHODS[watch.options.method](problem, watch)
        if watch.short_s is None or watch.stopped():
            return
        _log.info("A path could not be driven, so the search is repeated.")
        problem.allow_more_time(watch.short_s * (1 + attempt))


@cache
def load_kernels(method: str) -> None:
    """Use every kernel that a method needs once, so that no search is charged for loading it."""
    network = Network(
        stations=(Station(id="A", name="A"), Station(id="B", name="B")),
        sections=(Section(start="A", end="B", length_km=1),),
    )
    timetable = Timetable(network=network)
    request = Request(origin="A", destination="B", earliest_s=0, latest_s=0)
    options = Options(iterations=1)
    problem = insertion_problem(timetable, request, options)
    for part in ("exact", "genetic") if method == "auto" else (method,):
        _METHODS[part](problem, PathWatch(timetable, options))
    first_possible_s(problem, 0, 0)
