"""Other trains as a leg with estimated times sees them, and what running into each costs."""

from collections.abc import Container, Sequence
from itertools import pairwise

from trainpath.engine.formats.inference.loops import Loops
from trainpath.engine.formats.inference.plan import USUAL_CROSSING_S, Journey, SectionPlan
from trainpath.engine.formats.inference.traffic import LineTraffic, SectionUse, following_gap_s
from trainpath.engine.formats.inference.visits import USUAL_REOCCUPATION_S

# A run over a section clears it by entering and leaving by the first two times, or by entering
# and leaving from the next two. Then come the cost of doing neither, and what fault that is.
Obstacle = tuple[int, int, int, int, float, int]
# Legal but close; a meeting in a station that hardly has a loop; a call for a track.
TIGHT, MEETING, CLASH = range(3)

_FAR_S = 10**9
# Against about 3 for running a section of three minutes at half speed.
_ANOTHER_TRACK, _TIGHTNESS = 300.0, 1.0


class Obstacles:
    """A clash calls for another track, whose cost all the clashes on the section share.

    So trains are bent out of their way to spare a quiet line a track, but not a busy approach,
    and the clashes that cannot be avoided gather on few sections.
    """

    def __init__(self, traffic: LineTraffic, loops: Loops) -> None:
        self._traffic, self._loops = traffic, loops
        self._gaps: dict[tuple[SectionPlan, bool], list[tuple[int, float, int]]] = {}

    def on(
        self, journey: Journey, position: int, span_s: tuple[int, int], own: Container[int]
    ) -> list[Obstacle]:
        """Those that can matter to a run from a call within the span, but for those in `own`."""
        pattern = journey.pattern
        section, station = pattern.sections[position], pattern.route[position + 1]
        forward = station == section.end
        margin_s = max(section.headway_s, USUAL_CROSSING_S)
        near = self._traffic.near(section, span_s[0] - margin_s, span_s[1] + margin_s)
        near = [passage for passage in near if passage.journey not in own]
        found: list[Obstacle] = []
        if near and pattern.calls[position + 1].arrival_s is None and self._loops.is_open(station):
            single = section.tracks == pattern.sections[position + 1].tracks == 1
            for passage in near:
                # On a double line only an overtaking takes a loop.
                if single or passage.forward == forward:
                    found += self._meeting(journey, position, passage, passage.forward == forward)
        for entry_s, exit_s, way, _, _ in near:
            if way == forward and section.tracks < 4:
                found += [
                    (entry_s - gap_s, exit_s - gap_s, entry_s + gap_s, exit_s + gap_s, cost, fault)
                    for gap_s, cost, fault in self._gaps_on(section, following=True)
                ]
            elif section.tracks == 1:
                found += [
                    (_FAR_S, entry_s - gap_s, exit_s + gap_s, -_FAR_S, cost, fault)
                    for gap_s, cost, fault in self._gaps_on(section, following=False)
                ]
        return found

    def _meeting(self, own: Journey, k: int, passage: SectionUse, ahead: bool) -> list[Obstacle]:
        """Another train's stay in the station after a journey's call `k`."""
        other, position = self._traffic.journeys[passage.journey], passage.position + ahead
        stands_s = other.departures_s[position] - other.arrivals_s[position]
        if ahead and not stands_s:
            return []
        cost = self._loops.cost(own.pattern.route[k + 1], own.run.name, stands_s)
        if cost < _ANOTHER_TRACK:
            # However many clashes share another track, a loop is the smaller assumption.
            around = own.pattern.sections[k : k + 2]
            cost = min(cost, *(self._gaps_on(s, following=ahead)[0][1] / 2 for s in around))
        arrival_s = passage.exit_s if ahead else passage.entry_s - stands_s
        by_s, from_s = arrival_s - USUAL_REOCCUPATION_S, arrival_s + stands_s + USUAL_REOCCUPATION_S
        fault = MEETING if cost > 2 * _TIGHTNESS else TIGHT
        return [(_FAR_S, by_s, -_FAR_S, from_s, cost, fault)]

    def _gaps_on(self, section: SectionPlan, *, following: bool) -> list[tuple[int, float, int]]:
        """Gaps to keep, what falling short of each costs, and what fault that is."""
        if (section, following) not in self._gaps:
            sharing = 1 if section.given.tracks else max(1, self._clashes(section, following))
            # A middle track usually takes one of the two, so a clash there is the lesser evil.
            cost = _ANOTHER_TRACK / sharing / (10 if section.tracks > 2 else 1)
            least_s, headway_s = section.least_headway_s, section.headway_s
            if not following:
                gaps = [
                    (0, cost, CLASH),
                    (30, _TIGHTNESS, TIGHT),
                    (USUAL_CROSSING_S, _TIGHTNESS, TIGHT),
                ]
            elif section.given.headway_s:
                gaps = [(1, cost, CLASH), (least_s, cost / 2, CLASH), (headway_s, cost / 2, CLASH)]
            else:
                middle_s = (least_s + headway_s) // 2
                gaps = [(1, cost / 2, CLASH), (least_s, cost, CLASH)]
                gaps += [(gap_s, min(_TIGHTNESS, cost), TIGHT) for gap_s in (middle_s, headway_s)]
            self._gaps[section, following] = gaps
        return self._gaps[section, following]

    def _clashes(self, section: SectionPlan, following: bool) -> int:
        """How many of the day's trains run into the one before."""
        traffic, count = self._traffic, 0
        last: dict[bool, SectionUse] = {}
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


def struck(times_s: Sequence[int], obstacles: Sequence[Sequence[Obstacle]]) -> list[Obstacle]:
    """The obstacles that a run with these times does not clear."""
    return [
        each
        for (entry_s, exit_s), here in zip(pairwise(times_s), obstacles, strict=True)
        for each in here
        if (entry_s > each[0] or exit_s > each[1]) and (entry_s < each[2] or exit_s < each[3])
    ]
