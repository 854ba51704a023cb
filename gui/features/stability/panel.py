"""The panel that runs a stability study and shows it."""

from functools import partial

from PySide6.QtWidgets import QHBoxLayout, QWidget

from trainpath.engine.model import Timetable
from trainpath.engine.simulation.stability import Stability
from trainpath.gui.features.stability import tasks
from trainpath.gui.features.stability.form import StabilityForm
from trainpath.gui.features.stability.plots import StabilityPlots
from trainpath.gui.shell import Shell
from trainpath.gui.shell.study_panels import LongStudyPanel
from trainpath.gui.widgets.basics import (
    MARGIN_PX,
    button,
    column,
    label,
    padded,
    row,
    scrolling,
    show_text,
    side_by_side,
)
from trainpath.gui.widgets.fields import Choice
from trainpath.gui.widgets.plot import Legend, series_ink
from trainpath.gui.wording import counted

_FORM_PX = 310
_PURPOSE = (
    "Advice is asked for again and again as random days unfold, looking so many minutes ahead. "
    "The plots show how often it changes the order of trains, and what a price on such changes "
    "costs in delay."
)


class StabilityPanel(LongStudyPanel):
    """Runs and plots a study. Its result outlives an edit, and is then marked as out of date."""

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell.state, shell.pool.studies, "Run study")
        self._saver, self._studied = shell.saver, shell.document.timetable
        self.result: Stability | None = None
        self.form, self.status = StabilityForm(), label(role="muted")
        self.export_button = button("Export CSV…", self._export)
        self.checkpoint, self.day = Choice(), Choice()
        self.summary, self._purpose = label(), label(_PURPOSE, "muted")
        self._legend, self._view = Legend(), QWidget()
        self.plots = StabilityPlots(scrolling(self.summary))
        self._lay_out()
        self.form.submitted.connect(self.run)
        self.checkpoint.activated.connect(self._draw)
        self.day.activated.connect(self._draw)
        shell.state.theme_changed.connect(self._draw)
        shell.document.changed.connect(self._follow_document)
        shell.document.opened.connect(self._start_afresh)
        self._start_afresh()

    def run(self) -> None:
        if self.busy:
            return
        with self.checking_input():
            settings, done = self.form.read(), partial(self._show, self.state.document.timetable)
            self.error.hide()
            self.show_running(0, settings.runs * len(settings.policies))
            show_text(self.status, self.once_ready("Starting…"))
            self.ask(tasks.study, settings, done=done, progress=self._progress)

    def stop(self) -> bool:
        if self.busy:
            self.status.setText("Stopping…")
        return super().stop()

    def ended(self) -> None:
        super().ended()
        self.status.hide()

    def _lay_out(self) -> None:
        left = QWidget()
        left.setFixedWidth(_FORM_PX)
        inner, buttons = column(left), row(self.run_button, self.export_button)
        inner.addWidget(scrolling(self.form), 1)
        inner.addWidget(padded(self.error, self.bar, self.status, buttons))
        self.checkpoint.setAccessibleName("Checkpoint")
        self.checkpoint.setMinimumContentsLength(28)
        self.day.setAccessibleName("Day whose Solution IDs are shown")
        top = QHBoxLayout()
        for widget in label("Checkpoint", "muted", wrap=False), self.checkpoint, self.day:
            top.addWidget(widget)
        top.addWidget(self._legend, 1)
        view = column(self._view)
        view.addLayout(top)
        view.addWidget(self.plots, 1)
        side_by_side(self, (0, 4, MARGIN_PX, 8), (left, 0), (self._view, 1), (self._purpose, 1))
        self.setFocusProxy(self.run_button)

    def _start_afresh(self) -> None:
        self.cancel()
        self.form.stations.set_values(())
        self.error.hide()
        self._show(self.state.document.timetable, None)
        self._follow_document()

    def _follow_document(self) -> None:
        self.form.stations.follow(self.state.document.timetable.network)
        if self.result is not None:
            self._summarise(self.result)

    def _progress(self, done: int) -> None:
        self.bar.setValue(done)
        self.status.setText(f"{done} of {counted(self.bar.maximum(), 'run')}")

    def _show(self, studied: Timetable, result: Stability | None) -> None:
        self.result, self._studied = result, studied
        self._view.setVisible(result is not None)
        self._purpose.setVisible(result is None)
        self.export_button.setEnabled(result is not None)
        if result is None:
            return
        # Begin where and when there is most to see.
        places = range(len(result.checkpoints))
        place = max(
            places, key=lambda k: sum(f.checkpoints[k].nri.mean or 0 for f in result.horizons)
        )
        day = max(
            range(result.runs),
            key=lambda n: sum(sum(f.checkpoints[place].nrr[n]) for f in result.horizons),
        )
        self.checkpoint.clear()
        self.checkpoint.addItems(result.checkpoints)
        self.checkpoint.setCurrentIndex(place)
        self.day.clear()
        self.day.addItems([f"Day {n + 1}" for n in range(result.runs)])
        self.day.setCurrentIndex(day)
        self._summarise(result)
        self._draw()

    def _summarise(self, result: Stability) -> None:
        loop = "closed" if result.horizons[0].policy.closed else "open"
        lines = [
            f"All checkpoints, {counted(result.runs, 'day')}, {loop} loop",
            *(
                f"{f.policy.horizon_min} min: NRI {f.nri.text()}, delay {f.delay_s.text(0)} s"
                for f in result.horizons
            ),
            "± and whiskers: 95 % confidence.",
        ]
        if unanswered := sum(figures.unanswered for figures in result.horizons):
            lines.append(f"No plan was found at {counted(unanswered, 'stage')}.")
        if self._studied is not self.state.document.timetable:
            lines.insert(0, "The timetable has changed since this study.")
        self.summary.setText("\n".join(lines))

    def _draw(self) -> None:
        if (result := self.result) is None:
            return
        theme, checkpoint = self.state.theme, self.checkpoint.currentIndex()
        self.plots.show_result(result, checkpoint, self.day.currentIndex(), theme)
        minutes = (figures.policy.horizon_min for figures in result.horizons)
        self._legend.show_keys([(f"{m} min", series_ink(theme, k)) for k, m in enumerate(minutes)])

    def _export(self) -> None:
        saver, result = self._saver, self.result
        if path := saver.ask_target("Export stability", {".csv": "CSV table"}, "-stability"):
            saver.write(
                tasks.export, path, result, done=lambda _: saver.told.emit(f"Exported {path.name}")
            )
