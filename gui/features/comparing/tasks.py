"""What a worker does to compare scenarios."""

from dataclasses import replace

from trainpath.gui.jobs import files
from trainpath.gui.jobs.context import Context
from trainpath.gui.jobs.scenarios import Packed, compared, pack
from trainpath.gui.jobs.source import Source
from trainpath.gui.jobs.wire import Bulky


def keep(context: Context, name: str) -> Packed:
    """Put a timetable by as the scenario to compare with."""
    return pack(context.timetable, name)


def read(context: Context, source: Source) -> Packed:
    """Read the scenario to compare with; a feed for the open timetable's date, if it has that."""
    kind, date = files.identify(context, source), context.timetable.date
    if isinstance(kind, files.Foreign) and date in kind.dates:
        source = replace(source, date=date)
    other = files.read(context, source)
    return pack(other, f"{source.title}, {other.date}" if other.date else source.title)


def compare(context: Context, other: Packed, known: frozenset[str]) -> Bulky:
    """Find how the scenarios differ, leaving out the trains that the window has already."""
    comparison, trains = compared(other, context.timetable)
    return Bulky((comparison, {key: train for key, train in trains.items() if key not in known}))
