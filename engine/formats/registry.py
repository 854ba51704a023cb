"""One way in and one way out for every format."""

import datetime
import os
from collections.abc import Callable
from importlib.resources import files
from pathlib import Path

from trainpath.engine.formats import native
from trainpath.engine.formats.atomic import write_atomically
from trainpath.engine.formats.options import ReadOptions
from trainpath.engine.formats.overrides import apply_overrides
from trainpath.engine.model import InputError, Timetable

_SAMPLES = "trainpath.sample_timetables"


def load(
    source: str | os.PathLike[str],
    *,
    date: datetime.date | None = None,
    headway_s: int | None = None,
    line_tracks: int | None = None,
    progress: Callable[[str], None] | None = None,
) -> Timetable:
    """Read a file, a GTFS folder or `sample:NAME`."""
    options = ReadOptions(date=date, headway_s=headway_s, line_tracks=line_tracks)
    name = os.fspath(source)
    try:
        if name.startswith("sample:"):
            data = files(_SAMPLES).joinpath(name[7:] + ".trainpath").read_bytes()
        else:
            data = Path(name).read_bytes()
        return apply_overrides(native.decode(data), options)
    except (InputError, OSError) as error:
        raise InputError(f"{name}: {error}") from None


def save(timetable: Timetable, path: str | os.PathLike[str]) -> None:
    """Write the format that the extension names."""
    write_atomically(Path(path), native.encode(timetable))


def sample_names() -> tuple[str, ...]:
    names = (entry.name for entry in files(_SAMPLES).iterdir())
    return tuple(sorted(n.removesuffix(".trainpath") for n in names if n.endswith(".trainpath")))


def service_dates(source: str | os.PathLike[str]) -> tuple[datetime.date, ...]:
    """The dates with rail service, in order; none if the source has no calendar."""
    return ()


def default_date(source: str | os.PathLike[str]) -> datetime.date | None:
    """The typical day that `load` reads when given no date; None if there is no calendar."""
    return None
