"""From the core's plan to times that can be driven.

The core keeps the least gaps, and lets trains queue on the line. Here its order is kept, and trains
are made later until the kept gaps hold, all fit their sections, and long waits are in stations.
"""

from collections.abc import Sequence
from dataclasses import replace

from trainpath.engine.dispatch.answers import Cause
from trainpath.engine.dispatch.forecasting import Course, Spread
from trainpath.engine.dispatch.scene import Scene
from trainpath.engine.dispatch.traffic import Traffic
from trainpath.engine.model import DAY_S, Timetable, Train
from trainpath.engine.rules import Conflict
from trainpath.engine.rules.index import days_touching

# Trains this long before and after the changed times are looked at first.
_AROUND_S = 1800


def other_faults(scene: Scene, trains: Sequence[Train]) -> list[Conflict]:
    """Those that spacing does not mend."""
    return [conflict for conflict in scene.faults(trains) if conflict.kind != "section-full"]


def spaced(
    scene: Scene, trains: tuple[Train, ...], *, by_rule: bool = False
) -> tuple[Train, ...] | None:
    """The changed trains of a plan without other faults, checked. None if they cannot be mended.

    An order may work only if a train waits long on the line. That will do only `by_rule`, where
    there is no other order to try.
    """
    after = scene.timetable.with_trains(trains)
    for around_s in _AROUND_S, DAY_S:
        spacing = _Spacing(scene, after, trains, around_s)
        if spacing.waits_on_line and not by_rule:
            return None
        found = tuple({train.id: train for train in (*trains, *spacing.trains())}.values())
        if not scene.faults(found):
            return found
    # Wider gaps can make an inherited conflict worse.
    return trains if by_rule and not scene.faults(trains) else None


class _Spacing(Spread):
    def __init__(
        self, scene: Scene, after: Timetable, changed: Sequence[Train], around_s: int
    ) -> None:
        events = {train.id: _changed_events(scene, train) for train in changed}
        shifts_s = {train.id: scene.shift_s(train) for train in changed}
        times_s = [
            train.calls[event // 2].departure_s + shifts_s[train.id]
            for train in changed
            for event in events[train.id]
        ]
        span_s = scene.now_s - around_s, max(times_s, default=scene.now_s) + around_s
        near = [
            train
            for train in after.trains
            if train.id in events
            or days_touching(after.daily, (train.departure_s, train.arrival_s), span_s)
        ]
        traffic = Traffic(after, frozenset(), among=near, base=scene.timetable)
        for wait in scene.waits:
            traffic.keep_wait(wait.other, wait.other_event, wait.train, wait.event, wait[4:6])
        self._prepare(replace(after, now_s=scene.now_s), traffic, alone=False, tick=scene.tick)
        for course in [self._course(train.id, shifts_s[train.id]) for train in changed]:
            for event in events[course.run.train.id]:
                self._stir(course, event)
                for other, other_event, shift_s in traffic.ahead_of(course.run.train, event):
                    self._stir(self._course(other, course.shift_s + shift_s), other_event)
        self._propagate()

    def _stir(self, course: Course, event: int) -> None:
        course.stirred.add(event)
        self._enqueue(course, event)

    def _put_off(self, course: Course, event: int, time_s: int, cause: Cause | None) -> None:
        if not self._is_past(course, event):
            super()._put_off(course, event, time_s, cause)


def _changed_events(scene: Scene, train: Train) -> list[int]:
    """With a change of track too. In a state whose conflicts are to be cleared, all count."""
    old, found = scene.timetable.train(train.id), set()
    for k, (call, was) in enumerate(zip(train.calls, old.calls, strict=True)):
        if call != was or scene.keeping is not None:
            found |= {2 * k, 2 * k + 1, min(2 * k + 2, 2 * len(train.calls) - 1)}
    return sorted(found)
