"""Whether a hop runs along a chain of shorter ones, or on a line of its own.

A stated length tells the two apart only if it was measured along the track. Many are measured on a
shape that goes straight from stop to stop, or cuts the curves, and many are rounded to the km.
"""

from collections.abc import Sequence
from itertools import pairwise

from trainpath.engine.formats.inference.geometry import Point, beside, straight_km
from trainpath.engine.formats.inference.hops import Hop

# What a stop costs in braking and starting, and so what a train saves by passing.
_STOP_LOSS_S = 60
_HIGH_SPEED_KMH, _FASTEST_KMH = 170, 360
_SHORTEST_HIGH_SPEED_KM = 25
# A longer and slower line past so many stations would have some of its own.
_MANY_PARTS = 8


def is_same_line(hop: Hop, parts: Sequence[Hop], points: Sequence[Point | None]) -> bool:
    """Whether a hop runs along a chain of sections. `points` are its stations', ends included."""
    stopping_s = sum(part.run_s for part in parts)
    passing_s = max(stopping_s / 2, stopping_s - _STOP_LOSS_S * (len(parts) - 1))
    # Below 1, the hop is quicker than the other trains would be without their stops.
    pace = (hop.run_s + 30) / (passing_s + 30)
    sources = {hop.source, *(part.source for part in parts)}
    if hop.source == "time" or (sources >= {"time"} and hop.source == "stated"):
        return pace >= 0.45 and all(part.run_s <= 2 * hop.run_s for part in parts)
    way_km = sum(part.length_km for part in parts)
    if pace < 0.5 and _is_high_speed(hop.length_km, hop):
        return False
    if sources == {"stated"} and abs(way_km - hop.length_km) <= 0.06 * hop.length_km + 0.2:
        return True
    if any(part.length_km > hop.length_km for part in parts):
        return False
    detour = way_km / max(hop.length_km, 0.01)
    if hop.source == "coordinates":
        return _time_vouches(detour, pace, len(parts))
    measured = sources == {"stated"}
    if not measured and (0.7 <= detour <= 1.2 or (detour < 1 and 0.75 <= pace <= 1.6)):
        return True
    if pace < 0.75 and _is_high_speed(way_km, hop):
        return False
    line = [point for point in points if point]
    if detour > 1 and (not measured or (len(line) == len(points) and _may_pass(hop, line))):
        return _time_vouches(detour, pace, len(parts))
    if detour < 1 and len(parts) >= _MANY_PARTS and pace >= 0.9:
        # A chain that is shorter than the air rests on a wrong distance.
        return way_km >= 0.9 * straight_km(line[0], line[-1]) if line else True
    return abs(way_km - hop.length_km) <= 0.06 * hop.length_km + _rounding_km(hop) and pace >= 0.55


def _time_vouches(detour: float, pace: float, parts: int) -> bool:
    """The more the way winds, the more the running time must speak for it."""
    if detour <= 1.25 or (detour <= 1.5 and pace >= 0.55 and parts >= 4):
        return True
    return (detour <= 1.6 and pace >= 0.75) or (detour <= 2.5 and pace >= 0.9)


def _is_high_speed(length_km: float, hop: Hop) -> bool:
    """Whether so far in the hop's time takes a line that is built for it, and is no misprint."""
    if length_km < _SHORTEST_HIGH_SPEED_KM or length_km * 3600 > _FASTEST_KMH * hop.run_s:
        return False
    return length_km * 3600 > _HIGH_SPEED_KMH * (hop.run_s + 60)


def _rounding_km(hop: Hop) -> float:
    return 1.0 if abs(hop.length_km - round(hop.length_km)) < 1e-6 else 0.0


def _may_pass(hop: Hop, line: Sequence[Point]) -> bool:
    """Whether a stated length, though shorter than the chain, is no proof of a short cut."""
    length_km, rounding_km = hop.length_km, _rounding_km(hop)
    if length_km + rounding_km >= sum(straight_km(*ends) for ends in pairwise(line)):
        return True
    if hop.corners:
        return all(_lies_on(corner, line) for corner in hop.corners)
    return length_km - rounding_km / 2 <= 1.01 * straight_km(line[0], line[-1]) + 0.02


def _lies_on(point: Point, line: Sequence[Point]) -> bool:
    # The line may bow away from its chord between two stations.
    return any(
        beside(point, start, end)[1] <= 0.2 + 0.1 * straight_km(start, end)
        for start, end in pairwise(line)
    )
