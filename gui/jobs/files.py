"""The tasks that read and write files."""

import datetime
import hashlib
import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from trainpath.engine import formats
from trainpath.engine.formats import native
from trainpath.engine.formats.atomic import write_atomically
from trainpath.engine.model import InputError, Timetable
from trainpath.gui.jobs.context import Context
from trainpath.gui.jobs.source import Source

OWN_EXTENSION = ".trainpath"


@dataclass(frozen=True)
class Own:
    """A file in our own format, or a sample."""

    digest: str = ""


@dataclass(frozen=True)
class Foreign:
    """A file to import."""

    format_name: str
    dates: tuple[datetime.date, ...] = ()


def identify(_: Context, source: Source) -> Own | Foreign:
    """Tell whether a source opens at once, or has to be imported and for which dates."""
    if source.is_sample:
        return Own()
    with _on_disk(source) as name:
        kind = formats.format_of(name)
        if kind in native.FORMATS:
            # Taken before reading, so that a change in between counts as a change.
            return Own(_digest(Path(name)))
        with suppress(InputError):
            return Foreign(kind.name, formats.service_dates(name))
        return Foreign(kind.name)


def read(context: Context, source: Source) -> Timetable:
    """Read a timetable. Reports each stage, each `Choice` on offer, and any `MapReport`."""
    with _on_disk(source) as name:
        return formats.load(
            name,
            date=source.date,
            headway_s=source.headway_s,
            line_tracks=source.line_tracks,
            choices=source.choices,
            progress=context.say,
            offered=context.report,
            mapped=context.report,
        )


def save(context: Context, path: Path, expected: str) -> str | None:
    """Save, and return the file's digest; None, unsaved, if the old file is not as `expected`."""
    if expected and _digest(path) not in ("", expected):
        return None
    formats.save(context.timetable, path)
    return _digest(path)


def autosave(context: Context, path: Path, note_path: Path, note: bytes) -> None:
    """Keep unsaved work, with a note that says what it is."""
    formats.save(context.timetable, path)
    write_atomically(note_path, note)


def export(context: Context, path: Path) -> None:
    """Write the timetable in the format of the path's extension."""
    formats.save(context.timetable, path)


def list_samples(_: Context) -> tuple[str, ...]:
    """The names of the sample timetables."""
    return tuple(formats.sample_names())


def _digest(path: Path) -> str:
    """Empty if there is no file to read."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
    return ""


@contextmanager
def _on_disk(source: Source) -> Iterator[str]:
    """Readers take files, so pasted text is one for as long as it is being read."""
    if source.pasted is None:
        yield source.name
        return
    with tempfile.TemporaryDirectory(prefix="trainpath-paste-") as folder:
        path = Path(folder, f"{source.name}.txt")
        path.write_bytes(source.pasted.encode(errors="replace"))
        try:
            yield os.fspath(path)
        except InputError as error:
            raise InputError(str(error).replace(os.fspath(path), source.name)) from None


def side_table(_: Context, load: Callable[[str], tuple[object, ...]], path: str) -> list[object]:
    """Read a table that goes with the timetable, such as its demand."""
    return list(load(path))
