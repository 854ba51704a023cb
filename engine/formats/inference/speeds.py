"""Line speeds, from how fast the published trains run."""

import math
from collections import defaultdict
from collections.abc import Iterable
from itertools import compress
from statistics import median_low

from trainpath.engine.formats.inference.cruising import FASTEST_KMH, Spans, cruise
from trainpath.engine.formats.inference.plan import SectionPlan
from trainpath.engine.model import RollingStock

_SLOWEST_KMH = 30


def infer_speeds(
    sections: Iterable[SectionPlan], runs: Iterable[tuple[Spans, RollingStock]]
) -> None:
    """Set each section's limit and usual speed. One without trains gets the network's middle."""
    seen_kmh: dict[SectionPlan, list[float]] = defaultdict(list)
    for spans, stock in runs:
        found = cruise(spans, stock)
        speeds_kmh = zip(spans.sections, found.speed_kmh.tolist(), strict=True)
        for own, speed_kmh in compress(speeds_kmh, ~found.misprint):
            for section in own:
                seen_kmh[section].append(speed_kmh)
    # Not quite the fastest of many, which may be a misprint.
    found_kmh = {
        section: _rounded_kmh(sorted(seen)[-1 - len(seen) // 20])
        for section, seen in seen_kmh.items()
    }
    middle_kmh = median_low(found_kmh.values() or [FASTEST_KMH])
    for section in sections:
        section.speed_kmh = section.given.speed_kmh or found_kmh.get(section, middle_kmh)
        # Stopping trains show where the line is slow, but overstate it for those that pass.
        typical_kmh = max(_SLOWEST_KMH / 2, median_low(seen_kmh.get(section, [middle_kmh])))
        section.usual_kmh = math.sqrt(typical_kmh * section.speed_kmh)


def _rounded_kmh(speed_kmh: float) -> float:
    return float(min(FASTEST_KMH, max(_SLOWEST_KMH, 10 * math.ceil(speed_kmh / 10))))
