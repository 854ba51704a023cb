"""What a dispatcher puts on the diagram, and how each mark goes into the timetable and out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal, TypeVar

from trainpath.engine.model import (
    DAY_S,
    Delay,
    InputError,
    Network,
    Order,
    Restriction,
    SlowTrain,
    Timetable,
)
from trainpath.engine.model.errors import require_range
from trainpath.engine.model.line_tracks import track_in
from trainpath.engine.model.validation import validate_disturbances

# A direction along the route stands for its usual track, whose number may change on the way.
# A number is that of the route's first section, and stands for the same track in the others.
Track = int | Literal["forward", "backward"] | None
Item = TypeVar("Item", Delay, SlowTrain, Order)


@dataclass(frozen=True, kw_only=True)
class Works:
    """A closure or speed restriction as it is marked: over one section or several in a row."""

    route: tuple[str, ...]
    from_s: int
    until_s: int
    track: Track = None
    speed_kmh: float | None = None
    reason: str = ""
    known_s: int | None = None

    def restrictions(self, network: Network) -> tuple[Restriction, ...]:
        return tuple(self.between(network, *pair) for pair in pairwise(self.route))

    def over(self, network: Network, route: tuple[str, ...]) -> "Works":
        """On the same track of another stretch of its line, which runs the same way."""
        moved = replace(self, route=route)
        shared = (ends for ends in pairwise(route) if ends in pairwise(self.route))
        ends = next((each for each in shared if network.section(*each).tracks > 1), None)
        if not isinstance(self.track, int) or ends is None:
            return moved
        partner = self.track + (1 if self.track % 2 else -1)
        readings = moved, replace(moved, track=partner)
        wanted = self.between(network, *ends)
        return next((each for each in readings if each.between(network, *ends) == wanted), moved)

    def between(self, network: Network, one: str, other: str) -> Restriction:
        section, track = network.section(one, other), self.track
        if isinstance(track, str):
            entry = one if track == "forward" else other
            track = section.usual_track(entry) if section.tracks > 1 else None
        elif track is not None:
            first = self.route[:2] if len(self.route) > 1 else (one, other)
            track = track_in(network, first, track, (one, other))
        return Restriction(
            start=one,
            end=other,
            from_s=self.from_s,
            until_s=self.until_s,
            track=track,
            speed_kmh=self.speed_kmh,
            reason=self.reason,
            known_s=self.known_s,
        )


Mark = Delay | SlowTrain | Works | Order


def marks_of(timetable: Timetable) -> tuple[Mark, ...]:
    """Every disturbance and order that the timetable holds."""
    return (*timetable.delays, *timetable.slow_trains, *works_of(timetable), *timetable.orders)


_read: tuple[Network | None, tuple[Restriction, ...], tuple[Works, ...]] = None, (), ()


def works_of(timetable: Timetable) -> tuple[Works, ...]:
    """The restrictions, joined up as they were marked. Kept, since every repaint asks."""
    global _read
    network, restrictions = timetable.network, timetable.restrictions
    if _read[0] is not network or _read[1] is not restrictions:
        _read = network, restrictions, tuple(_works(network, restrictions))
    return _read[2]


def _works(network: Network, rest: tuple[Restriction, ...]) -> Iterator[Works]:
    while rest:
        tracks: tuple[Track, ...] = None, "forward", "backward", rest[0].track
        readings = (_leading(network, rest, track) for track in tracks)
        works = max(readings, key=lambda reading: len(reading.route))
        rest = rest[len(works.route) - 1 :]
        yield works


def _leading(network: Network, restrictions: Sequence[Restriction], track: Track) -> Works:
    """As many of the first restrictions as one mark on that track accounts for."""
    first = restrictions[0]
    works = Works(
        route=(first.start,),
        from_s=first.from_s,
        until_s=first.until_s,
        track=track,
        speed_kmh=first.speed_kmh,
        reason=first.reason,
        known_s=first.known_s,
    )
    route = [first.start]
    for item in restrictions:
        if item.start != route[-1] or item != works.between(network, item.start, item.end):
            break
        route.append(item.end)
        works = replace(works, route=(first.start, first.end))
    return replace(works, route=tuple(route))


def swapped(timetable: Timetable, old: Mark | None, new: Mark | None) -> Timetable:
    """Put one mark in place of another; either may be None. Raises InputError if it cannot be.

    A new mark also replaces one that says the same kind of thing about the same call.
    """
    restrictions = timetable.restrictions
    if isinstance(old, Works) or isinstance(new, Works):
        restrictions = _swapped_works(timetable, old, new)
    result = replace(
        timetable,
        restrictions=restrictions,
        delays=_swapped(timetable.delays, old, new if isinstance(new, Delay) else None),
        slow_trains=_swapped(
            timetable.slow_trains, old, new if isinstance(new, SlowTrain) else None
        ),
        orders=_swapped(timetable.orders, old, new if isinstance(new, Order) else None),
    )
    validate_disturbances(result, result.orders)
    return result


def _swapped(items: tuple[Item, ...], old: Mark | None, new: Item | None) -> tuple[Item, ...]:
    gone = [item == old or (new is not None and _about(item) == _about(new)) for item in items]
    if new is None and not any(gone):
        return items  # the same object, by which the rest of the window sees that nothing changed
    kept = [item for item, goes in zip(items, gone, strict=True) if not goes]
    if new is not None:
        kept.insert(gone.index(True) if any(gone) else len(kept), new)
    return tuple(kept)


def _about(mark: Delay | SlowTrain | Order) -> tuple[object, ...]:
    if isinstance(mark, Order):
        return mark.train, mark.call, mark.wait_for, mark.until_s is None, mark.track is None
    return mark.train, mark.call, mark.kind if isinstance(mark, Delay) else None


def _swapped_works(
    timetable: Timetable, old: Mark | None, new: Mark | None
) -> tuple[Restriction, ...]:
    network, marked = timetable.network, list(works_of(timetable))
    at = len(marked)
    if isinstance(old, Works):
        # One restriction can be described in several ways, so compare what they come to.
        parts = [works.restrictions(network) for works in marked]
        if (gone := old.restrictions(network)) in parts:
            del marked[at := parts.index(gone)]
    if isinstance(new, Works):
        if len(new.route) < 2:
            raise InputError("Name two different stations.")
        if new.until_s <= new.from_s:
            raise InputError("It must end after it begins.")
        if isinstance(new.track, int):
            most = max(network.section(*ends).tracks for ends in pairwise(new.route))
            line = network.place_name(new.route[0], new.route[-1])
            require_range(line, "the track", new.track, 1, most)
        for item in new.restrictions(network):
            place, section = network.place_name(item.start, item.end), (item.start, item.end)
            require_range(place, "the track", item.track, 1, network.section(*section).tracks)
        marked.insert(at, new)
    return tuple(item for works in marked for item in works.restrictions(network))


def holds_as_delays(timetable: Timetable) -> Timetable:
    """Turn each hold until a time into a late departure, for a forecast, which knows no orders."""
    delays = list(timetable.delays)
    for order in timetable.orders:
        due_s = timetable.train(order.train).calls[order.call].due_departure_s
        if order.until_s is not None and order.until_s > due_s:
            late_s = min(DAY_S, order.until_s - due_s)
            delays.append(Delay(train=order.train, call=order.call, delay_s=late_s))
    return replace(timetable, delays=tuple(delays))
