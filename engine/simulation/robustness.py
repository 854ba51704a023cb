"""Many random days, and what they say of a timetable. Numba is loaded on the first call."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from trainpath.engine.model import DAY_S, Timetable
from trainpath.engine.model.errors import require_range
from trainpath.engine.model.validation import validate_disturbances
from trainpath.engine.simulation.intervals import estimate
from trainpath.engine.simulation.randomness import Randomness
from trainpath.engine.simulation.robustness_days import MOST_RUNS, RandomDays
from trainpath.engine.simulation.studies import run_study
from trainpath.engine.solving.records import Records

PUNCTUAL_S = 180
PERCENTILES = (10, 50, 90)


@dataclass(frozen=True, kw_only=True)
class TrainFigures:
    """How one train fares, as means over the days."""

    train: str
    punctuality: float
    delay_s: float  # at its destination
    knock_on_s: float  # the part of that which other trains cause
    energy_kwh: float


@dataclass(frozen=True, kw_only=True, eq=False)
class Band:
    """A train's times, with a row for each of `PERCENTILES` and a column for each call."""

    train: str
    shift_s: int  # of a daily train's run on another day; the times include it
    arrivals_s: Records
    departures_s: Records


@dataclass(frozen=True, kw_only=True)
class Effect:
    """What one path does, on the same days with and without it. Errors are half a 95 % interval."""

    train: str
    others_with: float  # the other trains' punctuality
    others_without: float
    change: float  # the mean of each day's difference, whose spread gives the error
    change_error: float
    added_delay_s: float  # a day, summed over the other trains' destinations
    added_delay_error_s: float
    own: float
    own_error: float


@dataclass(frozen=True, kw_only=True)
class Robustness:
    """How punctual a timetable is over many random days."""

    runs: int  # fewer than asked for, if it was stopped
    punctuality: float  # the share of arrivals at booked stops that are not late
    punctuality_error: float  # half its 95 % confidence interval; 0 for a single run
    calm_punctuality: float  # on a day when nothing goes wrong
    trains: tuple[TrainFigures, ...] = field(repr=False)
    bands: tuple[Band, ...] = field(default=(), repr=False)
    effect: Effect | None = None


def robustness(
    timetable: Timetable,
    *,
    runs: int = 100,
    seed: int = 0,
    span_s: tuple[int, int] | None = None,
    randomness: Randomness | None = None,
    late_s: int = PUNCTUAL_S,
    bands: bool = False,
    without: str | None = None,
    before: Timetable | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Robustness:
    """Measure punctuality on random days, of the trains that start in a span or else on the day.

    A seed gives each train the same days, whatever other trains there are. `without` is the id of
    a train whose effect is wanted; if others were moved for it, `before` has them as they were.
    """
    require_range("The study", "the number of runs", runs, 1, MOST_RUNS)
    require_range("The study", "the seed", seed, 0, 2**40)
    require_range("The study", "the threshold of lateness in s", late_s, 1, DAY_S)
    validate_disturbances(timetable)
    task = RandomDays(
        timetable=timetable,
        seed=seed,
        span_s=span_s,
        randomness=randomness or Randomness(),
        late_s=late_s,
        bands=bands,
        path=without,
        before=before,
    )
    days = run_study(task, runs, workers=workers, scheduler=scheduler, progress=progress, stop=stop)
    return _summed_up(task, days)


def _summed_up(task: RandomDays, outcomes: Iterator[dict[str, Any]]) -> Robustness:
    days, sums = [], np.zeros(())
    for day in outcomes:
        sums = sums + day.pop("trains")
        days.append(day)
    workings = days[0]["workings"]
    punctuality, error = _mean([day["punctuality"] for day in days])
    return Robustness(
        runs=len(days),
        punctuality=punctuality,
        punctuality_error=error,
        calm_punctuality=days[0]["calm_punctuality"],
        trains=tuple(
            TrainFigures(
                train=train,
                punctuality=share,
                delay_s=delay_s,
                knock_on_s=knock_on_s,
                energy_kwh=kwh,
            )
            for (train, _), (share, delay_s, knock_on_s, kwh) in zip(
                workings, (sums.T / len(days)).tolist(), strict=True
            )
        ),
        bands=tuple(_bands(task.timetable, days)) if task.bands else (),
        effect=None if task.path is None else _effect(task.path, days),
    )


def _bands(timetable: Timetable, days: list[dict[str, Any]]) -> Iterator[Band]:
    samples_s = [day["times_s"] for day in days if "times_s" in day]
    times_s, first = np.percentile(samples_s, PERCENTILES, axis=0, method="nearest"), 0
    for train, shift_s in days[0]["workings"]:
        end = first + len(timetable.train(train).calls)
        yield Band(
            train=train,
            shift_s=shift_s,
            arrivals_s=times_s[:, 0, first:end],
            departures_s=times_s[:, 1, first:end],
        )
        first = end


def _effect(train: str, days: list[dict[str, Any]]) -> Effect:
    with_it, without_it, added_s, own_shares = np.array([day["effect"] for day in days]).T
    change, change_error = _mean(with_it - without_it)
    added_delay_s, added_delay_error_s = _mean(added_s)
    own, own_error = _mean(own_shares)
    return Effect(
        train=train,
        others_with=float(np.mean(with_it)),
        others_without=float(np.mean(without_it)),
        change=change,
        change_error=change_error,
        added_delay_s=added_delay_s,
        added_delay_error_s=added_delay_error_s,
        own=own,
        own_error=own_error,
    )


def _mean(values: list[float] | Records) -> tuple[float, float]:
    mean, error = estimate(map(float, values))
    return mean or 0.0, error or 0.0
