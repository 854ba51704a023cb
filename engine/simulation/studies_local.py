"""Runs made by the calling process, and by further processes where that pays.

A run that one of those cannot make goes back to the caller, who makes it or meets the same error.
"""

import os
import pickle
import queue
import threading
import time
from collections import deque
from collections.abc import Generator
from contextlib import suppress

from trainpath.engine.simulation.studies_task import WAIT_S, Batches, Task, encoded
from trainpath.engine.solving.processes import NoAnswerError, in_process

_WORTH_SPAWNING_S = 4.0  # of work left; a process takes a second or two to start
_MOST_BY_DEFAULT = 16  # each holds its own simulator and numba


def on_this_machine(task: Task, numbers: list[int], workers: int | None) -> Batches:
    """Make a study's runs on this machine's cores, and give the outcomes as they finish."""
    pool = _RunPool(task, numbers)
    try:
        if workers is not None:
            pool.grow_to(workers)
        run, warm = task.start(), False
        while True:
            if (number := pool.take()) is None:
                yield pool.finished(WAIT_S)
                continue
            began_s = time.perf_counter()
            outcome = encoded(run(number))
            left_s = (time.perf_counter() - began_s) * len(pool.left)
            # The first run loads or compiles the kernels, so it says little of the others.
            if workers is None and warm and left_s > _WORTH_SPAWNING_S:
                pool.grow_to(min(_cores(), _MOST_BY_DEFAULT))
            warm = True
            yield {number: outcome} | pool.finished(0)
    finally:
        pool.dismiss()


def _outcomes(task: bytes) -> Generator[bytes | None, int, None]:
    run = pickle.loads(task).start()
    number = yield None
    while True:
        number = yield encoded(run(number))


class _RunPool:
    """The runs that are left, and the further processes that take from them."""

    def __init__(self, task: Task, numbers: list[int]) -> None:
        self.left = deque(numbers)
        self._task = task
        self._size = 1  # the caller
        self._finished: queue.SimpleQueue[tuple[int, bytes]] = queue.SimpleQueue()
        self._feeders: list[threading.Thread] = []
        self._dismissed = threading.Event()

    def take(self) -> int | None:
        try:
            return self.left.popleft()
        except IndexError:
            return None

    def finished(self, wait_s: float) -> dict[int, bytes]:
        batch: dict[int, bytes] = {}
        with suppress(queue.Empty):
            while True:
                number, outcome = self._finished.get(timeout=0 if batch else wait_s)
                batch[number] = outcome
        return batch

    def grow_to(self, size: int) -> None:
        while self._size < min(size, len(self.left)):
            self._size += 1
            self._spawn()

    def dismiss(self) -> None:
        self._dismissed.set()
        for feeder in self._feeders:
            feeder.join()

    def _spawn(self) -> None:
        # Pickled here, since the caller's own runs fill the task's caches meanwhile.
        feeder = threading.Thread(target=self._feed, args=(pickle.dumps(self._task),), daemon=True)
        feeder.start()
        self._feeders.append(feeder)

    def _feed(self, task: bytes) -> None:
        with (
            suppress(NoAnswerError),
            in_process(_outcomes, task, stop=self._dismissed.is_set) as ask,
        ):
            ask()
            while (number := self.take()) is not None:
                try:
                    self._finished.put((number, ask(number)))
                except BaseException:
                    self.left.appendleft(number)
                    raise


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
