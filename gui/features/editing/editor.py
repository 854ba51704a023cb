"""What the diagram's handles, the table of times and the dialogs share."""

from collections import Counter
from collections.abc import Callable

from PySide6.QtCore import QObject, Signal

from trainpath.engine.model import InputError, Timetable, Train
from trainpath.gui.features.editing import edits
from trainpath.gui.features.editing.costing import costing
from trainpath.gui.features.editing.edits import Edit
from trainpath.gui.jobs.latest import Latest
from trainpath.gui.shell import Shell
from trainpath.gui.wording import counted

USUAL_DWELL_S = 60


class Editor(QObject):
    call_changed = Signal()

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell.widget)
        self.shell, self.state = shell, shell.state
        self.snap_s = shell.settings.snap_s
        self.copy_by_s = 1800  # as far as the last copy was dragged
        self._costs = Latest(shell.pool.drafts)
        self._call: tuple[tuple[str, tuple[str, ...]], int] | None = None

    @property
    def timetable(self) -> Timetable:
        return self.shell.document.timetable

    @property
    def on_show(self) -> Train | None:
        """The selected train, as it lies during a drag."""
        train, draft = self.state.selected, self.state.draft
        if train and draft and draft.trains and draft.trains[0].id == train.id:
            return draft.trains[0]
        return train

    @property
    def call(self) -> int | None:
        """The position of the current call: the table's row, and the filled handle."""
        train = self.on_show
        if train is None or self._call is None or self._call[0] != (train.id, train.route):
            return None
        return self._call[1]

    def choose_call(self, position: int) -> None:
        if (train := self.on_show) and position != self.call:
            self._call = (train.id, train.route), position
            self.call_changed.emit()

    def snapped_s(self, time_s: float) -> int:
        return self.snap_s * round(time_s / self.snap_s)

    def commit(self, edit: Edit, *, reveal: bool = False) -> None:
        """One undo step, unless it changes nothing. Its train ends up selected."""
        before = self.timetable
        if edit.timetable == before:
            return
        removed = ""
        if len(edit.timetable.links) < len(before.links):
            gone = Counter(link.kind for link in {*before.links} - {*edit.timetable.links})
            removed = f" Also removed: {', '.join(counted(n, kind) for kind, n in gone.items())}."
        self.shell.document.edit(edit.name, edit.timetable)
        selected = self.state.selected
        if edit.subject is not None and (selected is None or selected.id != edit.subject):
            self.state.select(edit.subject)
        if reveal and edit.subject is not None:
            train, axis = edit.timetable.train(edit.subject), self.state.axis
            whole = axis is not None and all(station in axis.index for station in train.route)
            shown = [k for k, at in enumerate(train.route) if axis and at in axis.index]
            first = shown[0] if shown and not whole else None
            self.state.reveal_run(train, slice(first, None if first is None else first + 1))
        self.shell.say(told := f"{edit.name}.{removed}")

        def priced(cost: str) -> None:
            if self.shell.said == told:
                self.shell.say(f"{edit.name}. {cost}.{removed}")

        self._costs.ask(costing(before, edit, priced))

    def on_selected(
        self, make: Callable[[Timetable, Train], Edit], *, reveal: bool = False
    ) -> None:
        """For a key or a menu entry, which has no place of its own for a complaint."""
        if train := self.state.selected:
            try:
                self.commit(make(self.timetable, train), reveal=reveal)
            except InputError as error:
                self.shell.complain(str(error))

    def toggle_stop(self, position: int) -> None:
        def make(timetable: Timetable, train: Train) -> Edit:
            dwell_s = None if train.calls[position].stands else USUAL_DWELL_S
            return edits.stop(timetable, train, position, dwell_s)

        self.on_selected(make)

    def nudge(self, steps: int) -> None:
        self.on_selected(
            lambda timetable, train: edits.shift(timetable, train, steps * self.snap_s)
        )

    def duplicate(self) -> None:
        def make(timetable: Timetable, train: Train) -> Edit:
            # A copy that lay exactly on another train could not be seen.
            taken_s = {t.departure_s for t in timetable.trains if t.route == train.route}
            by_s = self.copy_by_s
            while train.departure_s + by_s in taken_s:
                by_s += self.copy_by_s
            return edits.copy(timetable, train, by_s)

        self.on_selected(make, reveal=True)
