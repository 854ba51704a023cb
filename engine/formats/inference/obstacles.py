"""Other trains as a leg with estimated times sees them, and what running into each costs."""

from collections.abc import Container, Sequence
from itertools import pairwise

from trainpath.engine.formats.inference.plan import USUAL_CROSSING_S, SectionPlan
from trainpath.engine.formats.inference.traffic import Passage, Traffic, following_gap_s

# A run over a section clears it by entering and leaving by the first two times, or by entering
# and leaving from the next two. Then come the cost of doing neither, and whether that is a clash.
Obstacle = tuple[int, int, int, int, float, bool]

_FAR_S = 10**9
# Against about 3 for running a section of three minutes at half speed.
_ANOTHER_TRACK, _TIGHT = 300.0, 1.0


class Obstacles:
    """A clash calls for another track, whose cost all the clashes on the section share.

    So trains are bent out of their way to spare a quiet line a track, but not a busy approach,
    and the clashes that cannot be avoided gather on few sections.
    """

    def __init__(self, traffic: Traffic) -> None:
        self._traffic = traffic
        self._gaps: dict[tuple[SectionPlan, bool], list[tuple[int, float, bool]]] = {}

    def on(
        self, section: SectionPlan, entered_at: str, span_s: tuple[int, int], own: Container[int]
    ) -> list[Obstacle]:
        """Those that can matter to a run within the span, but for the journeys in `own`."""
        forward = entered_at == section.start
        margin_s = max(section.headway_s, USUAL_CROSSING_S)
        found: list[Obstacle] = []
        for entry_s, exit_s, way, journey, _ in self._traffic.near(
            section, span_s[0] - margin_s, span_s[1] + margin_s
        ):
            if journey in own:
                continue
            if way == forward and section.tracks < 4:
                found += [
                    (entry_s - gap_s, exit_s - gap_s, entry_s + gap_s, exit_s + gap_s, cost, clash)
                    for gap_s, cost, clash in self._gaps_on(section, following=True)
                ]
            elif section.tracks == 1:
                found += [
                    (_FAR_S, entry_s - gap_s, exit_s + gap_s, -_FAR_S, cost, clash)
                    for gap_s, cost, clash in self._gaps_on(section, following=False)
                ]
        return found

    def _gaps_on(self, section: SectionPlan, *, following: bool) -> list[tuple[int, float, bool]]:
        """Gaps to keep, what falling short of each costs, and whether that is a clash."""
        if (section, following) not in self._gaps:
            sharing = 1 if section.given.tracks else max(1, self._clashes(section, following))
            # A middle track usually takes one of the two, so a clash there is the lesser evil.
            cost = _ANOTHER_TRACK / sharing / (10 if section.tracks > 2 else 1)
            least_s, headway_s = section.least_headway_s, section.headway_s
            if not following:
                gaps = [(0, cost, True), (30, _TIGHT, False), (USUAL_CROSSING_S, _TIGHT, False)]
            elif section.given.headway_s:
                gaps = [(1, cost, True), (least_s, cost / 2, True), (headway_s, cost / 2, True)]
            else:
                middle_s = (least_s + headway_s) // 2
                gaps = [(1, cost / 2, True), (least_s, cost, True)]
                gaps += [(gap_s, min(_TIGHT, cost), False) for gap_s in (middle_s, headway_s)]
            self._gaps[section, following] = gaps
        return self._gaps[section, following]

    def _clashes(self, section: SectionPlan, following: bool) -> int:
        """How many of the day's trains run into the one before."""
        traffic, count = self._traffic, 0
        last: dict[bool, Passage] = {}
        for passage in traffic.on[section]:
            ahead = last.get(passage.forward == following)
            last[passage.forward] = passage
            if ahead is None or not traffic.is_original(passage):
                continue
            if following:
                clash = following_gap_s(ahead, passage) < section.least_headway_s
            else:
                clash = passage.entry_s < ahead.exit_s
            count += clash and traffic.journeys[passage.journey].run.day == 0
        return count


def faults(times_s: Sequence[int], obstacles: Sequence[Sequence[Obstacle]]) -> tuple[bool, bool]:
    """Whether a run with these times has a clash, and whether it is tight anywhere."""
    kinds = {
        clash
        for (entry_s, exit_s), here in zip(pairwise(times_s), obstacles, strict=True)
        for in_by_s, out_by_s, in_from_s, out_from_s, _, clash in here
        if (entry_s > in_by_s or exit_s > out_by_s) and (entry_s < in_from_s or exit_s < out_from_s)
    }
    return True in kinds, False in kinds
