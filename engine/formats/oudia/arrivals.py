"""Arrivals at stops that have only a departure, where the train evidently waits.

Taken as arriving when it leaves, a train that waits to cross would meet the other on the line.
"""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import median_low
from typing import NamedTuple

from trainpath.engine.formats.grouping import grouped
from trainpath.engine.formats.inference import RawCall, RawRun
from trainpath.engine.model import DAY_S

_ROUNDING_S = 60
_EVIDENT_WAIT_S = 180
# On double track, trains meet anywhere; on single track, only as one reaches a station.
_SHARE_OF_CROSSINGS = 0.75


class _Leg(NamedTuple):
    """From one timed call to the next."""

    run: int
    position: int  # of the call at its end
    start: str
    end: str
    approach: tuple[str, str]  # its last section
    left_s: int
    taken_s: int
    open_arrival: bool


def with_arrivals(runs: Sequence[RawRun]) -> tuple[list[RawRun], int]:
    """Estimate the arrivals at which trains evidently wait. Gives the runs, and how many it set."""
    legs = [leg for number, run in enumerate(runs) for leg in _legs(number, run.calls)]
    stopping = (leg for leg in legs if runs[leg.run].calls[leg.position].stop)
    seen_s = grouped(((leg.start, leg.end), leg.taken_s) for leg in stopping)
    usual_s = {pair: median_low(times_s) for pair, times_s in seen_s.items()}
    run_s = {
        leg: usual_s[leg.start, leg.end]
        for leg in legs
        if leg.open_arrival and 0 < usual_s[leg.start, leg.end] <= leg.taken_s - _EVIDENT_WAIT_S
    }
    quickest_s = {pair: min(times_s) for pair, times_s in seen_s.items()}
    for leg, most_s in _crossings(runs, legs, quickest_s):
        run_s[leg] = min(most_s, usual_s[leg.start, leg.end] or most_s)
    calls = [list(run.calls) for run in runs]
    for leg, time_s in run_s.items():
        call = calls[leg.run][leg.position]
        arrival_s = leg.left_s + time_s
        calls[leg.run][leg.position] = call._replace(arrival_s=arrival_s, estimated=True)
    changed = [replace(run, calls=tuple(own)) for run, own in zip(runs, calls, strict=True)]
    return changed, len(run_s)


def _legs(number: int, calls: Sequence[RawCall]) -> Iterator[_Leg]:
    for first, last in pairwise(k for k, call in enumerate(calls) if call.times_s):
        call, left_s = calls[last], calls[first].times_s[-1]
        taken_s = (call.times_s[0] - left_s) % DAY_S
        approach = calls[last - 1].station, call.station
        # Half a day is a time that steps back, and one name twice is a junction.
        if taken_s < DAY_S // 2 and approach[0] != approach[1]:
            is_open = call.stop and call.arrival_s is None
            start = calls[first].station
            yield _Leg(number, last, start, call.station, approach, left_s, taken_s, is_open)


def _crossings(
    runs: Sequence[RawRun], legs: Sequence[_Leg], quickest_s: dict[tuple[str, str], int]
) -> Iterator[tuple[_Leg, int]]:
    """Legs that must be over by the time an opposing train sets out, with the time they have."""
    entries_s: dict[tuple[str, str], list[int]] = defaultdict(list)
    for call, following in (pair for run in runs for pair in pairwise(run.calls)):
        if call.departure_s is not None:
            entries_s[following.station, call.station].append(call.departure_s % DAY_S)
    for times_s in entries_s.values():
        times_s.sort()
    meetings: Counter[frozenset[str]] = Counter()
    crossings: dict[frozenset[str], list[tuple[_Leg, int]]] = defaultdict(list)
    for leg in legs:
        opposing_s = entries_s.get(leg.approach)
        if not opposing_s or leg.start != leg.approach[0]:
            continue
        next_s = opposing_s[bisect_left(opposing_s, leg.left_s % DAY_S) % len(opposing_s)]
        if (most_s := (next_s - leg.left_s) % DAY_S) < leg.taken_s:
            section = frozenset(leg.approach)
            meetings[section] += 1
            if leg.open_arrival and most_s >= max(1, quickest_s[leg.approach] - _ROUNDING_S):
                crossings[section].append((leg, most_s))
    for section, found in crossings.items():
        if len(found) >= _SHARE_OF_CROSSINGS * meetings[section]:
            yield from found
