"""Loading a table that goes with the timetable into one of its fields, as one undo step."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from trainpath.gui.jobs import files
from trainpath.gui.jobs.lane import Job
from trainpath.gui.panels.dialogs import TABLES, ask_file
from trainpath.gui.wording import counted

if TYPE_CHECKING:
    from trainpath.gui.window import MainWindow


def load_side_table(
    window: "MainWindow", what: str, load: Callable[..., tuple[object, ...]], field: str
) -> None:
    """`load` is given the path, in a worker."""
    document, opening = window.document, window.document.openings

    def done(items: list[object]) -> None:
        if document.openings == opening:
            changes: dict[str, Any] = {field: tuple(items)}
            document.edit(f"Load {what}", replace(document.timetable, **changes))
            window.say(f"Read {counted(len(items), 'row')} from {Path(path).name}.")

    if path := ask_file(window, f"Load {what}", window.settings.folder, TABLES):
        window.errors.hide()
        window.pool.files.submit(Job(files.side_table, (load, path), done=done))
