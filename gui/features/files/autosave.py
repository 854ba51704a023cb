"""A copy of the document on disk for as long as it has unsaved changes."""

import time
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from trainpath.engine.model import Timetable
from trainpath.gui.document.document import Document
from trainpath.gui.features.files.shelf import Shelf, ShelfLabel
from trainpath.gui.jobs import files
from trainpath.gui.jobs.lane import Job, Lane

_DELAY_MS = 2000
_RETRY_MS = 30_000
# A large timetable is written less often, so that this takes a tenth of a worker's time at most.
_REST_PER_WORK = 9


class Autosave(QObject):
    failed = Signal(str)

    def __init__(self, document: Document, lane: Lane, root: Path) -> None:
        super().__init__(document)
        self._document, self._lane, self._root = document, lane, root
        self._shelf: Shelf | None = None
        self._kept: tuple[Timetable, ShelfLabel] | None = None
        self._job_shelf: Shelf | None = None  # the one that is being written to
        self._failing = self._closed = False
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self.write)
        document.opened.connect(self._opened)
        document.changed.connect(self._follow)
        document.saved.connect(self._follow)

    @property
    def up_to_date(self) -> bool:
        kept, document = self._kept, self._document
        if not document.modified:
            return True
        return kept is not None and kept[0] is document.timetable and kept[1] == self._label()

    def adopt(self, shelf: Shelf) -> None:
        """Carry on where the open timetable was recovered from, so that it is never uncovered."""
        self._drop()
        self._shelf, self._kept = shelf, (self._document.timetable, self._label())

    def close(self) -> None:
        """Once the worker is gone."""
        self._closed = True
        self._drop()
        if self._job_shelf is not None:
            self._job_shelf.remove()

    def write(self) -> None:
        if self.up_to_date or self._job_shelf is not None:
            return
        try:
            shelf = self._shelf = self._shelf or Shelf.new(self._root)
        except OSError as error:
            self._fail(f"{self._root}: {error.strerror or error}.")
            self._follow()
            return
        timetable, label, began = self._document.timetable, self._label(), time.monotonic()

        def done(_: None) -> None:
            self._failing = False
            work_ms = round(1000 * (time.monotonic() - began))
            self._timer.setInterval(min(_RETRY_MS, max(_DELAY_MS, _REST_PER_WORK * work_ms)))
            if self._shelf is shelf:
                self._kept = timetable, label

        def ended() -> None:
            self._job_shelf = None
            if self._shelf is not shelf:
                shelf.remove()
            self._follow()

        arguments = shelf.timetable_path, shelf.label_path, label.encode()
        job = Job(files.autosave, arguments, timetable, done, failed=self._fail, ended=ended)
        self._job_shelf = shelf
        self._lane.submit(job)

    def _follow(self) -> None:
        if not self._document.modified:
            self._drop()
        # Not put off by further edits, or steady work would never be written.
        elif not (self.up_to_date or self._timer.isActive() or self._job_shelf or self._closed):
            self._timer.start()

    def _opened(self) -> None:
        self._drop()
        self._timer.setInterval(_DELAY_MS)

    def _drop(self) -> None:
        shelf, self._shelf, self._kept = self._shelf, None, None
        self._timer.stop()
        if shelf is not None and shelf is not self._job_shelf:
            shelf.remove()

    def _fail(self, text: str) -> None:
        self._timer.setInterval(_RETRY_MS)
        if not self._failing:
            self._failing = True
            self.failed.emit(f"Autosave failed, so save your changes yourself. {text}")

    def _label(self) -> ShelfLabel:
        document = self._document
        return ShelfLabel(
            document.title, document.source, str(document.path or ""), document.digest
        )
