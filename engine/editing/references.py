"""Keeping links, marks, orders and inherited conflicts with the calls that they are about."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TypeVar

from trainpath.engine.model import Delay, InheritedConflict, Link, Order, SlowTrain, Timetable

Item = TypeVar("Item")


def following_calls(timetable: Timetable, train_id: str, kept: Mapping[int, int]) -> Timetable:
    """`timetable` has the train as it now runs, or no longer has it.

    `kept` gives the new position of each call that stays. What was about any other is dropped.
    """
    train = timetable.train_by_id.get(train_id)
    route = train.route if train else ()
    last = len(route) - 1

    def now_at(owner: str, call: int) -> int | None:
        return kept.get(call) if owner == train_id else call

    def link(old: Link) -> Link | None:
        if train_id not in (old.from_train, old.to_train):
            return old
        arrives, leaves = now_at(old.from_train, old.from_call), now_at(old.to_train, old.to_call)
        if arrives is None or leaves is None:
            return None
        # Stock is handed over only at the ends of a run, and nobody changes at the wrong end.
        turns = old.kind == "turnround"
        if old.from_train == train_id and (arrives != last if turns else arrives == 0):
            return None
        if old.to_train == train_id and (leaves != 0 if turns else leaves == last):
            return None
        return replace(old, from_call=arrives, to_call=leaves)

    def delay(old: Delay) -> Delay | None:
        if old.train != train_id:
            return old
        call = kept.get(old.call)
        if call is None or (call == last and old.kind in ("departure", "stop")):
            return None
        return replace(old, call=call, kind="arrival" if old.kind == "entry" and call else old.kind)

    def slow(old: SlowTrain) -> SlowTrain | None:
        if old.train != train_id:
            return old
        until = old.until_call
        calls = [new for was, new in kept.items() if old.call <= was <= (until or was)]
        if not calls or min(calls) == (max(calls) if until else last):
            return None
        return replace(old, call=min(calls), until_call=until and max(calls))

    def order(old: Order) -> Order | None:
        if (call := now_at(old.train, old.call)) is None:
            return None
        if old.wait_for == train_id and timetable.train(old.train).route[call] not in route:
            return None
        waits = old.wait_for is not None or old.until_s is not None
        if old.train == train_id and call == last and waits:
            return None
        return replace(old, call=call)

    def inherited(old: InheritedConflict) -> InheritedConflict | None:
        if all(owner != train_id for owner, _ in old.calls):
            return old
        calls = tuple((t, k) for t, call in old.calls if (k := now_at(t, call)) is not None)
        return replace(old, calls=calls) if len(calls) >= min(2, len(old.calls)) else None

    return replace(
        timetable,
        links=_carried(timetable.links, link),
        delays=_carried(timetable.delays, delay),
        slow_trains=_carried(timetable.slow_trains, slow),
        orders=_carried(timetable.orders, order),
        inherited=_carried(timetable.inherited, inherited),
    )


def _carried(items: tuple[Item, ...], carry: Callable[[Item], Item | None]) -> tuple[Item, ...]:
    """The very same tuple if nothing changes, by which views and workers skip it."""
    carried = tuple(new for item in items if (new := carry(item)) is not None)
    return items if carried == items else carried
