"""The path of least energy between a train's own departure and arrival, all others fixed."""

from dataclasses import replace

from trainpath.engine.insertion.exact import find_exact
from trainpath.engine.insertion.fairing import fair
from trainpath.engine.insertion.repathing import relaying
from trainpath.engine.insertion.watch import PathWatch
from trainpath.engine.model import Call, Pin, Request, Timetable, Train
from trainpath.engine.model.reversing import reversals
from trainpath.engine.model.train import planned_at
from trainpath.engine.physics.legs import legs_of
from trainpath.engine.solving import Options


def eased(
    timetable: Timetable, train: Train, options: Options, *, drop_stops: bool = False
) -> Train | None:
    """Re-time a train for least energy. It is for the caller to check and price the path.

    With both ends pinned the time costs the same, so the exact sweep minimises energy alone.
    """
    request = Request(
        origin=train.route[0],
        destination=train.route[-1],
        earliest_s=train.departure_s,
        latest_s=train.departure_s,
        pins=(Pin(call=len(train.calls) - 1, time_s=train.arrival_s),),
        category=train.category,
    )
    freer = _without_idle_stops(timetable, train) if drop_stops else train
    options = replace(options, method="exact", allow_yield=False, progress=None)
    problem = relaying(timetable, freer, request, options)
    find_exact(problem, PathWatch(timetable, options))
    if problem.best_cost == float("inf"):
        return None
    path = fair(problem, problem.best_trains()[0]).train
    if path is None:
        return None
    # The new times become the plan, unless the train is already off its plan.
    off_plan = any(
        (c.arrival_s, c.departure_s) != (c.due_arrival_s, c.due_departure_s) for c in train.calls
    )
    retime = Call.moved_to if off_plan else planned_at
    calls = []
    for free, new in zip(freer.calls, path.calls, strict=True):
        call = replace(free, line_track=new.line_track)
        if (new.arrival_s, new.departure_s) != (free.arrival_s, free.departure_s):
            call = replace(retime(call, new.arrival_s, new.departure_s), track=None)
        calls.append(call)
    return replace(train, calls=tuple(calls))


def _without_idle_stops(timetable: Timetable, train: Train) -> Train:
    """Files book a wait in a loop like any stop. One for a link or a reversal is no mere wait."""
    route = train.route
    needed = {0, len(route) - 1, *reversals(timetable.network, route)}
    needed |= {link.from_call for link in timetable.links if link.from_train == train.id}
    needed |= {link.to_call for link in timetable.links if link.to_train == train.id}
    calls = [
        call if k in needed else replace(call, stop=False, min_dwell_s=0)
        for k, call in enumerate(train.calls)
    ]
    legs = legs_of(timetable, train), legs_of(timetable, replace(train, calls=tuple(calls)))
    for k, (call, was, now) in enumerate(zip(train.calls, *legs, strict=False)):
        if call.proven_run_s is not None:
            saved_s = was.floor_s - now.floor_s
            calls[k] = replace(calls[k], proven_run_s=max(0, call.proven_run_s - saved_s))
    return replace(train, calls=tuple(calls))
