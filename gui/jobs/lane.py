"""Queues of jobs. The lanes of one worker are threads that share its timetable and kernels."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from trainpath.engine.model import Timetable
from trainpath.gui.jobs import wire
from trainpath.gui.jobs.collector import untrack
from trainpath.gui.jobs.link import WorkerLink

# A job in the first lane that has not stopped this long after being asked is ended with its
# process. The other lanes have only short jobs, and must not cost the first one its work.
_GRACE_MS = 1500
_DIED = "A background process ended unexpectedly. The timetable is unharmed; try again."


def _ignore(*_: object) -> None:
    """The default for a callback."""


@dataclass(eq=False)
class Job:
    """`task(context, *arguments)`, a module-level function, to be run in a worker.

    `done` gets the result. `ended` comes last and always, also after a failure or a cancel.
    """

    task: Callable[..., object]
    arguments: tuple[object, ...] = ()
    timetable: Timetable | None = None
    done: Callable[[Any], None] = _ignore
    progress: Callable[[Any], None] = _ignore
    failed: Callable[[str], None] | None = None  # None: the worker's `failed` signal
    ended: Callable[[], None] = _ignore

    def end(self) -> None:
        """Its callbacks mostly refer back to it, and would hold a timetable until a collection."""
        ended = self.ended
        self.done = self.progress = self.failed = self.ended = _ignore
        ended()


class Worker(QObject):
    """A process that starts when it is first needed, and is replaced if it dies."""

    failed = Signal(str)
    got_ready = Signal()

    def __init__(
        self, parent: QObject, lanes: int = 1, warm_up: Callable[..., object] | None = None
    ) -> None:
        """`warm_up` runs first in each new process. Its first report makes the worker `ready`."""
        super().__init__(parent)
        self._warm_up = warm_up
        self.link = WorkerLink(self)
        self.lanes = tuple(Lane(self, number) for number in range(lanes))
        self.ready = self.proven = self._closed = False
        self.link.received.connect(self._receive)
        self.link.died.connect(self._died)

    def start(self) -> None:
        if self.link.process_id is None and not self._closed:
            self._launch()
        for lane in self.lanes:
            lane.go_on()

    def restart(self) -> None:
        """End the first lane's job by force. Those of the others begin again."""
        self.link.let_go()
        for lane in self.lanes[1:]:
            if lane.running is not None:
                lane.queue.appendleft(lane.running)
                lane.running = None
        self._launch()
        self.lanes[0].finish(_ignore)
        self.start()

    def close(self) -> None:
        self._closed, self.ready = True, False
        for lane in self.lanes:
            lane.queue.clear()
            lane.running = None
            lane.finish(_ignore)
        self.link.close()

    def _launch(self) -> None:
        self.ready = self.proven = False
        if self._warm_up:
            self.lanes[0].queue.appendleft(Job(self._warm_up, progress=self._warmed))
        self.link.launch()

    def _warmed(self, _: object) -> None:
        self.ready = True
        self.got_ready.emit()

    def _receive(self, message: wire.Message) -> None:
        self.lanes[message[0]].receive(message[1:])

    def _died(self) -> None:
        lost = [lane.running for lane in self.lanes if lane.running]
        dropped: list[Job] = []
        for lane in self.lanes:
            lane.running = None
            lane.finish(_ignore)
        self.ready = False
        if self.proven:
            self.start()
        else:
            # One that never finished a job might die for ever; the next job tries a new one.
            for lane in self.lanes:
                dropped += lane.queue
                lane.queue.clear()
        # The first lane has the job that the user waits for, so its message is left on show.
        for job in reversed(lost):
            (job.failed or self.failed.emit)(_DIED)
        if not lost:
            self.failed.emit(_DIED)
        for job in (*lost, *dropped):
            job.end()


class Lane(QObject):
    def __init__(self, worker: Worker, number: int) -> None:
        super().__init__(worker)
        self.worker, self._number = worker, number
        self.queue: deque[Job] = deque()
        self.running: Job | None = None
        self._assembly = wire.Assembly()
        self._grace = QTimer(self, singleShot=True, interval=_GRACE_MS)
        self._grace.timeout.connect(worker.restart)

    @property
    def idle(self) -> bool:
        return self.running is None and not self.queue

    @property
    def process_id(self) -> int | None:
        return self.worker.link.process_id

    def start(self) -> None:
        self.worker.start()

    def submit(self, job: Job) -> Job:
        self.queue.append(job)
        self.start()
        return job

    def stop(self, job: Job) -> None:
        """Ask the job to finish now with what it has."""
        if job in self.queue:
            self.queue.remove(job)
            job.end()
        elif job is self.running and not self._grace.isActive():
            self.worker.link.send(("stop", self._number))
            if self._number == 0:
                self._grace.start()

    def cancel(self, job: Job) -> None:
        """Stop the job, and hear no more of it."""
        running = job is self.running
        self.stop(job)
        if running:
            job.end()

    def go_on(self) -> None:
        if self.running is None and self.queue and self.process_id is not None:
            job = self.running = self.queue.popleft()
            self._assembly = wire.Assembly()
            self.worker.link.send(("run", self._number, job.task, job.arguments), job.timetable)

    def receive(self, message: wire.Message) -> None:
        if (job := self.running) is None:
            return
        match message:
            case "progress", shape, value:
                job.progress(self._assembly.result(shape, value))
            case "done", shape, value:
                self.worker.proven = True
                self.finish(lambda: job.done(self._assembly.result(shape, value)))
            case "failed", "":
                self.finish(_ignore)
            case "failed", text:
                self.finish(lambda: (job.failed or self.worker.failed.emit)(text))
            case "trains" | "items" | "loose", records:
                self._assembly.take(message)
                untrack(records)
            case "field", _, value:
                self._assembly.take(message)
                untrack([value])
            case _:
                self._assembly.take(message)

    def finish(self, tell: Callable[[], None]) -> None:
        job, self.running = self.running, None
        self._grace.stop()
        try:
            tell()
        finally:
            if job is not None:
                job.end()
            self.go_on()
