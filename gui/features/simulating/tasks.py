"""What the worker does for the simulation's pages. Each task reports the share that is done."""

from dataclasses import dataclass
from typing import Any

from trainpath.engine.model import Timetable, Train
from trainpath.engine.simulation import Robustness, robustness
from trainpath.engine.simulation.recording import Recording, record_day
from trainpath.gui.jobs.conditions import Conditions, ManyDayConditions
from trainpath.gui.jobs.context import Context, Stopped

_REPORTS = 100


@dataclass(frozen=True)
class AdHocPath:
    train: Train
    proposed: tuple[Train, ...] = ()  # with the trains that it moves, if it is not inserted yet


def one_day(context: Context, asked: Conditions) -> Recording:
    """Simulate one day, and record every train's trajectory and blocking times."""

    def progress(share: float) -> None:
        if context.stopped():
            raise Stopped
        context.report(share)

    return record_day(
        context.timetable, asked.randomness, seed=asked.seed, span_s=asked.span_s, progress=progress
    )


def many_days(context: Context, asked: ManyDayConditions) -> Robustness:
    """Simulate many random days, for punctuality and the band in which each train runs."""
    return _study(context, context.timetable, asked, bands=True)


def extra_path(context: Context, asked: ManyDayConditions, path: AdHocPath) -> Robustness:
    """Simulate the same random days with an ad hoc path and without it."""
    held = context.timetable
    if not path.proposed:
        return _study(context, held, asked, without=path.train.id)
    after = held.with_trains(path.proposed)
    return _study(context, after, asked, without=path.train.id, before=held)


def _study(
    context: Context, timetable: Timetable, asked: ManyDayConditions, **more: Any
) -> Robustness:
    def progress(done: int) -> None:
        if done == 1 or done % max(1, asked.runs // _REPORTS) == 0:
            context.report(done / asked.runs)

    return robustness(timetable, **vars(asked), progress=progress, stop=context.stopped, **more)
