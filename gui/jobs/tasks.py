"""The functions that workers run. Each imports its part of the engine only there."""

import datetime
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from trainpath.engine.model import Corridor, Request, Timetable, Train
from trainpath.engine.rules import Conflict, check
from trainpath.gui.jobs.context import Context

if TYPE_CHECKING:
    from trainpath.gui.diagram.scene import Look


@dataclass(frozen=True)
class Source:
    name: str  # a path, or sample:NAME
    date: datetime.date | None = None
    headway_s: int | None = None
    line_tracks: int | None = None


@dataclass(frozen=True)
class Calendar:
    dates: tuple[datetime.date, ...]
    usual: datetime.date


def open_source(context: Context, source: Source) -> Timetable | Calendar:
    """The timetable, or the dates to choose from if the source needs one."""
    from trainpath.engine import formats

    if source.date is None and (dates := formats.service_dates(source.name)):
        return Calendar(tuple(dates), formats.default_date(source.name) or dates[0])
    return formats.load(
        source.name,
        date=source.date,
        headway_s=source.headway_s,
        line_tracks=source.line_tracks,
        progress=context.say,
    )


def list_samples(_: Context) -> tuple[str, ...]:
    from trainpath.engine import formats

    return tuple(formats.sample_names())


def save(context: Context, path: Path) -> None:
    from trainpath.engine import formats

    formats.save(context.timetable, path)


def draw(
    context: Context,
    path: Path,
    corridor: Corridor,
    window_s: tuple[int, int],
    highlight: str | None,
    look: "Look",
) -> None:
    from trainpath.gui.export import plot

    plot(
        context.timetable,
        path,
        corridor=corridor,
        window_s=window_s,
        highlight=highlight,
        look=look,
    )


def find_conflicts(context: Context) -> list[Conflict]:
    return check(context.timetable)


def recheck(
    context: Context, changed: set[str], partners: set[str]
) -> tuple[set[str], list[Conflict]]:
    """The trains looked at, and their conflicts.

    Whoever was or is in conflict with a changed train is looked at too: at a full station, one
    train more or less alters the conflict between the others.
    """
    looked_at = changed | partners
    conflicts = check(context.timetable, trains=looked_at)
    met = {train for c in conflicts if not changed.isdisjoint(c.trains) for train in c.trains}
    if met <= looked_at:
        return looked_at, conflicts
    return looked_at | met, check(context.timetable, trains=looked_at | met)


def draft_conflicts(context: Context, train: Train) -> list[Conflict]:
    conflicts = check(context.timetable.with_trains([train]), trains=[train.id])
    return [conflict for conflict in conflicts if not conflict.inherited]


def read_requests(_: Context, path: str) -> tuple[Request, ...]:
    from trainpath.engine import formats

    return formats.load_requests(path)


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
