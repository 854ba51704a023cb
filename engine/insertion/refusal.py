"""Saying why there is no path: where it is blocked, by what, and what would work."""

from collections.abc import Callable
from dataclasses import replace

from trainpath.engine.insertion.probes import first_possible_s, furthest_call, nearest_possible_s
from trainpath.engine.insertion.problem import LONGEST_DETOUR_S, Problem, new_train_problem
from trainpath.engine.insertion.watch import PathWatch
from trainpath.engine.model import InputError, Request, Timetable, Train, format_time
from trainpath.engine.model.names import listed
from trainpath.engine.rules import Conflict, added_conflicts
from trainpath.engine.solving import Blockage, Options, Proposal

_MOST_NAMED = 5
_ATTEMPTS = 12
# How much further from the window the nearest time is tried, until a search confirms one.
_FURTHER_S, _TRIALS = (0, 10, 30, 60, 120, 300, 600), 600

Search = Callable[[Problem, PathWatch], None]


def refuse(problem: Problem, watch: PathWatch, search: Search) -> Proposal:
    """Answer that there is no path, with the reason and the nearest time that works."""
    blockage = None
    if watch.stopped():
        reason = "The search was stopped before it had found a path."
    else:
        options = watch.options
        options = replace(options, allow_yield=options.allow_yield and options.method != "exact")
        reason, blockage = _diagnose(problem, options, search)
    return Proposal(
        status="none",
        base=watch.base,
        reason=reason,
        blockage=blockage,
        method=watch.options.method,
        seconds=watch.seconds,
        iterations=watch.iterations,
    )


def _diagnose(problem: Problem, options: Options, search: Search) -> tuple[str, Blockage | None]:
    timetable, draft = problem.timetable, problem.draft
    request = draft.request if problem.subject["new"] else None
    if request is None:
        conflicts = _immovable(timetable, draft, options)[:1]
    else:
        problem = new_train_problem(timetable, draft, request, options)
        conflicts = _blocking(problem, options)
    if conflicts:
        first = conflicts[0]
        others = dict.fromkeys(t for c in conflicts for t in c.trains if t != draft.id)
        closure = any(conflict.kind == "closure" for conflict in conflicts)
        blockage = Blockage(stations=first.stations, trains=tuple(others), closure=closure)
        reason = (
            f"{first.place} is blocked by {_culprits(timetable, blockage)}: "
            f"at {format_time(first.time_s, seconds=False)}, {first.text}."
        )
    else:
        blockage = Blockage(stations=draft.route[:1])
        reason = "No way was found to move the other trains out of its way."
        if request is not None and request.pins:
            reason = "It cannot keep both its window and its pins, whatever its speed."
    if request is None:
        return reason, blockage
    times_s = _nearest_path_s(problem, request, options)
    if times_s is None:
        return f"{reason} No departure within 12 hours works either.", blockage
    if (times_s := _confirmed_s(problem, request, options, search, times_s)) is None:
        return reason, blockage
    departs, arrives = map(format_time, times_s)
    reason += f" The nearest departure that works is {departs}"
    reason += f", to arrive at {arrives}." if request.timed == "arrival" else "."
    return reason, replace(blockage, nearest_departure_s=times_s[0], nearest_arrival_s=times_s[1])


def _blocking(problem: Problem, options: Options) -> list[Conflict]:
    """Run it flat out from across its window, and on past the furthest point that it can reach.

    The checker then names what it runs into there.
    """
    calls = problem.subject_calls
    from_s, until_s = int(calls["earliest_departure"][0]), int(calls["latest_departure"][0])
    if problem.draft.request is not None and problem.draft.request.timed == "arrival":
        from_s = int(calls["earliest_arrival"][-1]) - (
            problem.draft.arrival_s - problem.draft.departure_s
        )
    if from_s > until_s:
        return []
    found: list[tuple[int, Conflict]] = []
    for departure_s in sorted(
        {from_s + (until_s - from_s) * k // _ATTEMPTS for k in range(_ATTEMPTS + 1)}
    ):
        attempt = _flat_out(problem, furthest_call(problem, departure_s), departure_s)
        for conflict in _immovable(problem.timetable, attempt, options)[:1]:
            found.append(
                (next(p.call for p in conflict.parties if p.train == attempt.id), conflict)
            )
    furthest = max((call for call, _ in found), default=0)
    return [conflict for call, conflict in found if call == furthest]


def _flat_out(problem: Problem, reached: int, departure_s: int) -> Train:
    """As laid up to a call, then as fast as it can and heedless of everything."""
    rows = problem.subject_calls
    calls = []
    arrival_s = int(rows["arrival"][reached]) if reached else departure_s - int(rows["dwell_s"][0])
    for k, (call, row) in enumerate(zip(problem.draft.calls, rows, strict=True)):
        if k < reached:
            times_s = int(row["arrival"]), int(row["departure"])
            call = replace(call, line_track=int(row["track"]))
        else:
            times_s = arrival_s, arrival_s + int(row["dwell_s"])
            stops = k + 1 < len(rows) and rows["booked"][k + 1]
            arrival_s = int(
                times_s[1] + row["least_s"] + row["start_s"] * call.stop + row["stop_s"] * stops
            )
        calls.append(replace(call, arrival_s=times_s[0], departure_s=times_s[1]))
    return replace(problem.draft, calls=tuple(calls))


def _immovable(timetable: Timetable, train: Train, options: Options) -> list[Conflict]:
    """The train's conflicts that no other train can be asked to resolve."""

    def may_wait(other: str) -> bool:
        marked = other in options.untouchable or timetable.train(other).untouchable
        return options.allow_yield and not marked

    return [
        conflict
        for conflict in added_conflicts(timetable, timetable.with_trains([train]))
        if not any(may_wait(other) for other in conflict.trains if other != train.id)
    ]


def _culprits(timetable: Timetable, blockage: Blockage) -> str:
    names = [timetable.train(train).name for train in blockage.trains[:_MOST_NAMED]]
    names += ["others"] * (len(blockage.trains) > _MOST_NAMED) + ["a closure"] * blockage.closure
    return listed(names or ["a speed restriction"])


def _nearest_path_s(problem: Problem, request: Request, options: Options) -> tuple[int, int] | None:
    """Departure and arrival of the path that comes nearest to the window."""
    wide = replace(
        request,
        earliest_s=request.earliest_s - LONGEST_DETOUR_S,
        latest_s=min(request.latest_s, request.earliest_s + 2 * LONGEST_DETOUR_S)
        + LONGEST_DETOUR_S,
        wanted_s=None,
        pins=(),
    )
    problem = new_train_problem(problem.timetable, problem.draft, wide, options)
    call = 0 if request.timed == "departure" else len(problem.draft.calls) - 1
    middle_s = (request.earliest_s + request.latest_s) // 2
    time_s = nearest_possible_s(problem, call, middle_s, wide.latest_s - middle_s)
    if time_s is None:
        return None
    rows = problem.subject_calls
    if call:
        # Of all the departures that arrive then, the last.
        rows["latest_departure"][-1] = time_s + rows["dwell_s"][-1]
        time_s = nearest_possible_s(
            problem, 0, time_s, 2 * LONGEST_DETOUR_S + time_s - wide.earliest_s
        )
    if time_s is None or first_possible_s(problem, 0, time_s) is None:
        return None
    return int(rows["departure"][0]), int(rows["arrival"][-1])


def _confirmed_s(
    problem: Problem, request: Request, options: Options, search: Search, times_s: tuple[int, int]
) -> tuple[int, int] | None:
    """The very edge of a gap may be too tight to drive, so a time is tried before it is named."""
    near_s = times_s[request.timed == "arrival"]
    options = replace(options, iterations=_TRIALS, progress=None)
    for further_s in _FURTHER_S:
        time_s = near_s + (further_s if near_s >= request.earliest_s else -further_s)
        asked = replace(request, earliest_s=time_s, latest_s=time_s, wanted_s=None, pins=())
        watch = PathWatch(problem.timetable, options)
        try:
            search(new_train_problem(problem.timetable, problem.draft, asked, options), watch)
        except InputError:  # beyond the hours that are known
            return None
        if (found := watch.result()) is not None:
            return found.train.departure_s, found.train.arrival_s
    return None
