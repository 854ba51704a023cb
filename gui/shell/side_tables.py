"""Loading a table that goes with the timetable into one of its fields, as one undo step."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from trainpath.gui.jobs import files
from trainpath.gui.jobs.lane import Job
from trainpath.gui.shell.interface import Shell
from trainpath.gui.widgets.dialogs import TABLES, ask_file
from trainpath.gui.wording import counted


def load_side_table(
    shell: Shell, what: str, load: Callable[..., tuple[object, ...]], field: str
) -> None:
    """Ask for a file, and put its rows into a field. `load` is given the path, in a worker."""
    document, opening = shell.document, shell.document.openings

    def done(items: list[object]) -> None:
        if document.openings == opening:
            changes: dict[str, Any] = {field: tuple(items)}
            document.edit(f"Load {what}", replace(document.timetable, **changes))
            shell.say(f"Read {counted(len(items), 'row')} from {Path(path).name}.")

    if path := ask_file(shell.widget, f"Load {what}", shell.settings.folder, TABLES):
        shell.complain("")
        shell.pool.files.submit(Job(files.side_table, (load, path), done=done))
