"""The searches' entry points. Numba is loaded when one is first called, not on import."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from trainpath.engine.insertion.answers import Alternative, CostStrip
from trainpath.engine.insertion.draft import draft_path
from trainpath.engine.model import Delay, InputError, Pin, Request, Timetable
from trainpath.engine.solving import Options, Proposal

if TYPE_CHECKING:
    from trainpath.engine.insertion.problem import Problem

METHODS = ("auto", "exact", "genetic", "montecarlo")
_TOWARDS_FREE = 0.1, 0.5, 1.0  # shares of the way from a pin to the path without it
# A pin that no path can meet moves by at most this much.
_SNAP_S = 6 * 3600


def insert(timetable: Timetable, request: Request, options: Options | None = None) -> Proposal:
    """The cheapest path found for one more train. The timetable is not changed."""
    from trainpath.engine.insertion.problem import insertion_problem
    from trainpath.engine.insertion.solver import solve

    chosen = checked(options)
    return solve(lambda: insertion_problem(timetable, request, chosen), timetable, chosen)


def correct_delay(timetable: Timetable, delay: Delay, options: Options | None = None) -> Proposal:
    """The cheapest way on for a delayed train, from the station where it is held."""
    from trainpath.engine.insertion.problem import delay_problem
    from trainpath.engine.insertion.solver import solve

    chosen = checked(options)
    return solve(lambda: delay_problem(timetable, delay, chosen), timetable, chosen)


def hold_path(timetable: Timetable, request: Request, pin: Pin) -> Proposal:
    """The exact path through one more pin, which first moves to the nearest time that is free.

    The pin that it came to rest on is in the request of the proposal's train.
    """
    from trainpath.engine.insertion.probes import nearest_possible_s
    from trainpath.engine.insertion.problem import new_train_problem
    from trainpath.engine.insertion.solver import solve

    options = Options(method="exact", allow_yield=False)
    loose = replace(request, pins=tuple(other for other in request.pins if other.call != pin.call))
    draft = draft_path(timetable, replace(loose, pins=(*loose.pins, pin)))

    def set_up(further_s: int) -> "Problem":
        problem = new_train_problem(timetable, draft, loose, options)
        time_s = nearest_possible_s(problem, pin.call, pin.time_s + further_s, _SNAP_S)
        pins = (*loose.pins, pin if time_s is None else replace(pin, time_s=time_s))
        pinned = replace(draft.request or request, pins=pins)
        return new_train_problem(timetable, replace(draft, request=pinned), pinned, options)

    held = solve(partial(set_up, 0), timetable, options)
    # The very edge of a gap may be too tight to drive. Then the pin moves towards the free path.
    if held.blockage and held.blockage.nearest_departure_s is not None:
        free = solve(
            lambda: new_train_problem(timetable, draft, loose, options), timetable, options
        )
        for share in _TOWARDS_FREE if free.trains else ():
            further_s = round(share * (free.train.calls[pin.call].departure_s - pin.time_s))
            if (found := solve(partial(set_up, further_s), timetable, options)).trains:
                return found
    return held


def repath(
    timetable: Timetable, train: str, options: Options | None = None, *, leeway_s: int = 1800
) -> Proposal:
    """Take the train with this id out, and find it a cheaper path within `leeway_s` of its own.

    It keeps its route, stops, turnrounds and guaranteed connections. The cost is the change, so a
    saving is negative; if there is none, and the train is in no conflict, the status is "none".
    """
    from trainpath.engine.insertion.repathing import better_path

    return better_path(timetable, timetable.train(train), checked(options), leeway_s)


def cost_strip(
    timetable: Timetable, request: Request, stop: Callable[[], bool] | None = None
) -> CostStrip | None:
    """The least cost of leaving in each minute of the day, other trains fixed; None if stopped.

    The request's window, wanted time and pins play no part.
    """
    from trainpath.engine.insertion.slots import sweep_day

    return sweep_day(timetable, request, stop or (lambda: False))


def alternatives(
    timetable: Timetable,
    request: Request,
    options: Options | None = None,
    *,
    cheapest: Proposal | None = None,
) -> tuple[Alternative, ...]:
    """Up to five really different paths, the cheapest first; none if there is no path.

    `cheapest` is the answer of `insert` to the same request, if the caller already has it.
    """
    from trainpath.engine.insertion.variety import find_alternatives

    chosen = checked(options)
    return find_alternatives(request, chosen, cheapest or insert(timetable, request, chosen))


def warm_up(method: str = "auto") -> None:
    """Load a method's compiled kernels; the very first time on a machine, compile them."""
    from trainpath.engine.insertion.solver import load_kernels

    load_kernels(method)


def checked(options: Options | None) -> Options:
    options = options or Options()
    if options.method not in METHODS:
        choices = ", ".join(METHODS)
        raise InputError(f"There is no method '{options.method}'. Choose from: {choices}.")
    return options
