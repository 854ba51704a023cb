"""Times at the stations for which a file gives none.

A leg runs from one given time to the next. Each section first gets the time that the train needs
flat out, and a share of what is left. Where that brings the train too near another, `fit_leg` finds
the evenest run that keeps clear.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from trainpath.engine.formats.inference.assembly import build_section
from trainpath.engine.formats.inference.leg_fitting import fit_leg
from trainpath.engine.formats.inference.obstacles import Obstacle, Obstacles, faults
from trainpath.engine.formats.inference.plan import Journey, Pattern
from trainpath.engine.formats.inference.traffic import Traffic
from trainpath.engine.formats.options import Progress
from trainpath.engine.model import DAY_S, RollingStock
from trainpath.engine.physics.fastest import least_times_s
from trainpath.engine.physics.track import stretches
from trainpath.engine.physics.traction import traction_of

# How far an estimate may move from the even run: a little is tried first, as it is much quicker.
_REACHES_S = (180, 900)
_ROUNDS = 3
_BUSY_LEGS = 100


class Leg(NamedTuple):
    # Journey and first position: several if portions of one train are listed apart.
    runners: list[tuple[int, int]]
    even_s: list[int]  # the shared-out times, both ends included


def share_out_times(journeys: Iterable[Journey], stock: Mapping[str, RollingStock]) -> None:
    """Give every journey a time at each station. `stock` is by category."""
    section_of = cache(build_section)

    @cache
    def shared(pattern: Pattern, category: str) -> tuple[list[int], list[int], list[int]]:
        times_s = [0.0] * len(pattern.sections)
        if len(pattern.timed) < len(pattern.calls):
            sections = zip(map(section_of, pattern.sections), pattern.route, strict=False)
            ways = tuple(section.pieces_from(here) for section, here in sections)
            stops = tuple(call.stop for call in pattern.calls)
            parts = stretches(traction_of(stock[category]), ways, stops)
            times_s = [time_s for stretch in parts for time_s in least_times_s(stretch)]
        return *_even_times_s(pattern, times_s), [math.floor(time_s) for time_s in times_s]

    for journey in journeys:
        arrivals_s, departures_s, journey.least_s = shared(journey.pattern, journey.category)
        offset_s = journey.run.offset_s
        journey.arrivals_s = [time_s + offset_s for time_s in arrivals_s]
        journey.departures_s = [time_s + offset_s for time_s in departures_s]


def _even_times_s(pattern: Pattern, least_s: list[float]) -> tuple[list[int], list[int]]:
    calls = pattern.calls
    arrivals_s = [call.arrival_s or 0 for call in calls]
    departures_s = [call.departure_s or 0 for call in calls]
    for first, last in pairwise(pattern.timed):
        if last - first == 1:
            continue
        needs_s = least_s[first:last]
        spare_s = arrivals_s[last] - departures_s[first] - sum(needs_s)
        # Time to spare goes above all where trains usually stay far below the limit.
        shares = [
            need_s * (0.05 + max(0.0, section.speed_kmh / section.usual_kmh - 1) * (spare_s > 0))
            for need_s, section in zip(needs_s, pattern.sections[first:last], strict=True)
        ]
        time_s, per_share_s = float(departures_s[first]), spare_s / sum(shares)
        for k, (need_s, share) in enumerate(zip(needs_s[:-1], shares, strict=False), first + 1):
            time_s += need_s + share * per_share_s
            arrivals_s[k] = departures_s[k] = round(time_s)
    return arrivals_s, departures_s


def keep_trains_apart(traffic: Traffic, progress: Progress) -> None:
    """Move estimated times clear of following trains, and of opposing ones on single track."""
    groups = _legs_by_way(traffic)
    for attempt in range(_ROUNDS):
        obstacles = Obstacles(traffic)
        for way, legs in groups.items():
            progress("Estimating passing times")
            if not _fit_group(traffic, obstacles, legs, widen=attempt == 0):
                groups[way] = []


def _legs_by_way(traffic: Traffic) -> dict[tuple[str, ...], list[Leg]]:
    legs: dict[tuple[tuple[str, ...], int, int], Leg] = {}
    for index, journey in enumerate(traffic.journeys):
        pattern = journey.pattern
        for first, last in pairwise(pattern.timed):
            if last - first > 1:
                even_s = [journey.departures_s[first], *journey.arrivals_s[first + 1 : last + 1]]
                key = pattern.route[first : last + 1], even_s[0], even_s[-1]
                leg = legs.setdefault(key, Leg([], even_s))
                leg.runners.append((index, first))
                if even_s != leg.even_s:
                    traffic.retime(index, first, leg.even_s[1:-1])
    groups: dict[tuple[str, ...], list[Leg]] = defaultdict(list)
    for (way, _, _), leg in legs.items():
        groups[way].append(leg)
    # Short legs have the least freedom, so they choose first.
    return dict(sorted(groups.items(), key=lambda group: len(group[0])))


def _fit_group(traffic: Traffic, obstacles: Obstacles, legs: list[Leg], *, widen: bool) -> bool:
    """Fit legs over the same stations. False if they evidently have tracks of their own."""
    failures = 0
    for done, leg in enumerate(legs):
        if len(legs) >= _BUSY_LEGS and failures > max(8, done / 8):
            for earlier in legs[:done]:
                _retime(traffic, earlier, earlier.even_s)
            return False
        failures += not _fit(traffic, obstacles, leg, widen)
    return True


def _fit(traffic: Traffic, obstacles: Obstacles, leg: Leg, widen: bool) -> bool:
    """Whether the leg ends up clear. With `widen`, a legal but tight one is improved too."""
    index, first = leg.runners[0]
    journey, last = traffic.journeys[index], first + len(leg.even_s) - 1
    shift_s = leg.even_s[0] % DAY_S - leg.even_s[0] if traffic.daily else 0
    own = {runner for runner, _ in leg.runners}

    def around(times_s: list[int], margin_s: int) -> list[list[Obstacle]]:
        return [
            obstacles.on(
                journey.pattern.sections[position],
                journey.pattern.route[position],
                (entry_s - margin_s, exit_s + margin_s),
                own,
            )
            for position, (entry_s, exit_s) in enumerate(pairwise(times_s), first)
        ]

    times_s = [t + shift_s for t in (leg.even_s[0], *journey.arrivals_s[first + 1 : last + 1])]
    clash, tight = faults(times_s, around(times_s, 0))
    if not clash and not (tight and widen):
        return True
    even_s = [time_s + shift_s for time_s in leg.even_s]
    most_s = (even_s[-1] - even_s[0]) // 4
    for reach_s in sorted({min(reach_s, most_s) for reach_s in _REACHES_S}):
        nearby = around(even_s, reach_s)
        times_s = fit_leg(even_s, journey.least_s[first:last], reach_s, nearby)
        clash, _ = faults(times_s, nearby)
        if not clash:
            break
    _retime(traffic, leg, [time_s - shift_s for time_s in times_s])
    return not clash


def _retime(traffic: Traffic, leg: Leg, times_s: list[int]) -> None:
    for journey, first in leg.runners:
        traffic.retime(journey, first, times_s[1:-1])
