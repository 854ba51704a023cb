"""What the tasks that search have in common: warming up, and answers without their base."""

from dataclasses import replace

from trainpath.engine.model import Timetable
from trainpath.engine.solving import Proposal
from trainpath.gui.jobs.context import Context

NO_BASE = Timetable(stock=(), categories=())


def bare(proposal: Proposal) -> Proposal:
    """A proposal fit to send: without its base, which the other side has already."""
    return replace(proposal, base=NO_BASE)


def warm_up(context: Context) -> None:
    """Load or compile the path searches: first the exact one, which is all that a drag needs."""
    from trainpath.engine import insertion

    insertion.warm_up("exact")
    context.report("exact")
    insertion.warm_up()


def warm_up_dispatching(_: Context) -> None:
    """Load the kernels that search for a response, or compile them."""
    from trainpath.engine import dispatch

    dispatch.warm_up()


WARM_UPS = warm_up, warm_up_dispatching


def hold(_: Context) -> None:
    """Get a timetable to the worker, so that the first search need not wait for it to be sent."""
