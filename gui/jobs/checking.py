"""The document's conflicts, brought up to date in the background after each change."""

from PySide6.QtCore import QObject, Signal

from trainpath.engine.model import Timetable, change_between
from trainpath.engine.model.change import replaced_parts, trains_concerned
from trainpath.engine.rules import Conflict
from trainpath.gui.document.document import Document
from trainpath.gui.document.ledger import Ledger
from trainpath.gui.jobs import checks
from trainpath.gui.jobs.collector import untrack
from trainpath.gui.jobs.lane import Job, Lane
from trainpath.gui.jobs.latest import Latest

# With more trains changed than this, checking them all is as quick.
_MOST_CHANGED = 100
_UNCHECKED = (
    "name",
    "notes",
    "corridors",
    "requests",
    "feed",
    "prices",
    "criteria",
    "orders",
    "now_s",
)
# These name the trains that they concern.
_BY_TRAIN = "delays", "slow_trains", "links", "inherited"


class Checker(QObject):
    changed = Signal()

    def __init__(self, document: Document, lane: Lane) -> None:
        super().__init__(document)
        self._document, self._lane = document, lane
        self._checked = self._shown_for = document.timetable
        self._found = self._shown = Ledger.of(document.timetable)
        self._checks = Latest(lane, self._ended)
        self.failed = False
        self._forecasting = False
        document.opened.connect(self._forget)
        document.changed.connect(self._check)

    @property
    def complete(self) -> bool:
        return self._checked is self._document.timetable

    @property
    def ledger(self) -> Ledger:
        """Without the conflicts that a forecast on show accounts for."""
        return self._known.answered if self._forecasting else self._known

    @property
    def conflicts(self) -> tuple[Conflict, ...]:
        """All of the ledger in the checker's order. It is slow where there are very many."""
        return tuple(sorted(self.ledger, key=lambda c: (c.time_s, c.place, c.kind, c.parties)))

    @property
    def some_left_out(self) -> bool:
        return len(self.ledger) < len(self._known)

    def set_forecasting(self, forecasting: bool) -> None:
        self._forecasting = forecasting
        self.changed.emit()

    @property
    def _known(self) -> Ledger:
        """Until the check is done, those whose trains are as they were."""
        now, then = self._document.timetable, self._checked
        if now is then:
            return self._found
        if now is not self._shown_for:
            gone = [train.id for train in change_between(now, then).trains]
            self._shown_for, self._shown = now, self._found.where(~self._found.involving(gone))
        return self._shown

    def _forget(self) -> None:
        self._checked = self._shown_for = Timetable()
        self._found = self._shown = Ledger.of(self._checked)

    def _check(self) -> None:
        """A check that is under way is left to finish: the next one builds on it."""
        self.failed = False
        if self._checks.settled and not self.complete:
            self._checks.ask(self._job_for(self._document.timetable))
            self._lane.worker.link.flush()
        self.changed.emit()

    def _job_for(self, timetable: Timetable) -> Job:
        earlier, parts = self._found, list[Ledger]()

        def heard(part: Ledger | None) -> None:
            if part is None:
                parts.clear()
                return
            untrack(part)
            parts.append(part)

        def found(looked_at: set[str] | None) -> None:
            kept = Ledger.of(timetable)
            if looked_at is not None:
                kept = earlier.where(~earlier.involving(looked_at))
            elif not self._checked.trains:
                self._lane.submit(Job(checks.prepare_rechecks, (), timetable))
            self._checked = self._shown_for = timetable
            self._found = self._shown = kept.joined(parts)

        job = Job(checks.find_conflicts, (), timetable, found, heard, self._fail)
        if (changed := _changed_trains(self._checked, timetable)) is not None:
            partners = earlier.where(earlier.involving(changed)).trains_among(timetable.train_by_id)
            job.task, job.arguments = checks.recheck, (changed, partners)
        return job

    def _fail(self, text: str) -> None:
        self.failed = True
        self._lane.worker.failed.emit(text)

    def _ended(self) -> None:
        if self.failed:
            self.changed.emit()
        else:
            self._check()


def _changed_trains(before: Timetable, after: Timetable) -> set[str] | None:
    """The ids of those added, removed or altered; None if more than a few trains has changed."""
    change = change_between(before, after)
    if replaced_parts(change).keys() - {*_UNCHECKED, *_BY_TRAIN}:
        return None
    changed = set(trains_concerned(before, change))
    return changed if len(changed) <= _MOST_CHANGED else None
