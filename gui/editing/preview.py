"""An edit that is still in hand, drawn over the diagram with its conflicts."""

from dataclasses import replace

from trainpath.engine.model import Timetable, Train
from trainpath.engine.rules import Conflict
from trainpath.gui.diagram.scene import Preview
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.jobs import tasks
from trainpath.gui.jobs.lane import Job, Lane
from trainpath.gui.jobs.latest import Latest


class EditPreview:
    """It checks the whole edited timetable, since links and marks change with a train's route."""

    def __init__(self, state: DiagramState, lane: Lane) -> None:
        self._state, self._checks = state, Latest(lane, lambda: None)
        self._shown: Preview | None = None

    def show(self, edited: Timetable, train: Train, caption: str) -> None:
        def checked(conflicts: list[Conflict]) -> None:
            if self._shown is not None:
                self._put(replace(self._shown, conflicts=conflicts, checked=edited))

        last = self._shown or Preview(trains=(), draft=True)
        self._put(replace(last, trains=(train,), caption=caption))
        self._checks.ask(Job(tasks.draft_conflicts, (train,), edited, checked))

    def clear(self) -> None:
        self._checks.cancel()
        if self._shown is not None:
            self._put(None)

    def _put(self, preview: Preview | None) -> None:
        self._shown = preview
        self._state.show_draft(preview)
