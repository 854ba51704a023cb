"""One worker process and its queue of jobs, driven from the window's thread without blocking."""

import os
import sys
import time
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain
from typing import Any

from PySide6.QtCore import QObject, QProcess, QProcessEnvironment, QTimer, Signal

from trainpath.engine.model import Timetable
from trainpath.gui.jobs import wire

# How long the window's thread may pickle or unpickle before it lets other events in.
_SLICE_S = 0.005
# A job that has not stopped this long after being asked is ended with its process.
_GRACE_MS = 1500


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
    failed: Callable[[str], None] | None = None  # None: the lane's `failed` signal
    ended: Callable[[], None] = _ignore


class Lane(QObject):
    failed = Signal(str)

    def __init__(self, parent: QObject, warm_up: Callable[..., object] | None = None) -> None:
        super().__init__(parent)
        self._warm_up = warm_up
        self._process: QProcess | None = None
        self._queue: deque[Job] = deque()
        self.running: Job | None = None
        self._held: Timetable | None = None
        self._outbox: Iterator[bytes] = iter(())
        self._inbox = bytearray()
        self._assembly = wire.Assembly()
        self._proven = self._closed = False
        self._pump = QTimer(self, singleShot=True, interval=0)
        self._pump.timeout.connect(self._exchange)
        self._grace = QTimer(self, singleShot=True, interval=_GRACE_MS)
        self._grace.timeout.connect(self._overdue)

    @property
    def idle(self) -> bool:
        return self.running is None and not self._queue

    @property
    def process_id(self) -> int | None:
        return self._process.processId() if self._process else None

    def start(self) -> None:
        if self._process is None and not self._closed:
            self._launch()
            self._next()

    def submit(self, job: Job) -> Job:
        self._queue.append(job)
        self.start()
        self._next()
        return job

    def stop(self, job: Job) -> None:
        """Ask the job to finish now with what it has."""
        if job in self._queue:
            self._queue.remove(job)
            job.ended()
        elif job is self.running and not self._grace.isActive():
            self._outbox = chain(self._outbox, [wire.STOP])
            self._pump.start()
            self._grace.start()

    def cancel(self, job: Job) -> None:
        """Stop the job, and hear no more of it."""
        if job is self.running:
            ended = job.ended
            job.done = job.progress = job.failed = job.ended = _ignore
            self.stop(job)
            ended()
        else:
            self.stop(job)

    def close(self) -> None:
        self._queue.clear()
        self.running, self._closed = None, True
        self._let_go()
        # Workers that were ended earlier may also still be on their way out.
        for process in self.findChildren(QProcess):
            process.waitForFinished(3000)

    def _launch(self) -> None:
        process = self._process = QProcess(self)
        environment = QProcessEnvironment()
        for name, value in os.environ.items():
            environment.insert(name, value)
        environment.insert("PYTHONPATH", os.pathsep.join(filter(None, sys.path)))
        process.setProcessEnvironment(environment)
        process.setProcessChannelMode(QProcess.ProcessChannelMode.ForwardedErrorChannel)
        process.readyReadStandardOutput.connect(self._pump.start)
        process.finished.connect(self._died)
        process.errorOccurred.connect(self._broke)
        self._proven = False
        if self._warm_up:
            self._queue.appendleft(Job(self._warm_up))
        process.start(sys.executable, ["-P", "-m", "trainpath.gui.jobs.worker"])

    def _let_go(self) -> None:
        process, self._process = self._process, None
        self._held, self._outbox, self._inbox = None, iter(()), bytearray()
        self._pump.stop()
        self._grace.stop()
        if process is not None:
            process.finished.disconnect(self._died)
            process.errorOccurred.disconnect(self._broke)
            if process.state() == QProcess.ProcessState.NotRunning:
                process.deleteLater()
            else:
                process.finished.connect(process.deleteLater)
                process.kill()

    def _next(self) -> None:
        if self.running is not None or not self._queue or self._process is None:
            return
        job = self.running = self._queue.popleft()
        messages: Iterator[wire.Message] = iter([("run", job.task, job.arguments)])
        if job.timetable is not None:
            messages = chain(wire.changes(self._held, job.timetable), messages)
            self._held = job.timetable
        self._outbox = map(wire.pack, messages)
        self._assembly = wire.Assembly()
        self._pump.start()

    def _exchange(self) -> None:
        deadline = time.perf_counter() + _SLICE_S
        while process := self._process:
            if time.perf_counter() > deadline:
                self._pump.start()
                return
            self._inbox += process.readAllStandardOutput().data()
            if (data := next(self._outbox, None)) is not None:
                process.write(data)
            elif (message := wire.unpack(self._inbox)) is not None:
                # Started first, so that a callback that raises does not strand later messages.
                self._pump.start()
                self._receive(message)
            else:
                self._pump.stop()
                return

    def _receive(self, message: wire.Message) -> None:
        if (job := self.running) is None:
            return
        match message:
            case "progress", value:
                job.progress(value)
            case "done", shape, value:
                self._proven = True
                self._finish(lambda: job.done(self._assembly.result(shape, value)))
            case "failed", text:
                self._finish(lambda: self._report(job, text))
            case _:
                self._assembly.take(message)

    def _finish(self, tell: Callable[[], None]) -> None:
        job, self.running = self.running, None
        self._grace.stop()
        try:
            tell()
        finally:
            if job is not None:
                job.ended()
            self._next()

    def _report(self, job: Job | None, text: str) -> None:
        if text:
            (job.failed if job and job.failed else self.failed.emit)(text)

    def _overdue(self) -> None:
        self._let_go()
        self._launch()
        self._finish(_ignore)

    def _broke(self, error: QProcess.ProcessError) -> None:
        if error == QProcess.ProcessError.FailedToStart:
            self._died()

    def _died(self) -> None:
        job, dropped = self.running, []
        self._let_go()
        if self._proven:
            self._launch()
        else:
            # One that never finished a job might die for ever; the next job tries a new one.
            dropped, self._queue = list(self._queue), deque()
        text = "A background process ended unexpectedly. The timetable is unharmed; try again."
        self._finish(lambda: self._report(job, text))
        for waiting in dropped:
            waiting.ended()
