"""How many more paths fit without moving anybody: the line is filled, earliest path first."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from trainpath.engine.insertion import insert
from trainpath.engine.model import InputError, Request, Timetable, Train
from trainpath.engine.solving import Options

LOWER_BOUND_NOTE = (
    "Paths are laid one after another, earliest first, so the count is a lower bound: "
    "another arrangement may fit more."
)


@dataclass(frozen=True)
class Filling:
    paths: tuple[Train, ...]  # in order of departure; together they pass the checker
    complete: bool  # False if it was stopped
    reason: str = ""  # why not even one fits


def fill_line(
    timetable: Timetable,
    request: Request,
    stop: Callable[[], bool] = lambda: False,
    found: Callable[[Train], None] = lambda _: None,
    spacing_s: int = 0,
) -> Filling:
    """Fill the line with as many more paths as fit, which leave at least `spacing_s` apart.

    Each leaves at the first second in the request's window at which one can.
    """
    request = replace(request, timed="departure", wanted_s=None, pins=(), name="")
    # What fits is asked for, so no path is to leave room for the sake of a buffer.
    timetable = replace(timetable, prices=replace(timetable.prices, buffer_s=0))
    options = Options(method="exact", allow_yield=False, stop=stop)
    paths: list[Train] = []
    from_s = _first_departure_s(timetable, request, options)
    while from_s is not None and not stop():
        proposal = insert(timetable, replace(request, earliest_s=from_s, latest_s=from_s), options)
        if proposal.status == "none":
            from_s += 1
        else:
            timetable = proposal.apply(timetable)
            paths.append(proposal.train)
            found(proposal.train)
            from_s += spacing_s
        try:
            from_s = _first_departure_s(timetable, replace(request, earliest_s=from_s), options)
        except InputError:  # nothing is left of the window, or of the hours that are known
            from_s = None
    # Running flat out does not find a gap that takes easing off in good time.
    while not (paths and (spacing_s or stop())):
        if (proposal := insert(timetable, request, options)).status == "none":
            if not paths:
                return Filling((), not stop(), proposal.reason)
            break
        timetable = proposal.apply(timetable)
        paths.append(proposal.train)
        found(proposal.train)
    return Filling(tuple(sorted(paths, key=lambda path: path.departure_s)), not stop())


def _first_departure_s(timetable: Timetable, request: Request, options: Options) -> int | None:
    from trainpath.engine.insertion.probes import first_possible_s
    from trainpath.engine.insertion.problem import insertion_problem

    return first_possible_s(insertion_problem(timetable, request, options), 0, request.earliest_s)
