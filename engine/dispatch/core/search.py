"""The core for plain trains of operations. Numba is loaded on the first call."""

import logging
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from typing import Literal

from trainpath.engine.dispatch.core.problem import DispatchProblem
from trainpath.engine.model.operations import Event, Hold, Operation, Trains
from trainpath.engine.rules.operations import events_cost, first_fault
from trainpath.engine.solving import Options
from trainpath.engine.solving.clock import Stopwatch

_log = logging.getLogger(__name__)


@dataclass(frozen=True, kw_only=True)
class EventSchedule:
    """Status "none" means that none was found, which does not prove that there is none."""

    status: Literal["optimal", "feasible", "none"]
    events: tuple[Event, ...] = field(default=(), repr=False)
    cost: int | None = None
    bound: int = 0  # every train alone on the line
    seconds: float = 0.0  # of search, without loading or compiling
    iterations: int = 0


def schedule(
    trains: Trains, options: Options | None = None, found: Callable[[float], None] | None = None
) -> EventSchedule:
    """Find routes, orders and times for all trains. `found` hears each lower cost.

    Of the options, the seed, the two limits and `stop` apply.
    """
    if not trains:
        return EventSchedule(status="optimal", cost=0)
    _load_kernels()
    return _search(trains, options or Options(), found or (lambda _: None))


def _search(trains: Trains, options: Options, found: Callable[[float], None]) -> EventSchedule:
    from trainpath.engine.dispatch.core.graph import events_of, make_graph
    from trainpath.engine.dispatch.core.islands import Islands

    clock = Stopwatch(options)
    graph = make_graph(DispatchProblem(trains=trains))
    islands = Islands(graph, clock, found)
    *_, plan = islands.search()
    events = None if plan is None else events_of(graph, plan)
    if events is not None and (fault := first_fault(trains, events)):
        _log.warning("The checker rejected a schedule: %s", fault)
        events = None
    cost, bound = None if events is None else events_cost(trains, events), round(islands.bound)
    return EventSchedule(
        status="none" if cost is None else "optimal" if cost <= bound else "feasible",
        events=events or (),
        cost=cost,
        bound=bound,
        seconds=clock.seconds,
        iterations=islands.iterations,
    )


@cache
def _load_kernels() -> None:
    # Two trains on one place at once have no schedule, so every kernel gets its turn.
    stuck = (Operation(latest_s=0, least_s=1, holds=(Hold("track"),), successors=(1,)), Operation())
    _search((stuck, stuck), Options(iterations=2, time_limit_s=1e6), lambda _: None)
