"""Legs, each from one given time to the next, and moving the estimated times within one."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from trainpath.engine.formats.grouping import grouped
from trainpath.engine.formats.inference.leg_fitting import fit_leg
from trainpath.engine.formats.inference.loops import Loops
from trainpath.engine.formats.inference.obstacles import TIGHT, Obstacle, Obstacles, struck
from trainpath.engine.formats.inference.plan import USUAL_CROSSING_S
from trainpath.engine.formats.inference.traffic import LineTraffic, SectionUse
from trainpath.engine.model import DAY_S

# How far an estimate may move from the even run: a little is tried first, as it is much quicker.
_REACHES_S = (180, 900)


class TimedLeg(NamedTuple):
    # Journey and first position: several if portions of one train are listed apart.
    runners: list[tuple[int, int]]
    even_s: list[int]  # the shared-out times, both ends included

    def touches(self, positions: Mapping[int, Collection[int]]) -> bool:
        """Whether it runs from one of these calls, which are listed by journey."""
        index, first = self.runners[0]
        return any(0 <= k - first < len(self.even_s) - 1 for k in positions.get(index, ()))

    @property
    def reach_s(self) -> int:
        return min(_REACHES_S[-1], (self.even_s[-1] - self.even_s[0]) // 4)


def legs_by_way(traffic: LineTraffic) -> dict[tuple[str, ...], list[TimedLeg]]:
    """Gather the legs that have an estimated time, by their stations."""
    legs: dict[tuple[tuple[str, ...], int, int], TimedLeg] = {}
    for index, journey in enumerate(traffic.journeys):
        pattern = journey.pattern
        for first, last in pairwise(pattern.timed):
            if last - first > 1:
                even_s = [journey.departures_s[first], *journey.arrivals_s[first + 1 : last + 1]]
                key = pattern.route[first : last + 1], even_s[0], even_s[-1]
                leg = legs.setdefault(key, TimedLeg([], even_s))
                leg.runners.append((index, first))
                if even_s != leg.even_s:
                    traffic.retime(index, first, leg.even_s[1:-1])
    groups = grouped((way, leg) for (way, _, _), leg in legs.items())
    # Short legs have the least freedom, so they choose first.
    return dict(sorted(groups.items(), key=lambda group: len(group[0])))


class LegFitter:
    def __init__(self, traffic: LineTraffic, loops: Loops) -> None:
        self.traffic, self.loops = traffic, loops
        self._obstacles = Obstacles(traffic, loops)
        self.troubled: set[tuple[int, int]] = set()  # first runners of legs that were not cleared
        # By journey, the positions of those legs and of the trains beside them.
        self.unsettled: dict[int, set[int]] = defaultdict(set)

    def fit(
        self, leg: TimedLeg, *, widen: bool = False, ignoring: Collection[int] = ()
    ) -> set[int]:
        """The faults that are left. With `widen`, a legal but tight run is improved too."""
        index, first = leg.runners[0]
        found = {obstacle[-1] for obstacle in self._struck(leg, ignoring)}
        if found <= (set() if widen else {TIGHT}):
            return found
        least_s = self.traffic.journeys[index].least_s[first : first + len(leg.even_s) - 1]
        shift_s = self.shift_s(leg)
        times_s = even_s = [time_s + shift_s for time_s in leg.even_s]
        for reach_s in sorted({min(reach_s, leg.reach_s) for reach_s in _REACHES_S}):
            nearby = self._around(leg, even_s, reach_s, ignoring)
            times_s = fit_leg(even_s, least_s, reach_s, nearby)
            if (found := {obstacle[-1] for obstacle in struck(times_s, nearby)}) <= {TIGHT}:
                break
        self.retime(leg, [time_s - shift_s for time_s in times_s])
        if not found <= {TIGHT}:
            self.troubled.add(leg.runners[0])
            self.unsettle(leg)
        return found

    def unsettle(self, leg: TimedLeg) -> None:
        """Have the trains beside it looked at again, since they may be able to give way."""
        for passage in self._beside(leg):
            self.unsettled[passage.journey].add(passage.position)

    def _beside(self, leg: TimedLeg) -> Iterator[SectionUse]:
        """Its own passages, and all that come within a headway of them."""
        (index, first), shift_s = leg.runners[0], self.shift_s(leg)
        sections = self.traffic.journeys[index].pattern.sections[first:]
        for section, (entry_s, exit_s) in zip(sections, pairwise(self.times_s(leg)), strict=False):
            margin_s = max(section.headway_s, USUAL_CROSSING_S)
            span_s = entry_s + shift_s - margin_s, exit_s + shift_s + margin_s
            yield from self.traffic.near(section, *span_s)

    def cost(self, leg: TimedLeg) -> float:
        """Of the tracks and loops that its times now call for."""
        return sum(obstacle[-2] for obstacle in self._struck(leg, ()))

    def times_s(self, leg: TimedLeg) -> list[int]:
        index, first = leg.runners[0]
        arrivals_s = self.traffic.journeys[index].arrivals_s
        return [leg.even_s[0], *arrivals_s[first + 1 : first + len(leg.even_s)]]

    def shift_s(self, leg: TimedLeg) -> int:
        """What moves it onto the day around which daily passages are laid out."""
        return leg.even_s[0] % DAY_S - leg.even_s[0] if self.traffic.daily else 0

    def retime(self, leg: TimedLeg, times_s: Sequence[int]) -> None:
        for journey, first in leg.runners:
            self.traffic.retime(journey, first, times_s[1:-1])

    def _struck(self, leg: TimedLeg, ignoring: Collection[int]) -> list[Obstacle]:
        shift_s = self.shift_s(leg)
        times_s = [time_s + shift_s for time_s in self.times_s(leg)]
        return struck(times_s, self._around(leg, times_s, 0, ignoring))

    def _around(
        self, leg: TimedLeg, times_s: Sequence[int], margin_s: int, ignoring: Collection[int]
    ) -> list[list[Obstacle]]:
        index, first = leg.runners[0]
        journey, own = self.traffic.journeys[index], {*ignoring, *(j for j, _ in leg.runners)}
        return [
            self._obstacles.on(journey, position, (entry_s - margin_s, exit_s + margin_s), own)
            for position, (entry_s, exit_s) in enumerate(pairwise(times_s), first)
        ]
