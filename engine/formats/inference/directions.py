"""Which way each section points, and the order in which they are listed.

A track's number goes by the direction of its section. So all sections from one junction to the
next point alike, and each such stretch continues the direction of the line that leads to it.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from trainpath.engine.formats.grouping import grouped
from trainpath.engine.formats.inference.hops import Pair
from trainpath.engine.formats.inference.plan import SectionPlan


class Directions:
    """Points the sections along the ways that it is shown. The first way over a section decides."""

    def __init__(self, sections: Mapping[Pair, SectionPlan]) -> None:
        self._sections = sections
        self._pointed: dict[SectionPlan, None] = {}
        self.neighbours = grouped(sections.keys())

    def lay(self, way: Sequence[str], *, may_turn: bool = True) -> Sequence[str]:
        """Point what is still open along a way. Returns it in the direction that it then has."""
        if may_turn and sum(self._senses(way)) < 0:
            way = way[::-1]
        senses = self._senses(way)
        # Round a triangle no direction fits all three sides, so each gap follows what precedes it.
        sense = next((sense for sense in senses if sense), 1)
        for known, (one, other) in zip(senses, pairwise(way), strict=True):
            sense = known or sense
            if self._sections[one, other] not in self._pointed:
                self._point(self._stretch(one, other)[::sense])
        return way

    def finish(self, routes: Iterable[Sequence[str]]) -> list[SectionPlan]:
        """All sections in order. Those on no way so far follow the routes, or else their ends."""
        for route in routes:
            self.lay(route)
        for section in self._sections.values():
            self.lay((section.start, section.end))
        return list(self._pointed)

    def _senses(self, way: Sequence[str]) -> list[int]:
        """For each section 1 if it points along the way, -1 if against it, and 0 if it is open."""
        sections = ((self._sections[one, other], one) for one, other in pairwise(way))
        return [(1 if s.start == one else -1) * (s in self._pointed) for s, one in sections]

    def _stretch(self, one: str, other: str) -> list[str]:
        """The stations from the junction or end behind two neighbours to the one ahead."""
        stretch = [other, one]
        for _ in range(2):
            while len(around := self.neighbours[stretch[-1]]) == 2 and stretch[-1] != stretch[0]:
                stretch.append(around[around[0] == stretch[-2]])
            stretch.reverse()
        # A ring comes back to `other` first, and is to begin at `one`.
        ring = stretch[0] == stretch[-1] == other and len(self.neighbours[other]) == 2
        return [one, *stretch[:0:-1]] if ring else stretch[::-1]

    def _point(self, stretch: Sequence[str]) -> None:
        for one, other in pairwise(stretch):
            section = self._sections[one, other]
            if section.start != one and not section.given.directed:
                profile = section.given.profile and section.given.profile.turned()
                section.given = replace(section.given, start=one, end=other, profile=profile)
                section.start, section.end = one, other
            self._pointed[section] = None
