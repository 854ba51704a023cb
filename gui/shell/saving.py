"""Saving and exporting, and seeing that changes are saved before they are left."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from trainpath.engine.model import Timetable
from trainpath.gui.document.document import Document
from trainpath.gui.jobs import files
from trainpath.gui.jobs.lane import Job, Lane
from trainpath.gui.shell.settings import Settings
from trainpath.gui.widgets import dialogs

Step = Callable[[], None]


class Saver(QObject):
    told = Signal(str)
    failed = Signal(str)
    reload_wanted = Signal(str)

    def __init__(self, window: QWidget, document: Document, lane: Lane, settings: Settings) -> None:
        super().__init__(window)
        self._window, self._document, self._lane, self._settings = window, document, lane, settings
        self.writing = 0
        self._waiting: list[Step] = []  # for the writing to succeed

    def unless_unsaved(self, go_on: Step) -> None:
        """Go on once nothing is being written, and the changes are saved or given up."""
        if self.writing:
            self._waiting.append(partial(self.unless_unsaved, go_on))
        elif self._document.modified:
            dialogs.ask_to_save(self._window, self._document.title, lambda: self.save(go_on), go_on)
        else:
            go_on()

    def save(self, then: Step | None = None) -> None:
        if self.writing:
            # The save under way has still to say what it leaves on disk, and where.
            self._waiting.append(partial(self.save, then))
        elif self._document.path is None:
            self.save_as(then)
        else:
            self._save(self._document.path, self._document.digest, then)

    def save_as(self, then: Step | None = None) -> None:
        # The file dialog has asked about replacing whatever is there.
        if path := self.ask_target("Save as", {files.OWN_EXTENSION: "Timetable"}):
            self._save(path, "", then)

    def _save(self, path: Path, expected: str, then: Step | None) -> None:
        document = self._document
        timetable, opening = document.timetable, document.openings

        def done(digest: str | None) -> None:
            if digest is None:
                self.told.emit(f"{path.name} is not saved")
                self._waiting.clear()
                if document.openings == opening:
                    self._ask_about_change(path, then)
                else:
                    self.failed.emit(f"{path.name} has changed on disk, so it was not saved.")
                return
            self.told.emit(f"Saved {path.name}")
            self._settings.remember(str(path))
            if document.openings == opening:
                document.mark_saved(timetable, path, digest)
            if then is not None:
                self.unless_unsaved(then)

        self.write(files.save, path, expected, done=done)

    def _ask_about_change(self, path: Path, then: Step | None) -> None:
        dialogs.ask(
            self._window,
            "Changed on disk",
            f"{path.name} has changed on disk since it was opened or saved here.\n\n"
            "Overwriting loses those changes, and reloading loses yours. "
            "Saving under another name keeps both.",
            {
                "Save as…": partial(self.save_as, then),
                "Overwrite": partial(self._save, path, "", then),
                "Reload": partial(self.reload_wanted.emit, str(path)),
                "Cancel": None,
            },
        )

    def write(
        self,
        task: Callable[..., object],
        path: Path,
        *more: object,
        done: Callable[[Any], None],
        progress: Callable[[Any], None] = lambda _: None,
        ended: Step = lambda: None,
        timetable: Timetable | None = None,
    ) -> Job:
        succeeded = False

        def written(result: object) -> None:
            nonlocal succeeded
            succeeded = True
            done(result)

        def failed(text: str) -> None:
            self.failed.emit(
                f"{text}\n{path.name} was not written. "
                "The timetable is still open here, and any older file is intact."
            )

        def over() -> None:
            self.writing -= 1
            ended()
            if not succeeded:
                self._waiting.clear()
            while self._waiting and not self.writing:
                self._waiting.pop(0)()

        self.writing += 1
        self.told.emit(f"Writing {path.name}…")
        timetable = timetable or self._document.timetable
        return self._lane.submit(
            Job(task, (path, *more), timetable, written, progress, failed, over)
        )

    def ask_target(self, title: str, extensions: dict[str, str], suffix: str = "") -> Path | None:
        document = self._document
        stem = (document.path or Path(document.source.removeprefix("sample:"))).stem or "timetable"
        folder = document.path.parent if document.path else self._settings.folder
        return dialogs.ask_target(self._window, title, folder / (stem + suffix), extensions)
