"""The exact path through a pin that the mouse holds. Its set-up is kept from move to move."""

from dataclasses import replace
from functools import partial

from trainpath.engine.insertion.probes import nearest_possible_s
from trainpath.engine.insertion.problem import Problem, insertion_problem
from trainpath.engine.insertion.solver import solve
from trainpath.engine.model import Pin, Request, Timetable
from trainpath.engine.model.errors import require_range
from trainpath.engine.solving import Options, Proposal

_OPTIONS = Options(method="exact", allow_yield=False)
_SNAP_S = 6 * 3600  # a pin that no path can meet moves by at most this much
_TOWARDS_FREE = 0.1, 0.5, 1.0  # shares of the way from a pin to the path without it

_latest: tuple[Request, Problem] | None = None


def held_path(timetable: Timetable, request: Request, pin: Pin) -> Proposal:
    """Lay the path through a dragged pin, which first moves to the nearest time that is free."""
    loose = replace(request, pins=tuple(other for other in request.pins if other.call != pin.call))

    def set_up(time_s: int) -> Problem:
        problem = _loose_problem(timetable, loose)
        require_range("Pin", "the call", pin.call, 0, len(problem.draft.calls) - 1)
        free_s = nearest_possible_s(problem.twin(), pin.call, time_s, _SNAP_S)
        return problem.pinned(replace(pin, time_s=time_s if free_s is None else free_s))

    run = partial(solve, base=timetable, options=_OPTIONS, explains=False)
    held = run(partial(set_up, pin.time_s))
    # The very edge of a gap may be too tight to drive. Then the pin moves towards the free path.
    if held.blockage and held.blockage.nearest_departure_s is not None:
        free = run(lambda: _loose_problem(timetable, loose).twin())
        for share in _TOWARDS_FREE if free.trains else ():
            time_s = pin.time_s + share * (free.train.calls[pin.call].departure_s - pin.time_s)
            if (found := run(partial(set_up, round(time_s)))).trains:
                return found
    return held


def _loose_problem(timetable: Timetable, request: Request) -> Problem:
    """It is shared, so only its copies are searched."""
    global _latest
    latest = _latest
    if latest is None or latest[1].timetable is not timetable or latest[0] != request:
        latest = _latest = request, insertion_problem(timetable, request, _OPTIONS)
    return latest[1]
