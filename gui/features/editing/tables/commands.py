"""What some tables offer beside their cells. The dialogs are imported when one first opens."""

from collections.abc import Sequence
from itertools import count
from pathlib import Path

from trainpath.engine.editing import catalogue
from trainpath.engine.formats.running import stock_in
from trainpath.engine.model import InputError, RollingStock, Section
from trainpath.gui.widgets.dialogs import RUNNING_FILES, ask_file
from trainpath.gui.widgets.tables.sheet import Command, Setting


def _edit_profile(setting: Setting, stations: Sequence[str]) -> None:
    from trainpath.gui.features.editing.tables.profile_dialog import ProfileDialog

    ProfileDialog(setting, stations).open()


def _in_a_row(sections: Sequence[Section]) -> list[str]:
    stations = [sections[0].start, sections[0].end]
    if len(sections) > 1 and stations[0] in (sections[1].start, sections[1].end):
        stations.reverse()
    for section in sections[1:]:
        onward = {section.start: section.end, section.end: section.start}.get(stations[-1])
        if onward is None:
            raise InputError("Select one section, or several that follow each other.")
        stations.append(onward)
    return stations


def _edit_forces(setting: Setting, stock: Sequence[RollingStock]) -> None:
    from trainpath.gui.features.editing.tables.forces_dialog import ForcesDialog

    ForcesDialog(setting, stock[0]).open()


def _add_stock_file(setting: Setting, _: Sequence[RollingStock]) -> None:
    if not (file := ask_file(setting.parent, "Add rolling stock", Path(), RUNNING_FILES)):
        return
    document, found = setting.state.document, stock_in(file)
    timetable = document.timetable
    for each in found:
        plain = " ".join(each.id.split())
        names = (plain if number == 1 else f"{plain} {number}" for number in count(1))
        free = next(name for name in names if name not in timetable.stock_by_id)
        timetable = catalogue.add_stock(timetable, each.stock, free)
    document.edit("Add rolling stock", timetable)
    added = ", ".join(stock.id for stock in timetable.stock[-len(found) :])
    notes = dict.fromkeys(note for each in found for note in each.notes)
    setting.tell(" ".join([f"Added {added}.", *notes]))


SECTION_PROFILE = Command(
    "Profile…",
    "Alt+Return",
    "The speed limits and gradients along the selected sections",
    lambda setting, sections: _edit_profile(setting, _in_a_row(sections)),
)
CORRIDOR_PROFILE = Command(
    "Profile…",
    "Alt+Return",
    "The speed limits and gradients along the corridor",
    lambda setting, corridors: _edit_profile(setting, corridors[0].stations),
)
FORCES = Command(
    "Forces…", "Alt+Return", "The tractive effort and the electric brake by speed", _edit_forces
)
STOCK_FILE = Command(
    "Add from a file…",
    "Alt+Insert",
    "Trains from a railtoolkit or TTOBench file",
    _add_stock_file,
    needs_rows=False,
)
