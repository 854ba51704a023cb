"""What other bounds would buy."""

from collections.abc import Callable

from trainpath.engine.transfers.freedom import Variant, variants
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.features.transfers import tasks
from trainpath.gui.features.transfers.form import SyncForm
from trainpath.gui.jobs.lane import Lane
from trainpath.gui.shell.study_panels import LongStudyPanel
from trainpath.gui.widgets.basics import label, scrolling, side_by_side
from trainpath.gui.widgets.rows import Row, RowList

_ABOUT = (
    "Synchronises again with less or more freedom in dwells, headways, runs and turnrounds, each "
    "for the time to search. It changes nothing."
)


class FreedomPage(LongStudyPanel):
    def __init__(
        self, state: DiagramState, lane: Lane, form: SyncForm, complain: Callable[[str], None]
    ) -> None:
        super().__init__(state, lane, "Compare bounds", primary=False)
        self._form, self._complain, self.rows = form, complain, RowList(state)
        self.rows.setAccessibleName("Waits under other bounds")
        side = scrolling(label(_ABOUT, "muted"), self.run_button, self.bar, top_px=8)
        side.setFixedWidth(280)
        side_by_side(self, (0, 0, 0, 0), (self.rows, 1), (side, 0))
        state.document.changed.connect(self._forget)

    def run(self) -> None:
        with self.checking_input():
            settings, seconds = self._form.read(), self._form.time_limit_s()
            self.rows.show_rows([Row("Mean wait under these bounds", "Change", heading=True)])
            self.show_running(0, len(list(variants(settings))))
            self.ask(tasks.freedom, settings, seconds, progress=self._found)

    def complain(self, text: str) -> None:
        self._complain(text)

    def _forget(self) -> None:
        self.cancel()
        self.rows.show_rows([])

    def _found(self, variant: Variant) -> None:
        row = Row(variant.name, "cannot be met", variant.reason)
        if waits := variant.waits:
            change = f"{-variant.gain_percent:+z.1f}".replace("-", "−")
            figures = f"{waits.mean_s:.0f} s, {waits.just_missed_percent:.0f} % just miss"
            row = Row(f"{variant.name}: {figures}", f"{change} %")
        self.rows.show_rows([*self.rows.rows, row])
        self.bar.setValue(self.bar.value() + 1)
