"""Turnrounds from block_id: the trips that one vehicle works in turn on one service day."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from trainpath.engine.formats.grouping import grouped
from trainpath.engine.formats.gtfs.days import DatedTrip
from trainpath.engine.formats.inference import RawLink
from trainpath.engine.formats.wording import remark

_UNUSED = (
    "Made no turnround of {} of trips in a block that overlap, do not meet at one station, or are "
    "given by frequency: {}."
)


def block_turnrounds(
    workings: Iterable[DatedTrip], stated: Sequence[RawLink], notes: list[str]
) -> Iterator[RawLink]:
    """Link the trips of each block by turnrounds, unless transfers.txt has `stated` one."""
    in_blocks = (w for w in workings if w.trip.block and w.course.way.stations)
    blocks = grouped(((working.day, working.trip.block), working) for working in in_blocks)
    handed_on = {link.from_run for link in stated if link.kind == "turnround"}
    taken_over = {link.to_run for link in stated if link.kind == "turnround"}
    unused = []
    for (day, block), members in blocks.items():
        for one, other in pairwise(sorted(members, key=lambda working: working.start_s)):
            if one.id in handed_on or other.id in taken_over:
                continue
            if _follows(one, other):
                yield RawLink(kind="turnround", from_run=one.id, to_run=other.id)
            elif day == 0:
                unused.append(block)
    notes += remark(_UNUSED, "pair", unused)


def _follows(one: DatedTrip, other: DatedTrip) -> bool:
    meet = one.course.way.stations[-1] == other.course.way.stations[0]
    return meet and one.end_s <= other.start_s and not (one.repeats or other.repeats)
