"""Opening, saving and exporting: the questions are asked here, and the work done in a worker."""

import gc
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from trainpath.engine.model import Timetable
from trainpath.gui.diagram.scene import Frame
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.jobs import tasks
from trainpath.gui.jobs.lane import Job, Lane
from trainpath.gui.jobs.tasks import Calendar, Source
from trainpath.gui.panels import dialogs
from trainpath.gui.settings import Settings

_OWN = ".trainpath"


class Files(QObject):
    busy = Signal(str)  # what is being read; empty when that is over
    told = Signal(str)
    opened = Signal()  # once all that follows the document has done so
    imported = Signal()
    changed = Signal()

    def __init__(
        self, window: QWidget, state: DiagramState, lane: Lane, settings: Settings
    ) -> None:
        super().__init__(window)
        self._window, self._state, self._lane, self._settings = window, state, lane, settings
        self._document = state.document
        self.samples: tuple[str, ...] = ()
        self.opening: Job | None = None
        self.writing = 0
        self._steps: Iterator[None] | None = None  # what is left to do for a file that is read
        self._stepper = QTimer(self, interval=0)
        self._stepper.timeout.connect(self._step)

    def list_samples(self) -> None:
        self._lane.submit(Job(tasks.list_samples, done=partial(setattr, self, "samples")))

    def choose_and_open(self, *, folder: bool = False) -> None:
        if path := dialogs.ask_source(self._window, self._folder(), folder=folder):
            self.open(Source(path))

    def open(self, source: Source, failed: Callable[[str], None] | None = None) -> None:
        self.unless_unsaved(lambda: self._read(source, failed))

    def cancel_opening(self) -> None:
        if self.opening is not None:
            self._lane.cancel(self.opening)
            self._end_opening()

    def unless_unsaved(self, go_on: Callable[[], None]) -> None:
        if self._document.modified:
            dialogs.ask_to_save(self._window, self._document.title, lambda: self.save(go_on), go_on)
        else:
            go_on()

    def save(self, then: Callable[[], None] | None = None) -> None:
        if self._document.path is None:
            self.save_as(then)
        else:
            self._save(self._document.path, then)

    def save_as(self, then: Callable[[], None] | None = None) -> None:
        if path := self._ask_target("Save as", {"Timetable": _OWN}):
            self._save(path, then)

    def export_table(self) -> None:
        if path := self._ask_target("Export table", {"Table of times": ".csv"}):
            self._write(tasks.save, path)

    def export_picture(self, frame: Frame | None) -> None:
        """The corridor and hours in view."""
        kinds = {"PNG image": ".png", "SVG drawing": ".svg", "PDF page": ".pdf"}
        if frame is not None and (path := self._ask_target("Export picture", kinds)):
            scene, hours_s = frame.scene, tuple(map(round, frame.viewport.times_s))
            self._write(tasks.draw, path, scene.axis.corridor, hours_s, scene.selected, scene.look)

    def _read(self, source: Source, failed: Callable[[str], None] | None) -> None:
        self.cancel_opening()
        before = self._document.timetable

        def done(result: Timetable | Calendar) -> None:
            if isinstance(result, Calendar):
                dialogs.ask_date(
                    self._window,
                    result,
                    lambda date: self._read(replace(source, date=date), failed),
                )
            else:
                self._steps = show(result)
                self._stepper.start()

        def show(timetable: Timetable) -> Iterator[None]:
            yield from self._state.prepare(timetable)
            if self._document.timetable is before:
                self._show(source, timetable)
            else:
                # It was edited while the other was being read.
                self.unless_unsaved(lambda: self._show(source, timetable))

        def ended() -> None:
            if self.opening is job and self._steps is None:
                self._end_opening()

        title = f"Opening {Path(source.name).name}"
        job = self.opening = Job(
            tasks.open_source,
            (source,),
            done=done,
            progress=lambda text: self.busy.emit(f"{title}: {text}"),
            failed=failed,
            ended=ended,
        )
        self.busy.emit(f"{title}…")
        self._lane.submit(job)

    def _step(self) -> None:
        """Between two steps the window handles its events."""
        if self._steps is None or next(self._steps, self) is self:
            self._end_opening()

    def _end_opening(self) -> None:
        self._stepper.stop()
        self.opening = self._steps = None
        self.busy.emit("")

    def _show(self, source: Source, timetable: Timetable) -> None:
        sample, path = source.name.startswith("sample:"), Path(source.name).absolute()
        own = not sample and path.suffix.lower() == _OWN
        if not sample:
            self._settings.remember(str(path))
        self._document.open(timetable, source.name, path if own else None)
        # A timetable is many objects without cycles; each full collection would walk them all.
        gc.freeze()
        self.opened.emit()
        if not sample and not own and timetable.notes:
            self.imported.emit()

    def _save(self, path: Path, then: Callable[[], None] | None) -> None:
        timetable = self._document.timetable

        def saved() -> None:
            self._document.mark_saved(timetable, path)
            self._settings.remember(str(path))
            if then is not None:
                self.unless_unsaved(then)

        self._write(tasks.save, path, then=saved)

    def _write(
        self,
        task: Callable[..., None],
        path: Path,
        *more: object,
        then: Callable[[], None] | None = None,
    ) -> None:
        def done(_: None) -> None:
            self.told.emit(f"Saved {path.name}")
            if then is not None:
                then()

        def ended() -> None:
            self.writing -= 1
            self.changed.emit()

        self.writing += 1
        self.told.emit(f"Saving {path.name}…")
        timetable = self._document.timetable
        self._lane.submit(Job(task, (path, *more), timetable=timetable, done=done, ended=ended))

    def _ask_target(self, title: str, kinds: dict[str, str]) -> Path | None:
        document = self._document
        stem = (document.path or Path(document.source.removeprefix("sample:"))).stem or "timetable"
        return dialogs.ask_target(self._window, title, self._folder() / stem, kinds)

    def _folder(self) -> Path:
        recent = self._settings.recent
        return Path(recent[0]).parent if recent else Path.cwd()
