"""The cost strip's figures, kept in step with the request in hand and the timetable."""

from dataclasses import replace

from PySide6.QtCore import QObject, QTimer

from trainpath.engine.insertion import CostStrip
from trainpath.engine.model import Request, Timetable
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.diagram.strip import Strip
from trainpath.gui.features.planning import tasks
from trainpath.gui.jobs.lane import Job, Lane
from trainpath.gui.jobs.latest import Latest

# A drag passes many stations, and typing many names, on the way to the one that is meant.
_PAUSE_MS = 90


class Slots(QObject):
    def __init__(self, state: DiagramState, lane: Lane) -> None:
        super().__init__(state)
        self._state, self._lane = state, lane
        self.request: Request | None = None
        self._train: Request | None = None  # the parts of it that the costs depend on
        self._base: Timetable | None = None
        self._sweeps = Latest(lane)
        self._timer = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._timer.timeout.connect(self._sweep)
        lane.worker.got_ready.connect(self._sweep)

    def want(self, request: Request | None) -> None:
        """Old figures go at once; new ones follow."""
        self.request, base = request, self._state.document.timetable
        train = request and replace(
            request, timed="departure", earliest_s=0, latest_s=0, wanted_s=None, pins=(), name=""
        )
        if train == self._train and base is self._base:
            return
        self._train, self._base = train, base
        self._sweeps.cancel()
        self._timer.start()
        if self._state.strip is not None:
            self._state.show_strip(None)

    def _sweep(self) -> None:
        def done(costs: CostStrip | None) -> None:
            self._state.show_strip(Strip(costs) if costs else None)

        if self._train is None or self._state.strip is not None:
            return
        if self._lane.worker.ready:
            self._sweeps.cancel()
            self._sweeps.ask(Job(tasks.cost_strip, (self._train,), self._base, done))
        else:
            self._lane.start()
