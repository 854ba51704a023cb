"""The document's conflicts, found again in the background after each change."""

from PySide6.QtCore import QObject, Signal

from trainpath.engine.rules import Conflict
from trainpath.gui.document import Document
from trainpath.gui.jobs import tasks
from trainpath.gui.jobs.lane import Job, Lane


class Checker(QObject):
    changed = Signal()

    def __init__(self, document: Document, lane: Lane) -> None:
        super().__init__(document)
        self._document, self._lane = document, lane
        self._checked = document.timetable
        self._conflicts: tuple[Conflict, ...] = ()
        self._job: Job | None = None
        self.complete, self.failed = True, False
        document.changed.connect(self._check)

    @property
    def conflicts(self) -> tuple[Conflict, ...]:
        """Until the check is done, those whose trains are as they were."""
        now, then = self._document.timetable, self._checked
        if now is not then:
            self._checked = now
            self._conflicts = tuple(
                conflict
                for conflict in self._conflicts
                if all(now.train_by_id.get(t) is then.train_by_id[t] for t in conflict.trains)
            )
        return self._conflicts

    def _check(self) -> None:
        if self._job is not None:
            self._lane.cancel(self._job)
        self.complete = self.failed = False
        timetable = self._document.timetable
        self._job = Job(tasks.find_conflicts, (), timetable, done=self._found, failed=self._failed)
        self._lane.submit(self._job)
        self.changed.emit()

    def _found(self, conflicts: list[Conflict]) -> None:
        self._checked, self._conflicts = self._document.timetable, tuple(conflicts)
        self.complete = True
        self.changed.emit()

    def _failed(self, text: str) -> None:
        self.failed = True
        self._lane.failed.emit(text)
        self.changed.emit()
