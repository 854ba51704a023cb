"""What a task is given by the worker that runs it."""

from collections.abc import Callable
from dataclasses import dataclass

from trainpath.engine.model import Timetable


class Stopped(Exception):
    """Raised to leave a task that has been cancelled and has nothing to hand back."""


@dataclass(frozen=True)
class Context:
    held: Timetable | None
    report: Callable[[object], None]
    stopped: Callable[[], bool]

    @property
    def timetable(self) -> Timetable:
        if self.held is None:
            raise RuntimeError("The job was submitted without a timetable.")
        return self.held

    def say(self, text: str) -> None:
        """Report progress in words, at a point where the task may be left."""
        if self.stopped():
            raise Stopped
        self.report(text)
