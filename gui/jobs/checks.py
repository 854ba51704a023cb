"""The tasks that find conflicts."""

from trainpath.engine.model import Train
from trainpath.engine.rules import Conflict, check
from trainpath.gui.document.ledger import Ledger
from trainpath.gui.jobs.context import Context

_CONFLICTS_A_REPORT = 300
_TRAINS_TO_PREPARE = 4


def find_conflicts(context: Context) -> None:
    """Report all the timetable's conflicts."""
    _report(context, check(context.timetable))


def prepare_rechecks(context: Context) -> None:
    """Have the checker index its places now, so that the first edit need not wait for that."""
    longest = sorted(context.timetable.trains, key=lambda train: -len(train.calls))
    check(context.timetable, trains=[train.id for train in longest[:_TRAINS_TO_PREPARE]])


def recheck(context: Context, changed: set[str], partners: set[str]) -> set[str]:
    """Reports the conflicts of the trains looked at, and returns those trains.

    Whoever was or is in conflict with a changed train is looked at too: at a full station, one
    train more or less alters the conflict between the others.
    """
    looked_at = changed | partners
    conflicts = check(context.timetable, trains=looked_at)
    met = {train for c in conflicts if not changed.isdisjoint(c.trains) for train in c.trains}
    if not met <= looked_at:
        conflicts = check(context.timetable, trains=looked_at | met)
    _report(context, conflicts)
    return looked_at | met


def _report(context: Context, conflicts: list[Conflict]) -> None:
    """In parts, after a None: a job begins again if its worker is replaced."""
    context.report(None)
    for start in range(0, len(conflicts), _CONFLICTS_A_REPORT):
        context.report(Ledger.of(context.timetable, conflicts[start : start + _CONFLICTS_A_REPORT]))


def draft_conflicts(context: Context, train: Train) -> list[Conflict]:
    """The new conflicts of a train in hand."""
    conflicts = check(context.timetable.with_trains([train]), trains=[train.id])
    return [conflict for conflict in conflicts if not conflict.inherited]
