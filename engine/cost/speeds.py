"""The speeds on which costs are reckoned."""

import math
from functools import lru_cache

from trainpath.engine.cost.energy import running_kwh
from trainpath.engine.model import Call, Prices, RollingStock, Section, Timetable, Train


@lru_cache(maxsize=4096)
def economical_kmh(stock: RollingStock, prices: Prices, gradient_permille: float = 0.0) -> float:
    """The steady speed, to 1 km/h, at which energy and time together cost least."""

    def cost_per_km(speed_kmh: float) -> float:
        kwh = running_kwh(stock, speed_kmh, 1.0, gradient_permille, prices.temperature_c)
        return kwh * prices.energy_per_kwh + stock.cost_per_hour / speed_kmh

    slower = range(int(stock.top_speed_kmh), int(stock.slowest_kmh) - 1, -1)
    return float(min((stock.top_speed_kmh, *slower), key=cost_per_km))


def cruising_kmh(stock: RollingStock, section: Section, call: Call, following: Call) -> float:
    """Length over running time, once the time for starting and stopping is taken out."""
    return steady_kmh(stock, section, moving_s(stock, call, following))


def moving_s(stock: RollingStock, call: Call, following: Call) -> int:
    lost_s = stock.start_s * call.stands + stock.stop_s * following.stands
    return following.arrival_s - call.departure_s - lost_s


def steady_kmh(stock: RollingStock, section: Section, time_s: int) -> float:
    # Published times rounded to the minute can imply any speed.
    return min(section.length_km * 3600 / max(1, time_s), ceiling_kmh(stock, section))


def longest_roll_s(timetable: Timetable, train: Train, position: int) -> int:
    """A train that is made to take longer than this over a section has stopped at a signal."""
    call, following = train.calls[position : position + 2]
    stock = timetable.stock_of(train)
    section = timetable.network.section(call.station, following.station)
    speeds_kmh = [stock.slowest_kmh, cruising_kmh(stock, section, call, following) * 2 / 3]
    speeds_kmh += (
        item.speed_kmh
        for item in timetable.restrictions
        if item.speed_kmh is not None and {item.start, item.end} == {section.start, section.end}
    )
    speeds_kmh += (
        slow.speed_kmh
        for slow in timetable.slow_trains
        if slow.train == train.id and slow.covers(position)
    )
    rolling_s = math.ceil(section.length_km * 3600 / max(1e-9, min(speeds_kmh)))
    # On a section of next to no length, a few seconds are no stop.
    return max(rolling_s, moving_s(stock, call, following) + stock.stop_s)


def ceiling_kmh(stock: RollingStock, section: Section) -> float:
    return min(stock.top_speed_kmh, section.speed_kmh)


def regained_kmh(stock: RollingStock, section: Section, prices: Prices) -> float:
    """The least speed at which a start is priced.

    Speeding up between sections is not charged, so without this floor a train could save on its
    start by creeping through the first section.
    """
    return min(economical_kmh(stock, prices), section.speed_kmh)
