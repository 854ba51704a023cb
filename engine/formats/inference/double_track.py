"""Single or double track, from where opposing trains meet.

A meeting between stations proves a second track. Trains need not happen to meet on every section
of a double line, so the gaps are closed unless trains wait there to cross, as on a single line.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby

from trainpath.engine.formats.inference.plan import SectionPlan
from trainpath.engine.formats.inference.traffic import LineTraffic, SectionUse, same_run

# Fewer meetings than this show a loop that the file does not list, not a double line.
_LEAST_MEETINGS = 4
# Hourly trains meet every 30 minutes of running, and at most that far from a terminus.
_LONGEST_GAP_S = 2100
_LONGEST_END_S = 1200
_SHORT_LINK_S = 420
_FLANK_SECTIONS = 4
_BUSY_ONE_WAY = 30  # trains


def lay_double_track(traffic: LineTraffic, *, estimates: bool) -> None:
    """Raise sections to two tracks. Without `estimates`, only sure meetings count."""
    meetings: Counter[SectionPlan] = Counter()
    waits: Counter[SectionPlan] = Counter()
    one_way = _is_one_way(traffic)
    for section, passages in traffic.on.items():
        if section.given.tracks is None:
            meetings[section], waits[section] = _encounters(traffic, passages, estimates)
            if meetings[section] or one_way:
                section.tracks = max(section.tracks, 2)
    routes = {j.pattern.route: j.pattern.sections for j in traffic.journeys}
    while gaps := [
        section
        for sections in routes.values()
        for section in _false_gaps(traffic, sections, meetings, waits)
    ]:
        for section in gaps:
            section.tracks = 2


def _is_one_way(traffic: LineTraffic) -> bool:
    """A busy table of one direction says nothing of the other, which must run somewhere."""
    return len(traffic.journeys) >= _BUSY_ONE_WAY and all(
        passage.forward == passages[0].forward
        for passages in traffic.on.values()
        for passage in passages
    )


def _encounters(
    traffic: LineTraffic, passages: list[SectionUse], estimates: bool
) -> tuple[int, int]:
    """How many pairs of trains meet on the section, and how many wait at its ends to cross."""
    met, waited = set(), set()
    journeys = traffic.journeys
    latest: dict[bool, SectionUse] = {}  # by direction, the one that leaves last
    for second in passages:
        first = latest.get(not second.forward)
        if first is not None and not same_run(first, second):
            gap_s = second.entry_s - first.exit_s
            journey, position = journeys[second.journey], second.position
            # By name, so that the same pair on another day is not new evidence.
            if gap_s < 0 and first.entry_s < second.exit_s:
                if estimates or (_published(traffic, first) and _published(traffic, second)):
                    met.add((journeys[first.journey].run.name, journey.run.name))
            elif (
                position
                and max(0, gap_s) < journey.departures_s[position] - journey.arrivals_s[position]
            ):
                waited.add((journeys[first.journey].run.name, journey.run.name))
        if second.exit_s >= latest.get(second.forward, second).exit_s:
            latest[second.forward] = second
    return len(met), len(waited)


def _published(traffic: LineTraffic, passage: SectionUse) -> bool:
    calls = traffic.journeys[passage.journey].pattern.calls
    return None not in (calls[passage.position].arrival_s, calls[passage.position + 1].arrival_s)


def _false_gaps(
    traffic: LineTraffic,
    sections: Sequence[SectionPlan],
    meetings: Counter[SectionPlan],
    waits: Counter[SectionPlan],
) -> Iterator[SectionPlan]:
    """The single sections of a route that evidently belong to the double line around them."""
    stretches = [list(group) for _, group in groupby(sections, key=lambda s: s.tracks > 1)]
    for index, gap in enumerate(stretches):
        if gap[0].tracks > 1 or any(section.given.tracks for section in gap):
            continue
        # Each flank starts at the gap.
        flanks = [stretch[::-1] for stretch in stretches[max(0, index - 1) : index]]
        flanks += stretches[index + 1 : index + 2]
        if not flanks:
            continue
        gap_s = sum(section.length_km * 3600 / section.speed_kmh for section in gap)
        trains = min(traffic.trains[section] for section in gap)
        nearby = sum(meetings[s] for flank in flanks for s in flank[:_FLANK_SECTIONS])
        # A branch that leaves a double line is not double for that, but a short link is.
        share = 0.3 if len(flanks) == 2 and gap_s <= _SHORT_LINK_S else 0.7
        if (
            gap_s <= (_LONGEST_GAP_S if len(flanks) == 2 else _LONGEST_END_S)
            and trains >= share * min(traffic.trains[flank[0]] for flank in flanks)
            and sum(meetings[s] for flank in flanks for s in flank) >= _LEAST_MEETINGS
            and sum(waits[section] for section in gap) <= nearby / 2
        ):
            yield from gap
