"""Times at the stations for which a file gives none.

A leg runs from one given time to the next. Its time is first shared out by line speed. Where that
brings the train too near another, `fit_leg` finds the evenest run that keeps clear.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import accumulate, pairwise
from typing import NamedTuple

from trainpath.engine.formats.inference.leg_fitting import Obstacle, fit_leg
from trainpath.engine.formats.inference.plan import (
    USUAL_CROSSING_S,
    Journey,
    Pattern,
    SectionPlan,
)
from trainpath.engine.formats.inference.traffic import Traffic
from trainpath.engine.formats.options import Progress
from trainpath.engine.model import DAY_S, RollingStock

_FAR_S = 10**9
# What each fault costs, against about 1 for running one section at half speed.
_OVERTAKING, _HEAD_ON, _TOO_CLOSE, _TIGHT = 300.0, 200.0, 100.0, 0.5
_MOST_SHIFT_S = 1200
_ROUNDS = 3
_BUSY_LEGS = 100


class Leg(NamedTuple):
    journey: int
    first: int
    even_s: list[int]  # the shared-out times, both ends included


def share_out_times(journeys: Iterable[Journey], stock: Mapping[str, RollingStock]) -> None:
    done: dict[tuple[Pattern, str], tuple[list[int], list[int]]] = {}
    for journey in journeys:
        key = journey.pattern, journey.category
        if key not in done:
            done[key] = _even_times_s(journey.pattern, stock[journey.category])
        offset_s = journey.run.offset_s
        journey.arrivals_s = [time_s + offset_s for time_s in done[key][0]]
        journey.departures_s = [time_s + offset_s for time_s in done[key][1]]


def _even_times_s(pattern: Pattern, stock: RollingStock) -> tuple[list[int], list[int]]:
    calls = pattern.calls
    arrivals_s = [call.arrival_s or 0 for call in calls]
    departures_s = [call.departure_s or 0 for call in calls]
    for first, last in pairwise(pattern.timed):
        if last - first == 1:
            continue
        needs_s = list(
            accumulate(
                max(1.0, pattern.sections[k].length_km * 3600 / pattern.sections[k].speed_kmh)
                + stock.start_s * calls[k].stop
                + stock.stop_s * calls[k + 1].stop
                for k in range(first, last)
            )
        )
        scale = (arrivals_s[last] - departures_s[first]) / needs_s[-1]
        for k, need_s in enumerate(needs_s[:-1], first + 1):
            arrivals_s[k] = departures_s[k] = departures_s[first] + round(need_s * scale)
    return arrivals_s, departures_s


def keep_trains_apart(traffic: Traffic, progress: Progress) -> None:
    """Move estimated times clear of following trains, and of opposing ones on single track."""
    groups = _legs_by_way(traffic)
    for attempt in range(_ROUNDS):
        for way, legs in groups.items():
            progress("Estimating passing times")
            groups[way] = _fit_group(traffic, legs, _TIGHT if attempt == 0 else _TOO_CLOSE)


def _legs_by_way(traffic: Traffic) -> dict[tuple[str, ...], list[Leg]]:
    groups: dict[tuple[str, ...], list[Leg]] = defaultdict(list)
    for index, journey in enumerate(traffic.journeys):
        pattern = journey.pattern
        for first, last in pairwise(pattern.timed):
            if last - first > 1:
                even_s = [journey.departures_s[first], *journey.arrivals_s[first + 1 : last + 1]]
                groups[pattern.route[first : last + 1]].append(Leg(index, first, even_s))
    # Short legs have the least freedom, so they choose first.
    return dict(sorted(groups.items(), key=lambda group: len(group[0])))


def _fit_group(traffic: Traffic, legs: list[Leg], least_fault: float) -> list[Leg]:
    """Fit legs over the same stations, and return those that are still not clear."""
    unclear: list[Leg] = []
    for done, leg in enumerate(legs):
        if len(legs) >= _BUSY_LEGS and len(unclear) > max(8, done / 8):
            # So many failures mean tracks of their own, on which trains need not give way.
            for earlier in legs[:done]:
                traffic.retime(earlier.journey, earlier.first, earlier.even_s[1:-1])
            return []
        if not _fit(traffic, leg, least_fault):
            unclear.append(leg)
    return unclear


def _fit(traffic: Traffic, leg: Leg, least_fault: float) -> bool:
    journey, first, even_s = traffic.journeys[leg.journey], leg.first, leg.even_s
    last = first + len(even_s) - 1
    shift_s = even_s[0] % DAY_S - even_s[0] if traffic.daily else 0
    sections = journey.pattern.sections[first:last]

    def obstacles(times_s: list[int], margin_s: int) -> list[list[Obstacle]]:
        return [
            _obstacles(
                traffic,
                leg.journey,
                section,
                forward=journey.pattern.route[first + k] == section.start,
                span_s=(times_s[k] - margin_s, times_s[k + 1] + margin_s),
            )
            for k, section in enumerate(sections)
        ]

    now_s = [t + shift_s for t in (even_s[0], *journey.arrivals_s[first + 1 : last + 1])]
    if _worst_fault(now_s, obstacles(now_s, 0)) < least_fault:
        return True
    even_s = [time_s + shift_s for time_s in even_s]
    reach_s = min(_MOST_SHIFT_S, (even_s[-1] - even_s[0]) // 4)
    around = obstacles(even_s, reach_s)
    times_s = fit_leg(even_s, reach_s, around)
    traffic.retime(leg.journey, first, [time_s - shift_s for time_s in times_s[1:-1]])
    return _worst_fault(times_s, around) < _TOO_CLOSE


def _obstacles(
    traffic: Traffic, journey: int, section: SectionPlan, *, forward: bool, span_s: tuple[int, int]
) -> list[Obstacle]:
    headway_s, least_s = section.headway_s, section.least_headway_s
    margin_s = max(headway_s, USUAL_CROSSING_S)
    gaps = (
        (0, _OVERTAKING),
        (least_s, _TOO_CLOSE),
        ((least_s + headway_s) // 2, _TIGHT),
        (headway_s, _TOO_CLOSE if section.given.headway_s else _TIGHT),
    )
    found: list[Obstacle] = []
    for entry_s, exit_s, way, other, _ in traffic.near(
        section, span_s[0] - margin_s, span_s[1] + margin_s
    ):
        if other == journey:
            continue
        if way == forward and section.tracks < 4:
            found += [
                (entry_s - gap_s, exit_s - gap_s, entry_s + gap_s, exit_s + gap_s, cost)
                for gap_s, cost in gaps
            ]
        elif section.tracks == 1:
            found += [
                (_FAR_S, entry_s - gap_s, exit_s + gap_s, -_FAR_S, cost)
                for gap_s, cost in ((0, _HEAD_ON), (30, _TIGHT), (USUAL_CROSSING_S, _TIGHT))
            ]
    return found


def _worst_fault(times_s: list[int], obstacles: list[list[Obstacle]]) -> float:
    return max(
        (
            cost
            for (entry_s, exit_s), here in zip(pairwise(times_s), obstacles, strict=True)
            for in_by_s, out_by_s, in_from_s, out_from_s, cost in here
            if (entry_s > in_by_s or exit_s > out_by_s)
            and (entry_s < in_from_s or exit_s < out_from_s)
        ),
        default=0.0,
    )
