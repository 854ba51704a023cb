"""Opening: our own files at once, and all others through the import dialog."""

from collections.abc import Callable, Iterator
from functools import cached_property, partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from trainpath.engine.model import Timetable
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.features.files.import_dialog import ImportDialog
from trainpath.gui.jobs import files
from trainpath.gui.jobs.files import Foreign, Own
from trainpath.gui.jobs.lane import Job
from trainpath.gui.jobs.latest import Latest
from trainpath.gui.jobs.pool import Pool
from trainpath.gui.jobs.source import Source
from trainpath.gui.jobs.steps import Steps
from trainpath.gui.shell.saving import Saver
from trainpath.gui.shell.settings import Settings
from trainpath.gui.widgets import dialogs, file_kinds

Failed = Callable[[str], None] | None


class Opener(QObject):
    busy = Signal(str)  # what is being read; empty when that is over
    told = Signal(str)
    opened = Signal()  # once all that follows the document has done so
    report_wanted = Signal()
    samples_listed = Signal()

    def __init__(
        self, window: QWidget, state: DiagramState, pool: Pool, settings: Settings, saver: Saver
    ) -> None:
        super().__init__(window)
        self._window, self._state, self._pool, self._settings = window, state, pool, settings
        self._document, self._saver = state.document, saver
        self.samples: tuple[str, ...] = ()
        self.imported: tuple[Source, Foreign] | None = None  # how the open timetable was read
        self._latest = Latest(pool.files, self._tell_if_over)
        self._steps = Steps(self, self._tell_if_over)
        self._given_up: Timetable | None = None  # what may be replaced without asking again
        self._document.opened.connect(self._forget_import)
        saver.reload_wanted.connect(lambda path: self._identify(Source(path), None))

    @property
    def opening(self) -> bool:
        return not self._latest.settled or self._steps.running

    @cached_property
    def dialog(self) -> ImportDialog:
        dialog = ImportDialog(self._window, self._state, self._pool)
        dialog.taken.connect(self._take_import)
        return dialog

    def list_samples(self) -> None:
        def listed(names: tuple[str, ...]) -> None:
            self.samples = names
            self.samples_listed.emit()

        self._pool.files.submit(Job(files.list_samples, done=listed))

    def choose(self, *, folder: bool = False) -> None:
        window, start = self._window, self._settings.folder
        if folder:
            path = dialogs.ask_folder(window, "Open a GTFS folder", start)
        else:
            path = dialogs.ask_file(window, "Open", start, file_kinds.open_filters())
        if path:
            self.open(Source(path))

    def paste(self) -> None:
        text = QGuiApplication.clipboard().text()
        if text.strip():
            self.open(Source("Pasted table", pasted=text))
        else:
            self._pool.failed.emit(
                "There is no text to paste. Copy the cells of a timetable first."
            )

    def open(self, source: Source, failed: Failed = None) -> None:
        self._saver.unless_unsaved(lambda: self._identify(source, failed))

    def import_again(self) -> None:
        """Unsaved changes are asked about only if the new reading is taken."""
        if self.imported is not None:
            self.cancel_opening()
            self._given_up = None
            self.dialog.begin(*self.imported, self._state.corridor)

    def fetch(self, source: Source, show: Callable[[Timetable], None], failed: Failed) -> None:
        """Read without a dialog. The caller has asked about the changes made so far."""
        self.cancel_opening()
        self._given_up = self._document.timetable
        self._submit(files.read, source, lambda read: self._prepare(read, show), failed)

    def replace_document(self, open_it: Callable[[], None]) -> None:
        open_it()
        self.opened.emit()

    def cancel_opening(self) -> None:
        self._steps.cancel()
        if not self._latest.settled:
            self._latest.cancel()
            self._tell_if_over()

    def _identify(self, source: Source, failed: Failed) -> None:
        self.cancel_opening()
        self._given_up = self._document.timetable

        def identified(kind: Own | Foreign) -> None:
            if isinstance(kind, Foreign) and not source.answered:
                self.dialog.begin(source, kind)
            else:
                show = partial(self._show, source, kind, report=isinstance(kind, Foreign))
                self._submit(files.read, source, lambda read: self._prepare(read, show), failed)

        self._submit(files.identify, source, identified, failed)

    def _submit(
        self, task: Callable[..., object], source: Source, done: Callable[..., None], failed: Failed
    ) -> None:
        def progress(stage: object) -> None:
            if isinstance(stage, str):
                self.busy.emit(f"Opening {source.title}: {stage}")

        self.busy.emit(f"Opening {source.title}…")
        self._latest.ask(Job(task, (source,), None, done, progress, failed))

    def _take_import(self, source: Source, kind: Foreign, timetable: Timetable) -> None:
        self.busy.emit(f"Opening {source.title}…")
        self._prepare(timetable, partial(self._show, source, kind, report=False))

    def _prepare(self, timetable: Timetable, show: Callable[[Timetable], None]) -> None:
        def steps() -> Iterator[None]:
            yield from self._state.prepare(timetable)
            if self._document.timetable is self._given_up:
                show(timetable)
            else:
                self._saver.unless_unsaved(partial(show, timetable))

        self._steps.start(steps())

    def _show(
        self, source: Source, kind: Own | Foreign, timetable: Timetable, *, report: bool
    ) -> None:
        path, digest = None, ""
        if source.is_file:
            source = source.absolute()
            self._settings.remember(source.name)
            # Save goes by the extension, and must not write over what was imported.
            if isinstance(kind, Own) and source.name.lower().endswith(files.OWN_EXTENSION):
                path, digest = Path(source.name), kind.digest

        def open_it() -> None:
            self._document.open(timetable, source.name, path, digest)
            self.imported = (source, kind) if isinstance(kind, Foreign) else None

        self.replace_document(open_it)
        if report:
            self.report_wanted.emit()
        elif self.imported:
            self.told.emit(f"Imported {source.title}. Ctrl+I shows the report again.")

    def _forget_import(self) -> None:
        self.imported = self._given_up = None

    def _tell_if_over(self) -> None:
        if not self.opening:
            self.busy.emit("")
