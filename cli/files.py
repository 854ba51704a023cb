"""Commands that read a timetable and show it, check it or write it again."""

from pathlib import Path
from typing import Annotated

import typer

from trainpath import engine
from trainpath.cli import reports
from trainpath.cli.common import (
    Choices,
    Date,
    File,
    Headway,
    Json,
    LineTracks,
    answer,
    parse_choices,
    parse_date,
    read,
)
from trainpath.engine.formats import Choice, require_writable

Out = Annotated[Path, typer.Argument(metavar="OUT", help="The extension chooses the format.")]


def open_window(
    file: File = "sample:mixed",
    date: Date = None,
    headway: Headway = None,
    line_tracks: LineTracks = None,
    choices: Choices = None,
) -> None:
    """Open the window, on a sample if no file is named. The word `open` may be left out."""
    from trainpath.gui.app import run

    day, chosen = parse_date(date), parse_choices(choices)
    raise typer.Exit(
        run(file, date=day, headway_s=headway, line_tracks=line_tracks, choices=chosen)
    )


def info(
    file: File,
    date: Date = None,
    headway: Headway = None,
    line_tracks: LineTracks = None,
    choices: Choices = None,
    as_json: Json = False,
) -> None:
    """Say what a timetable holds, and what its import inferred."""
    offered: list[Choice] = []
    timetable = read(file, date, headway, line_tracks, choices, offered.append)
    answer(as_json, *reports.summary(timetable, offered))


def check(
    file: File,
    date: Date = None,
    headway: Headway = None,
    line_tracks: LineTracks = None,
    choices: Choices = None,
    as_json: Json = False,
) -> None:
    """List a timetable's conflicts. Exits with 1 if there are any."""
    timetable = read(file, date, headway, line_tracks, choices)
    conflicts = engine.check(timetable)
    answer(as_json, *reports.conflicts(timetable, conflicts), yes=not conflicts)


def convert(
    file: File,
    out: Out,
    date: Date = None,
    headway: Headway = None,
    line_tracks: LineTracks = None,
    choices: Choices = None,
    as_json: Json = False,
) -> None:
    """Write a timetable as .trainpath, .csv, .xlsx, .railml, or GTFS (.zip)."""
    require_writable(out)
    timetable = read(file, date, headway, line_tracks, choices)
    engine.save(timetable, out)
    data, _ = reports.summary(timetable)
    line = f"Wrote {out}: {data['trains']} trains, {data['stations']} stations."
    answer(as_json, data | {"output": str(out)}, [line])
