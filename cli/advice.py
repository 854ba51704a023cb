"""The command that tells a train's driver where to coast."""

from pathlib import Path
from typing import Annotated

from trainpath import engine
from trainpath.cli.answering import answer, table
from trainpath.cli.options import File, Json, option
from trainpath.cli.profile_reports import profile_data
from trainpath.cli.reading import FileReading
from trainpath.engine.analysis.advice_sheet import HEADINGS, advice_sheet
from trainpath.engine.physics.driving import drive
from trainpath.engine.physics.profile import profile_of


def advice(
    file: File,
    train: Annotated[str, option("--train", "NAME", "The train to be driven.")],
    *,
    output: Annotated[
        Path | None, option("--output -o", "OUT", "Write the sheet as .csv or .pdf.")
    ] = None,
    reading: FileReading,
    as_json: Json = False,
) -> None:
    """Say where to power, hold, coast and brake, to keep a train's times with the least energy."""
    timetable = reading.read(file)
    subject = engine.find_train(timetable, train)
    run = drive(timetable, subject)
    sheet = advice_sheet(timetable, subject, run)
    data = {"train": subject.name, "keeps_time": sheet.keeps_time, **profile_data(profile_of(run))}
    lines = [sheet.title, sheet.basis, sheet.summary, *filter(None, [sheet.warning]), ""]
    if output is None:
        lines += table([list(HEADINGS), *(list(line.cells) for line in sheet.lines)])
    else:
        from trainpath.gui.features.driving.tasks import write_sheet

        write_sheet(timetable, subject, run, output)
        data["output"] = str(output)
        lines.append(f"Wrote {output}.")
    answer(as_json, data, lines)
