"""The speed at which a train must cruise to keep its published times, given its stock.

A span runs from one published time to the next. The physics says once what a start and a stop lose
at each speed; thousands of spans are then solved together.
"""

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from trainpath.engine.formats.inference.plan import Pattern, SectionPlan
from trainpath.engine.model import Category, Request, RollingStock
from trainpath.engine.model.stock import hidden_dwell_s
from trainpath.engine.physics.fastest import cross
from trainpath.engine.physics.traction import KMH, Floats, traction_of

FASTEST_KMH = 350
# Published times are taken to hold the supplement that a new path gets.
_RESERVE = 1 + Request.supplement_percent / 100
# Times rounded to the minute say little about speed over less than this.
_SHORTEST_SAMPLE_S = 360
# No sample is taken to cruise at more than this many times its mean speed.
_MOST_ABOVE_MEAN = 1.7
_SPEEDS_KMH = np.arange(10.0, FASTEST_KMH + 1, 10)
_MISPRINT_KMH = 400
_RUN_UP_M = 60_000.0


class Spans(NamedTuple):
    """Those of some patterns, one after another. Each is judged over a sample around it."""

    sections: list[list[SectionPlan]]
    categories: list[str]
    length_m: Floats
    moving_s: Floats  # without the reserve, and without dwells that the times hide
    starts: Floats
    stops: Floats
    sample_from: NDArray[np.intp]
    sample_to: NDArray[np.intp]


class Cruise(NamedTuple):
    """By span."""

    speed_kmh: Floats
    too_quick: NDArray[np.bool_]  # the stock cannot keep the times at any speed
    misprint: NDArray[np.bool_]  # nor could any train, so a time or a distance is wrong


def spans_of(patterns: Iterable[tuple[Pattern, Category]]) -> Spans:
    """The spans of patterns, each with the category of the trains that run it."""
    sections, categories = [], []
    rows: list[tuple[float, float, int, int]] = []
    samples: list[tuple[int, int]] = []
    for pattern, category in patterns:
        calls, first_row, times_s = pattern.calls, len(rows), [0.0]
        stands = [call.stop or call.arrival_s != call.departure_s for call in calls]
        hidden = [call.stop and call.arrival_s == call.departure_s for call in calls[:-1]]
        for first, last in pairwise(pattern.timed):
            taken_s = (calls[last].arrival_s or 0) - (calls[first].departure_s or 0)
            hidden_s = hidden_dwell_s(category) * sum(hidden[first + 1 : last + 1])
            sections.append(own := pattern.sections[first:last])
            categories.append(category.id)
            rows.append(
                (
                    1000 * sum([section.length_km for section in own]),
                    max(taken_s / 2, taken_s - hidden_s) / _RESERVE,
                    sum(stands[first:last]),
                    sum(stands[first + 1 : last + 1]),
                )
            )
            times_s.append(times_s[-1] + taken_s)
        samples += ((first_row + low, first_row + high) for low, high in _samples(times_s))
    length_m, moving_s, starts, stops = np.array(rows, float).T
    sample_from, sample_to = np.array(samples).T
    return Spans(sections, categories, length_m, moving_s, starts, stops, sample_from, sample_to)


def _samples(times_s: list[float]) -> Iterable[tuple[int, int]]:
    count = len(times_s) - 1
    for span in range(count):
        low, high = span, span + 1
        while times_s[high] - times_s[low] < _SHORTEST_SAMPLE_S and high - low < count:
            low, high = max(0, low - 1), min(count, high + 1)
        yield low, high


def cruise(spans: Spans, stock: RollingStock) -> Cruise:
    """The least speeds that keep the times, whatever the stock's top speed is now."""

    def sampled(by_span: Floats) -> Floats:
        sums = np.cumsum(np.insert(by_span, 0, 0, axis=0), axis=0)
        return np.asarray(sums[spans.sample_to] - sums[spans.sample_from])

    start_s, start_m, stop_s, stop_m = _losses(stock)
    starts, stops, length_m = spans.starts[:, None], spans.stops[:, None], spans.length_m[:, None]
    least_s = length_m * KMH / _SPEEDS_KMH + starts * start_s + stops * stop_s
    # From rest to rest, a short span gains nothing from a speed that it has no room to reach.
    no_room = np.minimum(starts, stops) * (start_m + stop_m) > length_m
    least_s[:, 1:][no_room[:, 1:]] = np.inf
    least_s = sampled(np.minimum.accumulate(least_s, axis=1))
    moving_s = np.maximum(30.0, sampled(spans.moving_s))
    too_quick = least_s[:, -1] > moving_s
    aim_s = np.maximum(moving_s, least_s[:, -1])
    above = np.maximum(1, np.argmax(least_s <= aim_s[:, None] + 1e-6, axis=1))
    slower_s, quicker_s = (least_s[np.arange(len(above)), k] for k in (above - 1, above))
    share = np.clip((slower_s - aim_s) / np.maximum(1e-9, slower_s - quicker_s), 0, 1)
    speed_kmh = _SPEEDS_KMH[above - 1] + share * (_SPEEDS_KMH[1] - _SPEEDS_KMH[0])
    mean_kmh = np.maximum(1.0, sampled(spans.length_m) * KMH / moving_s)
    speed_kmh = np.clip(speed_kmh, mean_kmh, _MOST_ABOVE_MEAN * mean_kmh)
    return Cruise(speed_kmh, too_quick, mean_kmh > _MISPRINT_KMH)


@lru_cache(maxsize=256)
def _losses(stock: RollingStock) -> tuple[Floats, Floats, Floats, Floats]:
    """At each speed: the seconds that a start loses and the metres that it takes; then a stop's."""
    rated_kmh = stock.rated_kmh or stock.top_speed_kmh
    traction = traction_of(replace(stock, top_speed_kmh=FASTEST_KMH, rated_kmh=rated_kmh))
    run_up = cross(traction, (_RUN_UP_M, FASTEST_KMH, 0.0), 0.0, FASTEST_KMH / KMH)
    at_m, at_ms = np.array([(0.0, 0.0), *run_up.points]).T
    at_s = np.append(0.0, np.cumsum(2 * np.diff(at_m) / (at_ms[1:] + at_ms[:-1])))
    rising = slice(int(np.argmax(at_ms)) + 1)
    speeds_ms = _SPEEDS_KMH / KMH
    start_m = np.interp(speeds_ms, at_ms[rising], at_m[rising])
    start_s = np.interp(speeds_ms, at_ms[rising], at_s[rising]) - start_m / speeds_ms
    start_s[speeds_ms > at_ms.max() + 1e-6] = 1e6  # it lacks the power
    stop_s = speeds_ms / (2 * traction.braking_ms2)
    return start_s, start_m, stop_s, stop_s * speeds_ms
