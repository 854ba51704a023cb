"""Rules 1 and 2: following and opposing trains on one track of a section, and how many fit."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from trainpath.engine.model import Timetable, format_duration
from trainpath.engine.model.train import track_of
from trainpath.engine.rules.conflict import Conflict, ConflictKind, Party
from trainpath.engine.rules.index import Use
from trainpath.engine.rules.occupation import Occupation, apart_s, overfills, same_way
from trainpath.engine.rules.scope import Scope


def section_conflicts(scope: Scope) -> Iterator[Conflict]:
    """Find the trains that follow too closely, meet head-on, or overfill a section."""
    occupation = scope.occupation
    for (start, end, _), passages in _passages_by_track(scope).items():
        reach = occupation.reach_s(scope.timetable.network.section(start, end))
        passages.sort(key=_in_time)
        ahead: list[Use] = []
        for second in passages:
            ahead = [first for first in ahead if first.until_s + reach > second.from_s]
            inside = []
            for first in ahead if scope.reports(second.from_s) else ():
                # A train that reverses may re-enter the track it has just left.
                if first.train is second.train and first.shift_s == second.shift_s:
                    continue
                follows = same_way(first, second)
                if follows and first.until_s > second.from_s:
                    inside.append(first)
                if apart_s(first, second) < reach and _covers(scope, (first, second)):
                    yield from (_following if follows else _opposing)(occupation, first, second)
            if inside and _covers(scope, (*inside, second)):
                yield from _too_many(occupation, inside, second)
            ahead.append(second)


def _in_time(use: Use) -> tuple[int, int, str, int]:
    return use.from_s, use.until_s, use.train.id, use.position


def _covers(scope: Scope, uses: Sequence[Use]) -> bool:
    return any(scope.covers(use.train.id) for use in uses)


def _following(occupation: Occupation, first: Use, second: Use) -> Iterator[Conflict]:
    needed_s, gap_s = occupation.least_gap_s(first, second), apart_s(first, second)
    if gap_s >= needed_s:
        return
    if second.until_s < first.until_s:
        text = f"{second.train.name} overtakes {first.train.name} between stations"
    else:
        text = (
            f"{second.train.name} is {format_duration(gap_s)} behind "
            f"{first.train.name}; the headway is {format_duration(needed_s)}"
        )
    swapped_s = occupation.least_gap_s(second, first) - apart_s(second, first)
    short_s = min(needed_s - gap_s, swapped_s)
    yield _conflict(occupation.timetable, "following", (first, second), short_s, text)


def _opposing(occupation: Occupation, first: Use, second: Use) -> Iterator[Conflict]:
    needed_s = occupation.least_gap_s(first, second)
    gap_s = max(apart_s(first, second), apart_s(second, first))
    if gap_s >= needed_s:
        return
    if gap_s < 0:
        text = f"{first.train.name} and {second.train.name} meet head-on on one track"
    else:
        text = (
            f"{second.train.name} enters {format_duration(gap_s)} after {first.train.name} has "
            f"left; the crossing interval is {format_duration(needed_s)}"
        )
    yield _conflict(occupation.timetable, "opposing", (first, second), needed_s - gap_s, text)


def _too_many(occupation: Occupation, inside: list[Use], entering: Use) -> Iterator[Conflict]:
    trains = [*sorted(inside, key=lambda use: use.until_s), entering]
    shares = [occupation.share(use.train, use.position) for use in trains]
    if not overfills(shares):
        return
    # It lasts until enough of those ahead have left.
    leaving = next(n for n in range(len(inside)) if not overfills(shares[n + 1 :]))
    text = (
        f"{entering.train.name} does not fit into the section behind {trains[-2].train.name}: "
        f"that makes {len(trains)} trains in it"
    )
    short_s = trains[leaving].until_s - entering.from_s
    yield _conflict(occupation.timetable, "section-full", trains, short_s, text)


def _conflict(
    timetable: Timetable, kind: ConflictKind, uses: Sequence[Use], shortfall_s: int, text: str
) -> Conflict:
    last = uses[-1]
    stations = last.train.route[last.position : last.position + 2]
    return Conflict(
        kind=kind,
        parties=tuple(Party(use.train.id, use.position, use.shift_s) for use in uses),
        stations=stations,
        place=timetable.network.place_name(*stations),
        time_s=last.from_s,
        until_s=max(use.until_s for use in uses),
        shortfall_s=shortfall_s,
        text=text,
    )


def _passages_by_track(scope: Scope) -> dict[tuple[str, str, int], list[Use]]:
    sections_at = scope.timetable.network.sections_at
    tracks: dict[tuple[str, str, int], list[Use]] = defaultdict(list)
    reaches_s: dict[int, int] = {}
    for train, position in scope.passages():
        call, following = train.calls[position], train.calls[position + 1]
        section = sections_at[call.station][following.station]
        if id(section) not in reaches_s:
            reaches_s[id(section)] = scope.occupation.reach_s(section)
        passages = tracks[section.start, section.end, track_of(section, call)]
        entry_s, exit_s = call.departure_s, following.arrival_s
        for shift_s in scope.shifts_s(entry_s, exit_s + reaches_s[id(section)]):
            passages.append(Use(entry_s + shift_s, exit_s + shift_s, train, position, shift_s))
    return tracks
