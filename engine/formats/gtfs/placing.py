"""Made-up coordinates, since GTFS requires them of every stop."""

import math
from collections import deque
from collections.abc import Sequence

from trainpath.engine.formats.inference.geometry import KM_PER_DEGREE, Point
from trainpath.engine.model import Network

# In the Atlantic, so that nobody takes them for real.
_AT_SEA = (25.0, -45.0)
_FORK = math.radians(35)


def place_stations(network: Network, first: Sequence[str]) -> dict[str, Point]:
    """Give all stations coordinates: a section's length from a neighbour, with branches fanned."""
    points = {
        station.id: (station.latitude, station.longitude)
        for station in network.stations
        if station.latitude is not None and station.longitude is not None
    }
    _spread(network, points, list(points))
    unplaced = (station for station in (*first, *network.station_by_id) if station not in points)
    for number, root in enumerate(unplaced):
        points[root] = _moved(_AT_SEA, 10.0 * (number % 300), -math.pi / 2)
        _spread(network, points, [root])
    return points


def _spread(network: Network, points: dict[str, Point], roots: Sequence[str]) -> None:
    reached = deque((root, 0.0) for root in roots)
    while reached:
        station, heading = reached.popleft()
        for neighbour, section in network.sections_at[station].items():
            if neighbour not in points:
                points[neighbour] = _moved(points[station], section.length_km, heading)
                reached.append((neighbour, heading))
                heading += _FORK


def _moved(point: Point, km: float, heading: float) -> Point:
    """The heading is in radians, anticlockwise from east."""
    north = max(-85.0, min(85.0, point[0] + km * math.sin(heading) / KM_PER_DEGREE))
    east = point[1] + km * math.cos(heading) / (KM_PER_DEGREE * math.cos(math.radians(north)))
    return north, (east + 180) % 360 - 180
