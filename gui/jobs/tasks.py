"""The functions that workers run. Each imports its part of the engine only there."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from trainpath.engine.model import Train
from trainpath.engine.rules import Conflict, check
from trainpath.gui.jobs.context import Context
from trainpath.gui.ledger import Ledger

_CONFLICTS_A_REPORT = 300
_TRAINS_TO_PREPARE = 4


@dataclass(frozen=True)
class Source:
    """What to open, and how to read it."""

    name: str  # a path, sample:NAME, or what to call the pasted text
    date: datetime.date | None = None
    headway_s: int | None = None
    line_tracks: int | None = None
    choices: Mapping[str, str] = field(default_factory=dict)
    pasted: str | None = None

    @property
    def is_sample(self) -> bool:
        return self.name.startswith("sample:")

    @property
    def is_file(self) -> bool:
        return not self.is_sample and self.pasted is None

    @property
    def title(self) -> str:
        return Path(self.name).absolute().name

    @property
    def answered(self) -> bool:
        """Whether the caller has said how to read it, so that no dialog need ask."""
        return self.date is not None or bool(self.choices)

    def absolute(self) -> "Source":
        return replace(self, name=str(Path(self.name).absolute()))


def find_conflicts(context: Context) -> None:
    _report(context, check(context.timetable))


def prepare_rechecks(context: Context) -> None:
    """The checker indexes places as it needs them, which the first edit should not wait for."""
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
    conflicts = check(context.timetable.with_trains([train]), trains=[train.id])
    return [conflict for conflict in conflicts if not conflict.inherited]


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
