"""Moving the crossing of two trains, both with estimated times, to a station that shows a loop.

Legs are fitted one at a time, so the one that moves has to make up the whole difference, and often
cannot. Here each makes up a part.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from trainpath.engine.formats.inference.leg_fitting import QUICKEST_SHARE
from trainpath.engine.formats.inference.legs import LegFitter, TimedLeg
from trainpath.engine.formats.options import Progress

# In the units of `fit_leg`: a smaller gain is not worth two uneven runs.
_LEAST_GAIN = 6.0


class _Place(NamedTuple):
    apart_s: int  # the two even runs
    other: TimedLeg
    step: int  # how many sections into the other leg
    time_s: int  # by that leg's clock


def meet_halfway(fitter: LegFitter, legs: Sequence[TimedLeg], progress: Progress) -> None:
    """Have two trains share the move to a crossing place, for each leg that is still troubled."""
    troubled = [leg for leg in legs if leg.runners[0] in fitter.troubled]
    by_call = {
        (journey, first + step): leg
        for leg in troubled
        for journey, first in leg.runners[:1]
        for step in range(len(leg.even_s) - 1)
    }
    for leg in troubled:
        progress("Estimating passing times")
        places = [
            place
            for other, later_s in _opposing(fitter, leg, by_call)
            for place in _places(fitter, leg, other, later_s)
        ]
        if places and fitter.cost(leg) > _LEAST_GAIN:
            _try(fitter, leg, min(places, key=lambda place: place.apart_s))


def _opposing(
    fitter: LegFitter, leg: TimedLeg, by_call: Mapping[tuple[int, int], TimedLeg]
) -> list[tuple[TimedLeg, int]]:
    """The legs that it meets on single track, each with what puts its times on this one's day."""
    traffic, (index, first), shift_s = fitter.traffic, leg.runners[0], fitter.shift_s(leg)
    pattern, found = traffic.journeys[index].pattern, {}
    for position, (entry_s, exit_s) in enumerate(pairwise(fitter.times_s(leg)), first):
        section = pattern.sections[position]
        near = traffic.near(section, entry_s + shift_s, exit_s + shift_s)
        for passage in near if section.tracks == 1 else ():
            other = by_call.get((passage.journey, passage.position))
            if other and passage.forward != (pattern.route[position] == section.start):
                own_s = traffic.journeys[passage.journey].departures_s[passage.position]
                found[other.runners[0]] = other, passage.entry_s - own_s - shift_s
    return list(found.values())


def _places(fitter: LegFitter, leg: TimedLeg, other: TimedLeg, later_s: int) -> Iterator[_Place]:
    """The likely stations that both can reach at one time."""
    own_steps = _steps(fitter, leg)
    for station, step in _steps(fitter, other).items():
        if station not in own_steps or not fitter.loops.is_likely(station):
            continue
        own_span_s, span_s = _span_s(leg, own_steps[station]), _span_s(other, step)
        from_s = max(own_span_s[0] - later_s, span_s[0])
        until_s = min(own_span_s[1] - later_s, span_s[1])
        if from_s <= until_s:
            own_s, other_s = leg.even_s[own_steps[station]] - later_s, other.even_s[step]
            time_s = min(until_s, max(from_s, (own_s + other_s) // 2))
            yield _Place(abs(own_s - other_s), other, step, time_s)


def _steps(fitter: LegFitter, leg: TimedLeg) -> dict[str, int]:
    """Its stations with an estimated time."""
    index, first = leg.runners[0]
    route = fitter.traffic.journeys[index].pattern.route
    return {route[first + step]: step for step in range(1, len(leg.even_s) - 1)}


def _span_s(leg: TimedLeg, step: int) -> tuple[int, int]:
    """When it can be at a station, with something in hand for other trains."""
    even_s, spare = leg.even_s, 0.75 * (1 - QUICKEST_SHARE)
    early_s = min(leg.reach_s, int(spare * (even_s[step] - even_s[0])))
    late_s = min(leg.reach_s, int(spare * (even_s[-1] - even_s[step])))
    return even_s[step] - early_s, even_s[step] + late_s


def _try(fitter: LegFitter, leg: TimedLeg, place: _Place) -> None:
    """Send the other train through the place, and fit this one to it, if that is a gain."""
    other, step = place.other, place.step
    before_s, cost = [fitter.times_s(each) for each in (leg, other)], fitter.cost(leg)
    cost += fitter.cost(other)
    first_s = _stretched_s(other.even_s[: step + 1], other.even_s[0], place.time_s)
    second_s = _stretched_s(other.even_s[step:], place.time_s, other.even_s[-1])
    fitter.retime(other, [*first_s, *second_s[1:]])
    onward = [(journey, first + step) for journey, first in other.runners]
    for half in TimedLeg(other.runners, first_s), TimedLeg(onward, second_s):
        fitter.fit(half, ignoring=[journey for journey, _ in leg.runners])
    fitter.fit(leg)
    if fitter.cost(leg) + fitter.cost(other) > cost - _LEAST_GAIN:
        for each, times_s in zip((leg, other), before_s, strict=True):
            fitter.retime(each, times_s)


def _stretched_s(times_s: Sequence[int], from_s: int, until_s: int) -> list[int]:
    whole_s = max(1, times_s[-1] - times_s[0])
    inner_s = (from_s + (s - times_s[0]) * (until_s - from_s) // whole_s for s in times_s[1:-1])
    return [from_s, *inner_s, until_s]
