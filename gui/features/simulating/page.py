"""What the simulation's pages share: one job at a time, whose result goes with any edit."""

from collections.abc import Callable

from PySide6.QtWidgets import QProgressBar, QSizePolicy, QWidget

from trainpath.gui.diagram.scene import Layer
from trainpath.gui.shell import Shell
from trainpath.gui.shell.study_panels import StudyPanel
from trainpath.gui.widgets.basics import button, label, padded, row, show_text, stack
from trainpath.gui.widgets.conditions import ConditionsForm
from trainpath.gui.widgets.rows import Row, ShortList

_STEPS = 1000
_STARTING = "Laying out the line. The very first time, this can take a minute."


class SimulationPage(StudyPanel):
    """Runs one kind of simulation. A subclass fills `controls` and `results`."""

    invitation = ""
    keeps_part = False  # whether Stop leaves a result

    def __init__(self, shell: Shell, conditions: ConditionsForm) -> None:
        super().__init__(shell.state, shell.pool.studies)
        self.conditions = conditions
        self._layer: Layer | None = None
        self._in_front = False
        self.controls, self.results = QWidget(), QWidget()
        self.verdict, self.detail = label(role="heading"), label(role="muted")
        self.bar = QProgressBar(maximum=_STEPS, textVisible=False)
        self.stop_button = button("Stop", self.stop)
        self._running = row(self.bar, self.stop_button)
        self._running.hide()
        self.verdict.setIndent(0)
        self.rows = ShortList(self.state)
        self.rows.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.rows.setAccessibleName("Findings")
        head = padded(self.controls, self.error, self._running, self.verdict, self.detail)
        stack(self, head, self.rows, padded(self.results))
        shell.document.changed.connect(self._edited)
        shell.document.opened.connect(self.clear)

    def run(self) -> None:
        """What Return does in a field."""
        raise NotImplementedError

    def stop(self) -> None:
        if self.busy and self.keeps_part and self.bar.value():
            self.jobs.stop()
        else:
            self.clear()

    def clear(self) -> None:
        self.cancel()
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
        show_text(self.verdict, verdict)
        show_text(self.detail, detail)

    def start(
        self, task: Callable[..., object], *arguments: object, done: Callable[..., None]
    ) -> None:
        """`done` gets the result, and then the task's arguments."""

        def finished(result: object) -> None:
            done(result, *arguments)

        self.clear()
        self.ask(task, *arguments, done=finished, progress=self._heard, failed=self._failed)
        self.bar.setValue(0)
        self._running.show()
        self.say("", _STARTING)

    def ended(self) -> None:
        self._running.hide()

    def _heard(self, share: float) -> None:
        self.bar.setValue(max(1, round(share * _STEPS)))
        self.say("", f"Running: {100 * share:.0f} %")

    def _failed(self, text: str) -> None:
        self.say("", "")
        self.complain(text)

    def _edited(self) -> None:
        if self.busy or not self.verdict.isHidden():
            self.clear()
            self.say("", "The timetable has changed. Run again to see what that does.")
