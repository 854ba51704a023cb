"""Another scenario to compare with. The window holds it only as bytes, which are quick to send."""

import pickle
import zlib
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import TYPE_CHECKING

from trainpath.engine.model import Network, Timetable, Train

if TYPE_CHECKING:
    from trainpath.engine.analysis.scenarios import Comparison, Scenario


@dataclass(frozen=True)
class Packed:
    name: str
    data: bytes = field(repr=False)


def pack(timetable: Timetable, name: str) -> Packed:
    """Make a timetable the other scenario of a comparison."""
    # A copy, which has no cached look-ups to carry.
    data = pickle.dumps(replace(timetable, feed=None), pickle.HIGHEST_PROTOCOL)
    return Packed(name, zlib.compress(data, 1))


def compared(other: Packed, timetable: Timetable) -> tuple["Comparison", dict[str, Train]]:
    """With the other's trains that differ, by their id there, on this timetable's stations."""
    scenario = _scenario(other, timetable.network)
    comparison = scenario.compare(timetable)
    ids = (each.other_train for each in comparison.differences if each.other_train)
    return comparison, {train: scenario.carried[train] for train in ids}


@lru_cache(maxsize=1)
def _scenario(other: Packed, network: Network) -> "Scenario":
    from trainpath.engine.analysis.scenarios import Scenario

    return Scenario(pickle.loads(zlib.decompress(other.data)), network)
