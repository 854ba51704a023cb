"""The functions that workers run. Each imports its part of the engine only there."""

import datetime
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from trainpath.engine.model import Corridor, Delay, Request, Timetable
from trainpath.engine.rules import Conflict, check
from trainpath.engine.solving import Options, Proposal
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


def warm_up(_: Context) -> None:
    from trainpath.engine import insertion

    insertion.warm_up()


def hold(_: Context) -> None:
    """Submitted with a timetable, so that the first search need not wait for it to be sent."""


def search(context: Context, question: Request | Delay, options: Options) -> Proposal:
    """Proposals come back without their base, which the window already has."""
    from trainpath.engine import insertion

    nothing = Timetable(stock=(), categories=())
    options = replace(
        options,
        stop=context.stopped,
        progress=lambda better: context.report(replace(better, base=nothing)),
    )
    if isinstance(question, Request):
        return replace(insertion.insert(context.timetable, question, options), base=nothing)
    return replace(insertion.correct_delay(context.timetable, question, options), base=nothing)
