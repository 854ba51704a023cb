"""What the simulation's pages share: one job at a time, whose result goes with any edit."""

from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import QProgressBar, QSizePolicy, QWidget

from trainpath.engine.model import InputError
from trainpath.gui.diagram.scene import Layer
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.jobs.lane import Job, Lane
from trainpath.gui.widgets.basics import button, column, label, padded, row
from trainpath.gui.widgets.conditions import ConditionsForm
from trainpath.gui.widgets.rows import Row, ShortList

_STEPS = 1000
_STARTING = "Laying out the line. The very first time, this can take a minute."


class StudyPage(QWidget):
    """A page fills `controls` and `results`."""

    invitation = ""
    keeps_part = False  # whether Stop leaves a result

    def __init__(self, state: DiagramState, lane: Lane, conditions: ConditionsForm) -> None:
        super().__init__()
        self.state, self._lane, self.conditions = state, lane, conditions
        self._job: Job | None = None
        self._layer: Layer | None = None
        self._in_front = False
        self.controls, self.results = QWidget(), QWidget()
        self.error, self.verdict = label(role="error"), label(role="heading")
        self.detail, self.bar = label(role="muted"), QProgressBar(textVisible=False)
        self.stop_button = button("Stop", self.stop)
        self._running = row(self.bar, self.stop_button)
        self._running.hide()
        self.verdict.setIndent(0)
        self.bar.setRange(0, _STEPS)
        layout = column(self)
        layout.addWidget(
            padded(self.controls, self.error, self._running, self.verdict, self.detail)
        )
        self.rows = ShortList(state)
        self.rows.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.rows.setAccessibleName("Findings")
        layout.addWidget(self.rows)
        layout.addWidget(padded(self.results))
        state.document.changed.connect(self._edited)
        state.document.opened.connect(self.clear)

    @property
    def busy(self) -> bool:
        return self._job is not None

    def run(self) -> None:
        """What Return does in a field."""
        raise NotImplementedError

    def stop(self) -> None:
        if self._job is not None and self.keeps_part and self.bar.value():
            self._lane.stop(self._job)
        else:
            self.clear()

    def clear(self) -> None:
        if self._job is not None:
            self._lane.cancel(self._job)
        self.error.hide()
        self.results.hide()
        self.show_rows()
        self.draw(None)
        self.say("", self.invitation)

    def set_in_front(self, in_front: bool) -> None:
        """Only the page in front draws on the diagram."""
        self._in_front = in_front
        self.setVisible(in_front)
        self.draw(self._layer)

    def draw(self, layer: Layer | None) -> None:
        self._layer = layer
        self.state.show_layer(type(self).__name__, layer if self._in_front else None)

    def show_rows(self, *rows: Row) -> None:
        self.rows.show_rows(rows)
        self.rows.setVisible(bool(rows))

    def reveal(self, span_s: tuple[int, int] | None) -> None:
        if span_s is not None:
            self.state.wanted_in_view.emit(span_s, (0.0, 1.0), False)

    def say(self, verdict: str, detail: str) -> None:
        for part, text in (self.verdict, verdict), (self.detail, detail):
            part.setText(text)
            part.setVisible(bool(text))

    def start(
        self,
        task: Callable[..., object],
        read: Callable[[], tuple[object, ...]],
        done: Callable[..., None],
    ) -> None:
        """`read` gives the task's arguments, and `done` gets them after the result."""
        try:
            arguments = read()
        except InputError as error:
            self._complain(str(error))
            return

        def finished(result: Any) -> None:
            done(result, *arguments)

        self.clear()
        held = self.state.document.timetable
        self._job = Job(task, arguments, held, finished, self._heard, self._failed, self._ended)
        self._lane.submit(self._job)
        self.bar.setValue(0)
        self._running.show()
        self.say("", _STARTING)

    def _heard(self, share: float) -> None:
        self.bar.setValue(max(1, round(share * _STEPS)))
        self.say("", f"Running: {100 * share:.0f} %")

    def _failed(self, text: str) -> None:
        self.say("", "")
        self._complain(text)

    def _complain(self, text: str) -> None:
        self.error.setText(text)
        self.error.show()

    def _ended(self) -> None:
        self._job = None
        self._running.hide()

    def _edited(self) -> None:
        if self.busy or not self.verdict.isHidden():
            self.clear()
            self.say("", "The timetable has changed. Run again to see what that does.")
