"""One search at a time, for a new path or a delayed train, and what becomes of its proposal."""

import time
from dataclasses import dataclass, field, replace

from PySide6.QtCore import QObject, QTimer, Signal

from trainpath.engine.insertion import draft_delay, draft_path
from trainpath.engine.model import Delay, Request, Timetable, Train
from trainpath.engine.solving import Options, Proposal
from trainpath.gui.diagram.scene import Preview
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.diagram.tools.drafting import window_of
from trainpath.gui.jobs import searches, tasks
from trainpath.gui.jobs.lane import Job, Lane

# Better paths can come far faster than anyone can look at them.
_REFRESH_MS = 80


@dataclass(eq=False)
class Search:
    question: Request | Delay
    options: Options
    base: Timetable
    draft: Train
    best: Proposal | None = None
    curve: list[tuple[float, float]] = field(default_factory=list)  # seconds and cost
    running: bool = True
    cut_short: bool = False
    _heard_at: float = 0.0

    @property
    def found(self) -> Proposal | None:
        return self.best if self.best and self.best.status != "none" else None

    @property
    def seconds(self) -> float:
        if self.best is None:
            return 0.0
        return self.best.seconds + (time.monotonic() - self._heard_at if self.running else 0.0)

    def hear(self, proposal: Proposal) -> None:
        self.best, self._heard_at = replace(proposal, base=self.base), time.monotonic()
        if proposal.cost is not None:
            self.curve.append((proposal.seconds, proposal.cost.total))


class Planner(QObject):
    changed = Signal()
    started = Signal()
    applied = Signal(object)  # the search

    def __init__(self, state: DiagramState, lane: Lane) -> None:
        super().__init__(state)
        self._state, self._document, self._lane = state, state.document, lane
        self.search: Search | None = None
        self._job: Job | None = None
        self._ticker = QTimer(self, interval=_REFRESH_MS)
        self._ticker.timeout.connect(self._publish)
        self._document.opened.connect(self._opened)
        self._document.changed.connect(self._edited)

    @property
    def searching(self) -> bool:
        return self.search is not None and self.search.running

    @property
    def waiting(self) -> bool:
        """For the worker to load or compile its kernels."""
        running = self._lane.running
        return self.searching and running is not None and running.task is tasks.warm_up

    @property
    def stale(self) -> bool:
        return self.search is not None and self.search.base is not self._document.timetable

    @property
    def can_apply(self) -> bool:
        return bool(self.search and self.search.found) and not self.searching and not self.stale

    def start(self, question: Request | Delay, options: Options) -> None:
        """Raises InputError at once for a question that makes no sense."""
        base = self._document.timetable
        if isinstance(question, Request):
            draft = draft_path(base, question)
        else:
            draft = draft_delay(base, question)
        self._drop()
        search = self.search = Search(question, options, base, draft)
        self._job = Job(
            searches.search,
            (question, options),
            timetable=base,
            progress=search.hear,
            done=search.hear,
            ended=lambda: self._ended(search),
        )
        self._ticker.start()
        self._state.select(None)
        self.started.emit()
        self._publish()
        self._lane.submit(self._job)

    def again(self) -> None:
        if self.search is not None:
            self.start(self.search.question, self.search.options)

    def stop(self) -> None:
        """End the search, keeping the best path so far."""
        if self.search is not None and self.search.running and self._job is not None:
            self.search.cut_short = True
            (self._lane.stop if self.search.found else self._lane.cancel)(self._job)

    def discard(self) -> None:
        self._drop()
        self._publish()

    def apply(self) -> None:
        search = self.search
        if search is None or search.found is None or not self.can_apply:
            return
        train, timetable = search.found.train, search.found.apply(self._document.timetable)
        self.discard()
        verb = "Insert" if isinstance(search.question, Request) else "Delay"
        self._document.edit(f"{verb} {train.name}", timetable)
        self._state.select(train.id)
        self.applied.emit(search)

    def _drop(self) -> None:
        job, self._job, self.search = self._job, None, None
        self._ticker.stop()
        if job is not None:
            self._lane.cancel(job)

    def _ended(self, search: Search) -> None:
        search.running = False
        if search is self.search:
            self._ticker.stop()
            if search.best is None:
                self.search = None
            self._publish()

    def _opened(self) -> None:
        self.discard()
        self._lane.submit(Job(tasks.hold, timetable=self._document.timetable))

    def _edited(self) -> None:
        if self.search is not None:
            self.stop()
            self._publish()

    def _publish(self) -> None:
        search, shown = self.search, self._state.proposal
        if search is None or self.stale:
            self._state.show_proposal(None)
        else:
            trains = search.found.trains if search.found else (search.draft,)
            if shown is None or shown.trains is not trains:
                question = search.question
                window_s = window_of(question) if isinstance(question, Request) else None
                preview = Preview(trains=trains, draft=not search.found, window_s=window_s)
                self._state.show_proposal(preview)
        self.changed.emit()
