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
    """Dragging needs only the exact search, so it need not wait for the rest."""
    from trainpath.engine import insertion

    insertion.warm_up("exact")
    context.report("exact")
    insertion.warm_up()


def warm_up_dispatching(_: Context) -> None:
    from trainpath.engine import dispatch

    dispatch.warm_up()


WARM_UPS = warm_up, warm_up_dispatching


def hold(_: Context) -> None:
    """Submitted with a timetable, so that the first search need not wait for it to be sent."""
