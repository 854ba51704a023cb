"""When a train that is held up has rolled on slowly, and when it has stopped at a signal."""

import math
from itertools import pairwise

from trainpath.engine.model import Timetable, Train
from trainpath.engine.physics.legs import Leg, legs_of
from trainpath.engine.physics.steady import steady_kmh
from trainpath.engine.physics.traction import KMH

# On a section of next to no length, a few seconds are no stop.
_SHORTEST_STOP_S = 20


def longest_roll_s(timetable: Timetable, train: Train, position: int, leg: Leg) -> int:
    """The longest that a held train can take over a section without stopping at a signal."""
    call, following = train.calls[position : position + 2]
    moving_s = leg.moving_s(call, following)
    speeds_kmh = [timetable.stock_of(train).slowest_kmh, steady_kmh(leg, moving_s) * 2 / 3]
    speeds_kmh += (
        item.speed_kmh
        for item in timetable.restrictions
        if item.speed_kmh is not None
        and {item.start, item.end} == {call.station, following.station}
    )
    speeds_kmh += (
        slow.speed_kmh
        for slow in timetable.slow_trains
        if slow.train == train.id and slow.covers(position)
    )
    rolling_s = math.ceil(leg.length_m * KMH / max(1e-9, min(speeds_kmh)) - 1e-6)
    return max(rolling_s, moving_s + _SHORTEST_STOP_S)


def signal_stops(before: Timetable, old: Train, new: Train) -> list[int]:
    """The calls after which the train now takes so long that it must have stopped on the line."""
    legs = zip(legs_of(before, old), pairwise(old.calls), pairwise(new.calls), strict=True)
    return [
        position
        for position, (leg, was, now) in enumerate(legs)
        if (taken_s := leg.moving_s(*now)) > leg.moving_s(*was)
        and taken_s > longest_roll_s(before, old, position, leg)
    ]
