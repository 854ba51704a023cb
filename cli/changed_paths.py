"""The command that finds a new path for a train already in the timetable."""

from functools import partial
from typing import Annotated

from trainpath import engine
from trainpath.cli import reports
from trainpath.cli.answering import Output
from trainpath.cli.marks import delay_at
from trainpath.cli.options import File, Visit, option
from trainpath.cli.reading import FileReading
from trainpath.cli.searching import PathSearching, search
from trainpath.engine import InputError
from trainpath.engine.insertion import correct_delay
from trainpath.engine.model.errors import require_range


def repath(
    file: File,
    train: Annotated[str, option("--train", "TRAIN", "The train to take out and lay again.")],
    *,
    leeway: Annotated[float, option("--leeway", "M", "Minutes that its departure may move.")] = 30,
    at: Annotated[
        str | None, option("--at", "STATION", "Keep its path up to here, where it is held.")
    ] = None,
    minutes: Annotated[float, option("--minutes", "M", "With --at: how late it can leave.")] = 0,
    visit: Visit = 1,
    searching: PathSearching,
    reading: FileReading,
    output: Output,
) -> None:
    """Find a train a cheaper path, or the cheapest way on from where it is held.

    Exits with 1 if there is none.
    """
    require_range("--leeway", "the minutes", leeway, 0, 720)
    if minutes and at is None:
        raise InputError("--minutes needs --at, the station where the train is held.")
    timetable = reading.read(file)
    if at is None:
        train_id = engine.find_train(timetable, train).id
        solve = partial(engine.repath, timetable, train_id, leeway_s=round(leeway * 60))
    else:
        solve = partial(correct_delay, timetable, delay_at(timetable, train, at, minutes, visit))
    proposal = search(solve, searching.options(timetable))
    output.finish(proposal, reports.proposal(proposal))
