"""How closely one train may follow another."""

import math
from typing import NamedTuple

from trainpath.engine.model import RollingStock, Section
from trainpath.engine.model.network import LONGEST_HEADWAY_S

# Setting and releasing the route, and the driver's reaction.
SIGNALLING_S = 20


class TrainKind(NamedTuple):
    """All that a headway can depend on."""

    category: str
    stock: RollingStock


def headway_s(section: Section, leader: TrainKind, follower: TrainKind) -> int:
    """A figure for this pair of categories if there is one, else by blocks, else the section's."""
    for pair in section.pair_headways:
        if (pair.leader, pair.follower) == (leader.category, follower.category):
            return pair.headway_s
    if section.block_length_m is None:
        return section.headway_s
    # The leader must clear the follower's braking distance, a block, and its own length.
    follower_ms = min(section.speed_kmh, follower.stock.top_speed_kmh) / 3.6
    slower_ms = min(follower_ms, leader.stock.top_speed_kmh / 3.6)
    braking_m = follower_ms**2 / (2 * follower.stock.braking_ms2)
    gap_m = braking_m + section.block_length_m + leader.stock.length_m
    return min(LONGEST_HEADWAY_S, math.ceil(gap_m / slower_ms) + SIGNALLING_S)


def reach_s(section: Section) -> int:
    """No two trains further apart than this can conflict on the section."""
    if section.block_length_m is not None:
        return LONGEST_HEADWAY_S
    pairs_s = (pair.headway_s for pair in section.pair_headways)
    return max(section.headway_s, section.crossing_s, *pairs_s)
