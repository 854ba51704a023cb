"""The one way to make many seeded runs: here, in further processes, or on a Dask cluster."""

from collections.abc import Callable, Iterator
from contextlib import closing
from typing import Any

from trainpath.engine.model import InputError
from trainpath.engine.model.errors import require_range
from trainpath.engine.simulation.studies_cluster import on_cluster
from trainpath.engine.simulation.studies_journal import Journal
from trainpath.engine.simulation.studies_local import on_this_machine
from trainpath.engine.simulation.studies_task import Task, decoded

_MOST_WORKERS = 256


def run_study(
    task: Task,
    runs: int,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Iterator[Any]:
    """Make a study's runs, and give the outcomes of 0, 1, 2 and so on in that order.

    `stop` ends it after at least one. Until the last is taken, finished runs are kept on disk,
    and the same study takes them up again.
    """
    require_range("The study", "the number of workers", workers, 1, _MOST_WORKERS)
    if scheduler is not None and workers is not None:
        raise InputError("Give a number of workers or a scheduler, not both.")
    with closing(Journal(task, runs)) as journal:
        finished = journal.read()
        left = [number for number in range(runs) if number not in finished]
        if scheduler is None:
            source = on_this_machine(task, left, workers)
        else:
            source = on_cluster(task, left, scheduler)
        with closing(source):
            for number in range(runs):
                while number not in finished:
                    if number and stop is not None and stop():
                        return
                    batch = next(source)
                    journal.add(batch)
                    finished |= batch
                yield decoded(finished.pop(number))
                if progress is not None:
                    progress(number + 1)
                if number + 1 < runs and stop is not None and stop():
                    return
        journal.discard()
