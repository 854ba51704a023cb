"""The dialog that tries a map on the open timetable, and applies it as one undo step."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from trainpath.engine.formats import Choice
from trainpath.engine.formats.maps import MAP_KEY, MapReport
from trainpath.engine.model import Timetable
from trainpath.gui.document.document import Document
from trainpath.gui.features.files.choice_fields import ChoiceFields
from trainpath.gui.features.files.maps.table import MapTables
from trainpath.gui.features.files.maps.tasks import lay_map
from trainpath.gui.features.files.reading_dialog import ReadingDialog
from trainpath.gui.jobs.lane import Job, Lane
from trainpath.gui.jobs.latest import Latest
from trainpath.gui.widgets.basics import label


class MapDialog(ReadingDialog):
    def __init__(self, window: QWidget, document: Document, lane: Lane) -> None:
        super().__init__(window)
        self._window, self._document = window, document
        self._answers: dict[str, str] = {}
        self._latest = Latest(lane)
        self._timetable: Timetable | None = None  # only ever the one for the present answers
        self.report: MapReport | None = None
        self.setWindowTitle("Take the infrastructure from a map")
        self.choices = ChoiceFields(self._answer)
        self.notes, self.tables = label(), MapTables()
        self.lay_out((self.choices, self.notes), self.tables, "Apply", self._stop, self._read)
        document.changed.connect(self._follow_document)

    def begin(self, path: str) -> None:
        self._answers = {MAP_KEY: path}
        self.choices.folder = Path(path).parent
        self.choices.show_choices({})
        self.tables.filter.clear()
        self.open_over(self._window, 760, 0.85)
        self._read()

    def accept(self) -> None:
        if self._timetable is not None and self.report is not None:
            timetable, name = self._timetable, self.report.name
            super().accept()
            self._document.edit(f"Apply the map {name}", timetable)

    def done(self, result: int) -> None:
        self._stop()
        super().done(result)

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
            self._timetable, self.report = timetable, reports[-1]
            self._show(self.report.headline)

        failed, arguments = partial(self._show, "Not read"), (dict(self._answers),)
        self._show("Reading the map…", busy=True)
        self._latest.ask(Job(lay_map, arguments, self._document.timetable, done, hear, failed))

    def _stop(self) -> None:
        self._timetable = self.report = None
        self._latest.cancel()
        self._show("Stopped")

    def _show(self, status: str, error: str = "", *, busy: bool = False) -> None:
        self.status.setText(status)
        self.tables.show_report(self.report)
        self.notes.setText("\n\n".join(self.report.remarks if self.report else ()))
        self.show_progress(error, busy=busy, read=self.report is not None)
