"""Many random days, and what they say of a timetable. Numba is loaded on the first call."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from trainpath.engine.cost.criteria import timed_calls
from trainpath.engine.model import DAY_S, InputError, Timetable, Train
from trainpath.engine.model.errors import require_range
from trainpath.engine.model.validation import validate_disturbances
from trainpath.engine.simulation.randomness import CALM, Randomness
from trainpath.engine.solving.records import Records

PUNCTUAL_S = 180
_MOST_RUNS = 100_000
_Z_95 = 1.96


@dataclass(frozen=True, kw_only=True)
class TrainFigures:
    """Means over the days."""

    train: str
    punctuality: float
    delay_s: float  # at its destination
    knock_on_s: float  # the part of that which other trains cause
    energy_kwh: float


@dataclass(frozen=True, kw_only=True)
class Robustness:
    runs: int  # fewer than asked for, if it was stopped
    punctuality: float  # the share of arrivals at booked stops that are not late
    punctuality_error: float  # half its 95 % confidence interval; 0 for a single run
    calm_punctuality: float  # on a day when nothing goes wrong
    trains: tuple[TrainFigures, ...] = field(repr=False)


def robustness(
    timetable: Timetable,
    *,
    runs: int = 100,
    seed: int = 0,
    span_s: tuple[int, int] | None = None,
    randomness: Randomness | None = None,
    late_s: int = PUNCTUAL_S,
    progress: Callable[[int], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Robustness:
    """For the trains that start in the span, or else on the service day.

    A seed gives each train the same days, whatever other trains there are.
    """
    require_range("The study", "the number of runs", runs, 1, _MOST_RUNS)
    require_range("The study", "the seed", seed, 0, 2**40)
    require_range("The study", "the threshold of lateness in s", late_s, 1, DAY_S)
    validate_disturbances(timetable)
    tally = _Tally(timetable, span_s, late_s)
    for number in range(runs):
        tally.add(randomness or Randomness(), seed * _MOST_RUNS + number)
        if progress is not None:
            progress(number + 1)
        if stop is not None and stop():
            break
    return tally.result()


class _Tally:
    def __init__(self, timetable: Timetable, span_s: tuple[int, int] | None, late_s: int) -> None:
        from trainpath.engine.simulation.field import Layout

        def counts(train: Train, shift_s: int) -> bool:
            if span_s is None:
                return train.day == 0 and shift_s == 0
            return span_s[0] <= train.departure_s + shift_s < span_s[1]

        own = [train for train in timetable.trains if train.day == 0]
        first_s = min((train.departure_s for train in own), default=0)
        last_s = max((train.departure_s for train in own), default=0)
        self._layout = layout = Layout(timetable, span_s or (first_s, last_s))
        self._trains = [n for n, working in enumerate(layout.workings) if counts(*working)]
        if not self._trains:
            raise InputError("No train starts at that time.")
        stops = [
            (
                owner,
                layout.field.trains["first_call"][n] + k,
                train.calls[k].due_arrival_s + shift_s,
            )
            for owner, n in enumerate(self._trains)
            for train, shift_s in [layout.workings[n]]
            for k in timed_calls(train)
        ]
        self._owners, self._calls, self._due_s = np.array(stops).T
        self._ends = np.flatnonzero(np.diff(self._owners, append=-1))
        self._late_s = late_s
        self._shares: list[float] = []
        self._sums = np.zeros((4, len(self._trains)))

    def add(self, randomness: Randomness, seed: int) -> None:
        alone_s, _ = self._delays_s(randomness, seed, alone=True)
        delays_s, kwh = self._delays_s(randomness, seed, alone=False)
        punctual = delays_s < self._late_s
        self._shares.append(float(np.mean(punctual)))
        shares = np.bincount(self._owners, punctual) / np.bincount(self._owners)
        knock_on_s = np.maximum(0, delays_s - alone_s)[self._ends]
        self._sums += np.array([shares, delays_s[self._ends], knock_on_s, kwh])

    def result(self) -> Robustness:
        runs, workings = len(self._shares), self._layout.workings
        spread = float(np.std(self._shares, ddof=1)) if runs > 1 else 0.0
        calm_s, _ = self._delays_s(CALM, 0, alone=False)
        return Robustness(
            runs=runs,
            punctuality=float(np.mean(self._shares)),
            punctuality_error=_Z_95 * spread / runs**0.5,
            calm_punctuality=float(np.mean(calm_s < self._late_s)),
            trains=tuple(
                TrainFigures(
                    train=workings[n].train.id,
                    punctuality=share,
                    delay_s=delay_s,
                    knock_on_s=knock_on_s,
                    energy_kwh=kwh,
                )
                for n, (share, delay_s, knock_on_s, kwh) in zip(
                    self._trains, (self._sums.T / runs).tolist(), strict=True
                )
            ),
        )

    def _delays_s(
        self, randomness: Randomness, seed: int, *, alone: bool
    ) -> tuple[Records, Records]:
        """At each stop that counts; and each train's energy in kWh."""
        day, _ = self._layout.run_day(randomness, seed, alone=alone)
        delays_s = np.maximum(0, day.calls["arrival_s"][self._calls] - self._due_s)
        return delays_s, day.trains["work_j"][self._trains] / 3.6e6
