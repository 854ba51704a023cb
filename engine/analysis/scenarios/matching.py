"""Which station, and which train, is which in two timetables."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Generic, TypeVar

from trainpath.engine.model import Network, Station, Timetable, Train
from trainpath.engine.model.names import fold

Item = TypeVar("Item", Station, Train)


class Counterparts(Generic[Item]):
    """Items of the other scenario, on the left, paired by one key after another."""

    def __init__(
        self, left: Sequence[Item], right: Sequence[Item], position: Callable[[Item], float]
    ) -> None:
        self._position: Callable[[Item], float] = position
        self.left: list[Item] = sorted(left, key=position)
        self.right: list[Item] = sorted(right, key=position)
        self.found: list[tuple[Item, Item]] = []

    @property
    def share_ids(self) -> bool:
        """Whether an id means the same on both sides, rather than a place in a file."""
        return 2 * sum(a.id == b.id for a, b in self.found) > len(self.found)

    def match(self, key: Callable[[Item, bool], Hashable]) -> None:
        """`key` is told whether the item is the other scenario's. Of equals, the nearest pair."""
        groups: dict[Hashable, tuple[list[Item], list[Item]]] = defaultdict(lambda: ([], []))
        for side, items in enumerate((self.left, self.right)):
            for item in items:
                groups[key(item, side == 0)][side].append(item)
        for left, right in groups.values():
            if len(left) == len(right):
                self.found += zip(left, right, strict=True)
            elif len(left) < len(right):
                self.found += ((item, self._take_nearest(right, item)) for item in left)
            else:
                self.found += ((self._take_nearest(left, item), item) for item in right)
        taken = {a.id for a, _ in self.found}, {b.id for _, b in self.found}
        self.left = [item for item in self.left if item.id not in taken[0]]
        self.right = [item for item in self.right if item.id not in taken[1]]

    def _take_nearest(self, items: list[Item], to: Item) -> Item:
        at = self._position(to)
        after = bisect_left(items, at, key=self._position)
        near = range(max(0, after - 1), min(len(items), after + 1))
        return items.pop(min(near, key=lambda k: abs(self._position(items[k]) - at)))


def match_stations(other: Network, network: Network) -> dict[str, str]:
    """Find each of the other network's stations in this one, by id, name or position."""
    pairs = Counterparts(other.stations, network.stations, lambda station: station.km or 0.0)

    def spot(station: Station, other: bool) -> Hashable:
        if station.latitude is None or station.longitude is None:
            return station.id, other
        return round(station.latitude, 3), round(station.longitude, 3)

    pairs.match(lambda station, _: (station.id, station.name))
    pairs.match(lambda station, _: "".join(filter(str.isalnum, fold(station.name))) or station.name)
    pairs.match(spot)
    if pairs.share_ids:
        pairs.match(lambda station, _: station.id)
    return {a.id: b.id for a, b in pairs.found}


def match_trains(
    other: Sequence[Train], current: Timetable, ids: Mapping[str, str], carried: Mapping[str, Train]
) -> Counterparts[Train]:
    """Find each of the other timetable's trains in the open one, the surest likeness first."""
    pairs = Counterparts(other, current.trains, lambda train: train.departure_s)

    def ends(train: Train, is_other: bool) -> Hashable:
        both = train.route[0], train.route[-1]
        return tuple(map(ids.get, both)) if is_other else both

    pairs.match(lambda t, o: (t.id, t.name, t.day, ends(t, o), t.departure_s))
    pairs.match(lambda t, o: (fold(t.name), t.day, ends(t, o), t.departure_s))
    pairs.match(lambda t, _: (t.id, t.name, t.day))
    pairs.match(lambda t, o: (fold(t.name), t.day, ends(t, o)))
    pairs.match(lambda t, o: (t.day, ends(t, o), t.departure_s, t.arrival_s))
    # On another railway, the same number is another train.
    pairs.match(lambda t, o: (fold(t.name), t.day, not o or len(carried[t.id].calls) > 1))
    if pairs.share_ids:
        pairs.match(lambda t, o: (t.id, t.day, ends(t, o)))
    return pairs
