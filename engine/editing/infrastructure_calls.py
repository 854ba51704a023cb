"""Keeping what points at a train's calls true when a station enters or leaves its run."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from trainpath.engine.model import (
    Delay,
    InheritedConflict,
    Link,
    Order,
    SlowTrain,
    Timetable,
    Train,
)

# These name the call at which a train enters the section.
_ON_SECTIONS = ("following", "opposing", "running-time", "closure", "speed-restriction")


class Rerouted(NamedTuple):
    train: Train  # with fewer than two calls, it goes
    positions: tuple[int | None, ...]  # where each former call now is; None if it has gone

    def at_or_before(self, call: int) -> int:
        return next((k for k in self.positions[call::-1] if k is not None), 0)

    def at_or_after(self, call: int) -> int:
        return next((k for k in self.positions[call:] if k is not None), len(self.train.calls) - 1)


def with_rerouted(timetable: Timetable, runs: Mapping[str, Rerouted]) -> Timetable:
    """A copy with these runs, in which links, marks and orders follow their calls or go."""
    if not runs:
        return timetable
    trains = (_repinned(runs[t.id]) if t.id in runs else t for t in timetable.trains)
    after = replace(timetable, trains=tuple(train for train in trains if len(train.calls) > 1))
    follow = _Follower(after, runs)
    return replace(
        after,
        links=tuple(filter(None, map(follow.link, timetable.links))),
        delays=tuple(filter(None, map(follow.delay, timetable.delays))),
        slow_trains=tuple(filter(None, map(follow.slow_train, timetable.slow_trains))),
        orders=tuple(filter(None, map(follow.order, timetable.orders))),
        inherited=tuple(filter(None, map(follow.conflict, timetable.inherited))),
    )


def _repinned(run: Rerouted) -> Train:
    request = run.train.request
    if request is None or not request.pins:
        return run.train
    positions = dict(enumerate(run.positions))
    pins = (replace(p, call=k) for p in request.pins if (k := positions.get(p.call)) is not None)
    return replace(run.train, request=replace(request, pins=tuple(pins)))


class _Follower:
    """Each method gives the item as it is to be now, or None if it has lost its meaning."""

    def __init__(self, after: Timetable, runs: Mapping[str, Rerouted]) -> None:
        self._trains, self._runs = after.train_by_id, runs

    def link(self, link: Link) -> Link | None:
        feeder, onward = self._trains.get(link.from_train), self._trains.get(link.to_train)
        if feeder is None or onward is None:
            return None
        arrives, leaves = self._call(feeder.id, link.from_call), self._call(onward.id, link.to_call)
        if arrives is not None and leaves is not None:
            return replace(link, from_call=arrives, to_call=leaves)
        # Trains that are cut back to the same station turn round there.
        if link.kind == "turnround" and feeder.route[-1] == onward.route[0]:
            return replace(link, from_call=len(feeder.calls) - 1, to_call=0)
        return None

    def delay(self, delay: Delay) -> Delay | None:
        call = self._call(delay.train, delay.call)
        if call is None or (delay.kind in ("departure", "stop") and self._ends(delay.train, call)):
            return None
        return replace(delay, call=call)

    def slow_train(self, slow: SlowTrain) -> SlowTrain | None:
        if (run := self._runs.get(slow.train)) is None:
            return slow
        call = run.at_or_before(slow.call)
        until = None if slow.until_call is None else run.at_or_after(slow.until_call)
        if call >= (len(run.train.calls) - 1 if until is None else until):
            return None
        return replace(slow, call=call, until_call=until)

    def order(self, order: Order) -> Order | None:
        if (call := self._call(order.train, order.call)) is None:
            return None
        if (order.wait_for, order.until_s) != (None, None) and self._ends(order.train, call):
            return None
        if order.wait_for is not None:
            other = self._trains.get(order.wait_for)
            if other is None or self._trains[order.train].route[call] not in other.route:
                return None
        return replace(order, call=call)

    def conflict(self, known: InheritedConflict) -> InheritedConflict | None:
        calls = tuple(
            (train, position)
            for train, call in known.calls
            for position in self._concerned(train, call, known.kind in _ON_SECTIONS)
        )
        return replace(known, calls=calls) if calls else None

    def _concerned(self, train: str, call: int, on_section: bool) -> Iterator[int]:
        """A conflict on a section that is split is inherited on both parts."""
        run = self._runs.get(train)
        if on_section and run and train in self._trains and call + 1 < len(run.positions):
            yield from range(run.at_or_before(call), run.at_or_after(call + 1))
        elif (position := self._call(train, call)) is not None:
            yield position

    def _call(self, train: str, call: int) -> int | None:
        if train not in self._trains:
            return None
        if (run := self._runs.get(train)) is None:
            return call
        return run.positions[call] if call < len(run.positions) else None

    def _ends(self, train: str, call: int) -> bool:
        return call == len(self._trains[train].calls) - 1
