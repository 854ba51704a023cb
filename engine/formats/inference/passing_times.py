"""Times at the stations for which a file gives none.

A leg runs from one given time to the next. Each section first gets the time that the train needs
flat out, and a share of what is left. Where that brings the train too near another, `fit_leg` finds
the evenest run that keeps clear.
"""

import math
from collections.abc import Iterable, Mapping
from functools import cache
from itertools import pairwise

from trainpath.engine.formats.inference.assembly import build_section
from trainpath.engine.formats.inference.halfway import meet_halfway
from trainpath.engine.formats.inference.legs import LegFitter, TimedLeg, legs_by_way
from trainpath.engine.formats.inference.loops import Loops
from trainpath.engine.formats.inference.obstacles import CLASH
from trainpath.engine.formats.inference.plan import Journey, Pattern
from trainpath.engine.formats.inference.traffic import LineTraffic
from trainpath.engine.formats.options import Progress
from trainpath.engine.model import RollingStock
from trainpath.engine.physics.fastest import least_times_s
from trainpath.engine.physics.track import stretches
from trainpath.engine.physics.traction import traction_of

_ROUNDS = 3
_BUSY_LEGS = 100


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


def keep_trains_apart(traffic: LineTraffic, loops: Loops, progress: Progress) -> None:
    """Move estimated times so that trains cross and overtake where a loop is likeliest."""
    groups = legs_by_way(traffic)
    unsettled = None
    for attempt in range(_ROUNDS):
        loops.recount()
        fitter = LegFitter(traffic, loops)
        for way, legs in groups.items():
            progress("Estimating passing times")
            if not _fit_group(fitter, legs, unsettled):
                groups[way] = []
        if attempt == _ROUNDS - 2:
            meet_halfway(fitter, [leg for legs in groups.values() for leg in legs], progress)
        unsettled = fitter.unsettled


def _fit_group(
    fitter: LegFitter, legs: list[TimedLeg], unsettled: Mapping[int, set[int]] | None
) -> bool:
    """Fit legs over the same stations. False if they evidently have tracks of their own.

    After the first round, only those need it that were in or beside a fault.
    """
    failures = 0
    for done, leg in enumerate(legs):
        if len(legs) >= _BUSY_LEGS and failures > max(8, done / 8):
            for earlier in legs[:done]:
                fitter.retime(earlier, earlier.even_s)
                fitter.unsettle(earlier)
            return False
        if unsettled is None or leg.touches(unsettled) or leg.touches(fitter.unsettled):
            failures += CLASH in fitter.fit(leg, widen=unsettled is None)
    return True
