"""The tasks that look closely at an answer: the inferred facts that it needs, and its buffers."""

from typing import NamedTuple

from trainpath.engine.editing.reliances import conflicts_brought, without_fact
from trainpath.engine.model import Train
from trainpath.engine.rules import Conflict
from trainpath.engine.solving import Buffer, Proposal
from trainpath.engine.solving.reliances import Reliance
from trainpath.gui.jobs.context import Context


class Findings(NamedTuple):
    facts: tuple[Reliance, ...] = ()
    buffers: tuple[Buffer, ...] = ()


def find(context: Context, trains: tuple[Train, ...], of_one_path: bool) -> Findings:
    """Find the facts that an answer needs and, if its first train is the subject, its buffers."""
    proposal = Proposal(status="feasible", base=context.timetable, trains=trains)
    return Findings(proposal.relies_on, proposal.buffers if of_one_path else ())


def conflicts_of_denial(context: Context, fact: Reliance) -> list[Conflict]:
    """The conflicts that published trains have if an inferred fact is not so."""
    return conflicts_brought(context.timetable, without_fact(context.timetable, fact), fact)
