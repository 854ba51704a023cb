"""What the published trains say about the line."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from trainpath.engine.model import Section, Timetable, Train

Ends = tuple[str, str]  # of a section: its start and its end
Turn = tuple[str, str, str]  # a station between two neighbours, which are in sorted order

# Files round their times to the minute.
ROUNDING_S = 60
# No driver changes ends in less.
LEAST_REVERSAL_S = 120


class PublishedRun(NamedTuple):
    taken_s: int
    starts: bool
    stops: bool
    train: str  # its name
    way: tuple[str, ...]


def ends_of(section: Section) -> Ends:
    """A section's two stations, as its key."""
    return section.start, section.end


def is_published(train: Train) -> bool:
    """Whether a train is evidence. A path found here rests on the guesses that a map replaces."""
    return train.request is None


def timed_spans(train: Train) -> Iterator[tuple[int, int]]:
    """The positions of each two calls that have only estimated ones between them."""
    last = len(train.calls) - 1
    return pairwise(k for k, call in enumerate(train.calls) if not call.estimated or k in (0, last))


def quickest_runs(timetable: Timetable) -> dict[tuple[str, ...], PublishedRun]:
    """For each way from one published time to the next, the quickest run, misprints aside."""
    runs: dict[tuple[str, ...], list[PublishedRun]] = defaultdict(list)
    for train in filter(is_published, timetable.trains):
        for first, last in timed_spans(train):
            leaves, arrives = train.calls[first], train.calls[last]
            taken_s = arrives.due_arrival_s - leaves.due_departure_s
            way = train.route[first : last + 1]
            runs[way].append(PublishedRun(taken_s, leaves.stop, arrives.stop, train.name, way))
    return {way: sorted(seen)[len(seen) // 20] for way, seen in runs.items()}


def shortest_stops(timetable: Timetable) -> dict[Turn, tuple[int, str]]:
    """For each way through a station, the shortest stop in s and the name of its train."""
    found: dict[Turn, tuple[int, str]] = {}
    for train in filter(is_published, timetable.trains):
        route = train.route
        for before, call, after in zip(route, train.calls[1:], route[2:], strict=False):
            turn = min(before, after), call.station, max(before, after)
            dwell_s = call.due_departure_s - call.due_arrival_s
            if before != after and (turn not in found or dwell_s < found[turn][0]):
                found[turn] = dwell_s, train.name
    return found
