"""What other bounds would buy."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QWidget

from trainpath.engine.model import InputError
from trainpath.engine.transfers.freedom import Variant, variants
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.features.transfers import tasks
from trainpath.gui.features.transfers.form import SyncForm
from trainpath.gui.jobs.lane import Job, Lane
from trainpath.gui.widgets.basics import button, label, scrolling
from trainpath.gui.widgets.rows import Row, RowList

_ABOUT = (
    "Synchronises again with less or more freedom in dwells, headways, runs and turnrounds, each "
    "for the time to search. It changes nothing."
)


class FreedomPage(QWidget):
    def __init__(
        self, state: DiagramState, lane: Lane, form: SyncForm, complain: Callable[[str], None]
    ) -> None:
        super().__init__()
        self._state, self._lane, self._form, self._complain = state, lane, form, complain
        self._job: Job | None = None
        self.rows, self._bar = RowList(state), QProgressBar(textVisible=False)
        self.rows.setAccessibleName("Waits under other bounds")
        self.run_button = button("Compare bounds", self._run_or_stop)
        self._bar.hide()
        side = scrolling(label(_ABOUT, "muted"), self.run_button, self._bar, top_px=8)
        side.setFixedWidth(280)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.rows, 1)
        layout.addWidget(side)
        state.document.changed.connect(self._forget)

    @property
    def busy(self) -> bool:
        return self._job is not None

    def stop(self) -> bool:
        if self._job is not None:
            self._lane.stop(self._job)
            return True
        return False

    def _forget(self) -> None:
        if self._job is not None:
            self._lane.cancel(self._job)
        self.rows.show_rows([])

    def _run_or_stop(self) -> None:
        if self.stop():
            return
        try:
            settings, seconds = self._form.read(), self._form.time_limit_s()
        except InputError as error:
            self._complain(str(error))
            return
        self.rows.show_rows([Row("Mean wait under these bounds", "Change", heading=True)])
        self._bar.setRange(0, len(list(variants(settings))))
        self._bar.setValue(0)
        self._bar.show()
        self.run_button.setText("Stop")
        job = Job(tasks.freedom, (settings, seconds), self._state.document.timetable)
        self._job = self._lane.submit(
            replace(job, progress=self._found, failed=self._complain, ended=self._ended)
        )

    def _found(self, variant: Variant) -> None:
        row = Row(variant.name, "cannot be met", variant.reason)
        if waits := variant.waits:
            change = f"{-variant.gain_percent:+z.1f}".replace("-", "−")
            text = (
                f"{variant.name}: {waits.mean_s:.0f} s, {waits.just_missed_percent:.0f} % just miss"
            )
            row = Row(text, f"{change} %")
        self.rows.show_rows([*self.rows.rows, row])
        self._bar.setValue(self._bar.value() + 1)

    def _ended(self) -> None:
        self._job = None
        self._bar.hide()
        self.run_button.setText("Compare bounds")
