"""How the trains of two timetables differ, and what the difference costs.

The other scenario's trains are carried over to the open one's stations, and both are priced with
the open one's line, stock and prices. So what two file formats keep or infer costs nothing.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, Generic, Literal, TypeVar

from trainpath.engine.cost import Cost, price_change, price_run
from trainpath.engine.model import Call, Network, Station, Timetable, Train, format_duration
from trainpath.engine.model.names import fold

Item = TypeVar("Item", Station, Train)

_MOST_NAMED = 3
_SETTINGS = (
    ("date", "the date"),
    ("network", "stations and sections"),
    ("restrictions", "closures and speed restrictions"),
    ("stock", "rolling stock"),
    ("categories", "categories"),
    ("prices", "prices"),
    ("links", "connections and turnrounds"),
    ("delays", "marked delays"),
)


@dataclass(frozen=True, kw_only=True)
class Difference:
    """A train that the open scenario has added, removed or changed."""

    kind: Literal["added", "removed", "changed"]
    train: str | None  # its id in the open scenario
    other_train: str | None  # and in the other
    name: str
    departure_s: int
    text: str
    call: int = 0  # the first of the open train's calls that differs
    cost: float | None = None


@dataclass(frozen=True, kw_only=True)
class Comparison:
    differences: tuple[Difference, ...]  # by departure
    alike: int
    cost: Cost | None  # of going from the other scenario to the open one
    unpriced: str  # without a cost, why
    settings: tuple[str, ...]  # what differs besides the trains


class Scenario:
    """A timetable to compare others with. `network` is theirs."""

    def __init__(self, timetable: Timetable, network: Network) -> None:
        self.timetable, self.network = timetable, network
        self._ids = _match_stations(timetable.network, network)
        self._known = set(self._ids.values())
        # With the calls that the other network has. A train wholly outside it has none.
        self.carried = {train.id: self._carry(train) for train in timetable.trains}
        # A format that has no place for tracks or train figures says nothing about them.
        own, trains = timetable.network == network, timetable.trains
        self._has_figures = own or any(any(_figures(train).values()) for train in trains)
        self._has_tracks = own or any(c.track or c.line_track for t in trains for c in t.calls)
        self._told: dict[str, tuple[Train, str, int]] = {}

    def compare(self, current: Timetable) -> Comparison:
        pairs = self._match_trains(current)
        found: list[Difference] = []
        for old, new in pairs.found:
            told = self._told.get(old.id)
            if told is None or told[0] is not new:
                told = self._told[old.id] = new, *self._changes(old, new)
            if told[1]:
                found.append(_difference("changed", new, old, told[1], told[2]))
        alike = sum(new.day == 0 for _, new in pairs.found) - sum(
            current.train(each.train or "").day == 0 for each in found
        )
        # The neighbouring days' trains are there or not by how a file was read.
        for new in (train for train in pairs.right if train.day == 0):
            found.append(_difference("added", new, None, _ends(current.network, new)))
        for old in (train for train in pairs.left if train.day == 0):
            found.append(_difference("removed", None, old, _ends(self.timetable.network, old)))
        found.sort(key=lambda difference: (difference.departure_s, difference.name))
        cost, unpriced = None, self._why_unpriced(current, found)
        if not unpriced:
            cost, found = self._price(current, found)
        return Comparison(
            differences=tuple(found),
            alike=alike,
            cost=cost,
            unpriced=unpriced,
            settings=tuple(
                text
                for name, text in _SETTINGS
                if getattr(self.timetable, name) != getattr(current, name)
            ),
        )

    def _carry(self, train: Train) -> Train:
        ids = self._ids
        calls: list[Call] = []
        for call in train.calls:
            if (station := ids.get(call.station)) is not None:
                call = call if station == call.station else replace(call, station=station)
                calls += self._passes(calls[-1], call) if calls else ()
                calls.append(call)
        return train if tuple(calls) == train.calls else replace(train, calls=tuple(calls))

    def _passes(self, start: Call, end: Call) -> list[Call]:
        """At stations that only the open network has between these two."""
        around = self.network.sections_at
        if end.station in around[start.station] or end.station == start.station:
            return []
        ways: list[tuple[str, ...]] = [(start.station,)]
        seen: set[str] = set()
        for way in ways:
            if end.station in around[way[-1]]:
                km = self.network.distances_km((*way, end.station))
                run_s = end.arrival_s - start.departure_s
                times_s = (start.departure_s + round(run_s * at / (km[-1] or 1)) for at in km[1:-1])
                stations = zip(way[1:], times_s, strict=True)
                return [Call(station, t, t, estimated=True) for station, t in stations]
            ahead = [s for s in around[way[-1]] if s not in self._known and s not in seen]
            seen.update(ahead)
            ways += [(*way, station) for station in ahead]
        return []

    def _match_trains(self, current: Timetable) -> "_Pairs[Train]":
        pairs = _Pairs(self.timetable.trains, current.trains, lambda train: train.departure_s)

        def ends(train: Train, other: bool) -> Hashable:
            both = train.route[0], train.route[-1]
            return tuple(map(self._ids.get, both)) if other else both

        pairs.match(lambda t, o: (t.id, t.name, t.day, ends(t, o), t.departure_s))
        pairs.match(lambda t, o: (fold(t.name), t.day, ends(t, o), t.departure_s))
        pairs.match(lambda t, _: (t.id, t.name, t.day))
        pairs.match(lambda t, o: (fold(t.name), t.day, ends(t, o)))
        pairs.match(lambda t, o: (t.day, ends(t, o), t.departure_s, t.arrival_s))
        # On another railway, the same number is another train.
        pairs.match(lambda t, o: (fold(t.name), t.day, not o or len(self.carried[t.id].calls) > 1))
        if pairs.share_ids:
            pairs.match(lambda t, o: (t.id, t.day, ends(t, o)))
        return pairs

    def _changes(self, own: Train, new: Train) -> tuple[str, int]:
        """In words, empty if there are none; and the first call that differs."""
        old, network = self.carried[own.id], self.network
        shared = _shared_calls(old, new)
        parts: list[str] = []
        was_ends = tuple(map(self._ids.get, (own.route[0], own.route[-1])))
        if was_ends != (new.route[0], new.route[-1]):
            was = _ends(self.timetable.network, own)
            parts.append(f"runs {_ends(network, new)} instead of {was}")
        elif old.route != new.route:
            parts.append("takes another route")
        moves = list(_moves(old, new, shared))
        parts += _timing(network, new, moves)
        inner = [(old.calls[i], new.calls[k]) for i, k in shared if 0 < k < len(new.calls) - 1]
        lost = [c.station for c in own.calls[1:-1] if c.stop and c.station not in self._ids]
        gained = [b.station for a, b in inner if b.stop and not a.stop]
        dropped = _names(network, [b.station for a, b in inner if a.stop and not b.stop])
        waits = [b.station for a, b in inner if b.stands and not (a.stands or b.stop)]
        both = [(old.calls[i], new.calls[k]) for i, k in shared]
        tracks = [b.station for a, b in both if (a.track, a.line_track) != (b.track, b.line_track)]
        for text, names in (
            ("also stops at", _names(network, gained)),
            ("no longer stops at", dropped + _names(self.timetable.network, lost)),
            ("waits at", _names(network, waits)),
            ("another track at", _names(network, tracks) if self._has_tracks else []),
        ):
            if names:
                parts.append(f"{text} {_listed(names)}")
        if fold(old.category) != fold(new.category):
            parts.append(f"{new.category} instead of {old.category}")
        if self._has_figures and _figures(old) != _figures(new):
            parts.append("other stock or train figures")
        if fold(old.name) != fold(new.name):
            parts.append(f"was called {old.name}")
        text = "; ".join(parts)
        return text[:1].upper() + text[1:], next((k for k, _, by_s in moves if by_s), 0)

    def _why_unpriced(self, current: Timetable, found: list[Difference]) -> str:
        if len(self._ids) < 2 and self.timetable.trains and current.trains:
            return "the two networks have no line in common."
        categories = {fold(category.id) for category in current.categories}
        gone = [self.timetable.train(each.other_train) for each in found if each.other_train]
        if names := [train.name for train in gone if not self._fits(train)]:
            return f"the open network lacks part of the route of {_listed(names)}."
        if lacking := sorted({t.category for t in gone if fold(t.category) not in categories}):
            return f"the open timetable has no category {_listed(lacking)}."
        return ""

    def _fits(self, train: Train) -> bool:
        route, around = self.carried[train.id].route, self.network.sections_at
        ends = train.route[0] in self._ids and train.route[-1] in self._ids
        return ends and all(b in around[a] for a, b in pairwise(route))

    def _price(self, current: Timetable, found: list[Difference]) -> tuple[Cost, list[Difference]]:
        categories = {fold(category.id): category.id for category in current.categories}
        trains = dict(current.train_by_id)
        ids = []
        for each in found:
            train_id = each.train or f"{each.other_train} (removed)"
            ids.append(train_id)
            if each.other_train is None:
                del trains[train_id]
                continue
            old = self.carried[each.other_train]
            if each.train and not self._has_figures:
                old = replace(old, **_figures(current.train(each.train)))
            trains[train_id] = replace(
                old,
                id=train_id,
                category=categories[fold(old.category)],
                stock=old.stock if old.stock in current.stock_by_id else None,
            )

        def same_call(train_id: str, call: int) -> bool:
            place = slice(call, call + 1)
            was = trains.get(train_id)
            return was is not None and was.route[place] == current.train(train_id).route[place]

        links = tuple(
            link
            for link in current.links
            if same_call(link.from_train, link.from_call) and same_call(link.to_train, link.to_call)
        )
        before = replace(current, trains=tuple(trains.values()), links=links)
        cost = price_change(before, current)
        moved = {train.train: train.cost for train in cost.affected}

        def share(each: Difference, train_id: str) -> float:
            if each.kind == "added":
                return price_run(current, current.train(train_id)).total
            if each.kind == "removed":
                return -price_run(before, trains[train_id]).total
            return moved.get(train_id, 0.0)

        return cost, [replace(d, cost=share(d, i)) for d, i in zip(found, ids, strict=True)]


class _Pairs(Generic[Item]):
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


def _match_stations(other: Network, network: Network) -> dict[str, str]:
    pairs = _Pairs(other.stations, network.stations, lambda station: station.km or 0.0)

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


def _shared_calls(old: Train, new: Train) -> list[tuple[int, int]]:
    """The positions, in both runs, of the same visit to the same station."""
    visits: dict[str, list[int]] = defaultdict(list)
    for position, station in enumerate(old.route):
        visits[station].append(position)
    return [(visits[here].pop(0), k) for k, here in enumerate(new.route) if visits[here]]


def _moves(old: Train, new: Train, shared: list[tuple[int, int]]) -> Iterator[tuple[int, str, int]]:
    """Each arrival and departure that both have, with its call and how much later it now is."""
    for i, k in shared:
        was, now = old.calls[i], new.calls[k]
        # A guessed passing time differs from one import to the next.
        if (was.estimated or now.estimated) and not (was.stands or now.stands):
            continue
        if i and k:
            yield k, "arrives", now.arrival_s - was.arrival_s
        if i < len(old.calls) - 1 and k < len(new.calls) - 1:
            yield k, "leaves", now.departure_s - was.departure_s


def _timing(network: Network, new: Train, moves: list[tuple[int, str, int]]) -> list[str]:
    shifts_s = {by_s for _, _, by_s in moves}
    if shifts_s <= {0}:
        return []
    if len(shifts_s) == 1:
        return [f"{_later(*shifts_s)} throughout"]
    outer = [moves[0], moves[-1]]
    largest = max(moves, key=lambda move: abs(move[2]))
    if all(abs(largest[2]) > abs(move[2]) for move in outer):
        outer.insert(1, largest)
    return [
        f"{verb}{' at' * (verb == 'arrives')} {network.place_name(new.route[k])} {_later(by_s)}"
        for k, verb, by_s in outer
        if by_s
    ]


def _later(by_s: int) -> str:
    return f"{format_duration(abs(by_s))} {'later' if by_s > 0 else 'earlier'}"


def _figures(train: Train) -> dict[str, Any]:
    return {name: getattr(train, name) for name in ("stock", "mass_t", "length_m", "top_speed_kmh")}


def _difference(
    kind: Literal["added", "removed", "changed"],
    new: Train | None,
    old: Train | None,
    text: str,
    call: int = 0,
) -> Difference:
    train = new or old
    assert train is not None
    return Difference(
        kind=kind,
        train=new.id if new else None,
        other_train=old.id if old else None,
        name=train.name,
        departure_s=train.departure_s,
        text=text,
        call=call,
    )


def _ends(network: Network, train: Train) -> str:
    return network.place_name(train.route[0], train.route[-1])


def _names(network: Network, stations: list[str]) -> list[str]:
    return [network.place_name(station) for station in stations]


def _listed(names: list[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {more} more" if more > 0 else "")
