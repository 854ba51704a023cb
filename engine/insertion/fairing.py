"""From the search's path, leg by leg, to the times of one continuous run.

The search has settled where the train stops and who goes first. Within the room that this leaves
at each station, the physics finds the run that costs least, and its times become the path's.
"""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from trainpath.engine.insertion.kernels.clearance import find_clearance
from trainpath.engine.insertion.kernels.records import LEAST_EXTRA_STOP_S
from trainpath.engine.insertion.problem import Problem
from trainpath.engine.model import Timetable, Train
from trainpath.engine.model.train import planned_at
from trainpath.engine.physics.driving import stretches_of
from trainpath.engine.physics.fastest import flat_out, least_times_s
from trainpath.engine.physics.legs import legs_of
from trainpath.engine.physics.timing import Course, Windows, cheapest, course_of, time_price
from trainpath.engine.physics.traction import Floats
from trainpath.engine.rules.running import needed_s
from trainpath.engine.solving.records import NEVER, Records

# Times are rounded up, but for this much; and the run may reach that far past a window.
_HAIR_S = 0.3
# Among departures that cost the same, it keeps the search's. In J/kg for each second.
_LOYALTY = 0.005


class Faired(NamedTuple):
    train: Train | None  # None if no run keeps all its windows
    short_s: Floats  # then, for each leg, by how much the search's time was too short


def fair(problem: Problem, path: Train) -> Faired:
    """`path` is the new train as the problem's best trial has it."""
    timetable = problem.timetable
    course = _course(timetable, path, problem.subject_calls)
    searched_s = np.array(
        [(call.arrival_s, call.departure_s) for call in path.calls], float
    ).ravel()
    if course is None:
        return Faired(path, np.zeros(0))
    windows = _windows(problem, course, path, searched_s)
    # At the two ends only the inner event counts, since their dwell is fixed.
    searched_s[0], searched_s[-1] = searched_s[1], searched_s[-2]
    per_s = time_price(
        course.traction, problem.subject["cost_per_s"], timetable.prices.energy_per_kwh
    )
    _, times_s = cheapest(course, per_s, windows, searched_s)
    whole_s = np.ceil(times_s - _HAIR_S)
    short_s = np.diff(times_s - searched_s)[1::2]
    stalls = any(p.stalls for each in course.stretches for leg in flat_out(each) for p in leg)
    if stalls or np.any(whole_s > windows.latest_s) or np.any(whole_s < windows.earliest_s):
        return Faired(None, short_s)
    first, last = path.calls[0], path.calls[-1]
    whole_s[0] -= first.departure_s - first.arrival_s
    whole_s[-1] += last.departure_s - last.arrival_s
    calls = (
        planned_at(call, arrival_s, departure_s)
        for call, (arrival_s, departure_s) in zip(
            path.calls, whole_s.astype(int).reshape(-1, 2).tolist(), strict=True
        )
    )
    return Faired(replace(path, calls=tuple(calls)), short_s)


def _course(timetable: Timetable, path: Train, rows: Records) -> Course | None:
    """None for a published train that is quicker than its guessed stock: its times must do."""
    course = course_of(timetable, path, stretches_of(timetable, path))
    physical_s = (time_s for stretch in course.stretches for time_s in least_times_s(stretch))
    least_s = []
    for leg, (call, following), calculated_s, flat_out_s in zip(
        legs_of(timetable, path), pairwise(path.calls), course.least_s, physical_s, strict=True
    ):
        if call.proven_run_s is not None and call.proven_run_s < calculated_s:
            if following.arrival_s - call.departure_s < flat_out_s - 1:
                return None
            calculated_s = 0.0
        least_s.append(max(calculated_s, needed_s(leg, call, following) + 0.01))
    if path.recovery_percent is not None:
        # The search was told that it is no quicker than it was published.
        least_s = np.maximum(least_s, (rows["least_s"] + rows["booked_s"])[:-1] + 0.01).tolist()
    return course._replace(least_s=tuple(least_s))


def _windows(problem: Problem, course: Course, path: Train, searched_s: Floats) -> Windows:
    earliest_s, latest_s = np.zeros((2, len(searched_s)))
    find_clearance(problem.world, earliest_s, latest_s)
    for ends_s in earliest_s, latest_s:
        ends_s[0] += searched_s[1] - searched_s[0]
        ends_s[-1] -= searched_s[-1] - searched_s[-2]
    rows = problem.subject_calls
    stood_s = np.diff(searched_s)[::2]
    dwells_s = np.where(rows["booked"], rows["dwell_s"], np.minimum(stood_s, LEAST_EXTRA_STOP_S))
    # The room in a station was found for a train that waits there, or for one that does not.
    dwells_s = np.where((stood_s > 0) | (rows["booked"] & ~rows["overhangs"]), dwells_s + 0.01, -1)
    windows = Windows(earliest_s - 0.05, latest_s + 0.05, dwells_s, 1, searched_s[1], _LOYALTY)
    state, per_kwh = problem.world.state[0], problem.timetable.prices.energy_per_kwh
    for event, name in (1, "wanted_departure"), (len(searched_s) - 2, "wanted_arrival"):
        if state[name] != NEVER:
            price = time_price(course.traction, state["off_wanted_per_s"], per_kwh)
            return windows._replace(wanted_event=event, wanted_s=state[name], off_wanted=price)
    return windows
