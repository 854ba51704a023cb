"""The document's conflicts, brought up to date in the background after each change."""

from dataclasses import fields

from PySide6.QtCore import QObject, Signal

from trainpath.engine.model import Timetable
from trainpath.engine.rules import Conflict
from trainpath.engine.rules.checker import unanswered
from trainpath.gui.document import Document
from trainpath.gui.jobs import tasks
from trainpath.gui.jobs.lane import Job, Lane

# With more trains changed than this, checking them all is as quick.
_MOST_CHANGED = 100
# No rule looks at the first four, and the others name the trains that they concern.
_LOCAL = "prices", "criteria", "orders", "now_s", "trains", "delays", "slow_trains"


class Checker(QObject):
    changed = Signal()

    def __init__(self, document: Document, lane: Lane) -> None:
        super().__init__(document)
        self._document, self._lane = document, lane
        self._checked = self._shown_for = document.timetable
        self._found: tuple[Conflict, ...] = ()
        self._shown: tuple[Conflict, ...] = ()
        self._job: Job | None = None
        self.failed = False
        self._forecasting = False
        self._sifted: tuple[tuple[Conflict, ...], tuple[Conflict, ...]] = (), ()
        document.opened.connect(self._forget)
        document.changed.connect(self._check)

    @property
    def complete(self) -> bool:
        return self._checked is self._document.timetable

    @property
    def conflicts(self) -> tuple[Conflict, ...]:
        """Without those that a forecast on show accounts for."""
        known = self._known
        if not self._forecasting:
            return known
        if known is not self._sifted[0]:
            self._sifted = known, tuple(c for c in known if not unanswered(c))
        return self._sifted[1]

    @property
    def some_left_out(self) -> bool:
        return len(self.conflicts) < len(self._known)

    def set_forecasting(self, forecasting: bool) -> None:
        self._forecasting = forecasting
        self.changed.emit()

    @property
    def _known(self) -> tuple[Conflict, ...]:
        """Until the check is done, those whose trains are as they were."""
        now, then = self._document.timetable, self._checked
        if now is then:
            return self._found
        if now is not self._shown_for:
            self._shown_for = now
            self._shown = tuple(
                conflict
                for conflict in self._found
                if all(now.train_by_id.get(t) is then.train_by_id[t] for t in conflict.trains)
            )
        return self._shown

    def _forget(self) -> None:
        self._checked = self._shown_for = Timetable()
        self._found = self._shown = ()

    def _check(self) -> None:
        """A check that is under way is left to finish: the next one builds on it."""
        self.failed = False
        if self._job is None and not self.complete:
            self._job = self._lane.submit(self._job_for(self._document.timetable))
        self.changed.emit()

    def _job_for(self, timetable: Timetable) -> Job:
        def found(conflicts: list[Conflict]) -> None:
            self._checked = self._shown_for = timetable
            self._found = tuple(conflicts)

        def found_again(answer: tuple[set[str], list[Conflict]]) -> None:
            looked_at, conflicts = answer
            conflicts += (c for c in self._found if looked_at.isdisjoint(c.trains))
            found(sorted(conflicts, key=lambda c: (c.time_s, c.place, c.kind, c.parties)))

        job = Job(tasks.find_conflicts, (), timetable, found, failed=self._fail, ended=self._ended)
        if (changed := _changed_trains(self._checked, timetable)) is not None:
            partners = {t for c in self._found if changed & set(c.trains) for t in c.trains}
            job.task, job.arguments, job.done = tasks.recheck, (changed, partners), found_again
        return job

    def _fail(self, text: str) -> None:
        self.failed = True
        self._lane.worker.failed.emit(text)

    def _ended(self) -> None:
        self._job = None
        if self.failed:
            self.changed.emit()
        else:
            self._check()


def _changed_trains(before: Timetable, after: Timetable) -> set[str] | None:
    """The ids of those added, removed or altered; None if more than a few trains has changed."""
    rest = (field.name for field in fields(Timetable) if field.name not in _LOCAL)
    if any(getattr(before, name) is not getattr(after, name) for name in rest):
        return None
    old, new = before.train_by_id, after.train_by_id
    changed = {train for train in old | new if old.get(train) is not new.get(train)}
    changed |= {delay.train for delay in {*before.delays} ^ {*after.delays}}
    changed |= {slow.train for slow in {*before.slow_trains} ^ {*after.slow_trains}}
    return changed if len(changed) <= _MOST_CHANGED else None
