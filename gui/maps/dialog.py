"""The dialog that tries a map on the open timetable, and applies it as one undo step."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QFrame, QGridLayout, QHBoxLayout, QProgressBar, QWidget

from trainpath.engine.formats import Choice
from trainpath.engine.formats.maps import MAP_KEY, MapReport
from trainpath.engine.model import Timetable
from trainpath.gui.document import Document
from trainpath.gui.jobs.lane import Job, Lane
from trainpath.gui.maps.table import MapTables
from trainpath.gui.maps.tasks import lay_map
from trainpath.gui.panels.choice_fields import ChoiceFields
from trainpath.gui.panels.widgets import button, column, label, scrolling

_FIELDS_PX = 330


class MapDialog(QDialog):
    def __init__(self, window: QWidget, document: Document, lane: Lane) -> None:
        super().__init__(window)
        self._window, self._document, self._lane = window, document, lane
        self._answers: dict[str, str] = {}
        self._job: Job | None = None
        self._timetable: Timetable | None = None  # only ever the one for the present answers
        self.report: MapReport | None = None
        self.setWindowTitle("Take the infrastructure from a map")
        self.choices = ChoiceFields(self._answer)
        self.notes, self.status, self.error = label(), label(), label(role="error")
        self.tables = MapTables()
        self._bar = QProgressBar(minimum=0, maximum=0, textVisible=False)
        self.stop_button = button("Stop", self._stop)
        self.again_button = button("Read again", self._read)
        self.cancel_button = button("Cancel", self.reject)
        self.go_button = button("Apply", self.accept, primary=True)
        self._lay_out()
        document.changed.connect(self._follow_document)

    @property
    def busy(self) -> bool:
        return self._job is not None

    def begin(self, path: str) -> None:
        self._answers = {MAP_KEY: path}
        self.choices.folder = Path(path).parent
        self.choices.show_choices({})
        self.tables.filter.clear()
        room = self._window.size().boundedTo(self.screen().availableSize())
        self.resize(min(1400, round(0.92 * room.width())), min(760, round(0.85 * room.height())))
        self.open()
        self._read()

    def accept(self) -> None:
        if self._timetable is not None and self.report is not None:
            timetable, name = self._timetable, self.report.name
            super().accept()
            self._document.edit(f"Apply the map {name}", timetable)

    def done(self, result: int) -> None:
        self._stop()
        super().done(result)

    def _lay_out(self) -> None:
        fields = scrolling(self.choices, self.notes, top_px=12)
        fields.setFixedWidth(_FIELDS_PX)
        shown, foot = QFrame(), QFrame()
        shown.setObjectName("preview")
        self.error.setContentsMargins(14, 12, 14, 12)
        self.error.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        layout = column(shown)
        layout.addWidget(self.error)
        layout.addWidget(self.tables, 1)
        foot.setObjectName("foot")
        line = QHBoxLayout(foot)
        line.setContentsMargins(14, 10, 14, 10)
        self._bar.setFixedWidth(120)
        line.addWidget(self._bar)
        line.addWidget(self.status, 1)
        for each in self.stop_button, self.again_button, self.cancel_button, self.go_button:
            each.setAutoDefault(False)
            line.addWidget(each)
        self.go_button.setDefault(True)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(0)
        grid.addWidget(fields, 0, 0)
        grid.addWidget(shown, 0, 1)
        grid.addWidget(foot, 1, 0, 1, 2)
        grid.setRowStretch(0, 1)

    def _answer(self, key: str, value: str | None) -> None:
        # Another map has other properties.
        kept = {} if key == MAP_KEY else self._answers
        self._answers = kept | {key: value or ""}
        self._read()

    def _follow_document(self) -> None:
        if self.isVisible():
            self._read()

    def _read(self) -> None:
        self._stop()
        offered: dict[str, Choice] = {}
        reports: list[MapReport] = []

        def hear(news: str | Choice | MapReport) -> None:
            if isinstance(news, str):
                self.status.setText(f"{news}…")
            elif isinstance(news, Choice):
                offered[news.key] = news
                self.choices.show_choices(offered)
            else:
                reports.append(news)

        def done(timetable: Timetable) -> None:
            self._timetable, self.report, self._job = timetable, reports[-1], None
            self._show(self.report.headline)

        def failed(text: str) -> None:
            self._job = None
            self._show("Not read", text)

        arguments = (dict(self._answers),)
        self._job = Job(lay_map, arguments, self._document.timetable, done, hear, failed)
        self._show("Reading the map…")
        self._lane.submit(self._job)

    def _stop(self) -> None:
        job, self._job, self._timetable, self.report = self._job, None, None, None
        if job is not None:
            self._lane.cancel(job)
        self._show("Stopped")

    def _show(self, status: str, error: str = "") -> None:
        self.status.setText(status)
        self.error.setText(error)
        self.error.setVisible(bool(error))
        self.tables.show_report(self.report)
        self.notes.setText("\n\n".join(self.report.remarks if self.report else ()))
        self._bar.setVisible(self.busy)
        self.stop_button.setVisible(self.busy)
        self.again_button.setVisible(not self.busy and self.report is None)
        self.go_button.setEnabled(self.report is not None)
