"""What a worker does for the driver's advice, and the sheet as a file."""

from pathlib import Path

from trainpath.engine.analysis.advice_sheet import advice_sheet
from trainpath.engine.formats.atomic import write_atomically
from trainpath.engine.model import InputError, Timetable, Train
from trainpath.engine.physics.driving import Drive, drive
from trainpath.gui.jobs.context import Context
from trainpath.gui.screen import application

KINDS = {".pdf": "PDF document", ".csv": "Table"}


def drive_train(context: Context, train_id: str) -> Drive:
    """The least-energy run of a train of the timetable."""
    return drive(context.timetable, context.timetable.train(train_id))


def save(context: Context, path: Path, train: Train, run: Drive) -> None:
    """Write the advice in a worker's first lane, since Qt draws only in the main thread."""
    write_sheet(context.timetable, train, run, path)


def write_sheet(timetable: Timetable, train: Train, run: Drive, path: Path) -> None:
    """Write the driver's advice, in the format of the extension. It needs no screen."""
    if path.suffix.lower() not in KINDS:
        raise InputError(f"Cannot write the advice {path.name}: the name must end in .csv or .pdf.")
    sheet = advice_sheet(timetable, train, run)
    if path.suffix.lower() == ".csv":
        write_atomically(path, sheet.as_csv())
        return
    application(needs_screen=False)
    from trainpath.gui.features.driving.paper import pdf
    from trainpath.gui.widgets.speed_curves import SpeedCurves

    write_atomically(path, pdf(sheet, SpeedCurves(timetable, train, run)))
