"""Keeping links, marks, orders and inherited conflicts with the calls that they are about."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

from trainpath.engine.model import (
    Delay,
    InheritedConflict,
    Link,
    Order,
    SlowTrain,
    Timetable,
    Train,
)

Item = TypeVar("Item")
Kept = Mapping[int, int]  # the new position of each call that stays

# These name the call at which a train enters the section.
_ON_SECTIONS = ("following", "opposing", "running-time", "closure", "speed-restriction")


class Rerouted(NamedTuple):
    train: Train  # with fewer than two calls, it goes
    kept: Kept


def with_rerouted(timetable: Timetable, runs: Mapping[str, Rerouted]) -> Timetable:
    """A copy with these runs, which a station has entered or left while the line stayed."""
    if not runs:
        return timetable
    trains = (_repinned(runs[t.id]) if t.id in runs else t for t in timetable.trains)
    after = replace(timetable, trains=tuple(train for train in trains if len(train.calls) > 1))
    return _Follower(after, {key: run.kept for key, run in runs.items()}, same_line=True).follow()


def following_calls(timetable: Timetable, train_id: str, kept: Kept) -> Timetable:
    """`timetable` has the train on its new route, or no longer has it."""
    return _Follower(timetable, {train_id: kept}, same_line=False).follow()


def _repinned(run: Rerouted) -> Train:
    request = run.train.request
    if request is None or not request.pins:
        return run.train
    pins = (replace(pin, call=run.kept[pin.call]) for pin in request.pins if pin.call in run.kept)
    return replace(run.train, request=replace(request, pins=tuple(pins)))


class _Follower:
    """For each kind of item, a method gives it as it is to be now, or None if it means nothing."""

    def __init__(self, after: Timetable, kept: Mapping[str, Kept], *, same_line: bool) -> None:
        self._after, self._trains = after, after.train_by_id
        self._kept, self._same_line = kept, same_line

    def follow(self) -> Timetable:
        after = self._after
        return replace(
            after,
            links=_carried(after.links, self._link),
            delays=_carried(after.delays, self._delay),
            slow_trains=_carried(after.slow_trains, self._slow_train),
            orders=_carried(after.orders, self._order),
            inherited=_carried(after.inherited, self._conflict),
        )

    def _link(self, link: Link) -> Link | None:
        if link.from_train not in self._kept and link.to_train not in self._kept:
            return link
        feeder, onward = self._trains.get(link.from_train), self._trains.get(link.to_train)
        if feeder is None or onward is None:
            return None
        if link.kind == "turnround":
            # Trains that are cut back to the same station turn round there.
            meet = feeder.route[-1] == onward.route[0]
            return replace(link, from_call=len(feeder.calls) - 1, to_call=0) if meet else None
        arrives, leaves = self._call(feeder.id, link.from_call), self._call(onward.id, link.to_call)
        if not arrives or leaves is None or self._ends(onward.id, leaves):
            return None
        return replace(link, from_call=arrives, to_call=leaves)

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
        changed = train in self._kept and train in self._trains
        if changed and self._same_line and known.kind in _ON_SECTIONS:
            return range(self._at_or_before(train, call), self._at_or_after(train, call + 1))
        position = self._call(train, call)
        return () if position is None else (position,)

    def _call(self, train: str, call: int) -> int | None:
        if train not in self._trains:
            return None
        return self._kept[train].get(call) if train in self._kept else call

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


def _carried(items: tuple[Item, ...], carry: Callable[[Item], Item | None]) -> tuple[Item, ...]:
    """The very same tuple if nothing changes, by which views and workers skip it."""
    carried = tuple(new for item in items if (new := carry(item)) is not None)
    return items if carried == items else carried
