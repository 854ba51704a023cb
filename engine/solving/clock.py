"""Keeping a search to its time limit and its stop flag."""

import time

from trainpath.engine.solving.interrupts import Interrupted
from trainpath.engine.solving.options import Options


class Stopwatch:
    """How long a search has run, and whether it has to end. By default it begins now."""

    def __init__(self, options: Options, began_s: float | None = None) -> None:
        self.options = options
        self.began_s = time.perf_counter() if began_s is None else began_s

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self.began_s

    @property
    def left_s(self) -> float:
        return self.options.time_limit_s - self.seconds

    def stopped(self) -> bool:
        return self.options.stop is not None and self.options.stop()

    def over(self) -> bool:
        return self.stopped() or self.left_s <= 0

    def tick(self) -> None:
        if self.over():
            raise Interrupted
