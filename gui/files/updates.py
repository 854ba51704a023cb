"""Marking the delays of a GTFS-Realtime file."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from trainpath.gui.diagram.framing import hours_around_now_s
from trainpath.gui.files.kinds import ALL_FILES
from trainpath.gui.jobs import files
from trainpath.gui.jobs.lane import Job
from trainpath.gui.panels import dialogs

if TYPE_CHECKING:
    from trainpath.gui.window import MainWindow


def choose_updates(window: "MainWindow") -> None:
    kinds = f"GTFS-Realtime (*.pb *.pbf *.bin);;{ALL_FILES}"
    title = "Delays from a GTFS-Realtime file"
    if path := dialogs.ask_file(window, title, window.settings.folder, kinds):
        _read(window, path)


def _read(window: "MainWindow", path: str) -> None:
    document, name = window.document, Path(path).name
    before, opening = document.timetable, document.openings

    def done(changes: dict[str, Any]) -> None:
        if document.openings != opening:
            return
        if document.timetable is not before:
            _read(window, path)
            return
        after = replace(before, **changes)
        if changes:
            document.edit(f"Mark delays from {name}", after)
        if after.delays and not window.dispatcher.is_open:
            window.use_tool("delay")
        if (frame := window.view.frame()) is not None and after.now_s is not None:
            from_s, until_s = frame.viewport.times_s
            window.view.show_hours(hours_around_now_s(after.now_s, until_s - from_s))
        notes = [note for note in after.notes if note not in before.notes]
        window.notify("\n".join(notes) or f"{name} holds nothing new.")

    window.say(f"Reading {name}…")
    window.pool.files.submit(Job(files.read_updates, (path,), before, done))
