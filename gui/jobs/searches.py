"""The tasks that search. Proposals come back without their base, which the window already has."""

from dataclasses import replace

from trainpath.engine import insertion
from trainpath.engine.insertion import Alternative, Batch, CostStrip
from trainpath.engine.model import InputError, Request, Timetable
from trainpath.engine.solving import Options, Proposal
from trainpath.gui.jobs.context import Context
from trainpath.gui.questions import Hold, Question, Repath, Several

NO_BASE = Timetable(stock=(), categories=())


def search(context: Context, question: Question | Hold, options: Options) -> Proposal | Batch:
    """Reports better proposals; for a hold, first the request that it has come to."""
    timetable = context.timetable
    options = replace(
        options, stop=context.stopped, progress=lambda better: context.report(bare(better))
    )
    if isinstance(question, Hold):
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


def follow(context: Context, asked: Request | Hold) -> Proposal:
    """The exact path for a train in hand."""
    if isinstance(asked, Hold):
        return bare(insertion.hold_path(context.timetable, asked.loose, asked.pin))
    options = Options(method="exact", allow_yield=False, stop=context.stopped)
    return bare(insertion.insert(context.timetable, asked, options))


def alternatives(
    context: Context, request: Request, options: Options, cheapest: Proposal
) -> list[Alternative]:
    found = insertion.alternatives(
        context.timetable,
        request,
        replace(options, stop=context.stopped),
        cheapest=replace(cheapest, base=context.timetable),
    )
    return [replace(each, proposal=bare(each.proposal)) for each in found]


def cost_strip(context: Context, request: Request) -> CostStrip | None:
    """None for a request that makes no sense: the form says why when it is sent."""
    try:
        return insertion.cost_strip(context.timetable, request, context.stopped)
    except InputError:
        return None


def bare(proposal: Proposal) -> Proposal:
    return replace(proposal, base=NO_BASE)
