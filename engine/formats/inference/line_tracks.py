"""Third and further tracks, which train takes which, and the gaps kept on each."""

from collections import defaultdict
from typing import NamedTuple

from trainpath.engine.formats.inference.plan import USUAL_CROSSING_S, SectionPlan
from trainpath.engine.formats.inference.traffic import (
    LineTraffic,
    SectionUse,
    following_gap_s,
    same_run,
)
from trainpath.engine.formats.track_ranks import open_tracks, tracks_by_rank

_MOST_TRACKS = 8
_LONGEST_QUEUE = 60  # of trains on one track that are compared
_HEADWAY_STEP_S = 30
_TELLING = 0.01  # on a busy line, the share of its trains that must run close


class Allocation(NamedTuple):
    tracks: list[int]  # of each passage
    clashes: list[tuple[SectionUse, SectionUse]]  # the train in the way, and one without a track


def settle_section(traffic: LineTraffic, section: SectionPlan) -> None:
    """Set the section's tracks, headway and crossing interval, and each train's track on it."""
    passages = traffic.on[section]
    allocation = _allocate(traffic, section, section.tracks, section.least_headway_s)
    while (
        section.given.tracks is None
        and section.tracks < _MOST_TRACKS
        and _needs_another_track(traffic, section, allocation)
    ):
        section.tracks = max(3, section.tracks + 1)
        allocation = _allocate(traffic, section, section.tracks, section.least_headway_s)
    if section.tracks > 2:
        # With a choice of tracks, spread the trains as far apart as they can all be.
        for headway_s in range(section.headway_s, section.least_headway_s, -_HEADWAY_STEP_S):
            wider = _allocate(traffic, section, section.tracks, headway_s)
            if len(wider.clashes) <= len(allocation.clashes):
                allocation = wider
                break
    for passage, track in zip(passages, allocation.tracks, strict=True):
        if track != _usual_track(section, passage) and traffic.is_original(passage):
            traffic.journeys[passage.journey].line_tracks[passage.position] = track
    for first, second in allocation.clashes:
        traffic.journeys[second.journey].clashes = True
        if first.forward == second.forward:
            traffic.journeys[second.journey].crowded.add(second.position)
            traffic.journeys[first.journey].crowding.add(first.position)
    _measure_gaps(traffic, section)


def _usual_track(section: SectionPlan, passage: SectionUse) -> int:
    return 1 if passage.forward or section.tracks == 1 else 2


def _allocate(
    traffic: LineTraffic, section: SectionPlan, tracks: int, headway_s: int
) -> Allocation:
    """Each train in turn takes the first track that is free for it."""
    choices = {forward: open_tracks(tracks, forward) for forward in (True, False)}
    last: dict[int, SectionUse] = {}
    allocation = Allocation([], [])
    given = section.given.tracks
    for passage in traffic.on[section]:
        offered = choices[passage.forward]
        if given:
            rank = traffic.journeys[passage.journey].pattern.calls[passage.position].track_rank
            if rank is not None and rank <= tracks:
                offered = [tracks_by_rank(tracks, passage.forward)[rank - 1]]
        for track in offered:
            ahead = last.get(track)
            if ahead is None or _clears(ahead, passage, headway_s):
                last[track] = passage
                break
        else:
            track = max(offered, key=lambda t: following_gap_s(last[t], passage))
            allocation.clashes.append((last[track], passage))
        allocation.tracks.append(track)
    return allocation


def _clears(ahead: SectionUse, passage: SectionUse, headway_s: int) -> bool:
    if ahead.forward == passage.forward:
        return following_gap_s(ahead, passage) >= headway_s or same_run(ahead, passage)
    return passage.entry_s >= ahead.exit_s


def _needs_another_track(
    traffic: LineTraffic, section: SectionPlan, allocation: Allocation
) -> bool:
    """An overtaking proves one. Trains that merely run close prove one only if several do."""
    pairs = set()
    for first, second in allocation.clashes:
        one, other = traffic.journeys[first.journey], traffic.journeys[second.journey]
        if first.forward != second.forward:
            return True
        leads_s = _leads_s(traffic, first, second)
        if _coupled(leads_s):
            continue
        if min(leads_s) < 0 < max(leads_s) and section.tracks > 1:
            return True
        pairs.add(frozenset((one.run.name, other.run.name)))
    # A single line would need two more tracks, and so needs more proof.
    return len(pairs) >= max(2 if section.tracks > 1 else 4, traffic.trains[section] * _TELLING)


def _coupled(leads_s: list[int]) -> bool:
    """Portions of one train, listed apart, keep the same times over several sections."""
    return leads_s.count(0) >= max(6, len(leads_s) / 2)


def _leads_s(traffic: LineTraffic, first: SectionUse, second: SectionUse) -> list[int]:
    """How far one train is ahead of another at the ends of each section of their common way."""
    one, other = traffic.journeys[first.journey], traffic.journeys[second.journey]
    days_s = second.entry_s - first.entry_s
    days_s -= other.departures_s[second.position] - one.departures_s[first.position]
    leads_s = []
    for step in (1, -1):
        here, there = first.position + min(0, step), second.position + min(0, step)
        while (
            0 <= here < len(one.pattern.sections)
            and 0 <= there < len(other.pattern.sections)
            and one.pattern.route[here : here + 2] == other.pattern.route[there : there + 2]
        ):
            leads_s.append(other.departures_s[there] - one.departures_s[here] + days_s)
            leads_s.append(other.arrivals_s[there + 1] - one.arrivals_s[here + 1] + days_s)
            here, there = here + step, there + step
    return leads_s


def _measure_gaps(traffic: LineTraffic, section: SectionPlan) -> None:
    """The usual figures, or the closest believable ones that trains keep."""
    least_s, headway_s, crossing_s = section.least_headway_s, section.headway_s, USUAL_CROSSING_S
    reach_s = max(headway_s, crossing_s)
    recent: dict[int, list[SectionUse]] = defaultdict(list)
    for second in traffic.on[section]:
        usual = _usual_track(section, second)
        track = traffic.journeys[second.journey].line_tracks.get(second.position, usual)
        ahead = [first for first in recent[track] if first.exit_s + reach_s > second.entry_s]
        for first in ahead:
            if same_run(first, second):
                continue
            if first.forward == second.forward:
                gap_s, needed_s = following_gap_s(first, second), least_s
                headway_s = min(headway_s, gap_s) if gap_s >= least_s else headway_s
            else:
                gap_s, needed_s = second.entry_s - first.exit_s, 0
                crossing_s = min(crossing_s, gap_s) if gap_s >= 0 else crossing_s
            traffic.journeys[second.journey].clashes |= gap_s < needed_s
        if inside := [first for first in ahead if first.exit_s > second.entry_s]:
            queue = [(traffic.journeys[p.journey].run.id, p.position) for p in (*inside, second)]
            traffic.journeys[second.journey].queues.append(queue)
        recent[track] = [*ahead[-_LONGEST_QUEUE:], second]
    section.headway_s = section.given.headway_s or headway_s - headway_s % 10
    section.crossing_s = crossing_s - crossing_s % 10
