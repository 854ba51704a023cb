"""The run that each simulated driver is advised: the one that keeps time with the least energy."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from trainpath.engine.model import Timetable, Train
from trainpath.engine.physics.driving import StretchRun, TimedStretch, run_in_time, schedules_of
from trainpath.engine.physics.legs import legs_of
from trainpath.engine.physics.mesh import cell_times_s
from trainpath.engine.simulation.blocks import DayWorking
from trainpath.engine.simulation.evidence import haste
from trainpath.engine.simulation.kernels import records
from trainpath.engine.simulation.kernels.records import SimulatorState
from trainpath.engine.solving.compiled import compile_physics
from trainpath.engine.solving.records import Records, join

_ALIKE_MS = 0.002  # a corner that changes no speed by more is left out
_COLUMNS = "first_corner", "last_corner", "start_m", "start_s", "advised_run_s", "haste"

_Leg = tuple[int, int, float, int, float, float]  # as `_COLUMNS`, from the train's departure


def advise(
    state: SimulatorState, timetable: Timetable, workings: Sequence[DayWorking]
) -> SimulatorState:
    """Give every driver the advice for the times and stops that the calls now have."""
    compile_physics()
    book, rows, calls = _AdviceBook(timetable), [], state.calls
    plans = calls[["planned_arrival_s", "planned_departure_s", "stands"]].tolist()
    for (train, shift_s), first in zip(workings, state.trains["first_call"].tolist(), strict=True):
        rows += book.legs(_aimed(train, shift_s, plans[first : first + len(train.calls)]))
    for name, column in zip(_COLUMNS, np.array(rows).T, strict=True):
        calls[name] = column
    counts = state.trains["last_call"] + 1 - state.trains["first_call"]
    calls["start_s"] += np.repeat(calls["planned_departure_s"][state.trains["first_call"]], counts)
    state.trains["corner"] = 0
    return state._replace(corners=join(records.CORNER, book.corners))


def _aimed(train: Train, shift_s: int, plan: list[tuple[int, int, bool]]) -> Train:
    """The train at the times that it aims at, stopping just where the simulator has it stand."""
    calls, changed = list(train.calls), False
    for k, (call, (in_s, out_s, stands)) in enumerate(zip(train.calls, plan, strict=True)):
        in_s, out_s = in_s - shift_s, out_s - shift_s
        if (in_s, out_s, stands) != (call.arrival_s, call.departure_s, call.stands):
            if not stands:
                in_s = out_s = in_s if k else out_s
            calls[k], changed = replace(call, arrival_s=in_s, departure_s=out_s, stop=stands), True
    return replace(train, calls=tuple(calls)) if changed else train


class _AdviceBook:
    """Trains that run a stretch alike share its corners."""

    def __init__(self, timetable: Timetable) -> None:
        self._timetable, self._count = timetable, 0
        self.corners: list[Records] = []
        self._trains: dict[object, list[_Leg]] = {}
        self._parts: dict[TimedStretch, tuple[int, int, float, list[float]]] = {}

    def legs(self, train: Train) -> list[_Leg]:
        """One for each call; that of the last is never used."""
        timetable, left_s = self._timetable, train.departure_s
        if timetable.restrictions or timetable.slow_trains:
            return self._add_train(train)
        times = [
            (c.arrival_s - left_s, c.departure_s - left_s, c.stop, c.estimated, c.proven_run_s)
            for c in train.calls
        ]
        key = timetable.stock_of(train), train.route, tuple(times)
        if (legs := self._trains.get(key)) is None:
            legs = self._trains[key] = self._add_train(train)
        return legs

    def _add_train(self, train: Train) -> list[_Leg]:
        legs: list[_Leg] = []
        start_m, booked = 0.0, legs_of(self._timetable, train)
        for left_s, schedule in schedules_of(self._timetable, train):
            own = slice(len(legs), len(legs) + len(schedule.times_s))
            if (factor := haste(schedule, train.calls[own], booked[own])) > 1:
                schedule = schedule._replace(times_s=tuple(factor * s for s in schedule.times_s))
            if (part := self._parts.get(schedule)) is None:
                part = self._parts[schedule] = self._add_part(run_in_time(*schedule))
            first, last, length_m, times_s = part
            legs += [(first, last, start_m, left_s - train.departure_s, s, factor) for s in times_s]
            start_m += length_m
        return [*legs, legs[-1]]

    def _add_part(self, part: StretchRun) -> tuple[int, int, float, list[float]]:
        mesh, corners = part.mesh, np.zeros(len(part.energy), records.CORNER)
        corners["at_m"][1:] = np.cumsum(mesh.cells.length_m)
        corners["time_s"][1:] = np.cumsum(part.run_s)
        spare_s = part.run_s - cell_times_s(mesh, mesh.flat_out)
        corners["spare_s"][:-1] = np.cumsum(spare_s[::-1])[::-1]
        corners["speed_ms"] = speed_ms = np.sqrt(2 * part.energy)
        corners["fastest_ms"] = fastest_ms = np.sqrt(2 * mesh.flat_out)
        times_s = corners["time_s"][mesh.calls[1:]].tolist()
        # Most of a long run is at a steady speed, which needs only its two ends.
        steps = np.diff(speed_ms // _ALIKE_MS).astype(bool) | np.diff(fastest_ms).astype(bool)
        self.corners.append(corners := corners[np.append(True, steps) | np.append(steps, True)])
        self._count += len(corners)
        return self._count - len(corners), self._count - 1, float(corners["at_m"][-1]), times_s
