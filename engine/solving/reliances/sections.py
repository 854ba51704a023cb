"""Line tracks that an answer needs between stations, and the gaps that it runs close to."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import cache, partial
from itertools import pairwise
from typing import Literal, NamedTuple

from trainpath.engine.model import Section, Train, format_duration, format_time
from trainpath.engine.model.network import LONGEST_HEADWAY_S
from trainpath.engine.rules.index import Use
from trainpath.engine.rules.occupation import (
    apart_s,
    has_guessed_headway,
    line_track,
    passage,
    same_way,
)
from trainpath.engine.solving.reliances.days import (
    CLOSE_S,
    BeforeAndAfter,
    OccupiedDay,
    is_published,
)
from trainpath.engine.solving.reliances.fact import (
    Moment,
    Reliance,
    first_of,
    how_known,
    some_of,
    times_a_day,
)

Ends = tuple[str, str]
Kind = Literal["line-track", "headway", "crossing-interval"]

# No kept gap is so much longer than the section's own.
_REACH_S = 720
# With so many meetings, some would fall in the section however the estimates were shifted.
_MANY_ESTIMATED = 5


class _CloseRun(NamedTuple):
    kind: Kind
    own: Use
    other: Use
    figure: int  # the tracks that the two need, or the gap in s that they have

    @property
    def ends(self) -> Ends:
        route, k = self.own.train.route, self.own.position
        return route[k], route[k + 1]


def section_reliances(change: BeforeAndAfter) -> Iterator[Reliance]:
    """The inferred line tracks, headways and crossing intervals that a change needs."""
    cases: dict[Kind, dict[object, _CloseRun]] = defaultdict(dict)
    for train, k in change.calls():
        if k == len(train.calls) - 1:
            continue
        old = change.published(train)
        known = (
            {(c.kind, c.other.train.id): c for c in _cases(change.before, old, k)} if old else {}
        )
        for case in _cases(change.after, train, k):
            was = known.get((case.kind, case.other.train.id))
            if was is None or (case.kind != "line-track" and case.figure < was.figure):
                pair = frozenset((use.train.id, use.position) for use in (case.own, case.other))
                cases[case.kind].setdefault(pair, case)
    yield from _line_tracks(change, list(cases["line-track"].values()))
    yield from _headways(change, list(cases["headway"].values()))
    yield from _crossing_intervals(change, list(cases["crossing-interval"].values()))


def _cases(day: OccupiedDay, train: Train, k: int) -> Iterator[_CloseRun]:
    """What a train needs of the section after a call, for each other train near it."""
    own, section = passage(train, k), day.occupation.section(train, k)
    if not section.inferred:
        return
    reach_s = max(section.headway_s, section.crossing_s) + _REACH_S
    near = day.uses.between(section.start, section.end, own.from_s - reach_s, own.until_s + reach_s)
    for other in near:
        if other.train.id == train.id and not other.shift_s:
            continue
        first, second = sorted((own, other), key=lambda use: use.from_s)
        gap_s, follows = apart_s(first, second), same_way(own, other)
        if line_track(section, own) != line_track(section, other):
            if "tracks" in section.inferred and (tracks := _tracks_for(day, section, own, other)):
                yield _CloseRun("line-track", own, other, tracks)
            continue
        forward = train.route[own.position] == section.start
        guessed = (
            has_guessed_headway(section, forward) if follows else "crossing_s" in section.inferred
        )
        # A path laid by hand may break the gap; that is a conflict, and told as one.
        if guessed and day.occupation.least_gap_s(first, second) <= gap_s:
            kept_s = day.occupation.kept_gap_s(first, second, new=not is_published(train))
            if gap_s <= kept_s + CLOSE_S:
                yield _CloseRun("headway" if follows else "crossing-interval", own, other, gap_s)


def _tracks_for(day: OccupiedDay, section: Section, one: Use, other: Use) -> int:
    """Two trains on different tracks: how many the line needs if one would not do, else 0."""
    first, second = sorted((one, other), key=lambda use: use.from_s)
    if apart_s(first, second) >= day.occupation.least_gap_s(first, second):
        return 0
    # Side by side on the two main tracks, one of them is on the wrong line.
    further = max(line_track(section, one), line_track(section, other)) > 2
    return 3 if further and same_way(one, other) else 2


def _published_uses(day: OccupiedDay, ends: Ends) -> list[Use]:
    uses = (use for use in day.uses.between(*ends, *day.span_s) if is_published(use.train))
    return sorted(uses, key=lambda use: use.from_s)


def _meetings(day: OccupiedDay, ends: Ends, tracks: int) -> tuple[int, int]:
    """How often published trains need so many tracks there, and how often at published times."""
    section, count, firm = day.timetable.network.section(*ends), 0, 0
    present: list[Use] = []
    for use in _published_uses(day, ends):
        present = [other for other in present if other.until_s + section.headway_s > use.from_s]
        for other in present if day.counts(use) else ():
            apart = line_track(section, use) != line_track(section, other)
            if apart and _tracks_for(day, section, other, use) >= tracks:
                calls = (u.train.calls[u.position + n] for u in (use, other) for n in (0, 1))
                count, firm = count + 1, firm + (not any(call.estimated for call in calls))
        present.append(use)
    return count, firm


class _PublishedMeetings:
    """What the published trains show of the sections that have some number of tracks."""

    def __init__(self, day: OccupiedDay, tracks: int) -> None:
        self._network, self._tracks = day.timetable.network, tracks
        self.meetings = cache(partial(_meetings, day, tracks=tracks))

    def is_inferred(self, ends: Ends) -> bool:
        section = self._network.section(*ends)
        return section.tracks >= self._tracks and "tracks" in section.inferred

    def is_thin(self, ends: Ends) -> bool:
        """A few meetings at estimated times may belong next door. If so, that has the tracks."""
        count, firm = self.meetings(ends)
        if count >= (2 if firm else _MANY_ESTIMATED):
            return False
        for here, there in ends, ends[::-1]:
            beyond = [s for s in self._network.sections_at[here] if s != there]
            wide = [s for s in beyond if self._network.section(here, s).tracks >= self._tracks]
            if beyond and not wide:
                return True
            count += max((self.meetings((here, s))[0] for s in wide), default=0)
        return count < 2 * _MANY_ESTIMATED


def _line_tracks(change: BeforeAndAfter, cases: list[_CloseRun]) -> Iterator[Reliance]:
    for tracks in sorted({case.figure for case in cases}):
        evidence = _PublishedMeetings(change.before, tracks)
        left: dict[frozenset[str], list[_CloseRun]] = defaultdict(list)
        for case in cases:
            if case.figure == tracks:
                left[frozenset(case.ends)].append(case)
        for train in change.trains:
            for stretch in _stretches(list(pairwise(train.route)), left, evidence):
                found = [case for ends in stretch for case in left.pop(frozenset(ends), ())]
                if found:
                    yield _line_track(change, stretch, found, evidence)


def _stretches(
    line: list[Ends], needed: Collection[frozenset[str]], evidence: _PublishedMeetings
) -> list[list[Ends]]:
    """Needed sections with those between them. A doubtful one is not hidden among the proven."""
    spans: list[list[int]] = []
    for k in (k for k, ends in enumerate(line) if frozenset(ends) in needed):
        between, thin = line[spans[-1][1] : k + 1] if spans else [], evidence.is_thin(line[k])
        alike = (evidence.is_thin(ends) == thin for ends in (between if thin else between[:1]))
        if between and all(map(evidence.is_inferred, between)) and all(alike):
            spans[-1][1] = k
        else:
            spans.append([k, k])
    return [line[first : last + 1] for first, last in spans]


def _line_track(
    change: BeforeAndAfter,
    stretch: list[Ends],
    cases: list[_CloseRun],
    known: _PublishedMeetings,
) -> Reliance:
    tracks, place = cases[0].figure, change.network.place_name(stretch[0][0], stretch[-1][1])
    count, firm = map(sum, zip(*map(known.meetings, stretch), strict=True))
    verb = "meet" if tracks == 2 else "run side by side"
    evidence = f"No published trains {verb} there."
    if count:
        evidence = f"Published trains {verb} there {times_a_day(count)}{how_known(count, firm)}"
    by_train: dict[str, list[str]] = defaultdict(list)
    for case in cases:
        does = "runs beside" if same_way(case.own, case.other) else "meets"
        by_train[f"{case.own.train.name} {does}"].append(case.other.train.name)
    return Reliance(
        kind="line-track",
        place=place,
        claim=f"{'Double track' if tracks == 2 else 'More than two tracks'}, {place}",
        text=first_of(
            [f"{who} {some_of(names)} between stations" for who, names in by_train.items()]
        ),
        evidence=evidence,
        thin=known.is_thin(stretch[0]),
        support=count,
        denial=f"{place} is {'single' if tracks == 2 else 'double'} track.",
        moments=tuple(map(_meeting, cases)),
        sections=tuple(stretch),
        denied_figure=tracks - 1,
    )


def _meeting(case: _CloseRun) -> Moment:
    """Where the two lines cross on the diagram, or else come closest."""
    own, other = case.own, case.other
    own_s, other_s = own.until_s - own.from_s, other.until_s - other.from_s
    share = 0.5 if same_way(own, other) else (other.until_s - own.from_s) / max(1, own_s + other_s)
    time_s = own.from_s + round(own_s * min(1.0, max(0.0, share)))
    return Moment(own.train.id, own.position, time_s, running=True)


def _published_gaps_s(day: OccupiedDay, ends: Ends, kind: Kind) -> list[int]:
    """Between each published train and the one before it on its track."""
    section, gaps_s = day.timetable.network.section(*ends), []
    last: dict[int, Use] = {}
    for use in _published_uses(day, ends):
        ahead, last[line_track(section, use)] = last.get(line_track(section, use)), use
        if ahead and day.counts(use) and same_way(ahead, use) == (kind == "headway"):
            gaps_s.append(apart_s(ahead, use))
    return [gap_s for gap_s in gaps_s if gap_s >= 0]


def _headways(change: BeforeAndAfter, cases: list[_CloseRun]) -> Iterator[Reliance]:
    """One fact for as long as a train keeps close to others."""
    groups: list[list[_CloseRun]] = []
    group_of: dict[frozenset[str], list[_CloseRun]] = {}
    for case in cases:
        group = group_of.get(frozenset(case.ends))
        if group is None and groups and (last := groups[-1][-1]).own.train is case.own.train:
            near = case.own.position - last.own.position <= 1
            group = groups[-1] if near or last.other.train is case.other.train else None
        if group is None:
            groups.append(group := [])
        group_of[frozenset(case.ends)] = group
        group.append(case)
    return (_gap(change, "headway", group) for group in groups)


def _crossing_intervals(change: BeforeAndAfter, cases: list[_CloseRun]) -> Iterator[Reliance]:
    """One fact for each station, with the sections on both sides of it."""
    groups: dict[str, list[_CloseRun]] = defaultdict(list)
    for case in cases:
        groups[case.own.train.route[_closest(case).call]].append(case)
    return (_gap(change, "crossing-interval", group) for group in groups.values())


def _gap(change: BeforeAndAfter, kind: Kind, cases: Sequence[_CloseRun]) -> Reliance:
    network, closest = change.network, min(cases, key=lambda case: case.figure)
    sections = list({frozenset(case.ends): case.ends for case in reversed(cases)}.values())[::-1]
    place = network.place_name(sections[0][0], sections[-1][1])
    section = network.section(*closest.ends)
    first, second = sorted((closest.own, closest.other), key=lambda use: use.from_s)
    moment = _closest(closest)
    gap, at = format_duration(closest.figure), format_time(moment.time_s, seconds=False)
    if kind == "headway":
        name, verb, inferred_s, where = "headway", "follow", section.headway_s, f", {place}"
        text = f"{second.train.name} runs {gap} behind {first.train.name} at {at}."
    else:
        place = network.place_name(closest.own.train.route[moment.call])
        name, verb, inferred_s = "crossing interval", "cross", section.crossing_s
        where = f" at {place}"
        text = f"{second.train.name} enters {gap} after {first.train.name} has left, at {at}."
    published_s = _published_gaps_s(change.before, closest.ends, kind)
    support = sum(gap_s <= closest.figure for gap_s in published_s)
    if support:
        evidence = f"Published trains {verb} as closely there {times_a_day(support)}."
    elif published_s:
        evidence = f"No published trains {verb} there within {format_duration(min(published_s))}."
    else:
        evidence = f"No published trains {verb} each other there."
    # The least whole minute with which this would not do.
    denied_s = min(LONGEST_HEADWAY_S, 60 * (closest.figure // 60 + 1))
    return Reliance(
        kind=kind,
        place=place,
        claim=f"A {name} of {format_duration(inferred_s)}{where}",
        text=text,
        evidence=evidence,
        thin=not support,
        support=support,
        denial=f"The {name} there is at least {format_duration(denied_s)}.",
        moments=(moment,),
        sections=tuple(sections),
        denied_figure=denied_s,
    )


def _closest(case: _CloseRun) -> Moment:
    """The end of the section at which the gap is least."""
    own, other = case.own, case.other
    at_entry = own.from_s > other.from_s
    if same_way(own, other):
        at_entry = abs(own.from_s - other.from_s) <= abs(own.until_s - other.until_s)
    if at_entry:
        return Moment(own.train.id, own.position, own.from_s)
    return Moment(own.train.id, own.position + 1, own.until_s)
