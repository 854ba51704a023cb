"""Comparing, in a worker. The window holds the other scenario only as bytes, quick to send."""

import pickle
import zlib
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import TYPE_CHECKING

from trainpath.engine.model import Network, Timetable, Train
from trainpath.gui.jobs import files
from trainpath.gui.jobs.context import Context
from trainpath.gui.jobs.tasks import Source
from trainpath.gui.jobs.wire import Bulky

if TYPE_CHECKING:
    from trainpath.engine.analysis.scenarios import Comparison, Scenario


@dataclass(frozen=True)
class Packed:
    name: str
    data: bytes = field(repr=False)


def pack(timetable: Timetable, name: str) -> Packed:
    # A copy, which has no cached look-ups to carry.
    data = pickle.dumps(replace(timetable, feed=None), pickle.HIGHEST_PROTOCOL)
    return Packed(name, zlib.compress(data, 1))


def compared(other: Packed, timetable: Timetable) -> tuple["Comparison", dict[str, Train]]:
    """With the other's trains that differ, by their id there, on this timetable's stations."""
    scenario = _scenario(other, timetable.network)
    comparison = scenario.compare(timetable)
    ids = (each.other_train for each in comparison.differences if each.other_train)
    return comparison, {train: scenario.carried[train] for train in ids}


@lru_cache(maxsize=1)
def _scenario(other: Packed, network: Network) -> "Scenario":
    from trainpath.engine.analysis.scenarios import Scenario

    return Scenario(pickle.loads(zlib.decompress(other.data)), network)


def keep(context: Context, name: str) -> Packed:
    return pack(context.timetable, name)


def read(context: Context, source: Source) -> Packed:
    """A feed is read for the open timetable's date, if it has that day."""
    kind, date = files.identify(context, source), context.timetable.date
    if isinstance(kind, files.Foreign) and date in kind.dates:
        source = replace(source, date=date)
    other = files.read(context, source)
    return pack(other, f"{source.title}, {other.date}" if other.date else source.title)


def compare(context: Context, other: Packed, known: frozenset[str]) -> Bulky:
    """Without the trains that the window has been sent already."""
    comparison, trains = compared(other, context.timetable)
    return Bulky((comparison, {key: train for key, train in trains.items() if key not in known}))
