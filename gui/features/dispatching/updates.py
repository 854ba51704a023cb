"""Marking the delays of a GTFS-Realtime file."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from trainpath.gui.diagram.framing import hours_around_now_s
from trainpath.gui.features.dispatching import tasks
from trainpath.gui.jobs.lane import Job
from trainpath.gui.shell import Shell
from trainpath.gui.widgets import dialogs
from trainpath.gui.widgets.file_kinds import ALL_FILES


def choose_updates(shell: Shell, marked: Callable[[], None]) -> None:
    """Ask for the file and read it. `marked` is called if there are delays then."""
    kinds = f"GTFS-Realtime (*.pb *.pbf *.bin);;{ALL_FILES}"
    title = "Delays from a GTFS-Realtime file"
    if path := dialogs.ask_file(shell.widget, title, shell.settings.folder, kinds):
        _read(shell, path, marked)


def _read(shell: Shell, path: str, marked: Callable[[], None]) -> None:
    document, name = shell.document, Path(path).name
    before, opening = document.timetable, document.openings

    def done(changes: dict[str, Any]) -> None:
        if document.openings != opening:
            return
        if document.timetable is not before:
            _read(shell, path, marked)
            return
        after = replace(before, **changes)
        if changes:
            document.edit(f"Mark delays from {name}", after)
        if after.delays:
            marked()
        if (frame := shell.view.frame()) is not None and after.now_s is not None:
            from_s, until_s = frame.viewport.times_s
            shell.view.show_hours(hours_around_now_s(after.now_s, until_s - from_s))
        notes = [note for note in after.notes if note not in before.notes]
        shell.notify("\n".join(notes) or f"{name} holds nothing new.")

    shell.say(f"Reading {name}…")
    shell.pool.files.submit(Job(tasks.read_updates, (path,), before, done))
