"""Keeping links, marks, orders and inherited conflicts with the calls that they are about."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from typing import TypeVar

from trainpath.engine.model.constraints import InheritedConflict, Link
from trainpath.engine.model.disturbances import Delay, Order, SlowTrain
from trainpath.engine.model.errors import require_range
from trainpath.engine.model.request import Request
from trainpath.engine.model.timetable import Timetable
from trainpath.engine.model.train import Train

Item = TypeVar("Item")
Kept = Mapping[int, int]  # the new position of each call that stays

# These name the call at which a train enters the section.
_ON_SECTIONS = ("following", "opposing", "running-time", "closure", "speed-restriction")


def kept_calls(old: Train, new: Train | None) -> Kept:
    """Which calls of a run are still there in its new form, and at what positions."""
    if new is None:
        return {}
    size = len(new.calls)
    if old.route == new.route:
        return {k: k for k in range(size)}
    if starts := [k for k in range(len(old.calls)) if old.route[k : k + size] == new.route]:
        # A ring or a shuttle runs the same stretch more than once.
        first = min(starts, key=lambda k: abs(old.calls[k].departure_s - new.departure_s))
        return {first + k: k for k in range(size)}
    return shared_stations(old.route, new.route)


def calls_alike(old: Train, new: Train) -> bool:
    """Whether two runs have the same route and booked stops, whatever their times."""
    return old.route == new.route and [c.stop for c in old.calls] == [c.stop for c in new.calls]


def shared_stations(old: Sequence[str], new: Sequence[str]) -> Kept:
    """The stations that two routes have in the same order, by their positions in each."""
    blocks = SequenceMatcher(None, old, new, autojunk=False).get_matching_blocks()
    return {was + k: now + k for was, now, size in blocks for k in range(size)}


class References:
    """Follows the calls of the `changed` trains from one timetable into the next.

    For each kind of item, a method gives it as it is to be now, or None if it means nothing.
    """

    def __init__(
        self, before: Timetable, after: Timetable, changed: Iterable[str], kept: Mapping[str, Kept]
    ) -> None:
        self._after, self._old, self._trains = after, before.train_by_id, after.train_by_id
        self._kept: dict[str, Kept] = {}
        for train_id in changed:
            old, new = self._old.get(train_id), self._trains.get(train_id)
            if old and new and train_id in kept:
                self._kept[train_id] = _checked(kept[train_id], old, new)
            elif old and not (new and calls_alike(old, new)):
                self._kept[train_id] = kept_calls(old, new)
        self._gone = [self._old[key] for key in self._kept if key not in self._trains]

    def followed(self) -> Timetable:
        """The later timetable, with all that still refers to the earlier runs put right."""
        after = self._after
        return (
            after
            if not self._kept
            else replace(
                after,
                trains=_carried(after.trains, self._train),
                requests=_carried(after.requests, self._request),
                links=_carried(after.links, self.link),
                delays=_carried(after.delays, self._delay),
                slow_trains=_carried(after.slow_trains, self._slow_train),
                orders=_carried(after.orders, self._order),
                inherited=self.conflicts(after.inherited),
            )
        )

    def conflicts(self, known: tuple[InheritedConflict, ...]) -> tuple[InheritedConflict, ...]:
        """Those of the earlier timetable's conflicts whose calls are still there."""
        return _carried(known, self._conflict)

    def link(self, link: Link) -> Link | None:
        """A link needs both its stops. Trains cut back to the same station turn round there."""
        if link.from_train not in self._kept and link.to_train not in self._kept:
            return link
        feeder, onward = self._trains.get(link.from_train), self._trains.get(link.to_train)
        if feeder is None or onward is None:
            return None
        arrives, leaves = self._stop(feeder.id, link.from_call), self._stop(onward.id, link.to_call)
        at_ends = (
            link.to_call == 0 and link.from_call == len(self._old.get(feeder.id, feeder).calls) - 1
        )
        if link.kind == "turnround" and at_ends:
            last = len(feeder.calls) - 1
            meet = (arrives, leaves) == (last, 0) or feeder.route[-1] == onward.route[0]
            return replace(link, from_call=last) if meet else None
        if not arrives or leaves is None or self._ends(onward.id, leaves):
            return None
        return replace(link, from_call=arrives, to_call=leaves)

    def _train(self, train: Train) -> Train:
        if train.request is None:
            return train
        request, kept = self._request(train.request), self._kept.get(train.id)
        asked = None if kept is None else self._old[train.id].request
        if kept and asked and asked.pins and asked.pins == request.pins:
            pins = (replace(pin, call=kept[pin.call]) for pin in asked.pins if pin.call in kept)
            request = replace(request, pins=tuple(pins))
        return train if request is train.request else replace(train, request=request)

    def _request(self, request: Request) -> Request:
        """One that takes after a train that has gone keeps that train's ends."""
        for gone in self._gone if request.like else ():
            if request.like in (gone.id, gone.name):
                start, end = request.origin or gone.route[0], request.destination or gone.route[-1]
                return replace(request, like="", origin=start, destination=end)
        return request

    def _delay(self, delay: Delay) -> Delay | None:
        if delay.train not in self._kept:
            return delay
        call = self._call(delay.train, delay.call)
        if call is None or (delay.kind in ("departure", "stop") and self._ends(delay.train, call)):
            return None
        return replace(
            delay, call=call, kind="arrival" if delay.kind == "entry" and call else delay.kind
        )

    def _slow_train(self, slow: SlowTrain) -> SlowTrain | None:
        if slow.train not in self._kept:
            return slow
        if slow.train not in self._trains:
            return None
        call = self._at_or_before(slow.train, slow.call)
        until = slow.until_call and self._at_or_after(slow.train, slow.until_call)
        if self._ends(slow.train, call) or (until is not None and call >= until):
            return None
        return replace(slow, call=call, until_call=until)

    def _order(self, order: Order) -> Order | None:
        if order.train not in self._kept and order.wait_for not in self._kept:
            return order
        if (call := self._call(order.train, order.call)) is None:
            return None
        if (order.wait_for, order.until_s) != (None, None) and self._ends(order.train, call):
            return None
        if order.wait_for is not None:
            other = self._trains.get(order.wait_for)
            if other is None or self._trains[order.train].route[call] not in other.route:
                return None
        return replace(order, call=call)

    def _conflict(self, known: InheritedConflict) -> InheritedConflict | None:
        if all(train not in self._kept for train, _ in known.calls):
            return known
        found = [(train, self._concerned(known, train, call)) for train, call in known.calls]
        if sum(bool(calls) for _, calls in found) < min(2, len(found)):
            return None
        return replace(known, calls=tuple((train, k) for train, calls in found for k in calls))

    def _concerned(self, known: InheritedConflict, train: str, call: int) -> Sequence[int]:
        """A conflict on a section that is split is inherited on both parts."""
        if train in self._kept and train in self._trains and known.kind in _ON_SECTIONS:
            ends = self._old[train].route[call : call + 2]
            if len(ends) == 2 and ends[1] not in self._after.network.sections_at.get(ends[0], ()):
                return range(self._at_or_before(train, call), self._at_or_after(train, call + 1))
        position = self._call(train, call)
        return () if position is None else (position,)

    def _call(self, train: str, call: int) -> int | None:
        if train not in self._trains:
            return None
        return self._kept[train].get(call) if train in self._kept else call

    def _stop(self, train: str, call: int) -> int | None:
        now = self._call(train, call)
        if not now or train not in self._kept or self._ends(train, now):
            return now
        skipped = self._old[train].calls[call].stop and not self._trains[train].calls[now].stop
        return None if skipped else now

    def _at_or_before(self, train: str, call: int) -> int:
        kept = self._kept[train]
        first = min(kept.values(), default=0)
        return max((now for was, now in kept.items() if was <= call), default=first)

    def _at_or_after(self, train: str, call: int) -> int:
        kept = self._kept[train]
        last = max(kept.values(), default=0)
        return min((now for was, now in kept.items() if was >= call), default=last)

    def _ends(self, train: str, call: int) -> bool:
        return call == len(self._trains[train].calls) - 1


def _checked(kept: Kept, old: Train, new: Train) -> Kept:
    for train, positions in (old, kept.keys()), (new, kept.values()):
        for call in positions:
            require_range(f"Train {train.name}", "a kept call", call, 0, len(train.calls) - 1)
    return kept


def _carried(items: tuple[Item, ...], carry: Callable[[Item], Item | None]) -> tuple[Item, ...]:
    """The very same tuple if nothing changes, by which views and workers skip it."""
    carried = tuple(new for item in items if (new := carry(item)) is not None)
    return items if carried == items else carried
