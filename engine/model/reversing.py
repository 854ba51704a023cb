"""Where a train changes direction, and how long it stops to do so."""

from collections.abc import Sequence

from trainpath.engine.model.network import Network, Station
from trainpath.engine.model.stock import Category, HauledResistance, RollingStock

# The driver changes ends; or the locomotive runs round; or it does so and the brakes are tested.
_UNIT_S, _COACHES_S, _WAGONS_S = 240, 600, 900
_LONGEST_ENGINE_M = 60


def reverses_at(network: Network, route: Sequence[str], position: int) -> bool:
    """Whether a train on this route changes direction at that call."""
    if not 0 < position < len(route) - 1:
        return False
    return network.station(route[position]).reverses(route[position - 1], route[position + 1])


def reversals(network: Network, route: Sequence[str]) -> list[int]:
    """The positions of the calls at which a train on this route changes direction."""
    return [k for k in range(1, len(route) - 1) if reverses_at(network, route, k)]


def usual_reversal_s(category: Category, stock: RollingStock) -> int:
    """What such a train takes to reverse, where the station does not say."""
    if stock.length_m <= _LONGEST_ENGINE_M:
        return _UNIT_S
    if not category.passenger:
        return _WAGONS_S
    return _COACHES_S if isinstance(stock.resistance, HauledResistance) else _UNIT_S


def reversal_s(station: Station, usual_s: int) -> int:
    """The stop that a new train is booked to make for reversing there."""
    return usual_s if station.reversal_s is None else station.reversal_s
