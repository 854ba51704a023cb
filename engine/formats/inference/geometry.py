"""Distances on the globe."""

import math

Point = tuple[float, float]  # latitude and longitude in degrees

KM_PER_DEGREE = 111.195


def straight_km(one: Point, other: Point) -> float:
    """The great-circle distance between two places."""
    north, east, other_north, other_east = map(math.radians, (*one, *other))
    haversine = (
        math.sin((other_north - north) / 2) ** 2
        + math.cos(north) * math.cos(other_north) * math.sin((other_east - east) / 2) ** 2
    )
    return KM_PER_DEGREE * math.degrees(2 * math.asin(min(1.0, math.sqrt(haversine))))


def angle_degrees(one: Point, middle: Point, other: Point) -> float:
    """The angle at `middle` between two places near it: 180 if it lies between them."""
    shrink = math.cos(math.radians(middle[0]))
    first, second = (
        math.degrees(math.atan2(((east - middle[1] + 180) % 360 - 180) * shrink, north - middle[0]))
        for north, east in (one, other)
    )
    return abs((first - second + 180) % 360 - 180)


def beside(point: Point, start: Point, end: Point) -> tuple[float, float]:
    """The share of the way from `start` to `end` at which a point lies, and its offset in km."""
    whole_km = straight_km(start, end)
    from_start_km, from_end_km = straight_km(start, point), straight_km(point, end)
    if whole_km == 0:
        return 0.0, from_start_km
    along_km = (from_start_km**2 - from_end_km**2 + whole_km**2) / (2 * whole_km)
    if not 0 < along_km < whole_km:
        return along_km / whole_km, min(from_start_km, from_end_km)
    return along_km / whole_km, math.sqrt(max(0.0, from_start_km**2 - along_km**2))
