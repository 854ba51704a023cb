"""Estimated times, which give way to a map before a map gives way to them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise

from trainpath.engine.formats.maps.draft import Draft, key_of
from trainpath.engine.formats.maps.published import is_published, timed_spans
from trainpath.engine.model import Call, Timetable, Train
from trainpath.engine.model.train import planned_at
from trainpath.engine.physics.legs import legs_of
from trainpath.engine.rules import Conflict, Party

# To clear another train, an estimate may beat the calculated time by a little: stock is a guess.
_QUICKEST_SHARE = 0.9
_STATIONS_AROUND, _MOST_TRIES = 4, 8


def refit_estimates(draft: Draft) -> None:
    """Make each published train's times legal on the new lengths and limits.

    Estimates that are now too quick are shared out afresh. If that brings a conflict they move
    only as far as they must, and failing that not at all.
    """
    before, timetable = dict(draft.trains), draft.timetable
    fallen_back: Counter[tuple[str, int]] = Counter()  # by train and first call of a span
    for done, train in enumerate(filter(is_published, before.values())):
        if done % 500 == 0:
            draft.progress(f"Timing the trains on the map: {done:,} of {len(before):,}")
        calls, least_s = list(train.calls), _least_s(timetable, train)
        for first, last in _movable_spans(train):
            if any(_run_s(calls, k) < least_s[k] for k in range(first, last)):
                _share_out(calls, least_s, first, last)
        draft.put_train(_proven(draft, timetable, train, calls))

    def give_way(conflict: Conflict) -> Iterator[str]:
        for party in conflict.parties:
            old, train = before[party.train], draft.trains[party.train]
            for first, last in _spans_of(old, party, conflict):
                if _times(train.calls[first:last]) == _times(old.calls[first:last]):
                    continue
                calls = [*train.calls[:first], *old.calls[first:last], *train.calls[last:]]
                fallen_back[train.id, first] += 1
                if fallen_back[train.id, first] == 1:
                    _ease(calls, _least_s(timetable, old), first, last)
                draft.put_train(_proven(draft, timetable, train, calls))
                yield train.id
                return

    draft.settle("Checking the estimated times", give_way)


def move_estimate(draft: Draft, conflict: Conflict) -> list[str]:
    """Try to clear a conflict by other estimates. Returns the train that has been moved, if any."""
    options = [
        option
        for party in conflict.parties
        if is_published(train := draft.trains[party.train])
        for span in _spans_of(train, party, conflict)
        for option in _alternatives(draft, conflict, party, span)
    ]
    options.sort(key=lambda option: option[0])
    counts: dict[str, int] = {}
    for _, train in options[:_MOST_TRIES]:
        timetable = draft.timetable
        if train.id not in counts:
            now = draft.objections(timetable, [train.id])
            if key_of(conflict) not in map(key_of, now):
                return [train.id]
            counts[train.id] = len(now)
        if len(draft.objections(timetable.with_trains([train]), [train.id])) < counts[train.id]:
            draft.put_train(train)
            return [train.id]
    return []


def _alternatives(
    draft: Draft, conflict: Conflict, party: Party, span: tuple[int, int]
) -> Iterator[tuple[int, Train]]:
    """The train with other times in a span, each with how far it has been moved."""
    train, timetable, (first, last) = draft.trains[party.train], draft.timetable, span
    for k, arrival_s, departure_s in dict.fromkeys(_pins(draft, conflict, party, span)):
        calls = list(train.calls)
        moved_s = abs(arrival_s - calls[k].arrival_s) + abs(departure_s - calls[k].departure_s)
        calls[k] = planned_at(calls[k], arrival_s, departure_s)
        least_s = _least_s(timetable, replace(train, calls=tuple(calls)))
        sides = (first, k), (k, last)
        if all(_free_s(calls, a, b) >= _QUICKEST_SHARE * sum(least_s[a:b]) for a, b in sides):
            # Shared out evenly looks best; moved the least keeps the train's other meetings.
            even, eased = list(calls), list(calls)
            for a, b in sides:
                _share_out(even, least_s, a, b)
                _ease(eased, least_s, a, b)
            for each in [even] if even == eased else [even, eased]:
                yield moved_s, _proven(draft, timetable, train, each)


def _pins(
    draft: Draft, conflict: Conflict, party: Party, span: tuple[int, int]
) -> Iterator[tuple[int, int, int]]:
    """Calls with times worth trying: where the other train is in a loop, or just clear of it."""
    train = draft.trains[party.train]
    near = range(party.call - _STATIONS_AROUND, party.call + _STATIONS_AROUND + 2)
    for k in (k for k in near if span[0] < k < span[1]):
        call = train.calls[k]
        dwell_s = call.departure_s - call.arrival_s if call.stop else 0
        if party.call <= k < party.call + len(conflict.stations):
            for by_s in conflict.shortfall_s, -conflict.shortfall_s:
                yield k, call.arrival_s + by_s, call.departure_s + by_s
        lines = [draft.sections[draft.ends(call.station, train.route[k + n])] for n in (-1, 1)]
        if draft.stations[call.station].tracks <= min(line.tracks for line in lines):
            continue
        gap_s = max(line.crossing_s for line in lines)
        for other in (other for other in conflict.parties if other.train != train.id):
            calls = draft.trains[other.train].calls
            shift_s = other.shift_s - party.shift_s
            for there in calls[max(0, other.call - len(near)) : other.call + len(near)]:
                if there.station == call.station:
                    in_s, out_s = there.arrival_s + shift_s, there.departure_s + shift_s
                    middle_s = (in_s + out_s - dwell_s) // 2
                    yield k, middle_s, middle_s + dwell_s
                    yield k, min(middle_s, out_s - gap_s), max(middle_s + dwell_s, in_s + gap_s)


def _movable_spans(train: Train) -> Iterator[tuple[int, int]]:
    """Those with estimates, unless a dispatcher or a search has moved the train there."""
    for first, last in timed_spans(train):
        if last - first > 1 and all(
            (c.planned_arrival_s, c.planned_departure_s, c.held_until_s) == (None, None, None)
            for c in train.calls[first : last + 1]
        ):
            yield first, last


def _spans_of(train: Train, party: Party, conflict: Conflict) -> list[tuple[int, int]]:
    on_line = len(conflict.stations) > 1
    return [(a, b) for a, b in _movable_spans(train) if a < party.call + on_line and party.call < b]


def _times(calls: Sequence[Call]) -> list[tuple[int, int]]:
    return [(call.arrival_s, call.departure_s) for call in calls]


def _run_s(calls: Sequence[Call], k: int) -> int:
    return calls[k + 1].arrival_s - calls[k].departure_s


def _free_s(calls: Sequence[Call], first: int, last: int) -> int:
    return sum(_run_s(calls, k) for k in range(first, last))


def _least_s(timetable: Timetable, train: Train) -> list[int]:
    legs = zip(legs_of(timetable, train), pairwise(train.calls), strict=True)
    return [leg.floor_s + leg.unbooked_s(a.stands, b.stands) for leg, (a, b) in legs]


def _lay(calls: list[Call], first: int, running_s: Sequence[int]) -> None:
    """Time the calls after `first` by the running time up to each. Their dwells stay."""
    leaves_s = calls[first].departure_s
    for k, run_s in enumerate(running_s, first + 1):
        dwell_s = calls[k].departure_s - calls[k].arrival_s
        calls[k] = planned_at(calls[k], leaves_s + run_s, leaves_s + run_s + dwell_s)
        leaves_s += dwell_s


def _share_out(calls: list[Call], least_s: Sequence[int], first: int, last: int) -> None:
    free_s, sums_s = _free_s(calls, first, last), list(accumulate(least_s[first:last]))
    _lay(calls, first, [free_s * sum_s // max(1, sums_s[-1]) for sum_s in sums_s[:-1]])


def _ease(calls: list[Call], least_s: Sequence[int], first: int, last: int) -> None:
    """Move each estimate only as far as the least times demand."""
    running_s = list(accumulate((_run_s(calls, k) for k in range(first, last)), initial=0))
    if running_s[-1] < sum(least_s[first:last]):
        _share_out(calls, least_s, first, last)
        return
    for n in range(1, last - first):
        running_s[n] = max(running_s[n], running_s[n - 1] + least_s[first + n - 1])
    for n in reversed(range(1, last - first)):
        running_s[n] = min(running_s[n], running_s[n + 1] - least_s[first + n])
    _lay(calls, first, running_s[1:-1])


def _proven(draft: Draft, timetable: Timetable, train: Train, calls: list[Call]) -> Train:
    """The train with these calls, and each time that beats the calculated one marked as proven."""
    timed = train if tuple(calls) == train.calls else replace(train, calls=tuple(calls))
    for k, leg in enumerate(legs_of(timetable, timed)):
        call, following = calls[k], calls[k + 1]
        taken_s = _run_s(calls, k) - leg.unbooked_s(call.stands, following.stands)
        taken_s = min(taken_s, following.due_arrival_s - call.due_departure_s)
        proven_s = max(0, taken_s) if taken_s < leg.floor_s else None
        # A time that was too quick before the map does not become legal through it.
        if proven_s != call.proven_run_s and (
            ("running-time", frozenset([(train.id, k)])) not in draft.earlier
        ):
            calls[k] = replace(call, proven_run_s=proven_s)
    return train if tuple(calls) == train.calls else replace(train, calls=tuple(calls))
