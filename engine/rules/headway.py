"""How closely one train may follow another."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from trainpath.engine.model import RollingStock, Section
from trainpath.engine.model.network import LONGEST_HEADWAY_S
from trainpath.engine.rules import blocking
from trainpath.engine.rules.blocking import SectionRun, Stairway, block_edges_m


class TrainKind(NamedTuple):
    """All that a headway can depend on."""

    category: str
    stock: RollingStock
    run: SectionRun | None = None  # None: it runs through, as fast as it may


def headway_s(section: Section, leader: TrainKind, follower: TrainKind) -> int:
    """The headway of two trains: that of their categories, else by blocks, else the section's."""
    return _headway_s(section, leader, follower) if varies(section) else section.headway_s


@lru_cache(maxsize=65_536)
def _headway_s(section: Section, leader: TrainKind, follower: TrainKind) -> int:
    return int(headway_table_s(section, [leader], [follower])[0, 0])


def headway_table_s(
    section: Section, leaders: Sequence[TrainKind], followers: Sequence[TrainKind]
) -> NDArray[np.int32]:
    """Headways by leader and follower, for many at once. All are taken to run the same way."""
    table = np.full((len(leaders), len(followers)), section.headway_s, np.int32)
    runs = [kind.run for kind in (*leaders, *followers) if kind.run]
    forward = runs[0].forward if runs else block_edges_m(section, True) is not None
    if table.size and block_edges_m(section, forward):
        ahead, behind = (
            [_stairway(section, k, forward) for k in ks] for ks in (leaders, followers)
        )
        table[:] = blocking.headways_s(ahead, behind).clip(1, LONGEST_HEADWAY_S)
    for pair in reversed(section.pair_headways):
        rows = np.array([kind.category == pair.leader for kind in leaders], bool)
        columns = np.array([kind.category == pair.follower for kind in followers], bool)
        table[np.outer(rows, columns)] = pair.headway_s
    return table


def _stairway(section: Section, kind: TrainKind, forward: bool) -> Stairway:
    run = kind.run
    if run is None:
        kmh = min(section.speed_kmh, kind.stock.top_speed_kmh)
        run = SectionRun(
            forward, False, False, blocking.speed_step(section, section.length_km / kmh * 3600)
        )
    return blocking.stairway(section, kind.stock, run)


def varies(section: Section) -> bool:
    """Whether its headway depends on the trains."""
    return bool(section.pair_headways) or section.is_signalled


def reach_s(section: Section) -> int:
    """No two trains further apart than this can conflict on the section."""
    if section.is_signalled:
        return LONGEST_HEADWAY_S
    if not section.pair_headways:
        return max(section.headway_s, section.crossing_s)
    pairs_s = (pair.headway_s for pair in section.pair_headways)
    return max(section.headway_s, section.crossing_s, *pairs_s)
