"""Hops: pairs of stations that some run lists one after the other, with their length and time."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import median, median_high, median_low
from typing import Literal

from trainpath.engine.formats.inference.geometry import Point, straight_km
from trainpath.engine.formats.inference.raw import RawCall, RawSection, RawStation

Pair = tuple[str, str]
LengthSource = Literal["stated", "coordinates", "time"]

# A railway is a little longer than the straight line between its stations.
WINDING = 1.05
_USUAL_KMH = 60.0
_IMPOSSIBLE_KMH = 450.0
_LONGEST_KM = 10_000.0
_FREAK = 5
# Two stations at one km are believed only if trains get from one to the other in this time.
_NO_DISTANCE_S = 300


@dataclass(frozen=True, kw_only=True)
class Hop:
    length_km: float
    source: LengthSource
    run_s: float  # of a quick train
    known: RawSection | None = None
    corners: tuple[Point, ...] = ()  # of a coarse drawing, along which its length is stated


def pair_of(one: str, other: str) -> Pair:
    """Two stations as a key that is the same in both directions."""
    return (one, other) if one < other else (other, one)


def measure_hops(
    patterns: Collection[Sequence[RawCall]],
    stations: Mapping[str, RawStation],
    sections: Iterable[RawSection],
) -> dict[Pair, Hop]:
    """Find the length and a quick running time between all stations that are listed in turn."""
    times_s, steps_km = _observe(patterns)
    known = {pair_of(section.start, section.end): section for section in sections}
    quick_s = {pair: _quick_s(seen) for pair, seen in times_s.items()}
    lengths = {
        pair: _length(
            stations[pair[0]], stations[pair[1]], steps_km[pair], quick_s.get(pair), known.get(pair)
        )
        for pair in (*quick_s, *known)
    }
    speeds_kmh = [
        length[0] * 3600 / quick_s[pair]
        for pair, length in lengths.items()
        if length and length[0] and quick_s.get(pair)
    ]
    usual_kmh = median(speeds_kmh) if speeds_kmh else _USUAL_KMH
    corners = {
        (pair_of(call.station, following.station), abs(following.km - call.km)): following.corners
        for calls in patterns
        for call, following in pairwise(calls)
        if following.corners and call.km is not None and following.km is not None
    }
    hops = {}
    for pair, length in lengths.items():
        guess_km = min(_LONGEST_KM, max(30, quick_s.get(pair, 180)) * usual_kmh / 3600)
        length_km, source = length or (guess_km, "time")
        run_s = quick_s.get(pair, length_km * 3600 / usual_kmh)
        hops[pair] = Hop(
            length_km=length_km,
            source=source,
            run_s=run_s,
            known=known.get(pair),
            corners=corners.get((pair, length_km), ()),
        )
    return hops


def _quick_s(seen_s: list[float]) -> float:
    """Not that of a train far quicker than the rest, which is a slip of the pen."""
    least_s = median_high(seen_s) / _FREAK - 60
    believed_s = sorted(time_s for time_s in seen_s if time_s >= least_s)
    return believed_s[len(believed_s) // 10]


def _observe(
    patterns: Iterable[Sequence[RawCall]],
) -> tuple[dict[Pair, list[float]], dict[Pair, list[float]]]:
    """Running times and steps in km. Shared-out times count only where there are no others."""
    times_s: dict[Pair, list[float]] = defaultdict(list)
    shares_s: dict[Pair, list[float]] = defaultdict(list)
    steps_km: dict[Pair, list[float]] = defaultdict(list)
    for calls in patterns:
        untimed: list[Pair] = []
        left_s = calls[0].departure_s or 0
        for call, following in pairwise(calls):
            pair = pair_of(call.station, following.station)
            if call.km is not None and following.km is not None:
                steps_km[pair].append(abs(following.km - call.km))
            untimed.append(pair)
            if following.arrival_s is not None:
                seen = times_s if len(untimed) == 1 else shares_s
                for part in untimed:
                    seen[part].append((following.arrival_s - left_s) / len(untimed))
                untimed, left_s = [], following.departure_s or 0
    return shares_s | times_s, steps_km


def _length(
    one: RawStation,
    other: RawStation,
    steps_km: list[float],
    run_s: float | None,
    known: RawSection | None,
) -> tuple[float, LengthSource] | None:
    """The best believable length: as stated, else from coordinates."""
    if known is not None and known.length_km is not None:
        return known.length_km, "stated"
    # The minute allows for rounded times.
    most_km = _LONGEST_KM
    if run_s is not None:
        most_km = min(most_km, (run_s + 60) * _IMPOSSIBLE_KMH / 3600)
    here, there = one.point, other.point
    direct_km = straight_km(here, there) if here and there else None
    if direct_km is not None and direct_km > most_km:
        direct_km = None
    if not steps_km and one.km is not None and other.km is not None:
        steps_km = [abs(one.km - other.km)]
    least_km = 0.0
    if direct_km is not None:
        least_km, most_km = 0.8 * direct_km - 0.2, min(most_km, 4 * direct_km + 1)
    zero_fits = (run_s or 0) <= _NO_DISTANCE_S
    believed = [km for km in steps_km if least_km <= km <= most_km and (km or zero_fits)]
    if believed:
        return median_low(believed), "stated"
    if direct_km:
        return min(_LONGEST_KM, direct_km * WINDING), "coordinates"
    return None
