"""How much more than the gap that a search keeps a train has to each other train near it."""

from collections.abc import Iterator
from typing import NamedTuple

from trainpath.engine.model import Section, Train
from trainpath.engine.rules.headway import reach_s
from trainpath.engine.rules.index import Use, Uses
from trainpath.engine.rules.occupation import (
    Occupation,
    apart_s,
    line_track,
    passage,
    same_way,
)


class Gap(NamedTuple):
    """Between a train and another on its track, at one end of a section."""

    section: Section
    own: Use
    other: Use
    at_exit: bool  # of its own
    leads: bool  # it comes before the other
    opposing: bool
    gap_s: int
    kept_s: int

    @property
    def buffer_s(self) -> int:
        return self.gap_s - self.kept_s


def gaps_around(occupation: Occupation, train: Train, most_s: int) -> Iterator[Gap]:
    """A new path's gaps to other trains whose buffer is below `most_s`, section by section."""
    others = Uses(occupation.timetable, apart_from=[train.id])
    for k in range(len(train.calls) - 1):
        own, section = passage(train, k), occupation.section(train, k)
        near_s = max(reach_s(section), occupation.longest_kept_s(section)) + most_s
        track, ends = line_track(section, own), train.route[k : k + 2]
        for other in others.between(ends[0], ends[1], own.from_s - near_s, own.until_s + near_s):
            leads = own.from_s < other.from_s
            pair = (own, other) if leads else (other, own)
            if apart_s(*pair) >= near_s or line_track(section, other) != track:
                continue
            kept_s, opposing = occupation.kept_gap_s(*pair, new=True), not same_way(own, other)
            gaps_s = {leads: apart_s(*pair)}
            if not opposing:
                gaps_s = {
                    False: pair[1].from_s - pair[0].from_s,
                    True: pair[1].until_s - pair[0].until_s,
                }
            for at_exit, gap_s in gaps_s.items():
                if gap_s - kept_s < most_s:
                    yield Gap(section, own, other, at_exit, leads, opposing, gap_s, kept_s)
