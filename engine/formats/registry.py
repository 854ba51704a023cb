"""One way in and one way out for every format."""

import datetime
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from importlib.resources import files
from pathlib import Path

from trainpath.engine.formats import (
    fpl,
    gtfs,
    native,
    netzgrafik,
    oudia,
    qetrc,
    railml,
    realtime,
    table,
)
from trainpath.engine.formats.atomic import write_atomically
from trainpath.engine.formats.format import Format
from trainpath.engine.formats.maps import MAP_KEY, MapReport, choose_map, has_coordinates, with_map
from trainpath.engine.formats.options import Choice, Progress, ReadOptions
from trainpath.engine.formats.service_days import typical_date
from trainpath.engine.formats.source import Source, errors_under
from trainpath.engine.model import InputError, Timetable
from trainpath.engine.model.clock import parse_date
from trainpath.engine.model.errors import faults_at
from trainpath.engine.model.names import listed
from trainpath.engine.solving.memory import collector_paused

_SAMPLE_PREFIX = "sample:"
# The first to recognise a source reads it.
FORMATS = (
    *table.WORKBOOKS,
    *gtfs.FORMATS,
    *realtime.FORMATS,
    *qetrc.FORMATS,
    *netzgrafik.FORMATS,
    *native.FORMATS,
    *railml.FORMATS,
    *fpl.FORMATS,
    *oudia.FORMATS,
    *table.FORMATS,
)
_WRITERS = {suffix: encode for kind in FORMATS for suffix, encode in kind.writers.items()}


def load(
    source: str | os.PathLike[str],
    *,
    date: datetime.date | str | None = None,
    headway_s: int | None = None,
    line_tracks: int | None = None,
    choices: Mapping[str, str] | None = None,
    progress: Progress | None = None,
    offered: Callable[[Choice], None] | None = None,
    mapped: Callable[[MapReport], None] | None = None,
) -> Timetable:
    """Read a file, a GTFS folder or `sample:NAME`, whose format is told by its content.

    `date` chooses the day of a source with a calendar. `headway_s` and `line_tracks` override
    every section. `progress` is told each stage, and may raise to cancel. Where a file can be read
    in several ways, `offered` hears each choice as it is made, and `choices` makes it otherwise.
    The choice `map` names a map to take the infrastructure from, and `mapped` hears what it did.
    """
    asked: list[str] = []

    def hear(choice: Choice) -> None:
        asked.append(choice.key)
        if offered is not None:
            offered(choice)

    options = ReadOptions(
        choices=choices or {},
        offered=hear,
        date=None if date is None else parse_date(date),
        headway_s=headway_s,
        line_tracks=line_tracks,
        progress=progress or ReadOptions().progress,
    )

    def refuse_unused(keys: Iterable[str]) -> None:
        if unused := [key for key in keys if key not in asked]:
            others = f"It has: {', '.join(dict.fromkeys(asked))}." if asked else "It has none."
            raise InputError(f"There is no choice '{unused[0]}' for this file. {others}")

    map_path = None
    with _opened(source) as (reader, opened), collector_paused():
        options.progress("Reading the file")
        timetable = reader.read(opened, options)
        if has_coordinates(timetable) or MAP_KEY in options.choices:
            map_path = choose_map(options)
        refuse_unused(k for k in options.choices if not (map_path and k.startswith(f"{MAP_KEY}-")))
    if map_path is None:
        return timetable
    with collector_paused():
        timetable, report = with_map(timetable, map_path, options)
    with errors_under(map_path):
        refuse_unused(options.choices)
    if mapped is not None:
        mapped(report)
    return timetable


def save(timetable: Timetable, path: str | os.PathLike[str]) -> None:
    """Write the format that the extension names. A failure leaves an older file as it was."""
    target = Path(path)
    require_writable(target)
    encode = _WRITERS[target.suffix.lower()]
    with faults_at(f"Cannot write {target}"), collector_paused():
        data = encode(timetable)
    write_atomically(target, data)


def require_writable(target: Path) -> None:
    """Refuse a hopeless name, so that a caller can do so before long work."""
    if target.suffix.lower() not in _WRITERS:
        cause = f"{target.suffix} files are not written" if target.suffix else "it has no extension"
        raise InputError(f"Cannot write {target}: {cause}. Use {', '.join(sorted(_WRITERS))}.")


def format_of(source: str | os.PathLike[str]) -> Format:
    """Tell a source's format by its content."""
    with _opened(source) as (kind, _):
        return kind


def sample_names() -> tuple[str, ...]:
    """The names that `sample:NAME` accepts."""
    return tuple(sorted(path.stem for path in _sample_folder().glob("*.trainpath")))


def service_dates(source: str | os.PathLike[str]) -> tuple[datetime.date, ...]:
    """The dates with rail service, in order; none if the source has no calendar."""
    return tuple(sorted(_trains_by_date(source)))


def default_date(source: str | os.PathLike[str]) -> datetime.date | None:
    """The typical day that `load` reads when given no date; None if there is no calendar."""
    trains = _trains_by_date(source)
    return typical_date(trains) if trains else None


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
def _opened(source: str | os.PathLike[str]) -> Iterator[tuple[Format, Source]]:
    """The source with its reader. Whatever goes wrong inside is reported under its name."""
    name = os.fspath(source)
    if not name:
        raise InputError("No file was named.")
    with errors_under(name):
        opened = Source.open(_path_of(name))
        reader = next((reader for reader in FORMATS if reader.recognises(opened)), None)
        if reader is None:
            names = listed(dict.fromkeys(kind.name for kind in FORMATS))
            is_markup = opened.opening.startswith("<")
            what = "It is an XML or HTML file." if is_markup else "Its format is not known."
            raise InputError(f"{what} These are read: {names}.")
        yield reader, opened
