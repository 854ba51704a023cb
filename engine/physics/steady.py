"""Energy at a steady speed: the quick estimate of what it costs to move a train off its plan."""

from functools import lru_cache

from trainpath.engine.model import Prices, RollingStock
from trainpath.engine.physics.legs import Leg
from trainpath.engine.physics.traction import J_PER_KWH, KMH, Traction, traction_of


def steady_kwh(traction: Traction, speed_ms: float, length_m: float, permille: float) -> float:
    """The energy drawn to hold a speed; negative where it regenerates. Kernels compile this too."""
    drag = traction.drag_a + (traction.drag_b + traction.drag_c * speed_ms) * speed_ms
    work_j = traction.inertia_kg * (drag + traction.gravity_ms2 * permille) * length_m
    share = 1 / traction.efficiency if work_j > 0 else traction.regeneration
    return work_j * share / J_PER_KWH


def start_kwh(traction: Traction, speed_ms: float) -> float:
    """The energy to reach a speed from rest, less what braking from it wins back. Also compiled."""
    lost = 1 / traction.efficiency - traction.regeneration
    return traction.inertia_kg * speed_ms * speed_ms / 2 * lost / J_PER_KWH


@lru_cache(maxsize=4096)
def economical_kmh(stock: RollingStock, prices: Prices) -> float:
    """The steady speed on the level, to 1 km/h, at which energy and time together cost least."""
    traction = traction_of(stock, prices.temperature_c)

    def cost_per_km(speed_kmh: float) -> float:
        kwh = steady_kwh(traction, speed_kmh / KMH, 1000, 0)
        return kwh * prices.energy_per_kwh + stock.cost_per_hour / speed_kmh

    slower = range(int(stock.top_speed_kmh), int(stock.slowest_kmh) - 1, -1)
    return float(min((stock.top_speed_kmh, *slower), key=cost_per_km))


def steady_kmh(leg: Leg, moving_s: int) -> float:
    """The speed held over a leg, once the time for starting and stopping is taken out."""
    # Published times rounded to the minute can imply any speed.
    return min(leg.length_m * KMH / max(1, moving_s), leg.limit_kmh)


def regained_kmh(stock: RollingStock, prices: Prices, leg: Leg) -> float:
    """The least speed at which a start is priced, so that creeping away from it saves nothing."""
    return min(economical_kmh(stock, prices), leg.limit_kmh)


def leg_kwh(stock: RollingStock, prices: Prices, leg: Leg, moving_s: int, starts: bool) -> float:
    """The energy for one leg at a steady speed, with the start into it if there is one."""
    traction, speed_kmh = traction_of(stock, prices.temperature_c), steady_kmh(leg, moving_s)
    kwh = steady_kwh(traction, speed_kmh / KMH, leg.length_m, leg.gradient_permille)
    if starts:
        kwh += start_kwh(traction, max(speed_kmh, regained_kmh(stock, prices, leg)) / KMH)
    return kwh


def signal_stop_kwh(stock: RollingStock, prices: Prices, leg: Leg) -> float:
    """The energy lost by coming to a stand on the open line."""
    traction = traction_of(stock, prices.temperature_c)
    return start_kwh(traction, regained_kmh(stock, prices, leg) / KMH)
