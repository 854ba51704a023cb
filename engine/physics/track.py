"""The line under one train: its route cut into stretches from stop to stop."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from trainpath.engine.model import Network, Timetable, Train
from trainpath.engine.model.network import Piece
from trainpath.engine.physics.traction import KMH, Traction, traction_of

Way = tuple[Piece, ...]  # one section, in the direction of travel

_MOST_ROUTES = 20_000
_latest: tuple[Network | None, dict[tuple[str, ...], tuple[Way, ...]]] = None, {}


class Stretch(NamedTuple):
    """Sections that a train runs without stopping, with the limits as they bind its front."""

    traction: Traction
    ways: tuple[Way, ...]
    starts: bool = True  # from rest; else it comes from beyond the line, at speed
    stops: bool = True


def traction_for(timetable: Timetable, train: Train) -> Traction:
    """The forces of a train with its own load, in the timetable's weather."""
    return traction_of(timetable.stock_of(train), timetable.prices.temperature_c)


def ways_along(network: Network, route: tuple[str, ...]) -> tuple[Way, ...]:
    """The profile of each section of a route."""
    global _latest
    # A network is too slow to hash, and one is asked about the same routes again and again.
    known, ways = _latest
    if known is not network or len(ways) > _MOST_ROUTES:
        _latest = _, ways = network, {}
    if route not in ways:
        ways[route] = tuple([network.section(a, b).pieces_from(a) for a, b in pairwise(route)])
    return ways[route]


def capped(way: Way, speed_kmh: float | None) -> Way:
    """The section under a speed restriction."""
    if speed_kmh is None:
        return way
    return tuple((length_m, min(kmh, speed_kmh), permille) for length_m, kmh, permille in way)


def free_stretches(timetable: Timetable, train: Train) -> tuple[Stretch, ...]:
    """A train's run from stand to stand, without any speed restriction."""
    ways, stands = ways_along(timetable.network, train.route), tuple(c.stands for c in train.calls)
    return stretches(traction_for(timetable, train), ways, stands)


@lru_cache(maxsize=4096)
def stretches(
    traction: Traction, ways: tuple[Way, ...], stands: tuple[bool, ...]
) -> tuple[Stretch, ...]:
    """A route cut at each call where the train stands."""
    felt = tuple(_as_felt(traction, ways))
    cuts = [0, *(k for k in range(1, len(ways)) if stands[k]), len(ways)]
    return tuple(Stretch(traction, felt[a:b], stands[a], stands[b]) for a, b in pairwise(cuts))


def _as_felt(traction: Traction, ways: tuple[Way, ...]) -> Iterator[Way]:
    """A limit holds until the rear has left it. The gradient acts where the front is."""
    top_kmh = traction.top_ms * KMH
    behind: list[tuple[float, float]] = []  # lower limits, and for how many metres more they hold
    for way in ways:
        felt = []
        for length_m, kmh, permille in way:
            kmh, done_m = min(kmh, top_kmh), 0.0
            behind = [held for held in behind if held[0] < kmh]
            for held_kmh, until_m in behind:
                if (part_m := min(until_m, length_m) - done_m) > 1e-6:
                    felt.append((round(part_m, 6), held_kmh, permille))
                    done_m += part_m
            if length_m - done_m > 1e-6 or not felt:
                felt.append((round(length_m - done_m, 6) or length_m, kmh, permille))
            behind = [(held, until_m - length_m) for held, until_m in behind if until_m > length_m]
            behind.append((kmh, traction.length_m))
        yield tuple(felt)
