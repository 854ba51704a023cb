"""What a change to the line or the stock does to the runs over it."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from trainpath.engine.model import Call, Change, Section, Timetable, Train
from trainpath.engine.model.clock import TIME_LIMIT_S
from trainpath.engine.model.references import Kept
from trainpath.engine.model.train import planned_at
from trainpath.engine.physics.legs import legs_of
from trainpath.engine.rules.running import needed_s, quickest_s


class Rerouted(NamedTuple):
    train: Train  # with fewer than two calls, it goes
    kept: Kept


def with_rerouted(timetable: Timetable, runs: Mapping[str, Rerouted]) -> Timetable:
    """A copy with these runs, which a station has entered or left while the line stayed."""
    return Change(
        trains=tuple(run.train for run in runs.values()),
        removed=tuple(key for key, run in runs.items() if len(run.train.calls) < 2),
        kept={key: run.kept for key, run in runs.items()},
    ).apply(timetable)


def through_new_station(
    before: Timetable, after: Timetable, train: Train, station: str
) -> Rerouted:
    """The run with a passing time wherever it uses the section that the station splits."""
    ends = set(after.network.sections_at[station])
    calls: list[Call] = []
    positions = []
    for call, following in pairwise(train.calls):
        positions.append(len(calls))
        if {call.station, following.station} != ends:
            calls.append(call)
            continue
        passing = Call(station, 0, 0, line_track=call.line_track, estimated=True)
        calls += replace(call, proven_run_s=None), passing
    positions.append(len(calls))
    calls.append(train.calls[-1])
    least_s = quickest_s(after, replace(train, calls=tuple(calls)))
    for k, onward in pairwise(positions):
        if onward - k == 2:
            call, passing, following = calls[k : k + 3]
            share = least_s[k] / max(1, least_s[k] + least_s[k + 1])
            time_s = _between_s(call.departure_s, following.arrival_s, share)
            due_s = _between_s(call.due_departure_s, following.due_arrival_s, share)
            calls[k + 1] = planned_at(passing, due_s, due_s).moved_to(time_s, time_s)
    formers = [[old] for old, pair in enumerate(pairwise(positions)) for _ in range(*pair)]
    longer = _still_legal(before, train, after, replace(train, calls=tuple(calls)), formers)
    return Rerouted(longer, dict(enumerate(positions)))


def without_station(before: Timetable, after: Timetable, train: Train, station: str) -> Rerouted:
    """The run without its calls there. If it began, ended or reversed there, it is cut back."""
    old = train.calls
    calls: list[Call] = []
    spans: list[list[int]] = []  # for each call, the former ones that it stands for
    for k, call in enumerate(old):
        if call.station == station:
            continue
        if calls and calls[-1].station == call.station:
            calls[-1] = _waiting(calls[-1], call)
            spans[-1].append(k)
        else:
            calls.append(call)
            spans.append([k])
    if old[0].station == station:
        calls[0] = _as_origin(calls[0])
    if old[-1].station == station:
        calls[-1] = _as_destination(calls[-1])
    for k, (here, there) in enumerate(pairwise(spans)):
        former = old[here[-1] : there[0] + 1]
        if len(former) > 2:
            section = before.network.section(former[0].station, station)
            joined = after.network.section(former[0].station, former[-1].station)
            track = same_track(section, joined, calls[k].line_track)
            calls[k] = replace(calls[k], line_track=track, proven_run_s=None)
    shorter = replace(train, calls=tuple(calls))
    if len(calls) > 1:
        formers = [range(here[-1], there[0]) for here, there in pairwise(spans)]
        shorter = _still_legal(before, train, after, shorter, formers)
    now_at = {former: k for k, span in enumerate(spans) for former in span}
    return Rerouted(shorter, now_at)


def same_track(part: Section, joined: Section, track: int | None) -> int | None:
    """The number that a track of a section has in a longer one, which may point the other way."""
    if track is None or part.tracks != joined.tracks:
        return None
    both_ways = track == part.tracks and track % 2
    if both_ways or part.start == joined.start or part.end == joined.end:
        return track
    return track + 1 if track % 2 else track - 1


def with_proofs_revised(
    before: Timetable, after: Timetable, stations: Collection[str] | None = None
) -> Timetable:
    """Revise proven running times, which would else hide a slower line or stock.

    So each grows by what the change costs, and shrinks again as far as the train's own time.
    Both timetables have the same runs. Only the sections from `stations` are looked at.
    """

    def revised(train: Train, k: int) -> Call:
        call = train.calls[k]
        if call.proven_run_s is None or k + 1 == len(train.calls):
            return call
        following = train.calls[k + 1]
        lost_s = legs_of(after, train)[k].floor_s
        lost_s -= legs_of(before, before.train(train.id))[k].floor_s
        own_s = min(call.proven_run_s, max(0, following.due_arrival_s - call.due_departure_s))
        proven_s = min(max(call.proven_run_s + lost_s, own_s), TIME_LIMIT_S)
        return call if proven_s == call.proven_run_s else replace(call, proven_run_s=proven_s)

    if stations is not None:
        return with_calls(after, after.trains, stations, revised)
    others = (t for t in after.trains if after.stock_of(t) != before.stock_of(before.train(t.id)))
    return with_calls(after, others, after.network.station_by_id, revised)


def with_calls(
    timetable: Timetable,
    trains: Iterable[Train],
    stations: Collection[str],
    change: Callable[[Train, int], Call],
) -> Timetable:
    """A copy with the trains' calls at those stations changed. Others stay the same objects."""
    changed = []
    for train in trains if stations else ():
        calls = tuple(
            change(train, k) if call.station in stations else call
            for k, call in enumerate(train.calls)
        )
        if calls != train.calls:
            changed.append(replace(train, calls=calls))
    return timetable.with_trains(changed) if changed else timetable


def _between_s(from_s: int, until_s: int, share: float) -> int:
    return from_s + round((until_s - from_s) * share)


def _still_legal(
    before: Timetable, old: Train, after: Timetable, new: Train, formers: Sequence[Iterable[int]]
) -> Train:
    """A run that was legal must not become too quick because its line is divided up anew.

    `formers` has, for each new leg, the old ones that it takes the place of.
    """
    was_legal = [
        following.arrival_s - call.departure_s >= needed_s(leg, call, following)
        for leg, (call, following) in zip(legs_of(before, old), pairwise(old.calls), strict=True)
    ]
    calls = list(new.calls)
    for k, leg in enumerate(legs_of(after, new)):
        call, following = calls[k : k + 2]
        taken_s = following.arrival_s - call.departure_s
        if taken_s < needed_s(leg, call, following) and all(was_legal[n] for n in formers[k]):
            proven_s = taken_s - leg.unbooked_s(call.stands, following.stands)
            calls[k] = replace(call, proven_run_s=max(0, proven_s))
    return replace(new, calls=tuple(calls))


def _waiting(arriving: Call, leaving: Call) -> Call:
    return replace(
        leaving,
        arrival_s=arriving.arrival_s,
        planned_arrival_s=arriving.planned_arrival_s,
        stop=True,
    )


def _as_origin(call: Call) -> Call:
    return replace(
        call,
        arrival_s=call.departure_s,
        planned_arrival_s=call.planned_departure_s,
        stop=True,
        min_dwell_s=0,
        alighting=None,
    )


def _as_destination(call: Call) -> Call:
    return replace(
        call,
        departure_s=call.arrival_s,
        planned_departure_s=call.planned_arrival_s,
        stop=True,
        min_dwell_s=0,
        line_track=None,
        proven_run_s=None,
        held_until_s=None,
    )
