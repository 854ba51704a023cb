"""The finished runs of a study that is not finished, in the user's cache folder."""

import hashlib
import os
import time
import zlib
from contextlib import suppress
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import BinaryIO

import numpy as np
import platformdirs

from trainpath.engine.model import DAY_S
from trainpath.engine.simulation.studies_task import Task, code_version

_KEPT_S = 30 * DAY_S


def folder() -> Path:
    """Where unfinished studies are kept."""
    root = os.environ.get("TRAINPATH_CACHE_DIR") or platformdirs.user_cache_dir("trainpath")
    return Path(root, "studies")


class Journal:
    """Keeps a study's finished runs, a checksummed line each. A disk that fails stops nothing."""

    def __init__(self, task: Task, runs: int) -> None:
        content = ascii((code_version(), runs, _content(task)))
        self._path = folder() / f"{hashlib.sha256(content.encode()).hexdigest()[:32]}.runs"
        self._file: BinaryIO | None = None

    def read(self) -> dict[int, bytes]:
        finished = {}
        with suppress(OSError), self._path.open("rb") as file:
            for line in file:
                checksum, _, entry = line.rstrip(b"\n").partition(b" ")
                if entry and checksum == _checksum(entry):
                    number, _, outcome = entry.partition(b" ")
                    finished[int(number)] = outcome
        return finished

    def add(self, batch: dict[int, bytes]) -> None:
        with suppress(OSError):
            for number, outcome in batch.items():
                self._file = self._file or self._open()
                entry = b"%d %b" % (number, outcome)
                # The line break comes first, to end a line that was cut short.
                self._file.write(b"\n%b %b" % (_checksum(entry), entry))

    def close(self) -> None:
        if self._file is not None:
            with suppress(OSError):
                self._file.close()

    def discard(self) -> None:
        self.close()
        with suppress(OSError):
            self._path.unlink()

    def _open(self) -> BinaryIO:
        self._path.parent.mkdir(parents=True, exist_ok=True)
        for other in self._path.parent.glob("*.runs"):
            with suppress(OSError):
                if other != self._path and time.time() - other.stat().st_mtime > _KEPT_S:
                    other.unlink()
        return self._path.open("ab", buffering=0)


def _checksum(entry: bytes) -> bytes:
    return b"%08x" % zlib.crc32(entry)


def _content(value: object) -> object:
    """Equal for equal values, which a pickle is not, and whole, which a repr is not."""
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, tuple | list):
        return [_content(each) for each in value]
    if is_dataclass(value):
        return [
            type(value).__qualname__,
            *(_content(getattr(value, f.name)) for f in fields(value)),
        ]
    if isinstance(value, dict):
        return _content(list(value.items()))
    if isinstance(value, set | frozenset):
        return sorted(ascii(_content(each)) for each in value)
    return value.tolist() if isinstance(value, np.ndarray) else value
