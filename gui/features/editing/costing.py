"""What an edit costs. A worker finds out, since driving a long run anew would stall the window."""

from collections.abc import Callable
from dataclasses import replace

from trainpath.engine.cost import price_change
from trainpath.engine.model import Link, Timetable, Train
from trainpath.gui.features.editing.edits import Edit
from trainpath.gui.jobs.context import Context
from trainpath.gui.jobs.lane import Job
from trainpath.gui.wording import money


def costing(before: Timetable, edit: Edit, tell: Callable[[str], None]) -> Job:
    """The job that tells the cost in words. It carries only what the edit has replaced."""
    after = edit.timetable
    old = tuple(t for t in before.trains if after.train_by_id.get(t.id) is not t)
    new = frozenset(t.id for t in after.trains if before.train_by_id.get(t.id) is not t)
    links = None if before.links is after.links else before.links
    return Job(cost_text, (old, new, links, edit.subject), after, tell)


def cost_text(
    context: Context,
    old: tuple[Train, ...],
    new: frozenset[str],
    links: tuple[Link, ...] | None,
    subject: str | None,
) -> str:
    after = context.timetable
    trains = (*(train for train in after.trains if train.id not in new), *old)
    before = replace(after, trains=trains, links=after.links if links is None else links)
    total = price_change(before, after, subject=subject).total
    if not round(total):
        return "No change in cost"
    return f"{'Costs' if total > 0 else 'Saves'} {money(abs(total), after)}"
