"""Saying why there is no path."""

from trainpath.engine.insertion.problem import Problem
from trainpath.engine.insertion.watch import Watch
from trainpath.engine.model import format_time
from trainpath.engine.rules import added_conflicts
from trainpath.engine.solving import Proposal


def refuse(problem: Problem, watch: Watch) -> Proposal:
    return Proposal(
        status="none",
        base=problem.timetable,
        reason=_reason(problem, watch),
        method=watch.options.method,
        seconds=watch.seconds,
        iterations=watch.iterations,
    )


def _reason(problem: Problem, watch: Watch) -> str:
    if watch.stopped:
        return "The search was stopped before it had found a path."
    timetable, draft = problem.timetable, problem.draft
    for conflict in added_conflicts(timetable, timetable.with_trains([draft])):
        others = [timetable.train(t) for t in conflict.trains if t != draft.id]
        if not watch.options.allow_yield or all(
            train.untouchable or train.id in watch.options.untouchable for train in others
        ):
            time = format_time(conflict.time_s, seconds=False)
            return f"It cannot get past {conflict.place}: at {time}, {conflict.text}."
    return "The trains that would have to wait for it are bound to ones that may not."
