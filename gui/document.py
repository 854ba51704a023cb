"""The open timetable. Every edit is one undo command that swaps it for another."""

from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from trainpath.engine.model import Timetable


class Document(QObject):
    opened = Signal()  # another timetable altogether; `changed` follows
    changed = Signal()
    saved = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.history = QUndoStack(self)
        self.timetable = self._on_disk = Timetable()
        self.path: Path | None = None  # None for a sample or an import
        self.source = ""

    @property
    def modified(self) -> bool:
        return self.timetable is not self._on_disk

    @property
    def title(self) -> str:
        return self.path.name if self.path else self.timetable.name or Path(self.source).name

    def open(self, timetable: Timetable, source: str = "", path: Path | None = None) -> None:
        self.timetable = self._on_disk = timetable
        self.source, self.path = source, path
        self.opened.emit()
        self.history.clear()
        self.changed.emit()

    def edit(self, text: str, timetable: Timetable) -> None:
        self.history.push(_Swap(self, text, timetable))

    def mark_saved(self, timetable: Timetable, path: Path) -> None:
        """Saving takes a while, so what was saved need not be what is open now."""
        self._on_disk, self.path = timetable, path
        self.saved.emit()


class _Swap(QUndoCommand):
    def __init__(self, document: Document, text: str, timetable: Timetable) -> None:
        super().__init__(text)
        self._document, self._other = document, timetable

    def redo(self) -> None:
        self._document.timetable, self._other = self._other, self._document.timetable
        self._document.changed.emit()

    def undo(self) -> None:
        self.redo()
