"""Making runs usable: both times or neither at a call, never backwards, timed ends, no twins."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from trainpath.engine.formats.inference.raw import RawCall, RawRun
from trainpath.engine.formats.wording import remark
from trainpath.engine.model import DAY_S
from trainpath.engine.model.clock import TIME_LIMIT_S

# A clock that steps back by more than this has passed midnight.
WRAP_S = 6 * 3600

_TOO_SHORT = "Left out {} with fewer than two timed stations: {}."
_TOO_LONG = "Left out {} with times over 30 days away: {}."
_CUT = "Cut {} back to the first and last station with a time: {}."
_BACKWARD = "In {} a time ran backwards and was replaced by an estimate: {}."


def clean_runs(runs: Iterable[RawRun]) -> tuple[list[RawRun], list[str]]:
    """The usable runs, and notes on those of the service day that were changed or left out."""
    done: dict[int, tuple[tuple[RawCall, ...], set[str]]] = {}
    usable = []
    names: dict[str, list[str]] = defaultdict(list)
    # Listed, so that every `calls` object lives on and keeps its id.
    for run in list(runs):
        if id(run.calls) not in done:
            done[id(run.calls)] = _clean(run.calls)
        calls, faults = done[id(run.calls)]
        if len(calls) < 2:
            faults = {_TOO_SHORT}
        elif _out_of_range(calls, run.offset_s):
            faults = {_TOO_LONG}
        else:
            usable.append(replace(run, calls=calls))
        for fault in sorted(faults) if run.day == 0 else ():
            names[fault].append(run.name)
    return usable, [note for text, own in names.items() for note in remark(text, "train", own)]


def _out_of_range(calls: tuple[RawCall, ...], offset_s: int) -> bool:
    ends_s = calls[0].arrival_s, calls[-1].departure_s
    return any(abs((time_s or 0) + offset_s) > TIME_LIMIT_S for time_s in ends_s)


def _clean(listed: tuple[RawCall, ...]) -> tuple[tuple[RawCall, ...], set[str]]:
    faults = set()
    calls = list(past_midnight(map(_with_both_times, listed)))
    if _drop_backward_times(calls):
        faults.add(_BACKWARD)
    calls = _merge_repeats(calls)
    timed = [position for position, call in enumerate(calls) if call.arrival_s is not None]
    if len(timed) < 2:
        return (), faults
    if timed[-1] - timed[0] + 1 < len(calls):
        faults.add(_CUT)
    return tuple(calls[timed[0] : timed[-1] + 1]), faults


def _with_both_times(call: RawCall) -> RawCall:
    if (call.arrival_s is None) == (call.departure_s is None):
        return call
    return call._replace(arrival_s=call.times_s[0], departure_s=call.times_s[0])


def past_midnight(
    calls: Iterable[RawCall], shift_s: int = 0, last_s: int | None = None
) -> tuple[RawCall, ...]:
    """Count times on past 24:00 wherever the clock wraps. `last_s` is the time before the first."""
    ordered = []
    for call in calls:
        arrival_s, departure_s = call.arrival_s, call.departure_s
        if arrival_s is not None:
            last_s = arrival_s = after_midnight(arrival_s + shift_s, last_s)
        if departure_s is not None:
            last_s = departure_s = after_midnight(departure_s + shift_s, last_s)
        if (arrival_s, departure_s) != (call.arrival_s, call.departure_s):
            call = call._replace(arrival_s=arrival_s, departure_s=departure_s)
        ordered.append(call)
    return tuple(ordered)


def after_midnight(time_s: int, previous_s: int | None) -> int:
    """The time plus as many days as the clock has wrapped since the previous one."""
    if previous_s is None or time_s >= previous_s - WRAP_S:
        return time_s
    return time_s - (time_s - previous_s + WRAP_S) // DAY_S * DAY_S


def _drop_backward_times(calls: list[RawCall]) -> bool:
    """Of two calls out of order, the one that also contradicts its other neighbour is wrong."""
    found = False
    kept: list[tuple[int, int]] = []  # position and departure
    timed = [
        (position, call.arrival_s, call.departure_s)
        for position, call in enumerate(calls)
        if call.arrival_s is not None and call.departure_s is not None
    ]
    for index, (position, arrival_s, departure_s) in enumerate(timed):
        if departure_s < arrival_s:
            found = True
            arrival_s = departure_s = (
                arrival_s if kept and departure_s < kept[-1][1] else departure_s
            )
            calls[position] = calls[position]._replace(
                arrival_s=arrival_s, departure_s=departure_s, estimated=True
            )
        if kept and arrival_s < kept[-1][1]:
            found = True
            next_fits = index + 1 < len(timed) and timed[index + 1][1] >= kept[-1][1]
            blame_previous = not next_fits and len(kept) > 1 and arrival_s >= kept[-2][1]
            wrong = kept.pop()[0] if blame_previous else position
            calls[wrong] = calls[wrong]._replace(arrival_s=None, departure_s=None)
            if not blame_previous:
                continue
        kept.append((position, departure_s))
    return found


def _merge_repeats(calls: list[RawCall]) -> list[RawCall]:
    """Two rows in a row at one station, such as two platforms, are one call."""
    merged: list[RawCall] = []
    for call in calls:
        if merged and merged[-1].station == call.station:
            first = merged.pop()
            call = call._replace(
                arrival_s=call.arrival_s if first.arrival_s is None else first.arrival_s,
                departure_s=first.departure_s if call.departure_s is None else call.departure_s,
                stop=first.stop or call.stop,
                km=first.km if call.km is None else call.km,
            )
        merged.append(call)
    return merged


def split_twins(runs: Iterable[RawRun]) -> tuple[list[RawRun], dict[str, list[RawRun]]]:
    """The distinct runs, and under each one's id its repeats on the service day.

    Repeats are no evidence of more tracks. Those of other days add nothing, and are left out.
    """
    numbers: dict[tuple[RawCall, ...], int] = {}
    number_by_identity: dict[int, int] = {}
    firsts: dict[tuple[int, int, int], RawRun] = {}
    twins: dict[str, list[RawRun]] = defaultdict(list)
    for run in runs:
        if id(run.calls) not in number_by_identity:
            number_by_identity[id(run.calls)] = numbers.setdefault(run.calls, len(numbers))
        first = firsts.setdefault((number_by_identity[id(run.calls)], run.offset_s, run.day), run)
        if first is not run and run.day == 0:
            twins[first.id].append(run)
    return list(firsts.values()), dict(twins)
