"""The searches' entry points. Numba is loaded when one is first called, not on import."""

from collections.abc import Callable

from trainpath.engine.insertion.answers import Alternative, CostStrip
from trainpath.engine.model import Delay, Pin, Request, Timetable
from trainpath.engine.solving import Options, Proposal
from trainpath.engine.solving.options import require_method

METHODS = ("auto", "exact", "genetic", "montecarlo")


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

    The pin that it came to rest on is in the request of the proposal's train. It has no steps:
    the path is explained by the search that follows when the mouse lets go.
    """
    from trainpath.engine.insertion.holding import held_path

    return held_path(timetable, request, pin)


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
    """The options, or the usual ones, once it is sure that their method is a path search."""
    options = options or Options()
    require_method(options, METHODS)
    return options
