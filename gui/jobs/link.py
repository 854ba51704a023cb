"""The pipes to one worker process, driven from the window's thread without blocking."""

import os
import sys
import time
from collections import deque
from collections.abc import Iterable, Iterator

from PySide6.QtCore import QObject, QProcess, QProcessEnvironment, QTimer, Signal

from trainpath.engine.model import Timetable
from trainpath.gui.jobs import wire

# How long the window's thread may pickle or unpickle before it lets other events in.
_SLICE_S = 0.005


class WorkerLink(QObject):
    received = Signal(object)
    died = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._process: QProcess | None = None
        self._held: Timetable | None = None
        self._outbox: deque[Iterator[wire.Message]] = deque()
        self._inbox = bytearray()
        self._pump = QTimer(self, singleShot=True, interval=0)
        self._pump.timeout.connect(self._exchange)

    @property
    def process_id(self) -> int | None:
        return self._process.processId() if self._process else None

    def launch(self) -> None:
        process = self._process = QProcess(self)
        environment = QProcessEnvironment()
        # Nothing here multiplies large matrices, and each idle thread for that costs memory.
        for name, value in ({"OPENBLAS_NUM_THREADS": "1"} | dict(os.environ)).items():
            environment.insert(name, value)
        environment.insert("PYTHONPATH", os.pathsep.join(filter(None, sys.path)))
        process.setProcessEnvironment(environment)
        process.setProcessChannelMode(QProcess.ProcessChannelMode.ForwardedErrorChannel)
        process.readyReadStandardOutput.connect(self._pump.start)
        process.finished.connect(self._died)
        process.errorOccurred.connect(self._broke)
        process.start(sys.executable, ["-P", "-m", "trainpath.gui.jobs.worker"])

    def send(self, message: wire.Message, timetable: Timetable | None = None) -> None:
        """Ahead of the message goes whatever the worker lacks of the timetable."""
        if timetable is not None:
            self._post(wire.changes(self._held, timetable))
            self._held = timetable
        self._post([message])

    def flush(self) -> None:
        """Send now what a slice allows, so that the worker is busy while the window is."""
        deadline = time.perf_counter() + _SLICE_S
        while self._outbox and self._process and time.perf_counter() < deadline:
            self._send_next(self._process)

    def let_go(self) -> None:
        process, self._process = self._process, None
        self._held, self._outbox, self._inbox = None, deque(), bytearray()
        self._pump.stop()
        if process is not None:
            process.finished.disconnect(self._died)
            process.errorOccurred.disconnect(self._broke)
            if process.state() == QProcess.ProcessState.NotRunning:
                process.deleteLater()
            else:
                process.finished.connect(process.deleteLater)
                process.kill()

    def close(self) -> None:
        self.let_go()
        # Workers that were ended earlier may also still be on their way out.
        for process in self.findChildren(QProcess):
            process.waitForFinished(3000)

    def _post(self, messages: Iterable[wire.Message]) -> None:
        self._outbox.append(iter(messages))
        self._pump.start()

    def _exchange(self) -> None:
        try:
            self._exchange_a_while()
        except Exception:
            # A fault in handling one message must not hold up those behind it.
            self._pump.start()
            raise

    def _exchange_a_while(self) -> None:
        deadline = time.perf_counter() + _SLICE_S
        while process := self._process:
            if time.perf_counter() > deadline:
                self._pump.start()
                return
            self._inbox += process.readAllStandardOutput().data()
            if self._outbox:
                self._send_next(process)
            elif (message := wire.unpack(self._inbox)) is not None:
                self.received.emit(message)
            else:
                self._pump.stop()
                return

    def _send_next(self, process: QProcess) -> None:
        try:
            message = next(self._outbox[0], None)
            data = None if message is None else wire.pack(message)
        except Exception:
            # The worker would wait for ever for the job, and its lane for the worker.
            self._died()
            raise
        if data is None:
            self._outbox.popleft()
        else:
            process.write(data)
            # At once: the event loop might paint a frame first.
            process.waitForBytesWritten(0)

    def _broke(self, error: QProcess.ProcessError) -> None:
        if error == QProcess.ProcessError.FailedToStart:
            self._died()

    def _died(self) -> None:
        self.let_go()
        self.died.emit()
