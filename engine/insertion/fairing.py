"""From the search's path, leg by leg, to the times of one continuous run.

The search has settled where the train stops and who goes first. Within the room that this leaves
at each station, the physics finds the run that costs least, and its times become the path's.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from trainpath.engine.insertion.kernels.clearance import find_clearance
from trainpath.engine.insertion.kernels.records import LEAST_EXTRA_STOP_S
from trainpath.engine.insertion.problem import Problem
from trainpath.engine.model import Call, Timetable, Train
from trainpath.engine.model.train import planned_at
from trainpath.engine.physics.driving import (
    restrictions_kmh,
    run_in_time,
    schedules_of,
    stretches_of,
)
from trainpath.engine.physics.fastest import flat_out, least_times_s
from trainpath.engine.physics.legs import legs_of
from trainpath.engine.physics.timing import HURRY, Course, Windows, cheapest, course_of, time_price
from trainpath.engine.physics.traction import Floats
from trainpath.engine.rules import added_conflicts
from trainpath.engine.rules.running import needed_s, restricted_s
from trainpath.engine.solving.records import NEVER, Records

# Times are rounded up, but for this much; and the run may reach that far past a window.
_HAIR_S = 0.3
# Among departures that cost the same, it keeps the search's. In J/kg for each second.
_LOYALTY = 0.005
# A train that can keep its times to within this much can be driven.
_NEAR_S = 2.5
# Mending a moved train may touch so many events on either side of those that the search changed.
_SPREAD_EVENTS = 6


class Faired(NamedTuple):
    train: Train | None  # None if no run keeps all its windows
    short_s: Floats  # for each leg, by how much the search's time was too short


def fair(problem: Problem, path: Train) -> Faired:
    """The new train's cheapest run, given its `path` in the problem's best trial."""
    course = _course(problem.timetable, path, problem.subject_calls)
    if course is None:
        return Faired(path, np.zeros(0))
    state, per_kwh = problem.world.state[0], problem.timetable.prices.energy_per_kwh
    windows = _windows(problem, int(state["subject"]), path)
    for event, name in (1, "wanted_departure"), (2 * len(path.calls) - 2, "wanted_arrival"):
        if state[name] != NEVER:
            price = time_price(course.traction, state["off_wanted_per_s"], per_kwh)
            windows = windows._replace(wanted_event=event, wanted_s=state[name], off_wanted=price)
    per_s = time_price(course.traction, problem.subject["cost_per_s"], per_kwh)
    whole_s, short_s = _whole_times_s(course, per_s, windows, path)
    stalls = any(p.stalls for each in course.stretches for leg in flat_out(each) for p in leg)
    hasty = np.any(np.diff(whole_s)[2:-2:2] < np.floor(windows.dwells_s[1:-1]))
    if stalls or hasty or np.any((whole_s > windows.latest_s) | (whole_s < windows.earliest_s)):
        return Faired(None, short_s)
    return Faired(_retimed(path, whole_s, planned_at), short_s)


def fair_moved(
    problem: Problem, trains: tuple[Train, ...], stop: Callable[[], bool]
) -> tuple[Train, ...]:
    """The best trial's trains, with each moved one mended where it could not be driven so.

    The search charges such a train for a start in the section after it, however far the loss
    spreads, and lets it regain its speed at no time. Mostly there is room for that.
    """
    timetable, mended = problem.timetable, list(trains)
    places = {train.id: k for k, train in enumerate(timetable.trains)}
    indices = [places.get(train.id, len(places)) for train in trains]
    for n, train in enumerate(trains):
        old = timetable.train_by_id.get(train.id)
        if old is None or stop() or (off_s := _off_s(timetable, train, old)) <= _NEAR_S:
            continue
        if _off_s(timetable, old, train) > _NEAR_S:
            continue  # its stock is a guess, which cannot keep its published times either
        laid = problem.twin()
        for index, each in zip(indices, mended, strict=True):
            rows = laid.calls_of(index)
            rows["best_arrival"], rows["best_departure"] = _events_s(each).reshape(-1, 2).T
        new, so_far = _mended(laid, indices[n], old, train), timetable.with_trains(mended)
        better = _off_s(timetable, new, old) < off_s
        if better and not added_conflicts(so_far, so_far.with_trains([new])):
            mended[n] = new
    return tuple(mended)


def _off_s(timetable: Timetable, train: Train, other: Train) -> float:
    """The furthest that it is from its times, in the stretches that the other runs differently."""
    shared = {schedule for _, schedule in schedules_of(timetable, other)}
    own = (schedule for _, schedule in schedules_of(timetable, train) if schedule not in shared)
    return max((run_in_time(*schedule).off_s for schedule in own), default=0.0)


def _mended(problem: Problem, index: int, old: Train, train: Train) -> Train:
    """No earlier at any stop than the search has it, and as little later as can be."""
    course = _course(problem.timetable, train, problem.calls_of(index))
    if course is None:
        return train
    windows, searched_s = _windows(problem, index, train), _events_s(train)
    moved = searched_s != _events_s(old)
    near = np.convolve(moved, np.ones(2 * _SPREAD_EVENTS + 1), "full")
    kept = near[_SPREAD_EVENTS:-_SPREAD_EVENTS] == 0
    stands = np.repeat([call.stands for call in train.calls], 2)
    earliest_s = np.where(kept | stands, searched_s - 0.5, windows.earliest_s)
    earliest_s[0], earliest_s[-1] = earliest_s[1], earliest_s[-2]
    latest_s = np.where(kept, searched_s + 0.2, windows.latest_s)
    latest_s[0] = latest_s[1]
    windows = windows._replace(
        earliest_s=earliest_s, latest_s=latest_s, late_per_s=np.where(stands, HURRY / 4, 0.01)
    )
    whole_s, _ = _whole_times_s(course, 0.0, windows, train)
    whole_s[2:-1] = np.where(kept, searched_s, np.maximum(whole_s, _events_s(old)))[2:-1]
    whole_s[:2] = searched_s[1]
    whole_s[-1] = whole_s[-2]
    return _retimed(train, whole_s, Call.moved_to)


def _events_s(train: Train) -> Floats:
    return np.array([(call.arrival_s, call.departure_s) for call in train.calls], float).ravel()


def _whole_times_s(
    course: Course, per_s: float, windows: Windows, train: Train
) -> tuple[Floats, Floats]:
    """Each event's time, and how much longer each leg takes. The ends' dwells are left out."""
    searched_s = _events_s(train)
    searched_s[0], searched_s[-1] = searched_s[1], searched_s[-2]
    _, times_s = cheapest(course, per_s, windows, searched_s)
    return np.ceil(times_s - _HAIR_S), np.diff(times_s - searched_s)[1::2]


def _retimed(train: Train, whole_s: Floats, retime: Callable[[Call, int, int], Call]) -> Train:
    first, last = train.calls[0], train.calls[-1]
    times_s = whole_s.astype(int).reshape(-1, 2)
    times_s[0, 0] -= first.departure_s - first.arrival_s
    times_s[-1, 1] += last.departure_s - last.arrival_s
    calls = (retime(call, *pair) for call, pair in zip(train.calls, times_s.tolist(), strict=True))
    return replace(train, calls=tuple(calls))


def _course(timetable: Timetable, path: Train, rows: Records) -> Course | None:
    """None for a published train that is quicker than its guessed stock: its times must do."""
    course = course_of(timetable, path, stretches_of(timetable, path))
    physical_s = [time_s for stretch in course.stretches for time_s in least_times_s(stretch)]
    least_s, limits_kmh = list(course.least_s), restrictions_kmh(timetable, path)
    for k, leg in enumerate(legs_of(timetable, path)):
        call, following = path.calls[k], path.calls[k + 1]
        taken_s, rule_s = following.arrival_s - call.departure_s, needed_s(leg, call, following)
        if call.proven_run_s is not None and call.proven_run_s < least_s[k]:
            if taken_s < physical_s[k] - _NEAR_S:
                return None
            least_s[k] = 0.0
        if (speed_kmh := limits_kmh[k]) is not None:
            rule_s = max(rule_s, restricted_s(leg, call, following, speed_kmh))
        if path.recovery_percent is not None:
            # The search was told how much quicker than published it may be.
            rule_s = max(rule_s, int(rows["least_s"][k]) + leg.booked_s)
        least_s[k] = max(least_s[k], min(rule_s, taken_s) + 0.01)
    return course._replace(least_s=tuple(least_s))


def _windows(problem: Problem, index: int, path: Train) -> Windows:
    searched_s, rows = _events_s(path), problem.calls_of(index)
    earliest_s, latest_s = np.zeros((2, len(searched_s)))
    find_clearance(problem.world, index, earliest_s, latest_s)
    stood_s = np.diff(searched_s)[::2]
    # At the two ends the dwell is fixed, so the outer event's window goes to the inner one.
    for ends_s in earliest_s, latest_s:
        ends_s[0] += stood_s[0]
        ends_s[-1] -= stood_s[-1]
    dwells_s = np.where(rows["booked"], rows["dwell_s"], np.minimum(stood_s, LEAST_EXTRA_STOP_S))
    # The room in a station was found for a train that waits there, or for one that does not.
    dwells_s = np.where((stood_s > 0) | (rows["booked"] & ~rows["overhangs"]), dwells_s + 0.01, -1)
    return Windows(earliest_s - 0.05, latest_s + 0.05, dwells_s, 1, searched_s[1], _LOYALTY)
