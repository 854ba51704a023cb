"""The forecast, kept in step with the marks. On a large network one can take tenths of a second."""

from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from trainpath.engine.dispatch import Forecast
from trainpath.engine.model import Timetable
from trainpath.gui.features.dispatching import tasks
from trainpath.gui.jobs.lane import Job, Lane
from trainpath.gui.jobs.latest import Latest


class Forecaster(QObject):
    changed = Signal()

    def __init__(self, parent: QObject, lane: Lane) -> None:
        super().__init__(parent)
        self._lane = lane
        self.forecast: Forecast | None = None
        self.holds = False  # whether it has the user's holds in it
        self._wanted: tuple[Timetable, bool] | None = None
        self._latest = Latest(lane, self.changed.emit)
        self._preparing = Latest(lane)
        self._prepared: str | None = None

    @property
    def settled(self) -> bool:
        return self._latest.settled

    def want(self, timetable: Timetable, *, holds: bool) -> None:
        """The last forecast stays until the next comes, unless its trains are no longer there."""
        if self.forecast is not None and self.forecast.base.trains is not timetable.trains:
            self.forecast = self._prepared = None
        if self._wanted is None or self._wanted[0] is not timetable or self._wanted[1] != holds:
            self._wanted = timetable, holds
            self._ask(timetable, holds)

    def clear(self) -> None:
        self._wanted = self.forecast = None

    def prepare(self, timetable: Timetable, train: str) -> None:
        """The pointer is on a train, so a drag may follow."""
        if train != self._prepared and self._lane.idle:
            self._prepared = train
            self._preparing.ask(Job(tasks.prepare, (train,), timetable))

    def _ask(self, timetable: Timetable, holds: bool) -> None:
        def done(forecast: Forecast) -> None:
            if self._wanted is not None and self._wanted[0].trains is timetable.trains:
                self.forecast, self.holds = replace(forecast, base=timetable), holds

        self._preparing.cancel()
        self._latest.ask(Job(tasks.forecast, (holds,), timetable, done))
