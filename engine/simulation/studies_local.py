"""Runs made by the calling process, and by further processes where that pays.

These are fresh interpreters that import only the task. `multiprocessing` would import the caller's
main module too, and so run an unguarded script again. A run that one of them cannot make goes back
to the caller, who makes it or meets the same error.
"""

import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections import deque
from contextlib import suppress
from typing import IO, cast

from trainpath.engine.simulation.studies_task import WAIT_S, Batches, Task, encoded

_WORTH_SPAWNING_S = 4.0  # of work left; a process takes a second or two to start
_MOST_BY_DEFAULT = 16  # each holds its own layout and numba
_SERVE = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"


def on_this_machine(task: Task, numbers: list[int], workers: int | None) -> Batches:
    crew = _Crew(task, numbers)
    try:
        if workers is not None:
            crew.grow_to(workers)
        run, warm = task.start(), False
        while True:
            if (number := crew.take()) is None:
                yield crew.finished(WAIT_S)
                continue
            began_s = time.perf_counter()
            outcome = encoded(run(number))
            left_s = (time.perf_counter() - began_s) * len(crew.left)
            # The first run loads or compiles the kernels, so it says little of the others.
            if workers is None and warm and left_s > _WORTH_SPAWNING_S:
                crew.grow_to(min(_cores(), _MOST_BY_DEFAULT))
            warm = True
            yield {number: outcome} | crew.finished(0)
    finally:
        crew.dismiss()


def serve() -> None:
    """A further process: a task, then numbers, until the caller is gone."""
    answers, sys.stdout = sys.stdout.buffer, sys.stderr
    run = pickle.load(sys.stdin.buffer).start()
    _send(answers, None)
    while True:
        _send(answers, encoded(run(pickle.load(sys.stdin.buffer))))


class _Crew:
    def __init__(self, task: Task, numbers: list[int]) -> None:
        self.left = deque(numbers)
        self._task = task
        self._size = 1  # the caller
        self._finished: queue.SimpleQueue[tuple[int, bytes]] = queue.SimpleQueue()
        self._members: list[tuple[subprocess.Popen[bytes], threading.Thread]] = []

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
            with suppress(OSError):
                self._spawn()

    def dismiss(self) -> None:
        for process, _ in self._members:
            process.kill()
        for _, thread in self._members:
            thread.join()

    def _spawn(self) -> None:
        task = pickle.dumps(self._task)
        process = subprocess.Popen(
            [sys.executable, "-c", _SERVE, *sys.path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
        thread = threading.Thread(target=self._feed, args=(process, task), daemon=True)
        thread.start()
        self._members.append((process, thread))

    def _feed(self, process: "subprocess.Popen[bytes]", task: bytes) -> None:
        orders, answers = cast(IO[bytes], process.stdin), cast(IO[bytes], process.stdout)
        with suppress(OSError, EOFError, pickle.UnpicklingError), process:
            orders.write(task)
            orders.flush()
            pickle.load(answers)
            while (number := self.take()) is not None:
                try:
                    _send(orders, number)
                    self._finished.put((number, pickle.load(answers)))
                except BaseException:
                    self.left.appendleft(number)
                    raise


def _send(pipe: IO[bytes], message: object) -> None:
    pipe.write(pickle.dumps(message))
    pipe.flush()


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
