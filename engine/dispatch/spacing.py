"""From the core's plan to times that can be driven.

The core keeps the least gaps, and lets trains queue on the line. Here its order is kept, and trains
are made later until the kept gaps hold, all fit their sections, and long waits are in stations.
"""

from collections.abc import Sequence
from dataclasses import replace

from trainpath.engine.cost.signal_stops import longest_roll_s
from trainpath.engine.dispatch.forecasting import Spread, TrainCourse
from trainpath.engine.dispatch.scene import DispatchScene
from trainpath.engine.dispatch.traffic import Gaps, OrderedTraffic
from trainpath.engine.model import DAY_S, Timetable, Train
from trainpath.engine.rules import Conflict
from trainpath.engine.rules.index import Use, days_touching
from trainpath.engine.rules.propagation import propagate

# Trains this long before and after the changed times are looked at first.
_AROUND_S = 1800


def unmendable(faults: Sequence[Conflict]) -> list[Conflict]:
    """The faults of a plan that spacing does not mend."""
    return [conflict for conflict in faults if conflict.kind != "section-full"]


def spaced(
    scene: DispatchScene,
    trains: tuple[Train, ...],
    faults: Sequence[Conflict],
    *,
    by_rule: bool = False,
) -> tuple[Train, ...] | None:
    """Space out a plan's changed trains, whose `faults` are known. None if it does not mend them.

    An order may work only if a train waits long on the line. That will do only `by_rule`, where
    there is no other order to try.
    """
    after = scene.timetable.with_trains(trains)
    for around_s in _AROUND_S, DAY_S:
        spacing = _Spacing(scene, after, trains, around_s)
        if spacing.waits_on_line and not by_rule:
            return None
        moved = spacing.trains()
        found = tuple({train.id: train for train in (*trains, *moved)}.values())
        if not (scene.faults(found) if moved else faults):
            return found
    # Wider gaps can make an inherited conflict worse.
    return trains if by_rule and not faults else None


class _Spacing(Spread):
    def __init__(
        self, scene: DispatchScene, after: Timetable, changed: Sequence[Train], around_s: int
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
        traffic, self._alone = _PlanTraffic(scene, after, near), False
        self._prepare(replace(after, now_s=scene.now_s), traffic, scene.tick)
        for course in [self._course(train.id, shifts_s[train.id]) for train in changed]:
            for event in events[course.run.train.id]:
                _stir(course, event)
                for other, other_event, shift_s in traffic.ahead_of(course.run.train, event):
                    _stir(self._course(other, course.shift_s + shift_s), other_event)
        propagate(self._agenda, self._visit)

    def _course(self, train_id: str, shift_s: int) -> TrainCourse:
        if train_id not in self.courses:
            course = super()._course(train_id, shift_s)
            course.pinned = {e for e in range(len(course.times_s)) if self._is_past(course, e)}
        return self.courses[train_id]


def _stir(course: TrainCourse, event: int) -> None:
    course.stirred.add(event)
    course.revisit(event)


class _PlanTraffic(OrderedTraffic):
    """The order of a plan, whose gaps are yet to be made as wide as the published ones."""

    def __init__(self, scene: DispatchScene, plan: Timetable, trains: Sequence[Train]) -> None:
        self._base, near = scene.timetable, {train.id for train in trains}
        waits = (w for w in scene.waits if {w.train, w.other} <= near and w.is_kept(plan))
        super().__init__(plan, trains, waits)

    def longest_roll_s(self, train_id: str, k: int) -> int:
        return longest_roll_s(self._base, self._base.train(train_id), k, self.run(train_id).legs[k])

    def _overlap_s(self, first: Use, second: Use) -> int:
        as_published = _due_gap_s(first, 2, second, 1) == second.from_s - first.until_s
        return super()._overlap_s(first, second) if as_published else 0

    def _gap_s(self, uses: tuple[Use, Use], events: tuple[int, int], gaps_s: Gaps) -> int:
        least_s, kept_s, planned_s = gaps_s
        if planned_s < least_s:
            return min(kept_s, planned_s)
        due_s = _due_gap_s(uses[0], events[0], uses[1], events[1])
        return min(kept_s, due_s) if due_s >= least_s else kept_s


def _due_gap_s(first: Use, own: int, second: Use, other: int) -> int:
    """Between two events as published, each counted from the arrival at its use's call."""

    def due_s(use: Use, event: int) -> int:
        call = use.train.calls[use.position + event // 2]
        return use.shift_s + (call.due_departure_s if event % 2 else call.due_arrival_s)

    return due_s(second, other) - due_s(first, own)


def _changed_events(scene: DispatchScene, train: Train) -> list[int]:
    """With a change of track too. In a state whose conflicts are to be cleared, all count."""
    old, found = scene.timetable.train(train.id), set()
    for k, (call, was) in enumerate(zip(train.calls, old.calls, strict=True)):
        if call != was or scene.keeping is not None:
            found |= {2 * k, 2 * k + 1, min(2 * k + 2, 2 * len(train.calls) - 1)}
    return sorted(found)
