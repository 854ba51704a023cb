"""One way in and one way out for every format."""

import datetime
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path

from trainpath.engine.formats import gtfs, native, table
from trainpath.engine.formats.atomic import write_atomically
from trainpath.engine.formats.options import Progress, ReadOptions
from trainpath.engine.formats.source import Source, errors_under
from trainpath.engine.model import InputError, Timetable
from trainpath.engine.solving.memory import collector_paused

_SAMPLE_PREFIX = "sample:"
_READABLE = "trainpath reads .trainpath files, CSV tables and GTFS feeds (zip or folder)."


@dataclass(frozen=True)
class Reader:
    recognises: Callable[[Source], bool]
    read: Callable[[Source, ReadOptions], Timetable]
    trains_by_date: Callable[[Source], dict[datetime.date, int]] | None = None


# The first to recognise a source reads it.
_READERS = (
    Reader(gtfs.recognises, gtfs.read, gtfs.trains_by_date),
    Reader(native.recognises, native.read),
    Reader(table.recognises, table.read),
)
_WRITERS: dict[str, Callable[[Timetable], bytes]] = {
    ".trainpath": native.encode,
    ".csv": table.encode,
}


def load(
    source: str | os.PathLike[str],
    *,
    date: datetime.date | None = None,
    headway_s: int | None = None,
    line_tracks: int | None = None,
    progress: Progress | None = None,
) -> Timetable:
    """Read a file, a GTFS folder or `sample:NAME`, whose format is told by its content.

    `date` chooses the day of a source with a calendar. `headway_s` and `line_tracks` override
    every section. `progress` is told each stage, and may raise to cancel.
    """
    options = ReadOptions(
        date=date,
        headway_s=headway_s,
        line_tracks=line_tracks,
        progress=progress or ReadOptions().progress,
    )
    with _opened(source) as (reader, opened), collector_paused():
        options.progress("Reading the file")
        return reader.read(opened, options)


def save(timetable: Timetable, path: str | os.PathLike[str]) -> None:
    """Write the format that the extension names. A failure leaves an older file as it was."""
    target = Path(path)
    require_writable(target)
    encode = _WRITERS[target.suffix.lower()]
    try:
        with collector_paused():
            data = encode(timetable)
    except InputError as error:
        raise InputError(f"Cannot write {target}: {error}") from None
    write_atomically(target, data)


def require_writable(target: Path) -> None:
    """Refuse a hopeless name, so that a caller can do so before long work."""
    if target.suffix.lower() not in _WRITERS:
        cause = f"{target.suffix} files are not written" if target.suffix else "it has no extension"
        raise InputError(f"Cannot write {target}: {cause}. Use {' or '.join(_WRITERS)}.")


def sample_names() -> tuple[str, ...]:
    return tuple(sorted(path.stem for path in _sample_folder().glob("*.trainpath")))


def service_dates(source: str | os.PathLike[str]) -> tuple[datetime.date, ...]:
    """The dates with rail service, in order; none if the source has no calendar."""
    return tuple(sorted(_trains_by_date(source)))


def default_date(source: str | os.PathLike[str]) -> datetime.date | None:
    """The typical day that `load` reads when given no date; None if there is no calendar."""
    trains = _trains_by_date(source)
    return gtfs.typical_date(trains) if trains else None


def _trains_by_date(source: str | os.PathLike[str]) -> dict[datetime.date, int]:
    with _opened(source) as (reader, opened):
        return reader.trains_by_date(opened) if reader.trains_by_date else {}


def _sample_folder() -> Path:
    return Path(str(files("trainpath.sample_timetables")))


def _path_of(name: str) -> Path:
    if not name.startswith(_SAMPLE_PREFIX):
        return Path(name)
    sample = name.removeprefix(_SAMPLE_PREFIX).strip().lower()
    if sample not in sample_names():
        raise InputError(f"There is no such sample. Choose from: {', '.join(sample_names())}.")
    return _sample_folder() / f"{sample}.trainpath"


@contextmanager
def _opened(source: str | os.PathLike[str]) -> Iterator[tuple[Reader, Source]]:
    """The source with its reader. Whatever goes wrong inside is reported under its name."""
    name = os.fspath(source)
    if not name:
        raise InputError("No file was named.")
    with errors_under(name):
        opened = Source.open(_path_of(name))
        reader = next((reader for reader in _READERS if reader.recognises(opened)), None)
        if reader is None:
            raise InputError(f"{_what_it_is(opened)} {_READABLE}")
        yield reader, opened


def _what_it_is(source: Source) -> str:
    if source.opening.startswith("<"):
        return "It is an XML or HTML file."
    if source.head.startswith(b"\xd0\xcf\x11\xe0"):
        return "It is an Office file; save the sheet as CSV."
    return "Its format is not known."
