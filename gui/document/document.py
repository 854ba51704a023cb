"""The open timetable. Every edit is one undo command, which holds the change."""

import weakref
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from trainpath.engine.model import Change, Timetable, change_between


class Document(QObject):
    opened = Signal()  # another timetable altogether; `changed` follows
    changed = Signal()
    saved = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.history = QUndoStack(self)
        self.timetable = Timetable()
        self._on_disk: Timetable | None = self.timetable
        self.path: Path | None = None  # None for a sample or an import
        self.source = ""
        self.digest = ""  # of the file at `path`, as it was last read or written here
        self.openings = 0  # by which a job sees that its document has been replaced

    @property
    def on_disk(self) -> Timetable | None:
        """As last opened or saved."""
        return self._on_disk

    @property
    def modified(self) -> bool:
        return self.timetable is not self._on_disk

    @property
    def title(self) -> str:
        return self.path.name if self.path else self.timetable.name or Path(self.source).name

    def open(
        self,
        timetable: Timetable,
        source: str = "",
        path: Path | None = None,
        digest: str = "",
        *,
        unsaved: bool = False,
    ) -> None:
        self.timetable, self._on_disk = timetable, None if unsaved else timetable
        self.source, self.path, self.digest = source, path, digest
        self.openings += 1
        self.opened.emit()
        self.history.clear()
        self.changed.emit()

    def edit(self, text: str, timetable: Timetable) -> None:
        self.history.push(_Step(self, text, timetable))

    def mark_saved(self, timetable: Timetable, path: Path, digest: str) -> None:
        """Saving takes a while, so what was saved need not be what is open now."""
        self._on_disk, self.path, self.digest = timetable, path, digest
        self.saved.emit()


class _Step(QUndoCommand):
    """Goes to the other side of an edit, and keeps the change that leads back.

    It keeps no timetable alive. One that is still held elsewhere comes back as the very same
    object, and any other is made again from the very same parts.
    """

    def __init__(self, document: Document, text: str, timetable: Timetable) -> None:
        super().__init__(text)
        self._document, self._other, self._change = document, weakref.ref(timetable), Change()

    def redo(self) -> None:
        left = self._document.timetable
        reached = self._document.timetable = self._other() or self._change.apply(left)
        self._other, self._change = weakref.ref(left), change_between(reached, left)
        self._document.changed.emit()

    def undo(self) -> None:
        self.redo()
