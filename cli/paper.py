"""The command that puts the diagram on paper."""

from pathlib import Path
from typing import Annotated

from trainpath import engine
from trainpath.cli.answering import answer
from trainpath.cli.options import File, Json, Out, option, span_of, switch
from trainpath.cli.progress import status
from trainpath.cli.reading import FileReading
from trainpath.engine.model.errors import faults_at
from trainpath.gui.diagram.paper.setup import ORIENTATIONS, PAPERS_MM, THEMES, PageSetup

_SCALES = "km|even|running-time"


def plot(
    file: File,
    out: Out,
    *,
    start: Annotated[str | None, option("--from", "STATION", "One end of the corridor.")] = None,
    end: Annotated[str | None, option("--to", "STATION", "The other.")] = None,
    window: Annotated[str | None, option("--window", "HH:MM-HH:MM", "The hours to draw.")] = None,
    train: Annotated[str | None, option("--train", "NAME", "A train to highlight.")] = None,
    title: Annotated[str, option("--title", "TEXT", "Instead of the timetable's name.")] = "",
    paper: Annotated[str, option("--paper", "SIZE", f"{', '.join(PAPERS_MM)}.")] = "A3",
    orientation: Annotated[
        str | None, option("--orientation", "|".join(ORIENTATIONS), "Else the long side is time.")
    ] = None,
    hours_a_page: Annotated[
        float | None, option("--hours-per-page", "H", "Share the hours out over pages.")
    ] = None,
    stations_a_page: Annotated[
        int | None, option("--stations-per-page", "N", "Share the line out over pages.")
    ] = None,
    theme: Annotated[str, option("--theme", "|".join(THEMES), "The colours.")] = "light",
    scale: Annotated[str, option("--scale", _SCALES, "How stations are spaced.")] = "km",
    time_down: Annotated[bool, switch("--time-down", "Time runs downwards.")] = False,
    minutes: Annotated[bool, switch("--minutes", "Minutes for all trains.")] = False,
    compare: Annotated[
        str | None, option("--compare", "FILE", "Another scenario, drawn dashed.")
    ] = None,
    reading: FileReading,
    as_json: Json = False,
) -> None:
    """Draw the diagram as .png, .svg or .pdf. Needs no screen."""
    from trainpath.gui.diagram.axis import Scale
    from trainpath.gui.diagram.corridors import between
    from trainpath.gui.diagram.paper.subject import Subject
    from trainpath.gui.features.paper import export
    from trainpath.gui.jobs.scenarios import pack
    from trainpath.gui.screen import application

    export.require_picture(out)
    if (start is None) != (end is None):
        raise engine.InputError("--from and --to go together: name both ends of the corridor.")
    if scale not in list(Scale):
        raise engine.InputError(f"There is no scale '{scale}'. Choose from {', '.join(Scale)}.")
    window_s = span_of("--window", window)
    setup = PageSetup(
        paper=paper.title(),
        orientation=orientation,
        hours_a_page=hours_a_page,
        stations_a_page=stations_a_page,
        theme=theme,
    )
    timetable = reading.read(file)
    corridor = other = None
    if start is not None and end is not None:
        ends = (engine.find_station(timetable.network, name).id for name in (start, end))
        corridor = between(timetable.network, *ends)
    if compare is not None:
        with faults_at("--compare"):
            other = pack(FileReading(date=reading.date).read(compare), Path(compare).name)
    # First, so that a missing library is reported and not raised by the import.
    application(needs_screen=False)
    from trainpath.gui.diagram.scene import Look

    subject = Subject(
        corridor=corridor,
        window_s=window_s,
        highlight=None if train is None else engine.find_train(timetable, train).id,
        look=Look(time_down=time_down, scale=Scale(scale), all_minutes=minutes),
        title=title,
        compared=other,
    )
    with status("Drawing") as show:
        paths = export.plot(timetable, out, subject, setup, lambda stage: show(f"Drawing: {stage}"))
    written = f"{paths[0]} to {paths[-1].name}" if len(paths) > 1 else paths[0]
    data = {"output": str(paths[0]), "files": list(map(str, paths))}
    answer(as_json, data, [f"Wrote {written}."])
