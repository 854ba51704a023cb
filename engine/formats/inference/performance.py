"""Fitting stock, usual dwells and line speeds to the published trains."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import compress
from statistics import median_low

import numpy as np

from trainpath.engine.formats.grouping import grouped
from trainpath.engine.formats.inference.cruising import FASTEST_KMH, Spans, cruise, spans_of
from trainpath.engine.formats.inference.plan import Journey, SectionPlan
from trainpath.engine.model import Category, RollingStock
from trainpath.engine.physics.traction import KMH, traction_of

# By built-in stock. A longer published stop holds a reserve that a late train may use up.
LEAST_DWELL_S = {"tram": 15, "metro": 20, "regional": 30, "intercity": 60, "high-speed": 90}
# How many times as long as the built-in stock a fitted one may take to get up to speed.
_SLUGGISHNESS = (1.0, 0.7, 0.5, 0.35, 1.4, 2.0)
_HARDEST_BRAKING_MS2 = 1.1
# Beyond this many times its top speed, a wrong distance is likelier than a faster train.
_MOST_FASTER = 1.25
# A few spans, with their rounded times, are no reason to change a train.
_LEAST_SPANS = 20
_SLOWEST_KMH = 30


def with_dwells(
    categories: Iterable[Category], journeys: Iterable[Journey]
) -> tuple[Category, ...]:
    """Give each category that has trains their usual dwell, and set it to run as they do."""
    patterns = grouped(dict.fromkeys((journey.category, journey.pattern) for journey in journeys))

    def fitted(category: Category) -> Category:
        dwells_s = [
            call.dwell_s or LEAST_DWELL_S.get(category.stock, 60)
            for pattern in patterns[category.id]
            for call in pattern.calls[1:-1]
            if call.stop
        ]
        if not dwells_s:
            return replace(category, as_published=True)
        dwell_s = min(median_low(dwells_s), 86_400)
        return replace(category, as_published=True, dwell_s=dwell_s, inferred=("dwell_s",))

    return tuple(fitted(each) if each.id in patterns else each for each in categories)


def spans_by_stock(
    journeys: Iterable[Journey], categories: Mapping[str, Category]
) -> dict[str, Spans]:
    """The evidence on each stock: every pattern that its categories run, once."""
    distinct = dict.fromkeys((journey.pattern, journey.category) for journey in journeys)
    patterns = grouped((categories[c].stock, (pattern, categories[c])) for pattern, c in distinct)
    return {stock: spans_of(own) for stock, own in patterns.items()}


def fit_stock(stock: RollingStock, spans: Spans) -> RollingStock:
    """The stock with the acceleration and top speed that explain its trains' times best."""
    if len(spans.length_m) < _LEAST_SPANS:
        return stock
    misfit = _Misfit(spans)
    # Of fits that are about as good, the one nearest to the built-in stock.
    factor = min(
        _SLUGGISHNESS,
        key=lambda k: misfit.of(_slowed(stock, k)) * (1 + 0.15 * abs(math.log(k))),
    )
    fitted = _slowed(stock, factor)
    found = cruise(spans, fitted)
    if speeds_kmh := np.sort(found.speed_kmh[~found.misprint]).tolist():
        fitted = _with_top_speed(fitted, speeds_kmh)
    names = "top_speed_kmh", "power_kw", "start_s", "stop_s", "braking_ms2"
    changed = tuple(name for name in names if getattr(fitted, name) != getattr(stock, name))
    return replace(fitted, inferred=changed)


class _Misfit:
    """With the right acceleration, stopping and passing trains cruise alike over a section."""

    def __init__(self, spans: Spans) -> None:
        self._spans, places = spans, Counter[object]()
        visits = [
            (span, places.setdefault((section, category), len(places)))
            for span, category in enumerate(spans.categories)
            for section in spans.sections[span]
        ]
        self._span, self._place = np.array(visits).T

    def of(self, stock: RollingStock) -> float:
        found = cruise(self._spans, stock)
        speeds = np.log(found.speed_kmh)[self._span]
        means = np.bincount(self._place, speeds) / np.bincount(self._place)
        spread = np.mean(np.abs(speeds - means[self._place]))
        return float(0.01 + spread + 0.3 * np.mean(found.too_quick))


def _slowed(stock: RollingStock, factor: float) -> RollingStock:
    """A livelier train also needs more power and better brakes."""
    slowed = replace(stock, start_s=round(stock.start_s * factor))
    if factor >= 1:
        return slowed
    return replace(
        slowed,
        power_kw=stock.power_kw and round(stock.power_kw / math.sqrt(factor), -1),
        stop_s=round(stock.stop_s * factor),
        braking_ms2=round(min(_HARDEST_BRAKING_MS2, stock.braking_ms2 / factor), 2),
    )


def _with_top_speed(stock: RollingStock, rising_kmh: list[float]) -> RollingStock:
    """Lowered to what the fastest needs, or raised to what all but a few misprints need."""
    needed_kmh = rising_kmh[-1 - len(rising_kmh) // 50]
    if needed_kmh <= stock.top_speed_kmh:
        needed_kmh = min(stock.top_speed_kmh, max(rising_kmh[-1], 2 * stock.slowest_kmh))
    needed_kmh = min(needed_kmh, _MOST_FASTER * stock.top_speed_kmh)
    top_kmh = min(FASTEST_KMH, 10 * math.ceil(needed_kmh / 10))
    if top_kmh == stock.top_speed_kmh:
        return stock
    traction, top_ms = traction_of(stock), top_kmh / KMH
    holding_kw = traction.drag_ms2(top_ms) * traction.inertia_kg * top_ms / 1000
    power_kw = stock.power_kw and max(stock.power_kw, round(1.2 * holding_kw, -2))
    return replace(stock, top_speed_kmh=top_kmh, rated_kmh=stock.top_speed_kmh, power_kw=power_kw)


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
