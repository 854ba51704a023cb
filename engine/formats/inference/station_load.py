"""How many of a station's tracks are taken when, as stock is left standing there."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from trainpath.engine.rules.pools import TrackPool

_HOUR_S = 3600
# A shorter opening lets no train in and out again.
_USEFUL_S = 120
_MANY = 50  # stays, from which it is quicker to add them up in one go


class PoolStay(NamedTuple):
    pools: Sequence[TrackPool]
    from_s: int
    until_s: int
    tracks: int = 1  # -1 takes back a stay that another replaces

    def later(self, by_s: int) -> "PoolStay":
        return PoolStay(self.pools, self.from_s + by_s, self.until_s + by_s, self.tracks)


class StationLoad:
    """The free tracks of each pool, in steps between the times at which any stay begins or ends."""

    def __init__(self, taken: Sequence[PoolStay], possible: Iterable[PoolStay]) -> None:
        stays = [*taken, *possible]
        pools = dict.fromkeys(pool for stay in stays for pool in stay.pools)
        self._rows = {pool: row for row, pool in enumerate(pools)}
        times_s = sorted({time_s for stay in stays for time_s in (stay.from_s, stay.until_s)})
        self._steps = {time_s: step for step, time_s in enumerate(times_s)}
        self._times_s = np.array(times_s)
        self._free: NDArray[np.int64] = np.array([[pool.tracks] for pool in pools]).repeat(
            len(times_s), axis=1
        )
        self.take(taken)

    def add_track(self) -> None:
        self._free += [[pool.side != "track"] for pool in self._rows]

    def take(self, stays: Iterable[PoolStay]) -> None:
        spans = [
            (self._rows[pool], self._steps[from_s], self._steps[until_s], tracks)
            for pools, from_s, until_s, tracks in stays
            for pool in pools
        ]
        if len(spans) < _MANY:
            for row, first, end, tracks in spans:
                self._free[row, first:end] -= tracks
            return
        rows, firsts, ends, counts = np.array(spans).T
        changes = np.zeros_like(self._free)
        np.add.at(changes, (rows, firsts), counts)
        np.subtract.at(changes, (rows, ends), counts)
        self._free -= changes.cumsum(axis=1)

    def give_back(self, stays: Iterable[PoolStay]) -> None:
        self.take(stay._replace(tracks=-stay.tracks) for stay in stays)

    def is_overfull(self) -> bool:
        return bool(self._free.min() < 0)

    def overflows(self, stays: Sequence[PoolStay], *, named: bool = True) -> bool:
        """Whether one of their pools then has too many trains. Named tracks may be left aside."""
        if len(stays) >= _MANY and not self.is_overfull():
            return False
        return any(
            self._during(pool, stay).min() < 0
            for stay in stays
            for pool in stay.pools
            if stay.tracks > 0 and (named or pool.side != "track")
        )

    def most_shut_s(self, stays: Sequence[PoolStay]) -> int:
        """The most time without a free track, in any hour around these stays."""
        rows = list({self._rows[p] for stay in stays for p in stay.pools if p.side != "track"})
        span_s = min(s.from_s for s in stays) - _HOUR_S, max(s.until_s for s in stays) + _HOUR_S
        first, last = np.searchsorted(self._times_s, span_s)
        first = max(0, first - 1)
        times_s = self._times_s[first : last + 1]
        shut = (self._free[rows, first : first + len(times_s) - 1] <= 0).any(axis=0)
        starts_s, ends_s = times_s[:-1][shut], times_s[1:][shut]
        if not len(starts_s):
            return 0
        ends_s[:-1] = np.where(starts_s[1:] - ends_s[:-1] < _USEFUL_S, starts_s[1:], ends_s[:-1])
        before_s = np.cumsum(ends_s - starts_s) - (ends_s - starts_s)
        # The worst hour begins as the station shuts, and ends in or after the stretch `final`.
        final = np.searchsorted(starts_s, starts_s + _HOUR_S) - 1
        tail_s = np.minimum(ends_s[final], starts_s + _HOUR_S) - starts_s[final]
        return int((before_s[final] - before_s + tail_s).max())

    def _during(self, pool: TrackPool, stay: PoolStay) -> NDArray[np.int64]:
        return self._free[self._rows[pool], self._steps[stay.from_s] : self._steps[stay.until_s]]
