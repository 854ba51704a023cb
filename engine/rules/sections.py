"""Rules 1 and 2: following and opposing trains on one track of a section."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from trainpath.engine.model import Section, Timetable, Train, format_duration
from trainpath.engine.model.train import track_of
from trainpath.engine.rules.conflict import Conflict, ConflictKind, Party
from trainpath.engine.rules.headway import TrainKind, headway_s, reach_s
from trainpath.engine.rules.scope import Scope


class Passage(NamedTuple):
    entry_s: int
    exit_s: int
    party: Party  # no two have the same, so sorting looks no further
    entered_at: str
    train: Train
    kind: TrainKind


def section_conflicts(scope: Scope) -> Iterator[Conflict]:
    timetable = scope.timetable
    for (start, end, _), passages in _passages_by_track(scope).items():
        section = timetable.network.section(start, end)
        reach = reach_s(section)
        passages.sort()
        ahead: list[Passage] = []
        for second in passages:
            ahead = [first for first in ahead if first.exit_s + reach > second.entry_s]
            for first in ahead if scope.reports(second.entry_s) else ():
                if _far_behind(first, second, reach):
                    continue
                # A train that reverses may re-enter the track it has just left.
                itself = first.train is second.train and first.party.shift_s == second.party.shift_s
                if itself or not (scope.covers(first.train.id) or scope.covers(second.train.id)):
                    continue
                rule = _following if first.entered_at == second.entered_at else _opposing
                yield from rule(timetable, section, first, second)
            ahead.append(second)


def _far_behind(first: Passage, second: Passage, reach_s: int) -> bool:
    gap_s = min(second.entry_s - first.entry_s, second.exit_s - first.exit_s)
    return gap_s >= reach_s and first.entered_at == second.entered_at


def _following(
    timetable: Timetable, section: Section, first: Passage, second: Passage
) -> Iterator[Conflict]:
    def shortfall_s(leader: Passage, follower: Passage) -> int:
        gap_s = min(follower.entry_s - leader.entry_s, follower.exit_s - leader.exit_s)
        return headway_s(section, leader.kind, follower.kind) - gap_s

    short_s = shortfall_s(first, second)
    if short_s <= 0:
        return
    if second.exit_s < first.exit_s:
        text = f"{second.train.name} overtakes {first.train.name} between stations"
    else:
        needed_s = headway_s(section, first.kind, second.kind)
        text = (
            f"{second.train.name} is {format_duration(needed_s - short_s)} behind "
            f"{first.train.name}; the headway is {format_duration(needed_s)}"
        )
    short_s = min(short_s, shortfall_s(second, first))
    yield _conflict(timetable, "following", (first, second), short_s, text)


def _opposing(
    timetable: Timetable, section: Section, first: Passage, second: Passage
) -> Iterator[Conflict]:
    gap_s = max(second.entry_s - first.exit_s, first.entry_s - second.exit_s)
    if gap_s >= section.crossing_s:
        return
    if gap_s < 0:
        text = f"{first.train.name} and {second.train.name} meet head-on on one track"
    else:
        text = (
            f"{second.train.name} enters {format_duration(gap_s)} after {first.train.name} has "
            f"left; the crossing interval is {format_duration(section.crossing_s)}"
        )
    yield _conflict(timetable, "opposing", (first, second), section.crossing_s - gap_s, text)


def _conflict(
    timetable: Timetable,
    kind: ConflictKind,
    pair: tuple[Passage, Passage],
    shortfall_s: int,
    text: str,
) -> Conflict:
    first, second = pair
    stations = second.train.route[second.party.call : second.party.call + 2]
    return Conflict(
        kind=kind,
        parties=(first.party, second.party),
        stations=stations,
        place=timetable.network.place_name(*stations),
        time_s=second.entry_s,
        until_s=max(first.exit_s, second.exit_s),
        shortfall_s=shortfall_s,
        text=text,
    )


def _passages_by_track(scope: Scope) -> dict[tuple[str, str, int], list[Passage]]:
    timetable = scope.timetable
    sections_at = timetable.network.sections_at
    tracks: dict[tuple[str, str, int], list[Passage]] = defaultdict(list)
    reaches_s: dict[int, int] = {}
    kinds: dict[str, TrainKind] = {}
    for train, position in scope.passages():
        call, following = train.calls[position], train.calls[position + 1]
        section = sections_at[call.station][following.station]
        if (kind := kinds.get(train.id)) is None:
            kind = kinds[train.id] = TrainKind(train.category, timetable.stock_of(train))
        if id(section) not in reaches_s:
            reaches_s[id(section)] = reach_s(section)
        passages = tracks[section.start, section.end, track_of(section, call)]
        entry_s, exit_s = call.departure_s, following.arrival_s
        for shift_s in scope.shifts_s(entry_s, exit_s + reaches_s[id(section)]):
            party = Party(train.id, position, shift_s)
            passages.append(
                Passage(entry_s + shift_s, exit_s + shift_s, party, call.station, train, kind)
            )
    return tracks
