"""The panel that asks how many more paths fit, and shows them on the diagram."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QLineEdit

from trainpath.engine.analysis.filling import LOWER_BOUND_NOTE, Filling
from trainpath.engine.insertion import draft_path
from trainpath.engine.model import Network, Request, Train, parse_window
from trainpath.gui.diagram.derived import Derived
from trainpath.gui.diagram.layers import stops
from trainpath.gui.diagram.scene import Frame, Layer
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.diagram.traces import Traces
from trainpath.gui.features.capacity import tasks
from trainpath.gui.features.capacity.heat import TRAIN_STRENGTH
from trainpath.gui.jobs.lane import Lane
from trainpath.gui.shell.study_panels import LongStudyPanel
from trainpath.gui.widgets.basics import button, column, form, label, padded, row, show_text
from trainpath.gui.widgets.canvas import Canvas
from trainpath.gui.widgets.fields import Choice, StationField
from trainpath.gui.widgets.rows import Row, RowList
from trainpath.gui.wording import counted, journey, minute

_REFRESH_MS = 250


class SparePanel(LongStudyPanel):
    """Counts further paths. They hold only for the timetable as it was: any edit drops them."""

    def __init__(self, state: DiagramState, lane: Lane) -> None:
        super().__init__(state, lane, "Count paths")
        self.paths: list[Train] = []
        self._network = Network()
        self._refresh = QTimer(self, singleShot=True, interval=_REFRESH_MS)
        self.origin, self.destination = StationField(self._network), StationField(self._network)
        self.category, self.span = Choice(), QLineEdit("06:00-22:00")
        self.add_button = button("Add to timetable", self._add)
        self.verdict, self.detail = label(role="heading"), label(role="muted")
        self.rows = RowList(state)
        self._lay_out()
        for field in self.origin, self.destination, self.span:
            field.returnPressed.connect(self.run)
        self._refresh.timeout.connect(self._show_progress)
        state.document.opened.connect(self._start_afresh)
        state.document.changed.connect(self._follow_document)
        state.corridor_changed.connect(self._suggest_ends)
        self._start_afresh()
        self._follow_document()

    def switch(self, on: bool) -> None:
        if not on:
            self.clear()

    def go_back(self) -> bool:
        """Stop counting, or else take the paths off the diagram."""
        if self.stop():
            return True
        if had_paths := bool(self.paths):
            self.clear()
        return had_paths

    def run(self) -> None:
        self.clear()
        with self.checking_input():
            earliest_s, latest_s = parse_window(self.span.text())
            request = Request(
                origin=self.origin.station(),
                destination=self.destination.station(),
                earliest_s=earliest_s,
                latest_s=latest_s,
                category=self.category.currentText(),
            )
            done = partial(self._done, draft_path(self.state.document.timetable, request))
            self.ask(tasks.fill, request, done=done, progress=self._found)
            self.show_running(earliest_s, latest_s + 1)
            self._show("Counting…", self.once_ready(""))

    def ended(self) -> None:
        super().ended()
        self._refresh.stop()
        self.add_button.setEnabled(bool(self.paths))
        if self.verdict.text() == "Counting…":
            self._show("Stopped", "")

    def complain(self, text: str) -> None:
        self.paths = []
        self._show("", "")
        super().complain(text)

    def clear(self) -> None:
        self.cancel()
        self.paths = []
        self.error.hide()
        self._show("", "Counts the further paths that fit without moving any train.")

    def _lay_out(self) -> None:
        fields = form(
            ("From", self.origin),
            ("To", self.destination),
            ("Type", self.category),
            ("Leaving", self.span),
        )
        buttons = row(self.run_button, self.add_button)
        self.verdict.setIndent(0)
        self.rows.setAccessibleName("Further paths")
        self.setFocusProxy(self.run_button)
        layout = column(self)
        layout.addWidget(padded(fields, self.error, buttons, self.bar, self.verdict, self.detail))
        layout.addWidget(self.rows, 1)

    def _start_afresh(self) -> None:
        self._network = self.state.document.timetable.network
        for field in self.origin, self.destination:
            field.set_network(self._network)
        self._suggest_ends()

    def _suggest_ends(self) -> None:
        if (corridor := self.state.corridor) and not (self.paths or self.busy):
            self.origin.set_station(corridor.stations[0])
            self.destination.set_station(corridor.stations[-1])

    def _follow_document(self) -> None:
        timetable = self.state.document.timetable
        self.clear()
        if timetable.network is not self._network:
            self._start_afresh()
        chosen = self.category.currentText() or Request.category
        self.category.clear()
        self.category.addItems([category.id for category in timetable.categories])
        self.category.setCurrentText(chosen)

    def _found(self, path: Train) -> None:
        self.paths.append(path)
        if not self._refresh.isActive():
            self._refresh.start()

    def _show_progress(self) -> None:
        reached_s = self.paths[-1].departure_s
        self.bar.setValue(reached_s)
        self._show(f"{counted(len(self.paths), 'path')} so far", f"Up to {minute(reached_s)}.")

    def _done(self, draft: Train, filling: Filling) -> None:
        self.paths = list(filling.paths)
        if not self.paths:
            self._show("No further path fits" if filling.complete else "Stopped", filling.reason)
            return
        note = LOWER_BOUND_NOTE if filling.complete else "Stopped before the end of the span."
        self._show(
            f"At least {counted(len(self.paths), f'more {draft.category} path')}",
            f"{note} On an empty line one takes {journey(draft)}.",
        )
        self.state.reveal_run(self.paths[0])

    def _show(self, verdict: str, detail: str) -> None:
        show_text(self.verdict, verdict)
        self.detail.setText(detail)
        self.add_button.setEnabled(bool(self.paths) and not self.busy)
        if self.paths or self.rows.rows:
            self.rows.show_rows(list(map(self._row, self.paths)))
            self.state.show_layer("spare paths", _layer(tuple(self.paths)) if self.paths else None)

    def _row(self, path: Train) -> Row:
        times = f"{minute(path.departure_s)} – {minute(path.arrival_s)}"
        return Row(times, journey(path), go=partial(self.state.reveal_run, path))

    def _add(self) -> None:
        document = self.state.document
        text = f"Add {counted(len(self.paths), 'path')}"
        document.edit(text, document.timetable.with_trains(self.paths))


def _layer(paths: Sequence[Train]) -> Layer:
    traced = Derived[Traces]()

    def paint(canvas: Canvas, frame: Frame) -> None:
        scene, theme = frame.scene, frame.scene.theme
        traces = traced.get(lambda: Traces(scene.timetable, scene.axis, paths), scene.axis)
        lines = traces.in_view(frame.viewport)
        canvas.lines(lines.xy, theme.accent, 1.8)
        stops.mark(canvas, lines, theme.accent, theme.paper, 1.6)

    return Layer(over=paint, strength=TRAIN_STRENGTH)
