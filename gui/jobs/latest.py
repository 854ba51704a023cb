"""Keeping to one job at a time, such as while a worker follows a drag."""

from collections.abc import Callable

from trainpath.gui.jobs.lane import Job, Lane

# Better answers can come far faster than anyone can look at them.
REFRESH_MS = 80


class Latest:
    """One job is with the worker at a time. Of those asked for meanwhile, only the last is run."""

    def __init__(self, lane: Lane, ended: Callable[[], None] = lambda: None) -> None:
        """`ended` is called after each job but a cancelled one."""
        self._lane, self._ended = lane, ended
        self._job: Job | None = None
        self._next: Job | None = None

    @property
    def settled(self) -> bool:
        return self._job is None

    def ask(self, job: Job) -> None:
        self._next = job
        if self._job is None:
            self._go_on()

    def stop(self) -> bool:
        """Have the job finish now with what it has, and say whether there was one."""
        if (job := self._job) is not None:
            self._lane.stop(job)
        return job is not None

    def cancel(self) -> None:
        job, self._job, self._next = self._job, None, None
        if job is not None:
            self._lane.cancel(job)

    def _go_on(self) -> None:
        job = self._job = self._next
        self._next = None

        def ended() -> None:
            if self._job is job:
                self._go_on()
                self._ended()

        if job is not None:
            job.ended = ended
            self._lane.submit(job)
