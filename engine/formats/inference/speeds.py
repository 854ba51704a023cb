"""Line speeds, from how fast the published trains run."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import accumulate, pairwise
from statistics import median_low

from trainpath.engine.formats.inference.plan import Journey, Pattern, SectionPlan
from trainpath.engine.model import RollingStock

# Times rounded to the minute say little about speed over less than this.
_SHORTEST_SAMPLE_S = 360
# Published times hold a supplement, so the line allows a little more than trains average.
_RESERVE = 1.05
_SLOWEST_KMH, _FASTEST_KMH = 30, 350


def infer_speeds(
    sections: Iterable[SectionPlan], journeys: Iterable[Journey], stock: Mapping[str, RollingStock]
) -> None:
    """`stock` is by category. A section without trains gets the network's middle speed."""
    seen_kmh: dict[SectionPlan, list[float]] = defaultdict(list)
    for pattern, category in dict.fromkeys((j.pattern, j.category) for j in journeys):
        for section, speed_kmh in _speeds_kmh(pattern, stock[category]):
            seen_kmh[section].append(speed_kmh)
    # Not quite the fastest of many, which may be a misprint.
    found_kmh = {
        section: _rounded_kmh(sorted(seen)[-1 - len(seen) // 20])
        for section, seen in seen_kmh.items()
    }
    middle_kmh = median_low(found_kmh.values())
    for section in sections:
        section.speed_kmh = section.given.speed_kmh or found_kmh.get(section, middle_kmh)
        # Stopping trains show where the line is slow, but overstate it for those that pass.
        typical_kmh = max(_SLOWEST_KMH / 2, median_low(seen_kmh.get(section, [middle_kmh])))
        section.usual_kmh = math.sqrt(typical_kmh * section.speed_kmh)


def _rounded_kmh(speed_kmh: float) -> float:
    return float(min(_FASTEST_KMH, max(_SLOWEST_KMH, 10 * math.ceil(speed_kmh * _RESERVE / 10))))


def _speeds_kmh(pattern: Pattern, stock: RollingStock) -> Iterator[tuple[SectionPlan, float]]:
    """The cruising speed on each section, taken over enough of the run around it."""
    calls, legs = pattern.calls, list(pairwise(pattern.timed))
    cruising_s = []
    for first, last in legs:
        taken_s = (calls[last].arrival_s or 0) - (calls[first].departure_s or 0)
        lost_s = stock.start_s * calls[first].stop + stock.stop_s * calls[last].stop
        cruising_s.append(max(0.65 * taken_s, taken_s - lost_s))
    time_s = list(accumulate(cruising_s, initial=0.0))
    km = list(accumulate((section.length_km for section in pattern.sections), initial=0.0))
    for leg, (first, last) in enumerate(legs):
        low, high = leg, leg + 1
        while time_s[high] - time_s[low] < _SHORTEST_SAMPLE_S and high - low < len(legs):
            low, high = max(0, low - 1), min(len(legs), high + 1)
        length_km = km[pattern.timed[high]] - km[pattern.timed[low]]
        speed_kmh = length_km * 3600 / max(30.0, time_s[high] - time_s[low])
        for section in pattern.sections[first:last]:
            yield section, speed_kmh
