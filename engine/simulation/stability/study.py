"""The rolling horizon on many random days, under several policies."""

from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from dataclasses import dataclass

from trainpath.engine.cost.criteria import require_criterion
from trainpath.engine.model import DAY_S, InputError, Timetable
from trainpath.engine.model.conforming import conform
from trainpath.engine.model.errors import require_range
from trainpath.engine.model.validation import validate_disturbances
from trainpath.engine.simulation.excerpt import excerpt
from trainpath.engine.simulation.randomness import Randomness
from trainpath.engine.simulation.stability.checkpoints import busiest_hour, find_checkpoints
from trainpath.engine.simulation.stability.results import Stability, tally
from trainpath.engine.simulation.stability.rolling import Policy, Sample, Trial, roll
from trainpath.engine.simulation.studies import run_study
from trainpath.engine.solving.interrupts import Interrupted

# Made up. On the milder days of a robustness study, advice seldom changes any order.
ROUGH = Randomness(late_share=1, entry_scale_s=360)
_MOST_RUNS = 10_000
_MOST_CHOICES = 8
# A run can be long, so those of the calling process are stopped midway. A task cannot hold this.
_stop: ContextVar[Callable[[], bool] | None] = ContextVar("stop", default=None)


@dataclass(frozen=True, kw_only=True)
class StabilitySettings:
    """Which horizons and prices a stability study compares, and on what days."""

    horizons_min: tuple[int, ...] = (15, 30, 60, 90)
    runs: int = 5
    seed: int = 0
    closed: bool = False
    price: float = 0.0  # of a reordering of earlier advice, in the criterion's unit
    sweep: tuple[float, ...] = ()  # prices whose cost in delay is wanted
    span_s: tuple[int, int] | None = None  # None: the busiest hour
    interval_min: int = 5
    stations: tuple[str, ...] = ()  # whose exits are checkpoints; none: where order can change
    criterion: str = "consecutive"
    iterations: int = 100
    randomness: Randomness = ROUGH

    def __post_init__(self) -> None:
        conform(self)
        owner = "Stability"
        require_range(owner, "the number of horizons", len(self.horizons_min), 1, _MOST_CHOICES)
        require_range(owner, "the number of prices", len(self.sweep), 0, _MOST_CHOICES)
        for horizon_min in self.horizons_min:
            require_range(owner, "a horizon in min", horizon_min, 1, DAY_S // 60)
        for price in (self.price, *self.sweep):
            require_range(owner, "the price of a reordering", price, 0, 10**9)
        require_range(owner, "the number of runs", self.runs, 1, _MOST_RUNS)
        require_range(owner, "the seed", self.seed, 0, 2**40)
        require_range(owner, "the interval in min", self.interval_min, 1, DAY_S // 60)
        require_range(owner, "the number of iterations", self.iterations, 1, 10**6)
        require_criterion(self.criterion)

    @property
    def by_horizon(self) -> list[Policy]:
        """The policies that compare the horizons."""
        horizons_min = sorted(set(self.horizons_min))
        return [Policy(minutes, self.closed, self.price) for minutes in horizons_min]

    @property
    def by_price(self) -> list[Policy]:
        """Those that compare prices: in closed loop, as only followed advice costs delay."""
        prices = sorted({0.0, *self.sweep}) if self.sweep else []
        return [Policy(max(self.horizons_min), True, price) for price in prices]

    @property
    def policies(self) -> tuple[Policy, ...]:
        """All that each day is run under."""
        return tuple(dict.fromkeys((*self.by_horizon, *self.by_price)))


def parse_horizons(text: str) -> tuple[int, ...]:
    """Read horizons as the user types them, such as "15,30"."""
    try:
        return tuple(map(int, text.replace(",", " ").split()))
    except ValueError:
        raise InputError(f"Write horizons as whole minutes, such as 15,30, not '{text}'.") from None


def parse_prices(text: str) -> tuple[float, ...]:
    """Read prices of a reordering as the user types them, such as "0.5,2"."""
    try:
        return tuple(map(float, text.replace(",", " ").split()))
    except ValueError:
        raise InputError(f"Write prices as numbers, such as 0.5,2, not '{text}'.") from None


def stability(
    timetable: Timetable,
    settings: StabilitySettings | None = None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Stability:
    """Measure how much dispatching advice changes as a day unfolds.

    Every policy meets the same days. `progress` counts runs: a day under one policy. When stopped,
    it gives the days that all policies have finished.
    """
    settings = settings or StabilitySettings()
    trial, policies = _trial(timetable, settings), settings.policies
    task, samples = _Task(trial, policies, settings.seed), []
    runs, token = settings.runs * len(policies), _stop.set(stop)
    try:
        with suppress(Interrupted):
            for outcome in run_study(
                task, runs, workers=workers, scheduler=scheduler, progress=progress, stop=stop
            ):
                samples.append(Sample(*outcome))
    finally:
        _stop.reset(token)
    days = list(zip(*[iter(samples)] * len(policies), strict=False))
    if not days:
        raise InputError("The study was stopped before its first day was finished.")
    figures = tally(trial, policies, days)
    return Stability(
        runs=len(days),
        criterion=trial.criterion,
        stages_s=trial.stages_s,
        checkpoints=tuple(place.name(timetable.network) for place in trial.checkpoints),
        horizons=tuple(figures[policy] for policy in settings.by_horizon),
        prices=tuple(figures[policy] for policy in settings.by_price),
    )


def _trial(timetable: Timetable, settings: StabilitySettings) -> Trial:
    validate_disturbances(timetable)
    from_s, until_s = settings.span_s or busiest_hour(timetable)
    stages_s = tuple(range(from_s, until_s, 60 * settings.interval_min))
    if len(stages_s) < 2:
        raise InputError(
            f"Advice every {settings.interval_min} min gives no two plans to compare in that time."
        )
    checkpoints = find_checkpoints(excerpt(timetable, (from_s, until_s - 1)), settings.stations)
    last_s = max(until_s, stages_s[-1] + 60 * max(settings.horizons_min))
    return Trial(
        part=excerpt(timetable, (from_s, last_s)),
        stages_s=stages_s,
        until_s=until_s,
        checkpoints=checkpoints,
        criterion=settings.criterion,
        iterations=settings.iterations,
        randomness=settings.randomness,
    )


@dataclass(frozen=True)
class _Task:
    trial: Trial
    policies: tuple[Policy, ...]
    seed: int

    def start(self) -> Callable[[int], Sample]:
        return self._run

    def _run(self, number: int) -> Sample:
        day, k = divmod(number, len(self.policies))
        return roll(self.trial, self.policies[k], self.seed * _MOST_RUNS + day, _stop.get())
