"""A path that follows a drag heedless of other trains, with its conflicts."""

from dataclasses import replace

from trainpath.engine.model import Request, Train
from trainpath.engine.rules import Conflict
from trainpath.gui.diagram.scene import Preview
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.jobs import checks
from trainpath.gui.jobs.lane import Job, Lane


class Drafter:
    """The line is drawn at once. Its conflicts follow from a worker, one check at a time."""

    def __init__(self, state: DiagramState, lane: Lane) -> None:
        self._state, self._lane = state, lane
        self._job: Job | None = None

    def show(self, train: Train, request: Request | None = None, caption: str = "") -> None:
        last = self._state.draft
        if last is None or not last.draft:
            last = Preview(trains=(), draft=True)
        self._state.show_draft(replace(last, trains=(train,), request=request, caption=caption))
        if self._job is None:
            self._check(train)

    def clear(self) -> None:
        job, self._job = self._job, None
        if job is not None:
            self._lane.cancel(job)
        if self._state.draft is not None:
            self._state.show_draft(None)

    def _check(self, train: Train) -> None:
        base = self._state.document.timetable

        def done(conflicts: list[Conflict]) -> None:
            if (draft := self._state.draft) is not None and draft.draft:
                checked = base.with_trains([train])
                self._state.show_draft(replace(draft, conflicts=conflicts, checked=checked))
                if draft.trains[0] is not train:
                    self._check(draft.trains[0])

        def ended() -> None:
            if self._job is job:
                self._job = None

        job = self._job = Job(checks.draft_conflicts, (train,), base, done, ended=ended)
        self._lane.submit(job)
