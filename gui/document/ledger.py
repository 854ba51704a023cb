"""Conflicts with their facts in arrays, so that the window never has to visit each of them.

An import may bring hundreds of thousands. A worker fills the arrays; the window only sifts them.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from hashlib import blake2b

import numpy as np
from numpy.typing import NDArray

from trainpath.engine.model import Timetable
from trainpath.engine.rules import Conflict
from trainpath.engine.rules.checker import unanswered

# The columns of the facts. From ONE on: a station's key with its first and last time, twice.
TIME_S, INHERITED, UNANSWERED, PARTIES, ONE = range(5)
OTHER, _COLUMNS = ONE + 3, ONE + 6

Mask = NDArray[np.bool_]


@lru_cache(maxsize=65536)
def key(name: str) -> int:
    """A number for the id of a train or station. Unlike `hash`, it is the same in each process."""
    digest = blake2b(name.encode(errors="surrogatepass"), digest_size=8).digest()
    return int.from_bytes(digest, "little", signed=True)


def among(keys: NDArray[np.int64], names: Iterable[str]) -> Mask:
    """Tell which keys are those of the names. `np.isin` would sort them all."""
    wanted = np.array(sorted(map(key, names)), dtype=np.int64)
    if not len(wanted):
        return np.zeros(len(keys), dtype=bool)
    found: Mask = wanted.take(wanted.searchsorted(keys), mode="clip") == keys
    return found


@dataclass(frozen=True, eq=False)
class Ledger:
    conflicts: NDArray[np.object_]
    facts: NDArray[np.int64]
    parties: NDArray[np.int64]  # the keys of the trains, conflict after conflict

    @staticmethod
    def of(timetable: Timetable, conflicts: Iterable[Conflict] = ()) -> "Ledger":
        listed = list(conflicts)
        facts = [
            (c.time_s, c.inherited, unanswered(c), len(c.parties), *_extent(timetable, c))
            for c in listed
        ]
        return Ledger(
            np.fromiter(listed, dtype=object, count=len(listed)),
            np.array(facts, dtype=np.int64).reshape(-1, _COLUMNS),
            np.array([key(party.train) for c in listed for party in c.parties], dtype=np.int64),
        )

    def __len__(self) -> int:
        return len(self.conflicts)

    def __iter__(self) -> Iterator[Conflict]:
        return iter(self.conflicts)

    def joined(self, others: Sequence["Ledger"]) -> "Ledger":
        parts = [self, *others]
        return Ledger(
            np.concatenate([part.conflicts for part in parts]),
            np.concatenate([part.facts for part in parts]),
            np.concatenate([part.parties for part in parts]),
        )

    def where(self, mask: Mask) -> "Ledger":
        if mask.all():
            # Not itself, which a cached property would turn into a cycle.
            return Ledger(self.conflicts, self.facts, self.parties)
        parties = self.parties[np.repeat(mask, self.facts[:, PARTIES])]
        return Ledger(self.conflicts[mask], self.facts.compress(mask, axis=0), parties)

    @cached_property
    def is_inherited(self) -> Mask:
        return self.facts[:, INHERITED].astype(bool)

    @cached_property
    def new(self) -> "Ledger":
        return self.where(~self.is_inherited)

    @cached_property
    def answered(self) -> "Ledger":
        """Without those that a forecast accounts for."""
        return self.where(self.facts[:, UNANSWERED] == 0)

    def involving(self, trains: Collection[str]) -> Mask:
        mask = np.zeros(len(self), dtype=bool)
        rows = np.repeat(np.arange(len(self)), self.facts[:, PARTIES])
        mask[rows[among(self.parties, trains)]] = True
        return mask

    def at(self, station: str) -> "Ledger":
        """Those in the station itself."""
        return self.where((self.facts[:, [ONE, OTHER]] == key(station)).all(axis=1))

    def trains_among(self, trains: Iterable[str]) -> set[str]:
        """Those of the ids that are party to any of the conflicts."""
        keys = set(np.unique(self.parties).tolist())
        return {train for train in trains if key(train) in keys}

    def by_time(self) -> NDArray[np.object_]:
        return self.conflicts[np.argsort(self.facts[:, TIME_S], kind="stable")]


def _extent(timetable: Timetable, conflict: Conflict) -> tuple[int, ...]:
    if len(conflict.stations) == 1:
        return (key(conflict.stations[0]), conflict.time_s, conflict.until_s) * 2
    times_s: dict[str, list[int]] = {station: [] for station in conflict.stations}
    for party in conflict.parties:
        call, following = timetable.train(party.train).calls[party.call : party.call + 2]
        times_s[call.station].append(call.departure_s + party.shift_s)
        times_s[following.station].append(following.arrival_s + party.shift_s)
    return tuple(n for at, own in times_s.items() for n in (key(at), min(own), max(own)))
