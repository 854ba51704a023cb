"""An edit that is still in hand, drawn over the diagram with its conflicts and its cost."""

from dataclasses import replace

from trainpath.engine.model import Timetable, Train
from trainpath.engine.rules import Conflict
from trainpath.gui.diagram.scene import Preview
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.features.editing.costing import costing
from trainpath.gui.features.editing.edits import Edit
from trainpath.gui.jobs import checks
from trainpath.gui.jobs.lane import Job, Lane
from trainpath.gui.jobs.latest import Latest
from trainpath.gui.wording import run_times


class EditPreview:
    """It checks the whole edited timetable, since links and marks change with a train's route."""

    def __init__(self, state: DiagramState, lane: Lane) -> None:
        self._state, self._checks = state, Latest(lane)
        self._costs = Latest(lane)
        self._shown: Preview | None = None
        self._heading = self._cost = ""

    def show(self, before: Timetable, edit: Edit, train: Train) -> None:
        """The last cost and conflicts stay on show until the new ones are known."""
        edited, self._heading = edit.timetable, f"{edit.name}\n{run_times(train)}"

        def checked(conflicts: list[Conflict]) -> None:
            if self._shown is not None:
                self._put(replace(self._shown, conflicts=conflicts, checked=edited))

        def priced(cost: str) -> None:
            self._cost = cost
            if self._shown is not None:
                self._put(replace(self._shown, caption=f"{self._heading}\n{cost}"))

        last = self._shown or Preview(trains=(), draft=True)
        self._put(replace(last, trains=(train,), caption=f"{self._heading}\n{self._cost or '…'}"))
        self._checks.ask(Job(checks.draft_conflicts, (train,), edited, checked))
        self._costs.ask(costing(before, edit, priced))

    def clear(self) -> None:
        self._checks.cancel()
        self._costs.cancel()
        self._cost = ""
        if self._shown is not None:
            self._put(None)

    def _put(self, preview: Preview | None) -> None:
        self._shown = preview
        self._state.show_draft(preview)
