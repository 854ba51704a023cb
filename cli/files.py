"""Commands that read a timetable and show it, check it or write it again."""

import typer

from trainpath import engine
from trainpath.cli import reports
from trainpath.cli.answering import answer
from trainpath.cli.map_reports import with_map
from trainpath.cli.options import File, Json, Out
from trainpath.cli.reading import FileReading
from trainpath.engine.formats import Choice, require_writable
from trainpath.engine.formats.maps import MapReport


def open_window(reading: FileReading, file: File = "sample:mixed") -> None:
    """Open the window, on a sample if no file is named. The word `open` may be left out."""
    from trainpath.gui.app import run

    raise typer.Exit(run(file, **reading.keywords()))


def info(file: File, reading: FileReading, as_json: Json = False) -> None:
    """Say what a timetable holds, and what its import inferred."""
    offered: list[Choice] = []
    maps: list[MapReport] = []
    timetable = reading.read(file, offered.append, maps.append)
    answer(as_json, *with_map(reports.summary(timetable, offered), maps))


def check(file: File, reading: FileReading, as_json: Json = False) -> None:
    """List a timetable's conflicts. Exits with 1 if there are any."""
    timetable = reading.read(file)
    conflicts = engine.check(timetable)
    answer(as_json, *reports.conflicts(timetable, conflicts), yes=not conflicts)


def convert(file: File, out: Out, reading: FileReading, as_json: Json = False) -> None:
    """Write a timetable as .trainpath, .csv, .xlsx, .railml, or GTFS (.zip)."""
    require_writable(out)
    maps: list[MapReport] = []
    timetable = reading.read(file, mapped=maps.append)
    engine.save(timetable, out)
    data, _ = with_map(reports.summary(timetable), maps)
    line = f"Wrote {out}: {data['trains']} trains, {data['stations']} stations."
    notes = [note for each in maps for note in each.notes()]
    answer(as_json, data | {"output": str(out)}, [*notes, line])
