"""Work that must be done in the window's own thread, a little at a time."""

from collections.abc import Callable, Iterator

from PySide6.QtCore import QObject, QTimer


class Steps(QObject):
    """Between two steps the window handles its events. `ended` comes however they end."""

    def __init__(self, parent: QObject, ended: Callable[[], None]) -> None:
        super().__init__(parent)
        self._ended = ended
        self._steps: Iterator[None] | None = None
        self._timer = QTimer(self, interval=0)
        self._timer.timeout.connect(self._step)

    @property
    def running(self) -> bool:
        return self._steps is not None

    def start(self, steps: Iterator[None]) -> None:
        self._steps = steps
        self._timer.start()

    def cancel(self) -> None:
        self._timer.stop()
        if self._steps is not None:
            self._steps = None
            self._ended()

    def _step(self) -> None:
        steps = self._steps
        if steps is not None and next(steps, self) is self and self._steps is steps:
            self.cancel()
