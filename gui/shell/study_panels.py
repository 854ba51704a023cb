"""What the studies' panels and pages share: one job at a time, and a line for what is wrong."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from PySide6.QtWidgets import QProgressBar, QWidget

from trainpath.engine.model import InputError
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.jobs.lane import Job, Lane
from trainpath.gui.jobs.latest import Latest
from trainpath.gui.widgets.basics import button, label, show_text
from trainpath.gui.wording import GETTING_READY


class StudyPanel(QWidget):
    def __init__(self, state: DiagramState, lane: Lane) -> None:
        super().__init__()
        self.state, self._lane, self.jobs = state, lane, Latest(lane, self.ended)
        self.is_on = False
        self.error = label(role="error")
        self.error.hide()

    @property
    def busy(self) -> bool:
        return not self.jobs.settled

    def switch(self, on: bool) -> None:
        """Follow the opening and closing of the dock."""
        if on != self.is_on:
            self.is_on = on
            self.evaluate()

    def evaluate(self) -> None:
        """Work out whatever needs no button; while the panel is off, take it off the diagram."""

    def go_back(self) -> bool:
        """Esc: stop or put away something, and say whether there was anything."""
        return False

    def ask(
        self,
        task: Callable[..., object],
        *arguments: object,
        done: Callable[[Any], None] = lambda _: None,
        progress: Callable[[Any], None] = lambda _: None,
        failed: Callable[[str], None] | None = None,
    ) -> None:
        """Run a task on the open timetable. A failure is a complaint, unless `failed` takes it."""
        timetable = self.state.document.timetable
        self.jobs.ask(Job(task, arguments, timetable, done, progress, failed or self.complain))

    def cancel(self) -> None:
        self.jobs.cancel()
        self.ended()

    def ended(self) -> None:
        """Called when the job is over, however it ended."""

    def once_ready(self, text: str) -> str:
        """What to say of a job just begun, unless its worker is still compiling."""
        return text if self._lane.worker.ready else GETTING_READY

    def complain(self, text: str) -> None:
        show_text(self.error, text)

    @contextmanager
    def checking_input(self) -> Iterator[None]:
        """Bad input leaves the block, and becomes a complaint."""
        try:
            yield
        except InputError as error:
            self.complain(str(error))


class LongStudyPanel(StudyPanel):
    """A study that is run by a button. Meanwhile a bar shows, and the button says Stop."""

    def __init__(self, state: DiagramState, lane: Lane, text: str, *, primary: bool = True) -> None:
        super().__init__(state, lane)
        self._run_text, self.bar = text, QProgressBar(textVisible=False)
        self.run_button = button(text, self._run_or_stop, primary=primary)
        self.bar.hide()

    def run(self) -> None:
        raise NotImplementedError

    def stop(self) -> bool:
        """Have the job finish with what it has, and say whether one was running."""
        return self.jobs.stop()

    def go_back(self) -> bool:
        return self.stop()

    def show_running(self, first: int, last: int) -> None:
        self.bar.setRange(first, last)
        self.bar.setValue(first)
        self.bar.show()
        self.run_button.setText("Stop")

    def ended(self) -> None:
        self.bar.hide()
        self.run_button.setText(self._run_text)

    def _run_or_stop(self) -> None:
        if not self.stop():
            self.run()
