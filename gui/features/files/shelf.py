"""Where unsaved work lies: a folder for each window, locked for as long as that window lives."""

import datetime
import json
import shutil
import uuid
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass, fields
from pathlib import Path

from PySide6.QtCore import QLockFile


@dataclass(frozen=True)
class ShelfLabel:
    """Which document the work belongs to."""

    title: str = "a timetable"
    source: str = ""
    path: str = ""
    digest: str = ""

    def encode(self) -> bytes:
        return json.dumps(asdict(self)).encode()


class Shelf:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.timetable_path = folder / "unsaved.trainpath"
        self.label_path = folder / "label.json"
        # However old, a lock is not taken from a living process: the system holds it too.
        self._lock = QLockFile(f"{folder}.lock")

    @classmethod
    def new(cls, root: Path) -> "Shelf":
        """Raises OSError. It is locked before it exists, so no other window takes it for lost."""
        root.mkdir(mode=0o700, parents=True, exist_ok=True)
        shelf = cls(root / uuid.uuid4().hex)
        if not shelf._lock.tryLock(0):
            raise OSError(f"Cannot write in {root}")
        shelf.folder.mkdir()
        return shelf

    @classmethod
    def abandoned(cls, root: Path) -> Iterator["Shelf"]:
        """Those of windows that are gone, newest first. Each is locked as it is handed out."""
        shelves = []
        with suppress(OSError):
            shelves = [cls(path) for path in root.glob("[0-9a-f]" * 32) if path.is_dir()]
        for shelf in sorted(shelves, key=lambda shelf: shelf.written, reverse=True):
            if not shelf._lock.tryLock(0):
                continue
            if shelf.written > datetime.datetime.min:
                yield shelf
            else:
                shelf.remove()

    @property
    def written(self) -> datetime.datetime:
        """The earliest time there is, if nothing was."""
        with suppress(OSError, ValueError, OverflowError):
            return datetime.datetime.fromtimestamp(self.timetable_path.stat().st_mtime)
        return datetime.datetime.min

    @property
    def label(self) -> ShelfLabel:
        """The work is worth having without it."""
        with suppress(OSError, ValueError, TypeError, KeyError, RecursionError):
            body = json.loads(self.label_path.read_bytes())
            texts = [body[field.name] for field in fields(ShelfLabel)]
            if all(isinstance(text, str) and "\0" not in text for text in texts):
                return ShelfLabel(*texts)
        return ShelfLabel()

    def release(self) -> None:
        self._lock.unlock()

    def remove(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)
        self.release()
