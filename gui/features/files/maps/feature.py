"""Maps in the window."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from trainpath.engine.formats.maps import has_coordinates
from trainpath.gui.shell import Action, Entry, Feature, Place, has_line
from trainpath.gui.widgets import dialogs
from trainpath.gui.widgets.file_kinds import ALL_FILES

if TYPE_CHECKING:
    from trainpath.gui.features.files.maps.dialog import MapDialog

_MAPS = f"Maps (*.pbf *.osm *.geojson *.json *.zip *.gz *.bz2);;{ALL_FILES}"


class Maps(Feature):
    def entries(self) -> Mapping[Place, Sequence[Entry]]:
        action = Action(
            "map",
            "Infrastructure from a map…",
            lambda _: self.choose(),
            enabled=has_line,
            tip="Take lengths, limits, tracks, loops and signals from OpenStreetMap or GeoJSON",
        )
        return {Place.TABLES: (None, action)}

    @cached_property
    def dialog(self) -> "MapDialog":
        from trainpath.gui.features.files.maps.dialog import MapDialog

        return MapDialog(self.shell.widget, self.shell.document, self.shell.pool.files)

    def choose(self) -> None:
        shell = self.shell
        if not has_coordinates(shell.document.timetable):
            shell.notify(
                "A map needs the latitude and longitude of the stations. Enter them in the table "
                "of stations."
            )
        elif path := dialogs.ask_file(shell.widget, "Choose a map", shell.settings.folder, _MAPS):
            self.dialog.begin(path)
