"""Commands that read a timetable and show it, check it or write it again."""

from pathlib import Path
from typing import Annotated

import typer

from trainpath import engine
from trainpath.cli import reports
from trainpath.cli.common import File, Json, answer
from trainpath.cli.map_reports import with_map
from trainpath.cli.reading import AS_IT_IS, Reading
from trainpath.engine.formats import Choice, require_writable
from trainpath.engine.formats.maps import MapReport

Out = Annotated[Path, typer.Argument(metavar="OUT", help="The extension chooses the format.")]


def open_window(
    file: File = "sample:mixed",
    reading: Reading = AS_IT_IS,
) -> None:
    """Open the window, on a sample if no file is named. The word `open` may be left out."""
    from trainpath.gui.app import run

    raise typer.Exit(run(file, **reading.keywords()))


def info(
    file: File,
    reading: Reading = AS_IT_IS,
    as_json: Json = False,
) -> None:
    """Say what a timetable holds, and what its import inferred."""
    offered: list[Choice] = []
    maps: list[MapReport] = []
    timetable = reading.read(file, offered.append, maps.append)
    answer(as_json, *with_map(reports.summary(timetable, offered), maps))


def check(
    file: File,
    reading: Reading = AS_IT_IS,
    as_json: Json = False,
) -> None:
    """List a timetable's conflicts. Exits with 1 if there are any."""
    timetable = reading.read(file)
    conflicts = engine.check(timetable)
    answer(as_json, *reports.conflicts(timetable, conflicts), yes=not conflicts)


def convert(
    file: File,
    out: Out,
    reading: Reading = AS_IT_IS,
    as_json: Json = False,
) -> None:
    """Write a timetable as .trainpath, .csv, .xlsx, .railml, or GTFS (.zip)."""
    require_writable(out)
    maps: list[MapReport] = []
    timetable = reading.read(file, mapped=maps.append)
    engine.save(timetable, out)
    data, _ = with_map(reports.summary(timetable), maps)
    line = f"Wrote {out}: {data['trains']} trains, {data['stations']} stations."
    answer(
        as_json, data | {"output": str(out)}, [*(n for each in maps for n in each.notes()), line]
    )
