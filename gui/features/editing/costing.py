"""What an edit costs. A worker finds out, since driving a long run anew would stall the window."""

from collections.abc import Callable
from dataclasses import replace

from trainpath.engine.cost import price_change
from trainpath.engine.model import Change, Timetable, change_between
from trainpath.gui.features.editing.edits import Edit
from trainpath.gui.jobs.context import Context
from trainpath.gui.jobs.lane import Job
from trainpath.gui.wording import money


def costing(before: Timetable, edit: Edit, tell: Callable[[str], None]) -> Job:
    """The job that tells an edit's cost in words. It carries only what the edit has replaced."""
    after = edit.timetable
    back = change_between(after, replace(after, trains=before.trains, links=before.links))
    return Job(_cost_text, (back, edit.subject), after, tell)


def _cost_text(context: Context, back: Change, subject: str | None) -> str:
    """What an edit costs or saves, given the change that takes it back."""
    after = context.timetable
    total = price_change(back.apply(after), after, subject=subject).total
    if not round(total):
        return "No change in cost"
    return f"{'Costs' if total > 0 else 'Saves'} {money(abs(total), after)}"
