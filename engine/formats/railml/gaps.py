"""Times that simulation exports leave out, where the file holds enough to estimate them."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import median_low

from trainpath.engine.formats.inference import RawCall, RawRun
from trainpath.engine.formats.inference.hops import Pair, pair_of
from trainpath.engine.formats.wording import remark

_DWELT = "In {} a stop with no arrival time was taken to last its least dwell."
_CARRIED = "Estimated the untimed start or end of {} from other trains' running times: {}."


def fill_gaps(runs: Sequence[RawRun]) -> tuple[list[RawRun], list[str]]:
    """Carry runs on to their untimed ends, and let stops with no arrival last their least dwell."""
    patterns = {id(run.calls): run.calls for run in runs}
    dwelling = {key: _with_arrivals(calls) for key, calls in patterns.items()}
    usual_s = _usual_runs_s(dwelling.values())
    whole = {key: _with_ends(calls, usual_s) for key, calls in dwelling.items()}
    today = [(run.name, id(run.calls)) for run in runs if run.day == 0]
    dwelt = [name for name, key in today if dwelling[key] != patterns[key]]
    carried = [name for name, key in today if whole[key] != dwelling[key]]
    notes = remark(_DWELT, "train", dwelt) + remark(_CARRIED, "train", carried)
    return [replace(run, calls=whole[id(run.calls)]) for run in runs], notes


def _with_arrivals(calls: tuple[RawCall, ...]) -> tuple[RawCall, ...]:
    filled, left_s = [], None
    for call in calls:
        # Most of the time since the last departure must be left for running.
        if (
            call.stop
            and call.arrival_s is None
            and call.departure_s is not None
            and left_s is not None
            and 0 < (dwell_s := call.min_dwell_s or 0) <= (call.departure_s - left_s) / 3
        ):
            call = call._replace(arrival_s=call.departure_s - dwell_s)
        filled.append(call)
        left_s = call.times_s[-1] if call.times_s else left_s
    return tuple(filled)


def _usual_runs_s(patterns: Iterable[Sequence[RawCall]]) -> dict[Pair, int]:
    """Each from the runs that have the fewest untimed stations around it."""
    seen: dict[Pair, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for calls in patterns:
        for first, last in pairwise(_timed(calls)):
            taken_s = calls[last].times_s[0] - calls[first].times_s[-1]
            for one, other in pairwise(calls[first : last + 1]) if taken_s > 0 else ():
                pair = pair_of(one.station, other.station)
                seen[pair][last - first].append(taken_s // (last - first))
    return {pair: median_low(shares_s[min(shares_s)]) for pair, shares_s in seen.items()}


def _with_ends(calls: tuple[RawCall, ...], usual_s: Mapping[Pair, int]) -> tuple[RawCall, ...]:
    """Only the outermost time is set: the import shares out those on the way."""
    filled, timed = list(calls), _timed(calls)
    for edge, step in ((timed[0], -1), (timed[-1], 1)) if timed else ():
        place, time_s = edge, calls[edge].times_s[0 if step < 0 else -1]
        while 0 <= place + step < len(calls) and (
            run_s := usual_s.get(pair_of(calls[place].station, calls[place + step].station))
        ):
            place, time_s = place + step, time_s + step * run_s
        if place != edge:
            filled[place] = calls[place]._replace(
                arrival_s=time_s, departure_s=time_s, estimated=True
            )
    return tuple(filled)


def _timed(calls: Sequence[RawCall]) -> list[int]:
    return [position for position, call in enumerate(calls) if call.times_s]
