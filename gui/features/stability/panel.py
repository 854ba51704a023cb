"""The panel that runs a stability study and shows it."""

from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QWidget

from trainpath.engine.model import InputError
from trainpath.engine.simulation.stability import Stability
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.features.stability import tasks
from trainpath.gui.features.stability.form import SettingsForm
from trainpath.gui.features.stability.plots import Plots
from trainpath.gui.jobs.lane import Job, Lane
from trainpath.gui.shell.saving import Saver
from trainpath.gui.widgets.basics import MARGIN_PX, button, column, label, padded, row, scrolling
from trainpath.gui.widgets.fields import Choice
from trainpath.gui.widgets.plot import Legend, series_ink
from trainpath.gui.wording import GETTING_READY, counted

_FORM_PX = 310
_PURPOSE = (
    "Advice is asked for again and again as random days unfold, looking so many minutes ahead. "
    "The plots show how often it changes the order of trains, and what a price on such changes "
    "costs in delay."
)


class StabilityPanel(QWidget):
    """A result outlives an edit, since it took long; it is then marked as out of date."""

    def __init__(self, state: DiagramState, lane: Lane, saver: Saver) -> None:
        super().__init__()
        self._state, self._lane, self._saver = state, lane, saver
        self._theme, self._studied = state.theme, state.document.timetable
        self._shown = self._studied
        self._job: Job | None = None
        self.result: Stability | None = None
        self.form, self.bar = SettingsForm(), QProgressBar(textVisible=False)
        self.run_button = button("Run study", self._run_or_stop, primary=True)
        self.export_button = button("Export CSV…", self._export)
        self.error, self.status = label(role="error"), label(role="muted")
        self.checkpoint, self.day = Choice(), Choice()
        self.summary, self._purpose = label(), label(_PURPOSE, "muted")
        self._legend, self._view = Legend(), QWidget()
        self.plots = Plots(scrolling(self.summary))
        self._lay_out()
        self.form.submitted.connect(self._run)
        self.checkpoint.activated.connect(self._draw)
        self.day.activated.connect(self._draw)
        state.changed.connect(self._follow_theme)
        state.document.changed.connect(self._follow_document)
        state.document.opened.connect(self._start_afresh)
        self._start_afresh()

    @property
    def busy(self) -> bool:
        return self._job is not None

    def stop(self) -> bool:
        if self._job is None:
            return False
        self.status.setText("Stopping…")
        self._lane.stop(self._job)
        return True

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
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 4, MARGIN_PX, 8)
        layout.addWidget(left)
        layout.addWidget(self._view, 1)
        layout.addWidget(self._purpose, 1)
        self.setFocusProxy(self.run_button)

    def _start_afresh(self) -> None:
        if self._job is not None:
            self._lane.cancel(self._job)
        self.form.stations.set_values(())
        self.error.hide()
        self._ended()
        self._show(None)
        self._follow_document()

    def _follow_document(self) -> None:
        self.form.stations.follow(self._state.document.timetable.network)
        if self.result is not None:
            self._summarise(self.result)

    def _follow_theme(self) -> None:
        if self._state.theme is not self._theme:
            self._theme = self._state.theme
            self._draw()

    def _run_or_stop(self) -> None:
        if not self.stop():
            self._run()

    def _run(self) -> None:
        if self.busy:
            return
        try:
            settings = self.form.read()
        except InputError as error:
            self._complain(str(error))
            return
        self._studied = timetable = self._state.document.timetable
        self.error.hide()
        self.bar.setRange(0, settings.runs * len(settings.policies))
        self.bar.setValue(0)
        self.status.setText("Starting…" if self._lane.worker.ready else GETTING_READY)
        self.bar.show()
        self.status.show()
        self.run_button.setText("Stop")
        self._job = self._lane.submit(
            Job(
                tasks.study,
                (settings,),
                timetable,
                self._show,
                self._progress,
                self._complain,
                self._ended,
            )
        )

    def _progress(self, done: int) -> None:
        self.bar.setValue(done)
        self.status.setText(f"{done} of {counted(self.bar.maximum(), 'run')}")

    def _ended(self) -> None:
        self._job = None
        self.bar.hide()
        self.status.hide()
        self.run_button.setText("Run study")

    def _complain(self, text: str) -> None:
        self.error.setText(text)
        self.error.show()

    def _show(self, result: Stability | None) -> None:
        self.result, self._shown = result, self._studied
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
        if self._shown is not self._state.document.timetable:
            lines.insert(0, "The timetable has changed since this study.")
        self.summary.setText("\n".join(lines))

    def _draw(self) -> None:
        if (result := self.result) is None:
            return
        theme = self._state.theme
        self.plots.show_result(
            result, self.checkpoint.currentIndex(), self.day.currentIndex(), theme
        )
        minutes = (figures.policy.horizon_min for figures in result.horizons)
        self._legend.show_keys([(f"{m} min", series_ink(theme, k)) for k, m in enumerate(minutes)])

    def _export(self) -> None:
        saver, result = self._saver, self.result
        if path := saver.ask_target("Export stability", {".csv": "CSV table"}, "-stability"):
            saver.write(
                tasks.export, path, result, done=lambda _: saver.told.emit(f"Exported {path.name}")
            )
