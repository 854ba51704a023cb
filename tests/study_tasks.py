"""Tasks for the tests of studies, in a module that their workers can import."""

import os
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np


def wait_for(condition):
    for _ in range(6000):
        if condition():
            return
        time.sleep(0.02)
    raise TimeoutError


@dataclass(frozen=True)
class Dice:
    """Notes each run that it makes, as the process and the number."""

    notes: Path
    seed: int = 0

    def start(self):
        return self.run

    def run(self, number):
        with self.notes.open("a") as file:
            file.write(f"{os.getpid()} {number}\n")
        return {"throws": np.random.default_rng([self.seed, number]).random(3)}

    def made(self):
        lines = self.notes.read_text().splitlines() if self.notes.exists() else []
        return [tuple(map(int, line.split())) for line in lines]


@dataclass(frozen=True)
class Shared(Dice):
    """The caller does not go on until another process has taken a run, which may be its end."""

    caller: int = 0
    fatal: bool = False

    def run(self, number):
        outcome = super().run(number)
        if os.getpid() == self.caller:
            wait_for(lambda: any(process != self.caller for process, _ in self.made()))
        elif self.fatal:
            os._exit(1)
        return outcome


@dataclass(frozen=True)
class Stalling:
    """Another task, but the first worker to reach run 10 leaves its process id and stays there."""

    task: object
    marks: Path

    def start(self):
        inner = self.task.start()

        def run(number):
            if number == 10 and not any(self.marks.iterdir()):
                (self.marks / str(os.getpid())).touch()
                wait_for(lambda: False)
            return inner(number)

        return run
