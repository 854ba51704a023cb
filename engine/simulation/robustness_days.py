"""The task of a robustness study: what one random day gives."""

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from trainpath.engine.cost.passengers import timed_calls
from trainpath.engine.model import InputError, Timetable, Train
from trainpath.engine.simulation.randomness import CALM, Randomness
from trainpath.engine.solving.records import NEVER, Records

if TYPE_CHECKING:
    from trainpath.engine.simulation.simulator import Simulator

MOST_RUNS = 100_000
_BANDED_RUNS = 500  # the times of every call are held for each


@dataclass(frozen=True, kw_only=True)
class RandomDays:
    timetable: Timetable
    seed: int
    span_s: tuple[int, int] | None
    randomness: Randomness
    late_s: int
    bands: bool
    path: str | None  # the train whose effect is wanted
    before: Timetable | None  # the timetable without it

    def start(self) -> Callable[[int], dict[str, Any]]:
        return _Days(self).run

    def counts(self, train: Train, shift_s: int) -> bool:
        if self.span_s is None:
            return train.day == 0 and shift_s == 0
        return self.span_s[0] <= train.departure_s + shift_s < self.span_s[1]


class _Figures(NamedTuple):
    """Of one day, by train."""

    punctual: Records  # how many of its stops
    delay_s: Records
    energy_kwh: Records


class _TimedTrains:
    """Some trains of a simulator, by their number there, and the stops at which they are timed."""

    def __init__(self, simulator: "Simulator", trains: Sequence[int], late_s: int) -> None:
        self.simulator, self.trains, self._late_s = simulator, list(trains), late_s
        first_calls = simulator.state.trains["first_call"]
        stops = [
            (owner, first_calls[n] + k, train.calls[k].due_arrival_s + shift_s)
            for owner, n in enumerate(trains)
            for train, shift_s in [simulator.workings[n]]
            for k in timed_calls(train)
        ]
        self._owners, self._calls, self._due_s = np.array(stops).T
        self._ends = np.flatnonzero(np.diff(self._owners, append=-1))
        self.stops = np.bincount(self._owners)

    def run(self, randomness: Randomness, seed: int, *, alone: bool = False) -> _Figures:
        day, _ = self.simulator.run_day(randomness, seed, alone=alone)
        delays_s = np.maximum(0, day.calls["arrival_s"][self._calls] - self._due_s)
        return _Figures(
            np.bincount(self._owners, delays_s < self._late_s),
            delays_s[self._ends],
            day.trains["work_j"][self.trains] / 3.6e6,
        )

    def share(self, day: _Figures, owners: list[int] | slice = slice(None)) -> float:
        return float(day.punctual[owners].sum() / self.stops[owners].sum())

    def times_s(self) -> Records:
        """The arrivals and the departures of the last day that was run, train after train."""
        state = self.simulator.state
        ends = state.trains[["first_call", "last_call"]][self.trains].tolist()
        calls = np.concatenate([np.arange(first, last + 1) for first, last in ends])
        arrivals_s = state.calls["arrival_s"][calls]
        departures_s = state.calls["departure_s"][calls]
        departures_s = np.where(departures_s == NEVER, arrivals_s, departures_s)
        return np.array([arrivals_s, departures_s], np.int32)


class _Days:
    def __init__(self, task: RandomDays) -> None:
        from trainpath.engine.simulation.simulator import Simulator

        self._task = task
        starts_s = [train.departure_s for train in task.timetable.trains if train.day == 0] or [0]
        span_s = task.span_s or (min(starts_s), max(starts_s))
        simulator = Simulator(task.timetable, span_s)
        counted = [n for n, working in enumerate(simulator.workings) if task.counts(*working)]
        if not counted:
            raise InputError("No train starts at that time.")
        self._timed = _TimedTrains(simulator, counted, task.late_s)
        self._pair = (
            None if task.path is None else _WithoutPath(task, task.path, self._timed, span_s)
        )

    def run(self, number: int) -> dict[str, Any]:
        task, timed = self._task, self._timed
        seed = task.seed * MOST_RUNS + number
        alone = timed.run(task.randomness, seed, alone=True)
        day = timed.run(task.randomness, seed)
        knock_on_s = np.maximum(0, day.delay_s - alone.delay_s)
        outcome: dict[str, Any] = {
            "punctuality": timed.share(day),
            "trains": np.array(
                [day.punctual / timed.stops, day.delay_s, knock_on_s, day.energy_kwh]
            ),
        }
        if task.bands and number < _BANDED_RUNS:
            outcome["times_s"] = timed.times_s()
        if self._pair is not None:
            outcome["effect"] = self._pair.compare(day, task.randomness, seed)
        if number == 0:
            # What is wanted once comes with the first day, so that the caller needs no simulator.
            workings = (timed.simulator.workings[n] for n in timed.trains)
            outcome["workings"] = [(train.id, shift_s) for train, shift_s in workings]
            outcome["calm_punctuality"] = timed.share(timed.run(CALM, 0))
        return outcome


class _WithoutPath:
    """The same days without one path."""

    def __init__(
        self, task: RandomDays, path: str, timed: _TimedTrains, span_s: tuple[int, int]
    ) -> None:
        from trainpath.engine.editing.trains import delete_train
        from trainpath.engine.simulation.simulator import Simulator

        name, workings = task.timetable.train(path).name, timed.simulator.workings
        before = task.before or delete_train(task.timetable, path)
        kept = [
            n
            for n, (train, _) in enumerate(workings)
            if train.id != path and train.id in before.train_by_id
        ]
        numbers = {n: number for number, n in enumerate(kept)}
        self._own = [k for k, n in enumerate(timed.trains) if workings[n].train.id == path]
        self._others = [k for k, n in enumerate(timed.trains) if n in numbers]
        if not self._own:
            raise InputError(f"Train {name} does not start at that time.")
        if not self._others:
            raise InputError(f"No train but {name} starts at that time, so it affects none.")
        # Blocks are derived from the trains. Taking a slow one out must not move the signals.
        model = copy(timed.simulator)
        model.workings = [workings[n] for n in kept]
        others = [numbers[timed.trains[k]] for k in self._others]
        self._with = timed
        self._without = _TimedTrains(Simulator(before, span_s, like=model), others, task.late_s)

    def compare(self, day: _Figures, randomness: Randomness, seed: int) -> list[float]:
        """The others' punctuality with and without, their added delay in s, and its own."""
        without = self._without.run(randomness, seed)
        return [
            self._with.share(day, self._others),
            self._without.share(without),
            float(day.delay_s[self._others].sum() - without.delay_s.sum()),
            self._with.share(day, self._own),
        ]
