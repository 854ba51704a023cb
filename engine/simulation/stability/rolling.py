"""One random day under a rolling horizon. Numba is loaded on the first call."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from trainpath.engine.dispatch import Response
from trainpath.engine.model import Timetable
from trainpath.engine.simulation.randomness import Randomness
from trainpath.engine.simulation.stability.checkpoints import (
    Checkpoint,
    Passing,
    order_of,
    passings,
)
from trainpath.engine.simulation.stability.metrics import average_retiming_s, relative_reorderings
from trainpath.engine.solving import Options
from trainpath.engine.solving.interrupts import Interrupted

_NO_LIMIT_S = 1e6  # only the iterations end a search, so that a seed fixes it

_Ahead = list[list[Passing]]  # by checkpoint, the trains that have still to pass


class Policy(NamedTuple):
    """How advice is asked for, and what is done with it."""

    horizon_min: int
    closed: bool = False  # every plan is adopted, not only the first
    price: float = 0.0  # of each reordering of earlier advice, in the criterion's unit


@dataclass(frozen=True, kw_only=True)
class Trial:
    """What all the days of a study share."""

    part: Timetable = field(repr=False)  # an excerpt
    stages_s: tuple[int, ...]
    until_s: int  # delay is that of the trains due out before this
    checkpoints: tuple[Checkpoint, ...]
    criterion: str
    iterations: int
    randomness: Randomness


class Sample(NamedTuple):
    """The first two are by stage, and then by checkpoint."""

    orders: list[list[list[str]]]
    ar_s: list[list[float | None]]
    delay_s: float  # the mean at the destinations, as really run
    unanswered: int  # stages without a plan that could be used, at which the last one stood


def roll(trial: Trial, policy: Policy, seed: int, stop: Callable[[], bool] | None = None) -> Sample:
    """Run one day with advice at every stage. The seed alone fixes its luck, for any policy."""
    from trainpath.engine.simulation.day import SimulatedDay

    day = SimulatedDay(trial.part, trial.randomness, seed)
    options = Options(iterations=trial.iterations, time_limit_s=_NO_LIMIT_S, stop=stop)
    horizon_s, advised, unanswered = 60 * policy.horizon_min, trial.part, 0
    stages: list[_Ahead] = []
    for now_s in trial.stages_s:
        day.run_until(now_s)
        keeping = advised if policy.price and not policy.closed else None
        advice = day.advise(options, trial.criterion, horizon_s=horizon_s, keeping=keeping)
        if stop is not None and stop():
            raise Interrupted
        if stages and policy.price and advice.status != "none":
            advice = _cheapest(trial, advice, stages[-1], policy.price)
        adopting = policy.closed or not stages
        if day.adopt(advice) if adopting else advice.status != "none":
            plan = advice.apply(advice.base)
            advised = day.plan.with_trains(plan.trains)
        else:
            unanswered += 1
            seen = advice.base.train_by_id
            plan = advice.base.with_trains(t for t in advised.trains if t.id in seen)
        stages.append(_ahead(trial, plan, now_s))
    day.finish()
    orders = [list(map(order_of, ahead)) for ahead in stages]
    ar_s = [
        [average_retiming_s((each[:2] for each in plan), now_s + horizon_s) for plan in ahead]
        for ahead, now_s in zip(stages, trial.stages_s, strict=True)
    ]
    return Sample(orders, ar_s, _mean_delay_s(trial, day.as_run()), unanswered)


def _cheapest(trial: Trial, advice: Response, earlier: _Ahead, price: float) -> Response:
    """Of the solver's answer and the rules', one of which keeps the order of the earlier advice."""

    def priced(response: Response) -> float:
        ahead = _ahead(trial, response.apply(advice.base), advice.base.now_s or 0)
        changes = sum(map(relative_reorderings, map(order_of, earlier), map(order_of, ahead)))
        return response.scores.by(trial.criterion) + price * changes

    return min((advice, *advice.baselines), key=priced)


def _ahead(trial: Trial, plan: Timetable, now_s: int) -> _Ahead:
    return [
        [each for each in passings(plan, checkpoint) if each.time_s >= now_s]
        for checkpoint in trial.checkpoints
    ]


def _mean_delay_s(trial: Trial, as_run: Timetable) -> float:
    delays_s = [
        max(0, as_run.train(train.id).arrival_s - train.calls[-1].due_arrival_s)
        for train in trial.part.trains
        if train.departure_s < trial.until_s
    ]
    return sum(delays_s) / len(delays_s)
