"""How fast a train may run a section."""

import math
from functools import lru_cache

from trainpath.engine.model import Call, RollingStock, Section, Train
from trainpath.engine.model.stock import GRAVITY_MS2

REVERSAL_S = 240  # the least stop of a train that turns back
_SLOWEST_CLIMB_KMH = 10.0


def permitted_kmh(stock: RollingStock, section: Section, entered_at: str) -> float:
    """The least of the train's top speed, the line speed, and what its power holds uphill."""
    return min(section.speed_kmh, _balancing_kmh(stock, section.gradient_from(entered_at)))


@lru_cache(maxsize=4096)
def _balancing_kmh(stock: RollingStock, gradient_permille: float) -> float:
    def sustained(speed_kmh: float) -> bool:
        drag_n_per_kn = stock.resistance_n_per_kn(speed_kmh) + gradient_permille
        needed_kw = stock.mass_t * GRAVITY_MS2 * drag_n_per_kn * speed_kmh / 3600
        return stock.power_kw is None or needed_kw <= stock.power_kw

    speed_kmh = stock.top_speed_kmh
    while speed_kmh > _SLOWEST_CLIMB_KMH and not sustained(speed_kmh):
        speed_kmh -= 1
    return speed_kmh


def time_at_speed_s(length_km: float, speed_kmh: float, supplement_percent: float = 0.0) -> int:
    """Whole seconds, rounded up, from pass to pass."""
    # The small allowance keeps an exact 300.0 that floats make 300.00000001 at 300.
    return math.ceil(length_km * 3600 / speed_kmh * (1 + supplement_percent / 100) - 1e-6)


def additions_s(stock: RollingStock, starts: bool, stops: bool) -> int:
    return stock.start_s * starts + stock.stop_s * stops


def pass_to_pass_s(
    stock: RollingStock, section: Section, call: Call, following: Call, supplement_percent: float
) -> int:
    """The least running time without any start or stop.

    It may be negative, where a published time is shorter than the stock's additions alone.
    """
    speed_kmh = permitted_kmh(stock, section, call.station)
    calculated_s = time_at_speed_s(section.length_km, speed_kmh, supplement_percent)
    if call.proven_run_s is None:
        return calculated_s
    return min(calculated_s, call.proven_run_s - additions_s(stock, call.stop, following.stop))


def least_run_s(
    stock: RollingStock, section: Section, call: Call, following: Call, supplement_percent: float
) -> int:
    """The least time from one call to the next, as the train now stands or passes at each."""
    free_s = pass_to_pass_s(stock, section, call, following, supplement_percent)
    return free_s + additions_s(stock, call.stands, following.stands)


def catching_up_s(
    stock: RollingStock, section: Section, train: Train, call: Call, following: Call
) -> int:
    """The least time from pass to pass of a late train. One that is already too short may stay."""
    quickest_s = pass_to_pass_s(stock, section, call, following, train.supplement_percent)
    if train.recovery_percent is not None:
        starts, stops = (c.stop or c.due_departure_s > c.due_arrival_s for c in (call, following))
        due_s = following.due_arrival_s - call.due_departure_s - additions_s(stock, starts, stops)
        quickest_s = max(quickest_s, math.ceil(due_s * (1 - train.recovery_percent / 100)))
    taken_s = following.arrival_s - call.departure_s
    return min(quickest_s, taken_s - additions_s(stock, call.stands, following.stands))
