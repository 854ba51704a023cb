"""A path that follows a drag heedless of other trains, with its conflicts."""

from dataclasses import replace

from trainpath.engine.model import Request, Train
from trainpath.engine.rules import Conflict
from trainpath.gui.diagram.scene import Preview
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.jobs import checks
from trainpath.gui.jobs.lane import Job, Lane
from trainpath.gui.jobs.latest import Latest


class Drafter:
    """The line is drawn at once. Its conflicts follow from a worker, one check at a time."""

    def __init__(self, state: DiagramState, lane: Lane) -> None:
        self._state, self._checks = state, Latest(lane)

    def show(self, train: Train, request: Request | None = None, caption: str = "") -> None:
        last = self._state.draft
        if last is None or not last.draft:
            last = Preview(trains=(), draft=True)
        self._state.show_draft(replace(last, trains=(train,), request=request, caption=caption))
        base = self._state.document.timetable

        def done(conflicts: list[Conflict]) -> None:
            if (draft := self._state.draft) is not None and draft.draft:
                checked = base.with_trains([train])
                self._state.show_draft(replace(draft, conflicts=conflicts, checked=checked))

        self._checks.ask(Job(checks.draft_conflicts, (train,), base, done))

    def clear(self) -> None:
        self._checks.cancel()
        if self._state.draft is not None:
            self._state.show_draft(None)
