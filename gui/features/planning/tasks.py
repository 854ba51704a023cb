"""The tasks that search. Proposals come back without their base, which the window already has."""

import time
from collections.abc import Callable
from dataclasses import replace

from trainpath.engine import formats, insertion
from trainpath.engine.insertion import Alternative, Batch, CostStrip
from trainpath.engine.model import InputError, Request, Timetable
from trainpath.engine.solving import Options, Proposal
from trainpath.gui.features.planning.questions import HeldPath, PathQuestion, Repath, Several
from trainpath.gui.jobs.context import Context
from trainpath.gui.jobs.solvers import bare
from trainpath.gui.jobs.wire import Bulky


def search(
    context: Context, question: PathQuestion | HeldPath, options: Options
) -> Proposal | Batch:
    """Find a path, and report each better one; for a hold, first the request that it comes to."""
    timetable = context.timetable
    options = replace(
        options, stop=context.stopped, progress=lambda better: context.report(bare(better))
    )
    if isinstance(question, HeldPath):
        held = follow(context, question)
        question = question.rested(None if held.status == "none" else held.train)
        context.report(question)
    match question:
        case Request():
            return bare(insertion.insert(timetable, question, options))
        case Repath():
            return bare(insertion.repath(timetable, question.train, options))
        case Several():
            batch = insertion.insert_many(timetable, question.requests, options)
            return replace(batch, proposal=bare(batch.proposal))


def study(
    context: Context, solve: Callable[[Timetable, Options], Proposal], options: Options
) -> Bulky:
    """Run a study's search. A proposal can hold every train, so few a second are reported."""
    quiet_until_s = 0.0

    def progress(better: Proposal) -> None:
        nonlocal quiet_until_s
        if time.monotonic() >= quiet_until_s:
            context.report(Bulky(bare(better)))
            quiet_until_s = time.monotonic() + max(0.25, len(better.trains) / 500)

    options = replace(options, stop=context.stopped, progress=progress)
    return Bulky(bare(solve(context.timetable, options)))


def follow(context: Context, asked: Request | HeldPath) -> Proposal:
    """The exact path for a train in hand."""
    if isinstance(asked, HeldPath):
        return bare(insertion.hold_path(context.timetable, asked.loose, asked.pin))
    options = Options(method="exact", allow_yield=False, stop=context.stopped)
    return bare(insertion.insert(context.timetable, asked, options))


def alternatives(
    context: Context, request: Request, options: Options, cheapest: Proposal
) -> list[Alternative]:
    """Find the paths that really differ from the cheapest."""
    found = insertion.alternatives(
        context.timetable,
        request,
        replace(options, stop=context.stopped),
        cheapest=replace(cheapest, base=context.timetable),
    )
    return [replace(each, proposal=bare(each.proposal)) for each in found]


def cost_strip(context: Context, request: Request) -> CostStrip | None:
    """Price each minute of leaving. None for a senseless request: the form says why."""
    try:
        return insertion.cost_strip(context.timetable, request, context.stopped)
    except InputError:
        return None


def read_requests(_: Context, path: str) -> tuple[Request, ...]:
    """Read a table of requests."""
    return formats.load_requests(path)
